//! Upper bounds on a cost, for a search that lowers them step by step.

use super::{
    Gates, Int,
    binary::{Digits, digits_of, width},
    ladder::{Ladder, Ways},
    order_plan::tree_cost,
};
use crate::{
    budget::{Deadline, Work},
    core::{Clauses, Literal},
};

enum Total {
    /// Two at most.
    Ladders(Vec<Ladder>),
    Digits(Digits),
}

pub(crate) struct CostBound {
    gates: Gates,
    total: Total,
}

impl CostBound {
    /// For bounds below `cap` on the sum of `terms`, each a ladder by the heights of its steps. It is
    /// coded by order if that takes about `allowance` clauses at most. New Booleans follow `booleans`.
    pub fn new(
        terms: &[Vec<(u64, Literal)>],
        cap: Int,
        allowance: u64,
        booleans: u32,
        deadline: Deadline,
    ) -> CostBound {
        let mut gates = Gates::new(booleans, u64::MAX, deadline);
        let ladder = |steps: &Vec<(u64, Literal)>| {
            let climb = |value: &mut Int, &(height, literal): &(u64, Literal)| {
                *value += Int::from(height);
                Some((*value, literal))
            };
            Ladder { base: 0, steps: steps.iter().scan(0, climb).collect() }.mapped(|value| value.min(cap))
        };
        let ladders = Vec::from_iter(terms.iter().map(ladder));
        let addends =
            Vec::from_iter(ladders.iter().map(|ladder| (ladder.steps.len() as Int + 1, ladder.top())));
        let total = if tree_cost(&addends, 2, cap).0 <= allowance.into() {
            Total::Ladders(gates.total(ladders, 2, cap, Ways::Up))
        } else {
            let numbers = Vec::from_iter(
                ladders.iter().map(|ladder| (gates.digits_of_ladder(ladder, ladder.top()), 1)),
            );
            Total::Digits(gates.weighted_sum(&numbers, 0, ladders.iter().map(Ladder::top).sum()))
        };
        CostBound { gates, total }
    }

    /// A literal that keeps the cost within `bound`, and the clauses that have not been taken yet. New
    /// Booleans also follow `booleans`.
    pub fn at_most(&mut self, bound: Int, booleans: u32) -> Work<(Literal, Clauses)> {
        self.gates.given += booleans.saturating_sub(self.booleans());
        let switch = self.gates.fresh();
        match &self.total {
            Total::Ladders(ladders) => self.gates.at_most(ladders, bound, switch, false),
            Total::Digits(digits) if width(bound) > digits.len() => {}
            Total::Digits(digits) => {
                let within = self.gates.is_at_most(digits, &digits_of(bound));
                self.gates.add([!switch, within]);
            }
        }
        self.gates.check().map(|()| (switch, self.gates.take_clauses()))
    }

    pub fn booleans(&self) -> u32 {
        self.gates.booleans()
    }

    #[cfg(feature = "cadical")]
    pub fn is_by_order(&self) -> bool {
        matches!(self.total, Total::Ladders(_))
    }
}
