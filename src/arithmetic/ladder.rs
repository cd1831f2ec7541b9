//! Numbers coded by order (Tamura et al., 2009): a literal for each `x >= v`. Unit propagation keeps
//! their bounds.

use super::{
    Gates, Int,
    gates::{FALSE, TRUE},
};
use crate::core::{Encoding, Literal};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Two counts with more pairs of values than this are merged by a network.
const MOST_PAIRS_COUNTED: Int = 2_500;

/// It is `base`, or the last value of `steps` whose literal is true. Those ascend, and unit propagation
/// makes each literal imply the one before.
#[derive(Clone, Debug)]
pub(super) struct Ladder {
    pub base: Int,
    pub steps: Vec<(Int, Literal)>,
}

/// Which way a result follows from its operands. With both, it is a function of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ways {
    /// It is at least what they make it, which is all that an upper bound on it needs.
    Up,
    Both,
}

impl Ladder {
    pub fn constant(base: Int) -> Ladder {
        Ladder { base, steps: Vec::new() }
    }

    pub fn counting(literals: impl IntoIterator<Item = Literal>) -> Ladder {
        Ladder { base: 0, steps: (1..).zip(literals).collect() }
    }

    pub fn top(&self) -> Int {
        self.steps.last().map_or(self.base, |step| step.0)
    }

    pub fn at_least(&self, value: Int) -> Literal {
        let step = self.steps.get(self.steps.partition_point(|step| step.0 < value));
        if value <= self.base { TRUE } else { step.map_or(FALSE, |step| step.1) }
    }

    /// Each value, with the literals that say that it is reached and that it is passed.
    pub fn rungs(&self) -> impl Iterator<Item = (Int, Literal, Literal)> + Clone + '_ {
        let passed = self.steps.iter().map(|step| step.1).chain([FALSE]);
        let reached = [(self.base, TRUE)].into_iter().chain(self.steps.iter().copied());
        reached.zip(passed).map(|((value, reached), passed)| (value, reached, passed))
    }

    pub fn values(&self) -> impl Iterator<Item = Int> + Clone + '_ {
        self.rungs().map(|rung| rung.0)
    }

    /// The ladder of `map(x)`, which never falls, or never rises. It needs no clause.
    pub fn mapped(&self, map: impl Fn(Int) -> Int) -> Ladder {
        let falls = map(self.top()) < map(self.base);
        let mapped_step = |(value, reached, passed): (Int, Literal, Literal)| match falls {
            true => (map(value), !passed),
            false => (map(value), reached),
        };
        let mut steps = Vec::from_iter(self.rungs().map(mapped_step));
        if falls {
            steps.reverse();
        }
        steps.dedup_by_key(|step| step.0);
        Ladder { base: steps.remove(0).0, steps }
    }

    /// The common distance between its values, if there is one.
    fn stride(&self) -> Option<Int> {
        let stride = self.steps.first()?.0 - self.base;
        (1..).zip(&self.steps).all(|(count, step)| step.0 == self.base + count * stride).then_some(stride)
    }
}

/// The clauses that `add` writes for one way, on numbers with so many values.
pub(super) fn adding_cost(a: Int, b: Int, are_counts: bool) -> Int {
    let pairs = a.saturating_mul(b);
    if are_counts && pairs > MOST_PAIRS_COUNTED {
        3 * (a + b) * Int::from((a + b).ilog2()) / 2
    } else {
        pairs
    }
}

impl Gates {
    /// A ladder on these values, in any order, whose literals `step` gives.
    pub(super) fn ladder(
        &mut self,
        values: impl IntoIterator<Item = Int>,
        mut step: impl FnMut(&mut Gates, Int) -> Literal,
    ) -> Ladder {
        let mut values = Vec::from_iter(values);
        values.sort_unstable();
        values.dedup();
        let steps = Vec::from_iter(values[1..].iter().map(|&value| (value, step(self, value))));
        steps.windows(2).for_each(|pair| self.add([!pair[1].1, pair[0].1]));
        Ladder { base: values[0], steps }
    }

    pub(super) fn fresh_ladder(&mut self, values: impl IntoIterator<Item = Int>) -> Ladder {
        self.ladder(values, |gates, _| gates.fresh())
    }

    /// `apply(a, b)`, which rises with both, or `cap` if that is less.
    pub(super) fn combine(
        &mut self,
        [a, b]: [&Ladder; 2],
        apply: fn(Int, Int) -> Int,
        cap: Int,
        ways: Ways,
    ) -> Ladder {
        let mut values = rustc_hash::FxHashSet::default();
        a.values().for_each(|x| values.extend(b.values().map(|y| apply(x, y).min(cap))));
        let result = self.fresh_ladder(values);
        for (x, x_reached, x_passed) in a.rungs() {
            for (y, y_reached, y_passed) in b.rungs() {
                self.add([!x_reached, !y_reached, result.at_least(apply(x, y).min(cap))]);
                if apply(x, y) >= cap {
                    break;
                }
                if ways == Ways::Both {
                    self.add([x_passed, y_passed, !result.at_least(apply(x, y) + 1)]);
                }
            }
        }
        result
    }

    /// Batcher's odd-even merge, as far as the first `wanted` results (Asín et al., 2011).
    fn merge(&mut self, a: &[Literal], b: &[Literal], wanted: usize, ways: Ways) -> Vec<Literal> {
        let (a, b) = (&a[..a.len().min(wanted)], &b[..b.len().min(wanted)]);
        if a.len() * b.len() <= 16 {
            let [a, b] = [a, b].map(|literals| Ladder::counting(literals.iter().copied()));
            let sum = if a.steps.is_empty() || b.steps.is_empty() {
                Ladder { base: 0, steps: [a.steps, b.steps].concat() }
            } else {
                self.combine([&a, &b], |a, b| a + b, wanted as Int, ways)
            };
            return sum.steps.into_iter().map(|step| step.1).collect();
        }
        let [odd, even] = [0, 1].map(|skipped| {
            let [a, b] =
                [a, b].map(|literals| Vec::from_iter(literals.iter().copied().skip(skipped).step_by(2)));
            self.merge(&a, &b, wanted / 2 + 1 - skipped, ways)
        });
        let (mut merged, count) = (vec![odd[0]], wanted.min(a.len() + b.len()));
        for place in 1..count {
            let pair = [odd.get(place.div_ceil(2)), even.get((place - 1) / 2)];
            let [x, y] = pair.map(|literal| literal.copied().unwrap_or(FALSE));
            merged.push(match (place % 2 == 1, ways) {
                (true, _) if x == FALSE || y == FALSE => self.or([x, y]),
                (true, Ways::Both) => self.or([x, y]),
                (false, Ways::Both) => self.and([x, y]),
                (is_either, Ways::Up) => {
                    let result = self.fresh();
                    match is_either {
                        true => [x, y].into_iter().for_each(|input| self.add([!input, result])),
                        false => self.add([!x, !y, result]),
                    }
                    result
                }
            });
        }
        merged
    }

    /// `a + b`, or `cap` if that is less. Both start at 0.
    fn add_ladders(&mut self, [a, b]: [&Ladder; 2], cap: Int, ways: Ways, are_counts: bool) -> Ladder {
        let pairs = (a.steps.len() as Int + 1) * (b.steps.len() as Int + 1);
        let stride = a.stride().filter(|&stride| are_counts && b.stride() == Some(stride));
        let Some(stride) = stride.filter(|_| pairs > MOST_PAIRS_COUNTED) else {
            return self.combine([a, b], |a, b| a + b, cap, ways);
        };
        self.note(Encoding::Network);
        let [a, b] = [a, b].map(|ladder| Vec::from_iter(ladder.steps.iter().map(|step| step.1)));
        let wanted = (cap + stride - 1).div_euclid(stride).min((a.len() + b.len()) as Int);
        let merged = self.merge(&a, &b, wanted as usize, ways);
        self.ladder((0..=wanted).map(|count| count * stride), |_, value| {
            merged[(value / stride) as usize - 1]
        })
    }

    /// Adds the smallest two of `ladders`, which start at 0, until `left` are left: a totalizer.
    pub(super) fn total(&mut self, ladders: Vec<Ladder>, left: usize, cap: Int, ways: Ways) -> Vec<Ladder> {
        let are_counts =
            ladders.iter().all(|ladder| ladder.steps.len() == 1 && ladder.top() == ladders[0].top());
        let mut ladders =
            Vec::from_iter(ladders.iter().map(|ladder| Some(ladder.mapped(|value| value.min(cap)))));
        let rank = |ladder: &Option<Ladder>, place: usize| {
            Reverse((ladder.as_ref().map(|ladder| (ladder.steps.len(), ladder.top())), place))
        };
        let mut queue =
            BinaryHeap::from_iter(ladders.iter().zip(0..).map(|(ladder, place)| rank(ladder, place)));
        while queue.len() > left && self.check().is_ok() {
            let mut smallest =
                || ladders[queue.pop().expect("two are left").0.1].take().expect("it is unused");
            let (a, b) = (smallest(), smallest());
            ladders.push(Some(self.add_ladders([&a, &b], cap, ways, are_counts)));
            queue.push(rank(&ladders[ladders.len() - 1], ladders.len() - 1));
        }
        ladders.into_iter().flatten().take(left).collect()
    }

    /// The number that is `result` where the literal beside it is true. Exactly one of those is.
    pub(super) fn by_cases(&mut self, mut cases: Vec<(Int, Literal)>) -> Ladder {
        cases.sort_unstable();
        let result = self.fresh_ladder(cases.iter().map(|case| case.0));
        for ((_, reached, passed), same) in result.rungs().zip(cases.chunk_by(|a, b| a.0 == b.0)) {
            for &(_, case) in same {
                self.add([!case, reached]);
                self.add([!case, !passed]);
            }
            self.add(same.iter().map(|case| case.1).chain([!reached, passed]));
        }
        result
    }
}
