//! The children of a constraint, read as lists, matrices and single terms.

use super::{
    Reader,
    terms::{Cursor, TermForm},
};
use crate::{
    constraints::{Statement, terms::as_variables},
    error::{Error, Result},
    model::Expr,
    read::{
        text::quoted,
        xcsp::{tuples::count_words, xml::Element},
    },
};
use std::borrow::Cow;

/// Bytes of text that count as one term at least, each time they are read.
const BYTES_A_TERM: usize = 8;

impl<'r> Reader<'r, '_> {
    /// The element whose content this one has: itself, or the one that its `as` names.
    pub(super) fn aliased(&self, element: Element<'r>) -> Result<Element<'r>> {
        let Some(id) = element.attribute("as") else { return Ok(element) };
        element.allow_no_text()?;
        self.by_id.get(id).copied().filter(|other| other.attribute("as").is_none()).ok_or_else(|| {
            element.blame_part(id, Error::input(format!("no element with content has the id {}", quoted(id))))
        })
    }

    pub(super) fn content(&mut self, element: Element<'r>) -> Result<Cow<'r, str>> {
        let content = self.aliased(element)?.content()?;
        self.reread(&content)?;
        Ok(content)
    }

    /// Accounts for text, which a template or an alias can have read any number of times.
    pub(super) fn reread(&mut self, text: &str) -> Result<()> {
        // Parameters are accounted for where they are replaced.
        let parameters = text.bytes().filter(|&byte| byte == b'%').count();
        self.draft.expand(count_words(text).saturating_sub(parameters).max(text.len() / BYTES_A_TERM))
    }

    /// Reads all of an element's content.
    pub(super) fn parse<T>(
        &mut self,
        element: Element<'r>,
        read: impl FnOnce(&mut Self, &mut Cursor) -> Result<T>,
    ) -> Result<T> {
        let content = self.content(element)?;
        let mut cursor = Cursor::new(element, &content);
        self.draft.start_list();
        let result = read(self, &mut cursor)?;
        cursor.expect_end().map(|()| result)
    }

    pub(super) fn remaining_terms(&mut self, cursor: &mut Cursor) -> Result<Vec<Expr>> {
        self.remaining(cursor, Self::values)
    }

    pub(super) fn remaining<T: From<Expr>>(
        &mut self,
        cursor: &mut Cursor,
        form: TermForm<Self, T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while cursor.peek().is_some() {
            self.item(cursor, 0, form, &mut items)?;
        }
        Ok(items)
    }

    pub(super) fn terms(&mut self, element: Element<'r>) -> Result<Vec<Expr>> {
        self.parse(element, Self::remaining_terms)
    }

    /// As `terms`, for a list whose places are indices, so that no cell may be left out.
    pub(super) fn indexed_terms(&mut self, element: Element<'r>) -> Result<Vec<Expr>> {
        self.parse(element, |reader, cursor| {
            reader.remaining_terms(cursor).and_then(|terms| whole(terms, cursor))
        })
    }

    /// As `terms`, for a list that must be as long as another.
    pub(super) fn terms_exactly(&mut self, element: Element<'r>, count: usize) -> Result<Vec<Expr>> {
        let terms = self.terms(element)?;
        check_length(element, terms.len(), count).map(|()| terms)
    }

    pub(super) fn coefficients(&mut self, parent: Element<'r>, count: usize) -> Result<Option<Vec<Expr>>> {
        parent.child("coeffs")?.map(|listing| self.terms_exactly(listing, count)).transpose()
    }

    pub(super) fn single_term(&mut self, element: Element<'r>) -> Result<Expr> {
        self.parse(element, |reader, cursor| reader.term(cursor, 0))
    }

    /// The terms of a constraint's one `<list>`, whose tags may be left out if it has nothing else.
    pub(super) fn list(&mut self, constraint: Element<'r>) -> Result<Vec<Expr>> {
        self.terms(sole_or(constraint, "list")?)
    }

    /// As `list`, where only variables can stand.
    pub(super) fn scope(&mut self, constraint: Element<'r>) -> Result<Vec<u32>> {
        let list = sole_or(constraint, "list")?;
        as_variables(&self.terms(list)?).filter(|scope| !scope.is_empty()).ok_or_else(|| {
            list.error(format!("<{}> needs a list of variables", constraint.name()))
                .with_help("state a constant or an expression with a variable and an <intension>")
        })
    }

    /// Rows of one length, at least one: `(a,b)(c,d)`, or a slice with two dimensions.
    pub(super) fn matrix(&mut self, element: Element<'r>) -> Result<Vec<Vec<Expr>>> {
        let rows = self.parse(element, |reader, cursor| {
            if cursor.peek() == Some(b'(') {
                return reader.tuples(cursor).and_then(|rows| whole(rows, cursor));
            }
            let mut terms = Vec::new();
            reader.item(cursor, 0, Reader::only_terms, &mut terms)?;
            match whole(terms, cursor)? {
                terms if cursor.extents.len() == 2 => {
                    Ok(terms.chunks(cursor.extents[1]).map(<[_]>::to_vec).collect())
                }
                _ => Err(element.error("expected rows in brackets, or a slice with two dimensions")),
            }
        })?;
        rows.iter().try_for_each(|row| check_length(element, row.len(), rows[0].len().max(1)))?;
        Ok(rows)
    }

    pub(super) fn tuples(&mut self, cursor: &mut Cursor) -> Result<Vec<Vec<Expr>>> {
        let mut rows = Vec::new();
        while cursor.take(b'(') {
            rows.push(self.items_until(b')', cursor, 0, Self::values)?);
        }
        Ok(rows)
    }

    /// All the `<list>`s of a constraint, which must have one length.
    pub(super) fn equal_lists(&mut self, constraint: Element<'r>) -> Result<Vec<Vec<Expr>>> {
        let mut lists: Vec<Vec<Expr>> = Vec::new();
        for element in constraint.all("list") {
            let list = self.indexed_terms(element)?;
            check_length(element, list.len(), lists.first().map_or(list.len(), Vec::len))?;
            lists.push(list);
        }
        Ok(lists)
    }
}

/// The child with this name, or the constraint itself in the short form without children.
pub(super) fn sole_or<'r>(constraint: Element<'r>, name: &'static str) -> Result<Element<'r>> {
    if constraint.children().next().is_some() { constraint.require(name) } else { Ok(constraint) }
}

/// Whichever of two children a constraint has, and whether it is the first.
pub(super) fn either<'r>(
    constraint: Element<'r>,
    first: &'static str,
    second: &'static str,
) -> Result<(Element<'r>, bool)> {
    match (constraint.child(first)?, constraint.child(second)?) {
        (Some(child), None) => Ok((child, true)),
        (None, Some(child)) => Ok((child, false)),
        _ => Err(constraint.error(format!("<{}> needs either <{first}> or <{second}>", constraint.name()))),
    }
}

pub(super) fn check_length(element: Element, found: usize, wanted: usize) -> Result<()> {
    if found == wanted {
        return Ok(());
    }
    Err(element.error(format!("<{}> has a list of {found}, where one of {wanted} is needed", element.name())))
}

fn whole<T>(terms: T, cursor: &Cursor) -> Result<T> {
    if cursor.skipped_cells {
        let error = cursor
            .element
            .error("a slice here has cells without a domain, so the places of the rest are unclear");
        return Err(error.with_help("list the variables one by one"));
    }
    Ok(terms)
}
