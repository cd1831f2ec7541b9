//! The number of terms that take one of some values meets a condition.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] =
    &[Scope, Values("values"), Terms("count"), Terms("min"), Terms("max")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    state(statement, &arguments.scope_terms()?, &arguments.list("values")?, &arguments.condition("count")?)
}

pub(crate) fn state(
    statement: &mut dyn Statement,
    terms: &[Expr],
    values: &[Expr],
    condition: &Condition,
) -> Result<()> {
    statement.start_list();
    statement.grow(terms.len().saturating_mul(values.iter().map(Expr::size).sum()))?;
    statement
        .require(condition.on(Expr::apply(Op::Add, terms.iter().map(|term| member(term.clone(), values)))))
}
