//! Weighted sums of terms, and truths.

use super::{Int, terms::Term};
use std::ops::Not;

/// A term that is 0 or 1, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Truth {
    pub term: Term,
    pub positive: bool,
}

impl Truth {
    pub const TRUE: Truth = Truth { term: Term::ONE, positive: true };
    pub const FALSE: Truth = Truth { term: Term::ONE, positive: false };

    pub(super) fn of(term: Term) -> Truth {
        Truth { term, positive: true }
    }

    pub(super) fn constant(holds: bool) -> Truth {
        Truth::TRUE.signed(holds)
    }

    /// This if `keep`, else its negation.
    pub(super) fn signed(self, keep: bool) -> Truth {
        Truth { positive: self.positive == keep, ..self }
    }
}

impl Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        self.signed(false)
    }
}

/// `constant` plus each term times its factor. The terms ascend, and no factor is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Combination {
    pub terms: Vec<(Term, Int)>,
    pub(super) constant: Int,
}

impl From<Truth> for Combination {
    fn from(truth: Truth) -> Combination {
        match truth {
            Truth { term: Term::ONE, positive } => Combination::constant(positive.into()),
            Truth { term, positive: true } => Combination::of(term),
            Truth { term, positive: false } => Combination::of(term).times(-1).plus(1),
        }
    }
}

impl Combination {
    pub(super) fn constant(constant: Int) -> Combination {
        Combination { terms: Vec::new(), constant }
    }

    pub(super) fn of(term: Term) -> Combination {
        Combination { terms: vec![(term, 1)], constant: 0 }
    }

    pub(super) fn sum(forms: impl IntoIterator<Item = Combination>) -> Combination {
        let mut total = Combination::default();
        for form in forms {
            total.terms.extend(form.terms);
            total.constant += form.constant;
        }
        total.terms.sort_unstable();
        total.terms.dedup_by(|later, earlier| {
            earlier.1 += if later.0 == earlier.0 { later.1 } else { 0 };
            later.0 == earlier.0
        });
        total.terms.retain(|&(_, factor)| factor != 0);
        total
    }

    pub(super) fn minus(&self, other: &Combination) -> Combination {
        Combination::sum([self.clone(), other.clone().times(-1)])
    }

    pub(super) fn plus(self, amount: Int) -> Combination {
        Combination { constant: self.constant + amount, ..self }
    }

    pub(crate) fn times(mut self, by: Int) -> Combination {
        self.terms.iter_mut().for_each(|(_, factor)| *factor *= by);
        self.terms.retain(|&(_, factor)| factor != 0);
        Combination { constant: self.constant * by, ..self }
    }

    pub(super) fn as_constant(&self) -> Option<Int> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Its value where its one term, if it has any, is `value`.
    pub(super) fn at(&self, value: Int) -> Int {
        self.constant + self.terms.first().map_or(0, |&(_, factor)| factor * value)
    }
}

/// The least and greatest `n` with `low <= factor * n <= high`.
pub(super) fn divided(low: Int, high: Int, factor: Int) -> (Int, Int) {
    if factor < 0 {
        return divided(-high, -low, -factor);
    }
    (-(-low).div_euclid(factor), high.div_euclid(factor))
}
