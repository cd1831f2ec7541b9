//! A tree decomposition, by eliminating the vertex whose neighbours weigh least.

use crate::budget::{Budget, Work, attempt};
use std::{cmp::Reverse, collections::BinaryHeap};

/// A weight is in sixteenths of a bit.
pub(super) const BIT: u64 = 16;
/// Beyond this, a bag is too large to say much about what to branch on first.
const HEAVIEST_BAG: u64 = 250 * BIT;

/// Vertices, each with its weight and its neighbours.
#[derive(Default)]
pub(super) struct Interactions {
    pub weights: Vec<u64>,
    neighbours: Vec<Vec<u32>>,
}

/// Bags of vertices in a forest. The bags that hold a vertex are connected, and some bag holds each edge.
pub(super) struct Decomposition {
    pub bags: Vec<Vec<u32>>,
    pub neighbours: Vec<Vec<usize>>,
}

impl Interactions {
    pub fn add_vertex(&mut self, weight: u64) -> u32 {
        self.weights.push(weight);
        self.neighbours.push(Vec::new());
        self.weights.len() as u32 - 1
    }

    pub fn add_edge(&mut self, a: u32, b: u32) {
        // Clauses in a row tend to be on the same variables.
        if a != b && !self.neighbours[a as usize].iter().rev().take(16).any(|&neighbour| neighbour == b) {
            self.neighbours[a as usize].push(b);
            self.neighbours[b as usize].push(a);
        }
    }

    pub fn add_clique(&mut self, vertices: &[u32]) {
        for (place, &a) in vertices.iter().enumerate() {
            vertices[..place].iter().for_each(|&b| self.add_edge(a, b));
        }
    }

    /// What the budget leaves uneliminated shares the last bag.
    pub fn decompose(&mut self, budget: &mut Budget) -> Work<Decomposition> {
        for adjacent in &mut self.neighbours {
            adjacent.sort_unstable();
            adjacent.dedup();
        }
        let (mut bags, mut homes) = (Vec::new(), vec![usize::MAX; self.weights.len()]);
        attempt(self.eliminate(&mut bags, &mut homes, budget))?;
        let rest = Vec::from_iter(
            (0..).zip(&homes).filter(|&(_, &home)| home == usize::MAX).map(|(vertex, _)| vertex),
        );
        rest.iter().for_each(|&vertex| homes[vertex as usize] = bags.len());
        bags.push(rest);
        let mut neighbours = vec![Vec::new(); bags.len()];
        for (number, bag) in bags.iter().enumerate() {
            if let Some(parent) =
                bag.iter().map(|&vertex| homes[vertex as usize]).filter(|&home| home > number).min()
            {
                neighbours[number].push(parent);
                neighbours[parent].push(number);
            }
        }
        Ok(Decomposition { bags, neighbours })
    }

    fn eliminate(&mut self, bags: &mut Vec<Vec<u32>>, homes: &mut [usize], budget: &mut Budget) -> Work<()> {
        let weight = |vertex: &u32| self.weights[*vertex as usize];
        let mut loads =
            Vec::from_iter(self.neighbours.iter().map(|adjacent| adjacent.iter().map(weight).sum::<u64>()));
        let mut queue = BinaryHeap::from_iter(loads.iter().copied().zip(0u32..).map(Reverse));
        while let Some(Reverse((load, vertex))) = queue.pop().filter(|next| next.0.0 <= HEAVIEST_BAG) {
            if homes[vertex as usize] != usize::MAX || load != loads[vertex as usize] {
                continue;
            }
            let mut bag = self.neighbours[vertex as usize].clone();
            // A vertex with many neighbours would take long to lose them one by one, so they stay listed.
            bag.retain(|&neighbour| homes[neighbour as usize] == usize::MAX);
            budget.spend(bag.len().pow(2) + 1)?;
            for &member in &bag {
                let (adjacent, load) = (&mut self.neighbours[member as usize], &mut loads[member as usize]);
                *load -= weight(&vertex);
                for other in bag.iter().filter(|&&other| other != member) {
                    if let Err(place) = adjacent.binary_search(other) {
                        adjacent.insert(place, *other);
                        *load += weight(other);
                    }
                }
                queue.push(Reverse((*load, member)));
            }
            homes[vertex as usize] = bags.len();
            bag.push(vertex);
            bags.push(bag);
        }
        Ok(())
    }
}
