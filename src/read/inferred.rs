//! The domain of a variable that no input declares, from the values that tables and automata use.

use super::{
    Draft, Text, lookalikes,
    text::quoted,
    values::{is_fraction, truth, unformatted, whole_number, without_exponent},
};
use crate::{
    core::{Domain, Value},
    error::{Error, Result},
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Evidence<'a> {
    columns: Vec<Mentions<'a>>,
    alphabets: Vec<Arc<Domain>>,
}

struct Mentions<'a> {
    text: &'a Text,
    header: &'a str,
    /// The distinct values, each with its first cell.
    cells: Vec<(Value, &'a str)>,
}

impl<'a> Evidence<'a> {
    pub fn add_column(&mut self, text: &'a Text, header: &'a str, cells: &[(Value, &'a str)]) {
        let plain = |value: &Value| match value {
            Value::Name(name) => without_exponent(name).map(|digits| Value::from_text(&digits)),
            Value::Int(_) => None,
        };
        let cells = cells
            .iter()
            .map(|(value, place)| (plain(value).unwrap_or_else(|| value.clone()), *place))
            .collect();
        self.columns.push(Mentions { text, header, cells });
    }

    pub fn add_alphabet(&mut self, alphabet: &Arc<Domain>) {
        if !self.alphabets.contains(alphabet) {
            self.alphabets.push(alphabet.clone());
        }
    }

    pub fn blame(&self, error: Error) -> Error {
        match self.columns.first() {
            Some(column) => column.text.blame(column.header, error),
            None => error,
        }
    }

    pub fn domain(&self, name: &str, draft: &mut Draft) -> Result<Arc<Domain>> {
        if let ([], [alphabet]) = (&self.columns[..], &self.alphabets[..]) {
            return Ok(alphabet.clone());
        }
        let mut values = self.without_formats().as_ref().unwrap_or(self).column_values(name, draft)?;
        values.extend(self.alphabets.iter().flat_map(|alphabet| alphabet.values()).cloned());
        if values.is_empty() {
            let error = Error::input(format!("column {} shows no value, so it is Boolean", quoted(name)));
            draft.warn(self.blame(error.with_help("declare other values in a model file")));
        }
        if values.iter().all(|value| matches!(value, Value::Int(0 | 1))) {
            return Ok(draft.boolean());
        }
        draft.domain(in_domain_order(values))
    }

    /// The numbers that the sheets hold, if only they can join the columns: one shows `01` and another
    /// `1`. Two such cells in one column may be meant as two values.
    fn without_formats(&self) -> Option<Evidence<'a>> {
        if self.columns.len() < 2 || !self.columns.iter().any(|column| column.text.is_sheet()) {
            return None;
        }
        let (mut plain, mut looks, mut differ) = (Evidence::default(), FxHashMap::default(), false);
        for (index, column) in self.columns.iter().enumerate() {
            let mut cells = column.cells.clone();
            for ((look, _), (held, _)) in column.cells.iter().zip(&mut cells) {
                if let Some(number) = unformatted(&look.to_string()).filter(|_| column.text.is_sheet()) {
                    *held = number;
                }
                match looks.insert(held.clone(), (index, look)).filter(|(_, other)| *other != look) {
                    Some((other, _)) if other == index => return None,
                    twin => differ |= twin.is_some(),
                }
            }
            plain.columns.push(Mentions { cells, ..*column });
        }
        differ.then_some(plain)
    }

    /// The values of all columns, with `3.0` and `TRUE` as integers where the rest agrees.
    fn column_values(&self, name: &str, draft: &mut Draft) -> Result<Vec<Value>> {
        let cells = || {
            self.columns.iter().flat_map(|column| column.cells.iter().map(move |cell| (column.text, cell)))
        };
        let names = || {
            cells().filter_map(|(text, (value, place))| match value {
                Value::Name(name) => Some((text, name.as_str(), *place)),
                Value::Int(_) => None,
            })
        };
        let mut values: Vec<Value> =
            cells().filter_map(|(_, (value, _))| value.as_int()).map(Value::Int).collect();
        let has_integers = !values.is_empty();
        let fractions = names().any(|(_, word, _)| is_fraction(word));
        let only_numbers = names().all(|(_, word, _)| truth(word).or_else(|| whole_number(word)).is_some());
        let integers: FxHashSet<i64> =
            values.iter().filter(|_| fractions).filter_map(Value::as_int).collect();
        let mut spellings = FxHashMap::default();
        for (text, word, place) in names() {
            let whole = whole_number(word).filter(|number| !fractions || integers.contains(number));
            if let Some(number) = whole.or_else(|| truth(word).filter(|_| only_numbers)) {
                values.push(Value::Int(number));
                continue;
            }
            let (first, first_text, first_place) =
                *spellings.entry(word.to_lowercase()).or_insert((word, text, place));
            if first != word {
                let (file, line) = (first_text.label(), first_text.line(first_place));
                let (word, first, name) = (quoted(word), quoted(first), quoted(name));
                let message =
                    format!("in column {name}, {word} differs only in case from {first} at {file}:{line}");
                let help = "spell them the same, or declare both as values in a model file";
                return Err(text.error(place, message).with_help(help));
            }
            values.push(word.into());
        }
        draft.warn_all(lookalikes::warnings(names(), has_integers));
        if self.columns.iter().any(|column| column.text.is_sheet()) {
            draft.warn_all(lookalikes::formatted_twin(names(), &values));
        }
        Ok(values)
    }
}

/// Distinct values: the integers ascending, then the names in order of appearance.
pub(super) fn in_domain_order(values: Vec<Value>) -> Vec<Value> {
    let mut integers: Vec<i64> = values.iter().filter_map(Value::as_int).collect();
    integers.sort_unstable();
    integers.dedup();
    let mut seen = FxHashSet::default();
    let names = values.iter().filter(|value| value.as_int().is_none() && seen.insert(*value));
    integers.into_iter().map(Value::Int).chain(names.cloned()).collect()
}
