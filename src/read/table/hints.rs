//! Warnings for a table that seems to need the option `any` or `lists`.

use super::{
    Grid, Notation,
    notation::{LIST_SEPARATORS, items, range},
};
use crate::{
    core::{Domain, Value},
    error::Error,
    read::{Draft, Text, find_value, lookalikes::has_thousands, text::quoted, values::is_decimal},
};
use rustc_hash::FxHashSet;

/// In lower case: what is written for any value, and is seldom a value itself.
const MARKS: [&str; 13] =
    ["-", "--", "–", "—", "?", "any", "(any)", "dc", "d/c", "don't care", "don’t care", "dont care", "×"];
/// The letters beside which `X` is a mark, and not one more letter.
const LEVELS: [&[&str]; 3] = [&["y", "n"], &["t", "f"], &["h", "l", "z"]];

/// The values of a column as they were spelled, and its variable's domain if that is declared.
struct ColumnHints<'c, 'a> {
    seen: &'c [(Value, &'a str)],
    declared: Option<&'c Domain>,
}

/// At most one warning for each option. `scope` has the variable of each column.
pub(in crate::read) fn warn(grid: &Grid, notation: &Notation, scope: &[u32], text: &Text, draft: &mut Draft) {
    let columns = grid.columns.iter().zip(scope).map(|(values, &variable)| ColumnHints {
        seen: values.seen(),
        declared: draft.is_declared(variable).then(|| &**draft.domain_of(variable)),
    });
    let mark = columns.clone().find_map(|column| column.mark(notation)).map(|(mark, place)| {
        let help = format!(
            "if it means any value, set `ReadOptions::any = [\"{mark}\"]`, or `any = \"{mark}\"` in a model file"
        );
        text.blame(place, taken_as_one(mark).with_help(help))
    });
    // Columns that were not split have a warning of their own.
    let is_unsplit = matches!(scope, [only] if draft.name(*only).contains(LIST_SEPARATORS));
    let list = columns.filter(|_| !notation.lists && !is_unsplit).find_map(|column| column.list()).map(
        |(list, place)| {
            let help =
                "if it lists several, set `ReadOptions::lists = true`, or `lists = true` in a model file";
            text.blame(place, taken_as_one(list).with_help(help))
        },
    );
    draft.warn_all(mark.into_iter().chain(list));
}

fn taken_as_one(cell: &str) -> Error {
    Error::input(format!("{} is taken as one value", quoted(cell)))
}

impl<'c, 'a> ColumnHints<'c, 'a> {
    fn names(&self) -> impl Iterator<Item = (&'c str, &'a str)> + use<'c, 'a> {
        self.seen.iter().filter_map(|(value, place)| match value {
            Value::Name(name) => Some((name.as_str(), *place)),
            Value::Int(_) => None,
        })
    }

    fn declares(&self, name: &str) -> bool {
        self.declared.is_some_and(|domain| find_value(domain, name).is_some())
    }

    fn mark(&self, notation: &Notation) -> Option<(&'c str, &'a str)> {
        let is = |name: &str, marks: &[&str]| marks.iter().any(|mark| name.eq_ignore_ascii_case(mark));
        let x_is_a_letter = || {
            let is_letter = |name: &&str| name.len() == 1 && name.as_bytes()[0].is_ascii_alphabetic();
            let letters: Vec<_> = self
                .names()
                .map(|(name, _)| name)
                .filter(|name| is_letter(name) && !is(name, &["x"]))
                .collect();
            let are_levels = LEVELS.iter().any(|levels| letters.iter().all(|letter| is(letter, levels)));
            !are_levels || matches!(letters[..], [only] if is(only, &["y", "z"]))
        };
        let is_a_sign = |name: &str| name.starts_with('-') && self.names().any(|(other, _)| other == "+");
        self.names().find(|&(name, _)| {
            let seems_one = match &notation.any[..] {
                [] => is(name, &MARKS) && !is_a_sign(name) || is(name, &["x"]) && !x_is_a_letter(),
                // Whoever names the marks has thought about the others.
                given => given.iter().any(|mark| name.eq_ignore_ascii_case(mark)),
            };
            seems_one && !self.declares(name)
        })
    }

    /// A comma alone tells little, since names such as `green, matt` and numbers hold one too.
    fn list(&self) -> Option<(&'c str, &'a str)> {
        let mut values = None;
        let mut is_value = |item: &str| {
            let values =
                values.get_or_insert_with(|| FxHashSet::from_iter(self.seen.iter().map(|seen| &seen.0)));
            values.contains(&Value::from_text(item)) || self.declares(item)
        };
        self.names().find(|&(name, place)| {
            let mut items = items(name);
            let has_range = items.clone().any(|item| matches!(range(item), Ok(Some(_))));
            let seems_one = match items.clone().count() {
                _ if has_range => true,
                0 | 1 => false,
                _ if has_thousands(name) => false,
                // A decimal comma goes with semicolons between the cells, and so needs no quotes.
                _ if is_decimal(name) => place.starts_with('"'),
                2 if !name.contains(';') => {
                    let is_code = |item: &str| item.len() <= 3 || item.parse::<i64>().is_ok();
                    !name.contains(' ') || items.clone().all(is_code) || items.any(&mut is_value)
                }
                _ => true,
            };
            seems_one && !self.declares(name)
        })
    }
}
