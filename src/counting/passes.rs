//! One pass up a DNNF measures its solutions, and one down those through each node and leaf.

use crate::{
    bundle::{Bundle, Dnnf, Gate},
    core::{Literal, Meaning},
    search::Solution,
};
use alloc::{vec, vec::Vec};

/// What is known of a set of solutions: their number, or their least cost.
pub(crate) trait Measure: Clone {
    /// Of no solution, and of one that costs nothing.
    const NONE: Self;
    const ONE: Self;

    fn is_none(&self) -> bool;

    /// Takes in other solutions over the same positions.
    fn unite(&mut self, other: &Self);

    /// Extends each solution by each over other positions.
    fn combine(&mut self, other: &Self);

    /// Undoes `combine` with a part that has solutions.
    fn without(&self, part: &Self) -> Self;
}

/// The costs of a valid bundle cannot overflow. Those of a forged one wrap round.
impl Measure for Option<i64> {
    const NONE: Self = None;
    const ONE: Self = Some(0);

    #[inline]
    fn is_none(&self) -> bool {
        Option::is_none(self)
    }

    #[inline]
    fn unite(&mut self, other: &Self) {
        *self = self.zip(*other).map(|(a, b)| a.min(b)).or(*self).or(*other);
    }

    #[inline]
    fn combine(&mut self, other: &Self) {
        *self = self.zip(*other).map(|(a, b)| a.wrapping_add(b));
    }

    #[inline]
    fn without(&self, part: &Self) -> Self {
        self.zip(*part).map(|(a, b)| a.wrapping_sub(b))
    }
}

/// Follows the measures of the leaves with those of the nodes.
pub(super) fn upward<M: Measure>(dnnf: Dnnf, mut measures: Vec<M>) -> Vec<M> {
    for node in dnnf.leaves..=dnnf.root() {
        let (gate, inputs) = dnnf.node(node);
        let mut measure = if gate == Gate::Sum { M::NONE } else { M::ONE };
        for input in inputs.map(|input| &measures[input]) {
            match gate {
                Gate::Sum => measure.unite(input),
                Gate::Product if input.is_none() => {
                    measure = M::NONE;
                    break;
                }
                Gate::Product => measure.combine(input),
            }
        }
        measures.push(measure);
    }
    measures
}

/// For each leaf, the measure of the whole solutions that pass through it. `measures` are from `upward`.
///
/// A product hands its solutions on as they are, so only sums need to multiply.
pub(super) fn downward<M: Measure>(dnnf: Dnnf, measures: &[M]) -> Vec<M> {
    let mut through = vec![M::NONE; measures.len()];
    through[dnnf.root()] = measures[dnnf.root()].clone();
    for node in (dnnf.leaves..=dnnf.root()).rev() {
        let passing = through.pop().expect("there is one for each node");
        if passing.is_none() {
            continue;
        }
        let (gate, inputs) = dnnf.node(node);
        let live = inputs.filter(|&input| gate == Gate::Product || !measures[input].is_none());
        if gate == Gate::Product || live.clone().nth(1).is_none() {
            live.for_each(|input| through[input].unite(&passing));
            continue;
        }
        let outside = passing.without(&measures[node]);
        for input in live {
            let mut share = outside.clone();
            share.combine(&measures[input]);
            through[input].unite(&share);
        }
    }
    through
}

/// The solution that takes the input which `pick` gives at each sum on its way.
pub(super) fn walk<'b>(
    bundle: &'b Bundle,
    dnnf: Dnnf,
    mut pick: impl FnMut(usize) -> Option<usize>,
) -> Solution<'b> {
    let (mut values, mut pending) = (vec![0; bundle.layout.arity()], vec![dnnf.root()]);
    while let Some(input) = pending.pop() {
        if input >= dnnf.leaves {
            match dnnf.node(input) {
                (Gate::Sum, _) => pending.extend(pick(input)),
                (Gate::Product, inputs) => pending.extend(inputs),
            }
        } else if let (position, Meaning::Takes(value)) =
            bundle.layout.meaning(Literal::from_code(input as u32))
        {
            values[position] = value;
        }
    }
    Solution::new(bundle, values)
}
