//! Local search with row weighting (Gao, Yao, Weise and Li, 2015).
//!
//! It holds one column fewer than the best cover so far, and swaps one column a step. Each row left
//! uncovered gains weight, which in time draws the search out of any local optimum.

use super::Matrix;
use crate::budget::{Budget, Work};
use fastrand::Rng;
use std::{cmp::Reverse, collections::BinaryHeap};

const ABSENT: u32 = u32::MAX;

/// A set of numbers that can be sampled.
struct Bag {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl Bag {
    fn new(numbers: usize) -> Bag {
        Bag { members: Vec::new(), places: vec![ABSENT; numbers] }
    }

    fn insert(&mut self, number: u32) {
        self.places[number as usize] = self.members.len() as u32;
        self.members.push(number);
    }

    fn remove(&mut self, number: u32) {
        let place = std::mem::replace(&mut self.places[number as usize], ABSENT);
        self.members.swap_remove(place as usize);
        if let Some(&moved) = self.members.get(place as usize) {
            self.places[moved as usize] = place;
        }
    }
}

#[derive(Clone, Copy)]
struct RowState {
    covers: u32,
    /// The exclusive or of the chosen columns that cover it, which names the last one left.
    owners: u32,
    weight: i64,
}

pub(super) struct Swaps<'m> {
    matrix: &'m Matrix,
    rows: Vec<RowState>,
    /// The weight that choosing a column would cover, or, for a chosen one, that only it covers.
    scores: Vec<i64>,
    /// The step at which each column was last chosen or dropped. The older wins a tie.
    changed_at: Vec<u64>,
    chosen: Bag,
    /// The chosen columns by score and age. An entry may be stale, and the `touched` have no fresh one yet.
    losses: BinaryHeap<Reverse<(i64, u64, u32)>>,
    touched: Vec<u32>,
    uncovered: Bag,
    best: Vec<u32>,
    step: u64,
    /// Entries visited since they were last paid for.
    work: usize,
    rng: Rng,
}

impl<'m> Swaps<'m> {
    /// Starts from a greedy cover.
    pub fn new(matrix: &'m Matrix) -> Swaps<'m> {
        let (rows, columns) = (matrix.rows.len(), matrix.columns.len());
        let mut search = Swaps {
            matrix,
            rows: vec![RowState { covers: 0, owners: 0, weight: 1 }; rows],
            scores: matrix.columns.iter().map(|(_, covered)| covered.len() as i64).collect(),
            changed_at: vec![0; columns],
            chosen: Bag::new(columns),
            losses: BinaryHeap::new(),
            touched: Vec::new(),
            uncovered: Bag::new(rows),
            best: Vec::new(),
            step: 0,
            work: 0,
            rng: Rng::with_seed(0),
        };
        (0..rows as u32).for_each(|row| search.uncovered.insert(row));
        let mut queue: BinaryHeap<(i64, u32)> = search.scores.iter().copied().zip(0..).collect();
        while let Some((score, column)) = queue.pop() {
            match search.scores[column as usize] {
                0 => {}
                now if now == score => search.choose(column),
                now => queue.push((now, column)),
            }
        }
        search.record();
        search
    }

    pub fn best(&self) -> &[u32] {
        &self.best
    }

    /// Searches until the budget runs out, or nothing can be smaller.
    pub fn improve(&mut self, budget: &mut Budget) -> Work<()> {
        let mut last_chosen = ABSENT;
        // With more columns to a row, there are more swaps to try before its weight should force one.
        let period = self.matrix.entries().div_ceil(self.rows.len().max(1)) as u64;
        while self.best.len() > 1 {
            budget.spend(12 + std::mem::take(&mut self.work) / 16)?;
            self.step += 1;
            while self.chosen.members.len() + 2 > self.best.len() {
                let cheapest = self.cheapest(last_chosen);
                self.drop(cheapest);
            }
            last_chosen = self.most_useful();
            self.choose(last_chosen);
            if self.uncovered.members.is_empty() {
                self.record();
            }
            if self.step.is_multiple_of(period) {
                self.raise_weights();
            }
        }
        Ok(())
    }

    fn raise_weights(&mut self) {
        for place in 0..self.uncovered.members.len() {
            let row = self.uncovered.members[place];
            self.rows[row as usize].weight += 1;
            self.add_to_scores(row, 1);
        }
    }

    /// Keeps the present cover, without the columns that it can spare.
    fn record(&mut self) {
        for column in self.chosen.members.clone() {
            if self.scores[column as usize] == 0 {
                self.drop(column);
            }
        }
        self.best.clone_from(&self.chosen.members);
        self.work += self.best.len();
    }

    /// Takes the chosen column whose loss uncovers the least weight. `spared` comes last.
    fn cheapest(&mut self, spared: u32) -> u32 {
        let entry =
            |column: u32| Reverse((self.scores[column as usize], self.changed_at[column as usize], column));
        if self.losses.len() + self.touched.len() > 2 * self.chosen.members.len() {
            self.losses.clear();
            self.touched.clone_from(&self.chosen.members);
        }
        self.work += 8 * self.touched.len();
        self.losses.extend(self.touched.drain(..).map(entry));
        while let Some(listed @ Reverse((.., column))) = self.losses.pop() {
            match self.chosen.places[column as usize] != ABSENT && listed == entry(column) {
                true if column == spared => self.touched.push(column),
                true => return column,
                false => {}
            }
        }
        spared
    }

    /// The best column of a random uncovered row, unless that was dropped in this very step.
    fn most_useful(&mut self) -> u32 {
        let uncovered = &self.uncovered.members;
        let columns = self.matrix.rows.get(uncovered[self.rng.u32(..uncovered.len() as u32) as usize]);
        self.work += columns.len();
        let gain = |&column: &u32| {
            let changed_at = self.changed_at[column as usize];
            (changed_at != self.step, self.scores[column as usize], Reverse(changed_at))
        };
        columns.iter().copied().max_by_key(gain).expect("every row has a column")
    }

    fn choose(&mut self, column: u32) {
        let gain = self.scores[column as usize];
        self.chosen.insert(column);
        for &row in self.matrix.columns.get(column) {
            let state = &mut self.rows[row as usize];
            let RowState { covers, owners, weight } = *state;
            (state.covers, state.owners) = (covers + 1, owners ^ column);
            match covers {
                0 => {
                    self.uncovered.remove(row);
                    self.add_to_scores(row, -weight);
                }
                1 => self.add_to_loss(owners, -weight),
                _ => {}
            }
        }
        self.settle(column, gain);
        self.touched.push(column);
    }

    fn drop(&mut self, column: u32) {
        let loss = self.scores[column as usize];
        self.chosen.remove(column);
        for &row in self.matrix.columns.get(column) {
            let state = &mut self.rows[row as usize];
            (state.covers, state.owners) = (state.covers - 1, state.owners ^ column);
            let RowState { covers, owners, weight } = *state;
            match covers {
                0 => {
                    self.uncovered.insert(row);
                    self.add_to_scores(row, weight);
                }
                1 => self.add_to_loss(owners, weight),
                _ => {}
            }
        }
        self.settle(column, loss);
    }

    fn add_to_loss(&mut self, column: u32, weight: i64) {
        self.scores[column as usize] += weight;
        if self.touched.last() != Some(&column) {
            self.touched.push(column);
        }
    }

    fn add_to_scores(&mut self, row: u32, weight: i64) {
        let columns = self.matrix.rows.get(row);
        columns.iter().for_each(|&column| self.scores[column as usize] += weight);
        self.work += 4 + columns.len();
    }

    /// Undoing a change loses just what it gained, so the column's own score stays.
    fn settle(&mut self, column: u32, score: i64) {
        (self.scores[column as usize], self.changed_at[column as usize]) = (score, self.step);
        self.work += 2 * self.matrix.columns.get(column).len();
    }
}
