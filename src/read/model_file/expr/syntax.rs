//! An expression as it was written. Its constructors keep it within the limits.

use super::lexer::Token;
use crate::{
    error::{Error, Result},
    limits::{EXPRESSION_TERMS, NESTING},
    model::Op,
    read::{too_deep, too_many},
};

#[derive(Clone)]
pub(super) enum Syntax<'a> {
    /// With its digits.
    Integer(i64, &'a str),
    Leaf(Token<'a>),
    Apply(Application<'a>),
}

#[derive(Clone)]
pub(super) struct Application<'a> {
    pub op: Op,
    pub operands: Vec<Syntax<'a>>,
    /// Whether a slice among the operands stands for its cells.
    pub spreads: bool,
    height: usize,
    size: usize,
}

impl Syntax<'_> {
    pub fn height_and_size(&self) -> (usize, usize) {
        match self {
            Syntax::Apply(application) => (application.height, application.size),
            _ => (0, 1),
        }
    }
}

fn application(op: Op, operands: Vec<Syntax>, spreads: bool) -> Result<Syntax> {
    let measures = operands.iter().map(Syntax::height_and_size);
    let (height, size) =
        measures.fold((1, 1), |(height, size), below| (height.max(below.0 + 1), size + below.1));
    if height > NESTING {
        return Err(too_deep());
    }
    if size > EXPRESSION_TERMS {
        return Err(too_long());
    }
    Ok(Syntax::Apply(Application { op, operands, spreads, height, size }))
}

pub(super) fn apply(op: Op, operands: Vec<Syntax>) -> Result<Syntax> {
    application(op, operands, false)
}

pub(super) fn spreading(op: Op, operands: Vec<Syntax>) -> Result<Syntax> {
    application(op, operands, true)
}

/// A lone operand stands for itself.
pub(super) fn joined(op: Op, mut operands: Vec<Syntax>) -> Result<Syntax> {
    if operands.len() == 1 { Ok(operands.remove(0)) } else { apply(op, operands) }
}

/// `!premise`, in what an implication stands for. That is no level of the text.
pub(super) fn premise_of(premise: Syntax) -> Syntax {
    let (height, size) = premise.height_and_size();
    Syntax::Apply(Application {
        op: Op::Not,
        operands: vec![premise],
        spreads: false,
        height,
        size: size + 1,
    })
}

pub(super) fn negate(syntax: Syntax) -> Result<Syntax> {
    match syntax {
        // A literal is never `i64::MIN`, so neither is its negation.
        Syntax::Integer(number, place) => Ok(Syntax::Integer(-number, place)),
        _ => apply(Op::Neg, vec![syntax]),
    }
}

pub(super) fn too_long() -> Error {
    too_many("terms in one expression", EXPRESSION_TERMS, "split it into several constraints")
}
