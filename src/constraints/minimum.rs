//! The least of some terms meets a condition.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Terms("value"), Terms("min"), Terms("max")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    state(statement, Op::Min, arguments.scope_terms()?, &arguments.condition("value")?)
}

/// `extreme` is `Min` or `Max`.
pub(crate) fn state(
    statement: &mut dyn Statement,
    extreme: Op,
    terms: Vec<Expr>,
    condition: &Condition,
) -> Result<()> {
    if terms.is_empty() {
        return Err(Error::input("an empty list has no minimum or maximum"));
    }
    statement.require(condition.on(Expr::Apply(extreme, terms)))
}
