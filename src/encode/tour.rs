//! One cycle through the nodes that do not follow themselves.
//!
//! The first such node is the root. With the arcs into it cut, no cycle may be left.

use super::{Sink, distinct};
use crate::{budget::Work, core::Literal, lower::ByValue};
use std::collections::{BTreeMap, BTreeSet};

/// From, to, and the literals whose conjunction takes the arc.
type UncutArc = (usize, usize, Vec<Literal>);

pub(crate) fn encode(targets: &ByValue<Option<u32>>, most_triangles: usize, sink: &mut Sink) -> Work<()> {
    let (mut arcs, mut loops) = (Vec::new(), vec![None; targets.len()]);
    for (from, targets) in targets.iter().enumerate() {
        for (literal, to) in sink.layout().literals(from).zip(targets.iter()) {
            match to.map(|to| to as usize) {
                None => sink.add([!literal])?,
                Some(to) if to == from => loops[from] = Some(literal),
                Some(to) => arcs.push((from, to, vec![literal])),
            }
        }
    }
    distinct::encode(targets, sink)?;
    if let Some(root) = loops.iter().position(Option::is_none) {
        arcs.retain(|arc| arc.1 != root);
    } else {
        // A node is no root if some earlier one is in the cycle.
        let mut is_late = vec![None];
        for (node, &idle) in loops.iter().flatten().enumerate() {
            let (earlier, late) = (is_late[node], sink.fresh());
            sink.add([idle, late])?;
            sink.add([!late, !idle].into_iter().chain(earlier))?;
            earlier.into_iter().try_for_each(|earlier: Literal| sink.add([!earlier, late]))?;
            is_late.push(Some(late));
        }
        sink.add(is_late[targets.len()])?;
        arcs.retain_mut(|arc| is_late[arc.1].map(|late| arc.2.push(late)).is_some());
    }
    match elimination_order(targets.len(), &arcs, most_triangles) {
        Some(order) => eliminate(targets.len(), &arcs, &order, sink),
        None => number(targets.len(), &arcs, sink),
    }
}

/// The nodes with the fewest paths through them first. `None` if those come to more than `most`.
fn elimination_order(nodes: usize, arcs: &[UncutArc], mut most: usize) -> Option<Vec<usize>> {
    let (mut sources, mut sinks) = (vec![BTreeSet::new(); nodes], vec![BTreeSet::new(); nodes]);
    for &(from, to, _) in arcs {
        sinks[from].insert(to);
        sources[to].insert(from);
    }
    let (mut left, mut order) = (Vec::from_iter(0..nodes), Vec::new());
    while let Some(place) = (0..left.len()).min_by_key(|&at| sources[left[at]].len() * sinks[left[at]].len())
    {
        let node = left.swap_remove(place);
        let (before, after) = (std::mem::take(&mut sources[node]), std::mem::take(&mut sinks[node]));
        most = most.checked_sub(before.len() * after.len() + left.len() / 16)?;
        for (neighbours, others, lists) in [(&before, &after, &mut sinks), (&after, &before, &mut sources)] {
            for &neighbour in neighbours {
                lists[neighbour].remove(&node);
                lists[neighbour].extend(others.iter().filter(|&&other| other != neighbour));
            }
        }
        order.push(node);
    }
    Some(order)
}

/// Vertex elimination (Rankooh and Rintanen, 2022): a path through a node becomes an arc round it.
fn eliminate(nodes: usize, arcs: &[UncutArc], order: &[usize], sink: &mut Sink) -> Work<()> {
    let (mut onwards, mut sources) = (vec![BTreeMap::new(); nodes], vec![BTreeSet::new(); nodes]);
    for (from, to, conditions) in arcs {
        let path = sink.fresh();
        sink.add(conditions.iter().map(|&condition| !condition).chain([path]))?;
        onwards[*from].insert(*to, path);
        sources[*to].insert(*from);
    }
    for &node in order {
        let after = std::mem::take(&mut onwards[node]);
        after.keys().for_each(|&to| _ = sources[to].remove(&node));
        for from in std::mem::take(&mut sources[node]) {
            let first = onwards[from].remove(&node).expect("the two lists agree");
            for (&to, &second) in &after {
                let round = (to != from).then(|| *onwards[from].entry(to).or_insert_with(|| sink.fresh()));
                sources[to].extend(round.map(|_| from));
                sink.add([!first, !second].into_iter().chain(round))?;
            }
        }
    }
    Ok(())
}

/// Gives each node a binary number, which each arc raises by one. No cycle is long enough to wrap round.
fn number(nodes: usize, arcs: &[UncutArc], sink: &mut Sink) -> Work<()> {
    let (mut numbers, mut successors) = (Vec::new(), Vec::new());
    for _ in 0..nodes {
        let digits = Vec::from_iter((0..=nodes.ilog2()).map(|_| sink.fresh()));
        let mut raised = vec![!digits[0]];
        for (place, &digit) in digits.iter().enumerate().skip(1) {
            let (raised_digit, lower) = (sink.fresh(), &digits[..place]);
            for sign in [true, false] {
                let (digit, raised_digit) = (digit.signed(sign), raised_digit.signed(sign));
                sink.add(lower.iter().map(|&lower| !lower).chain([!digit, !raised_digit]))?;
                lower.iter().try_for_each(|&lower| sink.add([lower, !digit, raised_digit]))?;
            }
            raised.push(raised_digit);
        }
        numbers.push(digits);
        successors.push(raised);
    }
    for (from, to, conditions) in arcs {
        for (&raised, &digit) in successors[*from].iter().zip(&numbers[*to]) {
            for differing in [[raised, !digit], [!raised, digit]] {
                sink.add(conditions.iter().map(|&condition| !condition).chain(differing))?;
            }
        }
    }
    Ok(())
}
