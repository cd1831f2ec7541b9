//! An index is that of the one term that is 1.

use super::prelude::*;
use std::ops::Range;

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Terms("index"), Terms("first")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let flags = arguments.scope_terms()?;
    state(statement, &flags, arguments.indices(flags.len())?, &arguments.term("index")?)
}

pub(crate) fn state(
    statement: &mut dyn Statement,
    flags: &[Expr],
    places: Range<i64>,
    index: &Expr,
) -> Result<()> {
    statement.require_within(index, &places)?;
    places
        .zip(flags)
        .try_for_each(|(place, flag)| statement.require(binary(Op::Eq, &is(index, place), &is(flag, 1))))
}
