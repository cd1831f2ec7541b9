//! The encodings that go row by row: `direct`, `tuple`, and `str`, which keeps the rows.

use super::{Settings, Sink};
use crate::{
    automata::Graph,
    budget::{Budget, Work},
    core::{ANY, Encoded, Encoding, Literal, Rows, Table},
    lower::{Bound, Form},
};
use std::borrow::Cow;

/// The relation's forbidden or allowed rows: its own if it has such, or else every tuple.
pub(super) fn listed<'b>(
    bound: &'b Bound,
    unroll: impl FnOnce() -> Work<Graph>,
    forbidden: bool,
    settings: &Settings,
) -> Work<Cow<'b, Table>> {
    if let Form::Table(table) = &bound.form
        && table.forbidden == forbidden
    {
        return Ok(Cow::Borrowed(table));
    }
    let budget = &mut settings.full_budget();
    let graph = unroll()?;
    let rows = rows_of(&if forbidden { graph.complement() } else { graph }, bound, budget)?;
    Ok(Cow::Owned(Table { forbidden, rows }))
}

/// Where a condition is false, the body's columns are free: listing their tuples would never end.
fn rows_of(graph: &Graph, bound: &Bound, budget: &mut Budget) -> Work<Rows> {
    if matches!(bound.form, Form::Conditional(_)) { graph.to_patterns(budget) } else { graph.to_rows(budget) }
}

fn cells(row: &[u32]) -> impl Iterator<Item = (usize, u32)> + '_ {
    row.iter().copied().enumerate().filter(|&(_, cell)| cell != ANY)
}

/// A clause against each forbidden row (Bacchus §3).
pub(crate) fn direct(forbidden: &Rows, sink: &mut Sink) -> Work<()> {
    let layout = sink.layout().clone();
    forbidden
        .iter()
        .try_for_each(|row| sink.add(cells(row).map(|(position, value)| !layout.literal(position, value))))
}

/// A row implies its values, and a value implies one of its rows (Bacchus §2.1).
pub(crate) fn tuple(allowed: &Rows, sink: &mut Sink) -> Work<()> {
    if allowed.len() == 0 {
        return sink.add([]);
    }
    let chosen: Vec<Literal> = allowed.iter().map(|_| sink.fresh()).collect();
    for position in 0..allowed.arity() {
        let view = sink.view(position);
        let (mut supports, mut wild) = (vec![Vec::new(); view.size as usize], Vec::new());
        for (row, &chosen) in allowed.iter().zip(&chosen) {
            if row[position] == ANY {
                wild.push(chosen);
            } else {
                supports[row[position] as usize].push(chosen);
                sink.add([!chosen, view.literal(row[position])])?;
            }
        }
        for (value, supports) in (0..).zip(supports) {
            sink.add([!view.literal(value)].into_iter().chain(supports).chain(wild.iter().copied()))?;
        }
    }
    Ok(())
}

/// The table as it is, for a propagator. Any other relation lists whichever rows are fewer.
pub(crate) fn kept(
    bound: &Bound,
    unroll: impl FnOnce() -> Work<Graph>,
    settings: &Settings,
) -> Work<Encoded> {
    let table = match &bound.form {
        Form::Table(table) => table.clone(),
        _ => {
            let budget = &mut settings.full_budget();
            let allowed = unroll()?;
            let complement = allowed.complement();
            let forbidden = complement.tuple_count() < allowed.tuple_count();
            Table { forbidden, rows: rows_of(if forbidden { &complement } else { &allowed }, bound, budget)? }
        }
    };
    let mut sink = settings.sink(bound.sizes.clone());
    if bound.arity() > 0 {
        return Ok(Encoded { table: Some(table.into()), ..sink.finish(Encoding::Str) });
    }
    // With no variable, a propagator would have no value to remove.
    if table.forbidden == (table.rows.len() > 0) {
        sink.add([])?;
    }
    Ok(sink.finish(Encoding::Minimal))
}
