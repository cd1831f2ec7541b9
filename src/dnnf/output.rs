//! Where the search's sums and products go: into a number, or into the nodes of a DNNF.

use crate::{
    budget::{Stop, Work},
    bundle::Gate,
    core::{Clauses, Layout, Literal},
    counting::{Count, Measure},
    limits,
};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Leaves go into a product in blocks of neighbouring Booleans, so that products can share them. A
/// block spans this many bits of a literal's code more than the blocks within it.
const BLOCK_BITS: u32 = 5;
/// Fewer inputs are no dearer than a node of their own.
const SMALLEST_BLOCK: usize = 4;

pub(super) trait Output {
    /// Stands for a set of solutions that is not empty.
    type Item: Clone;

    /// One position takes any of these values.
    fn any_of(&mut self, values: &[Literal]) -> Work<Self::Item>;

    /// `leaves` are ascending.
    fn product(&mut self, leaves: &[Literal], factors: Vec<Self::Item>) -> Work<Self::Item>;

    fn sum(&mut self, branches: Vec<Self::Item>) -> Work<Self::Item>;

    fn heap_bytes(item: &Self::Item) -> usize;
}

pub(super) struct Counter;

impl Output for Counter {
    type Item = Count;

    fn any_of(&mut self, values: &[Literal]) -> Work<Count> {
        Ok(Count::small(values.len() as u64))
    }

    fn product(&mut self, _: &[Literal], factors: Vec<Count>) -> Work<Count> {
        let mut product = Count::ONE;
        factors.iter().for_each(|factor| product.combine(factor));
        Ok(product)
    }

    fn sum(&mut self, branches: Vec<Count>) -> Work<Count> {
        let mut sum = Count::NONE;
        branches.iter().for_each(|branch| sum.unite(branch));
        Ok(sum)
    }

    fn heap_bytes(count: &Count) -> usize {
        count.heap_bytes()
    }
}

/// Writes each distinct node once, as a bundle holds it. Its items are the DNNF's inputs.
pub(super) struct NodeWriter {
    leaves: u32,
    nodes: Clauses,
    known: HashTable<u32>,
}

impl NodeWriter {
    pub fn new(layout: &Layout) -> NodeWriter {
        NodeWriter { leaves: 2 * layout.visible(), nodes: Clauses::default(), known: HashTable::new() }
    }

    pub fn finish(mut self, root: Option<Literal>) -> Clauses {
        let gate = if root.is_some() { Gate::Product } else { Gate::Sum };
        // A root about no position is an empty product already.
        if root.is_none_or(|root| {
            root.code() + 1 != self.leaves + self.nodes.len() as u32 || root.code() < self.leaves
        }) {
            self.nodes.push([Literal::from_code(gate as u32)].into_iter().chain(root));
        }
        self.nodes
    }

    fn node(&mut self, gate: Gate, inputs: &[Literal]) -> Work<Literal> {
        if let [only] = *inputs {
            return Ok(only);
        }
        let mut list = [&[Literal::from_code(gate as u32)], inputs].concat();
        list[1..].sort_unstable();
        let nodes = &mut self.nodes;
        let entry = self.known.entry(
            FxBuildHasher.hash_one(&list[..]),
            |&known| nodes.get(known as usize) == list,
            |&known| FxBuildHasher.hash_one(nodes.get(known as usize)),
        );
        let number = *entry.or_insert(nodes.len() as u32).get();
        if number as usize == nodes.len() {
            nodes.push(list);
        }
        if nodes.literals().len() > limits::DNNF_INPUTS {
            return Err(Stop::TooBig);
        }
        Ok(Literal::from_code(self.leaves + number))
    }

    /// The inputs that stand for `leaves`, which agree in the bits of their codes from `bits` up.
    fn blocks(&mut self, leaves: &[Literal], bits: u32) -> Work<Vec<Literal>> {
        if leaves.len() <= SMALLEST_BLOCK || bits <= BLOCK_BITS {
            return Ok(leaves.to_vec());
        }
        let (bits, mut inputs) = (bits - BLOCK_BITS, Vec::new());
        for block in leaves.chunk_by(|a, b| a.code() >> bits == b.code() >> bits) {
            match self.blocks(block, bits)? {
                parts if parts.len() < SMALLEST_BLOCK => inputs.extend(parts),
                parts => inputs.push(self.node(Gate::Product, &parts)?),
            }
        }
        Ok(inputs)
    }
}

impl Output for NodeWriter {
    type Item = Literal;

    fn any_of(&mut self, values: &[Literal]) -> Work<Literal> {
        self.node(Gate::Sum, values)
    }

    fn product(&mut self, leaves: &[Literal], mut factors: Vec<Literal>) -> Work<Literal> {
        factors.extend(self.blocks(leaves, u32::BITS.next_multiple_of(BLOCK_BITS))?);
        self.node(Gate::Product, &factors)
    }

    fn sum(&mut self, branches: Vec<Literal>) -> Work<Literal> {
        self.node(Gate::Sum, &branches)
    }

    fn heap_bytes(_: &Literal) -> usize {
        0
    }
}
