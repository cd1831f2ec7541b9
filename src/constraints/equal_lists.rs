//! All lists are one tuple, but for those that are excepted.

use super::{different_lists::with_exceptions, prelude::*};

pub(super) use super::different_lists::PARAMETERS;

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    state(statement, &arguments.lists("lists")?, &arguments.optional_lists("except")?)
}

/// The lists have one length.
pub(crate) fn state(statement: &mut dyn Statement, lists: &[Vec<Expr>], except: &[Vec<Expr>]) -> Result<()> {
    if except.is_empty() {
        let mut pairs = lists.windows(2).flat_map(|pair| pairwise(Op::Eq, &pair[0], &pair[1]));
        return pairs.try_for_each(|pair| statement.require(pair));
    }
    let lists = with_exceptions(statement, lists, except)?;
    statement.require_of_each_pair(&lists, |first, second| {
        any([vec![all(pairwise(Op::Eq, first.0, second.0))], first.1.clone(), second.1.clone()].concat())
    })
}
