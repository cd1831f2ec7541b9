//! Writes a sheet's cells as CSV, with the value of a merged cell throughout.

use super::{
    Content, Sheet, SheetCell,
    looks::{self, Looks},
    unreadable,
};
use crate::{
    error::{Error, Result},
    limits::{SHEET_BYTES, VARIABLES},
    read::{table::cell_name, text::quoted, too_many, unicode::composed},
};
use std::{collections::BTreeSet, iter::repeat_n, ops::Range};

const WORK_OUT: &str = "open the file in a spreadsheet program, recalculate it, and save it";

/// A cell as CSV writes it.
struct Block {
    rows: Range<usize>,
    columns: Range<usize>,
    text: String,
}

#[derive(Default)]
pub(super) struct CsvWriter<'n> {
    sheet: &'n str,
    /// The bytes that the CSV may have.
    room: usize,
    csv: String,
    /// The row with which `csv` ends.
    written: usize,
    /// Row and column of the last cell received.
    last: Option<(usize, usize)>,
    /// The cells that reach into the row of `last`, and the bytes of those that start in it.
    open: Vec<Block>,
    open_bytes: usize,
    /// The columns in which a cell has started. A merged cell spreads only into these, so that a
    /// title across the table stays one cell, and so does a column that is two cells wide.
    used: BTreeSet<usize>,
    /// The first of each kind, as row and column.
    doubtful_zero: Option<(usize, usize)>,
    heading: Option<(usize, usize)>,
    any_computed: bool,
    looks: Looks,
    misleading: Option<Error>,
}

impl<'n> CsvWriter<'n> {
    pub fn new(sheet: &'n str, room: usize) -> CsvWriter<'n> {
        CsvWriter { sheet, room, ..CsvWriter::default() }
    }

    pub fn put(&mut self, SheetCell { rows, columns, content, shown }: SheetCell) -> Result<()> {
        let at = (rows.start, columns.start);
        if self.last >= Some(at) {
            return Err(unreadable(format!("cell {} is out of order", name(at))));
        }
        if at.1 >= VARIABLES {
            return Err(too_many("columns", VARIABLES, "split the table"));
        }
        let text = match content {
            Content::Text(text) => text,
            Content::Computed(text) => {
                self.any_computed = true;
                text
            }
            Content::DoubtfulZero => {
                self.doubtful_zero.get_or_insert(at);
                "0".into()
            }
            Content::Date => {
                return Err(self.holds(at, "a date or a time", "format it as text, and type it again"));
            }
            Content::FormulaError => return Err(self.holds(at, "an error", "correct its formula")),
            Content::BareFormula => return Err(self.holds(at, "a formula with no stored value", WORK_OUT)),
        };
        let shown = shown.as_deref().map(str::trim);
        let text = shown.and_then(|shown| Some(looks::reading(text.parse().ok()?, shown))).unwrap_or(text);
        if self.misleading.is_none()
            && let Some(fault) = self.looks.fault(at.1, shown.unwrap_or(text.trim()), text.trim())
        {
            let warning = Error::input(format!("cell {} of sheet {} {fault}", name(at), quoted(self.sheet)));
            self.misleading =
                Some(warning.with_help("to have a cell read as it looks, format it as text and type it so"));
        }
        if let Some((row, _)) = self.last.replace(at).filter(|last| last.0 < at.0) {
            self.write_rows(row, at.0)?;
        }
        let text = if text.contains([',', '"', '\n', '\r']) {
            format!("\"{}\"", text.replace('"', "\"\"").replace("\r\n", "\n"))
        } else {
            text
        };
        self.open_bytes += text.len();
        self.check_room(self.open_bytes)?;
        self.open.push(Block { rows, columns, text });
        Ok(())
    }

    pub fn finish(mut self) -> Result<Sheet> {
        let empty = || Error::input(format!("sheet {} is empty", quoted(self.sheet)));
        let (row, _) = self.last.ok_or_else(empty)?;
        self.write_rows(row, usize::MAX)?;
        let mut warnings = Vec::from_iter(self.misleading.take());
        if let Some(at) = self.doubtful_zero {
            // XlsxWriter stores 0 for every formula whose value it is not told.
            if !self.any_computed {
                return Err(self.holds(at, "a formula with no stored value, only a stand-in 0", WORK_OUT));
            }
            warnings.push(self.holds(at, "a formula whose stored 0 may be a stand-in", WORK_OUT));
        }
        if let Some(at) = self.heading {
            let help = "if it is a heading or a note, delete its row";
            warnings.push(self.holds(at, "one value for every column, since it is merged", help));
        }
        Ok(Sheet { name: composed(self.sheet).into_owned(), csv: self.csv + "\n", warnings })
    }

    /// Writes `row`, and the rows before `next` into which only merged cells reach. Of those,
    /// a row that would repeat the one above stays blank.
    fn write_rows(&mut self, mut row: usize, next: usize) -> Result<()> {
        // Of two cells in one column the one from above comes first, and hides the other.
        self.open.sort_by_key(|block| block.columns.start);
        let mut covered = 0;
        self.open.retain(|block| {
            let shows = block.columns.start >= covered;
            covered = if shows { block.columns.end } else { covered };
            shows
        });
        self.used.extend(self.open.iter().map(|block| block.columns.start));
        self.open_bytes = 0;
        while row < next
            && let Some(end) = self.open.iter().map(|block| block.rows.end).min()
        {
            self.write_row(row)?;
            row = end.min(next);
            self.open.retain(|block| block.rows.end > row);
        }
        Ok(())
    }

    fn write_row(&mut self, row: usize) -> Result<()> {
        self.check_room(row - self.written)?;
        self.csv.extend(repeat_n('\n', row - self.written));
        self.written = row;
        let (mut previous, mut cells) = (0, 0);
        for block in &self.open {
            for &column in self.used.range(block.columns.clone()) {
                self.check_room(column - previous + block.text.len())?;
                self.csv.extend(repeat_n(',', column - previous));
                self.csv.push_str(&block.text);
                (previous, cells) = (column, cells + 1);
            }
        }
        if let [only] = &self.open[..]
            && cells > 1
            && only.text.chars().filter(|character| character.is_alphabetic()).count() > 1
        {
            self.heading.get_or_insert((only.rows.start, only.columns.start));
        }
        Ok(())
    }

    fn check_room(&self, more: usize) -> Result<()> {
        if self.csv.len().saturating_add(more) > self.room {
            return Err(too_many("bytes in the cells of a workbook", SHEET_BYTES, "save it as CSV"));
        }
        Ok(())
    }

    fn holds(&self, at: (usize, usize), what: &str, help: &str) -> Error {
        Error::input(format!("cell {} of sheet {} holds {what}", name(at), quoted(self.sheet)))
            .with_help(help)
    }
}

fn name((row, column): (usize, usize)) -> String {
    cell_name(column, u32::try_from(row).unwrap_or(u32::MAX).saturating_add(1))
}
