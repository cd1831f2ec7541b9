//! The predicates of gacc's solver library, each of which is one relation and no kind.

use super::{
    arguments::CallArguments,
    set::IntSet,
    syntax::{Atom, FlatValue},
};
use crate::{
    core::{Rows, Value},
    error::Result,
    limits::AUTOMATON_STATES,
    model::{Automaton, Relation, ValueTable},
    read::{Draft, too_many, values::ValueNumbers},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An argument by what it is, or for an array by where it is held.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Atom(Atom),
    Set(IntSet),
    Array(usize),
}

/// The relations made so far, so that a named table is read once however often it is posted.
#[derive(Default)]
pub(super) struct Globals(FxHashMap<(String, usize, Vec<Identity>), Arc<Relation>>);

impl Globals {
    /// The relation and its scope, or `None` if there is no such predicate. `name` lacks its `gacc_`.
    pub fn relation(
        &mut self,
        name: &str,
        call: CallArguments,
        draft: &mut Draft,
    ) -> Result<Option<(Arc<Relation>, Vec<Atom>)>> {
        let make: fn(CallArguments, usize, &mut Draft) -> Result<Relation> = match (name, call.values.len()) {
            ("table", 2) => table,
            ("regular" | "regular_nfa", 6) => regular,
            ("mdd", 5) => mdd,
            ("cycle", 2) => |call, _, _| Ok(Relation::Tour { first: call.number(1)? }),
            _ => return Ok(None),
        };
        let scope = call.atoms(0)?;
        let identity = |value: &FlatValue| match value {
            FlatValue::Atom(atom) => Identity::Atom(*atom),
            FlatValue::Set(set) => Identity::Set(set.clone()),
            FlatValue::Sets(sets) => Identity::Array(sets.as_ptr().addr()),
            FlatValue::Atoms(_) | FlatValue::Float => Identity::Array(value.atoms().as_ptr().addr()),
        };
        let hashed = call.values.iter().filter(|value| matches!(value, FlatValue::Set(_)));
        draft.expand(scope.len() + hashed.map(FlatValue::terms).sum::<usize>())?;
        let key = (name.to_owned(), scope.len(), call.values[1..].iter().map(identity).collect());
        if let Some(known) = self.0.get(&key) {
            return Ok(Some((known.clone(), scope)));
        }
        draft.expand(call.values[1..].iter().map(FlatValue::terms).sum::<usize>() / 4)?;
        let relation = make(call, scope.len(), draft)?;
        Ok(Some((self.0.entry(key).or_insert(draft.share(relation)).clone(), scope)))
    }
}

/// The rows, which stand end to end, as a relation. The arity is not 0.
pub(super) fn allowed_rows(arity: usize, cells: impl IntoIterator<Item = i64>) -> Relation {
    let mut values = ValueNumbers::default();
    let rows = Rows::from_flat(arity, cells.into_iter().map(|cell| values.integer(cell, "")).collect());
    Relation::Table(ValueTable { forbidden: false, values: values.into_values(), rows })
}

/// `gacc_table(x, rows)`.
fn table(call: CallArguments, arity: usize, _: &mut Draft) -> Result<Relation> {
    let cells = call.numbers(1)?;
    if arity == 0 || cells.len() % arity != 0 {
        return Err(call.wrong(1, "whole rows, with a value for each of one or more variables"));
    }
    Ok(allowed_rows(arity, cells))
}

/// The states `0..=last` of an automaton, of which argument 2 gives the last.
#[derive(Clone, Copy)]
struct StateRange<'c> {
    call: CallArguments<'c>,
    last: u32,
}

impl<'c> StateRange<'c> {
    fn of(call: CallArguments<'c>) -> Result<StateRange<'c>> {
        match call.number(1)? {
            ..1 => Err(call.wrong(1, "1 or more")),
            last if last < AUTOMATON_STATES as i64 => Ok(StateRange { call, last: last as u32 }),
            _ => Err(too_many("states in an automaton", AUTOMATON_STATES, "split it into several")),
        }
    }

    /// A state that the argument at `place` names.
    fn state(self, number: i64, place: usize) -> Result<u32> {
        let state = u32::try_from(number).ok().filter(|&state| state <= self.last);
        state.ok_or_else(|| self.call.wrong(place, &format!("within 0..{}", self.last)))
    }
}

/// `gacc_regular(x, states, alphabet, next, start, accepting)`, where `next` has a row for each state
/// and 0 is failure. In `gacc_regular_nfa` its cells are sets.
fn regular(call: CallArguments, _: usize, draft: &mut Draft) -> Result<Relation> {
    let (states, labels) = (StateRange::of(call)?, call.set(2)?);
    draft.expand(labels.size())?;
    let alphabet = Vec::from_iter(labels.values().map(Value::Int));
    let next: Vec<(usize, i64)> = match &call.values[3] {
        FlatValue::Sets(cells) => {
            cells.iter().try_for_each(|cell| draft.expand(cell.size()))?;
            cells.iter().enumerate().flat_map(|(at, cell)| cell.values().map(move |to| (at, to))).collect()
        }
        _ => call.numbers(3)?.into_iter().enumerate().collect(),
    };
    let cells = call.values[3].atoms().len() + call.values[3].sets().len();
    if cells as u64 != u64::from(states.last) * alphabet.len() as u64 {
        return Err(call.wrong(3, "a cell for each state and value"));
    }
    let transition = |(cell, to): (usize, i64)| {
        Ok(((cell / alphabet.len()) as u32 + 1, (cell % alphabet.len()) as u32, states.state(to, 3)?))
    };
    let transitions = next.into_iter().filter(|cell| cell.1 != 0).map(transition).collect::<Result<_>>()?;
    draft.expand(states.last as usize)?;
    Ok(Relation::Automaton(Automaton {
        states: states.last + 1,
        starts: vec![states.state(call.number(4)?, 4)?],
        accepting: call.set(5)?.values().map(|state| states.state(state, 5)).collect::<Result<_>>()?,
        alphabet,
        transitions,
    }))
}

/// `gacc_mdd(x, nodes, from, labels, to)`: the root is node 1, and the terminal is node 0.
fn mdd(call: CallArguments, _: usize, draft: &mut Draft) -> Result<Relation> {
    let (nodes, from, labels, to) =
        (StateRange::of(call)?, call.numbers(2)?, call.sets(3)?, call.numbers(4)?);
    if from.len() != labels.len() || to.len() != labels.len() {
        return Err(call.wrong(3, "as long as arguments 3 and 5"));
    }
    let (mut alphabet, mut transitions) = (ValueNumbers::default(), Vec::new());
    for ((from, label), to) in from.into_iter().zip(labels).zip(to) {
        let (from, to) = (nodes.state(from, 2)?, nodes.state(to, 4)?);
        draft.expand(label.size())?;
        transitions.extend(label.values().map(|value| (from, alphabet.integer(value, ""), to)));
    }
    let (states, alphabet) = (nodes.last + 1, alphabet.into_values());
    Ok(Relation::Automaton(Automaton { states, starts: vec![1], accepting: vec![0], alphabet, transitions }))
}
