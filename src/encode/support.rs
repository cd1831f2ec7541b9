//! The support encoding of a binary relation: a value implies one of its supports (Dimopoulos §3).

use super::Sink;
use crate::{
    automata::{Edge, Graph},
    budget::{Budget, Work},
    core::Literal,
};
use rustc_hash::FxHashSet;

/// The one value that sorted `edges` lack, if they have all of `0..size` but one.
pub(super) fn sole_gap(edges: &[Edge], size: u32) -> Option<u32> {
    let covered: u32 = edges.iter().map(|edge| edge.end - edge.start).sum();
    let prefix_end = edges.iter().fold(0, |end, edge| if edge.start == end { edge.end } else { end });
    (covered + 1 == size).then_some(prefix_end)
}

/// `graph` has two layers at most, and is not empty.
pub(crate) fn encode(graph: &Graph, sink: &mut Sink, budget: &mut Budget) -> Work<()> {
    // Both directions can give the same short clause.
    let mut short = FxHashSet::<Vec<Literal>>::default();
    let mut graph = graph.clone();
    for leading in 0..graph.arity() {
        graph.sort_layers(|position| usize::from(position != leading), budget)?;
        let (first, second) = (&graph.layers()[0], graph.layers().get(1));
        let leading_view = sink.view(leading);
        for value in 0..leading_view.size {
            let mut clause = vec![!leading_view.literal(value)];
            match (first.step(0, value), second) {
                (None, _) => {}
                (Some(_), None) => continue,
                (Some(node), Some(second)) => {
                    let (other, supports) = (sink.view(second.position()), second.node(node));
                    // "Any value" says nothing, and "any but one" is a single literal.
                    match sole_gap(supports, other.size) {
                        _ if supports[0].values().len() == other.size as usize => continue,
                        Some(gap) => clause.push(!other.literal(gap)),
                        None => clause.extend(
                            supports.iter().flat_map(|edge| edge.values()).map(|value| other.literal(value)),
                        ),
                    }
                }
            }
            clause.sort_unstable();
            if clause.len() > 2 || short.insert(clause.clone()) {
                sink.add(clause)?;
            }
        }
    }
    Ok(())
}
