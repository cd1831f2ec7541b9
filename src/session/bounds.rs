//! The least and greatest value that a wide variable has left.
//!
//! Its digits alone say little: `x < 100` fixes only those above 127. So they are tried from the top,
//! the extreme way first, and what fails is skipped.

use crate::{core::Literal, runtime::Kernel, steps};
use alloc::vec::Vec;

/// The number nearest to one end that `is_possible` does not rule out, or a bound on it once that has
/// failed too often. `digits` are the literals for 1, least first, and the test is given the leading ones.
pub(super) fn extreme(
    digits: &[Literal],
    is_upper: bool,
    is_possible: &mut dyn FnMut(&[Literal]) -> bool,
) -> u32 {
    let (mut chosen, mut failures) = (Vec::new(), 0);
    let preferred = |place: usize| digits[digits.len() - 1 - place].signed(is_upper);
    while chosen.len() < digits.len() && failures < steps::BOUND_FAILURES {
        chosen.push(preferred(chosen.len()));
        while !chosen.is_empty() && failures < steps::BOUND_FAILURES && !is_possible(&chosen) {
            failures += 1;
            while chosen.last().is_some_and(|&last| last != preferred(chosen.len() - 1)) {
                chosen.pop();
            }
            match chosen.last_mut() {
                Some(last) => *last = !*last,
                // There is no value at all, so any bound is true.
                None => failures = steps::BOUND_FAILURES,
            }
        }
    }
    let digit = |place: usize| {
        chosen.get(place).map_or(is_upper, |&literal| literal == digits[digits.len() - 1 - place])
    };
    (0..digits.len()).fold(0, |higher, place| higher << 1 | u32::from(digit(place)))
}

/// Whether unit propagation allows `literals`, of which it has allowed all but the last in the levels
/// above `base`.
pub(super) fn propagates(kernel: &mut Kernel, base: usize, literals: &[Literal]) -> bool {
    kernel.backtrack(base + literals.len() - 1);
    kernel.decide(literals[literals.len() - 1]).is_ok()
}
