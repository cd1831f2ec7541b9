//! Asks varisat where a CNF falls short of GAC for a layered graph, and fills such gaps with primes.
//!
//! The question: is there a set of literals, closed under unit propagation and free of conflict,
//! that leaves a value in although no path has it? Each literal gets a Boolean that says it is in
//! the set. Each node gets one that must be true if a path of values left reaches it.

use super::{Settings, minimal::condensed, with_domains};
use crate::{
    automata::Graph,
    budget::{Budget, Deadline, Stop, Work},
    core::{Clauses, Layout, Literal},
    sat::{Assignment, Sat},
};

/// Clauses up to this length are closed by one clause for each literal, and longer ones by a counter.
const SHORT_CLAUSE: usize = 8;
/// The unsupported values of one gap that are each shrunk to a prime, of which the shortest is kept.
const VALUES_TRIED: usize = 48;

/// The Boolean that says `literal` is in the set.
fn in_set(literal: Literal) -> Literal {
    Literal::positive(literal.code())
}

pub(super) struct Gaps {
    sat: Sat,
    layout: Layout,
    /// For each position: paths there take only the values assumed, not all those left.
    pinned: Vec<Literal>,
    /// For each position and value: paths may take it.
    usable: Vec<Vec<Literal>>,
    /// The position and value to ask about next. More clauses never open a gap at an earlier one.
    next: (usize, u32),
}

impl Gaps {
    /// `clauses` are implied by `graph`, once their `hidden` Booleans are projected away.
    pub fn new(graph: &Graph, clauses: &Clauses, hidden: u32, deadline: Deadline, steps: u64) -> Gaps {
        let layout = Layout::new(graph.sizes());
        let (clauses, booleans) = with_domains(&layout, clauses, hidden);
        let mut sat = Sat::with_budget(2 * booleans, deadline, steps);
        (0..booleans)
            .map(Literal::positive)
            .for_each(|literal| sat.add(&[!in_set(literal), !in_set(!literal)]));
        let pinned: Vec<Literal> = layout.sizes().iter().map(|_| sat.fresh()).collect();
        let mut usable = Vec::new();
        for (position, &pinned) in pinned.iter().enumerate() {
            let by_value: Vec<Literal> = layout.literals(position).map(|_| sat.fresh()).collect();
            layout
                .literals(position)
                .zip(&by_value)
                .for_each(|(value, &usable)| sat.add(&[in_set(!value), pinned, usable]));
            usable.push(by_value);
        }
        let mut reached = vec![sat.fresh()];
        sat.add(&reached);
        for (index, layer) in graph.layers().iter().enumerate() {
            let next: Vec<Literal> = (0..graph.width(index + 1)).map(|_| sat.fresh()).collect();
            for (edges, &from) in layer.nodes().zip(&reached) {
                for edge in edges {
                    edge.values().for_each(|value| {
                        sat.add(&[!from, !usable[layer.position()][value as usize], next[edge.to as usize]])
                    });
                }
            }
            reached = next;
        }
        sat.add(&[!reached[0]]);
        let mut gaps = Gaps { sat, layout, pinned, usable, next: (0, 0) };
        clauses.iter().for_each(|clause| gaps.close_under(clause));
        gaps
    }

    pub fn steps_left(&self) -> u64 {
        self.sat.steps_left()
    }

    /// The set makes the clause true, or leaves two of its literals unset.
    fn close_under(&mut self, clause: &[Literal]) {
        let sat = &mut self.sat;
        if (1..=SHORT_CLAUSE).contains(&clause.len()) {
            for &goal in clause {
                let rule = clause
                    .iter()
                    .map(|&literal| if literal == goal { in_set(goal) } else { !in_set(!literal) });
                sat.add(&rule.collect::<Vec<_>>());
            }
            return;
        }
        // Whether one, and two, of the literals so far are not false.
        let never = sat.fresh();
        sat.add(&[!never]);
        let (mut one, mut two) = (never, never);
        for &literal in clause {
            let (open, now_one, now_two) = (!in_set(!literal), sat.fresh(), sat.fresh());
            sat.add(&[!now_one, one, open]);
            sat.add(&[!now_two, two, open]);
            sat.add(&[!now_two, two, one]);
            (one, two) = (now_one, now_two);
        }
        sat.add(&clause.iter().map(|&literal| in_set(literal)).chain([two]).collect::<Vec<_>>());
    }

    /// A closed set that leaves an unsupported value in, or `None` if the clauses are GAC.
    pub fn find(&mut self) -> Work<Option<Assignment>> {
        while let Some(usable) = self.usable.get(self.next.0) {
            let (position, value) = self.next;
            let mut assumptions =
                vec![usable[value as usize], !in_set(!self.layout.literal(position, value))];
            assumptions.extend(
                self.pinned.iter().enumerate().map(|(other, pinned)| pinned.signed(other == position)),
            );
            if let Some(gap) = self.sat.find(&assumptions)? {
                return Ok(Some(gap));
            }
            self.next =
                if value as usize + 1 == usable.len() { (position + 1, 0) } else { (position, value + 1) };
        }
        Ok(None)
    }
}

/// Domains from which one value lacks support, widened for as long as it still does.
struct Shrinking<'a> {
    graph: &'a Graph,
    layout: &'a Layout,
    left: Vec<Vec<bool>>,
    budget: &'a mut Budget,
}

impl Shrinking<'_> {
    fn has_path(&mut self) -> Work<bool> {
        self.budget.spend(1 + self.graph.edge_count() / 8)?;
        Ok(self.graph.has_path(|position, value| self.left[position][value as usize]))
    }

    /// Restores the values that make no path, all at once if it can.
    fn widen(&mut self, position: usize) -> Work<()> {
        let size = self.left[position].len();
        let before = std::mem::replace(&mut self.left[position], vec![true; size]);
        let gone: Vec<usize> = (0..size).filter(|&value| !before[value]).collect();
        if gone.is_empty() || !self.has_path()? {
            return Ok(());
        }
        self.left[position] = before;
        for &value in gone.iter().filter(|_| gone.len() > 1) {
            self.left[position][value] = true;
            self.left[position][value] = !self.has_path()?;
        }
        Ok(())
    }

    /// A prime that removes `value` at layer `depth`, or `None` if it has support. Far layers are
    /// widened first, which favours the short, local primes that long ones follow from.
    fn prime(&mut self, depth: usize, value: usize) -> Work<Option<Vec<Literal>>> {
        let layers = self.graph.layers();
        let pinned_position = layers[depth].position();
        self.left[pinned_position].iter_mut().enumerate().for_each(|(other, left)| *left = other == value);
        if self.has_path()? {
            return Ok(None);
        }
        let mut others: Vec<usize> = (0..layers.len()).filter(|&other| other != depth).collect();
        others.sort_by_key(|&other| std::cmp::Reverse(other.abs_diff(depth)));
        others.into_iter().try_for_each(|other| self.widen(layers[other].position()))?;
        // The value itself goes whole or stays whole: it is one literal of the clause.
        let pinned = std::mem::replace(
            &mut self.left[pinned_position],
            vec![true; self.layout.sizes()[pinned_position] as usize],
        );
        if self.has_path()? {
            self.left[pinned_position] = pinned;
        }
        let values = self
            .left
            .iter()
            .enumerate()
            .flat_map(|(position, left)| self.layout.literals(position).zip(left));
        Ok(condensed(
            &values.filter(|(_, left)| !**left).map(|(literal, _)| literal).collect::<Vec<_>>(),
            self.layout,
        ))
    }
}

/// Primes of a graph, which is not empty, that are GAC together; found one gap at a time.
pub(super) fn fill(graph: &Graph, settings: &Settings) -> Work<Vec<Vec<Literal>>> {
    let budget = &mut settings.full_budget();
    budget.spend(graph.layers().iter().map(|layer| 20 * layer.expanded_edges() as usize).sum())?;
    let mut gaps = Gaps::new(graph, &Clauses::default(), 0, settings.deadline, budget.left());
    let (layout, mut primes) = (gaps.layout.clone(), Vec::new());
    while let Some(gap) = gaps.find()? {
        budget.spend(gap.0.len() + 8 * primes.len())?;
        let left_of =
            |position| layout.literals(position).map(|value| !gap.satisfies(in_set(!value))).collect();
        let left: Vec<Vec<bool>> = (0..layout.arity()).map(left_of).collect();
        let values_at = |depth: usize| {
            (0..)
                .zip(&left[graph.layers()[depth].position()])
                .filter(|(_, left)| **left)
                .map(move |(value, _)| (depth, value))
        };
        let values: Vec<(usize, usize)> = (0..graph.arity()).flat_map(values_at).collect();
        let asked = graph
            .layers()
            .iter()
            .position(|layer| layer.position() == gaps.next.0)
            .map(|depth| (depth, gaps.next.1 as usize));
        let mut found = Vec::new();
        for (depth, value) in
            asked.into_iter().chain(values.iter().copied().step_by(values.len().div_ceil(VALUES_TRIED)))
        {
            found.extend(
                Shrinking { graph, layout: &layout, left: left.clone(), budget }.prime(depth, value)?,
            );
        }
        let prime = found.into_iter().min_by_key(Vec::len).expect("the value asked about has no support");
        gaps.close_under(&prime);
        primes.push(prime);
        if primes.len() as u64 > settings.max_clauses.saturating_mul(8) {
            return Err(Stop::TooBig);
        }
    }
    Ok(primes)
}
