//! Sheds what a relation does not depend on, so that the encoders see a smaller one.
//!
//! A position whose value never matters is dropped. One where it matters only whether it has one
//! particular value becomes that value's Boolean. Exactly-one makes both propagate as before.

use crate::{
    automata::{Column, Edge, Graph, Layer},
    core::{Layout, View},
};

pub(crate) struct Narrowed {
    pub graph: Graph,
    /// Where each of its positions lies among the original Booleans.
    pub views: Vec<View>,
}

#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    None,
    OnValue(u32),
    Full,
}

fn dependence(layer: &Layer) -> Dependence {
    let size = layer.column.size;
    let bounds = layer
        .edges()
        .iter()
        .flat_map(|edge| [edge.start, edge.end])
        .filter(|&bound| bound != 0 && bound != size);
    let (Some(low), Some(high)) = (bounds.clone().min(), bounds.max()) else { return Dependence::None };
    let alike = |a, b| (0..layer.width() as u32).all(|node| layer.step(node, a) == layer.step(node, b));
    match high - low {
        _ if size == 2 => Dependence::Full,
        0 if low == 1 => Dependence::OnValue(0),
        0 if low == size - 1 => Dependence::OnValue(low),
        1 if alike(0, high) => Dependence::OnValue(low),
        _ => Dependence::Full,
    }
}

impl Narrowed {
    /// `graph` is not empty, and `layout` is that of its positions.
    pub fn of(graph: &Graph, layout: &Layout) -> Narrowed {
        let mut dependences = vec![Dependence::None; graph.arity()];
        graph.layers().iter().for_each(|layer| dependences[layer.position()] = dependence(layer));
        let (mut views, mut positions) = (Vec::new(), Vec::new());
        for (position, dependence) in dependences.iter().enumerate() {
            positions.push(views.len() as u32);
            match *dependence {
                Dependence::None => {}
                Dependence::OnValue(value) => views.push(View::bit(layout.literal(position, value))),
                Dependence::Full => views.push(layout.view(position)),
            }
        }
        if dependences.iter().all(|&dependence| dependence == Dependence::Full) {
            return Narrowed { graph: graph.clone(), views };
        }
        // A layer that does not matter takes each node to the one of the same number, since nodes
        // are numbered in order of discovery. So it can simply be left out.
        let narrow = |layer: &Layer| {
            let position = positions[layer.position()];
            let chosen = match dependences[layer.position()] {
                Dependence::None => return None,
                Dependence::Full => {
                    return Some(layer.clone().with_column(Column { position, ..layer.column }));
                }
                Dependence::OnValue(value) => value,
            };
            let mut narrowed = Layer::new(Column { position, size: 2 });
            for node in 0..layer.width() as u32 {
                let edges = (0..).zip([u32::from(chosen == 0), chosen]);
                narrowed.push_node(
                    &edges
                        .filter_map(|(bit, value)| Some(Edge::single(bit, layer.step(node, value)?)))
                        .collect::<Vec<_>>(),
                );
            }
            Some(narrowed)
        };
        Narrowed { graph: Graph::reduce(graph.layers().iter().filter_map(narrow).collect(), [true]), views }
    }
}
