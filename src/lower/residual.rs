//! Unrolls any expression: a state is what is left of it once the positions so far are put in.
//!
//! Simplifying, with the bounds of the positions to come, is what makes states meet.

use super::ByValue;
use crate::{
    automata::{Column, Graph, Walk},
    budget::{Budget, Stop, Work},
    model::{Expr, Op, Scalar, Span},
};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::{hash::BuildHasher, ops::Range};

/// The most terms in the states of one layer. Two layers are held at a time, at about 40 bytes a term.
const LAYER_TERMS: usize = 16_000_000;

struct Residual<'a> {
    values: &'a ByValue<Scalar>,
    spans: Vec<Span>,
    /// Whether each position's values are ascending integers.
    is_ascending: Vec<bool>,
    layer: LayerSize,
}

/// Whether `expr` gives 0 or 1 on every tuple because it only compares names or numbers for equality.
fn compares_leaves(op: Op, operands: &[Expr]) -> bool {
    let plain =
        |operand: &Expr| matches!(operand, Expr::Position(_) | Expr::Const(Scalar::Int(_) | Scalar::Name(_)));
    matches!(op, Op::Eq | Op::Ne | Op::In) && operands.iter().all(plain)
}

impl Residual<'_> {
    /// `expr` with `value` for `position`, simplified. A fault is left in place, unevaluated, since a
    /// guard may yet keep every tuple from it.
    fn put(&self, expr: &Expr, position: u32, value: &Scalar) -> (Expr, Span) {
        let (op, operands) = match expr {
            Expr::Const(scalar) => return (expr.clone(), scalar.into()),
            Expr::Position(mentioned) if *mentioned == position => {
                return (Expr::Const(value.clone()), value.into());
            }
            Expr::Position(other) => return (expr.clone(), self.spans[*other as usize]),
            Expr::Apply(op, operands) => (*op, operands),
        };
        let (mut operands, mut ranges): (Vec<Expr>, Vec<Span>) =
            operands.iter().map(|operand| self.put(operand, position, value)).unzip();
        if let (Op::If, Some((low, high))) = (op, ranges.first().and_then(|range| range.truth().bounds()))
            && low == high
        {
            let taken = if low == 1 { 1 } else { 2 };
            return (operands.swap_remove(taken), ranges[taken]);
        }
        fold_constants(op, &mut operands, &mut ranges);
        if operands.iter().all(|operand| matches!(operand, Expr::Const(_)))
            && let Ok(result) =
                op.evaluate(operands.len(), |index| operands[index].evaluate(&|_| Scalar::Undefined))
        {
            let span = Span::from(&result);
            return (Expr::Const(result), span);
        }
        let span = Span::apply(op, &ranges);
        match span.bounds() {
            Some((low, high)) if low == high => (Expr::int(low), span),
            None if compares_leaves(op, &operands) => (Expr::Apply(op, operands), Span::TRUTH),
            _ => (Expr::Apply(op, operands), span),
        }
    }
}

/// Merges or drops the constant operands of an operator that takes any number.
fn fold_constants(op: Op, operands: &mut Vec<Expr>, ranges: &mut Vec<Span>) {
    if !matches!(op, Op::Add | Op::Mul | Op::Min | Op::Max | Op::Xor | Op::And | Op::Or | Op::All | Op::Any) {
        return;
    }
    let mut merged: Option<i64> = None;
    for (operand, range) in std::mem::take(operands).into_iter().zip(std::mem::take(ranges)) {
        let number = if let Expr::Const(Scalar::Int(number)) = operand { Some(number) } else { None };
        match (op, number) {
            (Op::And | Op::All, Some(number)) if number != 0 => continue,
            (Op::Or | Op::Any, Some(0)) => continue,
            (Op::And | Op::Or | Op::All | Op::Any, Some(number)) => {
                // Nothing after a decisive operand is read.
                merged = Some(number);
                break;
            }
            (_, Some(number)) => {
                let pair = [number, merged.unwrap_or_default()];
                if let Ok(Scalar::Int(result)) =
                    op.evaluate(1 + usize::from(merged.is_some()), |index| Ok(Scalar::Int(pair[index])))
                {
                    merged = Some(result);
                    continue;
                }
            }
            _ => {}
        }
        operands.push(operand);
        ranges.push(range);
    }
    operands.extend(merged.map(Expr::int));
    ranges.extend(merged.map(|number| Span::from(&Scalar::Int(number))));
}

/// Counts the terms in the states of the layer being made. Steps alone would let them fill the memory.
#[derive(Default)]
struct LayerSize {
    depth: usize,
    terms: usize,
    /// The hashes of its states, from when it has grown large. Before that, a repeat counts again.
    known: FxHashSet<u64>,
}

impl LayerSize {
    fn add(&mut self, depth: usize, state: &Expr) -> Work<()> {
        if depth != self.depth {
            *self = LayerSize { depth, ..LayerSize::default() };
        }
        if self.terms < LAYER_TERMS / 8 || self.known.insert(FxBuildHasher.hash_one(state)) {
            self.terms += state.size();
        }
        if self.terms > LAYER_TERMS { Err(Stop::TooBig) } else { Ok(()) }
    }
}

impl Walk for Residual<'_> {
    type State = Expr;

    fn step(&mut self, state: &Expr, depth: usize, position: usize, value: u32) -> Work<Option<Expr>> {
        let value = &self.values[position][value as usize];
        let rest = match depth + 1 == self.values.len() {
            true => Expr::Const(state.evaluate(&|_| value.clone())?),
            false => self.put(state, position as u32, value).0,
        };
        Ok(match rest {
            Expr::Const(result) => result.holds()?.then_some(Expr::int(1)),
            rest => self.layer.add(depth, &rest).map(|()| Some(rest))?,
        })
    }

    fn accepts(&mut self, state: &Expr) -> Work<bool> {
        Ok(state.evaluate(&|_| Scalar::Undefined)?.holds()?)
    }

    fn weight(&self, state: &Expr) -> usize {
        state.size() / 2
    }

    fn judges_ranges(&self, position: usize) -> bool {
        self.is_ascending[position]
    }

    fn step_over(&mut self, state: &Expr, position: usize, values: Range<u32>) -> Option<Option<Expr>> {
        let [first, last] =
            [values.start, values.end - 1].map(|end| Span::from(&self.values[position][end as usize]));
        let span = state
            .span(&|at| if at as usize == position { first.hull(last) } else { self.spans[at as usize] });
        match span.truth().bounds()? {
            (0, 1) => None,
            (holds, _) => Some((holds == 1).then_some(Expr::int(1))),
        }
    }
}

pub(super) fn graph(
    sizes: &[u32],
    expr: &Expr,
    values: &ByValue<Scalar>,
    budget: &mut Budget,
) -> Work<Graph> {
    let range = |values: &[Scalar]| values.iter().map(Span::from).reduce(Span::hull).unwrap_or(Span::ALL);
    let spans: Vec<Span> = values.iter().map(|values| range(values)).collect();
    let is_ascending = values
        .iter()
        .zip(&spans)
        .map(|(values, span)| span.bounds().is_some() && values.is_sorted())
        .collect();
    // A function's result goes last, so that its tuples are listed from its arguments.
    let is_result = |&position: &u32| match expr {
        Expr::Apply(Op::Eq, sides) => {
            sides[0] == Expr::Position(position) && matches!(sides[1], Expr::Apply(..))
        }
        _ => false,
    };
    let (results, arguments): (Vec<u32>, Vec<u32>) = (0..sizes.len() as u32).partition(is_result);
    Graph::unroll(
        &Column::ordered(sizes, arguments.into_iter().chain(results)),
        &mut Residual { values, spans, is_ascending, layer: LayerSize::default() },
        expr.clone(),
        budget,
    )
}
