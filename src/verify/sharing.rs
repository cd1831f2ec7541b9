//! Checks what lets constraints be verified one at a time although they share Booleans: on each tuple
//! those have only one value, and a variable takes no value outside its tightened bounds.

use super::{
    Check, Counterexample, Fault, Status, VerifyOptions,
    bundle::in_parallel,
    claim::failure,
    formula::{Formula, Oracle},
    unit_checker::UnitChecker,
};
use crate::{
    budget::{Work, attempt},
    bundle::{Bundle, Numeral, Posted},
    core::{Id, Literal},
    error::Result,
    steps,
};
use std::collections::BTreeSet;

const NAME: &str = "shared definitions";

/// Definitions that give their Booleans one value together, and the numeral whose views they are.
type Group<'b> = (Vec<Id<Posted>>, Option<&'b Numeral>);

pub(super) fn check(bundle: &Bundle, options: &VerifyOptions) -> Result<Option<Check>> {
    let views = |numeral: &Numeral| {
        Vec::from_iter([numeral.values, numeral.order, numeral.digits].into_iter().flatten())
    };
    let mut groups: Vec<Group> =
        bundle.parts.numerals.iter().map(|numeral| (views(numeral), Some(numeral))).collect();
    let in_views = BTreeSet::from_iter(groups.iter().flat_map(|group| group.0.clone()));
    let others = bundle
        .constraints()
        .filter(|constraint| bundle.is_definition(*constraint) && !in_views.contains(constraint));
    groups.extend(others.map(|definition| (vec![definition], None)));
    // Like variables have the very same views.
    let mut seen = BTreeSet::new();
    groups.retain(|(members, numeral)| {
        let relations =
            Vec::from_iter(members.iter().map(|&member| bundle.parts.constraints[member].relation));
        numeral.is_none_or(|numeral| {
            seen.insert((
                relations,
                numeral.low,
                numeral.span,
                bundle.layout.sizes()[numeral.variable.index()],
            ))
        })
    });
    let checks = in_parallel(&groups, options, |group| {
        check_group(bundle, group, options).map_err(|stop| failure(stop, NAME))
    })?;
    Ok(checks
        .into_iter()
        .rev()
        .max_by_key(|check| check.status)
        .map(|check| Check { name: NAME.into(), ..check }))
}

fn wrong(reason: &str) -> Check {
    Check {
        reason: reason.into(),
        ..Check::failed(Counterexample::new(Fault::LooseDefinition, Vec::new(), false))
    }
}

fn check_group(bundle: &Bundle, (members, numeral): &Group, options: &VerifyOptions) -> Work<Check> {
    let (variables, cone) =
        bundle.cone(members, &Vec::from_iter(numeral.map(|numeral| numeral.variable.index())), []);
    if !cone.iter().all(|&constraint| bundle.is_definition(constraint)) {
        return Ok(wrong("one reads a constraint's own Booleans"));
    }
    let mut inlined = bundle.inline(&Vec::from_iter(variables), &cone);
    let (layout, hidden) = (inlined.relation.layout.clone(), inlined.relation.hidden);
    let mut formula = Formula { layout, hidden, clauses: std::mem::take(&mut inlined.relation.clauses) };
    if numeral.is_some_and(|numeral| !keeps_bounds(numeral, &formula)) {
        return Ok(wrong("a variable can leave its tightened bounds"));
    }
    let defined = members.iter().flat_map(|&member| bundle.hidden_booleans(member));
    let defined = Vec::from_iter(defined.map(|boolean| inlined.local(Literal::positive(boolean)).boolean()));
    let (mut budget, proved) =
        (options.budget(steps::verify::DEFINITION), Check::new(Status::Proved, "each has one value"));
    // Where each Boolean has one value, a second copy of the definitions cannot differ from the first.
    let (clauses, copies) =
        (formula.clauses.clone(), Vec::from_iter(defined.iter().map(|_| formula.fresh())));
    let places = rustc_hash::FxHashMap::from_iter(defined.iter().copied().zip(copies.iter().copied()));
    let copied = |literal: &Literal| {
        places.get(&literal.boolean()).map_or(*literal, |copy| copy.signed(literal.is_positive()))
    };
    for clause in
        clauses.iter().filter(|clause| clause.iter().any(|literal| places.contains_key(&literal.boolean())))
    {
        formula.add(clause.iter().map(copied));
    }
    // Proved in turn, since each helps with the next.
    let mut oracle = Oracle::new(&formula, &options.budget(32 * steps::verify::DEFINITION));
    let mut compare = || {
        for (&boolean, &copy) in defined.iter().zip(&copies) {
            let differ = [Literal::positive(boolean), !copy];
            if oracle.allows_briefly(&differ, &mut budget)? {
                return Ok(false);
            }
            // The two copies are alike, so neither can the second be true alone.
            oracle.require(&[!differ[0], copy]);
            oracle.require(&[differ[0], !copy]);
        }
        Ok(true)
    };
    Ok(match attempt(compare())? {
        Some(true) => proved,
        Some(false) => wrong("one has two values on some tuple"),
        None => Check::new(Status::Sampled, "the proof that each has one value ran out of budget"),
    })
}

/// `formula` is over the numeral's variable alone.
fn keeps_bounds(numeral: &Numeral, formula: &Formula) -> bool {
    let (layout, mut propagator) = (&formula.layout, UnitChecker::new(formula));
    if !numeral.is_wide {
        let left = numeral.low..=numeral.low + numeral.span;
        return (0..)
            .zip(layout.literals(0))
            .all(|(value, literal)| left.contains(&value) || propagator.is_false(literal));
    }
    // A greater number first differs by a 1 for a 0. The digits follow the variable's own position.
    let digit = |place: usize| numeral.span >> (place - 1) & 1;
    (1..layout.arity()).filter(|&place| digit(place) == 0).all(|place| {
        let above = (place + 1..layout.arity()).map(|higher| layout.literal(higher, digit(higher)));
        !propagator.assume(&Vec::from_iter(above.chain([layout.literal(place, 1)])))
    })
}
