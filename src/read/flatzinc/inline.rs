//! Puts the definitions of variables in their places, which undoes MiniZinc's flattening.
//!
//! `x = 3` then is a literal that `x` has anyway, and a sum of sums is one sum. A definition that
//! several constraints use keeps its variable, so that they share what is learnt about it.

use super::{
    requirement::{Requirement, Stated, for_each_position},
    set::{IntSet, span_of},
    syntax::Atom,
};
use crate::{
    limits,
    model::{Expr, Op},
};

/// A function of one variable with no more terms than this is a view of it, and is copied freely.
const VIEW_TERMS: usize = 24;
/// All other copies together have no more terms than this.
const COPIED_TERMS: usize = 2_000_000;
const DEEPEST: usize = limits::NESTING / 4;
/// A definition may range over this many times the values of its variable. Beyond, the variable's
/// bounds are worth more than its absence.
const SLACK: u64 = 4;
/// An index over several variables is listed if they have no more tuples than this.
const MOST_INDEX_TUPLES: usize = 1 << 16;

/// What is asked of a variable from outside the constraints.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Interest {
    None,
    /// Its value is reported, and may be worked out from others.
    Value,
    /// It must be a variable of the model.
    Variable,
}

#[derive(Clone, Default)]
struct Usage {
    definition: Option<usize>,
    /// The times that it stands in expressions, and as the index of an element.
    as_term: usize,
    as_index: usize,
    is_pinned: bool,
}

pub(super) struct Inliner<'d> {
    usages: Vec<Usage>,
    interests: &'d [Interest],
    images: Vec<Option<Expr>>,
    /// What the file says, which must still be enforced, and what is left of it.
    declared: &'d [IntSet],
    domains: &'d [IntSet],
    objective: Option<u32>,
    copied_terms: usize,
}

impl<'d> Inliner<'d> {
    pub fn new(
        interests: &'d [Interest],
        declared: &'d [IntSet],
        domains: &'d [IntSet],
        objective: Option<u32>,
    ) -> Inliner<'d> {
        let usage = |&interest| Usage { is_pinned: interest == Interest::Variable, ..Usage::default() };
        let (usages, images) = (interests.iter().map(usage).collect(), vec![None; interests.len()]);
        Inliner { usages, interests, images, declared, domains, objective, copied_terms: 0 }
    }

    /// Rewrites the requirements. One that defined a variable which is gone only keeps it in its domain.
    pub fn run(&mut self, requirements: &mut [Stated]) {
        self.choose_definitions(requirements);
        self.count_uses(requirements);
        for (variable, number) in self.definitions_in_order(requirements) {
            let requirement = &mut requirements[number].1;
            let Requirement::Function { value, .. } = requirement else { unreachable!("it defines") };
            self.substitute(value);
            if let Some(check) = self.check_if_inlined(variable, value) {
                self.images[variable as usize] = Some(std::mem::replace(value, Expr::int(0)));
                *requirement = Requirement::Holds(check);
            }
        }
        for (_, requirement) in requirements {
            match requirement {
                Requirement::Holds(expr) | Requirement::Function { value: expr, .. } => self.substitute(expr),
                Requirement::Element { index, entries, .. } => {
                    entries.iter_mut().chain([index]).for_each(|expr| self.substitute(expr))
                }
                Requirement::Whole { .. } | Requirement::Kind { .. } => {}
            }
        }
    }

    /// What an atom of some interest has become.
    pub fn image(&self, atom: Atom) -> Expr {
        atom.variable().and_then(|variable| self.images[variable as usize].clone()).unwrap_or(atom.into())
    }

    /// The objective. A sum is taken term by term even if its variable stays, since cores need the terms.
    pub fn cost(&self, atom: Atom, requirements: &[Stated]) -> Expr {
        let definition = atom.variable().and_then(|variable| self.usages[variable as usize].definition);
        match definition.map(|number| &requirements[number].1) {
            Some(Requirement::Function { value: sum @ Expr::Apply(Op::Add, _), .. }) => sum.clone(),
            _ => self.image(atom),
        }
    }

    /// Gives each variable one definition at most. Any other becomes an equation like the rest.
    fn choose_definitions(&mut self, requirements: &mut [Stated]) {
        for is_wanted in [true, false] {
            for (number, (_, requirement)) in requirements.iter_mut().enumerate() {
                if let Requirement::Function { result, value, is_meant } = requirement
                    && *is_meant == is_wanted
                    && *self.usages[*result as usize].definition.get_or_insert(number) != number
                {
                    let sides = [Expr::Position(*result), std::mem::replace(value, Expr::int(0))];
                    *requirement = Requirement::Holds(Expr::apply(Op::Eq, sides));
                }
            }
        }
    }

    fn count_uses(&mut self, requirements: &[Stated]) {
        let usages = &mut self.usages;
        for (_, requirement) in requirements {
            match requirement {
                Requirement::Holds(expr) | Requirement::Function { value: expr, .. } => {
                    for_each_position(expr, &mut |variable| usages[variable as usize].as_term += 1)
                }
                Requirement::Element { index, entries, result } => {
                    for_each_position(index, &mut |variable| usages[variable as usize].as_index += 1);
                    for entry in entries {
                        for_each_position(entry, &mut |variable| usages[variable as usize].as_term += 1);
                    }
                    result
                        .variable()
                        .into_iter()
                        .for_each(|variable| usages[variable as usize].is_pinned = true);
                }
                Requirement::Whole { .. } | Requirement::Kind { .. } => {
                    requirement.for_each_variable(&mut |variable| usages[variable as usize].is_pinned = true)
                }
            }
        }
    }

    /// Each defined variable and its definition, after those that this reads. One on each cycle stays.
    fn definitions_in_order(&mut self, requirements: &[Stated]) -> Vec<(u32, usize)> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Ahead,
            Open,
            Done,
        }
        let (mut order, mut visits) = (Vec::new(), vec![Visit::Ahead; self.usages.len()]);
        let mut pending =
            Vec::from_iter((0..self.usages.len() as u32).rev().map(|variable| (variable, false)));
        while let Some((variable, is_leaving)) = pending.pop() {
            let (usage, visit) = (&mut self.usages[variable as usize], &mut visits[variable as usize]);
            let Some(number) = usage.definition else { continue };
            match (*visit, &requirements[number].1) {
                _ if is_leaving => {
                    *visit = Visit::Done;
                    order.push((variable, number));
                }
                (Visit::Ahead, Requirement::Function { value, .. }) => {
                    *visit = Visit::Open;
                    pending.push((variable, true));
                    for_each_position(value, &mut |operand| pending.push((operand, false)));
                }
                _ => usage.is_pinned |= *visit == Visit::Open,
            }
        }
        order
    }

    fn substitute(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Const(_) => {}
            &mut Expr::Position(variable) => {
                let (usage, image) = (&self.usages[variable as usize], &mut self.images[variable as usize]);
                let is_last = usage.as_term + usage.as_index == 1
                    && self.interests[variable as usize] == Interest::None;
                if let Some(image) = if is_last { image.take() } else { image.clone() } {
                    *expr = image;
                }
            }
            Expr::Apply(_, operands) => operands.iter_mut().for_each(|operand| self.substitute(operand)),
        }
    }

    /// Whether an expression nests no deeper than `depth`, and no part of it can overflow.
    fn fits(&self, expr: &Expr, depth: usize) -> bool {
        let operands = if let Expr::Apply(_, operands) = expr { &operands[..] } else { &[] };
        depth > 0
            && operands.iter().all(|operand| self.fits(operand, depth - 1))
            && span_of(expr, self.domains).is_bounded()
    }

    /// If the variable is better replaced by `value`: what then keeps that in the declared domain.
    fn check_if_inlined(&mut self, variable: u32, value: &Expr) -> Option<Expr> {
        let (usage, domain) = (&self.usages[variable as usize], &self.domains[variable as usize]);
        let reach = IntSet::from(span_of(value, self.domains));
        // Where it has no value there is no solution, which a disjunction around it would hide.
        if usage.is_pinned || value.is_partial() || !self.fits(value, DEEPEST) {
            return None;
        }
        let allowed = open_ended(&self.declared[variable as usize], &reach);
        let (scope, size) = (value.abstracted().1, value.size());
        let is_view = scope.len() <= 1 && size <= VIEW_TERMS;
        let is_snug = reach.width() / SLACK <= domain.width();
        let is_implied = allowed.runs() == [(i64::MIN, i64::MAX)];
        let is_large = domain.width() > limits::LARGE_RANGE.into();
        let pays = if usage.as_index > 0 {
            let tuples = scope
                .iter()
                .map(|&variable| self.domains[variable as usize].size())
                .fold(1, usize::saturating_mul);
            (is_view || usage.as_term == 0)
                && tuples <= MOST_INDEX_TUPLES.min(domain.size().saturating_mul(SLACK as usize))
        } else if self.objective == Some(variable) {
            is_view || usage.as_term == 0 || is_large
        } else {
            is_view && is_snug
                || usage.as_term <= 1 && is_snug && (is_implied || is_large)
                || domain.width() > limits::RANGE_SIZE.into()
        };
        let checks = if is_implied { 0 } else { 2 * allowed.runs().len() };
        let copies = checks + if is_view { 0 } else { (usage.as_term + usage.as_index).saturating_sub(1) };
        let copied_terms = self.copied_terms.saturating_add(copies.saturating_mul(size));
        (pays && copied_terms <= COPIED_TERMS).then(|| {
            self.copied_terms = copied_terms;
            allowed.test(value)
        })
    }
}

/// A set with the same members within `reach`, and no ends that could not be passed.
fn open_ended(set: &IntSet, reach: &IntSet) -> IntSet {
    let (low, high) = reach.hull().expect("an expression has some value");
    let opened = |&(from, to): &(i64, i64)| {
        (if from == low { i64::MIN } else { from }, if to == high { i64::MAX } else { to })
    };
    IntSet::of_runs(set.intersection(reach).runs().iter().map(opened).collect())
}
