//! What a bundle holds for arithmetic: the other views of a variable, and the objective.

use super::{Bundle, Posted};
use crate::core::{Declaration, Id, Literal};
use alloc::vec::Vec;
use core::ops::Range;

/// A variable whose bounds were tightened, or that has more views than its values, or has no values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Numeral {
    pub variable: Id<Declaration>,
    /// It has the values with the indices `low..=low + span` left. Its views count from `low`.
    pub low: u32,
    pub span: u32,
    /// If so, its position in the layout has one value, and its digits are positions after the declared ones.
    pub is_wide: bool,
    /// The constraint that rules out the other values, and ties those left to a view.
    pub values: Option<Id<Posted>>,
    /// Those whose hidden Booleans say `index > low`, `index > low + 1` and so on, and spell `index - low`.
    pub order: Option<Id<Posted>>,
    pub digits: Option<Id<Posted>>,
    /// The constraints that tightened its bounds, given those of their other variables.
    pub causes: Vec<Id<Posted>>,
}

impl Numeral {
    /// The positions that it adds to the layout.
    pub fn added_positions(&self) -> u32 {
        if self.is_wide { u32::BITS - self.span.leading_zeros() } else { 0 }
    }
}

/// It is `offset` plus the cost, or less the cost if it `maximises`. Either way the least cost is best.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Objective {
    pub maximises: bool,
    pub offset: i64,
    /// The cost is the sum of the weights of the true literals. In a term, each implies the one before.
    pub terms: Vec<Vec<(u64, Literal)>>,
    /// False where it has no value, as after a division by zero.
    pub defined: Option<Literal>,
}

#[cfg(feature = "compiler")]
impl Objective {
    pub fn cost(&self, is_true: impl Fn(Literal) -> bool) -> i128 {
        self.terms.iter().flatten().filter(|step| is_true(step.1)).map(|step| i128::from(step.0)).sum()
    }

    /// The true value fits 64 bits, though `offset` may have wrapped round.
    pub fn value(&self, cost: i128) -> i64 {
        self.offset.wrapping_add(if self.maximises { -cost } else { cost } as i64)
    }

    pub fn renumbered(&self, image: impl Fn(Literal) -> Literal) -> Objective {
        let renumber =
            |steps: &Vec<(u64, Literal)>| steps.iter().map(|step| (step.0, image(step.1))).collect();
        Objective {
            terms: self.terms.iter().map(renumber).collect(),
            defined: self.defined.map(&image),
            ..*self
        }
    }

    pub fn literals(&self) -> impl Iterator<Item = Literal> + '_ {
        self.terms.iter().flatten().map(|step| step.1).chain(self.defined)
    }
}

impl Bundle {
    /// Whether it has something to minimise or maximise.
    pub fn has_objective(&self) -> bool {
        self.parts.objective.is_some()
    }

    fn numeral_place(&self, variable: usize) -> Option<usize> {
        self.parts.numerals.binary_search_by(|numeral| numeral.variable.index().cmp(&variable)).ok()
    }

    pub(crate) fn numeral(&self, variable: usize) -> Option<&Numeral> {
        self.numeral_place(variable).map(|place| &self.parts.numerals[place])
    }

    /// Whether a variable has digits in place of a Boolean for each value.
    #[inline]
    pub(crate) fn is_wide(&self, variable: usize) -> bool {
        self.layout.sizes()[variable] == 1 && self.digit_positions(variable).is_some()
    }

    /// For a wide variable, the positions of its digits, least first.
    pub(crate) fn digit_positions(&self, variable: usize) -> Option<(&Numeral, Range<usize>)> {
        let place = self.numeral_place(variable)?;
        let (numeral, start) = (&self.parts.numerals[place], self.digit_starts[place] as usize);
        numeral.is_wide.then(|| (numeral, start..start + numeral.added_positions() as usize))
    }

    /// The index of a variable's value, given that of each position.
    pub(crate) fn index_from(&self, variable: usize, at: impl Fn(usize) -> Option<u32>) -> Option<u32> {
        let Some((numeral, digits)) = self.digit_positions(variable) else { return at(variable) };
        let place = digits.rev().try_fold(0, |higher, position| Some(higher << 1 | at(position)?))?;
        Some(numeral.low + place.min(numeral.span))
    }
}
