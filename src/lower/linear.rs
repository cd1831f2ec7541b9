//! Expressions that compare a sum with constants. Their state is one number, however long they are.

use super::ByValue;
use crate::{
    automata::{Column, Graph, Walk},
    budget::{Budget, Work},
    model::{Expr, Op, Scalar},
};

/// Stands for infinity. Sums whose terms could add up to half of it are left to checked arithmetic.
const UNBOUNDED: i64 = i64::MAX / 2;

/// Holds where the sum of `factor * term` lies in one of the `allowed` ranges.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub terms: Vec<(i64, Expr)>,
    /// Ascending and apart, both ends included.
    pub allowed: Vec<(i64, i64)>,
}

/// Gathers the terms of `factor * expr`. `None` if a factor overflows.
fn gather(expr: &Expr, factor: i64, terms: &mut Vec<(i64, Expr)>) -> Option<()> {
    let keep = |terms: &mut Vec<_>| {
        terms.push((factor, expr.clone()));
        Some(())
    };
    match expr {
        Expr::Apply(Op::Add, operands) => {
            operands.iter().try_for_each(|operand| gather(operand, factor, terms))
        }
        Expr::Apply(Op::Neg, operands) => gather(&operands[0], factor.checked_neg()?, terms),
        Expr::Apply(Op::Sub, operands) => {
            gather(&operands[0], factor, terms)?;
            gather(&operands[1], factor.checked_neg()?, terms)
        }
        Expr::Apply(Op::Mul, operands) => match &operands[..] {
            [Expr::Const(Scalar::Int(by)), other] | [other, Expr::Const(Scalar::Int(by))] if *by != 0 => {
                gather(other, factor.checked_mul(*by)?, terms)
            }
            _ => keep(terms),
        },
        _ => keep(terms),
    }
}

pub(crate) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

fn constant(expr: &Expr) -> Option<i64> {
    match expr {
        Expr::Const(Scalar::Int(number)) if number.unsigned_abs() < UNBOUNDED as u64 => Some(*number),
        _ => None,
    }
}

impl Linear {
    pub fn of(expr: &Expr) -> Option<Linear> {
        let Expr::Apply(op, operands) = expr else { return None };
        let mut terms = Vec::new();
        let allowed = match (op, &operands[..]) {
            (Op::Lt | Op::Le | Op::Eq | Op::Ne, [left, right]) => {
                gather(left, 1, &mut terms)?;
                gather(right, -1, &mut terms)?;
                match op {
                    Op::Lt => vec![(-UNBOUNDED, -1)],
                    Op::Le => vec![(-UNBOUNDED, 0)],
                    Op::Eq => vec![(0, 0)],
                    _ => vec![(-UNBOUNDED, -1), (1, UNBOUNDED)],
                }
            }
            (Op::In, [sum, members @ ..]) => {
                gather(sum, 1, &mut terms)?;
                let mut members: Vec<i64> = members.iter().map(constant).collect::<Option<_>>()?;
                members.sort_unstable();
                members.chunk_by(|a, b| b - a <= 1).map(|run| (run[0], run[run.len() - 1])).collect()
            }
            (Op::And, _) => return Linear::in_ranges(std::slice::from_ref(expr)),
            (Op::Or, ranges) => return Linear::in_ranges(ranges),
            (Op::Not, [inner]) => return Some(Linear::of(inner)?.negated()),
            _ => return None,
        };
        Some(Linear { terms, allowed })
    }

    /// Reads alternatives that are each `low <= sum && sum <= high`, on one sum and ascending.
    fn in_ranges(ranges: &[Expr]) -> Option<Linear> {
        let (mut common, mut allowed) = (None, Vec::<(i64, i64)>::new());
        for range in ranges {
            let Expr::Apply(Op::And, ends) = range else { return None };
            let [Expr::Apply(Op::Le, above), Expr::Apply(Op::Le, below)] = &ends[..] else { return None };
            let (low, high) = (constant(&above[0])?, constant(&below[1])?);
            let sum = *common.get_or_insert(&above[1]);
            if above[1] != *sum || below[0] != *sum || allowed.last().is_some_and(|last| last.1 >= low) {
                return None;
            }
            allowed.extend((low <= high).then_some((low, high)));
        }
        let mut terms = Vec::new();
        gather(common?, 1, &mut terms).map(|()| Linear { terms, allowed })
    }

    fn negated(self) -> Linear {
        let starts = [-UNBOUNDED].into_iter().chain(self.allowed.iter().map(|&(_, high)| high + 1));
        let ends = self.allowed.iter().map(|&(low, _)| low - 1).chain([UNBOUNDED]);
        Linear { allowed: starts.zip(ends).filter(|(low, high)| low <= high).collect(), ..self }
    }

    /// What each value adds, if every term is a small integer that depends on one position at most.
    pub fn tabulate(&self, values: &ByValue<Scalar>) -> Option<Sum> {
        let mut addends: Vec<Vec<i64>> = values.iter().map(|values| vec![0; values.len()]).collect();
        let (mut offset, mut magnitude) = (0, 0i64);
        for (factor, term) in &self.terms {
            let addend =
                |value: &Scalar| term.evaluate(&|_| value.clone()).ok()?.number().ok()??.checked_mul(*factor);
            let (_, positions) = term.abstracted();
            let added: Vec<i64> = match positions[..] {
                [] => vec![addend(&Scalar::Undefined)?],
                [position] => values[position as usize].iter().map(addend).collect::<Option<_>>()?,
                _ => return None,
            };
            let largest = added.iter().map(|addend| addend.unsigned_abs()).max()?;
            magnitude =
                magnitude.checked_add_unsigned(largest).filter(|&magnitude| magnitude < UNBOUNDED / 4)?;
            match positions.first() {
                Some(&position) => {
                    addends[position as usize].iter_mut().zip(added).for_each(|(total, more)| *total += more)
                }
                None => offset += added[0],
            }
        }
        for addends in &mut addends {
            let least = *addends.iter().min()?;
            addends.iter_mut().for_each(|addend| *addend -= least);
            offset += least;
        }
        Some(Sum {
            addends,
            allowed: self.allowed.iter().map(|&(low, high)| (low - offset, high - offset)).collect(),
        })
    }
}

/// Holds where the positions' addends, of which each position's least is 0, total an allowed number.
#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub addends: Vec<Vec<i64>>,
    /// Ascending and apart, both ends included.
    pub allowed: Vec<(i64, i64)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Total {
    SoFar(i64),
    /// Whatever follows, the sum is allowed.
    Safe,
}

struct Adding<'a> {
    sum: &'a Sum,
    /// The most that the layers after each can add.
    headroom: Vec<i64>,
}

impl Walk for Adding<'_> {
    type State = Total;

    fn step(&mut self, &state: &Total, depth: usize, position: usize, value: u32) -> Work<Option<Total>> {
        let Total::SoFar(total) = state else { return Ok(Some(Total::Safe)) };
        let least = total + self.sum.addends[position][value as usize];
        let most = least + self.headroom[depth];
        let judge =
            |(low, high)| if low <= least && most <= high { Total::Safe } else { Total::SoFar(least) };
        Ok(self.sum.first_allowed_within(least, most).map(judge))
    }
}

impl Sum {
    pub fn most(&self, position: usize) -> i64 {
        self.addends[position].iter().copied().max().unwrap_or(0)
    }

    /// How many totals it can have, at most.
    pub fn totals(&self) -> i64 {
        let step = self.addends.iter().flatten().fold(0, |common, &addend| gcd(addend.into(), common)).max(1);
        (0..self.addends.len()).map(|position| self.most(position)).sum::<i64>() / step as i64 + 1
    }

    /// The first allowed range that meets `least..=most`.
    pub fn first_allowed_within(&self, least: i64, most: i64) -> Option<(i64, i64)> {
        self.allowed
            .get(self.allowed.partition_point(|&(_, high)| high < least))
            .copied()
            .filter(|&(low, _)| low <= most)
    }

    pub fn graph(&self, budget: &mut Budget) -> Work<Graph> {
        let sizes: Vec<u32> = self.addends.iter().map(|addends| addends.len() as u32).collect();
        // Coarse steps first: the bounds then settle most totals early.
        let mut order: Vec<u32> = (0..sizes.len() as u32).collect();
        order.sort_by_cached_key(|&position| {
            std::cmp::Reverse(
                self.addends[position as usize].iter().filter(|&&addend| addend > 0).min().copied(),
            )
        });
        let mut left: i64 = (0..sizes.len()).map(|position| self.most(position)).sum();
        let columns = Column::ordered(&sizes, order);
        if self.first_allowed_within(0, left).is_none() {
            return Ok(Graph::empty(columns));
        }
        let after = |column: &Column| {
            left -= self.most(column.position as usize);
            left
        };
        let headroom = columns.iter().map(after).collect();
        Graph::unroll(&columns, &mut Adding { sum: self, headroom }, Total::SoFar(0), budget)
    }
}
