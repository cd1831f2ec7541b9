//! How strongly a constraint's gates propagate, as far as their shape shows.
//!
//! A term is *exact* if unit propagation keeps its bounds as tight as the domains allow, and turns a
//! bound on either side of it into GAC on its variables. That passes up a tree of monotone operators
//! as long as no variable stands twice.

use super::views::Views;
use crate::{
    arithmetic::{Combination, Int, Operation, OrderPlan, Technique, Term, Terms, Truth},
    core::Strength,
};
use rustc_hash::FxHashSet;

struct Judge<'a> {
    terms: &'a Terms,
    plan: &'a OrderPlan,
    seen: FxHashSet<Term>,
}

impl Views {
    /// For a constraint on variables that have their values.
    pub fn strength(&self, terms: &Terms, truth: Truth) -> Strength {
        Judge { terms, plan: &self.plan, seen: FxHashSet::default() }
            .required(truth)
            .unwrap_or(Strength::Partial)
    }
}

impl Judge<'_> {
    fn required(&mut self, truth: Truth) -> Option<Strength> {
        let terms = self.terms;
        let (tested, low, high) = match *terms.node(truth.term) {
            Operation::All(ref members) if truth.positive => {
                let each: Vec<Strength> =
                    members.iter().map(|&member| self.required(member)).collect::<Option<_>>()?;
                return Some(
                    each.into_iter().find(|&strength| strength != Strength::Gac).unwrap_or(Strength::Gac),
                );
            }
            Operation::Within(tested, low, high) if high < terms.span(tested) => (tested, low, high),
            _ => return self.is_exact(truth.term).then_some(Strength::Gac),
        };
        let Operation::Sum(form) = terms.node(tested) else {
            let is_range = truth.positive && self.is_variable(tested) && self.plan.is_ordered(tested);
            return (if is_range { self.is_exact(tested) } else { self.is_exact(truth.term) })
                .then_some(Strength::Gac);
        };
        // A result that several values have is not seen to be the only one left, as `!=` would need.
        let is_told_apart = |term: Term| match terms.node(term) {
            Operation::Lookup(_, results) if !truth.positive && terms.span(term) > 1 => {
                FxHashSet::from_iter(results.iter()).len() == results.len()
            }
            _ => true,
        };
        let is_paired =
            |&(term, _): &(Term, Int)| terms.reads_values(term) && self.is_leaf(term) && is_told_apart(term);
        if low == high && form.terms.len() == 2 && form.terms.iter().all(is_paired) {
            return form.terms.iter().all(|&(term, _)| self.is_new(term)).then_some(Strength::Gac);
        }
        if !truth.positive
            || form.terms.iter().any(|(_, factor)| factor.abs() != 1)
            || !self.is_exact_sum(tested, form)
        {
            return None;
        }
        let many_valued = || form.terms.iter().map(|&(term, _)| term).filter(|&term| terms.span(term) > 1);
        if many_valued().next().is_none() {
            return Some(Strength::Gac);
        }
        // Each term can take every value between its bounds, so the sum can.
        let is_gapless = |term: Term| match terms.node(term) {
            Operation::Max(forms) => forms
                .iter()
                .flat_map(|form| &form.terms)
                .all(|&(operand, factor)| factor.abs() == 1 && self.is_variable(operand)),
            _ => self.is_variable(term),
        };
        let is_plain = |&(term, _): &(Term, Int)| terms.span(term) > 1 || self.is_leaf(term);
        (many_valued().all(is_gapless) && form.terms.iter().all(is_plain)).then_some(Strength::Bounds)
    }

    fn is_variable(&self, term: Term) -> bool {
        matches!(self.terms.node(term), Operation::Variable(..))
    }

    /// A variable, or a function of one.
    fn is_leaf(&self, term: Term) -> bool {
        match *self.terms.node(term) {
            Operation::Lookup(operand, _) | Operation::Within(operand, ..) => self.is_variable(operand),
            _ => self.is_variable(term),
        }
    }

    /// Whether a leaf's variable has not been met before.
    fn is_new(&mut self, leaf: Term) -> bool {
        self.seen.insert(self.terms.node(leaf).operands().first().copied().unwrap_or(leaf))
    }

    fn is_exact_sum(&mut self, sum: Term, form: &Combination) -> bool {
        let is_by_order = match self.plan.technique(sum) {
            Technique::Whole => self.plan.is_ordered(sum),
            Technique::Diagram | Technique::Tree { .. } => true,
            Technique::Adders => false,
        };
        is_by_order && form.terms.iter().all(|&(addend, _)| self.is_exact(addend))
    }

    fn is_exact(&mut self, term: Term) -> bool {
        let (terms, node) = (self.terms, self.terms.node(term));
        match *node {
            Operation::Variable(..) => self.plan.is_ordered(term) && self.seen.insert(term),
            Operation::Lookup(operand, ref results) => {
                let is_monotone = results.is_sorted() || results.iter().rev().is_sorted();
                if self.is_variable(operand) {
                    self.is_new(term)
                } else {
                    is_monotone && self.is_exact(operand)
                }
            }
            Operation::Within(tested, low, high) if high < terms.span(tested) => {
                low == high && self.is_variable(tested) && terms.reads_values(tested) && self.is_new(term)
            }
            Operation::Within(tested, low, high) => match terms.node(tested) {
                // At its end, a sum of two may be read by values, which do not show that it is out of reach.
                Operation::Sum(form) => {
                    (low < high || form.terms.len() > 2) && self.is_exact_sum(tested, form)
                }
                _ => (low < high || self.is_leaf(tested)) && self.is_exact(tested),
            },
            Operation::Sum(ref form) => {
                self.plan.is_ordered(term) && form.terms.iter().all(|&(addend, _)| self.is_exact(addend))
            }
            Operation::Max(_)
            | Operation::Product(..)
            | Operation::Quotient(..)
            | Operation::All(_)
            | Operation::Odd(..) => {
                self.plan.is_ordered(term)
                    && node.operands().into_iter().all(|operand| self.is_exact(operand))
            }
            Operation::Choice(..) | Operation::Pairs(..) | Operation::Remainder(..) => false,
        }
    }
}
