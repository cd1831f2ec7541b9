//! The entry of a list or a matrix at some index meets a condition.

use super::{
    Condition, ConstraintKind, KindArguments,
    Parameter::Terms,
    Relop, Statement,
    arguments::of_length,
    terms::{any, as_values, as_variables, binary, is_not, member, not, within},
};
use crate::{
    core::{Rows, Value},
    error::{Error, Result},
    model::{Expr, Op, Relation, ValueTable},
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::Range;

pub(super) const KIND: ConstraintKind = ConstraintKind {
    name: "element",
    parameters: &[Terms("list"), Terms("matrix"), Terms("index"), Terms("value"), Terms("first")],
    state: by_name,
};

fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let entries = if arguments.one_of(&["list", "matrix"])? == "list" {
        let terms = arguments.list("list")?;
        Entries { dimensions: vec![arguments.indices(terms.len())?], terms }
    } else {
        let rows = arguments.lists("matrix")?;
        let width = rows.first().map_or(0, Vec::len);
        Entries {
            dimensions: vec![arguments.indices(rows.len())?, arguments.indices(width)?],
            terms: rows.concat(),
        }
    };
    if entries.terms.is_empty() {
        return Err(Error::input("there is no entry to choose").with_help("give at least one"));
    }
    let condition = Condition::from(arguments.term("value")?);
    if !arguments.has("index") {
        return state_anywhere(statement, &entries, &condition);
    }
    let index = of_length("index", arguments.list("index")?, entries.dimensions.len())?;
    state(statement, &entries, &index, Rank::Any, &condition)
}

/// The terms that an `element` chooses from, row by row, and the indices of each dimension.
pub(crate) struct Entries {
    pub terms: Vec<Expr>,
    pub dimensions: Vec<Range<i64>>,
}

impl Entries {
    /// Each term with its indices.
    fn iter(&self) -> impl Iterator<Item = (Vec<i64>, &Expr)> {
        self.terms.iter().zip(0..).map(|(term, place)| match &self.dimensions[..] {
            [rows, columns] => {
                let width = columns.end - columns.start;
                (vec![rows.start + place / width, columns.start + place % width], term)
            }
            list => (vec![list[0].start + place], term),
        })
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
    if let Some(variables) = value_of(condition)
        .and_then(|value| as_variables(index.iter().chain([value])))
        .filter(|_| rank == Rank::Any)
        && let Some(table) = lookup_table(entries)
    {
        statement.state(variables, table);
        return Ok(());
    }
    for (term, indices) in index.iter().zip(&entries.dimensions) {
        statement.require(within(term, indices))?;
    }
    for (place, entry) in entries.iter() {
        let elsewhere = index.iter().zip(&place).map(|(term, &place)| is_not(term, place));
        statement.require(Expr::apply(Op::Or, elsewhere.chain([meets(entry, condition)])))?;
        if rank != Rank::Any {
            let not_passed =
                Relop { op: Op::Le, mirrored: rank == Rank::Last }.of(index[0].clone(), Expr::int(place[0]));
            statement.require(Expr::apply(Op::Or, [not_passed, not(meets(entry, condition))]))?;
        }
    }
    Ok(())
}

/// The indices and the value of each entry, if all entries are constants.
fn lookup_table(entries: &Entries) -> Option<Relation> {
    let (mut values, mut rows) =
        (IndexSet::<Value, FxBuildHasher>::default(), Rows::new(entries.dimensions.len() + 1));
    for ((place, _), entry) in entries.iter().zip(as_values(&entries.terms)?) {
        let row = place.into_iter().map(Value::Int).chain([entry]);
        rows.push(&Vec::from_iter(row.map(|value| values.insert_full(value).0 as u32)));
    }
    Some(Relation::Table(ValueTable { forbidden: false, values: values.into_iter().collect(), rows }))
}
