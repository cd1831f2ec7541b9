//! OpenDocument's format. Not through calamine, which lays out repeated cells in full: gigabytes
//! for a file of a few lines.

use super::{Content, SheetCell, Tab, Visitor, Workbook, number, unreadable};
use crate::{
    error::Result,
    limits::{NESTING, SHEET_BYTES},
    read::{check_xml_size, too_deep, too_many},
};
use roxmltree::{Document, Node, NodeId};
use rustc_hash::FxHashSet;
use std::ops::Range;

pub(super) struct Ods<'x> {
    document: Document<'x>,
    tables: Vec<NodeId>,
}

impl<'x> Ods<'x> {
    pub fn parse(content: &'x str) -> Result<Ods<'x>> {
        check_xml_size(content, "save it as CSV")?;
        let document = Document::parse(content).map_err(unreadable)?;
        let body = document.descendants().find(|node| is(node, "spreadsheet"));
        let body = body.ok_or_else(|| unreadable("it is another kind of document"))?;
        let tables = body.children().filter(|node| is(node, "table")).map(|table| table.id()).collect();
        Ok(Ods { document, tables })
    }

    fn table(&self, tab: usize) -> Node<'_, 'x> {
        self.document.get_node(self.tables[tab]).expect("the tables are nodes of the document")
    }
}

impl Workbook for Ods<'_> {
    fn tabs(&self) -> Vec<Tab> {
        let hides = |node: Node| attribute(node, "display") == Some("false");
        let properties =
            self.document.descendants().filter(|node| is(node, "table-properties") && hides(*node));
        let hiding: FxHashSet<_> = properties.filter_map(|node| attribute(node.parent()?, "name")).collect();
        let tab = |table: Node| Tab {
            name: attribute(table, "name").unwrap_or_default().into(),
            hidden: hides(table)
                || attribute(table, "style-name").is_some_and(|style| hiding.contains(style)),
        };
        (0..self.tables.len()).map(|index| tab(self.table(index))).collect()
    }

    fn cells(&mut self, tab: usize, visit: Visitor) -> Result<()> {
        let mut next_row = 0;
        for row in self.table(tab).descendants().filter(|node| is(node, "table-row")) {
            if row.ancestors().nth(NESTING).is_some() {
                return Err(too_deep());
            }
            let runs = runs(row)?;
            let rows = stretch(next_row, count(row, "number-rows-repeated"));
            next_row = rows.end;
            for row in rows.take_while(|_| !runs.is_empty()) {
                for Run { columns, height, width, content, shown } in &runs {
                    for column in columns.clone() {
                        let (rows, columns) = (stretch(row, *height), stretch(column, *width));
                        let (content, shown) = (content.clone(), shown.clone());
                        if visit(SheetCell { rows, columns, content, shown })?.is_break() {
                            return Ok(());
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// Equal cells side by side, each of which spans `height` rows and `width` columns.
struct Run {
    columns: Range<usize>,
    height: usize,
    width: usize,
    content: Content,
    shown: Option<String>,
}

/// The cells of a row that have content. What lies under a merged cell is not shown, and so not read.
fn runs(row: Node) -> Result<Vec<Run>> {
    let (mut runs, mut next_column) = (Vec::new(), 0);
    for cell in row.children().filter(Node::is_element) {
        let columns = stretch(next_column, count(cell, "number-columns-repeated"));
        next_column = columns.end;
        if !columns.is_empty()
            && !is(&cell, "covered-table-cell")
            && let Some(content) = content(cell)?
        {
            let (height, width) = (count(cell, "number-rows-spanned"), count(cell, "number-columns-spanned"));
            let shown = if attribute(cell, "value").is_some() { shown_text(cell)? } else { None };
            runs.push(Run {
                columns,
                height,
                width,
                content,
                shown: shown.filter(|shown| !shown.is_empty()),
            });
        }
    }
    Ok(runs)
}

fn content(cell: Node) -> Result<Option<Content>> {
    let has_type =
        |wanted| cell.attributes().any(|found| found.name() == "value-type" && found.value() == wanted);
    if has_type("error") {
        return Ok(Some(Content::FormulaError));
    }
    if has_type("date") || has_type("time") {
        return Ok(Some(Content::Date));
    }
    if let Some(float) = attribute(cell, "value").and_then(|float| float.parse().ok()) {
        return Ok(Some(Content::Text(number(float))));
    }
    if let Some(truth) = attribute(cell, "boolean-value").filter(|truth| !truth.is_empty()) {
        return Ok(Some(Content::Text(truth.to_uppercase())));
    }
    let text = match shown_text(cell)?.or_else(|| attribute(cell, "string-value").map(String::from)) {
        None if attribute(cell, "formula").is_some() => return Ok(Some(Content::BareFormula)),
        text => text.unwrap_or_default(),
    };
    Ok((!text.trim().is_empty()).then_some(Content::Text(text)))
}

/// `None` if the cell has no paragraph.
fn shown_text(cell: Node) -> Result<Option<String>> {
    let mut shown = None::<String>;
    for node in cell.children().filter(|node| is(node, "p")).flat_map(|paragraph| paragraph.descendants()) {
        let text = shown.get_or_insert_default();
        match node.tag_name().name() {
            "p" | "line-break" if !text.is_empty() => text.push('\n'),
            "s" => text.extend(std::iter::repeat_n(' ', count(node, "c").min(100))),
            "tab" => text.push('\t'),
            _ => text.extend(node.text().filter(|_| node.is_text())),
        }
        if text.len() > SHEET_BYTES {
            return Err(too_many("bytes in a cell", SHEET_BYTES, "shorten it"));
        }
    }
    Ok(shown)
}

fn is(node: &Node, name: &str) -> bool {
    node.tag_name().name() == name
}

/// By its local name, whatever the namespace.
fn attribute<'d>(node: Node<'d, '_>, name: &str) -> Option<&'d str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

/// An attribute that counts from 1.
fn count(node: Node, name: &str) -> usize {
    attribute(node, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

fn stretch(start: usize, length: usize) -> Range<usize> {
    start..start.saturating_add(length)
}
