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

/// For each number of positions forced, from the `fewest` that matter on, the literals that follow.
/// `None` is a conflict.
#[derive(Clone)]
struct Forced {
    fewest: usize,
    derived: Vec<Option<Vec<Literal>>>,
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
                together(adder, [&none, &alone], adder, matter(1), budget)?
            }
            Below::Adders(parts) => {
                together(adder, parts.map(|part| &under[part]), adder, matter(adder.size), budget)?
            }
        });
    }
    let mut outside = vec![none; adders.len()];
    for (index, adder) in adders.iter().enumerate().rev() {
        match (adder.below, &outside[index].derived[..]) {
            (Below::Adders([left, right]), _) => {
                for (part, other) in [(left, right), (right, left)] {
                    let counts = matter(length - adders[part].size);
                    outside[part] =
                        together(adder, [&outside[index], &under[other]], &adders[part], counts, budget)?;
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
/// between two sets of positions.
fn together(
    adder: &Adder,
    sets: [&Forced; 2],
    receiver: &Adder,
    counts: RangeInclusive<usize>,
    budget: &mut Budget,
) -> Work<Forced> {
    let [firsts, seconds] = sets.map(|set| {
        let counted = (set.fewest..).zip(&set.derived);
        Vec::from_iter(counted.map_while(|(count, derived)| Some((count, adder.locals(derived.as_ref()?)))))
    });
    let border =
        Vec::from_iter(adder.locals(&receiver.border).into_iter().flat_map(|literal| [literal, !literal]));
    let (mut propagator, fewest) = (UnitChecker::new(&adder.formula), *counts.start());
    let mut derived = vec![None; counts.clone().count()];
    budget.spend(adder.formula.clauses.literals().len())?;
    // More forced positions derive all that fewer do, so each step only adds to the last.
    for (count, literals) in firsts {
        literals.iter().for_each(|&literal| _ = propagator.push(literal));
        let depth = propagator.depth();
        for (more, literals) in seconds.iter().filter(|(more, _)| counts.contains(&(count + more))) {
            if !(propagator.is_consistent() && literals.iter().all(|&literal| propagator.push(literal))) {
                break;
            }
            let common = derived[count + more - fewest].get_or_insert_with(|| border.clone());
            budget.spend(literals.len() + common.len())?;
            common.retain(|&literal| propagator.is_false(!literal));
        }
        propagator.pop_to(depth);
        propagator.charge(budget)?;
    }
    derived.iter_mut().flatten().flatten().for_each(|literal| *literal = adder.whole(*literal));
    Ok(Forced { fewest, derived })
}
