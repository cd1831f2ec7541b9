//! Domains and tables, which both versions of XCSP spell much alike.

use super::xml::Element;
use crate::{
    core::{ANY, Domain, Rows, Value},
    error::{Error, Result},
    model::{Relation, ValueTable},
    read::{
        Draft, Text, counted,
        draft::{check_domain_size, range_size},
        inferred::in_domain_order,
        text::quoted,
        values::ValueNumbers,
    },
};
use std::sync::Arc;

pub(super) use crate::read::conjunction::check_terms;

/// Cells of a table that take as much memory as one term, with the copies that compiling makes.
const CELLS_A_TERM: usize = 4;
/// Bytes of a table that count as one term at least, since an alias can have them read again.
const BYTES_A_TERM: usize = 64;

pub(super) fn integer(word: &str) -> Result<i64> {
    word.parse().map_err(|_| {
        let help =
            if word.contains("infinity") { "give finite bounds" } else { "integers have up to 64 bits" };
        Error::input(format!("expected an integer, found {}", quoted(word))).with_help(help)
    })
}

/// As `integer`, where an end may be infinite.
pub(super) fn bound(word: &str) -> Result<i64> {
    match word {
        "-infinity" => Ok(i64::MIN),
        "+infinity" => Ok(i64::MAX),
        _ => integer(word),
    }
}

/// `3` or `1..5`, as both ends.
pub(super) fn range(word: &str) -> Result<(i64, i64)> {
    ends(word, integer)
}

/// As `range`, where an end may be infinite.
pub(super) fn open_range(word: &str) -> Result<(i64, i64)> {
    ends(word, bound)
}

fn ends(word: &str, end: fn(&str) -> Result<i64>) -> Result<(i64, i64)> {
    let (low, high) = word.split_once("..").unwrap_or((word, word));
    let (low, high) = (end(low)?, end(high)?);
    if low > high {
        return Err(Error::input(format!("the range {} is empty", quoted(word)))
            .with_help("write the lower end first"));
    }
    Ok((low, high))
}

/// The integers and ranges in an element, ascending and each once.
pub(super) fn integer_domain(element: Element, draft: &mut Draft) -> Result<Arc<Domain>> {
    let (content, mut values, mut size) = (element.content()?, Vec::new(), 0);
    for word in content.split_whitespace() {
        let (low, high) = range(word).map_err(|error| element.blame_part(word, error))?;
        if word.len() == content.trim().len() {
            return draft.range(low, high).map_err(|error| element.blame_part(word, error));
        }
        size += range_size(low, high);
        check_domain_size(size).map_err(|error| element.blame_part(word, error))?;
        values.extend((low..=high).map(Value::Int));
    }
    draft.domain(in_domain_order(values))
}

pub(super) fn is_symbol(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

pub(super) fn is_one_symbol(word: &str) -> bool {
    is_symbol(word) && !word.contains(char::is_whitespace)
}

/// The number of an integer or a symbol.
#[inline]
pub(super) fn intern(word: &str, values: &mut ValueNumbers) -> Result<u32> {
    let number = match word.parse() {
        Ok(number) => values.integer(number, ""),
        Err(_) if is_one_symbol(word) => values.text(word, ""),
        Err(_) => {
            return Err(Error::input(format!("expected an integer or a symbol, found {}", quoted(word))));
        }
    };
    check_terms(number as usize + 1).map(|()| number)
}

/// How many values, variables and operators a text spells out.
pub(super) fn count_words(text: &str) -> usize {
    let separates =
        |byte: u8| (byte <= b' ') | (byte == b',') | (byte == b'(') | (byte == b')') | (byte == b'|');
    let Some((first, later)) = text.as_bytes().split_first() else { return 0 };
    // In sums that fit a byte, the compiler counts many at once.
    let starts = text.as_bytes().chunks(128).zip(later.chunks(128)).map(|(before, bytes)| {
        before
            .iter()
            .zip(bytes)
            .map(|(&before, &byte)| u8::from(separates(before) & !separates(byte)))
            .sum::<u8>()
    });
    starts.map(usize::from).sum::<usize>() + usize::from(!separates(*first))
}

/// Accounts for tuples or transitions before they are read.
pub(super) fn charge(content: &str, draft: &mut Draft) -> Result<()> {
    draft.expand(terms_of(content))
}

fn terms_of(listing: &str) -> usize {
    (count_words(listing) / CELLS_A_TERM).max(listing.len() / BYTES_A_TERM)
}

/// Fails if the listings of a file together will, before any time goes into its tree or its tuples.
pub(super) fn expect_listings(text: &Text, draft: &Draft) -> Result<()> {
    const LISTINGS: [&str; 4] = ["supports", "conflicts", "transitions", "relation "];
    // A cell takes two bytes at least.
    if draft.expect_terms(text.content().len() / (2 * CELLS_A_TERM)).is_ok() {
        return Ok(());
    }
    let (mut rest, mut terms) = (text.content(), 0);
    while let Some((_, tag)) = rest.split_once('<') {
        rest =
            if tag.starts_with("!--") { tag.split_once("-->").map_or("", |(_, after)| after) } else { tag };
        if LISTINGS.iter().any(|name| tag.starts_with(name)) {
            let content =
                tag.split_once('>').and_then(|(_, after)| after.split('<').next()).unwrap_or_default();
            terms += terms_of(content);
            draft.expect_terms(terms).map_err(|error| text.blame(&tag[..0], error))?;
        }
    }
    Ok(())
}

pub(super) fn check_arity(found: usize, arity: usize) -> Result<()> {
    if found != arity {
        let (found, wanted) = (counted(found, "value"), counted(arity, "variable"));
        let error = Error::input(format!("the tuple has {found}, but the constraint has {wanted}"));
        return Err(error.with_help("give one value for each variable"));
    }
    Ok(())
}

/// Collects the tuples that an element lists.
pub(super) struct Tuples<'d> {
    element: Element<'d>,
    values: ValueNumbers<'d>,
    rows: Rows,
    row: Vec<u32>,
}

impl<'d> Tuples<'d> {
    pub fn new(element: Element<'d>, arity: usize) -> Tuples<'d> {
        Tuples { element, values: ValueNumbers::default(), rows: Rows::new(arity), row: Vec::new() }
    }

    /// Adds the tuple that stands at `place`.
    #[inline]
    pub fn push<'w>(&mut self, place: &str, words: impl Iterator<Item = &'w str>) -> Result<()> {
        self.row.clear();
        for word in words {
            let cell = if word == "*" { Ok(ANY) } else { intern(word, &mut self.values) };
            self.row.push(cell.map_err(|error| self.element.blame_part(word, error))?);
        }
        check_arity(self.row.len(), self.rows.arity())
            .map_err(|error| self.element.blame_part(place.trim(), error))?;
        self.rows.push(&self.row);
        Ok(())
    }

    pub fn finish(self, forbidden: bool) -> Relation {
        Relation::Table(ValueTable { forbidden, values: self.values.into_values(), rows: self.rows })
    }
}

/// Calls `visit` with the inside of each pair of brackets in `(..)(..)`.
pub(super) fn for_each_bracket<'w>(
    element: Element,
    content: &'w str,
    mut visit: impl FnMut(&'w str) -> Result<()>,
) -> Result<()> {
    let mut rest = content.trim();
    while !rest.is_empty() {
        let Some((inside, after)) = rest.strip_prefix('(').and_then(|open| open.split_once(')')) else {
            return Err(element.blame_part(&rest[..0], Error::input("expected a tuple in round brackets")));
        };
        visit(inside).map_err(|error| element.blame_part(inside, error))?;
        rest = after.trim_start();
    }
    Ok(())
}

/// The trimmed words between commas. `str::split` is slow on pieces as short as these.
pub(super) fn between_commas(inside: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(inside);
    std::iter::from_fn(move || {
        let text = rest?;
        let comma = text.bytes().position(|byte| byte == b',');
        rest = comma.map(|comma| &text[comma + 1..]);
        Some(text[..comma.unwrap_or(text.len())].trim_ascii())
    })
}
