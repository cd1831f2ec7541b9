//! Step functions for automata, counting, `all_different` and `lex`.

use super::ByValue;
use crate::{
    automata::{Column, Dfa, Graph, Symbol, Walk},
    budget::{Budget, Work},
    model::Window,
};
use std::cmp::Ordering;

struct Run<'a> {
    dfa: &'a Dfa,
    symbols: &'a ByValue<Option<Symbol>>,
}

impl Walk for Run<'_> {
    type State = u32;

    fn step(&mut self, &state: &u32, _: usize, position: usize, value: u32) -> Work<Option<u32>> {
        Ok(self.symbols[position][value as usize].and_then(|symbol| self.dfa.step(state, symbol)))
    }

    fn accepts(&mut self, &state: &u32) -> Work<bool> {
        Ok(self.dfa.accepts(state))
    }
}

pub(super) fn automaton(
    sizes: &[u32],
    dfa: &Dfa,
    symbols: &ByValue<Option<Symbol>>,
    budget: &mut Budget,
) -> Work<Graph> {
    let columns = Column::in_order(sizes);
    if dfa.states() == 0 {
        Ok(Graph::empty(columns))
    } else {
        Graph::unroll(&columns, &mut Run { dfa, symbols }, 0, budget)
    }
}

/// A state lists the windows that have begun and could still fail, each with its count so far.
struct Counts<'a> {
    counted: &'a ByValue<bool>,
    /// Sorted by start.
    windows: &'a [Window],
}

impl Walk for Counts<'_> {
    type State = Vec<(u32, u32)>;

    fn step(
        &mut self,
        state: &Self::State,
        _: usize,
        position: usize,
        value: u32,
    ) -> Work<Option<Self::State>> {
        let starting_before =
            |end: usize| self.windows.partition_point(|window| (window.start as usize) < end) as u32;
        let beginning = (starting_before(position)..starting_before(position + 1)).map(|window| (window, 0));
        let mut next = Vec::new();
        for (index, count) in state.iter().copied().chain(beginning) {
            let window = self.windows[index as usize];
            let least = count + u32::from(self.counted[position][value as usize]);
            let most = least + (window.end - 1 - position as u32);
            if least > window.max || most < window.min {
                return Ok(None);
            }
            if least < window.min || most > window.max {
                next.push((index, least));
            }
        }
        Ok(Some(next))
    }

    fn weight(&self, state: &Self::State) -> usize {
        1 + state.len() / 4
    }
}

pub(super) fn sequence(
    sizes: &[u32],
    counted: &ByValue<bool>,
    windows: &[Window],
    budget: &mut Budget,
) -> Work<Graph> {
    Graph::unroll(&Column::in_order(sizes), &mut Counts { counted, windows }, Vec::new(), budget)
}

/// A state lists the keys taken that a later position could take too.
struct Taken<'a> {
    keys: &'a ByValue<Option<u32>>,
    last_positions: Vec<usize>,
}

impl Walk for Taken<'_> {
    type State = Vec<u32>;

    fn step(&mut self, state: &Vec<u32>, _: usize, position: usize, value: u32) -> Work<Option<Vec<u32>>> {
        let key = self.keys[position][value as usize];
        if key.is_some_and(|key| state.contains(&key)) {
            return Ok(None);
        }
        let mut next: Vec<u32> = state
            .iter()
            .copied()
            .chain(key)
            .filter(|&key| self.last_positions[key as usize] > position)
            .collect();
        next.sort_unstable();
        Ok(Some(next))
    }

    fn weight(&self, state: &Vec<u32>) -> usize {
        1 + state.len() / 8
    }
}

pub(super) fn distinct(sizes: &[u32], keys: &ByValue<Option<u32>>, budget: &mut Budget) -> Work<Graph> {
    let mut last_positions = Vec::new();
    for (position, keys) in keys.iter().enumerate() {
        for &key in keys.iter().flatten() {
            last_positions.resize(last_positions.len().max(key as usize + 1), 0);
            last_positions[key as usize] = position;
        }
    }
    Graph::unroll(&Column::in_order(sizes), &mut Taken { keys, last_positions }, Vec::new(), budget)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum LexState {
    Equal,
    /// Equal so far, and the left word goes on with this number.
    After(i64),
    Less,
}

struct Lex<'a> {
    strict: bool,
    numbers: &'a ByValue<i64>,
}

impl Walk for Lex<'_> {
    type State = LexState;

    fn step(&mut self, &state: &LexState, _: usize, position: usize, value: u32) -> Work<Option<LexState>> {
        let number = self.numbers[position][value as usize];
        Ok(match state {
            LexState::Less => Some(LexState::Less),
            LexState::Equal => Some(LexState::After(number)),
            LexState::After(left) => match left.cmp(&number) {
                Ordering::Less => Some(LexState::Less),
                Ordering::Equal => Some(LexState::Equal),
                Ordering::Greater => None,
            },
        })
    }

    fn accepts(&mut self, &state: &LexState) -> Work<bool> {
        Ok(state == LexState::Less || !self.strict)
    }
}

pub(super) fn lex(sizes: &[u32], strict: bool, numbers: &ByValue<i64>, budget: &mut Budget) -> Work<Graph> {
    Graph::unroll(&Column::in_order(sizes), &mut Lex { strict, numbers }, LexState::Equal, budget)
}

/// A state is the targets so far.
struct Successors<'a>(&'a ByValue<Option<u32>>);

impl Walk for Successors<'_> {
    type State = Vec<u32>;

    fn step(&mut self, state: &Vec<u32>, _: usize, position: usize, value: u32) -> Work<Option<Vec<u32>>> {
        let target = self.0[position][value as usize].filter(|target| !state.contains(target));
        Ok(target.map(|target| [&state[..], &[target]].concat()))
    }

    fn accepts(&mut self, state: &Vec<u32>) -> Work<bool> {
        let mut active = (0..state.len() as u32).filter(|&node| state[node as usize] != node);
        let Some(start) = active.next() else { return Ok(false) };
        let onwards = |&node: &u32| Some(state[node as usize]).filter(|&next| next != start);
        Ok(std::iter::successors(Some(start), onwards).count() == 1 + active.count())
    }

    fn weight(&self, state: &Vec<u32>) -> usize {
        1 + state.len() / 8
    }
}

pub(super) fn tour(sizes: &[u32], targets: &ByValue<Option<u32>>, budget: &mut Budget) -> Work<Graph> {
    Graph::unroll(&Column::in_order(sizes), &mut Successors(targets), Vec::new(), budget)
}
