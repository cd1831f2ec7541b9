//! Requires truths, and compares sums with constants.

use super::{
    BlockRole, Emitter, Int,
    binary::Digits,
    gates::{FALSE, TRUE},
    ladder::{Ladder, Ways},
    linear::{Combination, Truth},
    order_plan::{Technique, arrange},
    terms::{FEW_VALUES, Operation, Term, Terms},
};
use crate::{budget::Work, core::Literal};

/// What the comparisons on one sum share.
pub(super) enum Halves {
    /// They add up to the sum less `low`, or if it is mirrored, to `-low` less the sum.
    Ladders { ladders: Vec<Ladder>, low: Int, is_mirrored: bool },
    /// The terms with positive factors, and those with negative ones, each with its span.
    Digits([(Digits, Int); 2]),
}

impl Terms {
    /// Whether a term is a variable with few enough values to go through, or a lookup of one.
    pub fn reads_values(&self, term: Term) -> bool {
        match *self.node(term) {
            Operation::Variable(_, span, has_values) => has_values && span <= self.value_limits.most_paired,
            Operation::Lookup(operand, _) => self.reads_values(operand),
            _ => false,
        }
    }

    /// The values that a term which `reads_values` may take.
    fn listed_values(&self, term: Term) -> Vec<Int> {
        let Operation::Lookup(_, results) = self.node(term) else { return (0..=self.span(term)).collect() };
        let mut values = results.to_vec();
        values.sort_unstable();
        values.dedup();
        values
    }
}

impl Emitter<'_> {
    /// Writes a constraint into the open block.
    pub fn require(&mut self, truth: Truth) -> Work<()> {
        self.require_where(TRUE, truth);
        self.gates.check()
    }

    fn require_where(&mut self, guard: Literal, truth: Truth) {
        let terms = self.terms;
        let is_on_a_sum = |truth: &Truth| match *terms.node(truth.term) {
            Operation::Within(tested, ..) => matches!(terms.node(tested), Operation::Sum(_)),
            _ => false,
        };
        match (terms.node(truth.term), truth.positive) {
            (Operation::All(members), true) => {
                members.iter().for_each(|&member| self.require_where(guard, member))
            }
            (Operation::All(members), false) => {
                // An implication needs no literal for its conclusion, and half the clauses.
                let (mut sums, mut premises): (Vec<Truth>, Vec<Truth>) =
                    members.iter().copied().partition(is_on_a_sum);
                let conclusion = sums.pop_if(|_| premises.len() + 1 == members.len());
                premises.extend(sums);
                let premises =
                    Vec::from_iter(premises.into_iter().map(|premise| self.literal(premise)).chain([guard]));
                match conclusion {
                    Some(conclusion) => {
                        let guard = self.gates.and(premises);
                        self.require_where(guard, !conclusion)
                    }
                    None => self.gates.add(premises.into_iter().map(|premise| !premise)),
                }
            }
            (&Operation::Within(sum, low, high), holds)
                if is_on_a_sum(&truth) && self.require_sum(guard, sum, low, high, holds) => {}
            _ => {
                let literal = self.literal(truth);
                self.gates.add([!guard, literal])
            }
        }
    }

    /// Requires a sum to lie in a range, or outside it. False if that takes the range's own literal.
    fn require_sum(&mut self, guard: Literal, sum: Term, low: Int, high: Int, holds: bool) -> bool {
        let (span, technique) = (self.terms.span(sum), self.plan.technique(sum));
        if let Some(pairs) = (low == high).then(|| self.paired_values(sum, low)).flatten() {
            for (a, b) in pairs {
                self.gates.add([!guard, !a, b.signed(holds)]);
                self.gates.add([!guard, a, !b, TRUE.signed(!holds)]);
            }
            // Bounds follow from the values, but a solver learns far more from them directly.
            if !holds || span < FEW_VALUES || technique == Technique::Adders {
                return true;
            }
        }
        match (holds, technique) {
            (_, Technique::Whole) => return false,
            (false, _) if high < span => return false,
            (false, _) => self.reach(sum, low, !guard, Some(false)),
            (true, Technique::Adders) if low == high => {
                let [left, right] = self.sides(sum, low);
                self.gates.require_equal(guard, &left, &right);
            }
            (true, _) => {
                self.reach(sum, low, guard, Some(true));
                if high < span {
                    self.reach(sum, high + 1, !guard, Some(false));
                }
            }
        }
        true
    }

    /// For a sum of two terms with values: the literals of the values that together make `total`.
    fn paired_values(&mut self, sum: Term, total: Int) -> Option<Vec<(Literal, Literal)>> {
        let Operation::Sum(Combination { terms, constant }) = self.terms.node(sum) else { return None };
        let &[first, second] = &terms[..] else { return None };
        if !self.terms.reads_values(first.0) || !self.terms.reads_values(second.0) {
            return None;
        }
        let mut pairs = Vec::new();
        for (addend, other) in [(first, second), (second, first)] {
            for value in self.terms.listed_values(addend.0) {
                let rest = total - constant - addend.1 * value;
                let partner = if rest % other.1 == 0 { self.value(other.0, rest / other.1) } else { FALSE };
                if addend == first || partner == FALSE {
                    pairs.push((self.value(addend.0, value), partner));
                }
            }
        }
        Some(pairs)
    }

    /// The literal of a `Operation::Within`.
    pub(super) fn within(&mut self, term: Term, low: Int, high: Int) -> Literal {
        let is_sum = matches!(self.terms.node(term), Operation::Sum(_));
        // A lookup's value does not rule out the others, but at its end the ladder does.
        let is_lookup_end =
            high == self.terms.span(term) && matches!(self.terms.node(term), Operation::Lookup(..));
        if low == high && self.terms.reads_values(term) && !is_lookup_end {
            return self.value(term, low);
        }
        if let Some(pairs) = (low == high).then(|| self.paired_values(term, low)).flatten() {
            let equal = self.gates.fresh();
            for (a, b) in pairs {
                [[!equal, !a, b], [!equal, a, !b], [equal, !a, !b]]
                    .into_iter()
                    .for_each(|clause| self.gates.add(clause));
            }
            return equal;
        }
        let ends = match self.plan.technique(term) {
            technique if !is_sum || technique == Technique::Whole => return self.between(term, low, high),
            Technique::Adders if low == high => {
                let [left, right] = self.sides(term, low);
                self.gates.agreements(&left, &right)
            }
            _ => {
                let ends = [(low, true), (high + 1, false)];
                let asked = ends.into_iter().filter(|end| end.0 <= self.terms.span(term));
                let literal = |(value, sign): (Int, bool)| {
                    let reached = self.gates.fresh();
                    self.reach(term, value, reached, None);
                    reached.signed(sign)
                };
                Vec::from_iter(asked).into_iter().map(literal).collect()
            }
        };
        self.gates.and(ends)
    }

    /// Ties `literal` to `sum >= value`. With `only`, that is needed only where the literal is so.
    fn reach(&mut self, sum: Term, value: Int, literal: Literal, only: Option<bool>) {
        let halves = self.halves(sum);
        let Halves::Ladders { ladders, low, is_mirrored } = &*halves else {
            let [left, right] = self.sides(sum, value);
            let reached = self.gates.is_at_most(&right, &left);
            let signs = [true, false].into_iter().filter(|&sign| only.is_none_or(|only| only == sign));
            return signs.for_each(|sign| self.gates.add([!literal.signed(sign), reached.signed(sign)]));
        };
        // Either way, that the ladders add up to `bound` at most.
        let (root, bound) = if *is_mirrored { (literal, -low - value) } else { (!literal, value - low - 1) };
        if only.is_none_or(|only| only == *is_mirrored) {
            return self.gates.at_most(ladders, bound, root, only.is_none());
        }
        let lacking =
            Vec::from_iter(ladders.iter().map(|ladder| ladder.mapped(|value| ladder.top() - value)));
        let room: Int = ladders.iter().map(Ladder::top).sum();
        self.gates.at_most(&lacking, room - bound - 1, !root, false)
    }

    /// The least value of a form, or of its negation, and ladders from 0 for what its terms add.
    pub(super) fn addends(&mut self, form: &Combination, is_mirrored: bool) -> (Int, Vec<Ladder>) {
        let sign = if is_mirrored { -1 } else { 1 };
        let (mut low, mut ladders, mut terms) = (sign * form.constant, Vec::new(), form.terms.clone());
        arrange(&mut terms, |term| self.plan.addend(self.terms, term));
        for (term, factor) in terms {
            let ladder = self.ladder(term);
            let least = (sign * factor * ladder.base).min(sign * factor * ladder.top());
            ladders.push(ladder.mapped(|value| sign * factor * value - least));
            low += least;
        }
        (low, ladders)
    }

    fn halves(&mut self, sum: Term) -> std::rc::Rc<Halves> {
        let Operation::Sum(form) = self.terms.node(sum) else { unreachable!("it is a sum") };
        if let Some(known) = self.halves.get(&sum) {
            return known.clone();
        }
        let halves = match self.plan.technique(sum) {
            Technique::Whole => unreachable!("a whole sum is compared as any term is"),
            // These cost no clause, and are not worth their memory.
            Technique::Diagram => {
                let (low, ladders) = self.addends(form, false);
                return Halves::Ladders { ladders, low, is_mirrored: false }.into();
            }
            Technique::Tree { cap, is_mirrored, ways } => {
                let (low, ladders) = self.addends(form, is_mirrored);
                // The cap is for a sum whose terms all reach their ends.
                let cap = (cap - low - if is_mirrored { self.terms.span(sum) } else { 0 }).max(1);
                let total = |emitter: &mut Self| Halves::Ladders {
                    ladders: emitter.gates.total(ladders, 2, cap, ways),
                    low,
                    is_mirrored,
                };
                match ways {
                    Ways::Both => self.define(BlockRole::Definition, total),
                    // It is no function of its terms, so no other constraint may use it.
                    Ways::Up => return total(self).into(),
                }
            }
            Technique::Adders => self.define(BlockRole::Definition, |emitter| {
                Halves::Digits([1, -1].map(|sign| {
                    let terms = form
                        .terms
                        .iter()
                        .map(|&(term, factor)| (term, sign * factor))
                        .filter(|&(_, factor)| factor > 0);
                    let side = Combination { terms: terms.collect(), constant: 0 };
                    (emitter.form_digits(&side), emitter.terms.range(&side).1)
                }))
            }),
        };
        self.halves.entry(sum).or_insert(halves.into()).clone()
    }

    /// Two numbers whose difference is that of a sum and `value`.
    fn sides(&mut self, sum: Term, value: Int) -> [Digits; 2] {
        let (Operation::Sum(form), Halves::Digits(halves)) = (self.terms.node(sum), &*self.halves(sum))
        else {
            unreachable!("it is a sum of digits")
        };
        let excess = form.constant - value;
        [(&halves[0], excess.max(0)), (&halves[1], (-excess).max(0))]
            .map(|((digits, span), more)| self.gates.weighted_sum(&[(digits.clone(), 1)], more, span + more))
    }
}
