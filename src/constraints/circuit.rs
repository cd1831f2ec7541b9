//! Each variable is its node's successor, and those that are not their own form one cycle.

use super::prelude::*;
use std::ops::Range;

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Terms("first"), Flag("skips"), Terms("size")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let variables = arguments.variables()?;
    let (nodes, may_skip) = (arguments.indices(variables.len())?, arguments.flag("skips"));
    let size = arguments.has("size").then(|| arguments.term("size")).transpose()?;
    if let ([only], false) = (variables, may_skip) {
        // The one cycle through a single node is a loop.
        statement.require(is(&Expr::Position(*only), nodes.start))?;
        return size.map_or(Ok(()), |size| statement.require(is(&size, 1)));
    }
    state(statement, variables, nodes.clone(), size)?;
    let mut stays = variables.iter().zip(nodes).filter(|_| !may_skip);
    stays.try_for_each(|(&variable, node)| statement.require(is_not(&Expr::Position(variable), node)))
}

/// `size` is the number of nodes in the cycle.
pub(crate) fn state(
    statement: &mut dyn Statement,
    variables: &[u32],
    nodes: Range<i64>,
    size: Option<Expr>,
) -> Result<()> {
    statement.state(variables.to_vec(), Relation::Tour { first: nodes.start });
    let Some(size) = size else { return Ok(()) };
    let moves = variables.iter().zip(nodes).map(|(&variable, node)| is_not(&Expr::Position(variable), node));
    statement.require(Expr::apply(Op::Eq, [Expr::apply(Op::Add, moves), size]))
}
