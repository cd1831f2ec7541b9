//! Each term stands in an order to the next, with a gap between them or without.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Flag("strict"), Terms("gaps")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let terms = arguments.scope_terms()?;
    let gaps = arguments.optional_list_of("gaps", terms.len().saturating_sub(1))?;
    state(statement, &terms, gaps.as_deref(), Relop::ascending(arguments.flag("strict")))
}

/// `gaps` has one term fewer.
pub(crate) fn state(
    statement: &mut dyn Statement,
    terms: &[Expr],
    gaps: Option<&[Expr]>,
    order: Relop,
) -> Result<()> {
    for (index, pair) in terms.windows(2).enumerate() {
        let left = gaps.map_or_else(|| pair[0].clone(), |gaps| binary(Op::Add, &pair[0], &gaps[index]));
        statement.require(order.of(left, pair[1].clone()))?;
    }
    Ok(())
}
