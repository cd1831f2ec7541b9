//! The graph of rows with wildcards. A few dozen such *cubes* can have a graph that is tiny in one
//! order of columns and astronomical in another, so the order is taken from the cubes.

use super::{Column, Edge, Graph, Interner, Layer};
use crate::{
    budget::{Budget, Work},
    core::{ANY, Rows},
    steps,
};
use std::{cmp::Reverse, collections::BTreeSet};

impl Graph {
    /// The graph of distinct rows, at least one, in the first order of columns in which it is found.
    pub(super) fn from_cubes(rows: &Rows, sizes: &[u32], budget: &mut Budget) -> Work<Graph> {
        let cells = rows.len() * sizes.len();
        budget.spend(cells)?;
        let mut rows_at = vec![Vec::new(); sizes.len()];
        for (row, cells) in rows.iter().enumerate() {
            named(cells).for_each(|position| rows_at[position].push(row));
        }
        // What many rows name tells most of them apart, as a multiplexer's selectors do.
        let mut by_use = Vec::from_iter(0..sizes.len() as u32);
        by_use.sort_by_key(|&position| Reverse(rows_at[position as usize].len()));
        let orders = [Vec::from_iter(0..sizes.len() as u32), few_open(rows, &rows_at), by_use];
        let orders = Interner::from_iter(orders.map(|order| Column::ordered(sizes, order)));
        let first_try = steps::ORDER_FIRST_TRY + steps::CUBES_FIRST_TRY_EACH * cells as u64;
        budget
            .first_to_end(&Vec::from_iter(orders), first_try, |columns, budget| unroll(rows, columns, budget))
    }
}

/// The positions at which a row has a value.
fn named(row: &[u32]) -> impl Iterator<Item = usize> + '_ {
    (0..row.len()).filter(|&position| row[position] != ANY)
}

/// An order that keeps few rows begun and not ended, since a layer has a node for each set of those.
fn few_open(rows: &Rows, rows_at: &[Vec<usize>]) -> Vec<u32> {
    let lengths = Vec::from_iter(rows.iter().map(|row| named(row).count()));
    // For each position: the rows that it would begin less those that it would end, and those under way.
    let begun =
        |rows: &Vec<usize>| (rows.iter().filter(|&&row| lengths[row] > 1).count() as isize, Reverse(0));
    let mut scores = Vec::from_iter(rows_at.iter().map(begun));
    let mut waiting = BTreeSet::from_iter(scores.iter().copied().zip(0..));
    let (mut left, mut order) = (lengths.clone(), Vec::new());
    while let Some((_, next)) = waiting.pop_first() {
        order.push(next as u32);
        for &row in &rows_at[next] {
            left[row] -= 1;
            let (begins, nearly_ends) = (left[row] + 1 == lengths[row], left[row] == 1);
            for position in named(if begins || nearly_ends { rows.get(row) } else { &[] }) {
                if waiting.remove(&(scores[position], position)) {
                    let (opened, Reverse(under_way)) = &mut scores[position];
                    *opened -= isize::from(begins) + isize::from(nearly_ends);
                    *under_way += usize::from(begins);
                    waiting.insert((scores[position], position));
                }
            }
        }
    }
    order
}

/// The subset construction over the rows' distinct suffixes, for rows that may overlap.
fn unroll(rows: &Rows, columns: &[Column], budget: &mut Budget) -> Work<Graph> {
    // For each column, its distinct suffixes: a cell, and a suffix of the next column. The first is all `*`.
    let mut suffixes = vec![Interner::from_iter([(ANY, 0)]); columns.len()];
    budget.spend(rows.len() * columns.len())?;
    let whole = |row: &[u32]| {
        let cells = columns.iter().map(|column| row[column.position as usize]).zip(&mut suffixes);
        cells.rev().fold(0, |rest, (cell, known)| known.insert_full((cell, rest)).0 as u32)
    };
    let mut states = Interner::from_iter([rows.iter().map(whole).collect::<Vec<u32>>()]);
    let (mut layers, mut edges) = (Vec::new(), Vec::new());
    for (&column, suffixes) in columns.iter().zip(&suffixes) {
        let (mut layer, mut next_states) = (Layer::new(column), Interner::default());
        for state in &states {
            let mut heads: Vec<(u32, u32)> = state.iter().map(|&suffix| suffixes[suffix as usize]).collect();
            heads.sort_unstable();
            let (named, wild) = heads.split_at(heads.partition_point(|&(cell, _)| cell != ANY));
            let mut add = |start: u32, end: u32, matching: &[(u32, u32)]| {
                if start < end && matching.len() + wild.len() > 0 {
                    let mut next: Vec<u32> = matching.iter().chain(wild).map(|&(_, rest)| rest).collect();
                    budget.spend(8 + next.len())?;
                    next.sort();
                    next.dedup();
                    // Once a row is matched, the others no longer matter.
                    next.truncate(if next[0] == 0 { 1 } else { next.len() });
                    Edge { start, end, to: next_states.insert_full(next).0 as u32 }.append_to(&mut edges);
                }
                Work::Ok(())
            };
            let mut start = 0;
            for same in named.chunk_by(|a, b| a.0 == b.0) {
                let value = same[0].0;
                add(start, value, &[])?;
                add(value, value + 1, same)?;
                start = value + 1;
            }
            add(start, column.size, &[])?;
            layer.push_node(&edges);
            edges.clear();
        }
        layers.push(layer);
        states = next_states;
    }
    Ok(Graph::reduce(layers, states.iter().map(|_| true)))
}
