//! A cover from all the primes and all the forbidden tuples.

use crate::{
    automata::Graph,
    budget::{Budget, Stop, Work},
    core::{Clauses, Layout, Literal, Meaning},
    cover::{self, Lists, Matrix},
    encode::{Settings, minimal::condensed, primes},
    primes::canonical,
    steps,
};

const MOST_TUPLES: u64 = 1 << 22;
const MOST_PRIMES: usize = 1_000_000;
/// The primes of a many-valued relation take far longer to list.
const MOST_MANY_VALUED: (u64, usize) = (2048, 50_000);
/// Pairs of a prime and a tuple that it rules out. Each takes up to 16 bytes.
const MOST_ENTRIES: u64 = 70_000_000;

/// The clauses of the largest boxes of forbidden tuples.
fn primes_of(graph: &Graph, layout: &Layout, settings: &Settings) -> Work<Clauses> {
    if primes::is_boolean(layout.sizes()) {
        return primes::of_graph(graph, MOST_PRIMES, settings);
    }
    if graph.tuple_count() > MOST_MANY_VALUED.0 {
        return Err(Stop::TooBig);
    }
    let mut values: Vec<Literal> =
        (0..layout.arity()).flat_map(|position| layout.literals(position)).collect();
    values.sort_unstable();
    let found = primes::engine_for(graph, settings)?.minimal_clauses(None, &values, MOST_MANY_VALUED.1)?;
    Ok(canonical(found.iter().filter_map(|clause| condensed(clause, layout)).collect()))
}

/// For each position, the values on which `clause` is false.
fn box_of(clause: &[Literal], layout: &Layout) -> Vec<Vec<u32>> {
    let mut sides: Vec<Vec<u32>> = layout.sizes().iter().map(|&size| (0..size).collect()).collect();
    for &literal in clause {
        match layout.meaning(literal) {
            (position, Meaning::Takes(value)) => sides[position].retain(|&kept| kept != value),
            (position, Meaning::Lacks(value)) => sides[position].retain(|&kept| kept == value),
        }
    }
    sides
}

/// The tuples of a box, ascending, each as a number with a digit for each position.
fn tuples_of(sides: &[Vec<u32>], sizes: &[u32]) -> Vec<u32> {
    let (mut tuples, mut weight) = (vec![0], 1);
    for (side, size) in sides.iter().zip(sizes) {
        let length = tuples.len();
        tuples.iter_mut().for_each(|tuple| *tuple += side[0] * weight);
        for value in &side[1..] {
            tuples.extend_from_within(..length);
            tuples.iter_mut().rev().take(length).for_each(|tuple| *tuple += (value - side[0]) * weight);
        }
        weight *= size;
    }
    tuples
}

fn tuples(layout: &Layout) -> u64 {
    layout.sizes().iter().fold(1, |tuples: u64, &size| tuples.saturating_mul(size.into()))
}

/// Whether the tuples are few enough to list.
pub(super) fn fits(layout: &Layout) -> bool {
    tuples(layout) <= MOST_TUPLES
}

/// The clauses, and whether no fewer can do. `TooBig` if there is too much to list.
pub(super) fn cover(
    graph: &Graph,
    settings: &Settings,
    budget: &mut Budget,
) -> Work<(Vec<Vec<Literal>>, bool)> {
    let layout = Layout::new(graph.sizes());
    if !fits(&layout) {
        return Err(Stop::TooBig);
    }
    let primes = primes_of(graph, &layout, settings)?;
    let volume = |clause| box_of(clause, &layout).iter().map(|side| side.len() as u64).product::<u64>();
    if primes.iter().map(volume).sum::<u64>() > MOST_ENTRIES {
        return Err(Stop::TooBig);
    }
    let weights =
        layout.sizes().iter().scan(1, |weight, &size| Some(std::mem::replace(weight, *weight * size)));
    let (weights, mut rows) = (Vec::from_iter(weights), vec![1; tuples(&layout) as usize]);
    graph.visit_paths(0..graph.arity(), 0, |values, _| {
        let digits =
            graph.columns().zip(values).map(|(column, value)| value * weights[column.position as usize]);
        rows[digits.sum::<u32>() as usize] = 0;
    });
    // Each forbidden tuple gets the number of its row.
    let mut forbidden = 0;
    rows.iter_mut().for_each(|row| forbidden += std::mem::replace(row, forbidden));
    let mut columns = Lists::default();
    for prime in primes.iter() {
        columns.push(
            tuples_of(&box_of(prime, &layout), layout.sizes()).into_iter().map(|tuple| rows[tuple as usize]),
        );
    }
    let useful = settings.search_budget(steps::COVER_EACH.saturating_mul(columns.entries() as u64)).left();
    let found =
        budget.within(useful, |budget| cover::smallest(&Matrix::new(columns, forbidden as usize), budget))?;
    Ok((found.columns.iter().map(|&prime| primes.get(prime as usize).to_vec()).collect(), found.is_least))
}
