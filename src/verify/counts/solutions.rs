//! Proves that every tuple within the bounds of a count satisfies the clauses.
//!
//! From the leaves up, propagation must give an adder's Booleans values that satisfy its clauses, and
//! those that other clauses name must depend only on the count under it. A clause that is not yet
//! satisfied is handed up.

use super::tree::{Adder, Below, Excerpted, Untaken};
use crate::{
    budget::{Budget, Work},
    core::Literal,
    lower::Cardinality,
    verify::{formula::Formula, unit_checker::UnitChecker},
};
use std::collections::BTreeMap;

/// What an adder hands up.
#[derive(Default)]
struct Outcome {
    /// For each count that a tuple within the bounds may have under it, the literals that are true.
    literals: BTreeMap<usize, Vec<Literal>>,
    open_clauses: Vec<usize>,
}

/// False says nothing.
pub(super) fn has_all(
    formula: &Formula,
    adders: &[Adder],
    count: &Cardinality,
    [least, most]: [usize; 2],
    budget: &mut Budget,
) -> Work<bool> {
    let (mut outcomes, mut untaken) = (Vec::<Outcome>::new(), Untaken::of(formula));
    for adder in adders {
        let parts = Vec::from_iter(adder.parts().iter().map(|&part| std::mem::take(&mut outcomes[part])));
        let clauses = Vec::from_iter(
            adder.clauses.iter().chain(parts.iter().flat_map(|part| &part.open_clauses)).copied(),
        );
        let handed_up =
            parts.iter().flat_map(|part| part.literals.values().flatten()).map(|literal| literal.boolean());
        let excerpt = Excerpted::new(formula, adder.below, &clauses, handed_up);
        budget.spend(10 * excerpt.formula.clauses.literals().len())?;
        let in_excerpt = |part: &Outcome| {
            let local = |literals: &Vec<Literal>| {
                Vec::from_iter(literals.iter().map(|&literal| excerpt.local(literal)))
            };
            Vec::from_iter(part.literals.iter().map(|(&count, literals)| (count, local(literals))))
        };
        let [firsts, seconds] = match adder.below {
            Below::Adders(_) => [in_excerpt(&parts[0]), in_excerpt(&parts[1])],
            Below::Position(position) => {
                let values = count.counted[position].iter().zip(excerpt.formula.layout.literals(0));
                [
                    vec![(0, Vec::new())],
                    values.map(|(&counts, value)| (usize::from(counts), vec![value])).collect(),
                ]
            }
        };
        let possible = (least + adder.size).saturating_sub(formula.layout.arity())..=most;
        let (mut propagator, mut runs) = (UnitChecker::new(&excerpt.formula), Runs::new(&excerpt));
        for (count, first) in &firsts {
            for (more, second) in seconds.iter().filter(|(more, _)| possible.contains(&(count + more))) {
                if !propagator.assume(&[&first[..], second].concat()) {
                    return Ok(false);
                }
                propagator.charge(budget)?;
                runs.record(count + more, &propagator, budget)?;
            }
        }
        let (open, satisfied): (Vec<_>, Vec<_>) =
            clauses.into_iter().zip(runs.is_open).partition(|(_, is_open)| *is_open);
        satisfied.into_iter().for_each(|(clause, _)| untaken.take(formula.clauses.get(clause)));
        if excerpt.booleans.iter().zip(runs.varies).any(|(&boolean, varies)| varies && untaken.has(boolean)) {
            return Ok(false);
        }
        let on_border = |truths: Vec<Option<bool>>| {
            let set = excerpt.booleans.iter().zip(truths).filter(|(boolean, _)| untaken.has(**boolean));
            set.filter_map(|(&boolean, truth)| Some(Literal::new(boolean, truth?))).collect()
        };
        let literals = runs.truths.into_iter().map(|(count, truths)| (count, on_border(truths))).collect();
        outcomes
            .push(Outcome { literals, open_clauses: open.into_iter().map(|(clause, _)| clause).collect() });
    }
    Ok(outcomes.last().is_some_and(|root| root.open_clauses.is_empty()))
}

/// What propagation has come to in the cases of one adder.
struct Runs {
    /// For each count, the Booleans in its first case.
    truths: BTreeMap<usize, Vec<Option<bool>>>,
    /// By Boolean: whether it differs between two cases with one count.
    varies: Vec<bool>,
    /// By clause: whether some case has not satisfied it.
    is_open: Vec<bool>,
}

impl Runs {
    fn new(excerpt: &Excerpted) -> Runs {
        let (varies, is_open) =
            (vec![false; excerpt.booleans.len()], vec![false; excerpt.formula.clauses.len()]);
        Runs { truths: BTreeMap::new(), varies, is_open }
    }

    fn record(&mut self, count: usize, propagator: &UnitChecker, budget: &mut Budget) -> Work<()> {
        let booleans = (0..propagator.booleans() as u32).map(Literal::positive);
        let truths =
            booleans.map(|literal| (!propagator.is_unset(literal)).then(|| propagator.is_false(!literal)));
        let first = self.truths.entry(count).or_insert_with(|| truths.clone().collect());
        self.varies
            .iter_mut()
            .zip(truths.zip(first))
            .for_each(|(varies, (truth, first))| *varies |= truth != *first);
        // Without a conflict, a clause that is not satisfied has a literal that is not set.
        for literal in (0..2 * propagator.booleans() as u32)
            .map(Literal::from_code)
            .filter(|&literal| propagator.is_unset(literal))
        {
            budget.spend(propagator.occurrences(literal).len())?;
            for &clause in propagator.occurrences(literal) {
                let is_satisfied = propagator
                    .clauses()
                    .get(clause as usize)
                    .iter()
                    .any(|&member| propagator.is_false(!member));
                self.is_open[clause as usize] |= !is_satisfied;
            }
        }
        budget.spend(self.varies.len())
    }
}
