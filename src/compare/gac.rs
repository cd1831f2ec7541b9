//! Generalized arc consistency on the constraints as stated, each as the graph of its tuples.

use super::domains::ValueSets;
use crate::{
    automata::{Graph, Interner},
    budget::{Budget, Work},
    plan::{Placement, Units},
};
use std::collections::VecDeque;

pub(super) struct Problem {
    /// One for each distinct relation.
    pub graphs: Vec<Graph>,
    /// Each constraint's graph and distinct variables.
    pub constraints: Vec<(usize, Vec<usize>)>,
}

impl Problem {
    pub fn new(units: &Units, placements: &[Placement], budget: &mut Budget) -> Work<Problem> {
        let mut distinct = Interner::default();
        let constraint = |placement: &Placement| {
            (
                distinct.insert_full(placement.unit).0,
                placement.scope.iter().map(|&variable| variable as usize).collect(),
            )
        };
        let constraints = placements.iter().map(constraint).collect();
        let graphs = distinct.iter().map(|&unit| units.bound(unit).graph(budget)).collect::<Work<_>>()?;
        Ok(Problem { graphs, constraints })
    }

    /// Revises constraints until none changes a domain.
    pub fn enforce_gac(&self, domains: &mut ValueSets, budget: &mut Budget) -> Work<()> {
        let mut watchers = vec![Vec::new(); domains.variables().len()];
        for (index, (_, scope)) in self.constraints.iter().enumerate() {
            scope.iter().for_each(|&variable| watchers[variable].push(index));
        }
        let mut queue: VecDeque<usize> = (0..self.constraints.len()).collect();
        let mut queued = vec![true; queue.len()];
        while let Some(index) = queue.pop_front().filter(|_| !domains.wiped_out) {
            let (graph, scope) = &self.constraints[index];
            for changed in revise(&self.graphs[*graph], scope, domains, budget)? {
                budget.spend(watchers[changed].len())?;
                queue.extend(
                    watchers[changed].iter().filter(|&&other| !std::mem::replace(&mut queued[other], true)),
                );
            }
            queued[index] = false;
        }
        Ok(())
    }
}

/// Keeps the values that lie on a path of values left, and returns the variables that lost one.
fn revise(graph: &Graph, scope: &[usize], domains: &mut ValueSets, budget: &mut Budget) -> Work<Vec<usize>> {
    if graph.is_empty() {
        domains.wiped_out = true;
        return Ok(Vec::new());
    }
    let mut reached = vec![vec![true]];
    for (depth, layer) in graph.layers().iter().enumerate() {
        budget.spend(20 + layer.column.size as usize + 2 * layer.expanded_edges() as usize)?;
        let (variable, mut next) = (scope[layer.position()], vec![false; graph.width(depth + 1)]);
        for (edges, _) in layer.nodes().zip(&reached[depth]).filter(|(_, reached)| **reached) {
            for edge in edges {
                next[edge.to as usize] |= edge.values().any(|value| domains.contains(variable, value));
            }
        }
        reached.push(next);
    }
    // From the sink back, `reached` narrows to the nodes on a whole path.
    let mut changed = Vec::new();
    for (depth, layer) in graph.layers().iter().enumerate().rev() {
        let (variable, mut supported) = (scope[layer.position()], vec![false; layer.column.size as usize]);
        for (node, edges) in layer.nodes().enumerate() {
            if std::mem::take(&mut reached[depth][node]) {
                let onward = edges.iter().filter(|edge| reached[depth + 1][edge.to as usize]);
                let values =
                    onward.flat_map(|edge| edge.values()).filter(|&value| domains.contains(variable, value));
                reached[depth][node] = values.map(|value| supported[value as usize] = true).count() > 0;
            }
        }
        if domains.retain(variable, |value| supported[value as usize]) {
            changed.push(variable);
        }
    }
    Ok(changed)
}
