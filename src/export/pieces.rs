//! Any relation in the few shapes that constraint and answer set solvers all take.

use crate::{
    automata::{Dfa, Graph, Symbol},
    budget::{Budget, Work, attempt},
    core::{ANY, Rows, Source, Table},
    error::Result,
    lower::{Bound, ByValue, Form, distinct_scope},
    model::Model,
    plan::{CompileOptions, Units, located, subject},
    steps,
};
use rustc_hash::FxHashMap;
use std::{collections::hash_map::Entry, sync::Arc};

/// A graph's edge is about as long to write as this many cells of a table.
const CELLS_AN_EDGE: u64 = 3;

/// What a format can write.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub name: &'static str,
    pub has_automata: bool,
    pub has_forbidden_wildcards: bool,
    /// A relation with no more tuples than this lists them, even where another shape is shorter.
    pub always_listed: u64,
}

pub(super) enum PieceForm {
    /// No tuple is allowed.
    False,
    /// It has rows, and each names a value.
    Table(Table),
    /// It has a layer and a path.
    Graph(Graph),
    /// It accepts some word of the scope, and `graph` holds those words.
    Automaton { dfa: Arc<Dfa>, symbols: ByValue<Option<Symbol>>, graph: Graph },
}

/// One of the conjuncts that a constraint is written as.
pub(super) struct Piece<'a> {
    pub source: &'a Source,
    pub shape: &'a PieceForm,
    /// Distinct variables.
    pub scope: Vec<u32>,
}

/// Shapes, each on some positions of one relation. What allows everything is left out.
type Conjuncts = Vec<(PieceForm, Vec<u32>)>;

struct Shaper {
    dialect: Dialect,
    budget: Budget,
    conjuncts: Conjuncts,
}

impl Shaper {
    fn add(&mut self, bound: &Bound, positions: Vec<u32>) -> Work<()> {
        let has_repeats = |(_, scope): &(Arc<Bound>, Vec<u32>)| distinct_scope(scope).0.len() < scope.len();
        let shape = match &bound.form {
            Form::Table(table) if self.can_keep(table) => Some(PieceForm::Table(table.clone())),
            Form::All(parts) if !parts.iter().any(has_repeats) => {
                let placed = |scope: &[u32]| scope.iter().map(|&place| positions[place as usize]).collect();
                return parts.iter().try_for_each(|(part, scope)| self.add(part, placed(scope)));
            }
            Form::Distinct { keys } => {
                match attempt(self.budget.within(steps::EXPORT_DISTINCT, |budget| bound.graph(budget)))? {
                    Some(graph) => self.shortest(graph)?,
                    None => return self.add_pairs(keys, &positions),
                }
            }
            form => match (form, bound.graph(&mut self.budget)?) {
                (Form::Automaton { dfa, symbols }, graph)
                    if self.dialect.has_automata && graph.arity() > 1 && !graph.is_empty() =>
                {
                    Some(PieceForm::Automaton { dfa: dfa.clone(), symbols: symbols.clone(), graph })
                }
                (_, graph) => self.shortest(graph)?,
            },
        };
        match shape {
            Some(PieceForm::Table(table)) if bound.sizes.contains(&1) => {
                return self.add_without_constants(&table, &bound.sizes, &positions);
            }
            shape => self.conjuncts.extend(shape.map(|shape| (shape, positions))),
        }
        Ok(())
    }

    /// Leaves out the columns of one-valued variables. They say nothing, and ACE 2.6 can accept
    /// wrong solutions where such a column makes a table act as a unary one.
    fn add_without_constants(&mut self, table: &Table, sizes: &[u32], positions: &[u32]) -> Work<()> {
        let varying = |cells: &[u32]| -> Vec<u32> {
            cells.iter().zip(sizes).filter(|&(_, &size)| size > 1).map(|(&cell, _)| cell).collect()
        };
        let mut rows = Rows::new(varying(sizes).len());
        table.rows.iter().for_each(|row| rows.push(&varying(row)));
        let form = Form::Table(Table { forbidden: table.forbidden, rows: rows.sorted() });
        self.add(&Bound { sizes: varying(sizes), form }, varying(positions))
    }

    fn can_keep(&self, table: &Table) -> bool {
        let wildcards_fit =
            !table.forbidden || self.dialect.has_forbidden_wildcards || !table.rows.has_wildcards();
        table.rows.len() > 0
            && wildcards_fit
            && table.rows.iter().all(|row| row.iter().any(|&cell| cell != ANY))
    }

    /// The allowed rows, the forbidden rows or the graph itself.
    fn shortest(&mut self, graph: Graph) -> Work<Option<PieceForm>> {
        let complement = graph.complement();
        if graph.is_empty() || complement.is_empty() {
            return Ok(graph.is_empty().then_some(PieceForm::False));
        }
        let (allowed, forbidden) = (graph.tuple_count(), complement.tuple_count());
        let edges = graph.expanded_edges();
        let is_small = allowed <= self.dialect.always_listed;
        if !is_small && allowed.min(forbidden).saturating_mul(graph.arity() as u64) > CELLS_AN_EDGE * edges {
            self.budget.spend(edges.try_into().unwrap_or(usize::MAX))?;
            return Ok(Some(PieceForm::Graph(graph)));
        }
        let forbidden = !is_small && forbidden < allowed;
        let rows = if forbidden { complement } else { graph }.to_rows(&mut self.budget)?;
        Ok(Some(PieceForm::Table(Table { forbidden, rows })))
    }

    /// Forbids each two positions to take values with one key.
    fn add_pairs(&mut self, keys: &ByValue<Option<u32>>, positions: &[u32]) -> Work<()> {
        for (second, later) in keys.iter().enumerate() {
            let value_of: FxHashMap<u32, u32> =
                later.iter().zip(0..).filter_map(|(&key, value)| Some((key?, value))).collect();
            for (first, earlier) in keys[..second].iter().enumerate() {
                self.budget.spend(10 + 2 * earlier.len())?;
                let clash = |(key, value): (&Option<u32>, u32)| Some([value, *value_of.get(&(*key)?)?]);
                let rows = Rows::from_flat(2, earlier.iter().zip(0..).filter_map(clash).flatten().collect());
                let (sizes, form) = (
                    vec![earlier.len() as u32, later.len() as u32],
                    Form::Table(Table { forbidden: true, rows }),
                );
                self.add(&Bound { sizes, form }, vec![positions[first], positions[second]])?;
            }
        }
        Ok(())
    }
}

/// A model's constraints in one dialect. All are shaped before any is written, so that a limit
/// leaves no half-written output.
pub(super) struct Pieces<'m> {
    model: &'m Model,
    shaped: FxHashMap<usize, Conjuncts>,
    /// For each constraint, its key in `shaped` and its distinct variables.
    uses: Vec<(usize, Vec<u32>)>,
}

impl<'m> Pieces<'m> {
    pub fn new(model: &'m Model, options: &CompileOptions, dialect: Dialect) -> Result<Pieces<'m>> {
        model.check_listable(dialect.name)?;
        let (units, placements) = Units::bind(model, options)?;
        let mut shaped = FxHashMap::default();
        for (placement, constraint) in placements.iter().zip(&model.constraints) {
            let Entry::Vacant(slot) = shaped.entry(placement.unit) else { continue };
            let budget = options.deadline().budget(steps::EXPORT);
            let mut splitter = Shaper { dialect, budget, conjuncts: Vec::new() };
            splitter.add(units.bound(placement.unit), (0..placement.scope.len() as u32).collect()).map_err(
                |stop| {
                    let subject = format!("{} as {}", subject(&constraint.source), dialect.name);
                    let way_out = "state it as smaller constraints, or use `write_dimacs`";
                    let error = stop.into_error(&subject, way_out);
                    if constraint.source.file.is_empty() { error } else { located(error, &constraint.source) }
                },
            )?;
            slot.insert(splitter.conjuncts);
        }
        let uses = placements.into_iter().map(|placement| (placement.unit, placement.scope)).collect();
        Ok(Pieces { model, shaped, uses })
    }

    pub fn iter(&self) -> impl Iterator<Item = Piece<'_>> {
        self.uses.iter().zip(&self.model.constraints).flat_map(move |((unit, variables), constraint)| {
            self.shaped[unit].iter().map(move |(shape, positions)| {
                let scope: Vec<u32> =
                    positions.iter().map(|&position| variables[position as usize]).collect();
                Piece { source: &constraint.source, shape, scope }
            })
        })
    }
}

/// Every edge of a graph, a value at a time: its layer's depth and position, then node, value, node.
pub(super) fn single_edges(graph: &Graph) -> impl Iterator<Item = (usize, usize, [u32; 3])> {
    graph.layers().iter().enumerate().flat_map(|(depth, layer)| {
        let edges =
            layer.nodes().zip(0..).flat_map(|(edges, from)| edges.iter().map(move |edge| (from, edge)));
        edges.flat_map(move |(from, edge)| {
            edge.values().map(move |value| (depth, layer.position(), [from, value, edge.to]))
        })
    })
}
