//! Posts gates in a bundle, and turns the Booleans that they read into those of the whole model.

use super::{assemble::Assembly, gates::Written};
use crate::{
    arithmetic::{Anchor, BlockRole, Channel, Finished},
    budget::{Deadline, Work},
    bundle::{Numeral, Posted},
    core::{Encoded, Encoding, Id, Layout, Literal},
    lower::distinct_scope,
    model::Model,
    presolve::Tightened,
};
use rustc_hash::FxHashMap;
use std::{
    collections::{BTreeMap, hash_map::Entry},
    ops::Range,
    sync::Arc,
};

/// The numerals so far, by variable.
pub(super) type Numerals = BTreeMap<usize, Numeral>;

pub(super) fn numeral(variable: usize, left: &Tightened, is_wide: bool) -> Numeral {
    let (variable, low, span) = (Id::new(variable), left.low, left.span);
    Numeral { variable, low, span, is_wide, values: None, order: None, digits: None, causes: Vec::new() }
}

fn runs(booleans: impl IntoIterator<Item = u32>) -> Vec<Range<u32>> {
    let mut runs: Vec<Range<u32>> = Vec::new();
    for boolean in booleans {
        match runs.last_mut() {
            Some(last) if last.end == boolean => last.end += 1,
            _ => runs.push(boolean..boolean + 1),
        }
    }
    runs
}

pub(super) struct Linker<'a> {
    pub model: &'a Model,
    pub layout: &'a Layout,
    pub left: &'a [Tightened],
    pub numerals: Numerals,
    /// The model's number for each of the gates' own Booleans that a definition has.
    pub numbers: Vec<u32>,
}

impl Linker<'_> {
    fn number(&self, boolean: u32) -> u32 {
        boolean.checked_sub(self.layout.visible()).map_or(boolean, |hidden| self.numbers[hidden as usize])
    }

    /// Numbers the Booleans of the definitions, which follow the `taken` ones in the order of `blocks`.
    pub fn place_definitions(&mut self, blocks: &[Finished], taken: u32) {
        for (&boolean, number) in blocks.iter().flat_map(|block| &block.hidden).zip(taken..) {
            let hidden = (boolean - self.layout.visible()) as usize;
            self.numbers.resize(self.numbers.len().max(hidden + 1), 0);
            self.numbers[hidden] = number;
        }
    }

    /// A block, with its positions in the order of the model's Booleans.
    pub fn posted(&self, block: Finished, assembly: &mut Assembly) -> Posted {
        let Finished { role, reads, mut relation, .. } = block;
        let mut numbers = Vec::from_iter(reads.iter().map(|&read| self.number(read)).zip(0u32..));
        if !numbers.is_sorted() {
            numbers.sort_unstable();
            let mut places = Vec::from_iter(0..relation.layout.visible() + relation.hidden);
            (0..).zip(&numbers).for_each(|(place, &(_, before))| places[before as usize] = place);
            let moved = |clause: &[Literal]| {
                let mut moved =
                    Vec::from_iter(clause.iter().map(|literal| {
                        Literal::new(places[literal.boolean() as usize], literal.is_positive())
                    }));
                moved.sort_unstable();
                moved
            };
            relation.clauses = relation.clauses.iter().map(moved).collect();
        }
        let reads = runs(numbers.into_iter().map(|(number, _)| number));
        let (scope, sources, name) = match role {
            BlockRole::Constraint(member) => {
                let constraint = &self.model.constraints[member];
                (
                    distinct_scope(&constraint.scope).0,
                    vec![constraint.source.clone()],
                    constraint.source.label(),
                )
            }
            BlockRole::Order(variable) => {
                (vec![variable], Vec::new(), format!("order of {}", self.model.name(variable)))
            }
            BlockRole::Digits(variable) => {
                (vec![variable], Vec::new(), format!("digits of {}", self.model.name(variable)))
            }
            BlockRole::Definition => (self.variables_read(&reads), Vec::new(), "subexpression".into()),
        };
        let relation = assembly.relation(Arc::new(relation), None, || name);
        Posted {
            relation,
            scope: scope.into_iter().map(Id::from_number).collect(),
            columns: Vec::new(),
            sources,
            reads: Some(reads),
        }
    }

    /// The declared variables whose values are among `reads`.
    fn variables_read(&self, reads: &[Range<u32>]) -> Vec<u32> {
        let visible = reads.iter().filter(|run| run.start < self.layout.visible());
        let position = |boolean: u32| self.layout.position_of(boolean.min(self.layout.visible() - 1)) as u32;
        let mut variables =
            Vec::from_iter(visible.flat_map(|run| position(run.start)..=position(run.end - 1)));
        variables.dedup();
        variables.retain(|&variable| (variable as usize) < self.left.len());
        variables
    }

    /// Posts the definitions, the ties to the values, and the objective. `homes` has the place in the
    /// bundle of each of the model's constraints.
    pub fn finish(
        mut self,
        written: Written,
        homes: &[Id<Posted>],
        assembly: &mut Assembly,
        deadline: Deadline,
    ) -> Work<()> {
        let Written { blocks, ties, objective } = written;
        let tightened = self
            .left
            .iter()
            .enumerate()
            .filter_map(|(variable, left)| (!left.causes.is_empty()).then_some(variable));
        for variable in tightened.chain(ties.keys().copied()) {
            self.numerals.entry(variable).or_insert_with(|| numeral(variable, &self.left[variable], false));
        }
        for block in blocks {
            let (role, id) = (block.role, Some(Id::new(assembly.parts.constraints.len())));
            let posted = self.posted(block, assembly);
            assembly.parts.constraints.push(posted);
            match role {
                BlockRole::Order(variable) => {
                    self.numerals.entry(variable as usize).and_modify(|numeral| numeral.order = id)
                }
                BlockRole::Digits(variable) => {
                    self.numerals.entry(variable as usize).and_modify(|numeral| numeral.digits = id)
                }
                BlockRole::Constraint(_) | BlockRole::Definition => continue,
            };
        }
        let mut channels = FxHashMap::default();
        for (variable, mut numeral) in std::mem::take(&mut self.numerals) {
            numeral.causes = self.left[variable].causes.iter().map(|&cause| homes[cause]).collect();
            if !numeral.is_wide {
                let (tie, tied) =
                    ties.get(&variable).map_or((Anchor::Nothing, &[][..]), |(anchor, tied)| (*anchor, tied));
                let channel = Channel {
                    size: self.layout.sizes()[variable],
                    low: numeral.low,
                    span: numeral.span,
                    tie,
                };
                let relation = match channels.entry(channel) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(slot) => {
                        let (encoding, strength) = (Encoding::Shared, Encoding::Shared.strength());
                        let relation =
                            Arc::new(Encoded { encoding, strength, ..channel.relation(deadline)? });
                        let name = || format!("values of {}", self.model.name(variable as u32));
                        *slot.insert(assembly.relation(relation, None, name))
                    }
                };
                let views = runs(tied.iter().map(|literal| self.number(literal.boolean())));
                let reads = Some([self.layout.booleans(variable)].into_iter().chain(views).collect());
                numeral.values = Some(Id::new(assembly.parts.constraints.len()));
                let scope = vec![numeral.variable];
                assembly.parts.constraints.push(Posted {
                    relation,
                    scope,
                    columns: Vec::new(),
                    sources: Vec::new(),
                    reads,
                });
            }
            assembly.parts.numerals.push(numeral);
        }
        let image = |literal: Literal| Literal::new(self.number(literal.boolean()), literal.is_positive());
        assembly.parts.objective = objective.map(|objective| objective.renumbered(image));
        Ok(())
    }
}
