//! `extension` and `instantiation`.

use super::{
    Reader,
    hybrid::Hybrid,
    listings::{Listed, Variant},
    lists::{check_length, either},
    terms::{Cursor, repetition},
};
use crate::{
    constraints::{Statement, terms::binary},
    core::{Domain, Rows, Value},
    error::Result,
    limits,
    model::{Expr, Op, Relation, ValueTable},
    read::xcsp::{
        tuples::{self, Tuples, between_commas, for_each_bracket},
        xml::Element,
    },
};
use rustc_hash::FxHashSet;

const HYBRID_HELP: &str = "for ranges and restrictions in tuples, write <extension type=\"hybrid-1\">";

pub(super) fn extension<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let (listing, allowed) = either(element, "supports", "conflicts")?;
    let is_hybrid = element.attribute("type").is_some();
    element.choice("type", &["hybrid-1", "hybrid-2", "hybrid"])?;
    let scope = reader.scope(element)?;
    reader.state_listed(listing, Variant::Arity(scope.len()), scope, |reader, content, domains| {
        let relation = match domains {
            [domain] if !content.trim_start().starts_with('(') => {
                reader.reread(content)?;
                reader.draft.expand(if is_large(domain) { 0 } else { domain.size() as usize / 4 })?;
                unary(listing, content, domain, !allowed)?
            }
            // A set can mean nothing else, so it needs no `type`.
            _ if is_hybrid || content.contains('{') => {
                Hybrid { listing, content, domains, has_columns: is_hybrid, forbidden: !allowed }
                    .relation(reader)?
            }
            _ => {
                let mut tuples = Tuples::new(listing, domains.len());
                for_each_bracket(listing, content, |inside| tuples.push(inside, between_commas(inside)))
                    .map_err(|error| {
                        if content.is_ascii() && !content.contains("..") {
                            error
                        } else {
                            error.with_help(HYBRID_HELP)
                        }
                    })?;
                return Ok(Listed { relation: tuples.finish(!allowed), depends_on_domains: false });
            }
        };
        Ok(Listed { relation, depends_on_domains: true })
    })
}

fn is_large(domain: &Domain) -> bool {
    domain.first_of_range().is_some() && domain.size() > limits::LARGE_RANGE
}

/// Values and ranges. Unless the domain is large, it lists the values of that which they hold.
fn unary(listing: Element, content: &str, domain: &Domain, forbidden: bool) -> Result<Relation> {
    let (mut ranges, mut symbols) = (Vec::new(), FxHashSet::default());
    for word in content.split_whitespace() {
        if word == "*" || tuples::is_symbol(word) {
            symbols.insert(word);
        } else {
            ranges.push(tuples::open_range(word).map_err(|error| listing.blame_part(word, error))?);
        }
    }
    if is_large(domain) {
        let within = ranges.into_iter().map(|(low, high)| Expr::between(low, Expr::Position(0), high));
        let listed =
            Expr::apply(Op::Or, symbols.contains("*").then(|| Expr::int(1)).into_iter().chain(within));
        return Ok(Relation::Expr(if forbidden { listed.negated() } else { listed }));
    }
    // Once each range reaches as far as any before it, only the last that starts early enough counts.
    ranges.sort_unstable();
    (1..ranges.len()).for_each(|index| ranges[index].1 = ranges[index].1.max(ranges[index - 1].1));
    let is_listed = |value: &&Value| match value {
        _ if symbols.contains("*") => true,
        Value::Name(name) => symbols.contains(name.as_str()),
        Value::Int(number) => ranges[..ranges.partition_point(|range| range.0 <= *number)]
            .last()
            .is_some_and(|range| *number <= range.1),
    };
    let values: Vec<Value> = domain.values().iter().filter(is_listed).cloned().collect();
    let rows = Rows::from_flat(1, (0..values.len() as u32).collect());
    Ok(Relation::Table(ValueTable { forbidden, values, rows }))
}

pub(super) fn instantiation<'r>(reader: &mut Reader<'r, '_>, element: Element<'r>) -> Result<()> {
    let (variables, listing) = (reader.terms(element.require("list")?)?, element.require("values")?);
    let values = reader.parse(listing, |reader, cursor| reader.remaining(cursor, values_or_stars))?;
    check_length(listing, values.len(), variables.len())?;
    let assigned =
        variables.iter().zip(&values).filter_map(|(variable, value)| Some((variable, value.as_ref()?)));
    for (variable, value) in assigned {
        reader.draft.require(binary(Op::Eq, variable, value))?;
        if reader.switch.is_none() {
            reader.post_stated(element)?;
        }
    }
    Ok(())
}

/// The `TermForm` of an instantiation's values. `None` is for `*`, which leaves a variable free.
fn values_or_stars(
    reader: &mut Reader,
    cursor: &mut Cursor,
    depth: usize,
    values: &mut Vec<Option<Expr>>,
) -> Result<bool> {
    let word = cursor.peek_word();
    let ("*", count) = repetition(word).unwrap_or((word, 1)) else {
        return reader.values(cursor, depth, values);
    };
    cursor.word()?;
    reader.draft.grow(count)?;
    values.extend(std::iter::repeat_n(None, count));
    Ok(true)
}
