//! Proves that unit propagation is GAC on one bound of a count.
//!
//! A value lacks support only if the other positions are forced to the bound's limit. So for each adder
//! it finds what is sure to be derived once `c` positions under it are forced, from the leaves up, and
//! then once `c` positions outside it are, from the root down.

use super::tree::{Adder, Below, Excerpted, Untaken};
use crate::{
    budget::{Budget, Work},
    core::Literal,
    verify::{formula::Formula, unit_checker::UnitChecker},
};
use std::ops::RangeInclusive;

/// For each number of positions forced, from the `fewest` that matter on, the literals that follow.
/// `None` is a conflict.
#[derive(Clone)]
struct Forced {
    positions: usize,
    fewest: usize,
    derived: Vec<Option<Vec<Literal>>>,
}

pub(super) struct Induction<'a> {
    adders: &'a [Adder],
    excerpts: Vec<Excerpted>,
    /// For each adder, its Booleans that clauses outside it name, ascending.
    borders: Vec<Vec<u32>>,
}

impl<'a> Induction<'a> {
    pub fn new(formula: &Formula, adders: &'a [Adder], budget: &mut Budget) -> Work<Induction<'a>> {
        let (mut excerpts, mut borders, mut untaken) =
            (Vec::new(), Vec::<Vec<u32>>::new(), Untaken::of(formula));
        for adder in adders {
            let handed_up = adder.parts().iter().flat_map(|&part| borders[part].iter().copied());
            let excerpt = Excerpted::new(formula, adder.below, &adder.clauses, handed_up);
            budget.spend(10 * excerpt.booleans.len())?;
            adder.clauses.iter().for_each(|&clause| untaken.take(formula.clauses.get(clause)));
            let mut border =
                Vec::from_iter(excerpt.booleans.iter().copied().filter(|&boolean| untaken.has(boolean)));
            border.sort_unstable();
            excerpts.push(excerpt);
            borders.push(border);
        }
        Ok(Induction { adders, excerpts, borders })
    }

    /// Whether, once `limit` positions are left only values that `add`, any other loses those.
    pub fn keeps_to(
        &self,
        limit: usize,
        adds: impl Fn(usize, u32) -> bool,
        budget: &mut Budget,
    ) -> Work<bool> {
        let length = self.adders[self.adders.len() - 1].size;
        if limit >= length {
            return Ok(true);
        }
        let matter = |positions: usize| (limit + positions + 1).saturating_sub(length)..=limit.min(positions);
        let values = |adder: usize, position: usize, wanted: bool| {
            let (excerpt, adds) = (&self.excerpts[adder], &adds);
            let values = (0..).zip(excerpt.formula.layout.literals(0));
            values
                .filter(move |&(value, _)| adds(position, value) == wanted)
                .map(|(_, literal)| excerpt.whole(literal))
        };
        let none = Forced { positions: 0, fewest: 0, derived: vec![Some(Vec::new())] };
        let mut under = Vec::<Forced>::new();
        for (index, adder) in self.adders.iter().enumerate() {
            under.push(match adder.below {
                Below::Position(position) => {
                    let forcing = values(index, position, false).map(|value| !value).collect();
                    let alone =
                        Forced { positions: 1, fewest: 0, derived: vec![Some(Vec::new()), Some(forcing)] };
                    self.together(index, [&none, &alone], index, matter(1), budget)?
                }
                Below::Adders(parts) => {
                    self.together(index, parts.map(|part| &under[part]), index, matter(adder.size), budget)?
                }
            });
        }
        let mut outside = vec![none; self.adders.len()];
        for (index, adder) in self.adders.iter().enumerate().rev() {
            match adder.below {
                Below::Adders([left, right]) => {
                    for (part, other) in [(left, right), (right, left)] {
                        let counts = matter(outside[index].positions + under[other].positions);
                        outside[part] =
                            self.together(index, [&outside[index], &under[other]], part, counts, budget)?;
                    }
                }
                Below::Position(position) => {
                    let (excerpt, Some(Some(derived))) =
                        (&self.excerpts[index], outside[index].derived.first())
                    else {
                        continue;
                    };
                    let mut propagator = UnitChecker::new(&excerpt.formula);
                    if propagator
                        .assume(&Vec::from_iter(derived.iter().map(|&literal| excerpt.local(literal))))
                        && !values(index, position, true)
                            .all(|value| propagator.is_false(excerpt.local(value)))
                    {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// What the clauses of `adder` derive on the border of `receiver`, however each of `counts` is
    /// shared between two sets of positions.
    fn together(
        &self,
        adder: usize,
        [first, second]: [&Forced; 2],
        receiver: usize,
        counts: RangeInclusive<usize>,
        budget: &mut Budget,
    ) -> Work<Forced> {
        let (excerpt, fewest) = (&self.excerpts[adder], *counts.start());
        let in_excerpt = |forced: &Forced| {
            let local = |literals: &Vec<Literal>| {
                Vec::from_iter(literals.iter().map(|&literal| excerpt.local(literal)))
            };
            Vec::from_iter(
                (forced.fewest..)
                    .zip(&forced.derived)
                    .map_while(|(count, derived)| Some((count, local(derived.as_ref()?)))),
            )
        };
        let border = self.borders[receiver].iter().map(|&boolean| excerpt.local(Literal::positive(boolean)));
        let border = Vec::from_iter(border.flat_map(|literal| [literal, !literal]));
        let (mut propagator, mut derived) =
            (UnitChecker::new(&excerpt.formula), vec![None; counts.clone().count()]);
        let seconds = in_excerpt(second);
        budget.spend(excerpt.formula.clauses.literals().len())?;
        // More forced positions derive all that fewer do, so each step only adds to the last.
        for (count, literals) in in_excerpt(first) {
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
        derived.iter_mut().flatten().flatten().for_each(|literal| *literal = excerpt.whole(*literal));
        Ok(Forced { positions: first.positions + second.positions, fewest, derived })
    }
}
