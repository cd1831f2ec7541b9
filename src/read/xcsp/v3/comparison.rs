//! `allDifferent`, `allEqual`, `ordered`, `lex` and `precedence`.

use super::{
    Reader,
    lists::{check_length, columns, either},
};
use crate::{
    constraints::{
        Relop, Statement, all_different, all_equal, lex, ordered, precedence,
        terms::{all, any, as_values, binary},
    },
    error::Result,
    model::{Expr, Op},
    read::xcsp::{tuples::check_terms, xml::Element},
};

pub(super) fn all_different<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let except = element.child("except")?;
    let has_matrix = element.all("matrix").next().is_some();
    if element.all("list").count() > 1 && !has_matrix {
        return compare_lists(reader, element, except, false);
    }
    let except = except.map_or(Ok(Vec::new()), |except| reader.terms(except))?;
    if !has_matrix {
        let terms = reader.list(element)?;
        return all_different::state(reader.draft, &terms, &except);
    }
    let rows = reader.matrix(either(element, "matrix", "list")?.0)?;
    rows.iter().chain(&columns(&rows)).try_for_each(|line| all_different::state(reader.draft, line, &except))
}

/// Any two lists are the same tuple if `equal`, and differ if not, unless one is excepted.
fn compare_lists<'r>(
    reader: &mut Reader<'r, '_>,
    element: Element<'r>,
    except: Option<Element<'r>>,
    equal: bool,
) -> Result<()> {
    let lists = reader.equal_lists(element)?;
    let mut excepted = Vec::new();
    if let Some(except) = except {
        excepted = reader.parse(except, Reader::tuples)?;
        excepted.iter().try_for_each(|tuple| check_length(except, tuple.len(), lists[0].len()))?;
    }
    let largest = lists.iter().map(|list| list.iter().map(Expr::size).sum::<usize>()).max();
    check_terms(largest.unwrap_or(0).saturating_mul(excepted.len()))?;
    let pairwise = |op, first: &[Expr], second: &[Expr]| -> Vec<Expr> {
        first.iter().zip(second).map(|(first, second)| binary(op, first, second)).collect()
    };
    let same = |first: &[Expr], second: &[Expr]| all(pairwise(Op::Eq, first, second));
    if equal && excepted.is_empty() {
        let mut pairs = lists.windows(2).flat_map(|pair| pairwise(Op::Eq, &pair[0], &pair[1]));
        return pairs.try_for_each(|pair| reader.draft.require(pair));
    }
    (reader.draft as &mut dyn Statement).require_of_each_pair(&lists, |first, second| {
        let mut options = if equal { vec![same(first, second)] } else { pairwise(Op::Ne, first, second) };
        options.extend(excepted.iter().map(|tuple| same(first, tuple)));
        // Lists that do not differ are both excepted or neither is.
        options.extend(excepted.iter().filter(|_| equal).map(|tuple| same(second, tuple)));
        any(options)
    })
}

pub(super) fn all_equal<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let except = element.child("except")?;
    if element.all("list").count() > 1 {
        return compare_lists(reader, element, except, true);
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
        element.allow_attributes(&[])?;
        reader.order(element)?
    };
    let gaps = terms.len().saturating_sub(1);
    let lengths = element.child("lengths")?.map(|lengths| reader.terms_exactly(lengths, gaps)).transpose()?;
    ordered::state(reader.draft, &terms, lengths.as_deref(), order)
}

pub(super) fn lex<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let order = reader.order(element)?;
    let chains = if element.all("list").count() > 1 && element.child("matrix")?.is_none() {
        vec![reader.equal_lists(element)?]
    } else {
        let (matrix, true) = either(element, "matrix", "list")? else {
            return Err(element.error("<lex> needs a <matrix>, or at least two <list>s"));
        };
        let rows = reader.matrix(matrix)?;
        let columns = columns(&rows);
        vec![rows, columns]
    };
    chains.iter().try_for_each(|lists| lex::state(reader.draft, lists, order))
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
