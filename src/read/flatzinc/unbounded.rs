//! What is done about a variable that is still too wide once all bounds have been inferred.

use super::{narrow::narrow, requirement::Stated, set::IntSet, syntax::Aim};
use crate::{error::Error, limits::RANGE_SIZE, read::text::quoted};

/// A variable is given this many values on either side of 0, so that products fit 64 bits.
const ASSUMED: i64 = (1 << 31) - 2;

/// Which solutions of a file its model has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    All,
    /// All that are better than any one that it has.
    Better,
    /// No more than some.
    Some,
}

pub(super) fn is_too_wide(domain: &IntSet) -> bool {
    domain.width() > RANGE_SIZE.into() && domain.size() > crate::limits::DOMAIN_SIZE || !domain.is_bounded()
}

pub(super) fn refusal(name: &str, domain: &IntSet) -> Error {
    let error = match domain.is_bounded() {
        true => Error::limit(format!("{} has more than {RANGE_SIZE} values", quoted(name))),
        false => {
            Error::input(format!("{} has no bounds, and none follow from the constraints", quoted(name)))
        }
    };
    error.with_help("declare it with a range, such as `var 0..1000`")
}

/// The part of a domain that is nearest to 0, and can be a variable's.
pub(super) fn window(domain: &IntSet) -> IntSet {
    let nearest =
        domain.runs().iter().map(|&(low, high)| 0.clamp(low, high)).min_by_key(|value| value.unsigned_abs());
    let middle = nearest.unwrap_or(0).clamp(i64::MIN + ASSUMED + 1, i64::MAX - ASSUMED - 1);
    let left = domain.intersection(&IntSet::range(middle - ASSUMED, middle + ASSUMED));
    if left.hull().is_some() { left } else { IntSet::range(middle, middle) }
}

/// Bounds the `needed` variables that have none. Returns what that costs, and any item that then fails.
///
/// The objective's worse side goes first, since that often bounds the rest, and loses no optimum.
pub(super) fn assume_bounds<'a>(
    requirements: &[Stated<'a>],
    needed: &[bool],
    aim: Option<Aim>,
    declared: &mut [IntSet],
    domains: &mut [IntSet],
) -> (Coverage, Option<&'a str>) {
    let open = |domains: &[IntSet]| {
        Vec::from_iter(
            (0..domains.len()).filter(|&variable| needed[variable] && !domains[variable].is_bounded()),
        )
    };
    let loses_only_worse = |variable: &usize| {
        let better_end =
            |set: &IntSet| aim.zip(set.hull()).map(|(aim, ends)| if aim.maximises { ends.1 } else { ends.0 });
        !domains[*variable].is_bounded()
            && better_end(&window(&domains[*variable])) == better_end(&domains[*variable])
    };
    let objective =
        aim.and_then(|aim| aim.atom.variable()).map(|variable| variable as usize).filter(loses_only_worse);
    let mut coverage = Coverage::All;
    for step in [Coverage::Better, Coverage::Some] {
        let assumed = if step == Coverage::Better { Vec::from_iter(objective) } else { open(domains) };
        for &variable in &assumed {
            domains[variable] = window(&domains[variable]);
            declared[variable] = domains[variable].clone();
            coverage = step;
        }
        if let Some(place) = (!assumed.is_empty()).then(|| narrow(requirements, domains)).flatten() {
            return (coverage, Some(place));
        }
    }
    (coverage, None)
}
