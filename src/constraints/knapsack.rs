//! One sum for the weights of the items taken, and one for their profits.

use super::{prelude::*, sum};

pub(super) const PARAMETERS: &[Parameter] = &[
    Scope,
    Terms("weights"),
    Terms("profits"),
    Terms("weight"),
    Terms("capacity"),
    Terms("profit"),
    Terms("min"),
    Terms("max"),
];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let (terms, key) = (arguments.scope_terms()?, arguments.one_of(&["weight", "capacity"])?);
    let fits =
        Condition::Compare(if key == "weight" { Relop::EQUAL } else { Relop::AT_MOST }, arguments.term(key)?);
    let factors = [arguments.list_of("weights", terms.len())?, arguments.list_of("profits", terms.len())?];
    state(statement, &terms, factors, &[fits, arguments.condition("profit")?])
}

/// The weights come first, and the condition on them.
pub(crate) fn state(
    statement: &mut dyn Statement,
    terms: &[Expr],
    factors: [Vec<Expr>; 2],
    conditions: &[Condition; 2],
) -> Result<()> {
    let mut sums = factors.into_iter().zip(conditions);
    sums.try_for_each(|(factors, condition)| sum::state(statement, terms.to_vec(), Some(factors), condition))
}
