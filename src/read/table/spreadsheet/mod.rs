//! .xlsx and .ods files. A sheet is written out as CSV, one line a row, so that it gets the same
//! reading and the same messages as any other table.

mod csv;
mod looks;
mod ods;
mod xlsx;

use crate::{
    error::{Error, Result},
    limits::SHEET_BYTES,
    read::{
        Sheets,
        file::{read_up_to_limit, too_large},
        text::quoted,
        unicode::composed,
    },
};
use csv::CsvWriter;
use std::{
    fmt::Display,
    io::{Cursor, Read},
    ops::{ControlFlow, Range},
};
use zip::ZipArchive;

const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";
const SAVE_AGAIN: &str = "save it as .xlsx, .ods or CSV, without a password";
/// The most sheets that a message lists.
const SHEETS_SHOWN: usize = 12;

pub(in crate::read) struct Sheet {
    pub name: String,
    pub csv: String,
    pub warnings: Vec<Error>,
}

/// A cell that is not empty, with those that are merged into it. Rows and columns count from 0.
struct SheetCell {
    rows: Range<usize>,
    columns: Range<usize>,
    content: Content,
    /// What a format shows of a number.
    shown: Option<String>,
}

#[derive(Clone)]
enum Content {
    Text(String),
    /// Often a value such as `3-4` that the program took for a date, so it is not guessed back.
    Date,
    FormulaError,
    /// A formula that no program has worked out, as libraries write them.
    BareFormula,
    /// A formula's 0 in a workbook that asks to be worked out again: it may be a mere stand-in.
    DoubtfulZero,
    /// A formula's value other than 0 in such a workbook.
    Computed(String),
}

/// A sheet as its workbook lists it.
struct Tab {
    name: String,
    hidden: bool,
}

type Visitor<'v> = &'v mut dyn FnMut(SheetCell) -> Result<ControlFlow<()>>;

/// What the two formats have in common.
trait Workbook {
    fn tabs(&self) -> Vec<Tab>;

    /// Hands over the cells of one of the `tabs` in reading order, until `visit` has had enough.
    fn cells(&mut self, tab: usize, visit: Visitor) -> Result<()>;
}

pub(in crate::read) fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(OLD_EXCEL)
}

/// At least one sheet.
pub(in crate::read) fn read(bytes: &[u8], wanted: &Sheets) -> Result<Vec<Sheet>> {
    if bytes.starts_with(OLD_EXCEL) {
        return Err(Error::input("this is an .xls or an encrypted workbook").with_help(SAVE_AGAIN));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if let Ok(content) = archive.by_name("content.xml") {
        return choose(&mut ods::Ods::parse(str::from_utf8(&unpack(content)?).map_err(unreadable)?)?, wanted);
    }
    choose(&mut xlsx::open(archive)?, wanted)
}

fn choose(workbook: &mut dyn Workbook, wanted: &Sheets) -> Result<Vec<Sheet>> {
    let tabs = workbook.tabs();
    let mut chosen = match wanted {
        Sheets::First => filled(workbook, &tabs, 2)?,
        Sheets::All => filled(workbook, &tabs, usize::MAX)?,
        Sheets::Named(names) => named(&tabs, names)?,
    };
    let passed_over = if *wanted == Sheets::First && chosen.len() == 2 { chosen.pop() } else { None };
    let (mut sheets, mut room) = (Vec::new(), SHEET_BYTES);
    for tab in chosen {
        let mut writer = CsvWriter::new(&tabs[tab].name, room);
        workbook.cells(tab, &mut |cell| writer.put(cell).map(ControlFlow::Continue))?;
        let sheet = writer.finish()?;
        room = room.saturating_sub(sheet.csv.len());
        sheets.push(sheet);
    }
    let Some(first) = sheets.first_mut() else {
        return Err(if tabs.iter().any(|tab| tab.hidden) {
            Error::input("the workbook is empty but for hidden sheets").with_help(listing(&tabs))
        } else {
            Error::input("the workbook is empty")
        });
    };
    if let Some(other) = passed_over {
        let (read, other) = (quoted(&first.name), quoted(&tabs[other].name));
        let warning = Error::input(format!("only sheet {read} is read, not {other}")).with_help(
            "choose with `ReadOptions::sheets = Sheets::All` or `ReadOptions::sheets = Sheets::Named(...)`, \
                or with `sheet` in a model file",
        );
        first.warnings.insert(0, warning);
    }
    Ok(sheets)
}

/// The first few sheets that are shown and have content.
fn filled(workbook: &mut dyn Workbook, tabs: &[Tab], most: usize) -> Result<Vec<usize>> {
    let mut found = Vec::new();
    for tab in (0..tabs.len()).filter(|&tab| !tabs[tab].hidden) {
        if found.len() == most {
            break;
        }
        workbook.cells(tab, &mut |cell| {
            if matches!(&cell.content, Content::Text(text) if text.trim().is_empty()) {
                return Ok(ControlFlow::Continue(()));
            }
            found.push(tab);
            Ok(ControlFlow::Break(()))
        })?;
    }
    Ok(found)
}

/// The sheets with these names, hidden or not. Spreadsheet programs ignore the case of a name.
fn named(tabs: &[Tab], names: &[String]) -> Result<Vec<usize>> {
    let folded = |name: &str| composed(name.trim()).to_lowercase();
    let find = |name: &str| {
        let exact = tabs.iter().position(|tab| tab.name == name);
        exact.or_else(|| tabs.iter().position(|tab| folded(&tab.name) == folded(name)))
    };
    // The command line cuts a name at its commas.
    if let Some(tab) = find(&names.join(",")) {
        return Ok(vec![tab]);
    }
    let mut found = Vec::new();
    for name in names {
        let unknown = || Error::input(format!("there is no sheet {}", quoted(name))).with_help(listing(tabs));
        let tab = find(name).ok_or_else(unknown)?;
        if !found.contains(&tab) {
            found.push(tab);
        }
    }
    Ok(found)
}

fn listing(tabs: &[Tab]) -> String {
    let names: Vec<_> = tabs.iter().take(SHEETS_SHOWN).map(|tab| quoted(&tab.name)).collect();
    format!("name one of {}{}", names.join(", "), if tabs.len() > SHEETS_SHOWN { ", …" } else { "" })
}

fn unpack(member: impl Read) -> Result<Vec<u8>> {
    read_up_to_limit(member, 0).map_err(unreadable)?.ok_or_else(too_large)
}

fn unreadable(cause: impl Display) -> Error {
    Error::input(format!("cannot read this as a spreadsheet: {cause}")).with_help(SAVE_AGAIN)
}

/// Spreadsheets show 15 digits, so that what a formula leaves beyond them is noise.
fn number(number: f64) -> String {
    let rounded =
        if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
    // Adding zero turns -0 into 0.
    (rounded + 0.0).to_string()
}
