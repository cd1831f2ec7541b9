//! Shares an allowance of edges among the expressions that want a graph.
//!
//! Each component has the allowance to itself. All its bids get an equal share, and what the small graphs
//! leave is shared again among the rest. So neither the order of the constraints nor another component
//! changes who wins, until all together meet the limit on the whole model.

use super::{CompileOptions, units::run_all};
use crate::{
    budget::{Stop, attempt},
    error::Result,
    lower::Case,
    model::Relation,
    presolve::Component,
    steps,
};
use std::collections::BTreeMap;

/// A case, by its number, as one component posts it.
pub(super) struct Bid {
    pub case: usize,
    pub component: Component,
    pub uses: u64,
    /// The edges that it may have in any case, and whether it also takes a share.
    pub least: u64,
    pub may_grow: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Award {
    /// Of the graph, if it is granted.
    pub edges: Option<u64>,
    pub allowed: u64,
}

/// What trying a case's graph has shown.
#[derive(Clone, Copy)]
enum Attempt {
    /// It takes more steps than these.
    Beyond(u64),
    /// With the least share that pays for its edges and its steps.
    Found { edges: u64, share: u64 },
}

/// Edges spent, and bids still open: each counted once, and once for each use.
#[derive(Clone, Copy, Default)]
struct Tally {
    spent: [u64; 2],
    open: [u64; 2],
}

impl Tally {
    fn add(&mut self, bid: &Bid, award: &Award) {
        let (tally, each) = award.edges.map_or((&mut self.open, 1), |edges| (&mut self.spent, edges));
        *tally = [tally[0].saturating_add(each), tally[1].saturating_add(each.saturating_mul(bid.uses))];
    }

    /// The edges for each open bid, from so many allowances.
    fn share(&self, allowances: u64, options: &CompileOptions) -> u64 {
        let part = |edges: u64, by: usize| {
            (allowances * edges).saturating_sub(self.spent[by]) / self.open[by].max(1)
        };
        let (edges, (each, all_uses)) =
            (steps::EXPRESSION_EDGES.min(options.max_clauses), steps::SHARED_EXPRESSION_EDGES);
        // A graph is compiled and stored once however often it is posted, so few of them may be larger.
        part(edges, 1).max(part(edges, 0).min(part(all_uses, 1)).min(each))
    }
}

/// The share that a component's bids are to be tried on, and the greatest that they have been.
#[derive(Default)]
struct Account {
    due: u64,
    tried: u64,
}

pub(super) fn share_out(cases: &[&Case], bids: &[Bid], options: &CompileOptions) -> Result<Vec<Award>> {
    let (mut awards, mut attempts) =
        (vec![Award::default(); bids.len()], vec![Attempt::Beyond(0); cases.len()]);
    let mut accounts = BTreeMap::<Component, Account>::new();
    loop {
        let (mut tallies, mut whole) = (BTreeMap::<Component, Tally>::new(), Tally::default());
        let growing = || bids.iter().zip(&awards).filter(|(bid, _)| bid.may_grow);
        growing().for_each(|(bid, award)| tallies.entry(bid.component).or_default().add(bid, award));
        for (component, tally) in tallies {
            let (account, share) = (accounts.entry(component).or_default(), tally.share(1, options));
            // Trying again for little more would cost more than it finds.
            if account.tried == account.due && share >= 2 * account.due {
                account.due = share;
            }
        }
        let is_waiting = |bid: &Bid| accounts[&bid.component].tried < accounts[&bid.component].due;
        growing()
            .filter(|(bid, award)| award.edges.is_some() || is_waiting(bid))
            .for_each(|(bid, award)| whole.add(bid, award));
        let ceiling = whole.share(steps::ALLOWANCES_OF_A_MODEL, options);
        for account in accounts.values_mut() {
            if ceiling >= account.due.min(2 * account.tried) {
                account.tried = account.due.min(ceiling);
            }
        }
        let (mut wanted, mut is_over) = (vec![0; cases.len()], true);
        for (bid, award) in bids.iter().zip(&mut awards).filter(|(_, award)| award.edges.is_none()) {
            let share = if bid.may_grow { accounts[&bid.component].tried } else { 0 }.max(bid.least);
            is_over &= share == award.allowed;
            (award.allowed, wanted[bid.case]) = (share, wanted[bid.case].max(share));
        }
        if is_over {
            return Ok(awards);
        }
        let jobs = Vec::from_iter(cases.iter().zip(attempts).zip(wanted));
        attempts = run_all(&jobs, |&((case, known), share)| unroll(case, known, share, options))?;
        for (bid, award) in bids.iter().zip(&mut awards) {
            if let Attempt::Found { edges, share } = attempts[bid.case] {
                award.edges = (share <= award.allowed).then_some(edges);
            }
        }
    }
}

fn unroll(case: &Case, known: Attempt, share: u64, options: &CompileOptions) -> Result<Attempt> {
    let most = match &**case.relation {
        _ if options.require_gac => options.settings().full_budget().left() / 3,
        Relation::All(_) => steps::CONJUNCTION_GRAPH,
        _ if case.domains.len() <= 2 => steps::BINARY_GRAPH,
        _ => steps::EXPRESSION_GRAPH,
    };
    let (granted, largest) =
        (most.min(share.saturating_mul(steps::STEPS_AN_EDGE)), case.sizes().max().unwrap_or(0));
    if largest > share || !matches!(known, Attempt::Beyond(failed) if failed < granted) {
        return Ok(known);
    }
    let mut budget = options.deadline().budget(granted);
    let graph = budget.deadline.check().and_then(|()| case.bind(budget.deadline)?.graph(&mut budget));
    match attempt(graph) {
        Ok(None) => Ok(Attempt::Beyond(granted)),
        Ok(Some(graph)) => {
            let (edges, by_steps) =
                (graph.expanded_edges(), (granted - budget.left()).div_ceil(steps::STEPS_AN_EDGE));
            Ok(Attempt::Found { edges, share: edges.max(by_steps).max(largest) })
        }
        // It is reported, with its place, when the relation is compiled.
        Err(Stop::Invalid(_)) => Ok(Attempt::Found { edges: 0, share: 0 }),
        Err(stop) => Err(stop.into_error("the model's arithmetic", "")),
    }
}
