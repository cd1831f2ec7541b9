//! Excel's format, through calamine.

use super::{Content, SheetCell, Tab, Visitor, Workbook, number, unpack, unreadable};
use crate::{
    error::Result,
    limits::{UNPACKED_BYTES, XML_ITEMS},
    read::{file::too_large, too_many},
};
use calamine::{DataRef, Reader, SheetType, SheetVisible};
use rustc_hash::FxHashMap;
use ssfmt::{FormatOptions, NumberFormat};
use std::io::{self, Cursor, Read};
use zip::ZipArchive;

/// About what calamine keeps for a cell style, apart from its font's name and its number format.
const STYLE_BYTES: usize = 400;
/// Excel allows a number format 255 characters.
const FORMAT_BYTES: usize = 1024;

pub(super) struct Xlsx<'b> {
    reader: calamine::Xlsx<Cursor<&'b [u8]>>,
    /// Whether it asks for its formulas to be worked out on opening, as libraries make it.
    stale: bool,
    /// Whether any sheet may have merged cells. Finding them takes a pass of its own.
    has_merges: bool,
}

pub(super) fn open(mut archive: ZipArchive<Cursor<&[u8]>>) -> Result<Xlsx<'_>> {
    let (mut room, mut stale, mut has_merges) = (UNPACKED_BYTES, false, false);
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(unreadable)?;
        let name = String::from_utf8_lossy(member.name_raw()).to_lowercase();
        // The sizes that an archive states may lie, so they are measured.
        let mut member = member.take(room + 1);
        if !name.ends_with(".xml") {
            let size = io::copy(&mut member, &mut io::sink()).map_err(unreadable)?;
            room = room.checked_sub(size).ok_or_else(too_large)?;
            continue;
        }
        let bytes = unpack(member)?;
        room = room.checked_sub(bytes.len() as u64).ok_or_else(too_large)?;
        // Some parts that hold no cells are in UTF-16.
        let xml = String::from_utf8_lossy(&bytes);
        check_size(&name, &xml)?;
        has_merges |= xml.contains("mergeCell");
        stale |= name.ends_with("workbook.xml")
            && ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|mark| xml.contains(mark));
    }
    let reader = calamine::Xlsx::new(Cursor::new(archive.into_inner().into_inner())).map_err(unreadable)?;
    Ok(Xlsx { reader, stale, has_merges })
}

/// Counts what calamine will hold: every shared text, and every style with its own copy of its parts.
fn check_size(name: &str, xml: &str) -> Result<()> {
    if name.ends_with("sharedstrings.xml") && xml.matches("si>").count() > 2 * XML_ITEMS {
        return Err(too_many("texts in a workbook", XML_ITEMS, "save it as CSV"));
    }
    if name.ends_with("styles.xml") {
        let longest = xml.split('<').map(str::len).max().unwrap_or(0);
        if xml.matches("xf").count().saturating_mul(STYLE_BYTES + longest) as u64 > UNPACKED_BYTES {
            return Err(too_many("bytes of styles", UNPACKED_BYTES, "save it as CSV"));
        }
    }
    Ok(())
}

impl Workbook for Xlsx<'_> {
    fn tabs(&self) -> Vec<Tab> {
        let tab = |sheet: &calamine::Sheet| Tab {
            name: sheet.name.clone(),
            hidden: sheet.typ != SheetType::WorkSheet || sheet.visible != SheetVisible::Visible,
        };
        self.reader.sheets_metadata().iter().map(tab).collect()
    }

    fn cells(&mut self, tab: usize, visit: Visitor) -> Result<()> {
        let name = self.reader.sheets_metadata()[tab].name.clone();
        let mut merged = FxHashMap::default();
        if self.has_merges {
            let areas = self.reader.merge_cells_by_sheet_name(&name).map_err(unreadable)?;
            merged.extend(areas.into_iter().map(|area| (area.start, area.end)));
        }
        let mut formats = self.formats(&name)?;
        // Cell by cell, because a whole range is as large as its farthest cell says.
        let mut cells = self.reader.worksheet_cells_reader(&name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
            let (start, end) = (cell.pos, merged.get(&cell.pos).copied().unwrap_or(cell.pos));
            let shown = formats.shown(start, &cell.value);
            let content = match (content(cell.value), cell.formula.is_some()) {
                (None, true) => Content::BareFormula,
                (Some(Content::Text(text)), true) if self.stale && text == "0" => Content::DoubtfulZero,
                (Some(Content::Text(text)), true) if self.stale && !text.is_empty() => {
                    Content::Computed(text)
                }
                (Some(content), _) => content,
                (None, false) => Content::Text(String::new()),
            };
            if start == end && matches!(&content, Content::Text(text) if text.is_empty()) {
                continue;
            }
            let [rows, columns] =
                [(start.0, end.0), (start.1, end.1)].map(|(first, last)| first as usize..last as usize + 1);
            if visit(SheetCell { rows, columns, content, shown })?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// The number formats of one sheet.
struct Formats {
    /// By style. `None` shows a number as it is.
    parsed: Vec<Option<NumberFormat>>,
    /// The cells whose format may not be that of the first style, each with its style, last first.
    styled: Vec<((u32, u32), u32)>,
    options: FormatOptions,
}

impl Xlsx<'_> {
    /// calamine gives a cell's formula or its style, so the styles take a pass of their own.
    fn formats(&mut self, sheet: &str) -> Result<Formats> {
        let mut cells = self.reader.worksheet_cells_reader(sheet).map_err(unreadable)?;
        let format = |style: &calamine::Style| parse_format(&style.number_format.as_ref()?.format_code);
        let (parsed, mut styled) = (Vec::from_iter(cells.styles().iter().map(format)), Vec::new());
        let has_formats = parsed.iter().any(Option::is_some);
        while has_formats && let Some((row, column, style)) = cells.next_style_id().map_err(unreadable)? {
            styled.extend(
                (parsed[style].is_some() || parsed[0].is_some()).then_some(((row, column), style as u32)),
            );
        }
        styled.reverse();
        Ok(Formats { parsed, styled, options: FormatOptions::default() })
    }
}

/// ssfmt panics on some formats of times, and on a code whose first byte is no token of its own.
fn parse_format(code: &str) -> Option<NumberFormat> {
    let lead = if code.starts_with(|first: char| !first.is_ascii() || first == ']') { "\"\"" } else { "" };
    let is_plain = code.eq_ignore_ascii_case("General") || code == "@" || code.len() > FORMAT_BYTES;
    (!is_plain)
        .then(|| NumberFormat::parse(&[lead, code].concat()).ok())?
        .filter(|format| !format.is_date_format())
}

impl Formats {
    /// To be asked about the cells in their order.
    fn shown(&mut self, cell: (u32, u32), value: &DataRef) -> Option<String> {
        while self.styled.pop_if(|(other, _)| *other < cell).is_some() {}
        let style = self.styled.pop_if(|(other, _)| *other == cell).map_or(0, |(_, style)| style);
        let held = match *value {
            DataRef::Int(integer) => integer as f64,
            DataRef::Float(float) if float.is_finite() => float,
            _ => return None,
        };
        Some(self.parsed.get(style as usize)?.as_ref()?.format(held, &self.options))
    }
}

fn content(value: DataRef) -> Option<Content> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(integer) => Content::Text(integer.to_string()),
        DataRef::Float(float) => Content::Text(number(float)),
        DataRef::String(text) => Content::Text(text),
        DataRef::SharedString(text) => Content::Text(text.into()),
        DataRef::Bool(truth) => Content::Text(truth.to_string().to_uppercase()),
        DataRef::Error(_) => Content::FormulaError,
        _ => Content::Date,
    })
}
