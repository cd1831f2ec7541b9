//! How a term that a constraint computes, such as a load or a count, is compared.

use super::terms::{between, member, not};
use crate::model::{Expr, Op};

/// One of `lt`, `le`, `ge`, `gt`, `eq` and `ne`.
#[derive(Clone, Copy)]
pub(crate) struct Relop {
    pub op: Op,
    /// Whether the operands change sides, as for `ge` and `gt`.
    pub mirrored: bool,
}

impl Relop {
    pub const AT_MOST: Relop = Relop { op: Op::Le, mirrored: false };
    pub const EQUAL: Relop = Relop { op: Op::Eq, mirrored: false };

    pub fn ascending(strictly: bool) -> Relop {
        Relop { op: if strictly { Op::Lt } else { Op::Le }, mirrored: false }
    }

    pub fn named(name: &str) -> Option<Relop> {
        let known = [
            ("lt", Op::Lt, false),
            ("le", Op::Le, false),
            ("gt", Op::Lt, true),
            ("ge", Op::Le, true),
            ("eq", Op::Eq, false),
            ("ne", Op::Ne, false),
        ];
        let (_, op, mirrored) = known.into_iter().find(|known| known.0.eq_ignore_ascii_case(name))?;
        Some(Relop { op, mirrored })
    }

    pub fn of(self, left: Expr, right: Expr) -> Expr {
        Expr::apply(self.op, if self.mirrored { [right, left] } else { [left, right] })
    }
}

pub(crate) enum Condition {
    Compare(Relop, Expr),
    Range(Expr, Expr),
    Set(Vec<Expr>),
    Not(Box<Condition>),
}

impl From<Expr> for Condition {
    fn from(value: Expr) -> Condition {
        Condition::Compare(Relop::EQUAL, value)
    }
}

impl Condition {
    /// That `term` meets the condition.
    pub fn on(&self, term: Expr) -> Expr {
        match self {
            Condition::Compare(comparison, other) => comparison.of(term, other.clone()),
            Condition::Range(low, high) => between(low.clone(), term, high.clone()),
            Condition::Set(values) => member(term, values),
            Condition::Not(condition) => not(condition.on(term)),
        }
    }
}
