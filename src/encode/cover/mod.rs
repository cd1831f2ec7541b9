//! The `cover` encoding: as few clauses as can be found, with no hidden variables.
//!
//! A clause rules out a *box*, which has some values of each position. So this is set cover: the
//! fewest boxes of forbidden tuples that together hold them all. Where tuples and primes are few,
//! they are `listed`, and the result may be proved least. Otherwise both are `sampled`,
//! and forbidden rows with wildcards are also taken as the `cubes` of a first cover.

mod cubes;
mod listed;
mod sampled;

use super::{Narrowed, Settings, cubes_steps, gaps::Gaps};
use crate::{
    automata::Graph,
    budget::{Work, attempt},
    core::{Encoded, Encoding, Layout, Literal, Strength},
    lower::{Bound, Form},
    primes::canonical,
    steps,
};

/// A larger cover is taken to be `partial` unasked. Proving it GAC would cost more than finding it.
const MOST_CLAUSES_TESTED: usize = 2000;

/// Sampling a graph takes time for each edge. Past this many for each cell, the cubes alone are quicker by far.
const MOST_EDGES_A_CELL: usize = 2;

pub(super) fn encode(
    bound: &Bound,
    unroll: impl FnOnce() -> Work<Graph>,
    settings: &Settings,
) -> Work<Encoded> {
    let layout = Layout::new(bound.sizes.clone());
    let rows = match &bound.form {
        Form::Table(table) if table.forbidden && table.rows.has_wildcards() && !listed::fits(&layout) => {
            &table.rows
        }
        _ => return of_graph(&unroll()?, settings),
    };
    let clauses = cubes::cover(rows, &layout, settings, &mut settings.search_budget(steps::COVER))?;
    let graph = attempt(bound.graph(&mut settings.deadline.budget(cubes_steps(rows))))?;
    let graph = graph.filter(|graph| graph.edge_count() <= MOST_EDGES_A_CELL * rows.len() * rows.arity());
    let sampled = graph.map(|graph| attempt(of_graph(&graph, settings))).transpose()?.flatten();
    match sampled.filter(|sampled| sampled.clauses.len() <= clauses.len()) {
        Some(sampled) => Ok(sampled),
        None => of_clauses(clauses, bound, settings),
    }
}

fn of_clauses(clauses: Vec<Vec<Literal>>, bound: &Bound, settings: &Settings) -> Work<Encoded> {
    let (mut sink, is_least) = (settings.sink(bound.sizes.clone()), clauses.len() <= 1);
    canonical(clauses).iter().try_for_each(|clause| sink.add(clause.iter().copied()))?;
    Ok(Encoded { is_least, ..sink.finish(Encoding::Cover) })
}

fn of_graph(graph: &Graph, settings: &Settings) -> Work<Encoded> {
    let mut whole = settings.sink(graph.sizes());
    if graph.is_empty() {
        whole.add([])?;
        return Ok(Encoded { strength: Strength::Gac, is_least: true, ..whole.finish(Encoding::Cover) });
    }
    let Narrowed { graph, views } = Narrowed::of(graph, whole.layout());
    let budget = &mut settings.search_budget(steps::COVER);
    let (clauses, is_least) = match attempt(listed::cover(&graph, settings, budget))? {
        Some(found) => found,
        None => {
            let clauses = sampled::cover(&graph, settings, budget)?;
            let is_least = clauses.len() <= 1;
            (clauses, is_least)
        }
    };
    let clauses = canonical(clauses);
    whole.embed(&clauses, 0, &views)?;
    let is_gac = clauses.len() <= MOST_CLAUSES_TESTED && {
        let mut gaps = Gaps::new(&graph, &clauses, 0, settings.deadline, steps::COVER_STRENGTH);
        matches!(attempt(gaps.find())?, Some(None))
    };
    let strength = if is_gac { Strength::Gac } else { Strength::Partial };
    Ok(Encoded { strength, is_least, ..whole.finish(Encoding::Cover) })
}
