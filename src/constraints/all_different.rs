//! No two terms take one value, but for those that are excepted.

use super::{
    ConstraintKind, KindArguments,
    Parameter::Values,
    Statement,
    terms::{as_values, as_variables, binary, member},
};
use crate::{
    error::Result,
    model::{Expr, Op, Relation},
};

pub(super) const KIND: ConstraintKind =
    ConstraintKind { name: "all_different", parameters: &[Values("except")], state: by_name };

fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    state(statement, &arguments.scope_terms()?, &arguments.optional_list("except"))
}

pub(crate) fn state(statement: &mut dyn Statement, terms: &[Expr], except: &[Expr]) -> Result<()> {
    if let (Some(variables @ [_, _, ..]), Some(except)) = (as_variables(terms).as_deref(), as_values(except))
    {
        statement.spend(except.len())?;
        statement.state(variables.to_vec(), Relation::AllDifferent { except });
        return Ok(());
    }
    statement.require_of_each_pair(terms, |first, second| match except {
        [] => binary(Op::Ne, first, second),
        // In this order, both terms must have a value.
        _ => Expr::apply(Op::Or, [binary(Op::Ne, first, second), member(first.clone(), except)]),
    })
}
