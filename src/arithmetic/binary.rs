//! Numbers as binary digits, least first, with adders (Zhou and Kjellerstrand, 2017). They stay small
//! however wide the range, and propagate little.

use super::{
    Gates, Int,
    gates::{FALSE, TRUE, constant},
    ladder::Ladder,
};
use crate::core::{Encoding, Literal};
use std::collections::VecDeque;

pub(super) type Digits = Vec<Literal>;

/// The number of digits that `0..=span` needs.
pub(super) fn width(span: Int) -> usize {
    (Int::BITS - span.leading_zeros()) as usize
}

pub(super) fn digits_of(number: Int) -> Digits {
    (0..width(number)).map(|place| constant(number >> place & 1 == 1)).collect()
}

fn digit(digits: &[Literal], place: usize) -> Literal {
    digits.get(place).copied().unwrap_or(FALSE)
}

impl Gates {
    /// The sum and the carry, in the fourteen clauses that are GAC.
    fn full_adder(&mut self, mut three: [Literal; 3]) -> (Literal, Literal) {
        three.sort_unstable();
        let ([a, b, c], carry) = (three, self.majority(three));
        if c.boolean() == TRUE.boolean() || a.boolean() == b.boolean() || b.boolean() == c.boolean() {
            let half = self.xor(b, c);
            let sum = self.xor(a, half);
            self.add([!sum, !carry, c]);
            self.add([sum, carry, !c]);
            return (sum, carry);
        }
        let sum = self.fresh();
        for sign in [true, false] {
            let [a, b, c, sum, carry] = [a, b, c, sum, carry].map(|literal| literal.signed(sign));
            [a, b, c].into_iter().for_each(|input| self.add([!sum, !carry, input]));
            self.add([!a, !b, !c, sum]);
        }
        (sum, carry)
    }

    /// `offset` plus each number times its factor, which is known to lie in `0..=span`.
    pub(super) fn weighted_sum(&mut self, numbers: &[(Digits, Int)], mut offset: Int, span: Int) -> Digits {
        self.note(Encoding::Binary);
        let mut columns = vec![VecDeque::new(); width(span) + 1];
        for (digits, factor) in numbers {
            for (place, &literal) in digits.iter().enumerate() {
                // Taking a digit away is adding its negation, and taking its weight away.
                let weight = factor.abs() << place;
                offset -= if *factor < 0 { weight } else { 0 };
                match literal.signed(*factor > 0) {
                    FALSE => {}
                    TRUE => offset += weight,
                    literal => {
                        let set = (0..width(span)).filter(|column| weight >> column & 1 == 1);
                        set.for_each(|column| columns[column].push_back(literal));
                    }
                }
            }
        }
        // What is carried beyond the last digit cancels a negative offset.
        let column_total = |column: usize| {
            let mut waiting = std::mem::take(&mut columns[column]);
            waiting.extend((offset >> column & 1 == 1).then_some(TRUE));
            while waiting.len() > 1 {
                let (sum, carry) = self.full_adder([(); 3].map(|()| waiting.pop_front().unwrap_or(FALSE)));
                waiting.push_back(sum);
                columns[column + 1].push_back(carry);
            }
            waiting.pop_front().unwrap_or(FALSE)
        };
        (0..width(span)).map(column_total).collect()
    }

    pub(super) fn is_at_most(&mut self, a: &[Literal], b: &[Literal]) -> Literal {
        self.note(Encoding::Binary);
        let places = 0..a.len().max(b.len());
        places.fold(TRUE, |lower, place| self.majority([!digit(a, place), digit(b, place), lower]))
    }

    /// For each digit, that it is the same in both.
    pub(super) fn agreements(&mut self, a: &[Literal], b: &[Literal]) -> Vec<Literal> {
        self.note(Encoding::Binary);
        (0..a.len().max(b.len())).map(|place| !self.xor(digit(a, place), digit(b, place))).collect()
    }

    pub(super) fn require_equal(&mut self, guard: Literal, a: &[Literal], b: &[Literal]) {
        self.note(Encoding::Binary);
        for place in 0..a.len().max(b.len()) {
            self.add([!guard, !digit(a, place), digit(b, place)]);
            self.add([!guard, digit(a, place), !digit(b, place)]);
        }
    }

    /// Requires `digits <= span`, with no new Boolean.
    pub(super) fn limit(&mut self, digits: &[Literal], span: Int) {
        let is_set = |place: &usize| span >> place & 1 == 1;
        for place in (0..digits.len()).filter(|place| !is_set(place)) {
            self.add((place + 1..digits.len()).filter(is_set).chain([place]).map(|tested| !digits[tested]));
        }
    }

    pub(super) fn choose_digits(&mut self, test: Literal, a: &[Literal], b: &[Literal]) -> Digits {
        self.note(Encoding::Binary);
        (0..a.len().max(b.len())).map(|place| self.choose(test, digit(a, place), digit(b, place))).collect()
    }

    pub(super) fn multiply(&mut self, a: &[Literal], b: &[Literal], span: Int) -> Digits {
        let row = |(place, &factor): (usize, &Literal)| (self.choose_digits(factor, a, &[]), 1 << place);
        let rows = Vec::from_iter(b.iter().enumerate().map(row));
        self.weighted_sum(&rows, 0, span)
    }

    /// The quotient and the remainder by long division, so that they follow by unit propagation.
    pub(super) fn divide(&mut self, dividend: &[Literal], divisor: &[Literal]) -> (Digits, Digits) {
        let (mut quotient, mut rest) = (vec![FALSE; dividend.len()], Vec::new());
        for place in (0..dividend.len()).rev() {
            rest.insert(0, dividend[place]);
            quotient[place] = self.is_at_most(divisor, &rest);
            let taken = self.choose_digits(quotient[place], divisor, &[]);
            let span = (1 << rest.len().min(divisor.len())) - 1;
            rest = self.weighted_sum(&[(rest, 1), (taken, -1)], 0, span);
        }
        (quotient, rest)
    }

    /// Makes `digits` spell the value of `ladder`, which is not negative.
    pub(super) fn link(&mut self, ladder: &Ladder, digits: &[Literal]) {
        let rungs = Vec::from_iter(ladder.rungs());
        for (place, &literal) in digits.iter().enumerate() {
            for run in rungs.chunk_by(|a, b| (a.0 ^ b.0) >> place & 1 == 0) {
                self.add([!run[0].1, run[run.len() - 1].2, literal.signed(run[0].0 >> place & 1 == 1)]);
            }
        }
    }

    pub(super) fn digits_of_ladder(&mut self, ladder: &Ladder, span: Int) -> Digits {
        let digit_at = |place: usize| {
            let is_set = |value: Int| value >> place & 1 == 1;
            let mut values = ladder.values();
            let changes =
                ladder.steps.iter().filter(|step| values.next().map(is_set) != Some(is_set(step.0)));
            match changes.take(2).collect::<Vec<_>>()[..] {
                [] => constant(is_set(ladder.base)),
                [only] => only.1.signed(is_set(only.0)),
                _ => self.fresh(),
            }
        };
        let digits = Vec::from_iter((0..width(span)).map(digit_at));
        self.link(ladder, &digits);
        digits
    }
}
