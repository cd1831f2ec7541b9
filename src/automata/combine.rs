//! Any Boolean function of two relations, as a product of their graphs that may leave either.

use super::{Column, Edge, Graph, Interner, Layer};
use crate::budget::{Budget, Work};

/// A node of each graph, or `None` once the tuple has left it.
type Nodes = [Option<u32>; 2];

/// One graph's share of a step: where it goes on the values from `start` up to the end returned.
fn advance(edges: &mut Option<&[Edge]>, node: Option<u32>, start: u32, size: u32) -> (Option<u32>, u32) {
    let Some(edges) = edges else { return (node, size) };
    *edges = &edges[edges.iter().take_while(|edge| edge.end <= start).count()..];
    match edges.first() {
        Some(edge) if edge.start <= start => (Some(edge.to), edge.end),
        next => (None, next.map_or(size, |edge| edge.start)),
    }
}

impl Graph {
    /// The tuples over `sizes` for which `keep` holds of their being in `first` and in `second`.
    /// Each comes with the distinct positions here of its own.
    ///
    /// The columns that only `first` has lead, so the result is about as large as both together
    /// unless they share columns.
    pub fn combine(
        sizes: &[u32],
        [mut first, second]: [(Graph, &[u32]); 2],
        keep: impl Fn(bool, bool) -> bool,
        budget: &mut Budget,
    ) -> Work<Graph> {
        let positions = |(graph, scope): &(Graph, &[u32])| -> Interner<u32> {
            graph.layers.iter().map(|layer| scope[layer.position()]).collect()
        };
        let (earlier, later) = (positions(&first), positions(&second));
        let order: Interner<u32> =
            earlier.difference(&later).chain(&later).copied().chain(0..sizes.len() as u32).collect();
        if first.0.is_empty() {
            first.0.layers.clear();
        }
        let depth =
            |position: usize| order.get_index_of(&first.1[position]).expect("every position is ordered");
        first.0.sort_layers(depth, budget)?;

        let operands = [&first, &second];
        let mut unread = operands.map(|(graph, _)| graph.layers.iter().peekable());
        let mut states = Interner::from_iter([operands.map(|(graph, _)| (!graph.is_empty()).then_some(0))]);
        let (mut layers, mut edges) = (Vec::new(), Vec::new());
        for column in Column::ordered(sizes, order.iter().copied()) {
            let reading = [0, 1].map(|side| {
                unread[side].next_if(|layer| operands[side].1[layer.position()] == column.position)
            });
            let (mut layer, mut next_states) = (Layer::new(column), Interner::<Nodes>::default());
            for nodes in &states {
                let mut ahead = [0, 1].map(|side| Some(reading[side]?.node(nodes[side]?)));
                let mut start = 0;
                while start < column.size {
                    let [a, b] =
                        [0, 1].map(|side| advance(&mut ahead[side], nodes[side], start, column.size));
                    let to = next_states.insert_full([a.0, b.0]).0 as u32;
                    Edge { start, end: a.1.min(b.1), to }.append_to(&mut edges);
                    start = a.1.min(b.1);
                }
                budget.spend(4 + 2 * edges.len())?;
                layer.push_node(&edges);
                edges.clear();
            }
            layers.push(layer);
            states = next_states;
        }
        Ok(Graph::reduce(layers, states.iter().map(|[a, b]| keep(a.is_some(), b.is_some()))))
    }
}
