//! The `chain` encoding: the layered graph cut into small blocks, each `minimal`.
//!
//! The nodes at a cut are the values of one hidden variable. Blocks that share only that variable
//! are GAC together when each is GAC alone. The cuts are chosen by dynamic programming.
//!
//! Coding the nodes by their order instead is far smaller for counters, but lets only bounds cross
//! a cut. Such a chain is used only once varisat has proved it GAC.

use super::{Settings, Sink, cuts::Code, gaps::Gaps, layered, minimal};
use crate::{
    automata::Graph,
    budget::{Budget, Stop, Work, attempt},
    core::{Layout, Rows, View},
    primes::{canonical, irredundant},
    steps,
};
use rustc_hash::FxHashMap;
use std::{ops::Range, rc::Rc};

/// Limits on a block that is to be `minimal`.
const MOST_LAYERS: usize = 6;
const MOST_ROWS: usize = 160;
const MOST_BOOLEANS: u32 = 48;
const MOST_CANDIDATES: usize = 4000;
/// A block is dropped once its candidates are this many times the clauses that it must beat.
const CANDIDATES_A_CLAUSE: usize = 6;
/// Larger graphs are not tried with order codes, whose proof would take too long.
const MOST_EDGES_PROVED: usize = 4000;
const STEPS_A_PROOF_BYTE: u64 = 8;
/// A chain with more Booleans than this is not searched for clauses that its neighbours absorb.
const MOST_BOOLEANS_PRUNED: u32 = 400;

/// Some layers, and their clauses.
type Block = (Range<usize>, Rc<Sink>);
/// Clauses, then literals.
type Cost = (usize, usize);

fn cost(sink: &Sink) -> Cost {
    (sink.clauses().len(), sink.literals())
}

struct Chain<'a> {
    graph: &'a Graph,
    code: Code,
    settings: Settings,
    budget: &'a mut Budget,
    most_literals: usize,
    /// Long graphs repeat the same few blocks. One that failed has the candidates that it was allowed.
    known: FxHashMap<(Vec<u32>, Rows), Result<Rc<Sink>, usize>>,
}

impl Chain<'_> {
    fn paths(&self, span: Range<usize>) -> u64 {
        let mut counts = vec![1u64; self.graph.width(span.end)];
        for layer in self.graph.layers()[span].iter().rev() {
            counts = layer
                .nodes()
                .map(|edges| {
                    edges.iter().map(|edge| counts[edge.to as usize] * edge.values().len() as u64).sum()
                })
                .collect();
        }
        counts.iter().sum()
    }

    /// The clauses for `span`, over the cut before it, its columns, and the cut after it.
    fn block(&mut self, span: Range<usize>, paths: u64, most_candidates: usize) -> Work<Option<Rc<Sink>>> {
        let (graph, code) = (self.graph, &self.code);
        let columns = graph.layers()[span.clone()].iter().map(|layer| layer.column.size);
        let (before, after) = (code.sizes(graph.width(span.start)), code.sizes(graph.width(span.end)));
        let sizes: Vec<u32> = before.into_iter().chain(columns).chain(after).collect();
        let small = paths <= MOST_ROWS as u64 && Layout::new(sizes.clone()).visible() <= MOST_BOOLEANS;
        // A single layer must have some encoding, so that every graph has a chain.
        let essential = span.len() == 1 && matches!(code, Code::OneHot);
        if !small && !essential {
            return Ok(None);
        }
        self.budget.spend(8 + paths as usize * (1 + sizes.len() / 4))?;
        let (mut rows, mut row) = (Rows::new(sizes.len()), Vec::new());
        for from in 0..graph.width(span.start) as u32 {
            graph.visit_paths(span.clone(), from, |values, to| {
                row.clear();
                code.cells(graph, span.start, from, &mut row);
                row.extend_from_slice(values);
                code.cells(graph, span.end, to, &mut row);
                rows.push(&row);
            });
        }
        let key = (sizes, rows.sorted());
        match self.known.get(&key) {
            Some(Ok(block)) => return Ok(Some(block.clone())),
            Some(Err(allowed)) if *allowed >= most_candidates && !essential => return Ok(None),
            _ => {}
        }
        let block = Graph::from_rows(&key.1, &key.0, self.budget)?;
        let mut sink = self.settings.sink(key.0.clone());
        let listed = small
            .then(|| minimal::by_listing(&block, most_candidates, usize::MAX, &self.settings, self.budget));
        let encoded = match attempt(listed.unwrap_or(Err(Stop::TooBig)))? {
            Some(clauses) => sink.adopt(clauses).map(|()| Some(Rc::new(sink)))?,
            None if essential => layered::encode(&block, &mut sink).map(|()| Some(Rc::new(sink)))?,
            None => None,
        };
        self.known.insert(key, encoded.clone().ok_or(most_candidates));
        Ok(encoded)
    }

    fn declare_cut(&self, cut: usize, sink: &mut Sink) -> Work<Vec<View>> {
        self.code.sizes(self.graph.width(cut)).into_iter().map(|size| sink.fresh_variable(size)).collect()
    }

    /// The blocks of the cheapest chain, last first, or `None` if there is none within the limits.
    fn cheapest_blocks(&mut self) -> Work<Option<Vec<Block>>> {
        // For each cut: the least cost up to it and of its own variables, and the last block on the way.
        let mut costs: Vec<Option<Cost>> = vec![Some((0, 0))];
        let mut last_blocks = vec![None];
        for end in 1..=self.graph.arity() {
            let (mut best, mut last_block) = (None::<Cost>, None);
            for start in (end.saturating_sub(MOST_LAYERS)..end).rev() {
                let paths = self.paths(start..end);
                if let Some(so_far) = costs[start] {
                    let to_beat = best.map_or(MOST_CANDIDATES, |best| best.0.saturating_sub(so_far.0));
                    let block =
                        self.block(start..end, paths, (CANDIDATES_A_CLAUSE * to_beat).min(MOST_CANDIDATES))?;
                    let total =
                        block.as_ref().map(|block| (so_far.0 + cost(block).0, so_far.1 + cost(block).1));
                    if total.is_some_and(|total| best.is_none_or(|best| total < best)) {
                        (best, last_block) = (total, block.map(|block| (start..end, block)));
                    }
                }
                if paths > MOST_ROWS as u64 {
                    break;
                }
            }
            let mut declared = self.settings.sink(Vec::new());
            self.declare_cut(end, &mut declared)?;
            // Pruning seldom saves a third.
            let hopeful = best.filter(|best| best.1 - best.1 / 3 <= self.most_literals);
            costs.push(hopeful.map(|best| (best.0 + cost(&declared).0, best.1 + cost(&declared).1)));
            last_blocks.push(last_block);
        }
        let (mut blocks, mut end) = (Vec::new(), self.graph.arity());
        while end > 0 {
            let Some((span, block)) = last_blocks[end].take() else { return Ok(None) };
            end = span.start;
            blocks.push((span, block));
        }
        Ok(Some(blocks))
    }

    fn cheapest(&mut self) -> Work<Option<Sink>> {
        let Some(blocks) = self.cheapest_blocks()? else { return Ok(None) };
        let (mut sink, mut views) = (self.settings.sink(self.graph.sizes()), Vec::new());
        for (span, block) in blocks.into_iter().rev() {
            let after = self.declare_cut(span.end, &mut sink)?;
            views.extend(self.graph.layers()[span].iter().map(|layer| sink.view(layer.position())));
            views.extend_from_slice(&after);
            sink.embed(block.clauses(), block.hidden(), &views)?;
            views = after;
        }
        self.prune(&mut sink)?;
        Ok(Some(sink))
    }

    /// Drops the clauses that neighbouring blocks make redundant.
    fn prune(&mut self, sink: &mut Sink) -> Work<()> {
        let booleans = sink.layout().visible() + sink.hidden();
        let mut clauses = canonical(sink.clauses().iter().map(<[_]>::to_vec).collect());
        if booleans <= MOST_BOOLEANS_PRUNED
            && let Some(fewer) = attempt(self.budget.within(steps::CHAIN_PROOF, |budget| {
                irredundant(&clauses, sink.layout(), booleans, usize::MAX, budget)
            }))?
        {
            clauses = fewer;
        }
        sink.adopt(clauses)
    }
}

fn is_gac(graph: &Graph, chain: &Sink, settings: &Settings, budget: &mut Budget) -> Work<bool> {
    // Each value takes a call, which reads about every literal.
    budget.spend(2 * graph.arity() * chain.literals())?;
    let bytes = settings.search_budget(steps::CHAIN_PROOF).left().min(budget.left() / STEPS_A_PROOF_BYTE);
    let mut gaps = Gaps::new(graph, chain.clauses(), chain.hidden(), settings.deadline, bytes);
    let gap = gaps.find();
    budget.spend(((bytes - gaps.steps_left()) * STEPS_A_PROOF_BYTE) as usize)?;
    Ok(gap?.is_none())
}

/// The smallest chain for a graph that is not empty. `TooBig` if it has more than `most_literals`.
pub(crate) fn encode(
    graph: &Graph,
    settings: &Settings,
    budget: &mut Budget,
    most_literals: usize,
) -> Work<Sink> {
    let chain = |code, most_literals, budget: &mut Budget| {
        let settings = Settings { max_clauses: u64::MAX, ..settings.clone() };
        let found = attempt(
            Chain { graph, code, settings, budget, most_literals, known: FxHashMap::default() }.cheapest(),
        )?;
        Work::Ok(found.flatten().filter(|sink| sink.literals() <= most_literals))
    };
    let mut best = None;
    if graph.edge_count() <= MOST_EDGES_PROVED
        && graph.layers().iter().any(|layer| layer.width() > 2)
        && let Some(code) = Code::order(graph, MOST_LAYERS - 1)
        && let Some(ordered) = budget
            .within(settings.search_budget(steps::CHAIN_BY_ORDER).left().min(budget.left() / 2), |budget| {
                chain(code, most_literals, budget)
            })?
    {
        let proof = budget.within(budget.left() / 2, |budget| is_gac(graph, &ordered, settings, budget));
        best = (attempt(proof)? == Some(true)).then_some(ordered);
    }
    let one_hot = chain(
        Code::OneHot,
        best.as_ref().map_or(most_literals, |best| most_literals.min(2 * best.literals())),
        budget,
    )?;
    let fitting =
        one_hot.into_iter().chain(best).filter(|sink| sink.clauses().len() as u64 <= settings.max_clauses);
    fitting.min_by_key(cost).ok_or(Stop::TooBig)
}
