//! A weighted sum meets a condition.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] =
    &[Scope, Terms("weights"), Terms("total"), Terms("min"), Terms("max")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let terms = arguments.scope_terms()?;
    let weights = arguments.optional_list_of("weights", terms.len())?;
    state(statement, terms, weights, &arguments.condition("total")?)
}

pub(crate) fn state(
    statement: &mut dyn Statement,
    terms: Vec<Expr>,
    weights: Option<Vec<Expr>>,
    condition: &Condition,
) -> Result<()> {
    statement.require(condition.on(Expr::Apply(Op::Add, weighted(terms, weights))))
}

/// Each term times its weight, if there is a list of those.
pub(crate) fn weighted(terms: Vec<Expr>, weights: Option<Vec<Expr>>) -> Vec<Expr> {
    let Some(weights) = weights else { return terms };
    let weigh =
        |(term, weight)| if weight == Expr::int(1) { term } else { Expr::apply(Op::Mul, [term, weight]) };
    terms.into_iter().zip(weights).map(weigh).collect()
}
