//! Proves that every tuple within the bounds of a count satisfies the clauses.
//!
//! From the leaves up, each adder's Booleans get values that satisfy its clauses, and those on its
//! border must depend only on the count under it.

use super::tree::{Adder, Below};
use crate::{
    budget::{Budget, Work},
    core::Literal,
    lower::Cardinality,
    verify::unit_checker::UnitChecker,
};
use std::collections::BTreeMap;

/// False says nothing.
pub(super) fn has_all(
    adders: &[Adder],
    count: &Cardinality,
    [least, most]: [usize; 2],
    budget: &mut Budget,
) -> Work<bool> {
    // For each adder, and each count that a tuple within the bounds may have under it, its border.
    let mut borders = Vec::<BTreeMap<usize, Vec<Literal>>>::new();
    for adder in adders {
        let [firsts, seconds]: [Vec<_>; 2] = match adder.below {
            Below::Adders(parts) => parts.map(|part| {
                let cases = std::mem::take(&mut borders[part]).into_iter();
                cases.map(|(count, literals)| (count, adder.locals(&literals))).collect()
            }),
            Below::Position(position) => {
                let values = count.counted[position].iter().zip(adder.formula.layout.literals(0));
                [
                    vec![(0, Vec::new())],
                    values.map(|(&counts, value)| (usize::from(counts), vec![value])).collect(),
                ]
            }
        };
        let possible = (least + adder.size).saturating_sub(count.counted.len())..=most;
        let (defaults, border) = (defaults(adder), adder.locals(&adder.border));
        let (mut propagator, mut found) = (UnitChecker::new(&adder.formula), BTreeMap::new());
        for (count, first) in &firsts {
            for (more, second) in seconds.iter().filter(|(more, _)| possible.contains(&(count + more))) {
                propagator.assume(&[&first[..], second].concat());
                for &default in &defaults {
                    _ = propagator.is_unset(default) && propagator.push(default);
                }
                budget.spend(defaults.len())?;
                propagator.charge(budget)?;
                let literals = Vec::from_iter(
                    border.iter().map(|&literal| adder.whole(literal.signed(!propagator.is_false(literal)))),
                );
                if !propagator.is_consistent()
                    || *found.entry(count + more).or_insert_with(|| literals.clone()) != literals
                {
                    return Ok(false);
                }
            }
        }
        borders.push(found);
    }
    Ok(true)
}

/// A literal of each Boolean, for where propagation leaves it open. Clauses for one direction of a
/// bound can force a Boolean only one way, and unless they do, it is meant to be the other.
fn defaults(adder: &Adder) -> Vec<Literal> {
    let mut forced =
        Vec::from_iter((0..adder.formula.booleans()).map(|boolean| (0, Literal::positive(boolean))));
    for clause in adder.formula.clauses.iter() {
        let Some(&last) = clause.iter().max_by_key(|&&literal| adder.whole(literal)) else { continue };
        let longest = &mut forced[last.boolean() as usize];
        *longest = if clause.len() >= longest.0 { (clause.len(), last) } else { *longest };
    }
    forced.sort_unstable_by_key(|&(_, literal)| adder.whole(literal));
    forced.into_iter().map(|(_, literal)| !literal).collect()
}
