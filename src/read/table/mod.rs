//! Tables: CSV, TSV and spreadsheets, with a header of variable names.

mod grid;
mod header;
pub(super) mod hints;
mod lists;
mod matrix;
mod notation;
mod scanner;
pub(super) mod spreadsheet;
mod stray_rows;

pub(super) use {grid::Grid, header::has_columns, notation::Notation};

use super::{Draft, ReadOptions, Text, counted, format::SecondStep, text::quoted, values::Vocabulary};
use crate::{
    core::ANY,
    error::{Error, Result},
};
use header::Header;
use matrix::MarkGrid;
use notation::CellReader;
use scanner::{CsvCell, Scanner};
use std::sync::Arc;

const FILL_IN: &str = "give it a value, or `*` for any value";

pub(super) struct ParsedTable<'a> {
    /// The name of each column, and its place.
    pub names: Vec<(String, &'a str)>,
    pub grid: Grid<'a>,
    /// Whether it was written as a grid of marks.
    pub is_matrix: bool,
    /// For a plain table, its top taken as a grid, which it may be meant as.
    pub as_matrix: Option<MarkGrid<'a>>,
}

pub(super) fn read<'a>(
    text: &'a Text,
    options: &ReadOptions,
    draft: &mut Draft<'a>,
) -> Result<SecondStep<'a>> {
    let notation = Notation::new(&options.any, options.lists, options.matrix.as_deref());
    let ParsedTable { names, grid, is_matrix, as_matrix } = parse(text, &notation, draft)?;
    let as_matrix = as_matrix.and_then(|matrix| matrix.warning(&notation));
    let source = text.source(Some(text.stem()), names[0].1);
    draft.warn_all(stray_rows::warnings(&grid, text).filter(|_| !is_matrix));
    let mut scope = Vec::new();
    for ((name, header), column) in names.into_iter().zip(&grid.columns) {
        scope.push(draft.observe(name, |evidence| evidence.add_column(text, header, column.seen()))?);
    }
    let forbidden = options.forbidden;
    Ok(Box::new(move |draft| {
        match as_matrix.filter(|_| !scope[1..].iter().all(|&variable| draft.is_declared(variable))) {
            Some(warning) => draft.warn(warning),
            None => hints::warn(&grid, &notation, &scope, text, draft),
        }
        let known: Vec<_> =
            scope.iter().map(|&variable| Vocabulary::new([draft.domain_of(variable)])).collect();
        let relation = grid.finish(forbidden, &known, text, draft)?;
        draft.post(source, scope, Arc::new(relation))
    }))
}

pub(super) fn parse<'a>(text: &'a Text, notation: &Notation, draft: &mut Draft) -> Result<ParsedTable<'a>> {
    match MarkGrid::find(text) {
        Some(matrix) if notation.matrix.is_some() || matrix.names_itself() => matrix.parse(notation, draft),
        None if notation.matrix.is_some() => Err(Error::input("this is no grid of marks")
            .with_help("a grid's header has a corner cell, and then the values of a variable")),
        as_matrix => match parse_rows(text, notation, draft) {
            Ok(table) => Ok(ParsedTable { as_matrix, ..table }),
            Err(error) => Err(unless_matrix(as_matrix.as_ref(), error)),
        },
    }
}

/// An error about a table's columns, with better advice if the text seems to be a grid of marks.
pub(super) fn unless_matrix(as_matrix: Option<&MarkGrid>, error: Error) -> Error {
    match as_matrix {
        Some(matrix) => matrix.explain(error),
        None => error,
    }
}

fn parse_rows<'a>(text: &'a Text, notation: &Notation, draft: &mut Draft) -> Result<ParsedTable<'a>> {
    let (header, mut scanner) = Header::find(text, draft)?;
    let (mut grid, mut reader) = (Grid::new(header.names.len()), CellReader::new(notation));
    // A range may make a digit known that is a mark when it stands alone.
    let dense = header.column_of.iter().all(Option::is_some) && !notation.lists;
    let mut row = Vec::new();
    loop {
        while dense && push_digit_row(&mut scanner, &mut grid) {
            grid.end_row()?;
        }
        if !scanner.next_row(&mut row)? {
            break;
        }
        if row.iter().any(|cell| !cell.text.is_empty()) {
            push_row(text, &header, &row, &mut reader, &mut grid, draft)?;
            grid.end_row()?;
        }
    }
    header.check_against(&grid, text, draft)?;
    draft.warn_all(header.unsplit(&grid, text));
    Ok(ParsedTable { names: header.names, grid, is_matrix: false, as_matrix: None })
}

/// Takes the next row if it has only digits that its columns have seen, as most rows of a large
/// Boolean table do.
#[inline]
fn push_digit_row(scanner: &mut Scanner, grid: &mut Grid) -> bool {
    let (arity, before) = (grid.columns.len(), grid.cells.len());
    let Some(line @ [.., b'\n']) = scanner.rest().as_bytes().get(..2 * arity) else { return false };
    let (mut known, mut separators) = (true, 0);
    grid.cells.extend(line.chunks_exact(2).zip(&grid.columns).map(|(pair, column)| {
        let number =
            column.known(usize::from(pair[0].wrapping_sub(b'0'))).filter(|_| pair[0].is_ascii_digit());
        known &= number.is_some() || pair[0] == b'*';
        separators += usize::from(pair[1] == scanner.separator());
        number.unwrap_or(ANY)
    }));
    let taken = known && separators == arity - 1;
    if taken {
        scanner.skip(line.len());
    } else {
        grid.cells.truncate(before);
    }
    taken
}

fn push_row<'a>(
    text: &Text,
    header: &Header,
    row: &[CsvCell<'a>],
    reader: &mut CellReader,
    grid: &mut Grid<'a>,
    draft: &mut Draft,
) -> Result<()> {
    let before = grid.cells.len();
    for (index, cell) in row.iter().enumerate() {
        match (header.column_of.get(index).copied().flatten(), &*cell.text) {
            (None, "") => {}
            (None, _) => return Err(headless_cell(text, header, index, cell)),
            (Some(column), "") if !reader.notation.is_any("") => {
                return Err(empty_cell(text, index, cell.place, &header.names[column].0));
            }
            (Some(column), _) => {
                let number =
                    reader.read(cell, column, grid, draft).map_err(|error| text.blame(cell.place, error))?;
                grid.cells.push(number);
            }
        }
    }
    // A sheet's row ends with its last filled cell.
    if text.is_sheet() && reader.notation.is_any("") {
        grid.cells.resize(before + header.names.len(), ANY);
    }
    let (filled, wanted) = (grid.cells.len() - before, header.names.len());
    if filled == wanted {
        return Ok(());
    }
    let last = row[row.len() - 1].place;
    let (end, column) = (&last[last.len()..], &header.names[filled].0);
    let index = header.column_of.iter().position(|&column| column == Some(filled)).unwrap_or(filled);
    if text.is_sheet() {
        return Err(empty_cell(text, index, end, column));
    }
    let (cells, cell, column) = (counted(filled, "cell"), cell_name(index, text.line(last)), quoted(column));
    let message = format!(
        "the row has {cells} where the header has {wanted}: cell {cell} (column {column}) is missing"
    );
    Err(text.error(end, message).with_help(FILL_IN))
}

fn empty_cell(text: &Text, index: usize, place: &str, column: &str) -> Error {
    let cell = cell_name(index, text.line(place));
    text.error(place, format!("cell {cell} (column {}) is empty", quoted(column))).with_help(FILL_IN)
}

fn headless_cell(text: &Text, header: &Header, index: usize, cell: &CsvCell) -> Error {
    let (name, columns) = (cell_name(index, text.line(cell.place)), counted(header.names.len(), "column"));
    text.error(cell.place, format!("cell {name} has no name above it: the header names {columns}"))
        .with_help("name the column or remove the cell; put quotes around a value that holds the separator")
}

/// A cell as spreadsheets call it, such as `B3`. Columns count from 0 and rows from 1.
fn cell_name(column: usize, row: u32) -> String {
    let mut name = row.to_string();
    let mut rest = column.saturating_add(1);
    while rest > 0 {
        name.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    name
}
