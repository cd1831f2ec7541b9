//! Cells that are read as names, though they were probably meant as something else. A column's
//! domain is whatever it holds, so without a warning each would become one more value unseen.

use super::{
    Text,
    text::quoted,
    values::{is_decimal, is_fraction, unformatted},
};
use crate::{core::Value, error::Error};
use rustc_hash::FxHashMap;

/// A name in a column, with its file and its first cell.
type Name<'a> = (&'a Text, &'a str, &'a str);

const FORMULA_ERRORS: [&str; 8] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"];

/// In lower case: what people and programs write where a number is not known.
const GAPS: [&str; 14] = [
    "n/a", "na", "n.a.", "n.a", "n/d", "nan", "null", "nil", "tbd", "tbc", "unknown", "missing", "<na>",
    "\\n",
];

/// At most one warning of each kind about the names in a column.
pub(super) fn warnings<'a>(
    names: impl Iterator<Item = Name<'a>> + Clone,
    has_integers: bool,
) -> impl Iterator<Item = Error> {
    let gap = gap(names.clone(), has_integers);
    [
        formula_error(names.clone()),
        comment(names.clone()),
        formatted_number(names.clone(), has_integers),
        gap,
        twin(names),
    ]
    .into_iter()
    .flatten()
}

/// Such as `n/a`, if all the other values are numbers.
fn gap<'a>(names: impl Iterator<Item = Name<'a>> + Clone, has_integers: bool) -> Option<Error> {
    let is_gap = |(_, word, _): &Name| GAPS.iter().any(|gap| word.eq_ignore_ascii_case(gap));
    let (text, word, place) = names.clone().find(is_gap)?;
    let mut others = names.filter(|name| !is_gap(name)).peekable();
    let among_numbers =
        (has_integers || others.peek().is_some()) && others.all(|(_, word, _)| is_decimal(word));
    among_numbers.then(|| {
        let message = format!("{} stands among numbers, and is taken as one more value", quoted(word));
        let help = format!("fill in the number, or set `ReadOptions::any = [\"{word}\"]` if any will do");
        text.error(place, message).with_help(help)
    })
}

fn formula_error<'a>(mut names: impl Iterator<Item = Name<'a>>) -> Option<Error> {
    let (text, word, place) = names.find(|(_, word, _)| FORMULA_ERRORS.contains(word))?;
    let message = format!("{} is a formula's error, but is taken as a value", quoted(word));
    Some(text.error(place, message).with_help("correct the formula, and save the table again"))
}

fn comment<'a>(mut names: impl Iterator<Item = Name<'a>>) -> Option<Error> {
    let (text, word, place) = names.find(|(_, word, _)| word.starts_with("# "))?;
    let message = format!("{} is taken as a value", quoted(word));
    Some(text.error(place, message).with_help("comments go above the header"))
}

fn formatted_number<'a>(
    mut names: impl Iterator<Item = Name<'a>> + Clone,
    has_integers: bool,
) -> Option<Error> {
    // Beside `1.6`, `1.125` is a fraction too.
    let fractions = names.clone().any(|(_, word, _)| is_fraction(word) && !has_thousands(word));
    let (text, word, place) = names.find(|(_, word, _)| {
        has_exponent(word)
            || (has_integers && word.contains(['e', 'E']) && word.parse::<f64>().is_ok())
            || (has_thousands(word) && !fractions)
            || (!word.is_ascii() && word.chars().map(narrow).collect::<String>().parse::<i64>().is_ok())
    })?;
    let message = format!("{} is taken as a name, not as a number", quoted(word));
    Some(text.error(place, message).with_help("if it is an integer, write it in plain digits"))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Such as `1,200` or `12 000 000`.
pub(super) fn has_thousands(word: &str) -> bool {
    let separators = [',', '.', '\'', '’', ' ', '\u{a0}', '\u{202f}'];
    word.strip_prefix('-').unwrap_or(word).split_once(separators).is_some_and(|(first, rest)| {
        is_digits(first)
            && first.len() <= 3
            && !first.starts_with('0')
            && rest.split(separators).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// Such as `1.2E+30`, which is too large for an integer.
fn has_exponent(word: &str) -> bool {
    word.split_once("E+").is_some_and(|(mantissa, exponent)| {
        mantissa.trim_start_matches('-').split(['.', ',']).all(is_digits) && is_digits(exponent)
    })
}

/// Two names that a reader would take for one.
fn twin<'a>(names: impl Iterator<Item = Name<'a>> + Clone) -> Option<Error> {
    let mut looks = FxHashMap::default();
    for (text, word, place) in names.clone().filter(|(_, word, _)| !is_plain(word)) {
        looks.entry(look(word)).or_insert((text, word, place));
    }
    if looks.is_empty() {
        return None;
    }
    let ((text, word, place), other) = names.into_iter().find_map(|(_, other, _)| {
        let found = *looks.get(&look(other))?;
        (found.1 != other).then_some((found, other))
    })?;
    let message = format!("{} looks like {}, but is taken as another value", quoted(word), quoted(other));
    Some(text.error(place, message).with_help("if they are one value, copy one cell over the other"))
}

/// One number that a sheet shows in two formats, such as 42 and `00042`. `values` are the column's.
pub(super) fn formatted_twin<'a>(names: impl Iterator<Item = Name<'a>>, values: &[Value]) -> Option<Error> {
    let mut formatted = FxHashMap::default();
    let mut clashes =
        names.filter_map(|name| Some((name, formatted.entry(unformatted(name.1)?).or_insert(name).1)));
    let ((text, word, place), other) = match clashes.find(|(name, first)| name.1 != *first) {
        Some((name, first)) => (name, first.to_owned()),
        None => values.iter().find_map(|value| Some((*formatted.get(value)?, value.to_string())))?,
    };
    let message = format!("{} is the number {}, but is taken as another value", quoted(word), quoted(&other));
    Some(text.error(place, message).with_help("if they are one value, write and format both cells alike"))
}

fn is_plain(word: &str) -> bool {
    let is_odd = |c: char| narrow(c) != c || (c.is_whitespace() && c != ' ');
    !(word.ends_with('.') || word.contains("  ") || word.contains(is_odd))
}

/// The ASCII character for a full-width one, or for a typeset minus sign.
fn narrow(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((character as u32 - 0xfee0) as u8),
        '−' => '-',
        _ => character,
    }
}

/// What names that look alike share: no final full stop, and one space between words.
fn look(word: &str) -> String {
    let words = word.strip_suffix('.').unwrap_or(word).split_whitespace();
    words.flat_map(|word| [' '].into_iter().chain(word.chars().map(narrow))).skip(1).collect()
}
