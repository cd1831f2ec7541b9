//! Passes the bounds that a constraint sets down to its variables, until none changes.

use super::{Expr, Op, Span};
use crate::limits::RANGE_SIZE;
use std::collections::VecDeque;

/// The ranges of the positions of some expressions. They lose only numbers that are in no solution.
pub(crate) trait Ranges: Sized {
    fn at(&self, position: u32) -> Span;

    fn keep(&mut self, position: u32, within: Span);

    fn span(&self, expr: &Expr) -> Span {
        expr.span(&|position| self.at(position))
    }

    fn require(&mut self, expr: &Expr) {
        let Expr::Apply(op, operands) = expr else { return };
        match (op, &operands[..]) {
            (Op::And | Op::All, _) => operands.iter().for_each(|operand| self.require(operand)),
            (Op::Eq, [a, b]) => self.equate(a, b),
            (Op::Le | Op::Lt, [a, b]) => self.order(a, b, (*op == Op::Lt).into()),
            (Op::Not, [Expr::Apply(op @ (Op::Le | Op::Lt), pair)]) => {
                self.order(&pair[1], &pair[0], (*op == Op::Le).into())
            }
            (Op::In, [term, members @ ..]) => {
                let hull = members.iter().map(|member| self.span(member)).reduce(Span::hull);
                self.restrict(term, hull.unwrap_or(Span::ALL))
            }
            _ => {}
        }
    }

    fn equate(&mut self, a: &Expr, b: &Expr) {
        self.restrict(a, self.span(b));
        self.restrict(b, self.span(a));
    }

    /// `a + gap <= b`.
    fn order(&mut self, a: &Expr, b: &Expr, gap: i128) {
        self.restrict(a, Span::new(Span::ALL.low, self.span(b).high - gap));
        self.restrict(b, Span::new(self.span(a).low + gap, Span::ALL.high));
    }

    fn restrict(&mut self, expr: &Expr, within: Span) {
        let (op, operands) = match expr {
            Expr::Const(_) => return,
            Expr::Position(position) => return self.keep(*position, within),
            Expr::Apply(op, operands) => (*op, operands),
        };
        let spans = Vec::from_iter(operands.iter().map(|operand| self.span(operand)));
        let within = within.meet(Span::apply(op, &spans));
        let total = spans.iter().fold((0, 0), |total, span| (total.0 + span.low, total.1 + span.high));
        for (place, (operand, &span)) in operands.iter().zip(&spans).enumerate() {
            let others = Span::new(total.0 - span.low, total.1 - span.high);
            let allowed = match (op, &operands[..]) {
                (Op::Add, _) => within.plus(others.negated()),
                (Op::Sub, _) if place == 0 => within.plus(others),
                (Op::Sub, _) => others.plus(within.negated()),
                (Op::Neg, _) => within.negated(),
                (Op::Abs, _) => within.mirrored(),
                (Op::Max, _) => Span::new(Span::ALL.low, within.high),
                (Op::Min, _) => Span::new(within.low, Span::ALL.high),
                // A product is furthest from 0 where the other factor is, and nearest likewise.
                (Op::Mul, [_, _]) if !others.has_zero() && others.is_bounded() => {
                    within.divided(others.low).hull(within.divided(others.high))
                }
                (Op::Mul, [a, b]) if a == b || !others.has_zero() => within.mirrored(),
                // No evaluation on intervals confirms this, so it is kept for what cannot yet be a variable.
                (Op::Mul, [_, _]) if !within.has_zero() && is_undeclarable(operand, span) => {
                    within.mirrored()
                }
                _ => continue,
            };
            if span.low < allowed.low || allowed.high < span.high {
                self.restrict(operand, allowed);
            }
        }
    }
}

fn is_undeclarable(operand: &Expr, span: Span) -> bool {
    matches!(operand, Expr::Position(_)) && span.high - span.low >= RANGE_SIZE.into()
}

/// The constraints that are to be looked at, since a range of theirs has changed.
pub(crate) struct Worklist {
    watchers: Vec<Vec<usize>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl Worklist {
    pub fn new(variables: usize, constraints: usize) -> Worklist {
        let watchers = vec![Vec::new(); variables];
        Worklist { watchers, queue: VecDeque::new(), is_queued: vec![false; constraints] }
    }

    /// Also queues the constraint.
    pub fn watch(&mut self, variable: u32, constraint: usize) {
        self.watchers[variable as usize].push(constraint);
        self.queue.extend((!std::mem::replace(&mut self.is_queued[constraint], true)).then_some(constraint));
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&constraint| self.is_queued[constraint] = false)
    }

    /// Queues the constraints of a variable, and returns their number.
    pub fn wake(&mut self, variable: u32) -> usize {
        let watchers = &self.watchers[variable as usize];
        self.queue
            .extend(watchers.iter().filter(|&&woken| !std::mem::replace(&mut self.is_queued[woken], true)));
        watchers.len()
    }
}
