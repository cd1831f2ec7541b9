//! Between tables and layered graphs.

use super::{Column, Edge, Graph, Layer, graph::DistinctNodes};
use crate::{
    budget::{Budget, Work},
    core::{ANY, Rows},
};

impl Graph {
    /// The graph of sorted, distinct rows, in their own order of columns unless they have wildcards.
    pub fn from_rows(rows: &Rows, sizes: &[u32], budget: &mut Budget) -> Work<Graph> {
        let columns = Column::in_order(sizes);
        if rows.len() == 0 {
            Ok(Graph::empty(columns))
        } else if rows.has_wildcards() {
            Graph::from_cubes(rows, sizes, budget)
        } else {
            from_tuples(rows, &columns, budget)
        }
    }

    /// Every tuple, by position, sorted.
    pub fn to_rows(&self, budget: &mut Budget) -> Work<Rows> {
        budget.spend(
            self.tuple_count().saturating_mul(1 + self.arity() as u64 / 2).try_into().unwrap_or(usize::MAX),
        )?;
        let (mut rows, mut row) = (Rows::new(self.arity()), vec![0; self.arity()]);
        if !self.empty {
            self.visit_paths(0..self.arity(), 0, |values, _| {
                self.layers.iter().zip(values).for_each(|(layer, &value)| row[layer.position()] = value);
                rows.push(&row);
            });
        }
        Ok(rows.sorted())
    }

    /// As `to_rows`, with `*` for an edge that has every value.
    pub fn to_patterns(&self, budget: &mut Budget) -> Work<Rows> {
        // `*` is made one more value, so that the paths can be listed as ever.
        let starred = |layer: &Layer| {
            let size = layer.column.size;
            let mut starred = Layer::new(Column { size: size + 1, ..layer.column });
            for edges in layer.nodes() {
                match *edges {
                    [only] if only.values() == (0..size) => starred.push_node(&[Edge::single(size, only.to)]),
                    _ => starred.push_node(edges),
                }
            }
            starred
        };
        let listed = Graph { layers: self.layers.iter().map(starred).collect(), ..*self }.to_rows(budget)?;
        let (sizes, mut rows) = (self.sizes(), Rows::with_capacity(self.arity(), listed.len()));
        for row in listed.iter() {
            let cells = row.iter().zip(&sizes).map(|(&cell, &size)| if cell == size { ANY } else { cell });
            rows.push(&Vec::from_iter(cells));
        }
        Ok(rows)
    }
}

/// Folds the rows' trie from the leaves up, so that it never exists whole.
fn from_tuples(rows: &Rows, columns: &[Column], budget: &mut Budget) -> Work<Graph> {
    let shared_prefix = |row: usize| match row {
        0 => 0,
        _ => rows.get(row - 1).iter().zip(rows.get(row)).take_while(|(a, b)| a == b).count() as u32,
    };
    // The trie's nodes at one depth: first row, its prefix shared with the row before, and graph node.
    let mut level: Vec<(u32, u32, u32)> =
        (0..rows.len()).map(|row| (row as u32, shared_prefix(row), 0)).collect();
    let mut layers = Vec::new();
    for &column in columns.iter().rev() {
        budget.spend(level.len())?;
        let mut distinct = DistinctNodes::default();
        let parent = |children: &[(u32, u32, u32)]| {
            for &(row, _, node) in children {
                Edge::single(rows.get(row as usize)[column.position as usize], node)
                    .append_to(&mut distinct.edges);
            }
            (children[0].0, children[0].1, distinct.finish_node().expect("a parent has children"))
        };
        level = level.chunk_by(|_, next| next.1 >= column.position).map(parent).collect();
        layers.push(distinct.into_layer(column));
    }
    layers.reverse();
    Ok(Graph::renumbered(layers))
}
