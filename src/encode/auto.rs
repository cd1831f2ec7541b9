//! `auto`: the best GAC encoding found within a budget, or else a fallback.

use super::{
    Settings, conditional,
    contest::{best_for_graph, cost},
    counting, distinct, primes, rows, split, tour,
};
use crate::{
    arithmetic::Standalone,
    automata::Graph,
    budget::{Budget, Stop, Work, attempt},
    core::{Encoded, Encoding, Rows, Strength},
    lower::{Bound, ByValue, Cardinality, Form},
    model::{Expr, Relation, Scalar, Sequence},
    steps,
};

/// A count over more positions than this has no encoding to match its counter.
pub(super) const MOST_COUNTED_BY_PRIMES: usize = 12;

/// On a larger domain, a circuit that is GAC is smaller than any graph.
const MOST_VALUES_UNROLLED_FIRST: u32 = 64;

/// Beyond this, the windows of a `sequence` are counted one by one.
const MOST_COUNTING_LITERALS: usize = 30_000_000;

/// The best relation that fits the limits: clauses if any do, and otherwise the table as it is.
pub(super) fn choose(bound: &Bound, settings: &Settings) -> Work<Encoded> {
    match clauses(bound, settings) {
        Err(Stop::TooBig) if matches!(bound.form, Form::Table(_)) => {
            rows::kept(bound, || Err(Stop::TooBig), settings)
        }
        outcome => outcome,
    }
}

/// Clauses in any case: where no propagator can take them, forbidden rows fall back to `direct`.
pub(super) fn only_clauses(bound: &Bound, settings: &Settings) -> Work<Encoded> {
    match (clauses(bound, settings), &bound.form) {
        (Err(Stop::TooBig), Form::Table(table)) if table.forbidden => {
            let mut sink = settings.sink(bound.sizes.clone());
            rows::direct(&table.rows, &mut sink).map(|()| sink.finish(Encoding::Direct))
        }
        (outcome, _) => outcome,
    }
}

/// The steps for unrolling rows with wildcards, where they can also be encoded row by row.
pub(super) fn cubes_steps(rows: &Rows) -> u64 {
    steps::CUBES_GRAPH + steps::CUBES_GRAPH_EACH * (rows.len() * rows.arity()) as u64
}

/// The steps for unrolling a relation before its fallback is used instead.
fn unrolling_steps(bound: &Bound, settings: &Settings) -> u64 {
    let full = settings.full_budget().left();
    let unless_insisting = |steps: u64| if settings.insist_on_gac { full / 3 } else { steps };
    match &bound.form {
        // Only a graph makes clauses GAC on forbidden rows, which is worth more unless they are one piece of many.
        Form::Table(table) if table.rows.has_wildcards() => {
            let is_needed = table.forbidden && !settings.is_in_cycle;
            unless_insisting(
                full.min(cubes_steps(&table.rows) + u64::from(is_needed) * steps::FORBIDDEN_CUBES_GRAPH),
            )
        }
        Form::Table(_) | Form::Automaton { .. } | Form::Lex { .. } => full,
        Form::Sequence { windows, .. } if windows.len() <= 1 => full,
        Form::Sequence { .. } => {
            unless_insisting(full.min(steps::SEQUENCE_GRAPH_EACH * bound.arity() as u64))
        }
        Form::Cnf { .. } => unless_insisting(steps::CNF_GRAPH),
        Form::Expr { .. } | Form::Distinct { .. } if bound.arity() <= 2 => {
            unless_insisting(steps::BINARY_GRAPH)
        }
        Form::Expr { .. } => unless_insisting(steps::EXPRESSION_GRAPH),
        Form::Distinct { .. } | Form::Tour { .. } => unless_insisting(steps::DISTINCT_GRAPH),
        // A variable that stands twice must be remembered, and in `lex` all may: it orders a row and its mirror image.
        Form::All(parts) if matches!(&parts[..], [(only, _)] if matches!(only.form, Form::Lex { .. })) => {
            unless_insisting(steps::REPEATING_LEX_GRAPH)
        }
        Form::All(parts) if parts.len() == 1 => full / 3,
        Form::All(_) => unless_insisting(steps::CONJUNCTION_GRAPH),
        // Each part has its own budget, and combining them takes about as much again.
        Form::Conditional(whole) => {
            let [condition, body] =
                [&whole.condition, &whole.body].map(|part| unrolling_steps(&part.0, settings));
            condition.saturating_add(body).saturating_mul(2).min(full)
        }
    }
}

/// The best encoding of the relation's graph, if that and its clauses fit.
pub(super) fn by_graph(bound: &Bound, settings: &Settings) -> Work<Option<Encoded>> {
    let unroll = |bound: &Bound, budget: &mut Budget| {
        budget.within(unrolling_steps(bound, settings), |budget| bound.graph(budget))
    };
    let budget = &mut settings.deadline.budget(unrolling_steps(bound, settings));
    let graph = match &bound.form {
        Form::Conditional(whole) => whole.graph(&bound.sizes, unroll, budget),
        _ => bound.graph(budget),
    };
    // An expression's ranges of values are unrolled at a stroke, but each value is still a literal.
    let is_expression = matches!(bound.form, Form::Expr { .. } | Form::Conditional(_));
    let fits =
        |graph: &Graph| !is_expression || graph.expanded_edges() <= unrolling_steps(bound, settings) / 3;
    let graph = graph.and_then(|graph| if fits(&graph) { Ok(graph) } else { Err(Stop::TooBig) });
    attempt(graph.and_then(|graph| best_for_graph(&graph, bound.states().is_none(), settings)))
}

pub(super) fn clauses(bound: &Bound, settings: &Settings) -> Work<Encoded> {
    match &bound.form {
        Form::Cnf { clauses, hidden: 0 } if clauses.len() <= 1 && primes::is_boolean(&bound.sizes) => {
            return Ok(Encoded { strength: Strength::Gac, ..fallback(bound, settings)? });
        }
        Form::All(parts)
            if parts.len() > 1 && split::is_acyclic(bound.arity(), parts.iter().map(|part| &part.1[..])) =>
        {
            return split::encode(&bound.sizes, parts, settings);
        }
        Form::Expr { expr, values } if bound.sizes.iter().any(|&size| size > MOST_VALUES_UNROLLED_FIRST) => {
            if let Some(gac) =
                circuit(expr, values, settings).ok().filter(|own| own.strength() == Strength::Gac)
            {
                return gac.encode(settings.max_clauses, settings.deadline);
            }
        }
        _ => {}
    }
    let mut counter = None;
    if let Some(cardinality) = Cardinality::of(bound) {
        if cardinality.is_long() {
            let (expr, values) = cardinality.to_expr();
            return circuit(&expr, &values, settings)?.encode(settings.max_clauses, settings.deadline);
        }
        let mut sink = settings.sink(bound.sizes.clone());
        counter = attempt(cardinality.encode(&mut sink))?.map(|()| sink.finish(Encoding::Chain));
        if bound.arity() > MOST_COUNTED_BY_PRIMES {
            return counter.map_or_else(|| fallback(bound, settings), Ok);
        }
    }
    let price = |encoded: &Encoded| cost(encoded.clauses.literals().len(), encoded.hidden, settings);
    let Some(best) = by_graph(bound, settings)?.into_iter().chain(counter).min_by_key(price) else {
        return fallback(bound, settings);
    };
    // Rows with many wildcards can be far smaller than their graph.
    if let Form::Table(table) = &bound.form
        && !table.forbidden
        && table.rows.has_wildcards()
        && best.clauses.len() > 1
    {
        let mut sink = settings.sink(bound.sizes.clone()).limited_to(price(&best));
        let by_rows = attempt(rows::tuple(&table.rows, &mut sink))?.map(|()| sink.finish(Encoding::Tuple));
        return Ok(by_rows.filter(|by_rows| price(by_rows) < price(&best)).unwrap_or(best));
    }
    Ok(best)
}

fn circuit(expr: &Expr, values: &ByValue<Scalar>, settings: &Settings) -> Work<Standalone> {
    let allowance = if settings.insist_on_gac { u64::MAX } else { steps::ORDER_CLAUSES_ALONE };
    Standalone::new(expr, values, allowance.min(settings.max_clauses / 4))
}

fn as_expression(relation: &Relation, values: &ByValue<Scalar>, settings: &Settings) -> Work<Encoded> {
    let expr = relation.to_expr(values.len() as u32).ok_or(Stop::TooBig)?;
    circuit(&expr, values, settings)?.encode(settings.max_clauses, settings.deadline)
}

/// What each form can do without a layered graph.
fn fallback(bound: &Bound, settings: &Settings) -> Work<Encoded> {
    let mut sink = settings.sink(bound.sizes.clone());
    let encoding = match &bound.form {
        Form::Table(table) if !table.forbidden => {
            rows::tuple(&table.rows, &mut sink).map(|()| Encoding::Tuple)
        }
        Form::Sequence { counted, windows } => {
            sink = sink.limited_to(MOST_COUNTING_LITERALS);
            if attempt(counting::encode(counted, windows, &mut sink))?.is_none() {
                let each = Relation::Sequence(Sequence { values: vec![1.into()], windows: windows.clone() });
                let values = counted.iter().map(|own| own.iter().map(|&counts| counts.into()).collect());
                return as_expression(&each, &values.collect(), settings);
            }
            Ok(Encoding::Counting)
        }
        Form::Distinct { keys } => distinct::encode(keys, &mut sink).map(|()| Encoding::AtMostOne),
        Form::Cnf { clauses, hidden } => {
            let views: Vec<_> = (0..bound.arity()).map(|position| sink.view(position)).collect();
            sink.embed(clauses, *hidden, &views).map(|()| Encoding::Clauses)
        }
        Form::Tour { targets } => {
            tour::encode(targets, steps::TOUR_TRIANGLES, &mut sink).map(|()| Encoding::Split)
        }
        Form::Expr { expr, values } => {
            return circuit(expr, values, settings)?.encode(settings.max_clauses, settings.deadline);
        }
        Form::All(parts) => return split::encode(&bound.sizes, parts, settings),
        Form::Conditional(whole) => return conditional::encode(whole, &bound.sizes, None, settings),
        Form::Lex { strict, numbers } => {
            let values = numbers.iter().map(|own| own.iter().copied().map(Scalar::Int).collect());
            return as_expression(&Relation::Lex { strict: *strict }, &values.collect(), settings);
        }
        Form::Table(_) | Form::Automaton { .. } => Err(Stop::TooBig),
    }?;
    Ok(sink.finish(encoding))
}
