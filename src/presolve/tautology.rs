//! Finds the constraints that forbid nothing.

use crate::{
    automata::Interner,
    budget::{Deadline, Stop, Work},
    core::Domain,
    lower::Case,
    model::{Link, Model, Part, Relation, Span},
    steps,
};
use rayon::prelude::*;

/// Tuples tried before a graph is. Nearly every constraint forbids one of them.
const PROBES: u32 = 8;

/// For each constraint, whether it is seen to hold on all declared values.
pub(super) fn find(model: &Model, deadline: Deadline) -> Work<Vec<bool>> {
    let mut cases = Interner::default();
    let numbers = Vec::from_iter(model.constraints.iter().map(|constraint| {
        // The clauses of a DIMACS file are many, and are taken as they are.
        (!matches!(*constraint.relation, Relation::Clause { .. })).then(|| {
            cases
                .insert_full(
                    Case::new(&constraint.relation, &constraint.scope, |variable| model.domain(variable)).0,
                )
                .0
        })
    }));
    let verdicts: Vec<bool> =
        Vec::from_iter(cases).par_iter().map(|case| always_holds(case, deadline)).collect::<Work<_>>()?;
    Ok(numbers.into_iter().map(|number| number.is_some_and(|number| verdicts[number])).collect())
}

fn always_holds(case: &Case, deadline: Deadline) -> Work<bool> {
    deadline.check()?;
    let columns = Vec::from_iter(case.places.iter().map(|&place| &**case.domains[place as usize]));
    let spans = Vec::from_iter(case.domains.iter().map(|domain| domain.span()));
    if holds_by_form(case.relation, &Vec::from_iter(case.places.iter().map(|&place| spans[place as usize]))) {
        return Ok(true);
    }
    let work = case.sizes().sum::<u64>().saturating_add(probing_steps(case.relation, columns.len() as u64));
    if work > steps::TAUTOLOGY || !(0..PROBES).all(|probe| allows_probe(case, &columns, probe)) {
        return Ok(false);
    }
    match case.bind(deadline).and_then(|bound| bound.graph(&mut deadline.budget(steps::TAUTOLOGY))) {
        Err(Stop::Timeout) => Err(Stop::Timeout),
        // A fault is reported, with its place, when the relation is compiled.
        graph => Ok(graph.is_ok_and(|graph| graph.complement().is_empty())),
    }
}

/// This needs no list of values.
fn holds_by_form(relation: &Relation, spans: &[Span]) -> bool {
    let holds = |part: &Part| {
        holds_by_form(
            &part.relation,
            &Vec::from_iter(part.positions.iter().map(|&position| spans[position as usize])),
        )
    };
    match relation {
        Relation::Expr(expr) => expr.span(&|position| spans[position as usize]).truth() == Span::ONE,
        Relation::Table(table) => table.forbidden && table.rows.len() == 0,
        Relation::AllDifferent { .. } => spans.len() <= 1,
        Relation::Sequence(sequence) => {
            sequence.windows.iter().all(|window| window.min == 0 && window.max >= window.end - window.start)
        }
        Relation::All(parts) => parts.iter().all(holds),
        Relation::Conditional(whole) => {
            let can_fail = |condition: &Part| match &*condition.relation {
                Relation::Expr(expr) => {
                    expr.span(&|at| spans[condition.positions[at as usize] as usize]).bounds().is_none()
                }
                _ => true,
            };
            holds(&whole.body)
                && if whole.link == Link::When {
                    !can_fail(&whole.condition)
                } else {
                    holds(&whole.condition)
                }
        }
        _ => false,
    }
}

/// What testing one tuple may take.
fn probing_steps(relation: &Relation, arity: u64) -> u64 {
    let of_part = |part: &Part| probing_steps(&part.relation, part.positions.len() as u64);
    match relation {
        Relation::Table(table) => table.rows.len() as u64,
        Relation::Automaton(automaton) => automaton.transitions.len() as u64 * arity,
        Relation::Expr(expr) => expr.size() as u64,
        Relation::Regex(_) | Relation::Sequence(_) => arity * arity,
        Relation::AllDifferent { .. }
        | Relation::Lex { .. }
        | Relation::Tour { .. }
        | Relation::Clause { .. } => arity,
        Relation::All(parts) => parts.iter().map(of_part).fold(0, u64::saturating_add),
        Relation::Conditional(whole) => of_part(&whole.condition).saturating_add(of_part(&whole.body)),
        Relation::Cnf(_) | Relation::Compiled(_) => u64::MAX,
    }
}

/// The first values, the last ones, and then some at random.
fn allows_probe(case: &Case, columns: &[&Domain], probe: u32) -> bool {
    let mut rng = fastrand::Rng::with_seed(probe.into());
    let pick = |size: u32| [0, size - 1].get(probe as usize).copied().unwrap_or_else(|| rng.u32(..size));
    let picks = Vec::from_iter(case.domains.iter().map(|domain| domain.size()).map(pick));
    let tuple = Vec::from_iter(case.places.iter().map(|&place| picks[place as usize]));
    case.relation.allows_in(columns, &tuple) == Ok(true)
}
