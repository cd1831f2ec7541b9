//! Unrolls a CNF with hidden variables: a state is the formula that unit propagation leaves.
//!
//! States are hashed and copied at every step, so they are bits, with no trail and no watches.

use crate::{
    automata::{Column, Graph, Walk},
    budget::{Budget, Deadline, Work},
    core::{Clauses, Demand, Layout, Literal},
    sat::Sat,
    steps,
};

/// What it costs to set up a solver for the clauses left over.
const SOLVER_SETUP: usize = 1000;

/// A bit for each clause that is not yet true, then for each literal that is not false. Once a
/// Boolean's truth no longer matters, both its bits are cleared, so that more states meet.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Remainder(Box<[u64]>);

impl Remainder {
    fn get(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn clear(&mut self, bit: usize) {
        self.0[bit / 64] &= !(1 << (bit % 64));
    }
}

struct CnfWalk<'a> {
    clauses: &'a Clauses,
    layout: Layout,
    booleans: u32,
    /// For each literal, the clauses that hold it.
    occurrences: Vec<Vec<u32>>,
    deadline: Deadline,
    /// Spent on solvers, which `unroll` does not see.
    solvers: Budget,
}

impl CnfWalk<'_> {
    fn bit(&self, literal: Literal) -> usize {
        self.clauses.len() + literal.index()
    }

    fn open_literals<'s>(&'s self, state: &'s Remainder, clause: u32) -> impl Iterator<Item = Literal> + 's {
        self.clauses.get(clause as usize).iter().copied().filter(|&literal| state.get(self.bit(literal)))
    }

    /// Makes the `pending` literals true and propagates. False on a conflict.
    fn propagate(&self, state: &mut Remainder, mut pending: Vec<Literal>) -> bool {
        let mut hidden_set = Vec::new();
        while let Some(literal) = pending.pop() {
            if !state.get(self.bit(literal)) {
                return false;
            }
            if !state.get(self.bit(!literal)) {
                continue;
            }
            state.clear(self.bit(!literal));
            hidden_set.extend((literal.boolean() >= self.layout.visible()).then_some(literal));
            self.occurrences[literal.index()].iter().for_each(|&clause| state.clear(clause as usize));
            for &clause in
                self.occurrences[(!literal).index()].iter().filter(|&&clause| state.get(clause as usize))
            {
                match Demand::of(self.open_literals(state, clause)) {
                    Demand::Conflict => return false,
                    Demand::Unit(unit) => pending.push(unit),
                    Demand::Nothing => {}
                }
            }
        }
        hidden_set.into_iter().for_each(|literal| state.clear(self.bit(literal)));
        true
    }

    /// The formula with its unit clauses propagated, unless that fails.
    fn start(&self) -> Option<Remainder> {
        let mut state =
            Remainder(vec![u64::MAX; (self.clauses.len() + 2 * self.booleans as usize).div_ceil(64)].into());
        let units =
            self.clauses.iter().filter(|clause| clause.len() < 2).map(|clause| clause.first().copied());
        self.propagate(&mut state, units.collect::<Option<_>>()?).then_some(state)
    }

    /// The Booleans in breadth-first order through the open clauses, from `first` and then from
    /// each one not yet reached. Also returns the last one reached from `first`.
    fn breadth_first(&self, state: &Remainder, first: u32) -> (Vec<u32>, u32) {
        let (mut seen, mut used) = (vec![false; self.booleans as usize], vec![false; self.clauses.len()]);
        let (mut order, mut next, mut farthest) = (Vec::new(), 0, None);
        for root in [first].into_iter().chain(0..self.booleans) {
            order.extend((!std::mem::replace(&mut seen[root as usize], true)).then_some(root));
            while let Some(&boolean) = order.get(next) {
                next += 1;
                let holding = self.occurrences[2 * boolean as usize..][..2].iter().flatten().copied();
                for clause in holding.filter(|&clause| {
                    state.get(clause as usize) && !std::mem::replace(&mut used[clause as usize], true)
                }) {
                    let neighbours = self.open_literals(state, clause).map(Literal::boolean);
                    order.extend(
                        neighbours.filter(|&other| !std::mem::replace(&mut seen[other as usize], true)),
                    );
                }
            }
            farthest = farthest.or(order.last().copied());
        }
        (order, farthest.unwrap_or(first))
    }

    /// The positions as a sweep from one end of the formula meets them, which keeps cuts narrow
    /// where it is a chain of small pieces.
    fn swept_columns(&self, state: &Remainder) -> Vec<Column> {
        let open_clause = (0..self.clauses.len() as u32).find(|&clause| state.get(clause as usize));
        let Some(inner) = open_clause.and_then(|clause| self.open_literals(state, clause).next()) else {
            return Column::in_order(self.layout.sizes());
        };
        let (_, end) = self.breadth_first(state, inner.boolean());
        let visible =
            self.breadth_first(state, end).0.into_iter().filter(|&boolean| boolean < self.layout.visible());
        let positions: Vec<u32> = visible.map(|boolean| self.layout.position_of(boolean) as u32).collect();
        Column::ordered(self.layout.sizes(), super::distinct_scope(&positions).0)
    }
}

impl Walk for CnfWalk<'_> {
    type State = Remainder;

    fn step(&mut self, state: &Remainder, _: usize, position: usize, value: u32) -> Work<Option<Remainder>> {
        let chosen = self.layout.literal(position, value);
        if !state.get(self.bit(chosen)) {
            return Ok(None);
        }
        let literals = || self.layout.literals(position).map(|literal| literal.signed(literal == chosen));
        let mut next = state.clone();
        if !self.propagate(&mut next, literals().collect()) {
            return Ok(None);
        }
        literals().for_each(|literal| next.clear(self.bit(literal)));
        Ok(Some(next))
    }

    fn accepts(&mut self, state: &Remainder) -> Work<bool> {
        let open: Vec<u32> =
            (0..self.clauses.len() as u32).filter(|&clause| state.get(clause as usize)).collect();
        let all_hold_one = |positive| {
            open.iter().all(|&clause| {
                self.open_literals(state, clause).any(|literal| literal.is_positive() == positive)
            })
        };
        if all_hold_one(false) || all_hold_one(true) {
            return Ok(true);
        }
        self.solvers.spend(SOLVER_SETUP + 4 * (open.len() + self.booleans as usize))?;
        let mut sat = Sat::with_budget(self.booleans, self.deadline, steps::CNF_LEFTOVER);
        open.iter().for_each(|&clause| sat.add(&self.open_literals(state, clause).collect::<Vec<_>>()));
        sat.solve(&[])
    }

    fn weight(&self, state: &Remainder) -> usize {
        4 + state.0.len() / 2
    }
}

pub(super) fn graph(sizes: &[u32], clauses: &Clauses, hidden: u32, budget: &mut Budget) -> Work<Graph> {
    let layout = Layout::new(sizes.to_vec());
    let booleans = layout.visible() + hidden;
    let mut occurrences = vec![Vec::new(); 2 * booleans as usize];
    for (index, clause) in (0..).zip(clauses.iter()) {
        clause.iter().for_each(|literal| occurrences[literal.index()].push(index));
    }
    let mut formula = CnfWalk {
        clauses,
        layout,
        booleans,
        occurrences,
        deadline: budget.deadline,
        solvers: budget.clone(),
    };
    let Some(start) = formula.start() else { return Ok(Graph::empty(Column::in_order(sizes))) };
    let swept = formula.swept_columns(&start);
    // Hidden Booleans often settle from one end only. From the other, their clauses pile up in the state.
    let backwards = (hidden > 0).then(|| swept.iter().rev().copied().collect());
    let orders = Vec::from_iter([Column::in_order(sizes), swept].into_iter().chain(backwards));
    budget.first_to_end(&orders, steps::ORDER_FIRST_TRY, |columns, budget| {
        Graph::unroll(columns, &mut formula, start.clone(), budget)
    })
}
