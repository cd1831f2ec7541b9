//! Proves that unit propagation is GAC on one bound of a count.
//!
//! A value lacks support only if the other positions are forced to the bound's limit. So for each adder
//! it finds what is sure to be derived once `c` positions under it are forced, from the leaves up, and
//! then once `c` positions outside it are, from the root down.

use super::tree::{Adder, Below};
use crate::{
    budget::{Budget, Work},
    core::Literal,
    verify::unit_checker::UnitChecker,
};
use std::ops::RangeInclusive;

/// For each number of positions forced, from the `fewest` that matter on, the literals that follow once
/// the other positions bring that to the limit. `None` is a conflict.
#[derive(Clone)]
struct Forced {
    fewest: usize,
    derived: Vec<Option<Vec<Literal>>>,
}

impl Forced {
    /// `None` also for a count that cannot be.
    fn with(&self, count: usize) -> Option<&[Literal]> {
        self.derived.get(count.checked_sub(self.fewest)?)?.as_deref()
    }
}

/// Whether, once `limit` positions are left only values that `add`, any other loses those.
pub(super) fn keeps_to(
    adders: &[Adder],
    limit: usize,
    adds: impl Fn(usize, u32) -> bool,
    budget: &mut Budget,
) -> Work<bool> {
    let length = adders[adders.len() - 1].size;
    if limit >= length {
        return Ok(true);
    }
    let matter = |positions: usize| (limit + positions + 1).saturating_sub(length)..=limit.min(positions);
    let values = |leaf: &Adder, position: usize, wanted: bool| {
        let values = (0..).zip(leaf.formula.layout.literals(0));
        Vec::from_iter(
            values.filter(|&(value, _)| adds(position, value) == wanted).map(|(_, literal)| literal),
        )
    };
    let none = Forced { fewest: 0, derived: vec![Some(Vec::new())] };
    let mut under = Vec::<Forced>::new();
    for adder in adders {
        under.push(match adder.below {
            Below::Position(position) => {
                let forcing =
                    values(adder, position, false).into_iter().map(|value| adder.whole(!value)).collect();
                let alone = Forced { fewest: 0, derived: vec![Some(Vec::new()), Some(forcing)] };
                together(adder, [&none, &alone], adder, matter(1), |_| Some(&[]), budget)?
            }
            Below::Adders(parts) => together(
                adder,
                parts.map(|part| &under[part]),
                adder,
                matter(adder.size),
                |_| Some(&[]),
                budget,
            )?,
        });
    }
    let mut outside = vec![none; adders.len()];
    for (index, adder) in adders.iter().enumerate().rev() {
        match (adder.below, &outside[index].derived[..]) {
            (Below::Adders([left, right]), _) => {
                for (part, other) in [(left, right), (right, left)] {
                    let counts = matter(length - adders[part].size);
                    // A network derives nothing from above without it. Below the `fewest`, nothing is known.
                    let inside = |count: usize| {
                        if limit - count < under[part].fewest {
                            Some(&[][..])
                        } else {
                            under[part].with(limit - count)
                        }
                    };
                    outside[part] = together(
                        adder,
                        [&outside[index], &under[other]],
                        &adders[part],
                        counts,
                        inside,
                        budget,
                    )?;
                }
            }
            (Below::Position(position), [Some(derived)]) => {
                let mut propagator = UnitChecker::new(&adder.formula);
                if propagator.assume(&adder.locals(derived))
                    && !values(adder, position, true).into_iter().all(|value| propagator.is_false(value))
                {
                    return Ok(false);
                }
            }
            // The others at the limit are a conflict.
            (Below::Position(_), _) => {}
        }
    }
    Ok(true)
}

/// What the clauses of `adder` derive on the border of `receiver`, however each of `counts` is shared
/// between two sets of positions. `known` has what else holds with a count, unless that is a conflict.
fn together<'k>(
    adder: &Adder,
    [first, second]: [&Forced; 2],
    receiver: &Adder,
    counts: RangeInclusive<usize>,
    known: impl Fn(usize) -> Option<&'k [Literal]>,
    budget: &mut Budget,
) -> Work<Forced> {
    let border =
        Vec::from_iter(adder.locals(&receiver.border).into_iter().flat_map(|literal| [literal, !literal]));
    let (mut propagator, mut derived) = (UnitChecker::new(&adder.formula), Vec::new());
    budget.spend(adder.formula.clauses.literals().len())?;
    for count in counts.clone() {
        let mut common = None;
        for (share, literals) in (first.fewest..=count).zip(&first.derived) {
            let [Some(known), Some(first), Some(second)] =
                [known(count), literals.as_deref(), second.with(count - share)]
            else {
                continue;
            };
            if propagator.assume(&adder.locals(&[known, first, second].concat())) {
                let common = common.get_or_insert_with(|| border.clone());
                budget.spend(common.len())?;
                common.retain(|&literal| propagator.is_false(!literal));
            }
            propagator.charge(budget)?;
        }
        derived.push(common.map(|common| common.into_iter().map(|literal| adder.whole(literal)).collect()));
    }
    Ok(Forced { fewest: *counts.start(), derived })
}
