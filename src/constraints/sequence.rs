//! In each window of neighbours, the number of variables that take one of some values is bounded.

use super::{arguments::number, prelude::*};
use crate::model::{Sequence, Window};
use indexmap::IndexSet;

pub(super) const PARAMETERS: &[Parameter] = &[
    Scope,
    Values("values"),
    Terms("width"),
    Terms("min"),
    Terms("max"),
    Records("windows", &[("from", None), ("to", None), ("min", Some(0)), ("max", Some(i64::MAX))]),
];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let (arity, mut windows) = (arguments.variables()?.len() as i64, Vec::new());
    if arguments.one_of(&["width", "windows"])? == "width" {
        let (width, counts) = (number("width", &arguments.term("width")?)?, counts(arguments)?);
        if width < 1 {
            return Err(Error::input("a window's width is at least 1"));
        }
        for end in width..=arity {
            windows.push(window((end - width) as u32, end as u32, counts)?);
        }
    } else {
        arguments.one_of(&["windows", "min", "max"])?;
        for record in arguments.lists("windows")? {
            let numbers = record.iter().map(|term| number("windows", term)).collect::<Result<Vec<_>>>()?;
            let [from, to, min, max] = numbers[..] else {
                return Err(Error::input("a window has a `from`, a `to`, a `min` and a `max`"));
            };
            if from < 0 || from > to || to >= arity {
                let error =
                    Error::input(format!("the window from {from} to {to} is not a stretch of the scope"));
                return Err(error.with_help(format!(
                    "positions run from 0 to {}, and both ends are included",
                    arity - 1
                )));
            }
            windows.push(window(from as u32, to as u32 + 1, (min, max))?);
        }
    }
    if windows.is_empty() {
        statement.remark(format!("no window fits in a scope of {arity}, so nothing is constrained"));
        windows.push(window(0, arity as u32, (0, arity))?);
    }
    state(statement, arguments, windows)
}

/// `min` and `max`. One that is left out does not bind.
pub(super) fn counts(arguments: &KindArguments) -> Result<(i64, i64)> {
    let bound = |key| arguments.has(key).then(|| number(key, &arguments.term(key)?)).transpose();
    match (bound("min")?, bound("max")?) {
        (None, None) => Err(Error::input("there is no bound").with_help("give `min`, `max` or both")),
        (min, max) => Ok((min.unwrap_or(0), max.unwrap_or(i64::MAX))),
    }
}

pub(super) fn window(start: u32, end: u32, (min, max): (i64, i64)) -> Result<Window> {
    let count = |bound: i64| match bound {
        ..0 => Err(Error::input(format!("expected a whole number from 0, found `{bound}`"))),
        _ => Ok(bound.try_into().unwrap_or(u32::MAX)),
    };
    if count(min)? > count(max)? {
        return Err(Error::input(format!("`min` is {min}, above `max`, {max}")).with_help("swap them"));
    }
    Ok(Window::new(start, end, count(min)?, count(max)?))
}

pub(super) fn state(
    statement: &mut dyn Statement,
    arguments: &KindArguments,
    windows: Vec<Window>,
) -> Result<()> {
    let values = IndexSet::<_>::from_iter(as_values(&arguments.list("values")?).unwrap_or_default());
    statement.spend(windows.len())?;
    let sequence = Sequence { values: values.into_iter().collect(), windows };
    statement.state(arguments.variables()?.to_vec(), Relation::Sequence(sequence));
    Ok(())
}
