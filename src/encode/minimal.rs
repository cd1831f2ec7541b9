//! The `minimal` encoding: primes from which none can be dropped without losing GAC.
//!
//! Which route is taken, and whether it fits its limit, depends on the relation alone and never on
//! the engine, so that every engine gives the same clauses.

use super::{Narrowed, Settings, Sink, gaps, primes};
use crate::{
    automata::Graph,
    budget::{Budget, Stop, Work, attempt},
    core::{Clauses, Layout, Literal},
    lower::{Bound, Form},
    primes::{canonical, irredundant},
    steps,
};

/// Candidates are listed for Boolean relations this narrow, and for any with this few tuples.
const MOST_COLUMNS_LISTED: usize = 22;
const MOST_TUPLES_LISTED: u64 = 4096;
const MOST_CANDIDATES: usize = 300_000;
/// Unasked, it is tried on Boolean relations this narrow, and on any with this few tuples and Booleans.
const TRIAL_COLUMNS: usize = 16;
const TRIAL_TUPLES: u64 = 256;
const TRIAL_BOOLEANS: u32 = 40;
const TRIAL_CANDIDATES: usize = 20_000;

/// Rewrites a clause of value literals so that "any value but one" is that value's negation.
/// `None` if it names all the values of some position, and so says nothing.
pub(super) fn condensed(clause: &[Literal], layout: &Layout) -> Option<Vec<Literal>> {
    let position = |literal: &Literal| layout.position_of(literal.boolean());
    let mut shorter = Vec::new();
    for same in clause.chunk_by(|a, b| position(a) == position(b)) {
        let mut values = layout.literals(position(&same[0]));
        match values.len() - same.len() {
            0 => return None,
            1 => shorter.extend(values.find(|value| !same.contains(value)).map(|missing| !missing)),
            _ => shorter.extend_from_slice(same),
        }
    }
    Some(shorter)
}

/// The primes that GAC needs. For a Boolean relation those are all. Otherwise they are few: for each
/// value, the minimal sets of other values that meet all its supports.
fn candidates(graph: &Graph, limit: usize, settings: &Settings) -> Work<Clauses> {
    let layout = Layout::new(graph.sizes());
    if primes::is_boolean(layout.sizes()) {
        return primes::of_graph(graph, limit, settings);
    }
    let (mut engine, mut found) = (primes::engine_for(graph, settings)?, Vec::new());
    for position in 0..layout.arity() {
        let others = (0..layout.arity()).filter(|&other| other != position);
        let mut vocabulary: Vec<Literal> = others.flat_map(|other| layout.literals(other)).collect();
        vocabulary.sort_unstable();
        for value in layout.literals(position) {
            let room = limit.checked_sub(found.len()).ok_or(Stop::TooBig)? + layout.arity();
            for supports in engine.minimal_clauses(Some(value), &vocabulary, room)? {
                let Some(mut clause) = condensed(&supports, &layout) else { continue };
                if !engine.implies(&clause)? {
                    clause.push(!value);
                    clause.sort_unstable();
                }
                found.push(clause);
            }
        }
    }
    Ok(canonical(found))
}

/// The steps of listing one candidate.
fn candidate_steps(sizes: &[u32]) -> usize {
    if primes::is_boolean(sizes) { 20 } else { 50 }
}

/// The minimal encoding, if it takes at most `most_candidates` and has about `most_literals` at most.
pub(super) fn by_listing(
    graph: &Graph,
    most_candidates: usize,
    most_literals: usize,
    settings: &Settings,
    budget: &mut Budget,
) -> Work<Clauses> {
    let layout = Layout::new(graph.sizes());
    let candidates = attempt(candidates(graph, most_candidates, settings))?;
    budget.spend(
        200 + candidate_steps(layout.sizes()) * candidates.as_ref().map_or(most_candidates, Clauses::len),
    )?;
    irredundant(&candidates.ok_or(Stop::TooBig)?, &layout, layout.visible(), most_literals, budget)
}

/// The minimal encoding, where that is quick to find and has at most `most_literals`.
pub(crate) fn if_small(
    graph: &Graph,
    most_literals: usize,
    settings: &Settings,
    budget: &mut Budget,
) -> Work<Sink> {
    let mut sink = settings.sink(graph.sizes()).limited_to(most_literals);
    let few = graph.tuple_count() <= TRIAL_TUPLES && sink.layout().visible() <= TRIAL_BOOLEANS;
    if graph.arity() < 2
        || !(few || (primes::is_boolean(sink.layout().sizes()) && graph.arity() <= TRIAL_COLUMNS))
    {
        return Err(Stop::TooBig);
    }
    // Listing takes this long even if it finds nothing. No engine's own steps may decide what fits.
    let visible = sink.layout().visible();
    let listing = match primes::is_boolean(sink.layout().sizes()) {
        true => 3usize.pow(visible.min(TRIAL_COLUMNS as u32)) / 128 + 4 * graph.tuple_count() as usize,
        false => visible.pow(2) as usize + 16 * graph.tuple_count() as usize,
    };
    budget.spend(listing)?;
    // With more candidates than literals to beat, too few would be dropped.
    let candidates = (most_literals + 16)
        .min(TRIAL_CANDIDATES)
        .min(budget.left() as usize / candidate_steps(sink.layout().sizes()));
    sink.adopt(by_listing(graph, candidates, most_literals + most_literals / 2, settings, budget)?)
        .map(|()| sink)
}

pub(super) fn of_bound(
    bound: &Bound,
    unroll: impl FnOnce() -> Work<Graph>,
    settings: &Settings,
    sink: &mut Sink,
) -> Work<()> {
    let budget = &mut settings.deadline.budget(steps::REDUCING);
    let graph = match (attempt(unroll())?, &bound.form) {
        (Some(graph), _) if graph.is_empty() => return sink.add([]),
        (Some(graph), _) => graph,
        (None, form) => {
            let primes = match form {
                Form::Cnf { clauses, hidden } => {
                    primes::of_cnf(&bound.sizes, clauses, *hidden, MOST_CANDIDATES, settings)?
                }
                _ => primes::of_cubes(bound, MOST_CANDIDATES, settings)?.ok_or(Stop::TooBig)?,
            };
            return sink.adopt(irredundant(
                &primes,
                sink.layout(),
                sink.layout().visible(),
                usize::MAX,
                budget,
            )?);
        }
    };
    let Narrowed { graph, views } = Narrowed::of(&graph, sink.layout());
    let narrow = primes::is_boolean(&graph.sizes()) && graph.arity() <= MOST_COLUMNS_LISTED;
    let listed = match narrow || graph.tuple_count() <= MOST_TUPLES_LISTED {
        true => attempt(by_listing(&graph, MOST_CANDIDATES, usize::MAX, settings, budget))?,
        false => None,
    };
    let clauses = match listed {
        Some(clauses) => clauses,
        None => {
            let graph = graph.reordered(&mut settings.search_budget(steps::ORDERING))?;
            let layout = Layout::new(graph.sizes());
            let primes = gaps::fill(&graph, settings)?;
            irredundant(
                &canonical(primes),
                &layout,
                layout.visible(),
                usize::MAX,
                &mut settings.deadline.budget(steps::REDUCING),
            )?
        }
    };
    sink.embed(&clauses, 0, &views)
}
