//! Small expressions that several kinds are made of.

use crate::{
    core::Value,
    model::{Expr, Op, Scalar},
};

/// An `or`, whose operands have no order. Where none needs a later one for a guard, that is `Or`.
pub(crate) fn any(operands: Vec<Expr>) -> Expr {
    Expr::Apply(if needs_later_guard(&operands) { Op::Any } else { Op::Or }, operands)
}

/// An `and`; see `any`.
pub(crate) fn all(operands: Vec<Expr>) -> Expr {
    Expr::Apply(if needs_later_guard(&operands) { Op::All } else { Op::And }, operands)
}

fn needs_later_guard(operands: &[Expr]) -> bool {
    operands.iter().rev().skip(1).any(Expr::is_partial)
}

pub(crate) fn binary(op: Op, left: &Expr, right: &Expr) -> Expr {
    Expr::Apply(op, vec![left.clone(), right.clone()])
}

/// The comparison at each place of two lists.
pub(crate) fn pairwise(op: Op, first: &[Expr], second: &[Expr]) -> Vec<Expr> {
    first.iter().zip(second).map(|(first, second)| binary(op, first, second)).collect()
}

/// The columns of rows that have one length.
pub(crate) fn columns(rows: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
    let column = |place: usize| rows.iter().map(|row| row[place].clone()).collect();
    (0..rows.first().map_or(0, Vec::len)).map(column).collect()
}

pub(crate) fn not(expr: Expr) -> Expr {
    Expr::Apply(Op::Not, vec![expr])
}

/// `term` is one of `values`.
pub(crate) fn member(term: Expr, values: &[Expr]) -> Expr {
    Expr::apply(
        if values.len() == 1 { Op::Eq } else { Op::In },
        [term].into_iter().chain(values.iter().cloned()),
    )
}

/// `low <= term <= high`.
pub(crate) fn between(low: Expr, term: Expr, high: Expr) -> Expr {
    Expr::apply(Op::And, [Expr::apply(Op::Le, [low, term.clone()]), Expr::apply(Op::Le, [term, high])])
}

/// The variables, if every term is one.
pub(crate) fn as_variables<'t>(terms: impl IntoIterator<Item = &'t Expr>) -> Option<Vec<u32>> {
    let variable = |term: &Expr| match term {
        Expr::Position(variable) => Some(*variable),
        _ => None,
    };
    terms.into_iter().map(variable).collect()
}

/// The values, if every term is one.
pub(crate) fn as_values(terms: &[Expr]) -> Option<Vec<Value>> {
    let constant = |term: &Expr| match term {
        Expr::Const(Scalar::Int(number)) => Some(Value::Int(*number)),
        Expr::Const(Scalar::Name(name)) => Some(Value::from(&**name)),
        _ => None,
    };
    terms.iter().map(constant).collect()
}

pub(crate) fn is(term: &Expr, index: i64) -> Expr {
    binary(Op::Eq, term, &Expr::int(index))
}

pub(crate) fn is_not(term: &Expr, index: i64) -> Expr {
    binary(Op::Ne, term, &Expr::int(index))
}
