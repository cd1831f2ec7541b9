//! The join of relations as a product of their layered graphs, never of their tuples.

use super::{Column, Graph, Interner, Layer, Walk};
use crate::budget::{Budget, Work};

/// Walks all the graphs at once. A state has one node for each graph that has begun and not ended.
struct Product<'g> {
    plans: Vec<Transition<'g>>,
}

/// How one layer turns a state into the next.
#[derive(Default)]
struct Transition<'g> {
    /// For each graph that is under way or begins here: its place in the state if it has one, the
    /// layers of it that read this column, and whether it goes on afterwards.
    moves: Vec<(Option<usize>, &'g [Layer], bool)>,
}

impl Walk for Product<'_> {
    type State = Vec<u32>;

    fn step(&mut self, state: &Vec<u32>, depth: usize, _: usize, value: u32) -> Work<Option<Vec<u32>>> {
        let mut next = Vec::new();
        for &(place, layers, goes_on) in &self.plans[depth].moves {
            let node = place.map_or(0, |place| state[place]);
            let Some(node) = layers.iter().try_fold(node, |node, layer| layer.step(node, value)) else {
                return Ok(None);
            };
            next.extend(goes_on.then_some(node));
        }
        Ok(Some(next))
    }

    fn weight(&self, state: &Vec<u32>) -> usize {
        1 + state.len() / 4
    }
}

impl Graph {
    /// The tuples over `sizes` that satisfy every part: a graph, and the position here of each of
    /// its own. Two of its positions may be the same one here.
    pub fn join(sizes: &[u32], mut parts: Vec<(Graph, &[u32])>, budget: &mut Budget) -> Work<Graph> {
        if parts.iter().any(|(graph, _)| graph.is_empty()) {
            return Ok(Graph::empty(Column::in_order(sizes)));
        }
        // The largest graph keeps its order, and the others are brought in line with it.
        let largest = (0..parts.len()).rev().max_by_key(|&part| parts[part].0.edge_count());
        let leading = largest.into_iter().chain(0..parts.len()).map(|part| &parts[part]);
        let positions =
            leading.flat_map(|(graph, scope)| graph.layers.iter().map(|layer| scope[layer.position()]));
        let order: Interner<u32> = positions.chain(0..sizes.len() as u32).collect();
        let depth_of = |position: u32| order.get_index_of(&position).expect("every position is ordered");
        for (graph, scope) in &mut parts {
            graph.sort_layers(|position| depth_of(scope[position]), budget)?;
        }

        let mut beginning = vec![Vec::new(); sizes.len()];
        for (graph, scope) in &parts {
            if let Some(first) = graph.layers.first() {
                beginning[depth_of(scope[first.position()])].push((None, graph.layers.as_slice(), *scope));
            }
        }
        let (mut plans, mut under_way) = (Vec::new(), Vec::new());
        for (&position, beginning) in order.iter().zip(beginning) {
            let mut plan = Transition::default();
            for (place, layers, scope) in std::mem::take(&mut under_way).into_iter().chain(beginning) {
                let (now, later) = layers
                    .split_at(layers.iter().take_while(|layer| scope[layer.position()] == position).count());
                plan.moves.push((place, now, !later.is_empty()));
                if !later.is_empty() {
                    under_way.push((Some(under_way.len()), later, scope));
                }
            }
            budget.spend(plan.moves.len())?;
            plans.push(plan);
        }
        Graph::unroll(&Column::ordered(sizes, order), &mut Product { plans }, Vec::new(), budget)
    }
}
