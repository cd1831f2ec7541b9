//! What is coded by order and what by digits, and what each way of comparing a sum would take.

use super::{
    Int,
    ladder::{Ways, adding_cost},
    terms::{Term, Terms},
};
use std::{cmp::Reverse, collections::BinaryHeap};

/// A count by order is GAC and grows slowly, so its clauses weigh less by this much.
const COUNT_DISCOUNT: Int = 4;
/// No estimate passes this.
pub(crate) const UNAFFORDABLE: Int = 1 << 60;

/// How the comparisons on a sum are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Technique {
    /// On the sum's own ladder or digits, which something else needs too.
    Whole,
    Diagram,
    /// A totalizer up to `cap`, of the sum or of what it lacks to its span.
    Tree {
        cap: Int,
        is_mirrored: bool,
        ways: Ways,
    },
    Adders,
}

/// Each list has an entry for each term.
pub(crate) struct OrderPlan {
    /// An upper bound on the number of its values.
    pub counts: Vec<Int>,
    pub ordered: Vec<bool>,
    pub techniques: Vec<Technique>,
}

impl OrderPlan {
    pub fn is_ordered(&self, term: Term) -> bool {
        self.ordered[term.index()]
    }

    pub fn technique(&self, sum: Term) -> Technique {
        self.techniques[sum.index()]
    }

    pub fn addend(&self, terms: &Terms, &(term, factor): &(Term, Int)) -> Addend {
        (self.counts[term.index()], factor.abs() * terms.span(term))
    }
}

/// A term of a sum: the number of its values, and how much it can add.
pub(crate) type Addend = (Int, Int);

/// The order of a diagram's layers. The first and the last cost least, so the longest go there.
pub(super) fn arrange<T>(items: &mut [T], size: impl Fn(&T) -> Addend) {
    items.sort_by_key(|item| (size(item).0, Reverse(size(item).1)));
    let Some((_, rest)) = items.split_last_mut().filter(|split| !split.1.is_empty()) else { return };
    rest.rotate_right(1);
    let first = usize::from(rest.iter().any(|item| size(item).0 < size(&rest[0]).0));
    rest[first..].sort_by_key(|item| Reverse(size(item).1 / (size(item).0 - 1).max(1)));
}

/// The clauses of one bound with `slack` to the nearer end.
pub(crate) fn diagram_cost(addends: &[Addend], slack: Int) -> Int {
    let mut addends = addends.to_vec();
    arrange(&mut addends, |&addend| addend);
    let grow =
        |(tuples, reach): Addend, addend: &Addend| (UNAFFORDABLE.min(tuples * addend.0), reach + addend.1);
    let mut after = vec![(1, 0)];
    addends.iter().rev().for_each(|addend| after.push(grow(after[after.len() - 1], addend)));
    let (mut before, mut cost) = ((1, 0), 0);
    for (addend, rest) in addends.iter().zip(after.iter().rev()).take(addends.len() - 1) {
        let nodes = before.0.min(rest.0).min(1 + before.1.min(rest.1).min(slack));
        (before, cost) = (grow(before, addend), UNAFFORDABLE.min(cost + nodes * addend.0.min(slack + 2)));
    }
    cost
}

/// The clauses of a totalizer for one way, and the values of the `left` ladders that it ends with.
pub(crate) fn tree_cost(addends: &[Addend], left: usize, cap: Int) -> (Int, Int) {
    let are_counts = addends.iter().all(|addend| addend.0 == 2 && addend.1 == addends[0].1);
    let capped = |(count, reach): Addend| Reverse((count.min(reach.min(cap) + 1), reach.min(cap)));
    let (mut queue, mut cost) = (BinaryHeap::from_iter(addends.iter().copied().map(capped)), 0);
    while queue.len() > left {
        let [Reverse(a), Reverse(b)] = [(); 2].map(|()| queue.pop().expect("two are left"));
        // Equal steps add up to few values.
        let is_even = a.1 * (b.0 - 1) == b.1 * (a.0 - 1) && (are_counts || a.0.min(b.0) == 2);
        queue.push(capped((UNAFFORDABLE.min(if is_even { a.0 + b.0 - 1 } else { a.0 * b.0 }), a.1 + b.1)));
        cost = UNAFFORDABLE.min(cost + adding_cost(a.0, b.0, are_counts) + a.0 + b.0);
    }
    (cost / if are_counts { COUNT_DISCOUNT } else { 1 }, queue.iter().map(|&Reverse((count, _))| count).sum())
}
