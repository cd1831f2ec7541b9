//! The distinct subexpressions of a model, each named once.
//!
//! Every term lies in `0..=span`: signs and offsets stand in the forms that use it. So `x - y` and
//! `y - x + 3` name one sum, and `x < y` is the negation of `y <= x`.

use super::{
    Int,
    linear::{Combination, Truth, divided},
};
use crate::{automata::Interner, lower::gcd};
use std::sync::Arc;

/// Beyond any bound that a form can reach.
pub(super) const FAR: Int = 1 << 120;
/// A term with no more values than this is always coded by order, and read by its values.
pub(crate) const FEW_VALUES: Int = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(u32);

impl Term {
    /// The empty conjunction.
    pub const ONE: Term = Term(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Operands are earlier terms. A form has one term at most, but for a sum's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// The place of a variable's value among those that it has left, the last such place, and whether
    /// each value has a literal.
    Variable(u32, u32, bool),
    /// A result for each value of the term.
    Lookup(Term, Arc<[Int]>),
    /// A result for each pair of values, the second running fastest.
    Pairs(Term, Term, Arc<[Int]>),
    Sum(Combination),
    Max(Vec<Combination>),
    Product(Term, Term),
    /// The dividend is at least 0, and the divisor at least 1.
    Quotient(Combination, Combination),
    Remainder(Combination, Combination),
    Choice(Truth, Combination, Combination),
    /// The term lies between these, both included. The lower is above 0.
    Within(Term, Int, Int),
    All(Vec<Truth>),
    /// Exactly one of two terms is 1.
    Odd(Term, Term),
}

impl Operation {
    pub fn operands(&self) -> Vec<Term> {
        let of = |forms: &[&Combination]| {
            forms.iter().flat_map(|form| &form.terms).map(|&(term, _)| term).collect()
        };
        match self {
            Operation::Variable(..) => Vec::new(),
            Operation::Lookup(term, _) | Operation::Within(term, ..) => vec![*term],
            Operation::Pairs(a, b, _) | Operation::Product(a, b) | Operation::Odd(a, b) => vec![*a, *b],
            Operation::Sum(form) => of(&[form]),
            Operation::Max(forms) => of(&Vec::from_iter(forms)),
            Operation::Quotient(a, b) | Operation::Remainder(a, b) => of(&[a, b]),
            Operation::Choice(truth, a, b) => [vec![truth.term], of(&[a, b])].concat(),
            Operation::All(truths) => truths.iter().map(|truth| truth.term).collect(),
        }
    }
}

pub(crate) struct Terms {
    nodes: Interner<Operation>,
    spans: Vec<Int>,
    pub(super) listing: Listing,
}

/// Which variables are gone through value by value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Listing {
    /// One with more values than this is read by its bounds or its digits alone.
    pub most_paired: u32,
    /// An expression of one with more values than this is not worked out for each of them.
    pub most_tabulated: u32,
}

impl Terms {
    pub fn new(listing: Listing) -> Terms {
        Terms { nodes: Interner::from_iter([Operation::All(Vec::new())]), spans: vec![1], listing }
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(Term)
    }

    pub fn node(&self, term: Term) -> &Operation {
        &self.nodes[term.index()]
    }

    pub fn span(&self, term: Term) -> Int {
        self.spans[term.index()]
    }

    /// The least and greatest value that a form can have.
    pub(super) fn range(&self, form: &Combination) -> (Int, Int) {
        let reach = |&(term, factor): &(Term, Int)| factor * self.span(term);
        let start = (form.constant, form.constant);
        form.terms.iter().map(reach).fold(start, |(low, high), more| (low + more.min(0), high + more.max(0)))
    }

    pub(super) fn named(&mut self, node: Operation, span: Int) -> Combination {
        if span == 0 { Combination::constant(0) } else { Combination::of(self.intern(node, span)) }
    }

    fn intern(&mut self, node: Operation, span: Int) -> Term {
        let (index, is_new) = self.nodes.insert_full(node);
        self.spans.extend(is_new.then_some(span));
        Term(index as u32)
    }

    /// An equal form with one term at most.
    pub(super) fn single(&mut self, form: &Combination) -> Combination {
        let [(_, first), _, ..] = form.terms[..] else { return form.clone() };
        let factor = form.terms.iter().fold(0, |common, &(_, weight)| gcd(weight, common)) * first.signum();
        let sum = Combination {
            terms: form.terms.iter().map(|&(term, weight)| (term, weight / factor)).collect(),
            constant: 0,
        };
        let (low, high) = self.range(&sum);
        self.named(Operation::Sum(sum.plus(-low)), high - low).plus(low).times(factor).plus(form.constant)
    }

    pub(super) fn at_least(&mut self, form: &Combination, low: Int) -> Truth {
        self.within(form, low, FAR)
    }

    pub(super) fn equal(&mut self, a: &Combination, b: &Combination) -> Truth {
        self.within(&a.minus(b), 0, 0)
    }

    pub(super) fn within(&mut self, form: &Combination, low: Int, high: Int) -> Truth {
        let form = self.single(form);
        let [(term, factor)] = form.terms[..] else {
            return Truth::constant((low..=high).contains(&form.constant));
        };
        let (low, high) = divided(low - form.constant, high - form.constant, factor);
        self.term_within(term, low, high)
    }

    fn term_within(&mut self, term: Term, low: Int, high: Int) -> Truth {
        let span = self.span(term);
        let (low, high) = (low.max(0), high.min(span));
        if low > high || high - low == span {
            return Truth::constant(low <= high);
        }
        if low == 0 {
            return !self.term_within(term, high + 1, span);
        }
        match self.node(term).clone() {
            _ if span == 1 => Truth::of(term),
            // `|x - y| > 3` is two comparisons of linear size, where the difference itself is quadratic.
            Operation::Max(operands) if high == span => {
                let each = Vec::from_iter(operands.iter().map(|operand| self.at_least(operand, low)));
                self.any(each)
            }
            Operation::Max(_) => {
                let ends = [self.term_within(term, low, span), !self.term_within(term, high + 1, span)];
                self.all_of(ends)
            }
            // Through its values, so that being outside the range removes those inside.
            Operation::Variable(..) if span < FEW_VALUES && low < high && high < span => {
                let inside = (0..=span).map(|value| (low..=high).contains(&value).into()).collect();
                Truth::of(self.intern(Operation::Lookup(term, inside), 1))
            }
            Operation::Odd(..) | Operation::All(_) | Operation::Within(..) => {
                unreachable!("these are 0 or 1")
            }
            _ => Truth::of(self.intern(Operation::Within(term, low, high), 1)),
        }
    }

    pub(super) fn any(&mut self, truths: impl IntoIterator<Item = Truth>) -> Truth {
        !self.all_of(truths.into_iter().map(|truth| !truth))
    }

    pub(crate) fn all_of(&mut self, truths: impl IntoIterator<Item = Truth>) -> Truth {
        let (mut members, mut ranges) = (Vec::new(), Vec::new());
        let mut pending = Vec::from_iter(truths);
        while let Some(truth) = pending.pop() {
            match (self.node(truth.term), truth.positive) {
                (Operation::All(inner), true) => pending.extend(inner),
                (&Operation::Within(term, low, high), true) => ranges.push((term, low, high)),
                (&Operation::Within(term, low, high), false) if high == self.span(term) => {
                    ranges.push((term, 0, low - 1))
                }
                _ => members.push(truth),
            }
        }
        ranges.sort_unstable();
        for same in ranges.chunk_by(|a, b| a.0 == b.0) {
            let (low, high) =
                same.iter().fold((0, FAR), |ends, &(_, from, to)| (ends.0.max(from), ends.1.min(to)));
            members.push(self.term_within(same[0].0, low, high));
        }
        members.sort_unstable();
        members.dedup();
        if members.contains(&Truth::FALSE) || members.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Truth::FALSE;
        }
        match members[..] {
            [only] => only,
            _ => Truth::of(self.intern(Operation::All(members), 1)),
        }
    }

    pub(super) fn odd(&mut self, a: Truth, b: Truth) -> Truth {
        let (a, b) = (a.min(b), a.max(b));
        match a.term {
            term if term == b.term => Truth::constant(a != b),
            Term::ONE => b.signed(!a.positive),
            _ => Truth::of(self.intern(Operation::Odd(a.term, b.term), 1)).signed(a.positive == b.positive),
        }
    }

    /// `results` less the least, divided by what they then have in common, with those two.
    pub(super) fn reduced(results: &[Int]) -> (Arc<[Int]>, Int, Int) {
        let least = results.iter().copied().min().unwrap_or(0);
        let factor = results.iter().fold(0, |common, result| gcd(result - least, common)).max(1);
        (results.iter().map(|result| (result - least) / factor).collect(), factor, least)
    }

    /// The form that is `results[v]` where the term is `v`.
    pub(super) fn lookup(&mut self, term: Term, results: &[Int]) -> Combination {
        let step = results[1] - results[0];
        if results.windows(2).all(|pair| pair[1] - pair[0] == step) {
            return Combination::of(term).times(step).plus(results[0]);
        }
        let (reduced, factor, least) = Terms::reduced(results);
        let runs = Vec::from_iter(reduced.chunk_by(|a, b| a == b).take(4).map(|run| run.len() as Int));
        let form = match (reduced.iter().copied().max().unwrap_or(0), &runs[..]) {
            (1, &[before, inside] | &[before, inside, _]) => {
                self.term_within(term, before, before + inside - 1).signed(reduced[0] == 0).into()
            }
            (span, _) => self.named(Operation::Lookup(term, reduced), span),
        };
        form.times(factor).plus(least)
    }
}
