//! Arithmetic that may leave 64 bits. FlatZinc's is exact: a result outside its domain is just no solution.

use super::set::{IntSet, span_of};
use crate::{
    constraints::terms::is,
    model::{Expr, Op, Scalar, Span},
};
use num_bigint::BigInt;

/// No rewritten product passes this, which leaves room to compare it.
const ROOM: i64 = 1 << 62;

pub(super) fn may_overflow(expr: &Expr, domains: &[IntSet]) -> bool {
    expr.may_overflow(&|variable| domains[variable as usize].hull().into())
}

/// The value on a tuple, unless there is none or it does not fit. Sums and products within may be any size.
pub(super) fn value(expr: &Expr, tuple: &[i64]) -> Option<i64> {
    match expr.evaluate(&|position| Scalar::Int(tuple[position as usize])) {
        Ok(value) => value.number().ok()?,
        Err(_) => exact(expr, tuple)?.try_into().ok(),
    }
}

/// The inliner puts nothing that may overflow into another expression, so other operators' operands fit.
fn exact(expr: &Expr, tuple: &[i64]) -> Option<BigInt> {
    let Expr::Apply(op, operands) = expr else { return value(expr, tuple).map(BigInt::from) };
    let operands = operands.iter().map(|operand| exact(operand, tuple)).collect::<Option<Vec<_>>>()?;
    Some(match (op, &operands[..]) {
        (Op::Add, _) => operands.iter().sum(),
        (Op::Mul, _) => operands.iter().product(),
        (Op::Sub, [a, b]) => a - b,
        (Op::Eq, [a, b]) => (a == b).into(),
        (Op::Ne, [a, b]) => (a != b).into(),
        (Op::Le, [a, b]) => (a <= b).into(),
        (Op::Lt, [a, b]) => (a < b).into(),
        _ => {
            let constants = operands.iter().map(|operand| operand.try_into().ok().map(Expr::int));
            let fixed = Expr::Apply(*op, constants.collect::<Option<_>>()?);
            fixed.evaluate(&|_| Scalar::Undefined).ok()?.number().ok()??.into()
        }
    })
}

/// An equation with a product or a power, as cases in each of which the other side limits the operands.
pub(super) fn by_cases(equation: &Expr, domains: &[IntSet]) -> Option<Expr> {
    let Expr::Apply(Op::Eq, sides) = equation else { return None };
    let (value, result) = match &sides[..] {
        [value, result] | [result, value] if may_overflow(value, domains) => (value, result),
        _ => return None,
    };
    let magnitude = |expr| i64::try_from(span_of(expr, domains).magnitude()).ok();
    let most = magnitude(result).filter(|&most| most <= ROOM / 2)?.max(1);
    let Expr::Apply(op, operands) = value else { return None };
    let cases = match (op, &operands[..]) {
        (Op::Mul, [a, b]) => products(a, b, result, magnitude(a)?, most),
        (Op::SignedPow, [base, exponent]) => powers(base, exponent, span_of(exponent, domains), result, most),
        _ => return None,
    };
    Some(Expr::apply(Op::Or, cases))
}

/// The larger `a` is, the smaller `b` must be.
fn products(a: &Expr, b: &Expr, result: &Expr, largest: i64, most: i64) -> Vec<Expr> {
    let mut cases = Vec::from([a, b].map(|factor| all([is(factor, 0), is(result, 0)])));
    let mut low = 1;
    while low <= largest.min(most) {
        let high = low.saturating_mul(ROOM / most).min(largest.min(most));
        let product = Expr::apply(Op::Mul, [clamped(a, high), clamped(b, most / low)]);
        cases.push(all([within(a, high), within(b, most / low), equal(result, product)]));
        low = high + 1;
    }
    cases
}

fn powers(base: &Expr, exponent: &Expr, exponents: Span, result: &Expr, most: i64) -> Vec<Expr> {
    let is_even = is(&Expr::apply(Op::Mod, [exponent.clone(), Expr::int(2)]), 0);
    let is_negative = Expr::apply(Op::Lt, [exponent.clone(), Expr::int(0)]);
    let is_positive = Expr::apply(Op::Lt, [Expr::int(0), exponent.clone()]);
    let mut cases = vec![
        all([is(exponent, 0), is(result, 1)]),
        all([is(base, 0), is_positive, is(result, 0)]),
        all([is(base, 1), is(result, 1)]),
        all([is(base, -1), equal(result, Expr::apply(Op::If, [is_even, Expr::int(1), Expr::int(-1)]))]),
        all([Expr::apply(Op::Not, [within(base, 1)]), is_negative, is(result, 0)]),
    ];
    for power in (1..=most.ilog2()).filter(|&power| (exponents.low..=exponents.high).contains(&power.into()))
    {
        let root = i64::try_from(BigInt::from(most).nth_root(power)).expect("a root is no larger");
        let raised = Expr::apply(Op::SignedPow, [clamped(base, root), Expr::int(power.into())]);
        cases.push(all([is(exponent, power.into()), within(base, root), equal(result, raised)]));
    }
    cases
}

fn all<const N: usize>(truths: [Expr; N]) -> Expr {
    Expr::apply(Op::And, truths)
}

fn equal(a: &Expr, b: Expr) -> Expr {
    Expr::apply(Op::Eq, [a.clone(), b])
}

fn within(expr: &Expr, most: i64) -> Expr {
    IntSet::range(-most, most).test(expr)
}

fn clamped(expr: &Expr, most: i64) -> Expr {
    Expr::apply(Op::Max, [Expr::int(-most), Expr::apply(Op::Min, [Expr::int(most), expr.clone()])])
}
