//! A constraint that reads shared Booleans, together with what defines them, as one plain relation.

use super::{Bundle, Numeral, Posted};
use crate::core::{Clauses, Encoded, Encoding, Id, Layout, Literal, Strength};
use rustc_hash::FxHashMap;
use std::{collections::BTreeSet, ops::Range};

/// A relation over some positions of the bundle's layout.
pub(crate) struct Inlined {
    pub positions: Vec<usize>,
    pub relation: Encoded,
    /// The relation's number for the first Boolean of each position, and of each constraint's hidden ones.
    starts: Vec<(u32, u32)>,
}

impl Inlined {
    /// A literal of the whole model, which must be among its own.
    pub fn local(&self, literal: Literal) -> Literal {
        let (from, to) = self.starts[self.starts.partition_point(|start| start.0 <= literal.boolean()) - 1];
        Literal::new(literal.boolean() - from + to, literal.is_positive())
    }
}

impl Bundle {
    /// Whether a constraint only defines Booleans for others.
    pub(crate) fn is_definition(&self, constraint: Id<Posted>) -> bool {
        let posted = &self.parts.constraints[constraint];
        posted.sources.is_empty() && posted.reads.is_some()
    }

    /// The Booleans of the view that a numeral's values are tied to, and whether they are its order.
    pub(crate) fn view(&self, numeral: &Numeral) -> Option<(Range<u32>, bool)> {
        let booleans = self.hidden_booleans(numeral.order.or(numeral.digits).filter(|_| !numeral.is_wide)?);
        let count =
            if numeral.order.is_some() { numeral.span } else { u32::BITS - numeral.span.leading_zeros() };
        (booleans.len() == count as usize).then_some((booleans, numeral.order.is_some()))
    }

    /// The declared variable that a position stands for.
    pub(crate) fn variable_at(&self, position: usize) -> usize {
        let numerals = self.digit_starts.partition_point(|&start| start as usize <= position);
        numerals.checked_sub(1).map_or(position, |last| self.parts.numerals[last].variable.index())
    }

    /// The variables and constraints that `constraints`, `variables` and `booleans` rest on.
    pub(crate) fn cone(
        &self,
        constraints: &[Id<Posted>],
        variables: &[usize],
        booleans: impl IntoIterator<Item = u32>,
    ) -> (BTreeSet<usize>, BTreeSet<Id<Posted>>) {
        let (mut seen_variables, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let (mut constraints, mut variables) = (constraints.to_vec(), variables.to_vec());
        let mut runs = Vec::from_iter(booleans.into_iter().map(|boolean| boolean..boolean + 1));
        loop {
            if let Some(run) = runs.pop() {
                let end = if run.start < self.layout.visible() {
                    let position = self.layout.position_of(run.start);
                    variables.push(self.variable_at(position));
                    self.layout.booleans(position).end
                } else {
                    let owner = Id::new(self.hidden_starts.partition_point(|&start| start <= run.start) - 1);
                    constraints.push(owner);
                    self.hidden_booleans(owner).end
                };
                runs.extend((end < run.end).then_some(end..run.end));
            } else if let Some(variable) = variables.pop() {
                let numeral = self.numeral(variable).filter(|_| !seen_variables.contains(&variable));
                constraints.extend(
                    numeral
                        .into_iter()
                        .flat_map(|numeral| [numeral.values, numeral.order, numeral.digits])
                        .flatten(),
                );
                seen_variables.insert(variable);
            } else if let Some(constraint) = constraints.pop() {
                if seen.insert(constraint) {
                    let posted = &self.parts.constraints[constraint];
                    variables.extend(posted.scope.iter().map(|variable| variable.index()));
                    runs.extend(posted.reads.iter().flatten().filter(|run| !run.is_empty()).cloned());
                }
            } else {
                return (seen_variables, seen);
            }
        }
    }

    /// The `constraints` of a cone, over its `variables` in the order given. A wide one is followed by its digits.
    pub(crate) fn inline(&self, variables: &[usize], constraints: &BTreeSet<Id<Posted>>) -> Inlined {
        let digits =
            |variable: usize| self.digit_positions(variable).into_iter().flat_map(|(_, positions)| positions);
        let positions = Vec::from_iter(
            variables.iter().flat_map(|&variable| [variable].into_iter().chain(digits(variable))),
        );
        let layout = Layout::new(positions.iter().map(|&position| self.layout.sizes()[position]).collect());
        let firsts = positions
            .iter()
            .enumerate()
            .map(|(place, &at)| (self.layout.booleans(at).start, layout.booleans(place).start));
        let (mut starts, mut booleans) = (FxHashMap::from_iter(firsts), layout.visible());
        for hidden in constraints
            .iter()
            .map(|&constraint| self.hidden_booleans(constraint))
            .filter(|hidden| !hidden.is_empty())
        {
            starts.insert(hidden.start, booleans);
            booleans += hidden.len() as u32;
        }
        let mut starts = Vec::from_iter(starts);
        starts.sort_unstable();
        let hidden = booleans - layout.visible();
        let (encoding, strength) = (Encoding::Split, Strength::Partial);
        let relation = Encoded {
            encoding,
            strength,
            is_least: false,
            layout,
            hidden,
            clauses: Clauses::default(),
            table: None,
        };
        let (mut inlined, mut clauses, mut image) =
            (Inlined { positions, relation, starts }, Clauses::default(), Vec::new());
        for &constraint in constraints {
            self.constraint_clauses(constraint, &mut |_, clause| {
                image.extend(clause.iter().map(|&literal| inlined.local(literal)));
                image.sort_unstable();
                clauses.push(image.drain(..));
            });
        }
        inlined.relation.clauses = clauses;
        inlined
    }

    /// One constraint with its cone, and the variables of that: its scope, unless the bundle is forged.
    pub(crate) fn inline_constraint(&self, constraint: Id<Posted>) -> (Vec<usize>, Inlined) {
        let (mut others, constraints) = self.cone(&[constraint], &[], []);
        let mut variables =
            Vec::from_iter(self.parts.constraints[constraint].scope.iter().map(|variable| variable.index()));
        variables.iter().for_each(|variable| _ = others.remove(variable));
        variables.extend(others);
        let (mut inlined, original) = (self.inline(&variables, &constraints), self.relation_of(constraint));
        (inlined.relation.encoding, inlined.relation.strength) = (original.encoding, original.strength);
        (variables, inlined)
    }
}
