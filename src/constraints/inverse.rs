//! Lists of indices that point at each other, which XCSP3 calls a channel.

use super::prelude::*;
use std::ops::Range;

pub(super) const PARAMETERS: &[Parameter] = &[Terms("list"), Terms("other"), Terms("first")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let (list, other) = (arguments.list("list")?, arguments.optional_list("other"));
    if !arguments.has("other") {
        return state_alone(statement, &Pointers { indices: arguments.indices(list.len())?, terms: list });
    }
    let mut dimensions = arguments.dimensions(&[list.len(), other.len()])?;
    let [list, other] = [list, other].map(|terms| Pointers { terms, indices: dimensions.remove(0) });
    if list.terms.len() > other.terms.len() {
        return Err(Error::input("`list` is longer than `other`").with_help("swap them"));
    }
    state(statement, &list, &other)
}

/// Terms, each with its index.
pub(crate) struct Pointers {
    pub terms: Vec<Expr>,
    pub indices: Range<i64>,
}

impl Pointers {
    fn iter(&self) -> impl Iterator<Item = (i64, &Expr)> {
        self.indices.clone().zip(&self.terms)
    }

    /// Requires each term to be an index of `other`.
    fn point_into(&self, other: &Pointers, statement: &mut dyn Statement) -> Result<()> {
        self.terms.iter().try_for_each(|term| statement.require_within(term, &other.indices))
    }
}

/// Where `x` is `j`, `y` is `i`.
fn points_back((i, x): (i64, &Expr), (j, y): (i64, &Expr)) -> Expr {
    Expr::apply(Op::Or, [is_not(x, j), is(y, i)])
}

/// Two implications, since an equation of truths would take a gate.
fn both_ways(first: (i64, &Expr), second: (i64, &Expr)) -> Expr {
    Expr::apply(Op::And, [points_back(first, second), points_back(second, first)])
}

/// Where `first[i]` is `j`, `second[j]` is `i`. If that is longer, its terms that nothing points at are free.
pub(crate) fn state(statement: &mut dyn Statement, first: &Pointers, second: &Pointers) -> Result<()> {
    statement.expect_parts(first.terms.len().saturating_mul(second.terms.len()))?;
    first.point_into(second, statement)?;
    let is_inverse = first.terms.len() == second.terms.len();
    if is_inverse {
        second.point_into(first, statement)?;
    }
    for (x, y) in first.iter().flat_map(|x| second.iter().map(move |y| (x, y))) {
        statement.require(if is_inverse { both_ways(x, y) } else { points_back(x, y) })?;
    }
    Ok(())
}

/// The list is its own inverse.
pub(crate) fn state_alone(statement: &mut dyn Statement, list: &Pointers) -> Result<()> {
    statement.expect_parts(list.terms.len().saturating_mul(list.terms.len()) / 2)?;
    list.point_into(list, statement)?;
    for y in list.iter() {
        list.iter().take_while(|x| x.0 < y.0).try_for_each(|x| statement.require(both_ways(x, y)))?;
    }
    Ok(())
}
