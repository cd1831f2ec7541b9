//! Branch and bound, with Lagrangian bounds (Beasley, 1990).
//!
//! Give each row a price. A column costs 1, so a cover costs at least the sum of all prices, less
//! what each column's rows are worth beyond 1. Prices are integers, so a bound is exact however
//! roughly they were found.

use super::Matrix;
use crate::budget::{Budget, Stop, Work};

/// A larger matrix is too far from a proof to spend the steps on.
pub(super) const MOST_ENTRIES: usize = 100_000;
/// The cost of a column.
const UNIT: i64 = 1 << 20;
/// Rounds of pricing at the root and below it, and those without gain after which the step halves.
const ROOT_ROUNDS: usize = 1000;
const ROUNDS: usize = 60;
const PATIENCE: usize = 8;
/// Bounds the stack.
const DEEPEST: usize = 400;

struct Pricing {
    /// The least cost of a cover, in `UNIT`s.
    bound: i64,
    /// What each column costs beyond its rows' prices.
    surplus: Vec<i64>,
    prices: Vec<i64>,
}

impl Pricing {
    fn new(matrix: &Matrix, prices: Vec<i64>) -> Pricing {
        let worth = |rows: &[u32]| rows.iter().map(|&row| prices[row as usize]).sum::<i64>();
        let surplus: Vec<i64> = matrix.columns.iter().map(|(_, rows)| UNIT - worth(rows)).collect();
        let bound = prices.iter().sum::<i64>() + surplus.iter().map(|&surplus| surplus.min(0)).sum::<i64>();
        Pricing { bound, surplus, prices }
    }

    /// Follows subgradients from `prices`, and stops once the bound passes `most`.
    fn best(
        matrix: &Matrix,
        prices: Vec<i64>,
        most: i64,
        rounds: usize,
        budget: &mut Budget,
    ) -> Work<Pricing> {
        let mut best = Pricing::new(matrix, prices.clone());
        let (mut latest, mut pace, mut idle) = (Pricing::new(matrix, prices), 1.0, 0);
        let mut direction = vec![0.0; matrix.rows.len()];
        for _ in 0..rounds {
            if best.bound > most {
                break;
            }
            budget.spend(8 + matrix.entries() / 8)?;
            for ((row, columns), slope) in matrix.rows.iter().zip(&mut direction) {
                let taken = columns.iter().filter(|&&column| latest.surplus[column as usize] < 0).count();
                // Some of the last direction is kept, which damps the zigzag.
                *slope = 0.7 * *slope + (1.0 - taken as f64);
                if *slope < 0.0 && latest.prices[row as usize] == 0 {
                    *slope = 0.0;
                }
            }
            let length: f64 = direction.iter().map(|slope| slope * slope).sum();
            let step = pace * (most + UNIT / 2 - latest.bound) as f64 / length.max(1.0);
            let moved = |(&price, slope): (&i64, &f64)| (price + (step * slope) as i64).clamp(0, UNIT);
            latest = Pricing::new(matrix, latest.prices.iter().zip(&direction).map(moved).collect());
            idle += 1;
            if latest.bound > best.bound {
                (best, idle) =
                    (Pricing { surplus: latest.surplus.clone(), prices: latest.prices.clone(), ..latest }, 0);
            } else if idle == PATIENCE + rounds / 32 {
                (pace, idle) = (pace / 2.0, 0);
            }
        }
        Ok(best)
    }
}

struct Branching<'a> {
    best: &'a mut Vec<u32>,
    taken: Vec<u32>,
    /// The latest price of each row, by name: a good start for the next node.
    prices: Vec<i64>,
    budget: &'a mut Budget,
}

impl Branching<'_> {
    /// Looks for a better cover among those with the columns taken.
    fn explore(&mut self, matrix: &Matrix, depth: usize) -> Work<()> {
        if depth > DEEPEST {
            return Err(Stop::TooBig);
        }
        let before = self.taken.len();
        let mut left = matrix.reduced(&mut self.taken, self.budget)?;
        while let Some(matrix) = left.filter(|_| self.taken.len() < self.best.len()) {
            left = match self.narrow(&matrix, depth)? {
                Some(narrower) => narrower.reduced(&mut self.taken, self.budget)?,
                None => None,
            };
        }
        self.taken.truncate(before);
        Ok(())
    }

    /// Rules out some columns, by the bound or by exploring one. `None` once nothing is left to find.
    fn narrow(&mut self, matrix: &Matrix, depth: usize) -> Work<Option<Matrix>> {
        if matrix.rows.len() == 0 {
            self.best.clone_from(&self.taken);
            return Ok(None);
        }
        let most = (self.best.len() - 1 - self.taken.len()) as i64 * UNIT;
        let prices = matrix.row_names.iter().map(|&name| self.prices[name as usize]).collect();
        let rounds = if depth == 0 { ROOT_ROUNDS } else { ROUNDS };
        let Pricing { bound, surplus, prices } = Pricing::best(matrix, prices, most, rounds, self.budget)?;
        if bound > most {
            return Ok(None);
        }
        matrix.row_names.iter().zip(&prices).for_each(|(&name, &price)| self.prices[name as usize] = price);
        // Taking a column raises the bound by its surplus.
        let mut columns: Vec<bool> = surplus.iter().map(|&surplus| bound + surplus <= most).collect();
        let mut rows = vec![true; matrix.rows.len()];
        if !columns.contains(&false) {
            let urgency =
                |&(row, covering): &(u32, &[u32])| prices[row as usize] / covering.len().pow(2) as i64;
            let (_, covering) = matrix.rows.iter().max_by_key(urgency).expect("there is a row");
            let rank = |&&column: &&u32| {
                (surplus[column as usize].max(0) / (UNIT / 8), !matrix.columns.get(column).len())
            };
            let column = *covering.iter().min_by_key(rank).expect("a row has a column");
            matrix.columns.get(column).iter().for_each(|&row| rows[row as usize] = false);
            self.taken.push(matrix.names[column as usize]);
            self.explore(&matrix.only(&rows, &columns), depth + 1)?;
            self.taken.pop();
            rows.fill(true);
            columns[column as usize] = false;
        }
        Ok(Some(matrix.only(&rows, &columns)))
    }
}

/// Makes `best`, a cover by its columns' names, a least one. It stays a cover if the budget runs out.
pub(super) fn improve(matrix: &Matrix, best: &mut Vec<u32>, budget: &mut Budget) -> Work<()> {
    let mut prices = vec![0; matrix.row_names.last().map_or(0, |&last| last as usize + 1)];
    for ((_, columns), &name) in matrix.rows.iter().zip(&matrix.row_names) {
        let widest = columns.iter().map(|&column| matrix.columns.get(column).len()).max();
        prices[name as usize] = UNIT / widest.unwrap_or(1) as i64;
    }
    Branching { best, taken: Vec::new(), prices, budget }.explore(matrix, 0)
}
