//! `intension` and `clause`, and the operators of XCSP3's functional expressions.

use super::{Reader, lists::sole_or, terms::Cursor};
use crate::{
    constraints::{
        Relop, Statement,
        terms::{all, any, not},
    },
    error::{Error, Result},
    model::{Expr, Op},
    read::{counted, text::quoted, xcsp::xml::Element},
};
use std::ops::RangeInclusive;

const MANY: usize = usize::MAX;

/// Each operator, and how many operands it takes.
const OPERATORS: [(&str, RangeInclusive<usize>); 27] = [
    ("neg", 1..=1),
    ("abs", 1..=1),
    ("sqr", 1..=1),
    ("not", 1..=1),
    ("sub", 2..=2),
    ("div", 2..=2),
    ("mod", 2..=2),
    ("pow", 2..=2),
    ("dist", 2..=2),
    ("imp", 2..=2),
    ("lt", 2..=2),
    ("le", 2..=2),
    ("ge", 2..=2),
    ("gt", 2..=2),
    ("in", 2..=2),
    ("notin", 2..=2),
    ("if", 3..=3),
    ("eq", 2..=MANY),
    ("ne", 2..=MANY),
    ("iff", 2..=MANY),
    ("add", 1..=MANY),
    ("mul", 1..=MANY),
    ("min", 1..=MANY),
    ("max", 1..=MANY),
    ("and", 1..=MANY),
    ("or", 1..=MANY),
    ("xor", 1..=MANY),
];

pub(super) fn is_operator(word: &str) -> bool {
    word == "set" || OPERATORS.iter().any(|operator| operator.0 == word)
}

pub(super) fn intension<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let predicate = reader.single_term(sole_or(element, "function")?)?;
    reader.draft.require(predicate)
}

pub(super) fn clause<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let literals = reader.list(element)?;
    reader.draft.require(any(literals))
}

impl Reader<'_, '_> {
    /// An operator's application, from after its opening bracket.
    pub(super) fn call(&mut self, name: &str, cursor: &mut Cursor, depth: usize) -> Result<Expr> {
        let Some(&(name, ref arity)) =
            OPERATORS.iter().find(|operator| operator.0.eq_ignore_ascii_case(name))
        else {
            let error = Error::input(format!("the operator {} is not supported", quoted(name)));
            let names = OPERATORS.map(|operator| operator.0);
            return Err(error
                .with_help(format!("the operators are {}", names.join(", ")))
                .suggesting(name, names));
        };
        if matches!(name, "in" | "notin") {
            let term = self.term(cursor, depth + 1)?;
            cursor.expect(b',')?;
            let set = self.membership(cursor, depth + 1)?;
            cursor.expect(b')')?;
            // A range holds its term twice.
            let inside = set.on(self.draft.copy(&term)?);
            return Ok(if name == "in" { inside } else { not(inside) });
        }
        let operands = self.items_until(b')', cursor, depth + 1, Self::only_terms)?;
        if !arity.contains(&operands.len()) {
            let at_least = if *arity.end() == MANY { "at least " } else { "" };
            let wanted = counted(*arity.start(), "operand");
            return Err(Error::input(format!("`{name}` takes {at_least}{wanted}, not {}", operands.len())));
        }
        self.application(name, operands)
    }

    fn application(&mut self, name: &str, mut operands: Vec<Expr>) -> Result<Expr> {
        let op = match name {
            "eq" | "ne" | "iff" if operands.len() > 2 => return self.pairwise(name, &operands),
            "iff" => return Ok(not(Expr::Apply(Op::Xor, operands))),
            "dist" => return Ok(Expr::apply(Op::Abs, [Expr::Apply(Op::Sub, operands)])),
            "sqr" => return Ok(Expr::apply(Op::Pow, [operands.remove(0), Expr::int(2)])),
            "imp" => return Ok(any(vec![not(operands.remove(0)), operands.remove(0)])),
            "and" => return Ok(all(operands)),
            "or" => return Ok(any(operands)),
            "neg" => Op::Neg,
            "abs" => Op::Abs,
            "not" => Op::Not,
            "sub" => Op::Sub,
            "div" => Op::Div,
            "mod" => Op::Mod,
            "pow" => Op::SignedPow,
            "if" => Op::If,
            "add" => Op::Add,
            "mul" => Op::Mul,
            "min" => Op::Min,
            "max" => Op::Max,
            "xor" => Op::Xor,
            _ => {
                let comparison = Relop::named(name).expect("the other operators are comparisons");
                return Ok(comparison.of(operands.remove(0), operands.remove(0)));
            }
        };
        Ok(Expr::Apply(op, operands))
    }

    /// `eq` and `iff` hold between each operand and the next, and `ne` between any two.
    fn pairwise(&mut self, name: &str, operands: &[Expr]) -> Result<Expr> {
        let mut pairs = Vec::new();
        for (index, second) in operands.iter().enumerate().skip(1) {
            for first in &operands[if name == "ne" { 0 } else { index - 1 }..index] {
                self.draft.grow(1)?;
                let pair = vec![self.draft.copy(first)?, self.draft.copy(second)?];
                pairs.push(self.application(name, pair)?);
            }
        }
        // As for two operands, there is no result unless each has a value. `And` might stop before it.
        Ok(Expr::Apply(if operands.iter().any(Expr::is_partial) { Op::Min } else { Op::And }, pairs))
    }
}
