//! Proves a bound on a count without search, by induction on the `tree` in which the clauses add up
//! its positions: a sequential counter's, a totalizer's or a sorting network's.

mod solutions;
mod strength;
mod tree;

use super::{diagram::Diagram, formula::Formula};
use crate::{
    budget::{Budget, Work, attempt},
    lower::Cardinality,
};

/// How far the induction gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CountProof {
    Nothing,
    /// Unit propagation removes every value without support, so there is no extra solution either.
    Gac,
    /// And no solution is lost.
    Whole,
}

/// `count` is only a guess at what `diagram` says.
pub(super) fn prove(
    formula: &Formula,
    diagram: &Diagram,
    count: &Cardinality,
    budget: &mut Budget,
) -> Work<CountProof> {
    let length = formula.layout.arity();
    let Some([least, most]) = bounds(diagram, count).filter(|_| length > 0) else {
        return Ok(CountProof::Nothing);
    };
    let adders = tree::adders(formula, budget)?;
    // The lower bound is an upper one on the values that do not count.
    for (counts, limit) in [(true, most), (false, length - least)] {
        if !strength::keeps_to(
            &adders,
            limit,
            |position, value| count.counted[position][value as usize] == counts,
            budget,
        )? {
            return Ok(CountProof::Nothing);
        }
    }
    let has_all = attempt(solutions::has_all(&adders, count, [least, most], budget))?;
    Ok(if has_all == Some(true) { CountProof::Whole } else { CountProof::Gac })
}

/// The least and greatest count of the diagram's tuples, if it has every tuple with a count between them.
fn bounds(diagram: &Diagram, count: &Cardinality) -> Option<[usize; 2]> {
    let layers = Vec::from_iter(diagram.order.iter().map(|&position| &count.counted[position]));
    // For each node, its layer and the least and greatest count on the way to it.
    let mut reach = vec![(0, usize::MAX, 0); diagram.nodes()];
    reach[Diagram::ROOT as usize].1 = 0;
    for arc in &diagram.arcs {
        let ((layer, least, most), end) = (reach[arc.from as usize], &mut reach[arc.to as usize]);
        let added = usize::from(layers[layer][arc.value as usize]);
        *end = (layer + 1, end.1.min(least + added), end.2.max(most + added));
    }
    let (_, least, most) = *reach.last().filter(|_| !diagram.is_empty())?;
    let mut rest = vec![(0, 0); layers.len() + 1];
    for (layer, values) in layers.iter().enumerate().rev() {
        let (forced, possible) = rest[layer + 1];
        rest[layer] =
            (forced + usize::from(!values.contains(&false)), possible + usize::from(values.contains(&true)));
    }
    let lacks_none = |node: u32| {
        let (layer, low, high) = reach[node as usize];
        let (forced, possible) = rest[layer + 1];
        (0..).zip(layers[layer].iter()).all(|(value, &counts)| {
            let added = usize::from(counts);
            diagram.step(node, value).is_some()
                || low + added + forced > most
                || high + added + possible < least
        })
    };
    (0..diagram.sink()).all(lacks_none).then_some([least, most])
}
