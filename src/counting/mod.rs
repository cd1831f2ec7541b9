//! Counts, samples and least costs, read off a bundle's DNNF with no search. Needs only `core` and `alloc`.

mod count;
mod passes;
mod samples;

pub use {count::Count, samples::Samples};

pub(crate) use passes::Measure;

use crate::{
    bundle::{Bundle, Dnnf},
    core::{Literal, Meaning, Variable},
    search::Solution,
};
use alloc::{vec, vec::Vec};
use core::fmt;

/// For each value, something about the solutions that have it.
#[derive(Clone)]
struct ByValues<'b, T> {
    bundle: &'b Bundle,
    whole: T,
    /// The values of all declared variables end to end, and where those of each start.
    values: Vec<T>,
    starts: Vec<usize>,
}

impl<T> ByValues<'_, T> {
    fn of(&self, variable: Variable) -> Option<&[T]> {
        let index = variable.index();
        (self.bundle.owns(variable) && !self.bundle.is_wide(index))
            .then(|| &self.values[self.starts[index]..self.starts[index + 1]])
    }
}

impl<T: fmt::Debug> fmt::Debug for ByValues<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(
                self.bundle
                    .variables()
                    .filter_map(|variable| self.bundle.name(variable).zip(self.of(variable))),
            )
            .finish()
    }
}

/// How many solutions agree with a session's choices, and how many of them have each value.
#[derive(Clone, Debug)]
pub struct ValueCounts<'b>(ByValues<'b, Count>);

impl ValueCounts<'_> {
    /// The number of solutions.
    pub fn total(&self) -> &Count {
        &self.0.whole
    }

    /// A count for each of a variable's declared values. `None` if it is [wide](Bundle::range) or
    /// belongs to another bundle.
    pub fn of(&self, variable: Variable) -> Option<&[Count]> {
        self.0.of(variable)
    }
}

/// The least cost of a solution that agrees with a session's choices, and that of one with each value.
#[derive(Clone, Debug)]
pub struct LeastCosts<'b>(ByValues<'b, Option<i64>>);

impl LeastCosts<'_> {
    /// The cost of the cheapest solution, if there is any.
    pub fn least(&self) -> Option<i64> {
        self.0.whole
    }

    /// A cost for each of a variable's declared values, or `None` for one that is in no solution.
    /// `None` altogether if the variable is [wide](Bundle::range) or belongs to another bundle.
    pub fn of(&self, variable: Variable) -> Option<&[Option<i64>]> {
        self.0.of(variable)
    }
}

/// A DNNF under some choices.
pub(crate) struct Query<'b> {
    bundle: &'b Bundle,
    dnnf: Dnnf<'b>,
    /// By leaf.
    is_allowed: Vec<bool>,
}

impl<'b> Query<'b> {
    /// `None` if the bundle is not countable. `choices` are visible literals.
    pub fn new(bundle: &'b Bundle, choices: &[Literal]) -> Option<Query<'b>> {
        let (dnnf, layout) = (bundle.dnnf()?, &bundle.layout);
        let mut is_allowed = vec![true; dnnf.leaves];
        for &choice in choices {
            match layout.meaning(choice) {
                (position, Meaning::Takes(_)) => layout
                    .literals(position)
                    .for_each(|literal| is_allowed[literal.index()] &= literal == choice),
                (_, Meaning::Lacks(_)) => is_allowed[(!choice).index()] = false,
            }
        }
        Some(Query { bundle, dnnf, is_allowed })
    }

    fn leaves<M: Measure>(&self) -> Vec<M> {
        let mut leaves = Vec::with_capacity(self.dnnf.root() + 1);
        leaves.extend(self.is_allowed.iter().map(|&is_allowed| if is_allowed { M::ONE } else { M::NONE }));
        leaves
    }

    fn counts(&self) -> Vec<Count> {
        passes::upward(self.dnnf, self.leaves())
    }

    fn costs(&self) -> Vec<Option<i64>> {
        let mut leaves: Vec<Option<i64>> = self.leaves();
        for price in self.bundle.prices() {
            leaves[self.bundle.layout.literal(price.variable as usize, price.value).index()]
                .combine(&Some(price.cost));
        }
        passes::upward(self.dnnf, leaves)
    }

    fn by_values<M: Measure>(&self, mut measures: Vec<M>) -> ByValues<'b, M> {
        let mut through = passes::downward(self.dnnf, &measures);
        let (mut values, mut starts) = (Vec::new(), vec![0]);
        for variable in 0..self.bundle.parts.variables.len() {
            let literals = self.bundle.layout.literals(variable);
            values.extend(literals.map(|leaf| core::mem::replace(&mut through[leaf.index()], M::NONE)));
            starts.push(values.len());
        }
        ByValues { bundle: self.bundle, whole: measures.swap_remove(self.dnnf.root()), values, starts }
    }

    pub fn count(&self) -> Count {
        self.counts().swap_remove(self.dnnf.root())
    }

    pub fn value_counts(&self) -> ValueCounts<'b> {
        ValueCounts(self.by_values(self.counts()))
    }

    pub fn samples(&self, seed: u64) -> Samples<'b> {
        Samples::new(self.bundle, self.dnnf, self.counts(), seed)
    }

    pub fn cheapest(&self) -> Option<(Solution<'b>, i64)> {
        let costs = self.costs();
        let least = costs[self.dnnf.root()]?;
        let pick = |sum: usize| self.dnnf.node(sum).1.find(|&input| costs[input] == costs[sum]);
        Some((passes::walk(self.bundle, self.dnnf, pick), least))
    }

    pub fn least_costs(&self) -> LeastCosts<'b> {
        LeastCosts(self.by_values(self.costs()))
    }
}
