//! `among` and `sequence`.

use super::{
    constraint::{Context, Scopes},
    tree::{Field, Record},
};
use crate::{
    error::Result,
    model::{Relation, Sequence, Window},
    read::values::{Strays, ValueNumbers},
};
use std::sync::Arc;

pub(super) fn among(context: &mut Context, field: Field, scopes: &mut Scopes) -> Result<Arc<Relation>> {
    let record = field.record("a table with `values`, `min` and `max`", &["values", "min", "max"])?;
    let window = window(&record, 0, scopes.arity()? as u32)?;
    relation(context, &record, scopes, vec![window])
}

pub(super) fn sequence(context: &mut Context, field: Field, scopes: &mut Scopes) -> Result<Arc<Relation>> {
    let keys = ["values", "width", "min", "max", "windows"];
    let record = field.record("a table with `values`, and `width` or `windows`", &keys)?;
    let arity = scopes.arity()? as u32;
    let mut windows = match record.at_most_one(&["width", "windows"])? {
        None => {
            return Err(field.error("the sequence has no `width`").with_help("give `width`, or `windows`"));
        }
        Some((0, width)) => sliding(&record, width, arity)?,
        Some((_, windows)) => {
            record.at_most_one(&["windows", "min"])?;
            record.at_most_one(&["windows", "max"])?;
            windows.list("a list of windows")?.map(|window| listed(window, arity)).collect::<Result<_>>()?
        }
    };
    context.draft.expand(windows.len())?;
    if windows.is_empty() {
        context
            .draft
            .warn(field.error(format!("no window fits in a scope of {arity}, so nothing is constrained")));
        windows.push(Window { start: 0, end: arity, min: 0, max: arity });
    }
    relation(context, &record, scopes, windows)
}

fn sliding(record: &Record, width_field: Field, arity: u32) -> Result<Vec<Window>> {
    let width = width_field.count()?;
    if width == 0 {
        return Err(width_field.error("a window's width is at least 1"));
    }
    let first = window(record, 0, width)?;
    Ok((width..=arity).map(|end| Window { start: end - width, end, ..first }).collect())
}

fn listed(field: Field, arity: u32) -> Result<Window> {
    let record = field.record("a window", &["from", "to", "min", "max"])?;
    let (from, to) = (record.require("from")?.count()?, record.require("to")?.count()?);
    if from > to || to >= arity {
        let error = field.error(format!("the window from {from} to {to} is not a stretch of the scope"));
        return Err(
            error.with_help(format!("positions run from 0 to {}, and both ends are included", arity - 1))
        );
    }
    window(&record, from, to + 1)
}

/// A bound that is left out does not bind.
fn window(record: &Record, start: u32, end: u32) -> Result<Window> {
    let bound = |key| record.get(key).map(Field::count).transpose();
    let (min, max) = match (bound("min")?, bound("max")?) {
        (None, None) => {
            return Err(record.field.error("there is no bound").with_help("give `min`, `max` or both"));
        }
        (Some(min), Some(max)) if min > max => {
            return Err(record
                .field
                .error(format!("`min` is {min}, above `max`, {max}"))
                .with_help("swap them"));
        }
        (min, max) => (min.unwrap_or(0), max.unwrap_or(u32::MAX)),
    };
    Ok(Window::new(start, end, min, max))
}

fn relation(
    context: &mut Context,
    record: &Record,
    scopes: &Scopes,
    windows: Vec<Window>,
) -> Result<Arc<Relation>> {
    let known = scopes.vocabulary(context.draft);
    let (mut strays, mut values) = (Strays::default(), ValueNumbers::default());
    for field in record.require("values")?.one_or_many() {
        values.value(&strays.fit(&field.value()?, &known, |error| field.blame(error)), "");
    }
    context.draft.warn_all(strays.into_warning());
    Ok(context.draft.share(Relation::Sequence(Sequence { values: values.into_values(), windows })))
}
