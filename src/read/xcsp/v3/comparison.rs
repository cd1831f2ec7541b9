//! `allDifferent`, `allEqual`, `ordered`, `lex` and `precedence`.

use super::{
    Reader,
    lists::{check_length, either},
    reified::REIFYING,
};
use crate::{
    constraints::{
        Relop, all_different, all_equal, different_lists, equal_lists, lex, ordered, precedence,
        terms::as_values,
    },
    error::Result,
    model::{Expr, Op},
    read::xcsp::xml::Element,
};

pub(super) fn all_different<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let except = element.child("except")?;
    let has_matrix = element.all("matrix").next().is_some();
    if element.all("list").count() > 1 && !has_matrix {
        let (lists, except) = lists_and_exceptions(reader, element)?;
        return different_lists::state(reader.draft, &lists, &except);
    }
    let except = except.map_or(Ok(Vec::new()), |except| reader.terms(except))?;
    if !has_matrix {
        let terms = reader.list(element)?;
        return all_different::state(reader.draft, &terms, &except);
    }
    let rows = reader.matrix(either(element, "matrix", "list")?.0)?;
    all_different::state_matrix(reader.draft, &rows, &except)
}

type TermLists = Vec<Vec<Expr>>;

fn lists_and_exceptions<'r>(
    reader: &mut Reader<'r, '_>,
    element: Element<'r>,
) -> Result<(TermLists, TermLists)> {
    let lists = reader.equal_lists(element)?;
    let Some(except) = element.child("except")? else { return Ok((lists, Vec::new())) };
    let excepted = reader.parse(except, Reader::tuples)?;
    excepted.iter().try_for_each(|tuple| check_length(except, tuple.len(), lists[0].len()))?;
    Ok((lists, excepted))
}

pub(super) fn all_equal<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let except = element.child("except")?;
    if element.all("list").count() > 1 {
        let (lists, except) = lists_and_exceptions(reader, element)?;
        return equal_lists::state(reader.draft, &lists, &except);
    }
    let (terms, except) =
        (reader.list(element)?, except.map_or(Ok(Vec::new()), |except| reader.terms(except))?);
    all_equal::state(reader.draft, &terms, &except)
}

pub(super) fn ordered<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let terms = reader.list(element)?;
    let order = if element.attribute("case").is_some() && element.child("operator")?.is_none() {
        let case = element
            .choice("case", &["increasing", "strictlyIncreasing", "decreasing", "strictlyDecreasing"])?;
        let op = if case.starts_with("strictly") { Op::Lt } else { Op::Le };
        Relop { op, mirrored: case.ends_with("ecreasing") }
    } else {
        element.allow_attributes(&REIFYING)?;
        reader.order(element)?
    };
    let gaps = terms.len().saturating_sub(1);
    let lengths = element.child("lengths")?.map(|lengths| reader.terms_exactly(lengths, gaps)).transpose()?;
    ordered::state(reader.draft, &terms, lengths.as_deref(), order)
}

pub(super) fn lex<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let order = reader.order(element)?;
    if element.all("list").count() > 1 && element.child("matrix")?.is_none() {
        let lists = reader.equal_lists(element)?;
        return lex::state(reader.draft, &lists, order);
    }
    let (matrix, true) = either(element, "matrix", "list")? else {
        return Err(element.error("<lex> needs a <matrix>, or at least two <list>s"));
    };
    let rows = reader.matrix(matrix)?;
    lex::state_matrix(reader.draft, &rows, order)
}

pub(super) fn precedence<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let variables = reader.scope(element)?;
    let Some(listing) = element.child("values")? else {
        return precedence::state(reader.draft, variables, None, false);
    };
    let values =
        as_values(&reader.terms(listing)?).ok_or_else(|| listing.error("<values> needs constants here"))?;
    precedence::state(
        reader.draft,
        variables,
        Some(values),
        listing.choice("covered", &["false", "true"])? == "true",
    )
}
