//! Finds a table's separator and its header, below any title.

use super::{
    Grid, cell_name,
    scanner::{CsvCell, Scanner},
};
use crate::{
    core::Value,
    error::{Error, Result},
    limits::LINE_BYTES,
    read::{
        Draft, Text,
        text::quoted,
        too_many,
        values::{is_fraction, truth, whole_number},
    },
};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// In order of preference: the first ones are the least likely to stand inside a value.
const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// The filled rows from which the layout is told.
pub(super) const SAMPLE: usize = 40;
pub(super) const TITLE: &str = "taken as a title above the header, and skipped";
const ADD_HEADER: &str = "a table starts with one row that names its variables";

pub(super) struct Header<'a> {
    /// At least one, each with its place.
    pub names: Vec<(String, &'a str)>,
    /// For each cell of a row, its column; `None` below an empty header cell.
    pub column_of: Vec<Option<usize>>,
}

/// The shape of a row that is not blank.
struct Outline {
    /// The cells from the first filled one to the last.
    width: usize,
    is_comment: bool,
    /// Whether its first cell is a number, `*` or a truth value.
    is_data: bool,
    blank_below: bool,
}

impl<'a> Header<'a> {
    /// The header, and a scanner of the rows below it.
    pub fn find(text: &'a Text, draft: &mut Draft) -> Result<(Header<'a>, Scanner<'a>)> {
        check_lines(text)?;
        let mut scanner = choose_separator(text);
        let mut row = Vec::new();
        let titles = count_titles(&outline(scanner.clone()));
        for index in 0..=titles {
            while filled(&row).next().is_none() {
                if !scanner.next_row(&mut row)? {
                    return Err(Error::input("the table is empty").with_help(ADD_HEADER));
                }
            }
            if index < titles {
                let title = filled(&row).next().map_or("", |(_, cell)| cell.place);
                draft.warn(text.error(title, TITLE));
                row.clear();
            }
        }
        let header = Header::new(text, &row)?;
        let mut below = scanner.clone();
        let is_ruled = scanner.separator() == b'|'
            && below.next_row(&mut row)?
            && filled(&row).all(|(_, cell)| is_markdown_rule(&cell.text));
        Ok((header, if is_ruled { below } else { scanner }))
    }

    fn new(text: &Text, row: &[CsvCell<'a>]) -> Result<Header<'a>> {
        let names: Vec<_> = filled(row).map(|(_, cell)| (cell.text.to_string(), cell.place)).collect();
        if names.iter().all(|(name, _)| is_surely_a_value(name)) {
            return Err(no_header(text, names[0].1));
        }
        let mut column_of = vec![None; filled(row).next_back().map_or(0, |(index, _)| index + 1)];
        let mut seen = FxHashMap::default();
        for (column, (index, cell)) in filled(row).enumerate() {
            column_of[index] = Some(column);
            if let Some(earlier) = seen.insert(&cell.text, index) {
                let [first, second] = [earlier, index].map(|index| cell_name(index, text.line(cell.place)));
                let message = format!("cells {first} and {second} both name a column {}", quoted(&cell.text));
                let help = "give each column its own name; the first row must be a header of variable names";
                return Err(text.error(cell.place, message).with_help(help));
            }
        }
        Ok(Header { names, column_of })
    }

    /// Catches a table that starts with its first row, which the rows below give away.
    pub fn check_against(&self, grid: &Grid, text: &Text, draft: &mut Draft) -> Result<()> {
        let recurs = |column: usize, name: &str| {
            grid.columns[column]
                .seen()
                .iter()
                .any(|(value, _)| matches!(value, Value::Name(seen) if seen == name))
        };
        let names = self.names.iter().enumerate();
        let suspects: Vec<_> =
            names.filter(|(column, (name, _))| is_surely_a_value(name) || recurs(*column, name)).collect();
        match suspects.first() {
            Some((_, (_, place))) if suspects.len() == self.names.len() => {
                return Err(no_header(text, place));
            }
            Some((_, (name, place))) => {
                let message = format!("{} looks like a value, but is taken as a column's name", quoted(name));
                draft.warn(text.error(place, message).with_help(ADD_HEADER));
            }
            None => {}
        }
        Ok(())
    }

    /// A warning if the only column looks like several, as when spaces separate them.
    pub fn unsplit(&self, grid: &Grid, text: &Text) -> Option<Error> {
        let ([(name, place)], [column]) = (&self.names[..], &grid.columns[..]) else { return None };
        let parts = |cell: &str| cell.split([' ', '\t', ',', ';']).filter(|part| !part.is_empty()).count();
        let (width, cells) = (parts(name), column.seen());
        let alike = |(value, _): &(Value, &str)| matches!(value, Value::Name(cell) if parts(cell) == width);
        (width > 1 && !cells.is_empty() && cells.iter().all(alike)).then(|| {
            text.error(place, format!("the table is read as one column, though every row has {width} parts"))
                .with_help("if they are columns, put commas between them, and no quotes around a whole row")
        })
    }
}

/// Whether the text starts with a header of several names, and rows as wide as that.
pub(in crate::read) fn has_columns(text: &Text) -> Result<bool> {
    check_lines(text)?;
    let rows = outline(choose_separator(text));
    Ok(match &rows[count_titles(&rows)..] {
        [header, below @ ..] => header.width > 1 && below.iter().all(|row| row.width == header.width),
        [] => false,
    })
}

/// The layout is told by reading the first lines many times. To be quick, this lets some lines
/// through that are up to twice too long.
pub(super) fn check_lines(text: &Text) -> Result<()> {
    if text.content().as_bytes().chunks_exact(LINE_BYTES + 1).any(|stretch| !stretch.contains(&b'\n')) {
        return Err(too_many(
            "bytes in one line",
            LINE_BYTES,
            "put each row of the table on a line of its own",
        ));
    }
    Ok(())
}

fn no_header(text: &Text, place: &str) -> Error {
    text.error(place, "the table has no header, or repeats it: this row's cells are values")
        .with_help(ADD_HEADER)
}

/// Such as `---` or `:-:`, which Markdown puts below a header.
pub(super) fn is_markdown_rule(cell: &str) -> bool {
    cell.len() >= 3 && cell.contains('-') && cell.trim_matches(':').bytes().all(|byte| byte == b'-')
}

pub(super) fn is_surely_a_value(cell: &str) -> bool {
    let number = Value::from_text(cell).as_int().or_else(|| truth(cell)).or_else(|| whole_number(cell));
    cell == "*" || number.is_some() || is_fraction(cell)
}

pub(super) fn filled<'r, 'a>(
    row: &'r [CsvCell<'a>],
) -> impl DoubleEndedIterator<Item = (usize, &'r CsvCell<'a>)> {
    row.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty())
}

/// A scanner for each separator that the text may have.
pub(super) fn scanners(text: &Text) -> Vec<Scanner<'_>> {
    let content = text.content();
    if text.is_sheet() {
        return vec![Scanner::new(text, content, b',')];
    }
    let (first_line, rest) = content.split_once('\n').unwrap_or((content, &content[content.len()..]));
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, padding @ ..] =
        first_line.trim_matches('"').as_bytes()
        && separator.is_ascii()
        && padding.iter().all(|byte| byte == separator || *byte == b' ')
    {
        return vec![Scanner::new(text, rest, *separator)];
    }
    SEPARATORS.map(|separator| Scanner::new(text, content, separator)).into()
}

fn choose_separator(text: &Text) -> Scanner<'_> {
    if let [only] = &scanners(text)[..] {
        return only.clone();
    }
    let (content, first_line) = (text.content(), text.content().lines().next().unwrap_or_default());
    // A separator must split the header. Of those that do, the one that splits most rows alike wins.
    let score = |separator: u8| {
        let rows = outline(Scanner::new(text, content, separator));
        let rows = &rows[count_titles(&rows)..];
        let width = rows.first().map(|header| header.width).filter(|&width| width > 1)?;
        Some((rows.iter().filter(|row| row.width == width).count(), width))
    };
    let scored = SEPARATORS.into_iter().filter_map(|separator| Some((score(separator)?, separator)));
    let one_column = || {
        // The separator of a single column shows only in the empty cells beside it.
        let beside = |separator: &u8| first_line.as_bytes().ends_with(&[*separator]);
        SEPARATORS.into_iter().find(beside).unwrap_or(if text.extension() == "tsv" { b'\t' } else { b',' })
    };
    let best = scored.min_by_key(|&(score, _)| Reverse(score));
    Scanner::new(text, content, best.map_or_else(one_column, |(_, separator)| separator))
}

fn outline(mut scanner: Scanner) -> Vec<Outline> {
    let (mut rows, mut row) = (Vec::<Outline>::new(), Vec::new());
    while rows.len() < SAMPLE && scanner.next_row(&mut row).unwrap_or(false) {
        match (filled(&row).next(), filled(&row).next_back()) {
            (Some((first, cell)), Some((last, _))) => rows.push(Outline {
                width: last - first + 1,
                is_comment: cell.text.starts_with('#'),
                is_data: is_surely_a_value(&cell.text),
                blank_below: false,
            }),
            _ => rows.last_mut().into_iter().for_each(|above| above.blank_below = true),
        }
    }
    rows
}

/// The number of rows above the header. A title is narrower than the table, and is a single cell,
/// a comment or set off by a blank row; any other narrow row is a header that lacks a name.
fn count_titles(rows: &[Outline]) -> usize {
    let comments = rows.iter().take_while(|row| row.is_comment).count();
    let is_header = |index: usize| {
        let (width, table) = (rows[index].width, &rows[index..]);
        let alike = table.iter().filter(|row| row.width == width).count();
        let wider = rows[..index].iter().all(|above| above.width < width || above.is_comment);
        wider
            && !rows[index].is_data
            && alike > 1
            && 2 * alike > table.len()
            && (width > 1 || alike == table.len())
    };
    // A first column may be called `#`, so comments are skipped only if a header follows them.
    let after_comments = (comments..rows.len()).find(|&index| is_header(index));
    let is_header_itself = comments == 1 && rows[0].width > 1 && !rows[0].blank_below && is_header(0);
    let above = &rows[..after_comments.filter(|_| !is_header_itself).unwrap_or(0)];
    let set_off = above.last().is_some_and(|row| row.blank_below);
    if set_off || above.iter().all(|row| row.width == 1 || row.is_comment) { above.len() } else { 0 }
}
