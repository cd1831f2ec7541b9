//! Expressions over the positions of a relation, and what they mean.

use crate::core::Value;
use std::{fmt, sync::Arc};

/// What an expression evaluates to. Truth is an integer: 0 is false, and any other is true.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Scalar {
    Int(i64),
    Name(Arc<str>),
    /// The result of dividing by zero. Unless a guard stops it, it spreads to the top, where the
    /// tuple is not allowed.
    Undefined,
}

impl From<&Value> for Scalar {
    fn from(value: &Value) -> Scalar {
        match value {
            Value::Int(number) => Scalar::Int(*number),
            Value::Name(name) => Scalar::Name(name.as_str().into()),
        }
    }
}

impl From<bool> for Scalar {
    fn from(truth: bool) -> Scalar {
        Scalar::Int(truth.into())
    }
}

impl Scalar {
    /// The integer, or `None` if undefined.
    pub fn number(&self) -> Result<Option<i64>, ExprFault> {
        match self {
            Scalar::Int(number) => Ok(Some(*number)),
            Scalar::Name(name) => Err(ExprFault::NotANumber(name.clone())),
            Scalar::Undefined => Ok(None),
        }
    }

    /// Whether a relation holds where its expression has this result.
    pub fn holds(&self) -> Result<bool, ExprFault> {
        Ok(self.number()?.is_some_and(|number| number != 0))
    }
}

/// An operator. `And`, `Or` and `If` read from left to right and stop once the result is known,
/// so that they can guard a division.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    // One operand.
    Neg,
    Abs,
    Not,
    /// 1 where its operand is true, and 0 where that is false or undefined.
    Holds,
    // Two operands.
    Sub,
    /// Rounds towards zero.
    Div,
    /// Takes the dividend's sign.
    Mod,
    /// Undefined for a negative exponent.
    Pow,
    /// As `Pow`, but a negative exponent divides 1 by the power, rounding towards zero.
    SignedPow,
    Lt,
    Le,
    Eq,
    Ne,
    // Any number of operands.
    Add,
    Mul,
    And,
    Or,
    /// As `And`, in no order: a false operand decides, even after one that has no value.
    All,
    /// As `Or`, in no order: a true operand decides, even after one that has no value.
    Any,
    Xor,
    // At least one operand.
    Min,
    Max,
    /// The first operand equals one of the others.
    In,
    /// Condition, then, else.
    If,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Const(Scalar),
    Position(u32),
    Apply(Op, Vec<Expr>),
}

/// Why an expression has no meaning on some tuple.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ExprFault {
    Overflow,
    NotANumber(Arc<str>),
}

impl fmt::Display for ExprFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ExprFault::Overflow => write!(
                f,
                "its arithmetic overflows 64-bit integers; narrow the domains or scale the numbers down"
            ),
            ExprFault::NotANumber(name) => {
                write!(f, "it uses the name `{name}` as a number; compare names with ==, != or in")?;
                let is_formatted = name.starts_with('0') && name.parse::<u64>().is_ok();
                f.write_str(if is_formatted { ", or declare its variable with integers" } else { "" })
            }
        }
    }
}

impl Expr {
    pub fn int(number: i64) -> Expr {
        Expr::Const(Scalar::Int(number))
    }

    pub fn apply(op: Op, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::Apply(op, operands.into_iter().collect())
    }

    /// `low <= term <= high`.
    pub fn between(low: i64, term: Expr, high: i64) -> Expr {
        let ends = [[Expr::int(low), term.clone()], [term, Expr::int(high)]];
        Expr::apply(Op::And, ends.map(|pair| Expr::apply(Op::Le, pair)))
    }

    /// The number of its terms: operators, positions and constants.
    pub fn size(&self) -> usize {
        match self {
            Expr::Apply(_, operands) => 1 + operands.iter().map(Expr::size).sum::<usize>(),
            _ => 1,
        }
    }

    /// Whether it has an operator that some operands would leave undefined.
    pub fn is_partial(&self) -> bool {
        let Expr::Apply(op, operands) = self else { return false };
        let is_safe = match (op, &operands[..]) {
            (Op::Div | Op::Mod, [_, Expr::Const(Scalar::Int(divisor))]) => *divisor != 0,
            (Op::Pow | Op::SignedPow, [_, Expr::Const(Scalar::Int(exponent))]) => *exponent >= 0,
            _ => !matches!(op, Op::Div | Op::Mod | Op::Pow | Op::SignedPow),
        };
        !is_safe || operands.iter().any(Expr::is_partial)
    }

    /// Holds exactly where this does not, so also where this is undefined.
    pub fn negated(&self) -> Expr {
        let total = if self.is_partial() { Expr::apply(Op::Holds, [self.clone()]) } else { self.clone() };
        Expr::apply(Op::Not, [total])
    }

    /// The same expression with every position replaced.
    pub fn renumbered(&self, renumber: &mut impl FnMut(u32) -> u32) -> Expr {
        match self {
            Expr::Const(_) => self.clone(),
            Expr::Position(position) => Expr::Position(renumber(*position)),
            Expr::Apply(op, operands) => {
                Expr::Apply(*op, operands.iter().map(|operand| operand.renumbered(renumber)).collect())
            }
        }
    }

    /// Renumbers the positions from 0 in order of first appearance, and returns the old numbers.
    /// Expressions that differ only in their variables come out equal.
    pub fn abstracted(&self) -> (Expr, Vec<u32>) {
        let mut scope = indexmap::IndexSet::<u32, rustc_hash::FxBuildHasher>::default();
        let expr = self.renumbered(&mut |position| scope.insert_full(position).0 as u32);
        (expr, scope.into_iter().collect())
    }

    pub fn evaluate(&self, value_at: &impl Fn(u32) -> Scalar) -> Result<Scalar, ExprFault> {
        match self {
            Expr::Const(scalar) => Ok(scalar.clone()),
            Expr::Position(position) => Ok(value_at(*position)),
            Expr::Apply(op, operands) => {
                op.evaluate(operands.len(), |index| operands[index].evaluate(value_at))
            }
        }
    }
}

impl Op {
    /// Applies the operator to `count` operands, asking only for those that it reads.
    pub fn evaluate(
        self,
        count: usize,
        operand: impl Fn(usize) -> Result<Scalar, ExprFault>,
    ) -> Result<Scalar, ExprFault> {
        macro_rules! number {
            ($index:expr) => {
                match operand($index)?.number()? {
                    Some(number) => number,
                    None => return Ok(Scalar::Undefined),
                }
            };
        }
        let checked = |result: Option<i64>| result.map(Scalar::Int).ok_or(ExprFault::Overflow);
        match self {
            Op::Neg => checked(number!(0).checked_neg()),
            Op::Abs => checked(number!(0).checked_abs()),
            Op::Not => Ok((number!(0) == 0).into()),
            Op::Holds => Ok(operand(0)?.holds()?.into()),
            Op::Sub => checked(number!(0).checked_sub(number!(1))),
            Op::Lt => Ok((number!(0) < number!(1)).into()),
            Op::Le => Ok((number!(0) <= number!(1)).into()),
            Op::If => operand(if number!(0) != 0 { 1 } else { 2 }),
            Op::Div | Op::Mod | Op::Pow | Op::SignedPow => match (self, number!(0), number!(1)) {
                (Op::Div | Op::Mod, _, 0) | (Op::Pow, _, ..0) | (Op::SignedPow, 0, ..0) => {
                    Ok(Scalar::Undefined)
                }
                (Op::SignedPow, base, exponent @ ..0) => {
                    Ok(Scalar::Int((1 / base).pow(if exponent % 2 == 0 { 2 } else { 1 })))
                }
                (Op::Div, left, right) => checked(left.checked_div(right)),
                (Op::Mod, left, right) => Ok(Scalar::Int(left.wrapping_rem(right))),
                // Past 64, only 0, 1 and -1 do not overflow, and only the parity matters to them.
                (_, base, exponent) => checked(base.checked_pow(exponent.min(64 + exponent % 2) as u32)),
            },
            Op::Eq | Op::Ne | Op::In => {
                let (first, mut found) = (operand(0)?, false);
                let mut undefined = first == Scalar::Undefined;
                for index in 1..count {
                    let other = operand(index)?;
                    undefined |= other == Scalar::Undefined;
                    found |= other == first;
                }
                Ok(if undefined { Scalar::Undefined } else { (found != (self == Op::Ne)).into() })
            }
            Op::And | Op::Or => {
                let decisive = self == Op::Or;
                for index in 0..count {
                    if (number!(index) != 0) == decisive {
                        return Ok(decisive.into());
                    }
                }
                Ok((!decisive).into())
            }
            Op::All | Op::Any => {
                let decisive = self == Op::Any;
                let mut undecided = Ok((!decisive).into());
                for index in 0..count {
                    match operand(index).and_then(|result| result.number()) {
                        Ok(Some(number)) if (number != 0) == decisive => return Ok(decisive.into()),
                        Ok(Some(_)) => {}
                        Ok(None) => undecided = undecided.and(Ok(Scalar::Undefined)),
                        Err(fault) => undecided = undecided.and(Err(fault)),
                    }
                }
                undecided
            }
            Op::Add | Op::Mul | Op::Xor | Op::Min | Op::Max => {
                type Combine = fn(i64, i64) -> Option<i64>;
                let (mut result, combine): (i64, Combine) = match self {
                    Op::Add => (0, i64::checked_add),
                    Op::Mul => (1, i64::checked_mul),
                    Op::Xor => (0, |parity, next| Some(parity ^ i64::from(next != 0))),
                    Op::Min => (i64::MAX, |a, b| Some(a.min(b))),
                    _ => (i64::MIN, |a, b| Some(a.max(b))),
                };
                for index in 0..count {
                    result = combine(result, number!(index)).ok_or(ExprFault::Overflow)?;
                }
                Ok(Scalar::Int(result))
            }
        }
    }
}
