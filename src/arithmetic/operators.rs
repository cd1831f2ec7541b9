//! The operators that are not linear, on forms of any sign.

use super::{
    Int,
    linear::{Combination, Truth},
    terms::{Operation, Terms},
};
use crate::model::ExprFault;

/// An operator on no more pairs of values than this is listed.
const FEW_PAIRS: Int = 1024;

impl Terms {
    pub(super) fn max(&mut self, forms: Vec<Combination>) -> Combination {
        let floor = forms.iter().max_by_key(|form| self.range(form).0).expect("there is an operand").clone();
        let low = self.range(&floor).0;
        let mut kept = Vec::from_iter(forms.into_iter().filter(|form| self.range(form).1 > low));
        kept.push(floor);
        kept.sort_unstable();
        kept.dedup();
        if kept.len() == 1 {
            return kept.remove(0);
        }
        let span = kept.iter().map(|form| self.range(form).1 - low).max().unwrap_or(0);
        let mut operands = Vec::from_iter(kept.iter().map(|form| self.single(form).plus(-low)));
        operands.sort_unstable();
        self.named(Operation::Max(operands), span).plus(low)
    }

    pub(super) fn abs(&mut self, form: &Combination) -> Combination {
        match self.range(form) {
            (0.., _) => form.clone(),
            (_, ..=0) => form.clone().times(-1),
            _ => self.max(vec![form.clone(), form.clone().times(-1), Combination::constant(0)]),
        }
    }

    pub(super) fn choice(
        &mut self,
        truth: Truth,
        then: &Combination,
        otherwise: &Combination,
    ) -> Combination {
        if !truth.positive {
            return self.choice(!truth, otherwise, then);
        }
        if truth == Truth::TRUE {
            return then.clone();
        }
        if let Some(step) = then.minus(otherwise).as_constant() {
            return Combination::sum([otherwise.clone(), Combination::from(truth).times(step)]);
        }
        let (a, b) = (self.range(then), self.range(otherwise));
        let (low, high) = (a.0.min(b.0), a.1.max(b.1));
        let [then, otherwise] = [then, otherwise].map(|form| self.single(form).plus(-low));
        self.named(Operation::Choice(truth, then, otherwise), high - low).plus(low)
    }

    pub(super) fn either(&mut self, truth: Truth, then: Truth, otherwise: Truth) -> Truth {
        if then == otherwise {
            return then;
        }
        let cases = [self.any([!truth, then]), self.any([truth, otherwise])];
        self.all_of(cases)
    }

    /// `apply` on each pair of values, if they are few. It must fit 64 bits on all.
    pub(super) fn listed(
        &mut self,
        a: &Combination,
        b: &Combination,
        apply: impl Fn(Int, Int) -> Int,
    ) -> Option<Combination> {
        let (a, b) = (self.single(a), self.single(b));
        let [first, second] = [&a, &b].map(|form| form.terms.first().map(|&(term, _)| term));
        let [rows, columns] = [first, second].map(|term| term.map_or(1, |term| self.span(term) + 1));
        let (Some(first), Some(second)) = (first, second.filter(|_| first != second)) else {
            let Some(term) = first.or(second) else {
                return Some(Combination::constant(apply(a.at(0), b.at(0))));
            };
            let values = (rows.max(columns) <= FEW_PAIRS).then(|| 0..rows.max(columns))?;
            return Some(
                self.lookup(term, &Vec::from_iter(values.map(|value| apply(a.at(value), b.at(value))))),
            );
        };
        if rows.saturating_mul(columns) > FEW_PAIRS {
            return None;
        }
        let pairs = (0..rows * columns).map(|pair| apply(a.at(pair / columns), b.at(pair % columns)));
        let (results, factor, least) = Terms::reduced(&Vec::from_iter(pairs));
        let span = results.iter().copied().max().unwrap_or(0);
        Some(self.named(Operation::Pairs(first, second, results), span).times(factor).plus(least))
    }

    /// `magnitude`, negated where an odd number of `forms` are below 0.
    fn with_sign(&mut self, magnitude: Combination, forms: &[&Combination]) -> Combination {
        let mut negative = Truth::FALSE;
        for form in forms {
            // Where a form is 0, so is the magnitude.
            let below = if self.range(form).1 <= 0 { Truth::TRUE } else { !self.at_least(form, 0) };
            negative = self.odd(negative, below);
        }
        self.choice(negative, &magnitude.clone().times(-1), &magnitude)
    }

    /// Both forms fit 64 bits.
    pub(super) fn product(&mut self, a: &Combination, b: &Combination) -> Result<Combination, ExprFault> {
        let (first, second) = (self.range(a), self.range(b));
        let corners = [first.0, first.1].map(|a| [second.0, second.1].map(|b| a * b));
        if corners.iter().flatten().any(|&corner| i64::try_from(corner).is_err()) {
            return Err(ExprFault::Overflow);
        }
        for (one, other) in [(a, b), (b, a)] {
            match one.terms[..] {
                [] => return Ok(other.clone().times(one.constant)),
                [(term, _)] if self.span(term) == 1 && !other.terms.is_empty() => {
                    let [off, on] = [0, 1].map(|value| other.clone().times(one.at(value)));
                    return Ok(self.choice(Truth::of(term), &on, &off));
                }
                _ => {}
            }
        }
        let is_mixed = first.0 < 0 || second.0 < 0;
        if let Some(listed) = (is_mixed || a == b).then(|| self.listed(a, b, |a, b| a * b)).flatten() {
            return Ok(listed);
        }
        let [x, y] = [a, b].map(|form| {
            let magnitude = self.abs(form);
            self.rising(&magnitude)
        });
        let ([(p, f)], [(q, g)]) = (&x.terms[..], &y.terms[..]) else { unreachable!("neither is constant") };
        let span = self.span(*p) * self.span(*q);
        let both = self.named(Operation::Product(*p.min(q), *p.max(q)), span).times(f * g);
        let mixed = [Combination::of(*p).times(f * y.constant), Combination::of(*q).times(g * x.constant)];
        let magnitude = Combination::sum(mixed.into_iter().chain([both])).plus(x.constant * y.constant);
        Ok(self.with_sign(magnitude, &[a, b]))
    }

    /// An equal form with one term, which has a positive factor.
    fn rising(&mut self, form: &Combination) -> Combination {
        let form = self.single(form);
        let [(term, factor @ ..0)] = form.terms[..] else { return form };
        let span = self.span(term);
        let mirrored = self.named(Operation::Max(vec![Combination::of(term).times(-1).plus(span)]), span);
        mirrored.times(-factor).plus(form.at(span))
    }

    /// The quotient towards zero, or the remainder. Either is of no account where the divisor is 0.
    pub(super) fn division(&mut self, a: &Combination, b: &Combination, is_remainder: bool) -> Combination {
        let apply = |a: Int, b: Int| if is_remainder { a.checked_rem(b) } else { a.checked_div(b) };
        if let Some(listed) = self.listed(a, b, |a, b| apply(a, b).unwrap_or(0)) {
            return listed;
        }
        let [dividend, divisor] = [a, b].map(|form| self.abs(form));
        let divisor = self.max(vec![divisor, Combination::constant(1)]);
        let [dividend, divisor] = [dividend, divisor].map(|form| self.single(&form));
        let (most, (least_divisor, most_divisor)) = (self.range(&dividend).1, self.range(&divisor));
        if is_remainder {
            let magnitude = self.named(Operation::Remainder(dividend, divisor), most.min(most_divisor - 1));
            return self.with_sign(magnitude, &[a]);
        }
        let magnitude = self.named(Operation::Quotient(dividend, divisor), most / least_divisor);
        self.with_sign(magnitude, &[a, b])
    }

    /// A negative exponent divides 1 by the power, rounding towards zero.
    pub(super) fn power(
        &mut self,
        base: &Combination,
        exponent: &Combination,
    ) -> Result<Combination, ExprFault> {
        let (least, most) = self.range(exponent);
        let is_unit = self.within(base, -1, 1);
        // All that matters to -1, 0 and 1 is whether the exponent is 0, and its parity.
        let of_units = |terms: &mut Terms| {
            let clamped = terms.max(vec![base.clone(), Combination::constant(-1)]).times(-1);
            let unit = terms.max(vec![clamped, Combination::constant(-1)]).times(-1);
            let parity = terms.division(exponent, &Combination::constant(2), true);
            let (is_even, magnitude) = (terms.within(&parity, 0, 0), terms.abs(&unit));
            let (is_zero, result) = (terms.within(exponent, 0, 0), terms.choice(is_even, &magnitude, &unit));
            terms.choice(is_zero, &Combination::constant(1), &result)
        };
        if is_unit == Truth::TRUE {
            return Ok(of_units(self));
        }
        let mut result = None;
        if least < 0 {
            let unit = of_units(self);
            result = Some(self.choice(is_unit, &unit, &Combination::constant(0)));
        }
        let mut power = Combination::constant(1);
        for degree in 0..=most {
            if degree > 0 {
                power = self.product(&power, base)?;
            }
            if degree >= least {
                let is_reached = self.at_least(exponent, degree);
                result = Some(result.map_or(power.clone(), |lower| self.choice(is_reached, &power, &lower)));
            }
        }
        Ok(result.expect("the exponent has a value"))
    }
}
