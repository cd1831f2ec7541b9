//! A sparse 0-1 matrix, and the reductions that keep the size of its least cover.

use crate::budget::{Budget, Work, attempt};

/// Ascending lists of numbers in one allocation.
#[derive(Clone, Default)]
pub(crate) struct Lists {
    items: Vec<u32>,
    ends: Vec<u32>,
}

impl Lists {
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn entries(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn get(&self, index: u32) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.items[start as usize..self.ends[index as usize] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &[u32])> {
        (0..self.len() as u32).map(|index| (index, self.get(index)))
    }

    /// For each number below `count`, the lists that hold it.
    fn transposed(&self, count: usize) -> Lists {
        let mut ends = vec![0; count];
        self.items.iter().for_each(|&item| ends[item as usize] += 1);
        let mut total = 0;
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut items = vec![0; self.items.len()];
        for (index, list) in self.iter() {
            for &item in list {
                items[ends[item as usize] as usize] = index;
                ends[item as usize] += 1;
            }
        }
        Lists { items, ends }
    }
}

#[derive(Clone)]
pub(crate) struct Matrix {
    /// The columns of each row, and the rows of each column.
    pub(super) rows: Lists,
    pub(super) columns: Lists,
    /// Each column's and each row's number in the matrix that this one was cut from.
    pub(super) names: Vec<u32>,
    pub(super) row_names: Vec<u32>,
}

impl Matrix {
    pub fn new(columns: Lists, rows: usize) -> Matrix {
        let (names, row_names) = ((0..columns.len() as u32).collect(), (0..rows as u32).collect());
        Matrix { rows: columns.transposed(rows), columns, names, row_names }
    }

    pub(super) fn entries(&self) -> usize {
        self.rows.entries()
    }

    pub(super) fn names_of(&self, columns: &[u32]) -> Vec<u32> {
        columns.iter().map(|&column| self.names[column as usize]).collect()
    }

    /// The marked rows, and the marked columns that meet one of them.
    pub(super) fn only(&self, rows: &[bool], columns: &[bool]) -> Matrix {
        let mut count = 0;
        let number = |&kept: &bool| kept.then(|| (count, count += 1).0);
        let numbers: Vec<Option<u32>> = rows.iter().map(number).collect();
        let (mut kept, mut names) = (Lists::default(), Vec::new());
        for (column, covered) in self.columns.iter() {
            if columns[column as usize] && covered.iter().any(|&row| rows[row as usize]) {
                kept.push(covered.iter().filter_map(|&row| numbers[row as usize]));
                names.push(self.names[column as usize]);
            }
        }
        let row_names =
            self.row_names.iter().zip(rows).filter(|(_, kept)| **kept).map(|(&name, _)| name).collect();
        Matrix { names, row_names, ..Matrix::new(kept, count as usize) }
    }

    /// Takes the columns that are some row's only one, and drops the rows and columns that others
    /// make needless, for as long as `budget` lasts. `None` if a row has no column.
    pub(super) fn reduced(&self, taken: &mut Vec<u32>, budget: &mut Budget) -> Work<Option<Matrix>> {
        let mut latest = None;
        loop {
            let matrix: &Matrix = latest.as_ref().unwrap_or(self);
            let (mut rows, mut columns) = (vec![true; matrix.rows.len()], vec![true; matrix.columns.len()]);
            for (_, covering) in matrix.rows.iter() {
                match *covering {
                    [] => return Ok(None),
                    [only] if std::mem::replace(&mut columns[only as usize], false) => {
                        taken.push(matrix.names[only as usize]);
                        matrix.columns.get(only).iter().for_each(|&row| rows[row as usize] = false);
                    }
                    _ => {}
                }
            }
            let finished = attempt(budget.spend(matrix.entries() / 4).and_then(|()| {
                // Whatever covers a row covers each row that has all its columns.
                let drop_larger = |_, larger| larger;
                drop_nested(&matrix.rows, &matrix.columns, &mut rows, drop_larger, budget)?;
                drop_nested(&matrix.columns, &matrix.rows, &mut columns, |smaller, _| smaller, budget)
            }))?;
            let unchanged = !rows.contains(&false) && !columns.contains(&false);
            let smaller = matrix.only(&rows, &columns);
            if unchanged || finished.is_none() {
                return Ok(Some(smaller));
            }
            latest = Some(smaller);
        }
    }

    /// Swaps each column of a cover for the one with the most rows that would do as well.
    pub(super) fn widen(&self, cover: &mut [u32]) {
        let mut counts = vec![0u32; self.rows.len()];
        cover.iter().flat_map(|&column| self.columns.get(column)).for_each(|&row| counts[row as usize] += 1);
        for column in cover {
            let covered = self.columns.get(*column);
            let needed: Vec<u32> = covered.iter().copied().filter(|&row| counts[row as usize] == 1).collect();
            let rivals = needed.first().map_or(&[][..], |&row| self.rows.get(row)).iter().copied();
            let size = |rival: &u32| self.columns.get(*rival).len();
            let wider = rivals
                .filter(|rival| size(rival) > covered.len() && is_within(&needed, self.columns.get(*rival)));
            if let Some(widest) = wider.max_by_key(size) {
                covered.iter().for_each(|&row| counts[row as usize] -= 1);
                self.columns.get(widest).iter().for_each(|&row| counts[row as usize] += 1);
                *column = widest;
            }
        }
    }
}

fn is_within(smaller: &[u32], larger: &[u32]) -> bool {
    smaller.iter().all(|item| larger.binary_search(item).is_ok())
}

/// Of each two kept lists of which one lies within the other, drops the one that `loser` picks.
fn drop_nested(
    lists: &Lists,
    holders: &Lists,
    kept: &mut [bool],
    loser: impl Fn(u32, u32) -> u32,
    budget: &mut Budget,
) -> Work<()> {
    for (index, list) in lists.iter() {
        let Some(rarest) = list.iter().map(|&item| holders.get(item)).min_by_key(|holders| holders.len())
        else {
            continue;
        };
        budget.spend(1 + list.len() / 4 + 2 * rarest.len())?;
        for &other in rarest {
            let both_kept = other != index && kept[index as usize] && kept[other as usize];
            if both_kept && lists.get(other).len() >= list.len() && is_within(list, lists.get(other)) {
                kept[loser(index, other) as usize] = false;
            }
        }
    }
    Ok(())
}
