//! Rows that a report adds to a table, and that would pass for values unseen.

use super::Grid;
use crate::{
    core::Value,
    error::Error,
    read::{Text, values::is_fraction},
};

/// A warning for a first row that seems to go on with the header, and one for a last row of totals.
pub(super) fn warnings(grid: &Grid, text: &Text) -> impl Iterator<Item = Error> {
    const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];
    let rows = || grid.cells.chunks_exact(grid.columns.len());
    // The names in a row that no other row has, each with its column.
    let only_here = |row: Option<&[u32]>| {
        let named = row.into_iter().flatten().zip(&grid.columns).enumerate().filter_map(
            |(column, (&cell, values))| {
                let (Value::Name(name), place) = values.seen().get(cell as usize)? else { return None };
                Some((column, cell, name.as_str(), *place))
            },
        );
        Vec::from_iter(
            named.filter(|&(column, cell, ..)| rows().filter(|other| other[column] == cell).nth(1).is_none()),
        )
    };
    let integers = |column: usize| {
        grid.columns[column].seen().iter().filter(|(value, _)| value.as_int().is_some()).count()
    };
    let is_numeric =
        |column: usize| integers(column) > 1 && integers(column) + 1 >= grid.columns[column].seen().len();
    let has_numbers = grid.columns.len() > 1 && (0..grid.columns.len()).any(is_numeric);
    let [first, last] = [rows().next(), rows().next_back()].map(|row| only_here(row.filter(|_| has_numbers)));
    let heading = first
        .iter()
        .find(|cell| first.len() == grid.columns.len() && is_numeric(cell.0) && !is_fraction(cell.2));
    let total = last.iter().find(|cell| TOTALS.iter().any(|word| cell.2.eq_ignore_ascii_case(word)));
    let found = [(heading, "a second row of the header"), (total, "a row of totals")].map(|(cell, what)| {
        let warning = text.error(cell?.3, format!("this looks like {what}, but is taken as a row of values"));
        Some(warning.with_help("delete the row unless it is one"))
    });
    found.into_iter().flatten()
}
