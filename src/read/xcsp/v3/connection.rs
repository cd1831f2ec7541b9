//! `minimum`, `maximum`, `element`, `channel` and `circuit`.

use super::{
    Reader,
    lists::{either, sole_or},
};
use crate::{
    constraints::{
        channel, circuit,
        element::{self, Entries, Rank},
        inverse::{self, Pointers},
        minimum,
        terms::as_variables,
    },
    error::Result,
    model::Op,
    read::xcsp::xml::Element,
};
use std::ops::Range;

pub(super) fn minimum<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    extremum(reader, element, Op::Min)
}

pub(super) fn maximum<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    extremum(reader, element, Op::Max)
}

fn extremum<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>, op: Op) -> Result<()> {
    let terms = reader.list(element)?;
    let condition = reader.condition(element.require("condition")?)?;
    minimum::state(reader.draft, op, terms, &condition)
}

/// The indices of `length` places, from the attribute `start` or else from 0.
pub(super) fn indices(list: Element, start: &str, length: usize) -> Result<Range<i64>> {
    let first = list.integer_attribute(start)?.unwrap_or(0);
    let end = first.checked_add(length as i64).filter(|_| first > i64::MIN);
    Ok(first..end.ok_or_else(|| list.error(format!("`{start}` is too far from 0")))?)
}

pub(super) fn element<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let entries = match either(element, "list", "matrix")? {
        (list, true) => {
            let terms = reader.indexed_terms(list)?;
            Entries { dimensions: vec![indices(list, "startIndex", terms.len())?], terms }
        }
        (matrix, false) => {
            let rows = reader.matrix(matrix)?;
            let dimensions = vec![
                indices(matrix, "startRowIndex", rows.len())?,
                indices(matrix, "startColIndex", rows[0].len())?,
            ];
            Entries { terms: rows.concat(), dimensions }
        }
    };
    let condition = match either(element, "value", "condition")? {
        (value, true) => {
            reader.parse(value, |reader, cursor| reader.single(cursor, 0, Reader::conditions))?
        }
        (condition, false) => reader.condition(condition)?,
    };
    let Some(listing) = element.child("index")? else {
        return element::state_anywhere(reader.draft, &entries, &condition);
    };
    let index = reader.terms_exactly(listing, entries.dimensions.len())?;
    let rank =
        match listing.choice("rank", if index.len() == 1 { &["any", "first", "last"] } else { &["any"] })? {
            "first" => Rank::First,
            "last" => Rank::Last,
            _ => Rank::Any,
        };
    element::state(reader.draft, &entries, &index, rank, &condition)
}

fn pointers<'r>(reader: &mut Reader<'r, '_>, list: Element<'r>) -> Result<Pointers> {
    let terms = reader.indexed_terms(list)?;
    Ok(Pointers { indices: indices(list, "startIndex", terms.len())?, terms })
}

pub(super) fn channel<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let lists: Vec<_> = element.all("list").collect();
    if let ([first, second], None) = (&lists[..], element.child("value")?) {
        let (first, second) = (pointers(reader, *first)?, pointers(reader, *second)?);
        if first.terms.len() > second.terms.len() {
            return Err(element
                .error("the first list of <channel> is longer than the second")
                .with_help("swap them"));
        }
        return inverse::state(reader.draft, &first, &second);
    }
    let list = pointers(reader, sole_or(element, "list")?)?;
    match element.child("value")?.map(|value| reader.single_term(value)).transpose()? {
        Some(index) => channel::state(reader.draft, &list.terms, list.indices, &index),
        None => inverse::state_alone(reader.draft, &list),
    }
}

pub(super) fn circuit<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let list = sole_or(element, "list")?;
    let Pointers { terms, indices } = pointers(reader, list)?;
    let variables = as_variables(&terms).ok_or_else(|| list.error("<circuit> needs a list of variables"))?;
    let size = element.child("size")?.map(|size| reader.single_term(size)).transpose()?;
    circuit::state(reader.draft, &variables, indices, size)
}
