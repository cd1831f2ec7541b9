//! Rows as they were spelled, and the relation that they become once the domains are known.

use super::lists::{self, List};
use crate::{
    core::{ANY, Rows},
    error::Result,
    limits::{TABLE_CELLS, TABLE_VALUES},
    model::{Relation, ValueTable},
    read::{
        Draft, Text,
        draft::check_domain_size,
        too_many,
        values::{Strays, ValueNumbers, Vocabulary, unformatted},
    },
};
use hashbrown::{HashTable, hash_table::Entry};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Past this many cells, a row that repeats is dropped at once. Below it, looking costs more than it saves.
const CELLS_UNCHECKED: usize = 1 << 24;

pub(in crate::read) struct Grid<'a> {
    /// At least one. Each column numbers its own values.
    pub columns: Vec<ValueNumbers<'a>>,
    /// Row after row: numbers from the cell's column, [`ANY`], or what [`lists::cell`] gives.
    pub cells: Vec<u32>,
    pub(super) lists: Vec<List>,
    /// Where each row past `CELLS_UNCHECKED` starts.
    distinct: HashTable<u32>,
    /// Of all columns.
    values: usize,
}

impl<'a> Grid<'a> {
    pub fn new(arity: usize) -> Grid<'a> {
        let columns = (0..arity).map(|_| ValueNumbers::default()).collect();
        Grid { columns, cells: Vec::new(), lists: Vec::new(), distinct: HashTable::new(), values: 0 }
    }

    /// The number that `intern` gives a value in its column, if there is room for it.
    #[inline]
    pub(super) fn number(
        &mut self,
        column: usize,
        intern: impl FnOnce(&mut ValueNumbers<'a>) -> u32,
    ) -> Result<u32> {
        let known = self.columns[column].seen().len();
        let number = intern(&mut self.columns[column]);
        if number as usize == known {
            check_domain_size(known as u128 + 1)?;
            self.values += 1;
            if self.values > TABLE_VALUES {
                return Err(too_many("values over the columns of a table", TABLE_VALUES, "split the table"));
            }
        }
        Ok(number)
    }

    /// To be called after the cells of each row.
    #[inline]
    pub(super) fn end_row(&mut self) -> Result<()> {
        if self.cells.len() > CELLS_UNCHECKED { self.drop_repeat() } else { Ok(()) }
    }

    fn drop_repeat(&mut self) -> Result<()> {
        let (arity, cells) = (self.columns.len(), &self.cells);
        let start = (cells.len() - arity) as u32;
        let row = |start: &u32| &cells[*start as usize..][..arity];
        let hash = |start: &u32| FxBuildHasher.hash_one(row(start));
        match self.distinct.entry(hash(&start), |other| row(other).iter().eq(row(&start)), hash) {
            Entry::Occupied(_) => self.cells.truncate(start as usize),
            Entry::Vacant(_) if cells.len() > TABLE_CELLS => {
                return Err(too_many(
                    "cells in the distinct rows of a table",
                    TABLE_CELLS,
                    "merge rows with `*`",
                ));
            }
            Entry::Vacant(entry) => _ = entry.insert(start),
        }
        Ok(())
    }

    /// The relation, with each value as the `known` domains of its column spell it.
    pub fn finish(
        mut self,
        forbidden: bool,
        known: &[Vocabulary],
        text: &Text,
        draft: &mut Draft,
    ) -> Result<Relation> {
        let (mut values, mut strays, mut numbers) = (ValueNumbers::default(), Strays::default(), Vec::new());
        for (column, known) in self.columns.iter().zip(known) {
            let fitted = column.seen().iter().map(|(value, place)| {
                let number = || known.find(&unformatted(&value.to_string())?);
                let as_number = (text.is_sheet() && !known.contains(value)).then(number).flatten();
                let value = as_number.as_ref().unwrap_or(value);
                let fitted = if lists::is_inside_range(place) {
                    known.find(value).unwrap_or_else(|| value.clone())
                } else {
                    strays.fit(value, known, |error| text.blame(place, error))
                };
                values.value(&fitted, place)
            });
            numbers.push(fitted.collect::<Vec<u32>>());
        }
        draft.warn_all(strays.into_warning());
        for row in self.cells.chunks_exact_mut(numbers.len()) {
            for (cell, numbers) in row.iter_mut().zip(&numbers) {
                *cell = numbers.get(*cell as usize).copied().unwrap_or(*cell);
            }
        }
        for List { column, members } in &mut self.lists {
            members.iter_mut().for_each(|member| *member = numbers[*column][*member as usize]);
        }
        let rows = Rows::from_flat(numbers.len(), self.cells);
        let table = ValueTable { forbidden, values: values.into_values(), rows };
        if self.lists.is_empty() {
            Ok(Relation::Table(table))
        } else {
            lists::relation(table, &self.lists, draft)
        }
    }

    pub fn has_wildcards(&self) -> bool {
        self.cells.contains(&ANY)
    }
}
