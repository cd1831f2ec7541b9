//! Interval arithmetic: the range of an expression, from those of its positions.

use super::{Expr, Op, Scalar};
use crate::core::Domain;

/// Stands for no bound. It outweighs any sum of the other bounds of a model, and such sums fit.
const INFINITY: i128 = 1 << 100;
const LIMIT: i128 = i64::MAX as i128;

/// The least and greatest value of what is an integer on every tuple.
pub(crate) type Bounds = Option<(i64, i64)>;

pub(crate) fn hull(a: (i64, i64), b: (i64, i64)) -> (i64, i64) {
    (a.0.min(b.0), a.1.max(b.1))
}

/// Holds every number that an expression can be. Each end is infinite, or fits 64 bits with room to spare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub low: i128,
    pub high: i128,
    /// False if it may be a name, be undefined or overflow.
    is_total: bool,
}

impl From<&Scalar> for Span {
    fn from(scalar: &Scalar) -> Span {
        Span::from(scalar.number().ok().flatten().map(|number| (number, number)))
    }
}

impl From<Bounds> for Span {
    fn from(bounds: Bounds) -> Span {
        bounds.map_or(Span::ALL, |(low, high)| Span::new(low.into(), high.into()))
    }
}

impl Span {
    pub const ALL: Span = Span { low: -INFINITY, high: INFINITY, is_total: false };
    pub const ZERO: Span = Span::of_truth(false, false);
    pub const ONE: Span = Span::of_truth(true, true);
    pub const TRUTH: Span = Span::of_truth(false, true);

    /// Widens ends that are too far out.
    pub fn new(low: i128, high: i128) -> Span {
        Span {
            low: if low <= -LIMIT { -INFINITY } else { low.min(LIMIT - 1) },
            high: if high >= LIMIT { INFINITY } else { high.max(1 - LIMIT) },
            is_total: -LIMIT < low && high < LIMIT,
        }
    }

    const fn of_truth(must_hold: bool, may_hold: bool) -> Span {
        Span { low: must_hold as i128, high: may_hold as i128, is_total: true }
    }

    fn total_if(self, is_total: bool) -> Span {
        Span { is_total: self.is_total && is_total, ..self }
    }

    pub fn bounds(self) -> Bounds {
        self.is_total.then_some((self.low as i64, self.high as i64))
    }

    pub fn is_bounded(self) -> bool {
        self.magnitude() < INFINITY
    }

    pub fn has_zero(self) -> bool {
        self.low <= 0 && 0 <= self.high
    }

    /// Whether it is not 0.
    pub fn truth(self) -> Span {
        Span::of_truth(!self.has_zero(), self.magnitude() > 0).total_if(self.is_total)
    }

    pub fn hull(self, other: Span) -> Span {
        Span::new(self.low.min(other.low), self.high.max(other.high))
            .total_if(self.is_total && other.is_total)
    }

    /// It is empty if they are apart.
    pub fn meet(self, other: Span) -> Span {
        Span::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn negated(self) -> Span {
        Span { low: -self.high, high: -self.low, ..self }
    }

    pub fn plus(self, other: Span) -> Span {
        Span::new(self.low + other.low, self.high + other.high).total_if(self.is_total && other.is_total)
    }

    fn corners(self, other: Span, op: fn(i128, i128) -> i128) -> Span {
        let [[a, b], [c, d]] =
            [self.low, self.high].map(|left| [other.low, other.high].map(|end| op(left, end)));
        Span::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d)).total_if(self.is_total && other.is_total)
    }

    fn times(self, other: Span) -> Span {
        self.corners(other, i128::saturating_mul)
    }

    pub fn magnitude(self) -> i128 {
        self.high.max(-self.low)
    }

    fn absolute(self) -> Span {
        Span { low: self.low.max(-self.high).max(0), high: self.magnitude(), ..self }
    }

    /// All that is no further from 0 than it is.
    pub fn mirrored(self) -> Span {
        self.hull(self.negated())
    }

    /// The integers that `factor`, which is not 0, takes into it.
    pub fn divided(self, factor: i128) -> Span {
        let (Span { low, high, .. }, factor) = (if factor < 0 { self.negated() } else { self }, factor.abs());
        let down = |end: i128| if end == INFINITY { end } else { end.div_euclid(factor) };
        Span::new(-down(-low), down(high))
    }

    /// The result of an operator on any operands within these.
    pub fn apply(op: Op, operands: &[Span]) -> Span {
        let (each, at) = (operands.iter().copied(), |place: usize| operands[place]);
        let pick = |spans: &mut dyn Iterator<Item = Span>, end: fn(i128, i128) -> i128, empty: Span| {
            spans.reduce(|a, b| Span::new(end(a.low, b.low), end(a.high, b.high))).unwrap_or(empty)
        };
        let mut truths = each.clone().map(Span::truth);
        let span = match op {
            Op::All if truths.clone().any(|truth| truth == Span::ZERO) => return Span::ZERO,
            Op::Any if truths.clone().any(|truth| truth == Span::ONE) => return Span::ONE,
            Op::And | Op::All => pick(&mut truths, i128::min, Span::ONE),
            Op::Or | Op::Any => pick(&mut truths, i128::max, Span::ZERO),
            Op::Xor => Span::TRUTH,
            Op::Not => Span::ONE.plus(at(0).truth().negated()),
            Op::Holds if at(0).is_total => at(0).truth(),
            Op::Holds => at(0).truth().hull(Span::ZERO),
            Op::Lt => Span::of_truth(at(0).high < at(1).low, at(0).low < at(1).high),
            Op::Le => Span::of_truth(at(0).high <= at(1).low, at(0).low <= at(1).high),
            Op::Eq | Op::Ne | Op::In => {
                let are_apart =
                    operands[1..].iter().all(|other| other.high < at(0).low || at(0).high < other.low);
                if are_apart { Span::of_truth(op == Op::Ne, op == Op::Ne) } else { Span::TRUTH }
            }
            Op::Neg => at(0).negated(),
            Op::Abs => at(0).absolute(),
            Op::Sub => at(0).plus(at(1).negated()),
            Op::Add => each.clone().fold(Span::ZERO, Span::plus),
            Op::Mul => each.clone().fold(Span::ONE, Span::times),
            Op::Min => pick(&mut each.clone(), i128::min, Span::ALL),
            Op::Max => pick(&mut each.clone(), i128::max, Span::ALL),
            Op::If => at(1).hull(at(2)),
            Op::Div if at(0).is_bounded() && !at(1).has_zero() => at(0).corners(at(1), |a, b| a / b),
            Op::Div if at(1).low >= 0 => at(0).hull(Span::ZERO).divided(at(1).low.max(1)).total_if(false),
            Op::Div => at(0).mirrored().total_if(false),
            Op::Mod => {
                let (dividend, most) = (at(0).hull(Span::ZERO), (at(1).magnitude() - 1).max(0));
                Span::new(dividend.low.max(-most), dividend.high.min(most)).total_if(!at(1).has_zero())
            }
            Op::Pow | Op::SignedPow => {
                let (base, exponent) = (at(0), at(1).high.clamp(0, 64) as u32);
                let powers = Span::new(0, base.magnitude().max(1).saturating_pow(exponent)).total_if(false);
                if base.low >= 0 { powers } else { powers.mirrored() }
            }
        };
        span.total_if(operands.iter().all(|operand| operand.is_total))
    }
}

impl Expr {
    /// Its range, where each position lies in the one that `at` gives.
    pub fn span(&self, at: &impl Fn(u32) -> Span) -> Span {
        match self {
            Expr::Const(scalar) => scalar.into(),
            Expr::Position(position) => at(*position),
            Expr::Apply(op, operands) => match &operands[..] {
                [a, b] if *op == Op::Mul && a == b => Span::apply(*op, &[a.span(at).absolute(); 2]),
                [a, b] => Span::apply(*op, &[a.span(at), b.span(at)]),
                _ => Span::apply(*op, &Vec::from_iter(operands.iter().map(|operand| operand.span(at)))),
            },
        }
    }

    /// Whether intervals alone cannot show that its arithmetic stays within 64 bits.
    pub fn may_overflow(&self, at: &impl Fn(u32) -> Span) -> bool {
        let Expr::Apply(op, operands) = self else { return false };
        matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Pow | Op::SignedPow) && !self.span(at).is_bounded()
            || operands.iter().any(|operand| operand.may_overflow(at))
    }
}

impl Domain {
    /// All integers, if it has a name among its values.
    pub fn span(&self) -> Span {
        match self.first_of_range() {
            Some(low) => Span::new(low.into(), i128::from(low) + i128::from(self.size() - 1)),
            None => {
                let each = self.values().iter().map(|value| value.as_int().map(|number| (number, number)));
                each.reduce(|a, b| Some(hull(a?, b?))).flatten().into()
            }
        }
    }

    /// Whether its values are integers, in ascending order.
    pub fn is_ascending(&self) -> bool {
        self.first_of_range().is_some() || (self.names().next().is_none() && self.values().is_sorted())
    }
}
