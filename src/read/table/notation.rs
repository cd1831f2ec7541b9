//! What a cell means beyond one value: marks for any value, lists and ranges.

use super::{
    Grid,
    lists::{self, List},
    scanner::{CsvCell, trim},
};
use crate::{
    core::{ANY, plain_integer},
    error::{Error, Result},
    read::{
        Draft,
        draft::{check_domain_size, range_size},
        text::quoted,
        unicode::composed,
    },
};
use rustc_hash::FxHashMap;

pub(super) const LIST_SEPARATORS: [char; 2] = [',', ';'];

/// The options that say how the cells of a table are written.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::read) struct Notation {
    /// The other spellings of `*`.
    pub any: Vec<String>,
    pub lists: bool,
    /// The table is a grid of marks, and this names the variable of its header.
    pub matrix: Option<String>,
}

impl Notation {
    pub fn new(any: &[String], lists: bool, matrix: Option<&str>) -> Notation {
        let plain = |text: &str| composed(trim(text)).into_owned();
        Notation { any: any.iter().map(|mark| plain(mark)).collect(), lists, matrix: matrix.map(plain) }
    }

    #[inline]
    pub(super) fn is_any(&self, cell: &str) -> bool {
        cell == "*" || self.any.iter().any(|mark| mark == cell)
    }
}

/// Turns cells into the numbers of a grid.
pub(super) struct CellReader<'n> {
    pub notation: &'n Notation,
    /// For a column and the text of a list, its number.
    known: FxHashMap<(usize, String), u32>,
}

impl<'n> CellReader<'n> {
    pub fn new(notation: &'n Notation) -> CellReader<'n> {
        CellReader { notation, known: FxHashMap::default() }
    }

    #[inline]
    pub fn read<'a>(
        &mut self,
        cell: &CsvCell<'a>,
        column: usize,
        grid: &mut Grid<'a>,
        draft: &mut Draft,
    ) -> Result<u32> {
        let text = &*cell.text;
        if self.notation.is_any(text) {
            return Ok(ANY);
        }
        if !(self.notation.lists && (text.contains(LIST_SEPARATORS) || text.contains(".."))) {
            return grid.number(column, |values| values.text(text, cell.place));
        }
        let key = (column, text.to_owned());
        if let Some(&number) = self.known.get(&key) {
            return Ok(number);
        }
        let number = self.list(cell, column, grid, draft)?;
        self.known.insert(key, number);
        Ok(number)
    }

    fn list<'a>(
        &self,
        cell: &CsvCell<'a>,
        column: usize,
        grid: &mut Grid<'a>,
        draft: &mut Draft,
    ) -> Result<u32> {
        let (mut members, mut any) = (Vec::new(), false);
        for item in items(&cell.text) {
            if self.notation.is_any(item) {
                any = true;
            } else if let Some((low, high)) = range(item)? {
                check_domain_size(range_size(low, high))?;
                draft.expand(range_size(low, high) as usize)?;
                for number in low..=high {
                    let is_end = number == low || number == high;
                    let place = if is_end { cell.place } else { lists::inside_range(cell.place) };
                    members.push(grid.number(column, |values| values.integer(number, place))?);
                }
            } else {
                draft.expand(1)?;
                members.push(grid.number(column, |values| values.text(item, cell.place))?);
            }
        }
        members.sort_unstable();
        members.dedup();
        match members[..] {
            _ if any => Ok(ANY),
            [] => Err(Error::input("the list is empty").with_help(super::FILL_IN)),
            [only] => Ok(only),
            _ => {
                grid.lists.push(List { column, members });
                Ok(lists::cell(grid.lists.len() - 1))
            }
        }
    }
}

pub(super) fn items(cell: &str) -> impl Iterator<Item = &str> + Clone {
    cell.split(LIST_SEPARATORS).map(trim).filter(|item| !item.is_empty())
}

/// The ends of a range such as `10..20`, or `None` for a name such as `wait..`.
pub(super) fn range(item: &str) -> Result<Option<(i64, i64)>> {
    let Some((low, high)) = item.split_once("..") else { return Ok(None) };
    let ends = [low, high].map(trim);
    let is_number = |end: &str| end.bytes().any(|byte| byte.is_ascii_digit()) && end.parse::<f64>().is_ok();
    match ends.map(plain_integer) {
        [Some(low), Some(high)] if low <= high => Ok(Some((low, high))),
        [Some(_), Some(_)] => Err(Error::input(format!("the range {} is empty", quoted(item)))
            .with_help("write the lower end first")),
        _ if ends.into_iter().any(is_number) => Err(Error::input(format!("{} is not a range", quoted(item)))
            .with_help("a range has a plain integer at each end, as in 10..20")),
        _ => Ok(None),
    }
}
