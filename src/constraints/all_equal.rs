//! All terms take one value, but for those that are excepted.

use super::prelude::*;
use crate::model::Automaton;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(super) const PARAMETERS: &[Parameter] = &[Scope, Values("except")];

pub(super) fn by_name(statement: &mut dyn Statement, arguments: &KindArguments) -> Result<()> {
    state(statement, &arguments.scope_terms()?, &arguments.optional_list("except"))
}

pub(crate) fn state(statement: &mut dyn Statement, terms: &[Expr], except: &[Expr]) -> Result<()> {
    if except.is_empty() {
        return terms.windows(2).try_for_each(|pair| statement.require(binary(Op::Eq, &pair[0], &pair[1])));
    }
    if let (Some(variables), Some(except)) =
        (as_variables(terms).filter(|_| terms.len() > 2), as_values(except))
    {
        let automaton = one_value(statement, &variables, except)?;
        statement.state(variables, Relation::Automaton(automaton));
        return Ok(());
    }
    statement.require_of_each_pair(terms, |first, second| {
        let is_excepted = [first, second].map(|term| member(term.clone(), except));
        Expr::apply(Op::Or, [binary(Op::Eq, first, second)].into_iter().chain(is_excepted))
    })
}

/// Accepts the words that have one value at most beside `except`. A state is the value met so far.
fn one_value(statement: &mut dyn Statement, variables: &[u32], except: Vec<Value>) -> Result<Automaton> {
    let mut alphabet: IndexSet<Value, FxBuildHasher> = except.into_iter().collect();
    let (excepted, values) = (alphabet.len() as u32, statement.values_of(variables)?);
    statement.spend(values.len().saturating_mul(excepted as usize + 1))?;
    alphabet.extend(values);
    let states = 1 + alphabet.len() as u32 - excepted;
    let mut transitions = Vec::new();
    for state in 0..states {
        transitions.extend((0..excepted).map(|label| (state, label, state)));
        if state > 0 {
            transitions.extend([0, state].map(|from| (from, excepted + state - 1, state)));
        }
    }
    let (accepting, alphabet) = ((0..states).collect(), alphabet.into_iter().collect());
    Ok(Automaton { states, starts: vec![0], accepting, alphabet, transitions })
}
