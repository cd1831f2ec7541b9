//! Each value first stands after the one before it has.

use super::prelude::*;
use crate::model::Automaton;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Values("values"), Flag("covered")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    let values = arguments.has("values").then(|| as_values(&arguments.optional_list("values"))).flatten();
    state(statement, arguments.variables()?.to_vec(), values, arguments.flag("covered"))
}

/// It is an automaton whose state is the number of those values met so far. Without `values`, they are
/// all that the variables have, ascending. If `is_covered`, each must stand somewhere.
pub(crate) fn state(
    statement: &mut dyn Statement,
    variables: Vec<u32>,
    values: Option<Vec<Value>>,
    is_covered: bool,
) -> Result<()> {
    let mut others = statement.values_of(&variables)?;
    others.sort_unstable();
    let ordered = values.unwrap_or_else(|| others.clone());
    let count = ordered.len() as u32;
    let mut alphabet: IndexSet<Value, FxBuildHasher> = ordered.into_iter().collect();
    if alphabet.len() < count as usize {
        return Err(Error::input("the precedence lists a value twice"));
    }
    alphabet.extend(others);
    // No word is long enough to meet more values than it has variables.
    let last = count.min(variables.len() as u32);
    statement.spend(alphabet.len().saturating_mul(last as usize + 1))?;
    let mut transitions = Vec::new();
    for state in 0..=last {
        transitions.extend((0..state).chain(count..alphabet.len() as u32).map(|label| (state, label, state)));
        transitions.extend((state < last).then_some((state, state, state + 1)));
    }
    let accepting = (0..=last).filter(|&state| state == count || !is_covered).collect();
    let alphabet = alphabet.into_iter().collect();
    statement.state(
        variables,
        Relation::Automaton(Automaton {
            states: last + 1,
            starts: vec![0],
            accepting,
            alphabet,
            transitions,
        }),
    );
    Ok(())
}
