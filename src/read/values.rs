//! Values as people spell them, and their numbering.
//!
//! Text is first taken as written, by [`Value::from_text`]. Only if a domain lacks that value are
//! other spellings tried: `TRUE`, `1`, `1.0` and `1E+00` all mean whichever of them the domain holds,
//! and so do `42` and `00042`, or `0.5` and `50%`, since a sheet's format makes the one of the other.

use super::{counted, text::quoted};
use crate::{
    core::{Domain, Value, ValueIndex, plain_integer},
    error::Error,
};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

/// Integers below this are looked up in a list, not hashed.
const SMALL: i64 = 4096;
const UNSEEN: u32 = u32::MAX;
/// The longest code that a spreadsheet holds as a number.
const MOST_DIGITS: usize = 15;

/// Numbers distinct values in order of appearance, and remembers where each first stood.
#[derive(Default)]
pub(super) struct ValueNumbers<'a> {
    small: Vec<u32>,
    integers: FxHashMap<i64, u32>,
    names: FxHashMap<Box<str>, u32>,
    seen: Vec<(Value, &'a str)>,
}

impl<'a> ValueNumbers<'a> {
    /// The number of a small integer that has been seen.
    #[inline]
    pub fn known(&self, number: usize) -> Option<u32> {
        self.small.get(number).copied().filter(|&index| index != UNSEEN)
    }

    #[inline]
    pub fn integer(&mut self, number: i64, place: &'a str) -> u32 {
        let known = usize::try_from(number).ok().and_then(|number| self.known(number));
        known.unwrap_or_else(|| self.rare_integer(number, place))
    }

    fn rare_integer(&mut self, number: i64, place: &'a str) -> u32 {
        let index = *self.integers.entry(number).or_insert_with(|| {
            self.seen.push((Value::Int(number), place));
            self.seen.len() as u32 - 1
        });
        // The list grows with the values seen, so that a wide table of few rows stays small.
        if (0..SMALL.min(64 * self.seen.len() as i64)).contains(&number) {
            self.small.resize(self.small.len().max(number as usize + 1), UNSEEN);
            self.small[number as usize] = index;
        }
        index
    }

    #[inline]
    pub fn text(&mut self, text: &str, place: &'a str) -> u32 {
        if let Some(b'-' | b'0'..=b'9') = text.as_bytes().first()
            && let Some(number) = plain_integer(text)
        {
            return self.integer(number, place);
        }
        if let Some(&index) = self.names.get(text) {
            return index;
        }
        self.names.insert(text.into(), self.seen.len() as u32);
        self.seen.push((Value::Name(text.into()), place));
        self.seen.len() as u32 - 1
    }

    pub fn value(&mut self, value: &Value, place: &'a str) -> u32 {
        match value {
            Value::Int(number) => self.integer(*number, place),
            Value::Name(name) => self.text(name, place),
        }
    }

    pub fn seen(&self) -> &[(Value, &'a str)] {
        &self.seen
    }

    pub fn into_values(self) -> Vec<Value> {
        self.seen.into_iter().map(|(value, _)| value).collect()
    }
}

/// 1 for `true` and 0 for `false`, in any case.
pub(super) fn truth(text: &str) -> Option<i64> {
    ["false", "true"].iter().position(|word| text.eq_ignore_ascii_case(word)).map(|truth| truth as i64)
}

/// The digits before and after the point (or comma) of a decimal number.
fn decimal(text: &str) -> Option<(&str, &str)> {
    let (whole, fraction) = text.split_once(['.', ','])?;
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    (digits(whole.strip_prefix('-').unwrap_or(whole)) && digits(fraction)).then_some((whole, fraction))
}

pub(super) fn is_decimal(text: &str) -> bool {
    decimal(text).is_some()
}

/// `85` for `8.5E+01`, and `0.25` for `2.5e-1`. Without a point or a sign, as in `1E5`, it is as
/// likely a part's code.
pub(super) fn without_exponent(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let (sign, mantissa) = mantissa.strip_prefix('-').map_or(("", mantissa), |rest| ("-", rest));
    let plain = mantissa.bytes().all(|byte| byte.is_ascii_digit()) && exponent.starts_with(['+', '-']);
    let (whole, fraction) = decimal(mantissa).or(plain.then_some((mantissa, "")))?;
    // `12E-3` and `100E-5` are codes too: programs put one digit before the point.
    let exponent = exponent
        .parse::<i8>()
        .ok()
        .filter(|_| whole.len() == 1 || !whole.is_empty() && !fraction.is_empty())?;
    shifted(sign, whole, fraction, exponent)
}

/// The number with these digits, times a power of ten.
fn shifted(sign: &str, whole: &str, fraction: &str, exponent: i8) -> Option<String> {
    let padding = "0".repeat(exponent.unsigned_abs().into());
    let digits = [&padding, whole, fraction, &padding].concat();
    let (whole, fraction) =
        digits.split_at((padding.len() + whole.len()).checked_add_signed(exponent.into())?);
    match (whole.trim_start_matches('0'), fraction.trim_end_matches('0')) {
        ("", "") => Some("0".into()),
        (whole, "") => Some(format!("{sign}{whole}")).filter(|number| plain_integer(number).is_some()),
        (whole, fraction) => Some(format!("{sign}{whole:0>1}.{fraction}")),
    }
}

/// An integer or a decimal number, times a power of ten.
fn scaled(number: &str, exponent: i8) -> Option<String> {
    let (sign, size) = number.strip_prefix('-').map_or(("", number), |size| ("-", size));
    let (whole, fraction) = decimal(size).or_else(|| plain_integer(size).map(|_| (size, "")))?;
    shifted(sign, whole, fraction, exponent).filter(|_| !size.starts_with('-'))
}

/// `12.5%` for `0.125`.
pub(super) fn percentage(number: &str) -> Option<String> {
    Some(scaled(number, 2)? + "%")
}

/// The number that a sheet's format shows as this: 42 for `00042`, and `0.5` for `50%`.
pub(super) fn unformatted(name: &str) -> Option<Value> {
    match name.strip_suffix('%') {
        Some(percent) => Some(Value::from_text(&scaled(percent.trim_end(), -2)?)),
        None => name.parse().ok().filter(|_| name.starts_with('0')).map(Value::Int),
    }
}

/// The integer that `3.0` or `3.0E+00` spells. `1.000` may as well be a thousand, so it stays text.
pub(super) fn whole_number(text: &str) -> Option<i64> {
    let Some((whole, fraction)) = decimal(text) else { return plain_integer(&without_exponent(text)?) };
    plain_integer(whole).filter(|_| fraction.len() != 3 && fraction.bytes().all(|digit| digit == b'0'))
}

/// Whether this is a number such as `1.6`, beside which `2.0` is a name too.
pub(super) fn is_fraction(text: &str) -> bool {
    is_decimal(text) && whole_number(text).is_none()
}

/// The place in `domain` of the value that `text` means, however it is spelled.
pub(crate) fn find_value(domain: &Domain, text: &str) -> Option<ValueIndex> {
    let value = Value::from_text(text);
    domain
        .index_of(&value)
        .or_else(|| other_spellings(&value).iter().find_map(|other| domain.index_of(other)))
}

/// The nearer ones first.
fn other_spellings(value: &Value) -> Vec<Value> {
    let (text, mut spellings) = (value.to_string(), plain_spellings(value));
    let number = unformatted(&text);
    let plain = number.as_ref().map_or(text, Value::to_string);
    spellings.extend(number.into_iter().chain(percentage(&plain).map(Value::Name)));
    // Two codes that differ in their zeros were meant to.
    let widths = (plain.len() + 1..=MOST_DIGITS).filter(|_| matches!(value, Value::Int(0..)));
    spellings.extend(widths.map(|width| Value::Name(format!("{plain:0>width$}"))));
    spellings
}

fn plain_spellings(value: &Value) -> Vec<Value> {
    let number = match value {
        Value::Int(number) => Some(*number),
        Value::Name(name) => truth(name).or_else(|| whole_number(name)),
    };
    let Some(number) = number else {
        return Vec::from_iter(without_exponent(&value.to_string()).map(Value::Name));
    };
    let words: &[&str] = match number {
        0 => &["false", "False", "FALSE"],
        1 => &["true", "True", "TRUE"],
        _ => &[],
    };
    let mut spellings = vec![Value::Int(number)];
    spellings.extend(words.iter().map(|&word| Value::from(word)));
    spellings.extend([".0", ",0", ".00", ",00"].map(|zeros| Value::Name(format!("{number}{zeros}"))));
    spellings
}

/// The domains that a value in a constraint may belong to.
pub(super) struct Vocabulary(Vec<Arc<Domain>>);

impl Vocabulary {
    pub fn new<'d>(domains: impl IntoIterator<Item = &'d Arc<Domain>>) -> Vocabulary {
        let distinct: IndexMap<_, _, FxBuildHasher> =
            domains.into_iter().map(|domain| (Arc::as_ptr(domain), domain)).collect();
        Vocabulary(distinct.into_values().cloned().collect())
    }

    pub fn domains(&self) -> &[Arc<Domain>] {
        &self.0
    }

    pub fn contains(&self, value: &Value) -> bool {
        self.0.iter().any(|domain| domain.index_of(value).is_some())
    }

    /// `value` as the domains spell it.
    pub fn find(&self, value: &Value) -> Option<Value> {
        if self.contains(value) {
            return Some(value.clone());
        }
        other_spellings(value).into_iter().find(|other| self.contains(other))
    }

    /// Candidates for a suggestion, which is not worth a search through a huge domain.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|domain| domain.names()).take(2000)
    }
}

/// The values of one constraint that no domain holds. They are legal, but usually typos.
#[derive(Default)]
pub(super) struct Strays {
    first: Option<Error>,
    count: usize,
}

impl Strays {
    /// `value` as the domains spell it, or else as it is. `blame` says where it stands.
    pub fn fit(&mut self, value: &Value, known: &Vocabulary, blame: impl FnOnce(Error) -> Error) -> Value {
        known.find(value).unwrap_or_else(|| {
            self.count += 1;
            self.first.get_or_insert_with(|| {
                let text = value.to_string();
                let message = format!("{} is outside the domain, so it never matches", quoted(&text));
                let names = known.names().filter(|_| value.as_int().is_none());
                blame(Error::input(message).suggesting(&text, names))
            });
            value.clone()
        })
    }

    pub fn into_warning(self) -> Option<String> {
        let first = self.first?;
        Some(match self.count - 1 {
            0 => first.to_string(),
            others => format!("{first}\n  note: the same goes for {}", counted(others, "other value")),
        })
    }
}
