//! How often each of some values is taken.

use super::{
    Condition, ConstraintKind, KindArguments,
    Parameter::{Flag, Terms, Values},
    Statement,
    terms::member,
};
use crate::{
    error::Result,
    model::{Expr, Op},
};

pub(super) const KIND: ConstraintKind = ConstraintKind {
    name: "cardinality",
    parameters: &[Values("values"), Terms("counts"), Terms("min"), Terms("max"), Flag("closed")],
    state: by_name,
};

fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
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
        let count = occurrences(statement, terms, value)?;
        statement.require(condition.on(count))?;
    }
    terms.iter().filter(|_| is_closed).try_for_each(|term| statement.require(member(term.clone(), values)))
}

/// How many of `terms` take one of `values`.
pub(crate) fn occurrences(statement: &mut dyn Statement, terms: &[Expr], values: &[Expr]) -> Result<Expr> {
    statement.start_list();
    statement.grow(terms.len().saturating_mul(values.iter().map(Expr::size).sum()))?;
    Ok(Expr::apply(Op::Add, terms.iter().map(|term| member(term.clone(), values))))
}
