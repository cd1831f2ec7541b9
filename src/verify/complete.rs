//! Completes a user's CNF with the prime implicates that it lacks for GAC.

use super::{
    Fault, UserCnf, VerifyOptions, absorption,
    claim::Claim,
    closure::Closure,
    cnf::Matched,
    diagram::Diagram,
    formula::{Formula, all_values},
    reference::{CrossCheck, Values},
    unit_checker::UnitChecker,
};
use crate::{
    budget::{Budget, Stop, Work},
    core::{Clauses, Layout, Literal, Value},
    error::{Error, ErrorKind, Result},
    model::Model,
    steps,
};
use std::{collections::BTreeSet, io::Write};

/// A user's CNF with the clauses added that make it right and GAC.
#[derive(Clone, Debug)]
pub struct Completion {
    dimacs: String,
    added: usize,
}

impl Completion {
    /// The number of clauses added.
    pub fn added(&self) -> usize {
        self.added
    }

    /// Writes DIMACS: `c map` lines, the user's clauses in their own numbering, then the added ones.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        Ok(out.write_all(self.dimacs.as_bytes()).and_then(|()| out.flush())?)
    }
}

/// Adds prime implicates over the visible variables, and any missing domain clauses, to a CNF
/// until [`verify_cnf`](crate::verify_cnf) finds no fault.
///
/// It is an error if the CNF rules out a solution, since more clauses cannot bring that back.
pub fn complete_cnf(model: &Model, cnf: &UserCnf, options: &VerifyOptions) -> Result<Completion> {
    let matched = Matched::new(model, cnf)?;
    let stopped = |stop: Stop| {
        stop.into_error(&format!("the completion of `{}`", cnf.name), "raise `VerifyOptions::effort`")
    };
    let primes = missing_primes(matched.claim(options)).map_err(stopped)?;

    let completed = with_clauses(&matched.formula, &primes);
    let check = Claim { formula: &completed, ..matched.claim(options) }.check().map_err(stopped)?.check;
    if let Some(example) = check.counterexample {
        return Err(match example.fault {
            Fault::LostSolution => Error::new(
                ErrorKind::TooWeak,
                format!(
                    "it cannot be completed, as it rules out the solution {}",
                    example.solution.join(" ")
                ),
            )
            .with_help("remove or weaken the clause that does"),
            _ => Error::input("its completion does not verify")
                .with_help("this is a fault in gacc; please report it"),
        }
        .in_file(&cnf.name));
    }

    let layout = &matched.formula.layout;
    let mut theirs = vec![Literal::positive(0); layout.visible() as usize];
    for (ours, &literal) in all_values(layout).zip(matched.values.iter().flatten()) {
        theirs[ours.boolean() as usize] = literal.signed(ours.is_positive());
    }
    let mut added =
        Clauses::from_iter(matched.domain_gaps(options).map_err(stopped)?.into_iter().map(|gap| gap.clause));
    for prime in &primes {
        added.push(prime.iter().map(|ours| theirs[ours.boolean() as usize].signed(ours.is_positive())));
    }
    Ok(Completion { dimacs: to_dimacs(model, &matched, &added), added: added.len() })
}

fn with_clauses<'c>(formula: &Formula, clauses: impl IntoIterator<Item = &'c Vec<Literal>>) -> Formula {
    let mut extended = formula.clone();
    clauses.into_iter().for_each(|clause| extended.add(clause.iter().copied()));
    extended
}

fn missing_primes(claim: Claim) -> Work<Vec<Vec<Literal>>> {
    let diagram = claim.diagram()?;
    if !matches!(claim.cross_check(&diagram)?, CrossCheck::Agrees) {
        return Err(Stop::Invalid(
            "the layered graph differs from the source, which is a fault in gacc".into(),
        ));
    }
    let mut budget = claim.options.budget(steps::verify::COMPLETION);
    let mut primes = match absorption::applies(&claim.formula.layout) {
        true => absorption::missing(claim.formula, &diagram, &mut budget)?,
        false => mend_counterexamples(claim.formula, &diagram, &mut budget)?,
    };
    primes.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    drop_absorbed(claim.formula, &mut primes, &mut budget)?;
    Ok(primes)
}

/// Asks for a counterexample to GAC and adds a prime that mends it, until there is none.
fn mend_counterexamples(
    formula: &Formula,
    diagram: &Diagram,
    budget: &mut Budget,
) -> Work<Vec<Vec<Literal>>> {
    let layout = &formula.layout;
    let (mut closure, mut primes) = (Closure::new(formula, diagram, budget), Vec::new());
    while let Some(alive) = closure.next_weakness()? {
        let mut refuted = alive.as_choices(layout);
        if let Some(supported) = diagram.supported(layout, &alive) {
            refuted.extend(all_values(layout).find(|&value| alive.has(value) && !supported.has(value)));
        }
        let prime = prime_against(refuted, layout, diagram, budget)?;
        closure.add(&prime);
        primes.push(prime);
    }
    Ok(primes)
}

/// The clause against an irreducible part of `refuted`, choices that leave no tuple.
fn prime_against(
    mut refuted: Vec<Literal>,
    layout: &Layout,
    diagram: &Diagram,
    budget: &mut Budget,
) -> Work<Vec<Literal>> {
    for place in (0..refuted.len()).rev() {
        budget.spend(diagram.arcs.len() + 2 * layout.visible() as usize)?;
        let choice = refuted.remove(place);
        if diagram.find(&Values::after(layout, &refuted)).is_some() {
            refuted.insert(place, choice);
        }
    }
    refuted.sort_unstable();
    Ok(refuted.into_iter().map(|choice| !choice).collect())
}

/// Drops, longest first, the primes that the rest absorb. It is quadratic, so it stops early if long.
fn drop_absorbed(formula: &Formula, primes: &mut Vec<Vec<Literal>>, budget: &mut Budget) -> Work<()> {
    let size = formula.clauses.literals().len() + primes.iter().map(Vec::len).sum::<usize>();
    let unlimited = &mut budget.deadline.budget(u64::MAX);
    for place in (0..primes.len()).rev().take(steps::verify::TIDYING / (20 * size + 1)) {
        budget.deadline.check()?;
        let prime = primes.remove(place);
        let others = with_clauses(formula, &*primes);
        if prime.is_empty() || UnitChecker::new(&others).unabsorbed(&prime, unlimited)?.is_some() {
            primes.insert(place, prime);
        }
    }
    Ok(())
}

fn to_dimacs(model: &Model, matched: &Matched, added: &Clauses) -> String {
    let line = |numbers: &mut dyn Iterator<Item = Literal>| {
        numbers.map(|literal| format!("{} ", literal.to_dimacs())).collect::<String>() + "0\n"
    };
    let mut text = String::new();
    for ((name, domain), literals) in model.variables.iter().zip(&matched.values) {
        let name = serde_json::Value::from(name.as_str());
        for (value, literal) in domain.values().iter().zip(literals) {
            let value: serde_json::Value = match value {
                Value::Int(number) => (*number).into(),
                Value::Name(name) => name.as_str().into(),
            };
            text += &format!("c map {} {name} {value}\n", literal.to_dimacs());
        }
    }
    let mut seen = BTreeSet::new();
    let shown =
        matched.values.iter().flatten().map(|literal| literal.boolean()).filter(|&shown| seen.insert(shown));
    text += &format!("c p show {}", line(&mut shown.map(Literal::positive)));
    let original = &matched.cnf.dimacs;
    text += &format!("p cnf {} {}\n", original.variables, original.clauses.len() + added.len());
    text.extend(original.clauses.iter().chain(added.iter()).map(|clause| line(&mut clause.iter().copied())));
    text
}
