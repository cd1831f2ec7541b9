//! A long relation that shares no open variable with another is counted on its layered graph. The search
//! would read all that is left of it again at every node.

use super::{inconsistent, output::Output};
use crate::{
    automata::Graph,
    budget::{Budget, Work, attempt},
    bundle::{Bundle, Posted},
    core::{Encoding, Id},
    lower::{Bound, Form},
    runtime::Kernel,
    steps,
};

/// On fewer variables, the search is as quick.
const FEWEST_VARIABLES: usize = 32;

/// The constraints that were counted so, ascending, and their solutions under the kernel's assignment.
type Lone<T> = (Vec<Id<Posted>>, Vec<T>);

pub(super) fn lone_relations<O: Output>(
    bundle: &Bundle,
    kernel: &Kernel,
    output: &mut O,
    budget: &mut Budget,
) -> Work<Lone<O::Item>> {
    let mut uses = vec![0usize; bundle.layout.arity()];
    for constraint in &bundle.parts.constraints {
        let read =
            constraint.reads.iter().flatten().flat_map(|run| run.start..run.end.min(bundle.layout.visible()));
        let read = read.map(|boolean| bundle.layout.position_of(boolean));
        constraint
            .scope
            .iter()
            .map(|variable| variable.index())
            .chain(read)
            .for_each(|position| uses[position] += 1);
    }
    let (mut lone, mut factors) = (Vec::new(), Vec::new());
    for (id, posted) in bundle.constraints().zip(&bundle.parts.constraints) {
        let relation = bundle.relation_of(id);
        let open = || posted.scope.iter().filter(|variable| kernel.fixed_value(variable.index()).is_none());
        let suits = matches!(relation.encoding, Encoding::Layered | Encoding::Chain)
            && relation.hidden > 0
            && open().count() >= FEWEST_VARIABLES
            && (posted.reads.is_none() && posted.columns.is_empty())
            && open().all(|variable| uses[variable.index()] == 1);
        if !suits {
            continue;
        }
        let form = Form::Cnf { clauses: relation.clauses.clone(), hidden: relation.hidden };
        let bound = Bound { sizes: relation.layout.sizes().to_vec(), form };
        if let Some(graph) = attempt(budget.within(steps::LONE_GRAPH, |budget| bound.graph(budget)))? {
            factors.push(paths(&graph, posted, kernel, output)?);
            lone.push(id);
        }
    }
    Ok((lone, factors))
}

fn paths<O: Output>(graph: &Graph, posted: &Posted, kernel: &Kernel, output: &mut O) -> Work<O::Item> {
    // For each node of the next layer, its paths to the sink, which has no item.
    let mut below: Vec<Option<Vec<O::Item>>> = vec![Some(Vec::new())];
    for layer in graph.layers().iter().rev() {
        let position = posted.scope[layer.position()].index();
        let (view, fixed, mut here) =
            (kernel.layout().view(position), kernel.fixed_value(position), Vec::new());
        for edges in layer.nodes() {
            // The search answers for a fixed variable, which other constraints may have too.
            if let Some(value) = fixed {
                let edge = edges.iter().find(|edge| edge.values().any(|taken| taken == value));
                here.push(edge.and_then(|edge| below[edge.to as usize].clone()));
                continue;
            }
            let mut branches = Vec::new();
            for edge in edges {
                let values = edge.values().map(|value| view.literal(value));
                let values = Vec::from_iter(values.filter(|&value| !kernel.trail.is_false(value)));
                if let Some(mut factors) = below[edge.to as usize].clone().filter(|_| !values.is_empty()) {
                    factors.push(output.any_of(&values)?);
                    branches.push(output.product(&[], factors)?);
                }
            }
            here.push(if branches.is_empty() { None } else { Some(vec![output.sum(branches)?]) });
        }
        below = here;
    }
    below.pop().flatten().and_then(|mut root| root.pop()).ok_or_else(inconsistent)
}
