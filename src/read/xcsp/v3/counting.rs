//! `sum`, `knapsack`, `count`, `cardinality` and `nValues`.

use super::{Reader, lists::check_length};
use crate::{
    constraints::{Condition, Relop, cardinality, count, knapsack, n_values, sum},
    error::Result,
    read::xcsp::xml::Element,
};

pub(super) fn sum<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let terms = reader.list(element)?;
    let weights = reader.coefficients(element, terms.len())?;
    let condition = reader.condition(element.require("condition")?)?;
    sum::state(reader.draft, terms, weights, &condition)
}

pub(super) fn knapsack<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let (terms, mut conditions) = (reader.list(element)?, Vec::new());
    for child in element.children() {
        match child.name() {
            "condition" => conditions.push(reader.condition(child)?),
            "limit" => conditions.insert(0, Condition::Compare(Relop::AT_MOST, reader.single_term(child)?)),
            _ => {}
        }
    }
    let Ok(conditions) = conditions.try_into() else {
        return Err(
            element.error("<knapsack> needs a <condition> on its weights, and then one on its profits")
        );
    };
    let mut factors = |name| reader.terms_exactly(element.require(name)?, terms.len());
    let factors = [factors("weights")?, factors("profits")?];
    knapsack::state(reader.draft, &terms, factors, &conditions)
}

pub(super) fn count<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let (terms, values) = (reader.list(element)?, reader.terms(element.require("values")?)?);
    let condition = reader.condition(element.require("condition")?)?;
    count::state(reader.draft, &terms, &values, &condition)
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
