//! The entry of a list or a matrix at some index meets a condition.

use super::prelude::*;
use crate::{
    core::Rows,
    model::{Scalar, ValueTable},
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::Range;

/// An index is listed by the tuples of its variables, if they are no more than so many for each entry, or in all.
const MOST_TUPLES: (usize, usize) = (4, 4096);

pub(super) const PARAMETERS: &[Parameter] = &[
    Terms("list"),
    Terms("index"),
    Terms("value"),
    Terms("first"),
    Flag("leftmost"),
    Flag("rightmost"),
    Lists("matrix"),
];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let entries = if arguments.one_of(&["list", "matrix"])? == "list" {
        let terms = arguments.list("list")?;
        Entries { dimensions: vec![arguments.indices(terms.len())?], terms }
    } else {
        let rows = arguments.lists("matrix")?;
        let width = rows.first().map_or(0, Vec::len);
        Entries { dimensions: arguments.dimensions(&[rows.len(), width])?, terms: rows.concat() }
    };
    if entries.terms.is_empty() {
        return Err(Error::input("there is no entry to choose").with_help("give at least one"));
    }
    let condition = Condition::from(arguments.term("value")?);
    let rank = match (
        arguments.flag("leftmost"),
        arguments.flag("rightmost"),
        arguments.has("list") && arguments.has("index"),
    ) {
        (false, false, _) => Rank::Any,
        (true, false, true) => Rank::First,
        (false, true, true) => Rank::Last,
        _ => {
            return Err(Error::input(
                "`leftmost` and `rightmost` exclude each other, and need a `list` and an `index`",
            ));
        }
    };
    if !arguments.has("index") {
        return state_anywhere(statement, &entries, &condition);
    }
    let index = of_length("index", arguments.list("index")?, entries.dimensions.len())?;
    state(statement, &entries, &index, rank, &condition)
}

/// The terms that an `element` chooses from, row by row, and the indices of each dimension.
pub(crate) struct Entries {
    pub terms: Vec<Expr>,
    pub dimensions: Vec<Range<i64>>,
}

/// Values of some keys, and the entry that they choose.
type ChosenEntry<'e> = (Vec<Expr>, &'e Expr);

impl Entries {
    /// Each term with its indices.
    fn iter(&self) -> impl Iterator<Item = ChosenEntry<'_>> {
        self.terms.iter().zip(0..).map(|(term, place)| match &self.dimensions[..] {
            [rows, columns] => {
                let width = columns.end - columns.start;
                (vec![Expr::int(rows.start + place / width), Expr::int(columns.start + place % width)], term)
            }
            list => (vec![Expr::int(list[0].start + place)], term),
        })
    }

    /// The entry at `index`, whose positions stand for the values of `tuple`.
    fn at(&self, index: &[Expr], tuple: &[Scalar]) -> Option<&Expr> {
        let place = index.iter().zip(&self.dimensions).try_fold(0, |before, (term, indices)| {
            let number =
                term.evaluate(&|position| tuple[position as usize].clone()).ok()?.number().ok()??;
            indices
                .contains(&number)
                .then(|| before * (indices.end - indices.start) + (number - indices.start))
        });
        self.terms.get(place? as usize)
    }

    /// The keys that choose an entry, their choices, and whether they can take no other values.
    ///
    /// Where they can be, the keys are the index's variables, so `5 * i + j` is as good as a row and a column.
    fn choices(
        &self,
        statement: &mut dyn Statement,
        index: &[Expr],
    ) -> Result<(Vec<Expr>, Vec<ChosenEntry<'_>>, bool)> {
        let mut variables = IndexSet::<u32, FxBuildHasher>::default();
        let mut position = |variable| variables.insert_full(variable).0 as u32;
        let on_tuple = Vec::from_iter(index.iter().map(|term| term.renumbered(&mut position)));
        let sizes = variables.iter().map(|&variable| statement.domain(variable).size() as usize);
        let count = sizes.fold(1, usize::saturating_mul);
        if count > MOST_TUPLES.1.max(MOST_TUPLES.0 * self.terms.len()) {
            return Ok((index.to_vec(), self.iter().collect(), false));
        }
        statement.spend(count.saturating_mul(index.iter().map(Expr::size).sum()))?;
        let (mut choices, mut tuple) = (Vec::new(), vec![Scalar::Undefined; variables.len()]);
        for mut number in 0..count {
            for (value, &variable) in tuple.iter_mut().zip(&variables).rev() {
                let (domain, size) = (statement.domain(variable), statement.domain(variable).size() as usize);
                (*value, number) = ((&*domain.value((number % size) as u32)).into(), number / size);
            }
            let entry = self.at(&on_tuple, &tuple);
            choices.extend(entry.map(|entry| (tuple.iter().cloned().map(Expr::Const).collect(), entry)));
        }
        let is_complete = choices.len() == count;
        Ok((variables.into_iter().map(Expr::Position).collect(), choices, is_complete))
    }
}

/// Which index is meant, of those whose entry meets the condition. A matrix has only `Any`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rank {
    Any,
    First,
    Last,
}

/// What the entry must equal, if that is the condition.
fn value_of(condition: &Condition) -> Option<&Expr> {
    match condition {
        Condition::Compare(Relop { op: Op::Eq, .. }, value) => Some(value),
        _ => None,
    }
}

/// The value stands first, so that it is read before the entry.
fn meets(entry: &Expr, condition: &Condition) -> Expr {
    value_of(condition).map_or_else(|| condition.on(entry.clone()), |value| binary(Op::Eq, value, entry))
}

pub(crate) fn state_anywhere(
    statement: &mut dyn Statement,
    entries: &Entries,
    condition: &Condition,
) -> Result<()> {
    let somewhere = match value_of(condition) {
        Some(value) => member(value.clone(), &entries.terms),
        None => any(entries
            .terms
            .iter()
            .map(|entry| statement.copy(&meets(entry, condition)))
            .collect::<Result<_>>()?),
    };
    statement.require(somewhere)
}

/// `index` has a term for each dimension.
pub(crate) fn state(
    statement: &mut dyn Statement,
    entries: &Entries,
    index: &[Expr],
    rank: Rank,
    condition: &Condition,
) -> Result<()> {
    let (keys, choices, is_complete) = entries.choices(statement, index)?;
    if let Some((variables, table)) =
        value_of(condition).and_then(|value| lookup_table(&keys, &choices, value))
    {
        statement.state(variables, table);
    } else {
        for (term, indices) in index.iter().zip(&entries.dimensions).filter(|_| !is_complete) {
            statement.require_within(term, indices)?;
        }
        for (values, entry) in choices {
            let elsewhere = pairwise(Op::Ne, &keys, &values).into_iter();
            statement.require(Expr::apply(Op::Or, elsewhere.chain([meets(entry, condition)])))?;
        }
    }
    for (mut place, entry) in entries.iter().take_while(|_| rank != Rank::Any) {
        let not_passed =
            Relop { op: Op::Le, mirrored: rank == Rank::Last }.of(index[0].clone(), place.remove(0));
        statement.require(Expr::apply(Op::Or, [not_passed, not(meets(entry, condition))]))?;
    }
    Ok(())
}

/// A table on the keys, and on `value` unless that is a constant, if every entry to choose is one.
fn lookup_table(keys: &[Expr], choices: &[ChosenEntry], value: &Expr) -> Option<(Vec<u32>, Relation)> {
    let is_fixed = matches!(value, Expr::Const(_));
    let variables =
        as_variables(keys.iter().chain((!is_fixed).then_some(value))).filter(|_| !keys.is_empty())?;
    let (mut values, mut rows) = (IndexSet::<Value, FxBuildHasher>::default(), Rows::new(variables.len()));
    for &(ref key_values, entry) in choices {
        let row = as_values(key_values)?.into_iter().chain(as_values(std::slice::from_ref(entry))?);
        if !is_fixed || entry == value {
            rows.push(&Vec::from_iter(
                row.take(variables.len()).map(|cell| values.insert_full(cell).0 as u32),
            ));
        }
    }
    let table = ValueTable { forbidden: false, values: values.into_iter().collect(), rows };
    Some((variables, Relation::Table(table)))
}
