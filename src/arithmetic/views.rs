//! Makes each term's ladder, digits and literals once, when they are first asked for.

use super::{
    Anchor, BlockRole, Channel, Gates, Int, OrderPlan,
    binary::{Digits, digits_of, width},
    gates::{FALSE, TRUE},
    ladder::{Ladder, Ways},
    linear::{Combination, Truth},
    sums::Halves,
    terms::{FAR, FEW_VALUES, Operation, Term, Terms},
};
use crate::{
    budget::Work,
    core::{Encoding, Literal, View},
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The Booleans that a variable has to begin with.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Coding {
    /// One for each value, with the index of the first value that it has left.
    Values(View, u32),
    /// Digits, from this Boolean on.
    Digits(u32),
}

/// The views of a variable that stand beside its values, and the last place that it can take.
#[derive(Clone, Default)]
struct Beside {
    order: Option<Rc<Ladder>>,
    digits: Option<Digits>,
    span: u32,
}

pub(crate) struct Emitter<'t> {
    pub gates: Gates,
    pub(super) terms: &'t Terms,
    pub(super) plan: &'t OrderPlan,
    codings: Vec<Coding>,
    beside: FxHashMap<u32, Beside>,
    ladders: FxHashMap<Term, Rc<Ladder>>,
    digits: FxHashMap<Term, Digits>,
    values: FxHashMap<(Term, Int), Literal>,
    /// For each lookup whose values are asked for, its operand's values by their results.
    sources: FxHashMap<Term, Rc<[(Int, Int)]>>,
    pub(super) halves: FxHashMap<Term, Rc<Halves>>,
}

impl<'t> Emitter<'t> {
    pub fn new(terms: &'t Terms, plan: &'t OrderPlan, codings: Vec<Coding>, gates: Gates) -> Emitter<'t> {
        let (beside, ladders, digits, values, sources, halves) = Default::default();
        Emitter { gates, terms, plan, codings, beside, ladders, digits, values, sources, halves }
    }

    pub(super) fn define<T>(&mut self, role: BlockRole, write: impl FnOnce(&mut Self) -> T) -> T {
        self.gates.open(role);
        let defined = write(self);
        self.gates.close();
        defined
    }

    /// What a variable's values must still be tied to, and its literals.
    pub fn tie(&self, variable: usize) -> (Anchor, Vec<Literal>) {
        match self.beside.get(&(variable as u32)) {
            Some(Beside { order: Some(order), .. }) => {
                (Anchor::Order, order.steps.iter().map(|&(_, reached)| reached).collect())
            }
            Some(Beside { digits: Some(digits), .. }) => (Anchor::Digits, digits.clone()),
            _ => (Anchor::Nothing, Vec::new()),
        }
    }

    /// For a variable that has all its values.
    pub fn tie_to_values(&mut self, variable: usize) -> Work<()> {
        if let (Coding::Values(view, _), Some(beside)) =
            (self.codings[variable], self.beside.get(&(variable as u32)))
        {
            let (tie, tied) = self.tie(variable);
            Channel { size: view.size, low: 0, span: beside.span, tie }.write(view, &tied, &mut self.gates);
        }
        self.gates.check()
    }

    /// Keeps the digits of a variable without values within `span`.
    pub fn limit_digits(&mut self, variable: u32, span: u32) {
        let digits = self.variable_digits(variable, span);
        self.define(BlockRole::Digits(variable), |emitter| emitter.gates.limit(&digits, span.into()));
    }

    /// A form as a constant and ladders from 0, each as its steps' heights and literals.
    pub fn steps(&mut self, form: &Combination) -> (Int, Vec<Vec<(Int, Literal)>>) {
        let (mut constant, mut all) = (form.constant, Vec::new());
        for &(term, factor) in &form.terms {
            let ladders = match self.plan.is_ordered(term) {
                true => vec![self.ladder(term).mapped(|value| factor * value)],
                false => {
                    let digit =
                        |(place, literal)| Ladder::counting([literal]).mapped(|bit| factor * (bit << place));
                    self.digits(term).into_iter().enumerate().map(digit).collect()
                }
            };
            for ladder in ladders {
                let heights = ladder
                    .values()
                    .zip(&ladder.steps)
                    .map(|(below, &(value, reached))| (value - below, reached));
                let (fixed, open): (Vec<_>, Vec<_>) =
                    heights.partition(|(_, reached)| [TRUE, FALSE].contains(reached));
                constant += ladder.base
                    + fixed
                        .iter()
                        .filter(|&&(_, reached)| reached == TRUE)
                        .map(|&(height, _)| height)
                        .sum::<Int>();
                all.extend((!open.is_empty()).then_some(open));
            }
        }
        (constant, all)
    }

    /// A literal of its own for a truth that may be constant.
    pub fn switch(&mut self, truth: Truth) -> Literal {
        let literal = self.literal(truth);
        self.define(BlockRole::Definition, |emitter| {
            let switch = emitter.gates.fresh();
            emitter.gates.require_equal(TRUE, &[switch], &[literal]);
            switch
        })
    }

    pub(super) fn literal(&mut self, truth: Truth) -> Literal {
        self.ladder(truth.term).at_least(1).signed(truth.positive)
    }

    /// The ladder of a form with one term at most.
    pub(super) fn form_ladder(&mut self, form: &Combination) -> Ladder {
        match form.terms[..] {
            [(term, _)] => self.ladder(term).mapped(|value| form.at(value)),
            _ => Ladder::constant(form.constant),
        }
    }

    /// The digits of a form that is not negative.
    pub(super) fn form_digits(&mut self, form: &Combination) -> Digits {
        let numbers = Vec::from_iter(form.terms.iter().map(|&(term, factor)| (self.digits(term), factor)));
        self.gates.weighted_sum(&numbers, form.constant, self.terms.range(form).1)
    }

    /// A digit of a form that is one term.
    pub fn digit(&mut self, form: &Combination, place: u32) -> Literal {
        self.digits(form.terms[0].0)[place as usize]
    }

    pub(super) fn ladder(&mut self, term: Term) -> Rc<Ladder> {
        if let Some(known) = self.ladders.get(&term) {
            return known.clone();
        }
        let ladder = match *self.terms.node(term) {
            Operation::Variable(variable, span, true) => self.variable_order(variable, span),
            _ => Rc::new(self.define(BlockRole::Definition, |emitter| emitter.make_ladder(term))),
        };
        self.ladders.entry(term).or_insert(ladder).clone()
    }

    fn variable_order(&mut self, variable: u32, span: u32) -> Rc<Ladder> {
        let Coding::Values(view, low) = self.codings[variable as usize] else {
            unreachable!("it has values")
        };
        if span <= 2 {
            let ends = [!view.literal(low), view.literal(low + span)];
            return Rc::new(Ladder::counting(ends.into_iter().skip(2 - span as usize)));
        }
        let digits = self.beside.get(&variable).and_then(|beside| beside.digits.clone());
        let order = Rc::new(self.define(BlockRole::Order(variable), |emitter| {
            let order = emitter.gates.fresh_ladder(0..=span.into());
            emitter.gates.link(&order, &digits.clone().unwrap_or_default());
            order
        }));
        self.beside.insert(variable, Beside { order: Some(order.clone()), digits, span });
        order
    }

    fn variable_digits(&mut self, variable: u32, span: u32) -> Digits {
        let count = width(span.into()) as u32;
        if let Coding::Digits(first) = self.codings[variable as usize] {
            return (first..first + count).map(Literal::positive).collect();
        }
        let order = self.beside.get(&variable).and_then(|beside| beside.order.clone());
        let digits = self.define(BlockRole::Digits(variable), |emitter| {
            let digits = Vec::from_iter((0..count).map(|_| emitter.gates.fresh()));
            emitter.gates.limit(&digits, span.into());
            order.iter().for_each(|order| emitter.gates.link(order, &digits));
            digits
        });
        self.beside.insert(variable, Beside { order, digits: Some(digits.clone()), span });
        digits
    }

    fn make_ladder(&mut self, term: Term) -> Ladder {
        let (terms, span) = (self.terms, self.terms.span(term));
        let truth = match terms.node(term) {
            &Operation::Within(tested, low, high) => self.within(tested, low, high),
            Operation::All(members) => {
                let literals = Vec::from_iter(members.iter().map(|&member| self.literal(member)));
                self.gates.and(literals)
            }
            &Operation::Odd(a, b) => {
                let [a, b] = [a, b].map(|operand| self.literal(Truth::of(operand)));
                self.gates.xor(a, b)
            }
            Operation::Lookup(operand, results)
                if results.is_sorted() || results.iter().rev().is_sorted() =>
            {
                return self.ladder(*operand).mapped(|value| results[value as usize]);
            }
            Operation::Lookup(operand, results) => {
                let cases =
                    (0..).zip(results.iter()).map(|(value, &result)| (result, self.value(*operand, value)));
                let cases = cases.collect();
                return self.gates.by_cases(cases);
            }
            Operation::Pairs(a, b, results) => {
                let ladder = self.gates.fresh_ladder(results.iter().copied());
                let columns = terms.span(*b) + 1;
                for (pair, &result) in (0..).zip(results.iter()) {
                    let (x, y) = (self.value(*a, pair / columns), self.value(*b, pair % columns));
                    self.gates.add([!x, !y, ladder.at_least(result)]);
                    self.gates.add([!x, !y, !ladder.at_least(result + 1)]);
                }
                return ladder;
            }
            Operation::Sum(form) if self.plan.is_ordered(term) => {
                let (low, ladders) = self.addends(form, false);
                let total = self.gates.total(ladders, 1, FAR, Ways::Both);
                return total[0].mapped(|value| value + low);
            }
            Operation::Max(forms) if self.plan.is_ordered(term) => {
                let ladders = Vec::from_iter(forms.iter().map(|form| self.form_ladder(form)));
                let floor = ladders.iter().map(|ladder| ladder.base).max().unwrap_or(0);
                let values = ladders.iter().flat_map(Ladder::values).map(|value| value.max(floor));
                let reached =
                    |gates: &mut Gates, value| gates.or(ladders.iter().map(|ladder| ladder.at_least(value)));
                return self.gates.ladder(values, reached);
            }
            Operation::Choice(test, then, otherwise) if self.plan.is_ordered(term) => {
                let (test, [a, b]) =
                    (self.literal(*test), [then, otherwise].map(|form| self.form_ladder(form)));
                let reached =
                    |gates: &mut Gates, value| gates.choose(test, a.at_least(value), b.at_least(value));
                return self.gates.ladder(a.values().chain(b.values()), reached);
            }
            &Operation::Product(a, b) if self.plan.is_ordered(term) => {
                let [a, b] = [a, b].map(|factor| self.ladder(factor));
                return self.gates.combine([&a, &b], |a, b| a * b, FAR, Ways::Both);
            }
            Operation::Quotient(dividend, divisor) if self.plan.is_ordered(term) => {
                return self.form_ladder(dividend).mapped(|value| value / divisor.constant);
            }
            Operation::Variable(..)
            | Operation::Sum(_)
            | Operation::Max(_)
            | Operation::Choice(..)
            | Operation::Product(..)
            | Operation::Quotient(..)
            | Operation::Remainder(..) => {
                let (digits, ladder) = (self.digits(term), self.gates.fresh_ladder(0..=span));
                self.gates.link(&ladder, &digits);
                return ladder;
            }
        };
        Ladder::counting([truth])
    }

    pub(super) fn digits(&mut self, term: Term) -> Digits {
        if let Some(known) = self.digits.get(&term) {
            return known.clone();
        }
        let digits = match *self.terms.node(term) {
            Operation::Variable(variable, span, has_values)
                if Int::from(span) >= FEW_VALUES || !has_values =>
            {
                self.variable_digits(variable, span)
            }
            _ => self.define(BlockRole::Definition, |emitter| emitter.make_digits(term)),
        };
        self.digits.entry(term).or_insert(digits).clone()
    }

    fn make_digits(&mut self, term: Term) -> Digits {
        let (terms, span) = (self.terms, self.terms.span(term));
        let mut digits = match terms.node(term) {
            _ if self.plan.is_ordered(term) => {
                let ladder = self.ladder(term);
                return self.gates.digits_of_ladder(&ladder, span);
            }
            Operation::Sum(form) => self.form_digits(form),
            Operation::Max(forms) => {
                // Digits have no sign, so all are raised until none is below 0.
                let lift = forms.iter().map(|form| -terms.range(form).0).max().unwrap_or(0).max(0);
                let each =
                    Vec::from_iter(forms.iter().map(|form| self.form_digits(&form.clone().plus(lift))));
                let greater = |a: Digits, b: Digits| {
                    let is_second = self.gates.is_at_most(&a, &b);
                    self.gates.choose_digits(is_second, &b, &a)
                };
                let raised = each.into_iter().reduce(greater).unwrap_or_default();
                self.gates.weighted_sum(&[(raised, 1)], -lift, span)
            }
            Operation::Choice(test, then, otherwise) => {
                let (test, [a, b]) =
                    (self.literal(*test), [then, otherwise].map(|form| self.form_digits(form)));
                self.gates.choose_digits(test, &a, &b)
            }
            &Operation::Product(a, b) => {
                let [a, b] = [a, b].map(|factor| self.digits(factor));
                self.gates.multiply(&a, &b, span)
            }
            node @ (Operation::Quotient(dividend, divisor) | Operation::Remainder(dividend, divisor)) => {
                let [dividend, divisor] = [dividend, divisor].map(|form| self.form_digits(form));
                let (quotient, remainder) = self.gates.divide(&dividend, &divisor);
                if matches!(node, Operation::Quotient(..)) { quotient } else { remainder }
            }
            Operation::Variable(..)
            | Operation::Lookup(..)
            | Operation::Pairs(..)
            | Operation::Within(..)
            | Operation::All(_)
            | Operation::Odd(..) => unreachable!("these have their digits, or a ladder"),
        };
        digits.resize(width(span), FALSE);
        digits
    }

    /// The literal of `term == value`.
    pub(super) fn value(&mut self, term: Term, value: Int) -> Literal {
        if !(0..=self.terms.span(term)).contains(&value) {
            return FALSE;
        }
        if let Operation::Variable(variable, ..) = *self.terms.node(term)
            && let Coding::Values(view, low) = self.codings[variable as usize]
        {
            return view.literal(low + value as u32);
        }
        if let Some(&known) = self.values.get(&(term, value)) {
            return known;
        }
        let literal = self.define(BlockRole::Definition, |emitter| emitter.make_value(term, value));
        *self.values.entry((term, value)).or_insert(literal)
    }

    fn make_value(&mut self, term: Term, value: Int) -> Literal {
        match self.terms.node(term) {
            Operation::Lookup(operand, results)
                if self.terms.span(term) > 1 && self.terms.reads_values(term) =>
            {
                let sources = self.sources.entry(term).or_insert_with(|| {
                    let mut sources = Vec::from_iter(results.iter().copied().zip(0..));
                    sources.sort_unstable();
                    sources.into()
                });
                let sources = sources.clone();
                let onwards = sources[sources.partition_point(|&(result, _)| result < value)..].iter();
                let literals = onwards
                    .take_while(|&&(result, _)| result == value)
                    .map(|&(_, source)| self.value(*operand, source));
                let literals = Vec::from_iter(literals);
                self.gates.or(literals)
            }
            _ => self.between(term, value, value),
        }
    }

    /// That a term lies in a range, by its own ladder or digits.
    pub(super) fn between(&mut self, term: Term, low: Int, high: Int) -> Literal {
        let ends = if self.plan.is_ordered(term) {
            let ladder = self.ladder(term);
            vec![ladder.at_least(low), !ladder.at_least(high + 1)]
        } else if low == high {
            let digits = self.digits(term);
            self.gates.agreements(&digits, &digits_of(low))
        } else {
            let (digits, is_open) = (self.digits(term), high == self.terms.span(term));
            let below = if is_open { TRUE } else { self.gates.is_at_most(&digits, &digits_of(high)) };
            self.gates.note(Encoding::Binary);
            vec![self.gates.is_at_most(&digits_of(low), &digits), below]
        };
        self.gates.and(ends)
    }
}
