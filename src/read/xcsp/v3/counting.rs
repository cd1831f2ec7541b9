//! `sum`, `count`, `cardinality` and `nValues`.

use super::{Reader, lists::check_length};
use crate::{
    constraints::{Statement, cardinality, n_values},
    error::Result,
    model::{Expr, Op},
    read::xcsp::xml::Element,
};

pub(super) fn sum<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let terms = reader.list(element)?;
    let terms = weighted(reader, terms, element.child("coeffs")?)?;
    let condition = reader.condition(element.require("condition")?)?;
    reader.draft.require(condition.on(Expr::Apply(Op::Add, terms)))
}

/// Each term times its coefficient, if there is a list of those.
pub(super) fn weighted<'r>(
    reader: &mut Reader<'r, '_>,
    terms: Vec<Expr>,
    listing: Option<Element<'r>>,
) -> Result<Vec<Expr>> {
    let Some(listing) = listing else { return Ok(terms) };
    let coefficients = reader.terms_exactly(listing, terms.len())?;
    let weigh = |(term, coefficient)| {
        if coefficient == Expr::int(1) { term } else { Expr::apply(Op::Mul, [term, coefficient]) }
    };
    Ok(terms.into_iter().zip(coefficients).map(weigh).collect())
}

pub(super) fn count<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let (terms, values) = (reader.list(element)?, reader.terms(element.require("values")?)?);
    let condition = reader.condition(element.require("condition")?)?;
    let count = cardinality::occurrences(reader.draft, &terms, &values)?;
    reader.draft.require(condition.on(count))
}

pub(super) fn cardinality<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let (listing, occurs) = (element.require("values")?, element.require("occurs")?);
    let (terms, values) = (reader.list(element)?, reader.terms(listing)?);
    let conditions = reader.parse(occurs, |reader, cursor| reader.remaining(cursor, Reader::conditions))?;
    check_length(occurs, conditions.len(), values.len())?;
    cardinality::state(
        reader.draft,
        &terms,
        &values,
        conditions,
        listing.choice("closed", &["false", "true"])? == "true",
    )
}

pub(super) fn n_values<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let terms = reader.list(element)?;
    let except = element.child("except")?.map_or(Ok(Vec::new()), |except| reader.terms(except))?;
    let condition = reader.condition(element.require("condition")?)?;
    n_values::state(reader.draft, &terms, &except, &condition)
}
