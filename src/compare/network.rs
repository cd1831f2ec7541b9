//! Binary constraints as bit matrices, and arc consistency on them (AC-3).

use super::{
    domains::{ValueSets, insert, members, words_for},
    gac::Problem,
};
use crate::{
    automata::Graph,
    budget::{Budget, Work},
};
use rustc_hash::FxHashMap;
use std::{collections::hash_map::Entry, rc::Rc};

/// The steps charged for each word of a matrix, so that the budget bounds memory too.
const STEPS_A_WORD: usize = 10;

/// For each value of one variable, the set of its supports in another.
#[derive(Clone)]
struct PairBits {
    row_words: usize,
    bits: Vec<u64>,
}

impl PairBits {
    /// A graph of two layers, read from `position` to the other.
    fn new(graph: &Graph, position: usize, budget: &mut Budget) -> Work<PairBits> {
        let sizes = graph.sizes();
        let row_words = words_for(sizes[1 - position]);
        budget.spend(STEPS_A_WORD * row_words * sizes[position] as usize + graph.tuple_count() as usize)?;
        let mut bits = vec![0; row_words * sizes[position] as usize];
        let side = usize::from(graph.layers()[0].position() != position);
        graph.visit_paths(0..2, 0, |pair, _| {
            insert(&mut bits[pair[side] as usize * row_words..], pair[1 - side])
        });
        Ok(PairBits { row_words, bits })
    }
}

/// A constraint seen from one of its variables.
#[derive(Clone)]
pub(super) struct Neighbour {
    pub to: usize,
    matrix: Rc<PairBits>,
}

impl Neighbour {
    /// The values of `to` that the constraint allows with `value`.
    pub fn row(&self, value: u32) -> &[u64] {
        &self.matrix.bits[value as usize * self.matrix.row_words..][..self.matrix.row_words]
    }

    /// Those of them that are left.
    pub fn supports<'a>(&'a self, value: u32, domains: &'a ValueSets) -> impl Iterator<Item = u32> + 'a {
        members(domains.within(self.to, self.row(value)))
    }

    pub fn sole_support(&self, value: u32, domains: &ValueSets) -> Option<u32> {
        let mut supports = self.supports(value, domains);
        supports.next().filter(|_| supports.next().is_none())
    }

    /// The steps for reading one row.
    pub fn cost(&self) -> usize {
        1 + self.matrix.row_words / 2
    }
}

pub(super) struct BinaryNetwork {
    /// For each variable, its constraints, by ascending `to`.
    links: Vec<Vec<Neighbour>>,
}

impl BinaryNetwork {
    /// Takes a problem with no constraint on more than two variables. Those on fewer are applied
    /// to `domains` here, which is node consistency.
    pub fn new(problem: &Problem, domains: &mut ValueSets, budget: &mut Budget) -> Work<BinaryNetwork> {
        let (mut links, mut matrices) = (vec![Vec::new(); domains.variables().len()], FxHashMap::default());
        for (number, scope) in &problem.constraints {
            let graph = &problem.graphs[*number];
            match scope[..] {
                _ if graph.is_empty() => domains.wiped_out = true,
                [] => {}
                [only] => _ = domains.retain(only, |value| graph.layers()[0].step(0, value).is_some()),
                _ => {
                    for position in 0..2 {
                        let matrix = match matrices.entry((number, position)) {
                            Entry::Occupied(known) => known.into_mut(),
                            Entry::Vacant(slot) => {
                                slot.insert(Rc::new(PairBits::new(graph, position, budget)?))
                            }
                        };
                        links[scope[position]]
                            .push(Neighbour { to: scope[1 - position], matrix: matrix.clone() });
                    }
                }
            }
        }
        links.iter_mut().for_each(|neighbours| neighbours.sort_by_key(|link: &Neighbour| link.to));
        Ok(BinaryNetwork { links })
    }

    /// The same with the constraints on each pair of variables as one.
    pub fn merged(mut self, budget: &mut Budget) -> Work<BinaryNetwork> {
        for links in &mut self.links {
            let mut merge = |parallel: &[Neighbour]| {
                let mut all = parallel[0].clone();
                for other in &parallel[1..] {
                    budget.spend(STEPS_A_WORD * other.matrix.bits.len())?;
                    let words = Rc::make_mut(&mut all.matrix).bits.iter_mut().zip(&other.matrix.bits);
                    words.for_each(|(word, theirs)| *word &= theirs);
                }
                Ok(all)
            };
            *links = links.chunk_by(|a, b| a.to == b.to).map(&mut merge).collect::<Work<_>>()?;
        }
        Ok(self)
    }

    pub fn links(&self, from: usize) -> &[Neighbour] {
        &self.links[from]
    }

    /// The constraints on one pair.
    pub fn between(&self, from: usize, to: usize) -> &[Neighbour] {
        let rest = &self.links[from][self.links[from].partition_point(|link| link.to < to)..];
        &rest[..rest.iter().take_while(|link| link.to == to).count()]
    }

    /// Restores arc consistency, given the variables whose domains may have changed.
    pub fn enforce_ac(
        &self,
        changed: impl IntoIterator<Item = usize>,
        domains: &mut ValueSets,
        budget: &mut Budget,
    ) -> Work<()> {
        let mut pending: crate::automata::Interner<usize> = changed.into_iter().collect();
        while let Some(source) = pending.pop().filter(|_| !domains.wiped_out) {
            for neighbour in self.links[source].chunk_by(|a, b| a.to == b.to).map(|parallel| parallel[0].to) {
                for link in self.between(neighbour, source) {
                    let values = domains.values(neighbour);
                    budget.spend(10 + values.len() * link.cost())?;
                    for value in values {
                        if link.supports(value, domains).next().is_none() {
                            domains.remove(neighbour, value);
                            pending.insert(neighbour);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
