//! Picks the GAC encoding of a graph that a SAT solver should be quickest on.

use super::{
    Chooser,
    trials::{Trial, Trials},
};
use crate::{
    automata::{Graph, Layer},
    budget::{Stop, Work, attempt},
    core::{Encoded, Encoding},
    encode::{Narrowed, Sink, chain, layered, minimal, support},
    steps,
};

/// `chain` is tried on graphs this narrow (the arity, within these bounds) with columns this small.
const CHAIN_WIDTH: (usize, usize) = (6, 24);
const CHAIN_VALUES: u32 = 4;
const CHAIN_EDGES: usize = 20_000;
/// A hidden Boolean slows a solver as much as this many literals: it is one more thing to decide on,
/// and learnt clauses that name it say less.
const HIDDEN_COST: usize = 12;
/// Beyond this many literals over all its uses, a relation is too heavy to load and to keep in
/// cache, and each further one counts double.
const HEAVY_LITERALS: usize = 4_000_000;

/// The cost of one use of some clauses, in literals.
pub(super) fn cost(literals: usize, hidden: u32, chooser: &Chooser) -> usize {
    let excess = literals.saturating_sub(HEAVY_LITERALS / chooser.uses.max(1));
    literals + excess + HIDDEN_COST * hidden as usize
}

/// The cheapest candidate so far. An earlier one wins a tie.
struct Contest<'s> {
    best: Option<(usize, Encoding, Sink)>,
    chooser: &'s Chooser,
}

impl Contest<'_> {
    /// No candidate with more literals than this can win.
    fn to_beat(&self) -> usize {
        self.best.as_ref().map_or(usize::MAX / 4, |best| best.0)
    }

    fn enter(&mut self, encoding: Encoding, candidate: Option<Sink>) {
        let priced =
            candidate.map(|sink| (cost(sink.literals(), sink.hidden(), self.chooser), encoding, sink));
        priced.iter().for_each(|&(cost, ..)| self.chooser.grant.note(encoding, cost));
        if priced.as_ref().is_some_and(|priced| priced.0 < self.to_beat()) {
            self.best = priced;
        }
    }
}

/// An automaton's own order is taken to be good, so `may_reorder` is false for it.
pub(super) fn best_for_graph(graph: &Graph, may_reorder: bool, chooser: &Chooser) -> Work<Encoded> {
    let mut whole = chooser.sink(graph.sizes());
    if graph.is_empty() {
        return whole.add([]).map(|()| whole.finish(Encoding::Minimal));
    }
    let Narrowed { mut graph, views } = Narrowed::of(graph, whole.layout());
    let (edges, weight) = (graph.edge_count() as u64, graph.weight());
    let mut trials = Trials { chooser, edges, spent: Default::default() };
    if may_reorder {
        let useful = steps::ORDER_TRIAL_EACH.saturating_mul(edges * graph.arity() as u64);
        graph = trials.run(Trial::Order, useful, |budget| graph.reordered(budget))?.ok_or(Stop::TooBig)?;
    }
    let sink = |most_literals| chooser.sink(graph.sizes()).limited_to(most_literals);
    let mut contest = Contest { best: None, chooser };

    let mut unrolled = sink(usize::MAX);
    let unrolled = attempt(layered::encode(&graph, &mut unrolled).map(|()| unrolled))?;
    if graph.arity() <= 2 {
        let mut supports =
            sink(unrolled.as_ref().map_or(usize::MAX, |sink| cost(sink.literals(), sink.hidden(), chooser)));
        let budget = &mut chooser.search_budget(steps::SUPPORT_TRIAL);
        contest.enter(
            Encoding::Support,
            attempt(support::encode(&graph, &mut supports, budget).map(|()| supports))?,
        );
    }
    contest.enter(Encoding::Layered, unrolled);

    let to_beat = contest.to_beat();
    let primes =
        trials.run(Trial::Minimal, u64::MAX, |budget| minimal::if_small(&graph, to_beat, chooser, budget))?;
    contest.enter(Encoding::Minimal, primes);
    // A chain pays where the graph is no wider than a counter's.
    let narrow = |layer: &Layer| {
        layer.width() <= graph.arity().clamp(CHAIN_WIDTH.0, CHAIN_WIDTH.1)
            && layer.column.size <= CHAIN_VALUES
    };
    if graph.arity() > 3 && graph.edge_count() <= CHAIN_EDGES && graph.layers().iter().all(narrow) {
        let to_beat = contest.to_beat();
        let useful = steps::CHAIN_TRIAL_EACH.saturating_mul(to_beat as u64);
        let blocks =
            trials.run(Trial::Chain, useful, |budget| chain::encode(&graph, chooser, budget, to_beat))?;
        contest.enter(Encoding::Chain, blocks);
    }

    let (_, encoding, best) = contest.best.ok_or(Stop::TooBig)?;
    trials.settle(|trial| match trial {
        Trial::Order => 10 * graph.weight() <= 9 * weight,
        Trial::Minimal => encoding == Encoding::Minimal,
        Trial::Chain => encoding == Encoding::Chain,
    });
    whole.embed(best.clauses(), best.hidden(), &views)?;
    Ok(whole.finish(encoding))
}
