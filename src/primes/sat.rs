//! The reference engine: primes by incremental SAT calls (Previti et al., IJCAI 2015).
//!
//! One solver holds the relation. Another, with a Boolean for each literal, proposes a clause that
//! meets every model seen so far and contains no prime found so far. The proposal is made minimal
//! against those models, so if the relation implies it, it is prime; if not, a new model comes back.

use super::Implicates;
use crate::{
    budget::{Deadline, Stop, Work},
    core::{Clauses, Literal},
    sat::Sat,
};

/// Bits that the models seen may fill before the relation counts as too big.
const MOST_MODEL_BITS: usize = 1 << 31;

pub(crate) struct SatEngine {
    relation: Sat,
    deadline: Deadline,
}

/// For each literal of a vocabulary, the models seen in which it is true.
struct Seen {
    meets: Vec<Vec<u64>>,
    count: usize,
}

impl Seen {
    fn add(&mut self, true_places: &[usize]) {
        if self.count.is_multiple_of(64) {
            self.meets.iter_mut().for_each(|models| models.push(0));
        }
        true_places.iter().for_each(|&place| self.meets[place][self.count / 64] |= 1 << (self.count % 64));
        self.count += 1;
    }

    /// Drops from `places`, which meets every model, each literal that it can do without.
    fn minimise(&self, places: &mut Vec<usize>) {
        let mut index = 0;
        while let Some(&place) = places.get(index) {
            let others = |word: usize| {
                places
                    .iter()
                    .filter(|&&other| other != place)
                    .fold(0, |met, &other| met | self.meets[other][word])
            };
            if self.meets[place].iter().enumerate().all(|(word, &met)| met & !others(word) == 0) {
                places.remove(index);
            } else {
                index += 1;
            }
        }
    }
}

impl SatEngine {
    /// `clauses` are over `booleans` Booleans, hidden ones included, and state the domains too.
    pub fn new(clauses: &Clauses, booleans: u32, deadline: Deadline) -> SatEngine {
        let mut relation = Sat::new(booleans, deadline);
        clauses.iter().for_each(|clause| relation.add(clause));
        SatEngine { relation, deadline }
    }
}

impl Implicates for SatEngine {
    fn minimal_clauses(
        &mut self,
        given: Option<Literal>,
        vocabulary: &[Literal],
        limit: usize,
    ) -> Work<Vec<Vec<Literal>>> {
        let rail = |place: usize| Literal::positive(place as u32);
        let mut proposer = Sat::new(vocabulary.len() as u32, self.deadline);
        for place in (1..vocabulary.len()).filter(|&place| vocabulary[place - 1] == !vocabulary[place]) {
            proposer.add(&[!rail(place - 1), !rail(place)]);
        }
        let mut seen = Seen { meets: vec![Vec::new(); vocabulary.len()], count: 0 };
        let mut primes = Vec::new();
        while let Some(proposal) = proposer.find(&[])? {
            let mut places: Vec<usize> =
                (0..vocabulary.len()).filter(|&place| proposal.satisfies(rail(place))).collect();
            seen.minimise(&mut places);
            let negation: Vec<Literal> =
                given.into_iter().chain(places.iter().map(|&place| !vocabulary[place])).collect();
            if let Some(model) = self.relation.find(&negation)? {
                let true_places: Vec<usize> =
                    (0..vocabulary.len()).filter(|&place| model.satisfies(vocabulary[place])).collect();
                proposer.add(&true_places.iter().map(|&place| rail(place)).collect::<Vec<_>>());
                seen.add(&true_places);
            } else {
                proposer.add(&places.iter().map(|&place| !rail(place)).collect::<Vec<_>>());
                primes.push(places.iter().map(|&place| vocabulary[place]).collect());
            }
            if primes.len() > limit || seen.count * vocabulary.len() > MOST_MODEL_BITS {
                return Err(Stop::TooBig);
            }
        }
        Ok(primes)
    }

    fn implies(&mut self, clause: &[Literal]) -> Work<bool> {
        Ok(!self.relation.solve(&clause.iter().map(|&literal| !literal).collect::<Vec<_>>())?)
    }
}
