//! How often each of some values is taken.

use super::{count, prelude::*};

pub(super) const PARAMETERS: &[Parameter] =
    &[Scope, Values("values"), Terms("counts"), Terms("min"), Terms("max"), Flag("closed")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let (terms, values) = (arguments.scope_terms()?, arguments.list("values")?);
    state(statement, &terms, &values, arguments.conditions("counts", values.len())?, arguments.flag("closed"))
}

/// There is a condition for each value. If `is_closed`, the terms take no others.
pub(crate) fn state(
    statement: &mut dyn Statement,
    terms: &[Expr],
    values: &[Expr],
    conditions: Vec<Condition>,
    is_closed: bool,
) -> Result<()> {
    for (value, condition) in values.chunks(1).zip(conditions) {
        count::state(statement, terms, value, &condition)?;
    }
    terms.iter().filter(|_| is_closed).try_for_each(|term| statement.require(member(term.clone(), values)))
}
