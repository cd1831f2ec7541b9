//! The layered encoding (Bacchus §5.1), with one Boolean for all the edges that enter a node on the
//! same values. Where a node tells which values led to it, no Boolean is left but the nodes'.
//!
//! Such an arc needs its target, one of its sources and one of its values; a node needs an arc on
//! either side; a value needs an arc. So propagation falsifies exactly what lies on no path. Nodes,
//! arcs and values that are on a path together or not at all share one literal, and what is on every
//! path has none.

use super::{Sink, support::sole_gap};
use crate::{
    automata::{Edge, Graph, Layer},
    budget::Work,
    core::{Literal, View},
};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Long runs are abbreviated in a layer that would otherwise list each arc and value this often.
const REPETITION: u64 = 16;
const BLOCK_BASE: u32 = 4;

/// Says that a node or an arc is on the path. `None` if it always is.
type OnPath = Option<Literal>;

/// Disjunctions of runs of one list of literals. If `abbreviate`, aligned blocks get a Boolean that
/// implies one of their members, which propagates alike and makes `x < y` of size d log d, not d².
struct Runs {
    literals: Vec<Literal>,
    abbreviate: bool,
    blocks: FxHashMap<(u32, u32), Literal>,
}

impl Runs {
    fn append(&mut self, run: Range<u32>, clause: &mut Vec<Literal>, sink: &mut Sink) -> Work<()> {
        let mut start = run.start;
        while start < run.end {
            let mut length = 1;
            while self.abbreviate
                && start.is_multiple_of(length * BLOCK_BASE)
                && length * BLOCK_BASE <= run.end - start
            {
                length *= BLOCK_BASE;
            }
            clause.push(self.block(start, length, sink)?);
            start += length;
        }
        Ok(())
    }

    fn block(&mut self, start: u32, length: u32, sink: &mut Sink) -> Work<Literal> {
        if length == 1 {
            return Ok(self.literals[start as usize]);
        }
        if let Some(&known) = self.blocks.get(&(start, length)) {
            return Ok(known);
        }
        let part = length / BLOCK_BASE;
        let parts: Vec<Literal> =
            (0..BLOCK_BASE).map(|index| self.block(start + index * part, part, sink)).collect::<Work<_>>()?;
        let block = sink.fresh();
        self.blocks.insert((start, length), block);
        sink.add(parts.into_iter().chain([!block])).map(|()| block)
    }
}

struct Move {
    /// The first of its sources, and how many there are.
    from: u32,
    sources: u32,
    to: u32,
    /// Its edges from that first source, in `Arcs::edges`.
    edges: Range<usize>,
}

/// A layer's edges grouped by their target and their values.
struct Arcs {
    arcs: Vec<Move>,
    edges: Vec<Edge>,
    /// Each node with each of its arcs, by node.
    exits: Vec<(u32, u32)>,
}

impl Arcs {
    fn of(layer: &Layer) -> Arcs {
        let mut sorted = layer.edges().to_vec();
        let (mut rest, mut numbers) = (&mut sorted[..], FxHashMap::<&[Edge], u32>::default());
        let (mut arcs, mut edges, mut exits) = (Vec::<Move>::new(), Vec::new(), Vec::new());
        for (from, node_edges) in (0..).zip(layer.nodes()) {
            let outgoing = rest.split_off_mut(..node_edges.len()).expect("the nodes have all the edges");
            outgoing.sort_unstable_by_key(|edge| (edge.to, edge.start));
            for same in outgoing.chunk_by(|a, b| a.to == b.to) {
                let number = *numbers.entry(same).or_insert_with(|| {
                    arcs.push(Move {
                        from,
                        sources: 0,
                        to: same[0].to,
                        edges: edges.len()..edges.len() + same.len(),
                    });
                    edges.extend_from_slice(same);
                    arcs.len() as u32 - 1
                });
                arcs[number as usize].sources += 1;
                exits.push((from, number));
            }
        }
        Arcs { arcs, edges, exits }
    }

    fn edges(&self, arc: &Move) -> &[Edge] {
        &self.edges[arc.edges.clone()]
    }

    /// For each value, the number of arcs that have it.
    fn counts(&self, size: u32) -> Vec<i64> {
        let mut counts = vec![0; size as usize + 1];
        for edge in &self.edges {
            counts[edge.start as usize] += 1;
            counts[edge.end as usize] -= 1;
        }
        (1..counts.len()).for_each(|value| counts[value] += counts[value - 1]);
        counts
    }

    /// Calls `visit` with each value and the runs of arcs that have it, as their bounds.
    fn sweep(&self, size: u32, mut visit: impl FnMut(u32, &[u32]) -> Work<()>) -> Work<()> {
        // An arc that comes or goes flips the bounds on both its sides.
        let mut flips = vec![Vec::new(); size as usize + 1];
        for (index, arc) in (0..).zip(&self.arcs) {
            for edge in self.edges(arc) {
                [edge.start, edge.end]
                    .into_iter()
                    .for_each(|value| flips[value as usize].extend([index, index + 1]));
            }
        }
        let mut bounds: Vec<u32> = Vec::new();
        for (value, flips) in (0..size).zip(flips) {
            bounds.extend(flips);
            bounds.sort();
            bounds = bounds
                .chunk_by(|a, b| a == b)
                .filter(|same| same.len() % 2 == 1)
                .map(|same| same[0])
                .collect();
            visit(value, &bounds)?;
        }
        Ok(())
    }
}

/// `graph` is not empty.
pub(crate) fn encode(graph: &Graph, sink: &mut Sink) -> Work<()> {
    let mut nodes: Vec<OnPath> = vec![None];
    for (index, layer) in graph.layers().iter().enumerate() {
        let (arcs, view) = (Arcs::of(layer), sink.view(layer.position()));
        let counts = arcs.counts(view.size);
        if arcs.arcs.len() == 1 {
            (0..view.size)
                .filter(|&value| counts[value as usize] == 0)
                .try_for_each(|value| sink.add([!view.literal(value)]))?;
            continue;
        }
        let literals = name_arcs(&arcs, &nodes, view, &counts, sink)?;
        let expanded: u64 = arcs.edges.iter().map(|edge| edge.values().len() as u64).sum();
        let abbreviate = expanded > REPETITION * (u64::from(view.size) + arcs.edges.len() as u64);
        link_values(&arcs, &literals, view, &counts, abbreviate, sink)?;
        nodes = name_targets(&arcs, &literals, graph.width(index + 1), sink)?;
    }
    Ok(())
}

/// Gives each arc a literal, and ties it to the nodes that it leaves.
fn name_arcs(
    arcs: &Arcs,
    nodes: &[OnPath],
    view: View,
    counts: &[i64],
    sink: &mut Sink,
) -> Work<Vec<Literal>> {
    let mut literals = Vec::with_capacity(arcs.arcs.len());
    let mut sources = Vec::with_capacity(arcs.exits.len());
    for exits in arcs.exits.chunk_by(|a, b| a.0 == b.0) {
        let node = nodes[exits[0].0 as usize];
        for &(from, number) in exits {
            let arc = &arcs.arcs[number as usize];
            if arc.from == from {
                literals.push(match (node, arcs.edges(arc)) {
                    (Some(node), _) if exits.len() == 1 && arc.sources == 1 => node,
                    (_, &[edge]) if edge.values().len() == 1 && counts[edge.start as usize] == 1 => {
                        view.literal(edge.start)
                    }
                    _ => sink.fresh(),
                });
            }
            // An arc that leaves every node needs none in particular.
            sources.extend(node.filter(|_| (arc.sources as usize) < nodes.len()).map(|node| (number, node)));
        }
        // From a node that is always on the path, the values already ask for an arc.
        let outgoing = exits.iter().map(|&(_, number)| literals[number as usize]);
        node.map_or(Ok(()), |node| sink.add(outgoing.chain([!node])))?;
    }
    sources.sort_by_key(|&(number, _)| number);
    for same in sources.chunk_by(|a, b| a.0 == b.0) {
        sink.add(same.iter().map(|&(_, node)| node).chain([!literals[same[0].0 as usize]]))?;
    }
    Ok(literals)
}

fn link_values(
    arcs: &Arcs,
    literals: &[Literal],
    view: View,
    counts: &[i64],
    abbreviate: bool,
    sink: &mut Sink,
) -> Work<()> {
    let runs = |literals| Runs { literals, abbreviate, blocks: FxHashMap::default() };
    let (mut values, mut clause) =
        (runs((0..view.size).map(|value| view.literal(value)).collect()), Vec::new());
    for (arc, &literal) in arcs.arcs.iter().zip(literals) {
        let edges = arcs.edges(arc);
        match sole_gap(edges, view.size) {
            _ if edges[0].values().len() == view.size as usize => continue,
            Some(gap) if edges[0].values().len() > 1 || edges.len() > 1 => clause.push(!view.literal(gap)),
            _ => edges.iter().try_for_each(|edge| values.append(edge.values(), &mut clause, sink))?,
        }
        sink.add(clause.drain(..).chain([!literal]))?;
    }
    let mut supports = runs(literals.to_vec());
    arcs.sweep(view.size, |value, bounds| {
        // If every arc has the value, it is lost only with them all, and then the root is too.
        if counts[value as usize] == literals.len() as i64 {
            return Ok(());
        }
        bounds.chunks(2).try_for_each(|run| supports.append(run[0]..run[1], &mut clause, sink))?;
        sink.add(clause.drain(..).chain([!view.literal(value)]))
    })
}

/// Gives each node of the next layer a literal, and ties it to the arcs that enter it.
fn name_targets(arcs: &Arcs, literals: &[Literal], width: usize, sink: &mut Sink) -> Work<Vec<OnPath>> {
    if width == 1 {
        return Ok(vec![None]);
    }
    let mut entering: Vec<(u32, Literal)> =
        arcs.arcs.iter().map(|arc| arc.to).zip(literals.iter().copied()).collect();
    entering.sort_by_key(|&(to, _)| to);
    let name = |entering: &[(u32, Literal)]| {
        if let [(_, only)] = *entering {
            return Ok(Some(only));
        }
        let node = sink.fresh();
        entering.iter().try_for_each(|&(_, arc)| sink.add([!arc, node]))?;
        sink.add(entering.iter().map(|&(_, arc)| arc).chain([!node])).map(|()| Some(node))
    };
    entering.chunk_by(|a, b| a.0 == b.0).map(name).collect()
}
