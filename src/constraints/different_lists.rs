//! No two lists are one tuple, but for those that are excepted.

use super::prelude::*;

pub(super) const PARAMETERS: &[Parameter] = &[Lists("lists"), Lists("except")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    state(statement, &arguments.lists("lists")?, &arguments.optional_lists("except")?)
}

/// The lists have one length.
pub(crate) fn state(statement: &mut dyn Statement, lists: &[Vec<Expr>], except: &[Vec<Expr>]) -> Result<()> {
    let lists = with_exceptions(statement, lists, except)?;
    // Lists that do not differ are both excepted or neither is.
    statement.require_of_each_pair(&lists, |first, second| {
        any([pairwise(Op::Ne, first.0, second.0), first.1.clone()].concat())
    })
}

/// A list, and for each excepted tuple that the list is that one.
type Excepted<'l> = (&'l [Expr], Vec<Expr>);

pub(super) fn with_exceptions<'l>(
    statement: &mut dyn Statement,
    lists: &'l [Vec<Expr>],
    except: &[Vec<Expr>],
) -> Result<Vec<Excepted<'l>>> {
    let excepted = |list: &'l Vec<Expr>| {
        statement.start_list();
        statement.grow(list.iter().map(Expr::size).sum::<usize>().saturating_mul(except.len()))?;
        let is_tuple = |tuple: &Vec<Expr>| {
            Ok(all(pairwise(Op::Eq, list, &of_length("except", tuple.clone(), list.len())?)))
        };
        Ok((&list[..], except.iter().map(is_tuple).collect::<Result<_>>()?))
    };
    lists.iter().map(excepted).collect()
}
