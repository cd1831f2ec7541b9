//! No two terms take one value, but for those that are excepted.

use super::prelude::*;
use std::collections::BTreeSet;

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Values("except"), Lists("matrix")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let except = arguments.optional_list("except");
    if !arguments.has("matrix") {
        return state(statement, &arguments.scope_terms()?, &except);
    }
    // A scope may still give the matrix its places, as `$0`.
    let rows = arguments.lists("matrix")?;
    let read = BTreeSet::from_iter(rows.iter().flatten().flat_map(|term| term.abstracted().1));
    if arguments.scope.iter().flatten().any(|variable| !read.contains(variable)) {
        let error =
            Error::input("the scope has variables that `matrix` lacks, and nothing would make them differ");
        return Err(error.with_help("give `matrix` in place of the scope, or state two constraints"));
    }
    state_matrix(statement, &rows, &except)
}

/// In each row and in each column.
pub(crate) fn state_matrix(statement: &mut dyn Statement, rows: &[Vec<Expr>], except: &[Expr]) -> Result<()> {
    rows.iter().chain(&columns(rows)).try_for_each(|line| state(statement, line, except))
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
