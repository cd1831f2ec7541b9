//! A grid of marks: a relation between two variables, with one's values down the first column and
//! the other's along the header.

use super::{
    Grid, Notation, ParsedTable, cell_name,
    header::{SAMPLE, TITLE, check_lines, filled, is_markdown_rule, is_surely_a_value, scanners},
    notation::CellReader,
    scanner::{CsvCell, Scanner, trim},
};
use crate::{
    core::plain_integer,
    error::{Error, ErrorKind, Result},
    read::{Draft, Text, text::quoted, values::whole_number},
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// All in lower case. The words may as well be values of a plain table, and the signs hardly.
const CROSSES: [&str; 2] = ["x", "×"];
const TICKS: [&str; 7] = ["✓", "✔", "☑", "✅", "√", "•", "●"];
const RINGS: [&str; 2] = ["○", "◯"];
const YES: [&str; 7] = ["yes", "y", "true", "ok", "+", "ja", "oui"];
const NO: [&str; 15] = ["", "-", "--", "–", "—", "no", "n", "false", "nein", "non", "☐", "✗", "✘", "✕", "❌"];

const HOW_TO_READ: &str = "if it is a grid of marks, set `ReadOptions::matrix = \"NAME\"` to name the header's \
    variable, or `matrix = \"NAME\"` in a model file, or write `rows \\ columns` in its corner";
const HOW_TO_MARK: &str = "write `x`, `1` or `yes` for a pair, and nothing, `-`, `0` or `no` for none";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    Cross,
    Tick,
    Ring,
    Yes,
    No,
}

impl Mark {
    fn of(cell: &str) -> Option<Mark> {
        // A sign may be followed by a request to draw it as an emoji.
        let cell = cell.trim_end_matches('\u{fe0f}');
        let is = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
        let kinds = [
            (&CROSSES[..], Mark::Cross),
            (&TICKS, Mark::Tick),
            (&RINGS, Mark::Ring),
            (&YES, Mark::Yes),
            (&NO, Mark::No),
        ];
        match plain_integer(cell).or_else(|| whole_number(cell)) {
            Some(0) => Some(Mark::No),
            Some(1) => Some(Mark::Yes),
            _ => kinds.into_iter().find(|(words, _)| is(words)).map(|(_, mark)| mark),
        }
    }
}

/// The top of a text, taken as a grid.
pub(in crate::read) struct MarkGrid<'a> {
    text: &'a Text,
    titles: Vec<&'a str>,
    header: Vec<CsvCell<'a>>,
    /// The column of the corner cell and of the rows' values.
    corner: usize,
    /// The first few filled rows below the header.
    sample: Vec<Vec<CsvCell<'a>>>,
    body: Scanner<'a>,
}

impl<'a> MarkGrid<'a> {
    /// Under the separator that finds the most marks. `None` if no row has two cells.
    pub fn find(text: &'a Text) -> Option<MarkGrid<'a>> {
        check_lines(text).ok()?;
        let candidates = scanners(text).into_iter().filter_map(|scanner| MarkGrid::under(text, scanner));
        candidates.min_by_key(|matrix| Reverse(matrix.cells().filter_map(Mark::of).count()))
    }

    fn under(text: &'a Text, mut scanner: Scanner<'a>) -> Option<MarkGrid<'a>> {
        let mut titles = Vec::new();
        let header = loop {
            let row = next_filled(&mut scanner).filter(|_| titles.len() < SAMPLE)?;
            let (first, cell) = filled(&row).next()?;
            let last = filled(&row).next_back()?.0;
            let is_set_off =
                scanner.rest().lines().next().is_some_and(|line| !line.contains(char::is_alphanumeric));
            let is_narrower = || {
                next_filled(&mut scanner.clone())
                    .is_some_and(|below| filled(&below).any(|(index, _)| index > last))
            };
            if first < last && !cell.text.starts_with("# ") && !(is_set_off && is_narrower()) {
                break row;
            }
            titles.push(cell.place);
        };
        let mut below = scanner.clone();
        if next_filled(&mut below)
            .is_some_and(|row| filled(&row).all(|(_, cell)| is_markdown_rule(&cell.text)))
        {
            scanner = below;
        }
        let mut ahead = scanner.clone();
        let sample: Vec<_> = std::iter::from_fn(|| next_filled(&mut ahead)).take(SAMPLE).collect();
        let starts = sample.iter().chain([&header]).filter_map(|row| filled(row).next());
        let named = filled(&header).next().filter(|(_, cell)| cell.text.contains('\\'));
        let corner = named.or(starts.min_by_key(|(index, _)| *index))?.0;
        Some(MarkGrid { text, titles, header, corner, sample, body: scanner })
    }

    /// The sampled cells that would hold marks, with those that short rows leave out.
    fn cells(&self) -> impl Iterator<Item = &str> {
        self.sample.iter().flat_map(move |row| {
            self.values().map(move |(index, _)| row.get(index).map_or("", |cell| &cell.text))
        })
    }

    /// The cells of the header after its corner.
    fn values(&self) -> impl Iterator<Item = (usize, &CsvCell<'a>)> {
        filled(&self.header).filter(|(index, _)| *index > self.corner)
    }

    fn corner_names(&self) -> Option<[&str; 2]> {
        let (rows, columns) = self.header[self.corner].text.split_once('\\')?;
        let names = [rows, columns.trim_start_matches('\\')].map(trim);
        names.iter().all(|name| !name.is_empty() && !name.contains('\\')).then_some(names)
    }

    /// As in `a \ b`, which hardly names one variable, while `domain\user` may.
    fn has_spaced_corner(&self) -> bool {
        self.corner_names().is_some() && self.header[self.corner].text.contains(" \\")
    }

    /// Whether it is a grid without being told. A plain table may have a backslash in a name too.
    pub fn names_itself(&self) -> bool {
        let filled = || self.cells().filter(|cell| !cell.is_empty());
        self.corner_names().is_some() && 2 * filled().filter_map(Mark::of).count() >= filled().count()
    }

    /// The marks that it uses, if each cell is one, and each row has a value of its own.
    fn marks(&self) -> Option<FxHashSet<Mark>> {
        let labels: FxHashSet<_> = self.sample.iter().map(|row| &*row[self.corner].text).collect();
        let are_values =
            labels.len() == self.sample.len() && !labels.iter().all(|label| Mark::of(label).is_some());
        (are_values && self.values().nth(1).is_some()).then(|| self.cells().map(Mark::of).collect())?
    }

    /// `error` came of reading it as a plain table.
    pub fn explain(&self, error: Error) -> Error {
        if error.kind() == ErrorKind::Input && self.marks().is_some() {
            error.with_help(HOW_TO_READ)
        } else {
            error
        }
    }

    /// For a text that reads as a plain table too. One of `yes` and `no` may well be meant so.
    pub fn warning(&self, notation: &Notation) -> Option<Error> {
        if self.has_spaced_corner() {
            let message = "most cells hold no mark, so this is no grid: each column is taken as a variable";
            return Some(self.text.error(self.header[self.corner].place, message).with_help(HOW_TO_MARK));
        }
        let marks = self.marks()?;
        let is_wildcard = |cell: &str| Mark::of(cell) == Some(Mark::Cross) && notation.is_any(cell);
        let has_signs = [Mark::Cross, Mark::Tick, Mark::Ring].iter().any(|sign| marks.contains(sign))
            && !marks.contains(&Mark::Yes)
            && !self.cells().any(is_wildcard);
        let has_numbers = self.values().all(|(_, cell)| is_surely_a_value(&cell.text));
        (has_signs || has_numbers).then(|| {
            let message = "each column is taken as a variable, and the marks as its values";
            self.text.error(self.header[self.corner].place, message).with_help(HOW_TO_READ)
        })
    }

    /// The table of the marked pairs. Its columns know the values that have no mark too.
    pub fn parse(mut self, notation: &Notation, draft: &mut Draft) -> Result<ParsedTable<'a>> {
        let (text, names) = (self.text, self.names(notation, draft)?);
        draft.warn_all(self.titles.iter().map(|title| text.error(title, TITLE)));
        let (mut grid, mut reader) = (Grid::new(2), CellReader::new(notation));
        let mut seen = FxHashSet::default();
        let mut value = |cell: &CsvCell<'a>, side: usize, grid: &mut Grid<'a>, draft: &mut Draft| {
            let number =
                reader.read(cell, side, grid, draft).map_err(|error| text.blame(cell.place, error))?;
            if !seen.insert((side, number)) {
                let warning = text.error(cell.place, format!("{} stands twice", quoted(&cell.text)));
                draft.warn(warning.with_help("a mark in either counts; if one is a slip, correct it"));
            }
            Ok::<_, Error>(number)
        };
        let mut above = vec![None; self.header.len()];
        for (index, cell) in self.values() {
            above[index] = Some(value(cell, 1, &mut grid, draft)?);
        }
        let (mut row, mut first_of) = (Vec::new(), FxHashMap::default());
        while self.body.next_row(&mut row)? {
            let label = filled(&row).next().filter(|(index, _)| *index == self.corner);
            let beside = label.map(|(_, cell)| value(cell, 0, &mut grid, draft)).transpose()?;
            for (index, cell) in filled(&row).filter(|(index, _)| *index != self.corner) {
                let fault = |what: &str, help| {
                    let name = cell_name(index, text.line(cell.place));
                    text.error(cell.place, format!("cell {name} {what}")).with_help(help)
                };
                let pair = beside.zip(above.get(index).copied().flatten()).ok_or_else(|| {
                    let place = if beside.is_some() { "above it" } else { "at the start of its row" };
                    fault(&format!("has no value {place}"), "write the value there, or empty the cell")
                })?;
                let mark = Mark::of(&cell.text).ok_or_else(|| fault("holds no mark", HOW_TO_MARK))?;
                first_of.entry(mark).or_insert(cell.place);
                if mark != Mark::No {
                    grid.cells.extend([pair.0, pair.1]);
                    grid.end_row()?;
                }
            }
        }
        // Beside a later one, each of these often means no.
        let mut signs = [Mark::Cross, Mark::Ring, Mark::Tick].iter().filter_map(|sign| first_of.get(sign));
        if let (Some(doubtful), Some(_)) = (signs.next(), signs.next()) {
            let warning = text.error(doubtful, "this sign marks its pair, just as the other signs do");
            draft.warn(warning.with_help("if it means no, write `-` or leave the cell empty"));
        }
        if grid.cells.is_empty() {
            let warning = text.error(names[0].1, "no pair of the grid is marked");
            draft.warn(warning.with_help("mark a pair with `x`, `1` or `yes`"));
        }
        Ok(ParsedTable { names, grid, is_matrix: true, as_matrix: None })
    }

    fn names(&self, notation: &Notation, draft: &mut Draft) -> Result<Vec<(String, &'a str)>> {
        let (corner, given) = (&self.header[self.corner], notation.matrix.as_deref());
        let fault = |message: String, help| self.text.error(corner.place, message).with_help(help);
        let names = self.corner_names().unwrap_or([&corner.text, given.unwrap_or_default()]);
        if let Some(given) = given.filter(|&given| given != names[1]) {
            let message = format!("the corner names the header's variable, so {} is not used", quoted(given));
            draft.warn(fault(message, "give the same name in both places, or only one of them"));
        }
        let may_be_values =
            |cell: &str| !cell.is_empty() && matches!(Mark::of(cell), Some(Mark::Yes | Mark::No));
        if given.is_none() && !self.has_spaced_corner() && self.cells().all(may_be_values) {
            let help = "for a grid, put spaces around it; for a plain table, rename the column";
            draft.warn(fault("the backslash makes this table a grid of marks".into(), help));
        }
        let help = "write `rows \\ columns` in the corner, with a name for each";
        match names {
            ["", _] | [_, ""] => Err(fault("a variable of the grid has no name".into(), help)),
            [rows, columns] if rows == columns => {
                Err(fault(format!("both variables of the grid are named {}", quoted(rows)), help))
            }
            _ => Ok(names.map(|name| (name.to_owned(), corner.place)).into()),
        }
    }
}

/// `None` at the end, and at a fault, which reading the whole reports.
fn next_filled<'a>(scanner: &mut Scanner<'a>) -> Option<Vec<CsvCell<'a>>> {
    let mut row = Vec::new();
    while filled(&row).next().is_none() {
        scanner.next_row(&mut row).ok().filter(|&more| more)?;
    }
    Some(row)
}
