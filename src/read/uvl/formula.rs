//! The grammar of a constraint. Its names are looked up later, once all features are known.

use super::{lexer::TokenLine, unsupported};
use crate::{
    error::{Error, Result},
    limits::NESTING,
    model::{Expr, Op},
    read::{text::quoted, too_deep, values::whole_number},
};

/// What a position of a formula stands for.
pub(super) enum Mention {
    /// A feature, or `feature.attribute`.
    Named(String),
    /// Over all features, or those from one down.
    Sum { root: Option<String>, attribute: String },
}

pub(super) struct CrossTreeRule<'t> {
    pub place: &'t str,
    pub expr: Expr,
    /// By position, each with its place.
    pub mentions: Vec<(Mention, &'t str)>,
}

/// From the loosest to the tightest. All group to the left, as in UVL's own grammar.
const OPERATORS: [&[&str]; 7] =
    [&["<=>"], &["=>"], &["|"], &["&"], &["==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/"]];
/// What follows `!` is a comparison, or tighter.
const COMPARISON: usize = 4;

pub(super) fn parse<'t>(line: &mut TokenLine<'t>) -> Result<CrossTreeRule<'t>> {
    let (place, mut parser) = (line.peek(), Parser { line, mentions: Vec::new(), depth: 0 });
    let expr = parser.binary(0).map_err(|error| parser.line.text.blame(place, error))?.0;
    Ok(CrossTreeRule { place, expr, mentions: parser.mentions })
}

struct Parser<'l, 't> {
    line: &'l mut TokenLine<'t>,
    mentions: Vec<(Mention, &'t str)>,
    depth: usize,
}

/// An expression, and its height as it is written.
type Subtree = (Expr, usize);

fn unary(op: Op, (operand, height): Subtree) -> Subtree {
    (Expr::apply(op, [operand]), height + 1)
}

/// For the `!` or `-` in what an operator stands for, which is no level of the text.
fn implicit(op: Op, (operand, height): Subtree) -> Subtree {
    (Expr::apply(op, [operand]), height)
}

fn joined(op: Op, (mut left, height): Subtree, right: Subtree) -> Subtree {
    match &mut left {
        Expr::Apply(left_op, operands)
            if *left_op == op && matches!(op, Op::And | Op::Or | Op::Add | Op::Mul | Op::Xor) =>
        {
            operands.push(right.0);
            (left, height.max(right.1 + 1))
        }
        _ => (Expr::apply(op, [left, right.0]), height.max(right.1) + 1),
    }
}

impl Parser<'_, '_> {
    /// Operands joined by the operators from a level on.
    fn binary(&mut self, loosest: usize) -> Result<Subtree> {
        // One level of the text is an operator and its brackets.
        self.depth += 1;
        let mut left = if self.depth > 2 * NESTING + 1 { Err(too_deep()) } else { self.operand() }?;
        while let Some(level) =
            (loosest..OPERATORS.len()).find(|&level| OPERATORS[level].contains(&self.line.peek()))
        {
            let (sign, right) = (self.line.take(), self.binary(level + 1)?);
            left = match sign {
                "<=>" => joined(Op::Xor, left, implicit(Op::Not, right)),
                "=>" => joined(Op::Or, implicit(Op::Not, left), right),
                "|" => joined(Op::Or, left, right),
                "&" => joined(Op::And, left, right),
                "==" => joined(Op::Eq, left, right),
                "!=" => joined(Op::Ne, left, right),
                "<" => joined(Op::Lt, left, right),
                "<=" => joined(Op::Le, left, right),
                ">" => joined(Op::Lt, right, left),
                ">=" => joined(Op::Le, right, left),
                "+" => joined(Op::Add, left, right),
                "-" => joined(Op::Add, left, implicit(Op::Neg, right)),
                "*" => joined(Op::Mul, left, right),
                _ => {
                    return Err(self.line.text.blame(
                        sign,
                        unsupported(
                            "division, which in UVL is on real numbers",
                            "multiply the other side instead",
                        ),
                    ));
                }
            };
            if left.1 > NESTING {
                break;
            }
        }
        self.depth -= 1;
        if left.1 > NESTING { Err(too_deep()) } else { Ok(left) }
    }

    fn operand(&mut self) -> Result<Subtree> {
        let (text, place) = (self.line.text, self.line.peek());
        let mention = match (place, self.line.ahead(1)) {
            ("!" | "-" | "(", _) => {
                return match self.line.take() {
                    "!" => self.binary(COMPARISON).map(|operand| unary(Op::Not, operand)),
                    "-" => self.binary(OPERATORS.len()).map(|operand| unary(Op::Neg, operand)),
                    _ => self.binary(0).and_then(|inner| self.line.require(")").map(|()| inner)),
                };
            }
            ("sum", "(") => {
                _ = (self.line.take(), self.line.take());
                let first = self.line.reference()?;
                let second = self.line.take_if(",").then(|| self.line.reference()).transpose()?;
                self.line.require(")")?;
                match second {
                    Some(attribute) => Mention::Sum { root: Some(first), attribute },
                    None => Mention::Sum { root: None, attribute: first },
                }
            }
            ("avg" | "len" | "floor" | "ceil", "(") => {
                let error = unsupported(
                    &format!("the function {}", quoted(place)),
                    "of UVL's functions, it reads `sum`",
                );
                return Err(text.blame(place, error));
            }
            _ if place.starts_with('\'') => {
                return Err(
                    text.blame(place, unsupported("constraints on strings", "make each string a feature"))
                );
            }
            _ if !place.is_empty()
                && place.chars().all(|character| character.is_ascii_digit() || character == '.') =>
            {
                let number = integer(self.line.take()).ok_or_else(|| text.blame(place, not_an_integer()))?;
                return Ok((Expr::int(number), 0));
            }
            _ => Mention::Named(self.line.reference()?),
        };
        self.mentions.push((mention, place));
        Ok((Expr::Position(self.mentions.len() as u32 - 1), 0))
    }
}

pub(super) fn integer(token: &str) -> Option<i64> {
    // Here a point is always a decimal point, so `1.000` is 1.
    let whole = token.split_once('.').filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
    whole.map_or(token, |(integral, _)| integral).parse().ok().or_else(|| whole_number(token))
}

pub(super) fn not_an_integer() -> Error {
    unsupported(
        "arithmetic on anything but integers of 64 bits",
        "give the numbers in a smaller unit, such as cents",
    )
}
