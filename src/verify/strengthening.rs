//! Checks what strengthening changed: added clauses are implied, and dropped ones are not missed.

use super::{
    Check, Counterexample, Fault, Status, VerifyOptions,
    bundle::in_parallel,
    claim::failure,
    formula::{Formula, Oracle},
    report,
    unit_checker::{UnitChecker, others_false},
};
use crate::{
    budget::{Work, attempt},
    bundle::{Bundle, Posted, Subset},
    core::{Collector, Id, Layout, Literal},
    error::Result,
    steps,
};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

const ADDED: &str = "added clauses";
const DROPPED: &str = "dropped clauses";

/// One check for the added clauses and one for the dropped ones, where there are any.
pub(super) fn check(bundle: &Bundle, options: &VerifyOptions) -> Result<Vec<Check>> {
    let strengthening = &bundle.parts.strengthening;
    let mut by_premises = BTreeMap::<&[Id<Posted>], Vec<&[Literal]>>::new();
    for (clause, premises) in strengthening.added.iter().zip(&strengthening.premises) {
        by_premises.entry(premises).or_default().push(clause);
    }
    let added = in_parallel(&Vec::from_iter(by_premises), options, |(premises, clauses)| {
        check_added(bundle, premises, clauses, options).map_err(|stop| failure(stop, ADDED))
    })?;
    let worst = added.into_iter().rev().max_by_key(|check| check.status);
    let mut checks = Vec::from_iter(worst.map(|check| Check { name: ADDED.into(), ..check }));
    if !strengthening.dropped.is_empty() {
        let check = check_dropped(bundle, options).map_err(|stop| failure(stop, DROPPED))?;
        checks.push(Check { name: DROPPED.into(), ..check });
    }
    Ok(checks)
}

/// Literals of the whole model as choices. A hidden one goes by its number in a DIMACS export.
fn spell(bundle: &Bundle, literals: &[Literal]) -> Vec<String> {
    let variable = |index: usize| (bundle.parts.variables[index].name.as_str(), bundle.domain(index));
    let spelled =
        |&literal: &Literal| match literal.boolean() < bundle.layout.start(bundle.parts.variables.len()) {
            true => report::choice(&bundle.layout, literal, variable),
            false => format!("#{}={}", literal.boolean() + 1, u8::from(literal.is_positive())),
        };
    literals.iter().map(spelled).collect()
}

fn negated(clause: &[Literal]) -> Vec<Literal> {
    clause.iter().map(|&literal| !literal).collect()
}

/// Some constraints of a bundle with Booleans numbered afresh, so that its size is theirs alone.
struct Premises {
    formula: Formula,
    booleans: FxHashMap<u32, u32>,
}

impl Premises {
    /// The `premises`, and the domains of their variables and of those that `clauses` mention.
    fn new(bundle: &Bundle, premises: &[Id<Posted>], clauses: &[&[Literal]]) -> Premises {
        let scope = |premise: Id<Posted>| bundle.parts.constraints[premise].scope.iter().map(|at| at.index());
        let visible = clauses.iter().copied().flatten().filter(|at| at.boolean() < bundle.layout.visible());
        let mentioned = visible.map(|literal| bundle.layout.position_of(literal.boolean()));
        let variables =
            BTreeSet::from_iter(premises.iter().flat_map(|&premise| scope(premise)).chain(mentioned));
        let variables = Vec::from_iter(variables);
        let mut isolated = Premises {
            formula: Formula::new(Layout::new(
                variables.iter().map(|&at| bundle.layout.sizes()[at]).collect(),
            )),
            booleans: variables.iter().flat_map(|&at| bundle.layout.booleans(at)).zip(0..).collect(),
        };
        for &premise in premises {
            bundle.constraint_clauses(premise, &mut |_, clause| {
                let clause = isolated.translate(clause);
                isolated.formula.add(clause);
            });
            if let Some(table) = bundle.constraint_table(premise) {
                let position = |variable| variables.partition_point(|&other| other < variable);
                isolated.formula.add_table(&table, &Vec::from_iter(scope(premise).map(position)));
            }
        }
        isolated
    }

    fn translate(&mut self, clause: &[Literal]) -> Vec<Literal> {
        let image = |literal: &Literal| {
            let boolean =
                self.booleans.entry(literal.boolean()).or_insert_with(|| self.formula.fresh().boolean());
            Literal::new(*boolean, literal.is_positive())
        };
        clause.iter().map(image).collect()
    }
}

fn check_added(
    bundle: &Bundle,
    premises: &[Id<Posted>],
    clauses: &[&[Literal]],
    options: &VerifyOptions,
) -> Work<Check> {
    let mut isolated = Premises::new(bundle, premises, clauses);
    let denials: Vec<Vec<Literal>> =
        clauses.iter().map(|clause| negated(&isolated.translate(clause))).collect();
    let mut budget = options.budget(steps::verify::IMPLICATION);
    let (mut propagator, mut oracle) =
        (UnitChecker::new(&isolated.formula), Oracle::new(&isolated.formula, &budget));
    for (clause, denial) in clauses.iter().zip(&denials) {
        options.deadline().check()?;
        if !propagator.assume(denial) {
            continue;
        }
        match attempt(oracle.is_satisfiable(denial, &mut budget))? {
            Some(false) => {}
            Some(true) => {
                let example =
                    Counterexample::new(Fault::UnsoundClause, spell(bundle, &negated(clause)), false);
                return Ok(Check {
                    reason: "one does not follow from its premises".into(),
                    ..Check::failed(example)
                });
            }
            None => return Ok(Check::new(Status::Sampled, "the proof of one ran out of budget")),
        }
    }
    Ok(Check::new(Status::Proved, "each follows from its premises"))
}

fn check_dropped(bundle: &Bundle, options: &VerifyOptions) -> Work<Check> {
    let (layout, mut whole) = (bundle.layout.clone(), Collector::new(bundle.layout.visible()));
    bundle.write_clauses(Subset::Whole, &mut whole);
    let kept = Formula { hidden: whole.booleans - layout.visible(), layout, clauses: whole.clauses };
    let mut dropped = Vec::new();
    for same in bundle.parts.strengthening.dropped.chunk_by(|a, b| a.0 == b.0) {
        bundle.constraint_clauses(same[0].0, &mut |number, clause| {
            dropped.extend(same.binary_search(&(same[0].0, number)).is_ok().then(|| clause.to_vec()));
        });
    }
    let (mut propagator, mut unlimited) = (UnitChecker::new(&kept), options.budget(u64::MAX));
    for clause in dropped {
        let missed = match propagator.unabsorbed(&clause, &mut unlimited)? {
            None if !clause.is_empty() || !propagator.assume(&[]) => continue,
            missed => missed,
        };
        let mut budget = options.budget(steps::verify::IMPLICATION);
        let needed = attempt(Oracle::new(&kept, &budget).is_satisfiable(&negated(&clause), &mut budget))?;
        let example = if needed == Some(true) {
            Counterexample::new(Fault::NeededClause, spell(bundle, &negated(&clause)), false)
        } else {
            let choices = missed.map_or(Vec::new(), |last| others_false(&clause, last));
            let example = Counterexample::new(Fault::MissedPropagation, spell(bundle, &choices), false);
            Counterexample { expected: spell(bundle, missed.as_slice()), ..example }
        };
        return Ok(Check {
            reason: "the clauses that stay do not absorb one".into(),
            ..Check::failed(example)
        });
    }
    Ok(Check::new(Status::Proved, "the clauses that stay absorb each"))
}
