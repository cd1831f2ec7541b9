//! Minimal deterministic automata.

use super::{Symbol, minimise::equivalent_states};
use petgraph::{
    graph::{DiGraph, NodeIndex},
    visit::{Dfs, EdgeRef, Reversed, VisitMap},
};

/// A minimal DFA without a dead state, numbered breadth-first from the start, which is state 0.
/// Automata of one language are therefore equal. The empty language has no states.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Dfa {
    accepting: Vec<bool>,
    /// Each state's transitions, sorted by symbol, end at its entry in `ends`.
    transitions: Vec<(Symbol, u32)>,
    ends: Vec<u32>,
}

impl Dfa {
    /// `graph` is deterministic, and a node's weight says whether it accepts.
    pub(super) fn minimal(graph: DiGraph<bool, Symbol>, start: NodeIndex) -> Dfa {
        let Some((graph, start)) = trim(graph, start) else { return Dfa::default() };
        let classes = equivalent_states(&graph);
        let mut numbers = vec![None; graph.node_count()];
        numbers[classes[start.index()] as usize] = Some(0);
        let (mut dfa, mut representatives, mut moves) = (Dfa::default(), vec![start], Vec::new());
        while let Some(&state) = representatives.get(dfa.states()) {
            moves.extend(graph.edges(state).map(|edge| (*edge.weight(), edge.target())));
            moves.sort_unstable();
            for (symbol, target) in moves.drain(..) {
                let number = numbers[classes[target.index()] as usize].get_or_insert_with(|| {
                    representatives.push(target);
                    representatives.len() as u32 - 1
                });
                dfa.transitions.push((symbol, *number));
            }
            dfa.ends.push(dfa.transitions.len() as u32);
            dfa.accepting.push(graph[state]);
        }
        dfa
    }

    pub fn states(&self) -> usize {
        self.accepting.len()
    }

    pub fn accepts(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    pub fn transitions(&self, state: u32) -> &[(Symbol, u32)] {
        let start = state.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.transitions[start as usize..self.ends[state as usize] as usize]
    }

    pub fn step(&self, state: u32, symbol: Symbol) -> Option<u32> {
        let transitions = self.transitions(state);
        transitions.binary_search_by_key(&symbol, |&(label, _)| label).ok().map(|place| transitions[place].1)
    }
}

/// Keeps the states that lie between the start and an accepting state. `None` if there are none.
fn trim(graph: DiGraph<bool, Symbol>, start: NodeIndex) -> Option<(DiGraph<bool, Symbol>, NodeIndex)> {
    let mut forward = Dfs::new(&graph, start);
    while forward.next(&graph).is_some() {}
    let mut backward = Dfs::empty(Reversed(&graph));
    backward.stack.extend(graph.node_indices().filter(|&state| graph[state]));
    while backward.next(Reversed(&graph)).is_some() {}
    let useful =
        |state: &NodeIndex| forward.discovered.is_visited(state) && backward.discovered.is_visited(state);
    if !useful(&start) {
        return None;
    }
    if graph.node_indices().all(|state| useful(&state)) {
        return Some((graph, start));
    }
    // `filter_map` keeps the order of the nodes.
    let new_start = NodeIndex::new(graph.node_indices().take(start.index()).filter(useful).count());
    Some((
        graph.filter_map(|state, &accepts| useful(&state).then_some(accepts), |_, &symbol| Some(symbol)),
        new_start,
    ))
}
