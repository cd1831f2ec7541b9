//! Finds bounds for variables that have none, or loose ones, before they are declared.

use super::{
    requirement::{Requirement, Stated},
    set::IntSet,
    span::Span,
    syntax::Atom,
};
use crate::{
    core::Value,
    model::{Expr, Op, Relation},
    steps,
};
use std::collections::VecDeque;

/// A narrower domain stays as it is declared.
const LOOSE: u64 = 1024;
/// `x < y` and `y < x` would otherwise creep on for ever.
const MOST_CHANGES: u8 = 64;

struct Narrower<'d> {
    domains: &'d mut [IntSet],
    changes_left: Vec<u8>,
    changed: Vec<u32>,
    is_refuted: bool,
    steps: u64,
}

/// Removes only values that are in no solution. Returns the item that leaves none, if it meets one.
pub(super) fn narrow<'a>(requirements: &[Stated<'a>], domains: &mut [IntSet]) -> Option<&'a str> {
    let changes = |domain: &IntSet| if domain.width() > LOOSE { MOST_CHANGES } else { 0 };
    let mut changes_left = Vec::from_iter(domains.iter().map(changes));
    // MiniZinc declares an element's result with the range of the entries, and most values are no entry.
    for (_, requirement) in requirements {
        if let Requirement::Element { result: Atom::Variable(result), .. } = requirement {
            changes_left[*result as usize] = MOST_CHANGES;
        }
    }
    let mut narrower = Narrower { domains, changes_left, changed: Vec::new(), is_refuted: false, steps: 0 };
    let (mut watchers, mut sizes) = (vec![Vec::new(); narrower.domains.len()], vec![0; requirements.len()]);
    let (mut queue, mut is_queued) = (VecDeque::new(), vec![false; requirements.len()]);
    for (number, (_, requirement)) in requirements.iter().enumerate() {
        requirement.for_each_variable(&mut |variable| {
            sizes[number] += 1;
            if narrower.changes_left[variable as usize] > 0 {
                watchers[variable as usize].push(number);
                queue.extend((!std::mem::replace(&mut is_queued[number], true)).then_some(number));
            }
        });
    }
    while let Some(number) = queue.pop_front().filter(|_| narrower.steps < steps::TIGHTENING) {
        let (place, requirement) = &requirements[number];
        narrower.apply(requirement);
        if narrower.is_refuted {
            return Some(place);
        }
        // A relation on constants says all that it can at once.
        is_queued[number] = matches!(requirement, Requirement::Whole { .. });
        narrower.steps += sizes[number];
        for &woken in narrower.changed.drain(..).flat_map(|variable| &watchers[variable as usize]) {
            narrower.steps += 1;
            queue.extend((!std::mem::replace(&mut is_queued[woken], true)).then_some(woken));
        }
    }
    None
}

impl Narrower<'_> {
    fn span(&self, expr: &Expr) -> Span {
        Span::of(expr, self.domains)
    }

    fn apply(&mut self, requirement: &Requirement) {
        match requirement {
            Requirement::Holds(expr) => self.require(expr),
            Requirement::Function { result, value, .. } => self.equate(&Expr::Position(*result), value),
            Requirement::Element { index, entries, result } => {
                self.steps += entries.len() as u64;
                self.restrict(index, Span::new(1, entries.len() as i128));
                let runs = entries.iter().flat_map(|entry| self.span(entry).to_set().hull());
                self.keep(*result, &IntSet::of_runs(runs.collect()));
            }
            Requirement::Whole { relation, scope, switch: None | Some((_, Atom::Constant(1))) } => {
                for (column, &atom) in scope.iter().enumerate() {
                    let is_loose = atom.variable().is_some_and(|own| self.changes_left[own as usize] > 0);
                    if let Some(values) =
                        is_loose.then(|| self.column(relation, column, scope.len())).flatten()
                    {
                        self.keep(atom, &values);
                    }
                }
            }
            Requirement::Whole { .. } | Requirement::Kind { .. } => {}
        }
    }

    /// The values that a relation may allow at one position.
    fn column(&mut self, relation: &Relation, column: usize, arity: usize) -> Option<IntSet> {
        let values: Vec<&Value> = match relation {
            _ if self.steps >= steps::TIGHTENING => return None,
            Relation::Table(table) => {
                table.rows.iter().map(|row| &table.values[row[column] as usize]).collect()
            }
            Relation::Automaton(automaton) => automaton.alphabet.iter().collect(),
            Relation::Tour { first } => {
                return Some(IntSet::range(*first, first.saturating_add(arity as i64 - 1)));
            }
            _ => return None,
        };
        self.steps += values.len() as u64;
        Some(IntSet::of(values.into_iter().filter_map(Value::as_int)))
    }

    fn require(&mut self, expr: &Expr) {
        let Expr::Apply(op, operands) = expr else { return };
        match (op, &operands[..]) {
            (Op::And, _) => operands.iter().for_each(|operand| self.require(operand)),
            (Op::Eq, [a, b]) => self.equate(a, b),
            (Op::Le | Op::Lt, [a, b]) => self.order(a, b, (*op == Op::Lt).into()),
            (Op::Not, [Expr::Apply(op @ (Op::Le | Op::Lt), pair)]) => {
                self.order(&pair[1], &pair[0], (*op == Op::Le).into())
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

    /// Passes bounds on an expression down to its variables.
    fn restrict(&mut self, expr: &Expr, within: Span) {
        let (op, operands) = match expr {
            Expr::Const(_) => return,
            Expr::Position(variable) if self.changes_left[*variable as usize] == 0 => return,
            Expr::Position(variable) => return self.keep(Atom::Variable(*variable), &within.to_set()),
            Expr::Apply(op, operands) => (*op, operands),
        };
        let spans = Vec::from_iter(operands.iter().map(|operand| self.span(operand)));
        let total = spans.iter().fold((0, 0), |total, own| (total.0 + own.low, total.1 + own.high));
        for (place, (operand, own)) in operands.iter().zip(&spans).enumerate() {
            let others = Span::new(total.0 - own.low, total.1 - own.high);
            let allowed = match op {
                Op::Add => within.plus(others.negated()),
                Op::Sub if place == 0 => within.plus(others),
                Op::Sub => others.plus(within.negated()),
                Op::Neg => within.negated(),
                Op::Abs => within.mirrored(),
                Op::Max => Span::new(Span::ALL.low, within.high),
                Op::Min => Span::new(within.low, Span::ALL.high),
                Op::Mul if operands.len() != 2 => continue,
                Op::Mul if others.low == others.high && others.low != 0 => within.divided(others.low),
                Op::Mul if !within.has_zero() || !others.has_zero() || operands[0] == operands[1] => {
                    within.mirrored()
                }
                _ => continue,
            };
            self.restrict(operand, allowed);
        }
    }

    fn keep(&mut self, atom: Atom, values: &IntSet) {
        let Some(variable) = atom.variable().filter(|&own| self.changes_left[own as usize] > 0) else {
            return;
        };
        let domain = &mut self.domains[variable as usize];
        let left = domain.intersection(values);
        self.steps += domain.runs().len() as u64;
        if left.hull().is_none() {
            self.is_refuted = true;
        } else if left != *domain {
            *domain = left;
            self.changes_left[variable as usize] -= 1;
            self.changed.push(variable);
        }
    }
}
