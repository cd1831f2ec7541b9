//! A cover straight from forbidden rows, which needs no graph: espresso's EXPAND and IRREDUNDANT,
//! with SAT calls for its tests of containment.

use crate::{
    budget::{Budget, Work, attempt},
    core::{Layout, Literal, Rows},
    encode::{Settings, rows, with_domains},
    sat::Sat,
};
use std::cmp::Reverse;

/// No more clauses than rows. If `budget` runs out, some are not prime or not needed.
pub(super) fn cover(
    forbidden: &Rows,
    layout: &Layout,
    settings: &Settings,
    budget: &mut Budget,
) -> Work<Vec<Vec<Literal>>> {
    let mut sink = settings.sink(layout.sizes().to_vec());
    rows::direct(forbidden, &mut sink)?;
    let mut clauses: Vec<Vec<Literal>> = sink.clauses().iter().map(<[_]>::to_vec).collect();
    clauses.sort_by_key(|clause| Reverse(clause.len()));
    let mut is_needed = vec![true; clauses.len()];
    attempt(shrink(&mut clauses, &mut is_needed, layout, budget))?;
    let needed = clauses.into_iter().zip(is_needed).filter(|(_, is_needed)| *is_needed);
    Ok(needed.map(|(clause, _)| clause).collect())
}

/// After each step, the clauses that are needed have the solutions that all had at first.
fn shrink(
    clauses: &mut [Vec<Literal>],
    is_needed: &mut [bool],
    layout: &Layout,
    budget: &mut Budget,
) -> Work<()> {
    let (domains, booleans) = with_domains(layout, &Default::default(), 0);
    let call = 100 + booleans as usize + 2 * clauses.len();
    let solver = |budget: &Budget| {
        let mut sat = Sat::with_budget(booleans, budget.deadline, budget.left());
        domains.iter().for_each(|clause| sat.add(clause));
        sat
    };
    let mut whole = solver(budget);
    clauses.iter().for_each(|clause| whole.add(clause));
    for clause in clauses.iter_mut() {
        for place in (0..clause.len()).rev() {
            budget.spend(call)?;
            let others = clause.iter().filter(|&&other| other != clause[place]);
            if !whole.solve(&Vec::from_iter(others.map(|&other| !other)))? {
                clause.remove(place);
            }
        }
        clause.sort_unstable();
    }
    clauses.sort_by_key(|clause| Reverse(clause.len()));
    let mut switched = solver(budget);
    let switches = Vec::from_iter(clauses.iter().map(|_| switched.fresh()));
    for (clause, &switch) in clauses.iter().zip(&switches) {
        switched.add(&[&clause[..], &[!switch]].concat());
    }
    for (index, clause) in clauses.iter().enumerate() {
        budget.spend(call)?;
        let later = switches[index + 1..].iter().copied();
        is_needed[index] =
            switched.solve(&Vec::from_iter(later.chain(clause.iter().map(|&literal| !literal))))?;
        switched.add(&[switches[index].signed(is_needed[index])]);
    }
    Ok(())
}
