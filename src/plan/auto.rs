//! `auto`: the best GAC encoding found within a budget, or else a fallback.

use super::{
    Chooser, conditional,
    contest::{best_for_graph, cost},
    split,
    standalone::Standalone,
};
use crate::{
    automata::Graph,
    budget::{Budget, Stop, Work, attempt},
    core::{Encoded, Encoding, Strength},
    encode::{self, MOST_COUNTED_BY_PRIMES, counting, cubes_steps, distinct, primes, rows, tour},
    lower::{Bound, ByValue, Cardinality, Form},
    model::{Relation, Scalar, Sequence},
    steps,
};

/// On a larger domain, gates that are GAC are smaller than any graph.
const MOST_VALUES_UNROLLED_FIRST: u32 = 64;

/// Beyond this, the windows of a `sequence` are counted one by one.
const MOST_COUNTING_LITERALS: usize = 30_000_000;

/// Compiles a relation in the encoding asked for, or else in the best that fits the limits: clauses if any
/// do, and otherwise the table as it is.
pub(super) fn encode(bound: &Bound, request: Option<Encoding>, chooser: &Chooser) -> Work<Encoded> {
    match (request, &bound.form) {
        // These take only certain relations, so they go for the body.
        (Some(Encoding::Counting), Form::Conditional(whole)) => {
            conditional::encode(whole, &bound.sizes, request, chooser)
        }
        (Some(Encoding::Support), Form::Conditional(whole)) if bound.arity() > 2 => {
            conditional::encode(whole, &bound.sizes, request, chooser)
        }
        (Some(encoding), _) => encode::named(bound, None, encoding, chooser),
        (None, form) => match clauses(bound, chooser) {
            Err(Stop::TooBig) if matches!(form, Form::Table(_)) => {
                rows::kept(bound, || Err(Stop::TooBig), chooser)
            }
            outcome => outcome,
        },
    }
}

/// Clauses in any case: where no propagator can take them, forbidden rows fall back to `direct`.
pub(super) fn only_clauses(bound: &Bound, chooser: &Chooser) -> Work<Encoded> {
    match (clauses(bound, chooser), &bound.form) {
        (Err(Stop::TooBig), Form::Table(table)) if table.forbidden => {
            let mut sink = chooser.sink(bound.sizes.clone());
            rows::direct(&table.rows, &mut sink).map(|()| sink.finish(Encoding::Direct))
        }
        (outcome, _) => outcome,
    }
}

/// The steps for unrolling a relation before its fallback is used instead.
fn unrolling_steps(bound: &Bound, chooser: &Chooser) -> u64 {
    let full = chooser.full_budget().left();
    let unless_insisting = |steps: u64| if chooser.insist_on_gac { full / 3 } else { steps };
    match &bound.form {
        // Only a graph makes clauses GAC on forbidden rows, which is worth more unless they are one piece of many.
        Form::Table(table) if table.rows.has_wildcards() => {
            let is_needed = table.forbidden && !chooser.is_in_cycle;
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
                [&whole.condition, &whole.body].map(|part| unrolling_steps(&part.0, chooser));
            condition.saturating_add(body).saturating_mul(2).min(full)
        }
    }
}

/// The best encoding of the relation's graph, if that and its clauses fit.
pub(super) fn by_graph(bound: &Bound, chooser: &Chooser) -> Work<Option<Encoded>> {
    let unroll = |bound: &Bound, budget: &mut Budget| {
        budget.within(unrolling_steps(bound, chooser), |budget| bound.graph(budget))
    };
    let budget = &mut chooser.deadline.budget(unrolling_steps(bound, chooser));
    let graph = match &bound.form {
        Form::Conditional(whole) => whole.graph(&bound.sizes, unroll, budget),
        _ => bound.graph(budget),
    };
    // An expression's ranges of values are unrolled at a stroke, but each value is still a literal.
    let is_expression = matches!(bound.form, Form::Expr { .. } | Form::Conditional(_));
    let fits =
        |graph: &Graph| !is_expression || graph.expanded_edges() <= unrolling_steps(bound, chooser) / 3;
    let graph = graph.and_then(|graph| if fits(&graph) { Ok(graph) } else { Err(Stop::TooBig) });
    attempt(graph.and_then(|graph| best_for_graph(&graph, bound.states().is_none(), chooser)))
}

pub(super) fn clauses(bound: &Bound, chooser: &Chooser) -> Work<Encoded> {
    match &bound.form {
        Form::Cnf { clauses, hidden: 0 } if clauses.len() <= 1 && primes::is_boolean(&bound.sizes) => {
            return Ok(Encoded { strength: Strength::Gac, ..fallback(bound, chooser)? });
        }
        Form::All(parts)
            if parts.len() > 1 && split::is_acyclic(bound.arity(), parts.iter().map(|part| &part.1[..])) =>
        {
            return split::encode(&bound.sizes, parts, chooser);
        }
        Form::Expr { expr, values } if bound.sizes.iter().any(|&size| size > MOST_VALUES_UNROLLED_FIRST) => {
            if let Some(gac) = Standalone::new(expr, values, chooser.thrift)
                .ok()
                .filter(|gates| gates.strength() == Strength::Gac)
            {
                return gac.encode(chooser.max_clauses, chooser.deadline);
            }
        }
        _ => {}
    }
    let mut counter = None;
    if let Some(cardinality) = Cardinality::of(bound) {
        if cardinality.is_long() {
            let (expr, values) = cardinality.to_expr();
            return Standalone::new(&expr, &values, chooser.thrift)?
                .encode(chooser.max_clauses, chooser.deadline);
        }
        let mut sink = chooser.sink(bound.sizes.clone());
        counter = attempt(cardinality.encode(&mut sink))?.map(|()| sink.finish(Encoding::Chain));
        if bound.arity() > MOST_COUNTED_BY_PRIMES {
            return counter.map_or_else(|| fallback(bound, chooser), Ok);
        }
    }
    let price = |encoded: &Encoded| cost(encoded.clauses.literals().len(), encoded.hidden, chooser);
    let Some(best) = by_graph(bound, chooser)?.into_iter().chain(counter).min_by_key(price) else {
        return fallback(bound, chooser);
    };
    // Rows with many wildcards can be far smaller than their graph.
    if let Form::Table(table) = &bound.form
        && !table.forbidden
        && table.rows.has_wildcards()
        && best.clauses.len() > 1
    {
        let mut sink = chooser.sink(bound.sizes.clone()).limited_to(price(&best));
        let by_rows = attempt(rows::tuple(&table.rows, &mut sink))?.map(|()| sink.finish(Encoding::Tuple));
        return Ok(by_rows.filter(|by_rows| price(by_rows) < price(&best)).unwrap_or(best));
    }
    Ok(best)
}

fn as_expression(relation: &Relation, values: &ByValue<Scalar>, chooser: &Chooser) -> Work<Encoded> {
    let expr = relation.to_expr(values.len() as u32).ok_or(Stop::TooBig)?;
    Standalone::new(&expr, values, chooser.thrift)?.encode(chooser.max_clauses, chooser.deadline)
}

/// What each form can do without a layered graph.
fn fallback(bound: &Bound, chooser: &Chooser) -> Work<Encoded> {
    let mut sink = chooser.sink(bound.sizes.clone());
    let encoding = match &bound.form {
        Form::Table(table) if !table.forbidden => {
            rows::tuple(&table.rows, &mut sink).map(|()| Encoding::Tuple)
        }
        Form::Sequence { counted, windows } => {
            sink = sink.limited_to(MOST_COUNTING_LITERALS);
            if attempt(counting::encode(counted, windows, &mut sink))?.is_none() {
                let each = Relation::Sequence(Sequence { values: vec![1.into()], windows: windows.clone() });
                let values = counted.iter().map(|marks| marks.iter().map(|&counts| counts.into()).collect());
                return as_expression(&each, &values.collect(), chooser);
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
            return Standalone::new(expr, values, chooser.thrift)?
                .encode(chooser.max_clauses, chooser.deadline);
        }
        Form::All(parts) => return split::encode(&bound.sizes, parts, chooser),
        Form::Conditional(whole) => return conditional::encode(whole, &bound.sizes, None, chooser),
        Form::Lex { strict, numbers } => {
            let values = numbers.iter().map(|column| column.iter().copied().map(Scalar::Int).collect());
            return as_expression(&Relation::Lex { strict: *strict }, &values.collect(), chooser);
        }
        Form::Table(_) | Form::Automaton { .. } => Err(Stop::TooBig),
    }?;
    Ok(sink.finish(encoding))
}
