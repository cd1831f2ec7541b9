//! `noOverlap`, `cumulative` and `binPacking`.

use super::{Reader, connection::indices, lists::check_length};
use crate::{
    constraints::{
        Condition, Relop,
        bin_packing::Items,
        cumulative::{self, Schedule},
        no_overlap,
    },
    error::Result,
    model::Expr,
    read::xcsp::xml::Element,
};

pub(super) fn no_overlap<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let ignores_zero = element.choice("zeroIgnored", &["true", "false"])? == "true";
    let (origins, listing) = (boxes(reader, element.require("origins")?)?, element.require("lengths")?);
    let lengths = boxes(reader, listing)?;
    check_length(listing, lengths.len(), origins.len())?;
    origins
        .iter()
        .chain(&lengths)
        .try_for_each(|terms| check_length(listing, terms.len(), origins[0].len()))?;
    no_overlap::state(reader.draft, &origins, &lengths, ignores_zero)
}

/// Tuples, or for one dimension a plain list.
fn boxes<'r>(reader: &mut Reader<'r, '_>, listing: Element<'r>) -> Result<Vec<Vec<Expr>>> {
    reader.parse(listing, |reader, cursor| match cursor.peek() {
        Some(b'(') => reader.tuples(cursor),
        _ => Ok(reader.remaining_terms(cursor)?.into_iter().map(|term| vec![term]).collect()),
    })
}

pub(super) fn cumulative<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let origins = reader.terms(element.require("origins")?)?;
    let lengths = reader.terms_exactly(element.require("lengths")?, origins.len())?;
    let heights = reader.terms_exactly(element.require("heights")?, origins.len())?;
    let ends = element.child("ends")?.map(|ends| reader.terms_exactly(ends, origins.len())).transpose()?;
    let condition = reader.condition(element.require("condition")?)?;
    cumulative::state(reader.draft, Schedule { origins, lengths, heights, ends }, &condition)
}

pub(super) fn bin_packing<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let bins = reader.list(element)?;
    let items = Items { sizes: reader.terms_exactly(element.require("sizes")?, bins.len())?, bins };
    let forms = Vec::from_iter(element.children().filter(|child| !matches!(child.name(), "list" | "sizes")));
    let [listing] = forms[..] else {
        return Err(
            element.error("<binPacking> needs one of <condition>, <conditions>, <limits> and <loads>")
        );
    };
    let conditions: Vec<Condition> = match listing.name() {
        "condition" => {
            let condition = reader.condition(listing)?;
            return items.state_for_used_bins(reader.draft, &condition);
        }
        "conditions" => {
            reader.parse(listing, |reader, cursor| reader.remaining(cursor, Reader::conditions))?
        }
        "limits" => {
            let at_most = |limit| Condition::Compare(Relop::AT_MOST, limit);
            reader.indexed_terms(listing)?.into_iter().map(at_most).collect()
        }
        _ => {
            let loads = reader.indexed_terms(listing)?;
            return items.state_loads(reader.draft, indices(listing, "startIndex", loads.len())?, loads);
        }
    };
    items.state_for_each_bin(reader.draft, indices(listing, "startIndex", conditions.len())?, conditions)
}
