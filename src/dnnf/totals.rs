//! Holds long sums on the search's output, so that the search need not know them. In its clauses, such a sum
//! would tie all its variables into one part.
//!
//! Each set of solutions is kept apart by its totals: a product convolves them, and the root keeps those allowed.

use super::output::Output;
use crate::{
    budget::{Budget, Work},
    core::{Layout, Literal},
    lower::Sum,
};
use std::rc::Rc;

/// Their totals multiply, unless they follow from one another as a lower and an upper bound's do.
pub(crate) const MOST_SUMS: usize = 3;
/// What joining two sets costs.
const PAIR_STEPS: usize = 10;

type Totals = [i64; MOST_SUMS];
/// Ascending by totals, each of them once.
type Spread<T> = Rc<[(Totals, T)]>;

/// A sum over distinct variables of a bundle.
pub(crate) struct LongSum {
    pub scope: Vec<u32>,
    pub sum: Sum,
}

/// The totals of one sum that are told apart.
struct Scale {
    allowed: Vec<(i64, i64)>,
    ceiling: i64,
    /// Whether all totals from the ceiling up are allowed. Otherwise none above it is.
    saturates: bool,
}

impl Scale {
    fn new(allowed: impl Iterator<Item = (i64, i64)>, most: i64) -> Scale {
        let clipped = allowed.map(|(low, high)| (low.max(0), high.min(most)));
        let allowed = Vec::from_iter(clipped.filter(|(low, high)| low <= high));
        let (low, high) = allowed.last().copied().unwrap_or((0, -1));
        Scale { ceiling: if high == most { low } else { high }, saturates: high == most, allowed }
    }
}

pub(super) struct Totalled<'o, O> {
    inner: &'o mut O,
    scales: Vec<Scale>,
    /// What each literal that takes a value adds.
    addends: Vec<Totals>,
    budget: Budget,
}

impl<'o, O: Output> Totalled<'o, O> {
    pub fn new(inner: &'o mut O, sums: &[LongSum], layout: &Layout, budget: Budget) -> Self {
        let (mut scales, mut addends) = (Vec::new(), vec![Totals::default(); 2 * layout.visible() as usize]);
        for (place, LongSum { scope, sum }) in sums.iter().enumerate() {
            let largest = |by_value: &Vec<i64>| by_value.iter().copied().max().unwrap_or(0);
            let most: i64 = sum.addends.iter().map(largest).sum();
            // Counting down from the most may tell fewer totals apart.
            let up = Scale::new(sum.allowed.iter().copied(), most);
            let down =
                Scale::new(up.allowed.iter().rev().map(|&(low, high)| (most - high, most - low)), most);
            let is_down = down.ceiling < up.ceiling;
            for (&position, by_value) in scope.iter().zip(&sum.addends) {
                let top = largest(by_value);
                for (literal, &addend) in layout.literals(position as usize).zip(by_value) {
                    addends[literal.index()][place] = if is_down { top - addend } else { addend };
                }
            }
            scales.push(if is_down { down } else { up });
        }
        Totalled { inner, scales, addends, budget }
    }

    /// The solutions whose totals are allowed, if there are any.
    pub fn allowed(self, root: &[(Totals, O::Item)]) -> Work<Option<O::Item>> {
        let allows = |(scale, total): (&Scale, i64)| {
            scale.allowed.iter().any(|&(low, high)| low <= total && total <= high)
        };
        let kept = root.iter().filter(|&&(totals, _)| self.scales.iter().zip(totals).all(allows));
        let kept = Vec::from_iter(kept.map(|(_, item)| item.clone()));
        (!kept.is_empty()).then(|| self.inner.sum(kept)).transpose()
    }

    /// `None` if that is too much.
    fn add(&self, mut totals: Totals, more: Totals) -> Option<Totals> {
        for ((total, more), scale) in totals.iter_mut().zip(more).zip(&self.scales) {
            *total = Some(*total + more)
                .filter(|&raised| scale.saturates || raised <= scale.ceiling)?
                .min(scale.ceiling);
        }
        Some(totals)
    }

    fn merge(&mut self, mut sets: Vec<(Totals, O::Item)>) -> Work<Spread<O::Item>> {
        self.budget.spend(PAIR_STEPS * sets.len())?;
        sets.sort_by_key(|&(totals, _)| totals);
        let unite = |alike: &[(Totals, O::Item)]| {
            Ok((alike[0].0, self.inner.sum(alike.iter().map(|(_, item)| item.clone()).collect())?))
        };
        sets.chunk_by(|a, b| a.0 == b.0).map(unite).collect()
    }

    fn convolve(&mut self, left: &[(Totals, O::Item)], right: &[(Totals, O::Item)]) -> Work<Spread<O::Item>> {
        let mut sets = Vec::new();
        for (totals, item) in left {
            let before = sets.len();
            for (more, other) in right {
                if let Some(totals) = self.add(*totals, *more) {
                    sets.push((totals, self.inner.product(&[], vec![item.clone(), other.clone()])?));
                }
            }
            self.budget.spend(right.len() + PAIR_STEPS * (sets.len() - before))?;
        }
        self.merge(sets)
    }
}

impl<O: Output> Output for Totalled<'_, O> {
    /// It is empty if every solution passes a ceiling.
    type Item = Spread<O::Item>;

    fn any_of(&mut self, values: &[Literal]) -> Work<Self::Item> {
        let totals = |value: &Literal| self.add(Totals::default(), self.addends[value.index()]);
        let mut values = Vec::from_iter(values.iter().filter_map(|value| Some((totals(value)?, *value))));
        values.sort_unstable();
        let unite = |alike: &[(Totals, Literal)]| {
            Ok((alike[0].0, self.inner.any_of(&Vec::from_iter(alike.iter().map(|&(_, literal)| literal)))?))
        };
        values.chunk_by(|a, b| a.0 == b.0).map(unite).collect()
    }

    fn product(&mut self, leaves: &[Literal], mut factors: Vec<Self::Item>) -> Work<Self::Item> {
        factors.sort_by_key(|factor| factor.len());
        if factors.first().is_some_and(|factor| factor.is_empty()) {
            return Ok(Rc::default());
        }
        let (single, spread) = factors.split_at(factors.partition_point(|factor| factor.len() == 1));
        let mut addends = leaves
            .iter()
            .map(|leaf| self.addends[leaf.index()])
            .chain(single.iter().map(|factor| factor[0].0));
        let Some(totals) = addends.try_fold(Totals::default(), |totals, more| self.add(totals, more)) else {
            return Ok(Rc::default());
        };
        let (first, rest) = match spread {
            [first, rest @ ..] if leaves.is_empty() && single.is_empty() => (first.clone(), rest),
            _ => {
                let single = single.iter().map(|factor| factor[0].1.clone()).collect();
                (Rc::from([(totals, self.inner.product(leaves, single)?)]), spread)
            }
        };
        rest.iter().try_fold(first, |product, factor| self.convolve(&product, factor))
    }

    fn sum(&mut self, branches: Vec<Self::Item>) -> Work<Self::Item> {
        self.merge(branches.iter().flat_map(|branch| branch.iter().cloned()).collect())
    }

    fn heap_bytes(spread: &Self::Item) -> usize {
        spread.iter().map(|set| size_of_val(set) + O::heap_bytes(&set.1)).sum()
    }
}
