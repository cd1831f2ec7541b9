//! The `variables` table.

use super::tree::{Field, Kind};
use crate::{
    core::{Domain, Value},
    error::{Error, Result},
    read::{
        Draft,
        arrays::{Arrays, Shape},
        text::quoted,
        unicode::impostor,
        values::{is_fraction, whole_number},
    },
};
use std::sync::Arc;

const DOMAIN_HELP: &str = r#"a domain is a list such as ["red", "green"], a range such as "2..5", or "bool""#;

pub(super) fn declare(variables: Field, arrays: &mut Arrays, draft: &mut Draft) -> Result<()> {
    for (name, key, field) in variables.entries("a table of names and domains")? {
        declare_one(name, field, arrays, draft).map_err(|error| key.blame(error))?;
    }
    Ok(())
}

fn declare_one(name: &str, field: Field, arrays: &mut Arrays, draft: &mut Draft) -> Result<()> {
    if name.trim().is_empty() {
        return Err(Error::input("a variable needs a name"));
    }
    let (values, shape) = match field.kind() {
        Kind::Table(_) => {
            let record = field.record("a domain", &["values", "shape"])?;
            (record.require("values")?, record.get("shape"))
        }
        _ => (field, None),
    };
    let domain = domain(values, draft).map_err(|error| values.blame(error))?;
    let Some(sizes) = shape else { return draft.declare(name.into(), &domain).map(drop) };
    let shape = sizes.one_or_many().map(|size| Ok(size.count()? as usize)).collect::<Result<_>>()?;
    let shape = Shape::new(shape).map_err(|error| sizes.blame(error))?;
    shape.expand_names(name, draft)?;
    let cells = (0..shape.cells()).map(|cell| draft.declare(shape.cell_name(name, cell), &domain).map(Some));
    let cells = cells.collect::<Result<_>>()?;
    arrays.add(name, shape, cells)
}

fn domain(field: Field, draft: &mut Draft) -> Result<Arc<Domain>> {
    match field.kind() {
        Kind::String(text) if text == "bool" => Ok(draft.boolean()),
        Kind::String(text) => range(text, draft),
        Kind::List(_) => {
            draft.warn_all(listed_range(field));
            draft.domain(listed(field)?)
        }
        _ => Err(field.expected("a domain").with_help(DOMAIN_HELP)),
    }
}

fn bounds(text: &str) -> Option<(i64, i64)> {
    let (low, high) = text.split_once("..")?;
    low.trim().parse().ok().zip(high.trim().parse().ok())
}

/// A warning for `["1..5"]`, which is one name.
fn listed_range(field: Field) -> Option<Error> {
    let item = field.one_or_many().find(|item| item.as_string().and_then(bounds).is_some())?;
    let warning = item.error("in a list, this is one name, not a range");
    Some(warning.with_help("give the range without brackets, or list its values"))
}

fn range(text: &str, draft: &mut Draft) -> Result<Arc<Domain>> {
    let Some((low, high)) = bounds(text) else {
        let error = Error::input(format!("{} is not a domain", quoted(text)));
        return Err(impostor(text).unwrap_or_else(|| error.with_help(DOMAIN_HELP).suggesting(text, ["bool"])));
    };
    if low > high {
        return Err(Error::input("the range is empty").with_help("write the lower end first"));
    }
    draft.range(low, high)
}

/// The number 2.0 is the integer 2, unless it stands beside a number such as 1.6.
fn listed(field: Field) -> Result<Vec<Value>> {
    let is_decimal = |item: &Field| matches!(item.kind(), Kind::Decimal);
    let fractions = field.one_or_many().filter(is_decimal).any(|item| is_fraction(item.node.place));
    let value = |item: Field| {
        let whole = Some(item)
            .filter(|item| is_decimal(item) && !fractions)
            .and_then(|item| whole_number(item.node.place));
        whole.map_or_else(|| item.value(), |number| Ok(Value::Int(number)))
    };
    field.one_or_many().map(value).collect()
}
