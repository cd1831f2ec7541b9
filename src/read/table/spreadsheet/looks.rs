//! Numbers as a sheet shows them. A format may make a code or a percentage of a number, which is
//! then read as it is seen. Any other only decorates it, and draws a warning where that misleads.

use super::number;
use crate::read::{text::quoted, values::percentage};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// The value of a cell that holds `held` and shows `shown`.
pub(super) fn reading(held: f64, shown: &str) -> String {
    let plain = number(held);
    if let Some(percent) = percentage(&plain).filter(|_| shown.contains('%')) {
        // A format can also put the sign after a number as it is.
        let size = |text: &str| {
            text.trim_matches(|character: char| !character.is_ascii_digit()).replace(',', ".").parse::<f64>()
        };
        let is_unscaled =
            held != 0.0 && size(shown).is_ok_and(|size| size != 0.0 && size < 10.0 * held.abs());
        return if is_unscaled { plain } else { percent };
    }
    let digits: String = shown.chars().filter(char::is_ascii_digit).collect();
    let inside = shown.trim_matches(|character: char| !character.is_ascii_digit());
    let is_padded = digits.len() > plain.len() && digits.starts_with('0') && held != 0.0
        || digits.len() > 1 && digits == inside && digits.starts_with('0');
    let is_code = (is_padded || inside.contains('-')) && digits.parse() == Ok(held);
    if is_code { shown.into() } else { plain }
}

/// The digits of a number, without its exponent and the zeros at either end.
fn significant(number: &str) -> String {
    let mantissa = ["E+", "E-", "e+", "e-"]
        .iter()
        .find_map(|sign| number.split_once(sign))
        .map_or(number, |(mantissa, _)| mantissa);
    mantissa.chars().filter(char::is_ascii_digit).collect::<String>().trim_matches('0').into()
}

/// Finds the first cell of a sheet whose look misleads. It keeps hashes, since a false alarm costs little.
#[derive(Default)]
pub(super) struct Looks {
    /// For a column and what a cell shows, its value.
    values: FxHashMap<u64, u64>,
    /// For a column and a value, the unit or currency shown with it.
    units: FxHashMap<u64, u64>,
}

impl Looks {
    /// How this cell misleads, to complete "the cell ...".
    pub fn fault(&mut self, column: usize, shown: &str, value: &str) -> Option<String> {
        let differs = |known: &mut FxHashMap<u64, u64>, key: &str, text: &str| {
            let hash = FxBuildHasher.hash_one(text);
            *known.entry(FxBuildHasher.hash_one((column, key))).or_insert(hash) != hash
        };
        let is_decoration = |character: char| {
            character.is_ascii_digit() || character.is_whitespace() || ".,'’-+()E".contains(character)
        };
        // Two plain numbers that look alike are caught by the digits of one.
        if shown == value
            && (value.parse::<i64>().is_ok() || !value.contains(|character: char| character.is_ascii_digit()))
        {
            return None;
        }
        let (unit, shows) = (shown.replace(is_decoration, ""), || format!("shows {}", quoted(shown)));
        if significant(shown) != significant(value) {
            Some(format!("{}, but is read as {}", shows(), quoted(value)))
        } else if differs(&mut self.values, shown, value) {
            Some(format!(
                "{} as a cell above it does, but one is text and the other a formatted number",
                shows()
            ))
        } else if shown != value && !unit.is_empty() && differs(&mut self.units, value, &unit) {
            Some(format!("{}, and is the same value as a cell above it with another unit", shows()))
        } else {
            None
        }
    }
}
