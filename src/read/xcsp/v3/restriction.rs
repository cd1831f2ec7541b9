//! What a cell of a hybrid table or the label of a transition allows: `3`, `*`, `1..5`, `{1,2}`, `∁{1,2}`,
//! `≠3`, and in a table `≥c0+1`, where `c0` is the value in the first column.

use crate::{
    constraints::{
        Relop,
        terms::{between, member, not},
    },
    core::{Domain, Value},
    error::{Error, Result},
    model::{Expr, Op, Scalar},
    read::{counted, text::quoted, xcsp::tuples},
};

/// XML reserves `<`, so XCSP3 writes the small forms `﹤` and `﹥`.
const SIGNS: [(char, &str); 8] = [
    ('=', "eq"),
    ('≠', "ne"),
    ('≤', "le"),
    ('≥', "ge"),
    ('﹤', "lt"),
    ('﹥', "gt"),
    ('<', "lt"),
    ('>', "gt"),
];

pub(super) enum Restriction {
    None,
    Value(Value),
    /// An expression over the columns.
    Test(Expr),
}

/// Where a restriction stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub column: u32,
    /// How many columns it can refer to. With none, `c0` is a symbol; with some, no word is.
    pub columns: usize,
}

impl Place {
    pub fn parse(self, word: &str) -> Result<Restriction> {
        // A set has about as many terms as bytes, at most.
        tuples::check_terms(word.len())?;
        let cell = Expr::Position(self.column);
        let signed = SIGNS.iter().find_map(|&(sign, name)| Relop::named(name).zip(word.strip_prefix(sign)));
        let test = if word == "*" {
            return Ok(Restriction::None);
        } else if let Some((comparison, operand)) = signed {
            comparison.of(cell, self.operand(operand.trim())?)
        } else if let Some(set) = word.strip_prefix('∁') {
            not(inside(cell, set.trim())?)
        } else if word.starts_with('{') || word.contains("..") && !tuples::is_symbol(word) {
            inside(cell, word)?
        } else {
            match self.operand(word)? {
                Expr::Const(Scalar::Int(number)) => return Ok(Restriction::Value(Value::Int(number))),
                Expr::Const(Scalar::Name(name)) => return Ok(Restriction::Value(Value::from(&*name))),
                operand => Relop::EQUAL.of(cell, operand),
            }
        };
        Ok(Restriction::Test(test))
    }

    /// A value, a column, or the sum or difference of two integers or columns.
    fn operand(self, word: &str) -> Result<Expr> {
        let sign = word.match_indices(['+', '-']).find(|&(place, _)| place > 0);
        let (left, right) = word.split_at(sign.map_or(word.len(), |(place, _)| place));
        match self.number(left.trim())? {
            Some(left) if right.is_empty() => Ok(left),
            Some(left) => {
                let op = if right.starts_with('+') { Op::Add } else { Op::Sub };
                let right = self.number(right[1..].trim())?.ok_or_else(|| not_understood(word))?;
                Ok(Expr::apply(op, [left, right]))
            }
            None if self.columns > 0 => Err(not_understood(word)),
            None => value(word),
        }
    }

    fn number(self, word: &str) -> Result<Option<Expr>> {
        match word.strip_prefix('c').and_then(|column| column.parse::<u32>().ok()) {
            Some(column) if (column as usize) < self.columns => Ok(Some(Expr::Position(column))),
            Some(_) if self.columns > 0 => {
                let message = format!(
                    "there is no {}: the table has {}",
                    quoted(word),
                    counted(self.columns, "column")
                );
                Err(Error::input(message).with_help("the first is `c0`"))
            }
            _ => Ok(word.parse().ok().map(Expr::int)),
        }
    }
}

/// That `term` lies in a range, or in a set of values and ranges.
fn inside(term: Expr, set: &str) -> Result<Expr> {
    let members = match set.strip_prefix('{') {
        Some(open) => open.strip_suffix('}').ok_or_else(|| not_understood(set))?,
        None if set.contains("..") => set,
        None => return Err(not_understood(set)),
    };
    let (mut values, mut options) = (Vec::new(), Vec::new());
    for word in
        members.split(|next: char| next == ',' || next.is_whitespace()).filter(|word| !word.is_empty())
    {
        match word.split_once("..").filter(|_| !tuples::is_symbol(word)) {
            Some((low, high)) => options.push(between(
                Expr::int(tuples::bound(low)?),
                term.clone(),
                Expr::int(tuples::bound(high)?),
            )),
            None => values.push(value(word)?),
        }
    }
    if !values.is_empty() || options.is_empty() {
        options.push(member(term, &values));
    }
    Ok(if options.len() == 1 { options.remove(0) } else { Expr::Apply(Op::Or, options) })
}

fn value(word: &str) -> Result<Expr> {
    match word.parse() {
        Ok(number) => Ok(Expr::int(number)),
        Err(_) if tuples::is_one_symbol(word) => Ok(Expr::Const(Scalar::Name(word.into()))),
        Err(_) => Err(not_understood(word)),
    }
}

fn not_understood(word: &str) -> Error {
    Error::input(format!("expected a value or a restriction, found {}", quoted(word))).with_help(
        "restrictions are such as `*`, `1..5`, `{1,2}`, `∁{1,2}`, `≠3`, and in a hybrid table `≥c0+1`",
    )
}

/// Whether `test` holds where each column has `value_at`.
pub(super) fn passes<'v>(test: &Expr, value_at: impl Fn(u32) -> &'v Value) -> Result<bool> {
    let result = test.evaluate(&|column| value_at(column).into()).and_then(|result| result.holds());
    result.map_err(|fault| Error::input(format!("this restriction has no meaning: {fault}")))
}

/// The values of a domain that pass a test of one column.
pub(super) fn passing<'d>(test: &Expr, domain: &'d Domain) -> Result<Vec<&'d Value>> {
    let kept = |value| passes(test, |_| value).map(|passes| passes.then_some(value)).transpose();
    domain.values().iter().filter_map(kept).collect()
}

/// The trimmed words between those commas that are not in a set.
pub(super) fn outside_sets(inside: &str) -> impl Iterator<Item = &str> {
    let mut in_set = false;
    let separates = move |next| {
        in_set = next == '{' || in_set && next != '}';
        next == ',' && !in_set
    };
    inside.split(separates).map(str::trim)
}
