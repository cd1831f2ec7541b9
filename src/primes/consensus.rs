//! The primes of a few clauses on many Booleans, by Tison's method: resolve on each Boolean once, and
//! keep only what nothing subsumes. Its work goes by the primes, where the SAT engine's also goes by the
//! prime implicants, of which n clauses without a common Boolean have 2^n.

use super::canonical;
use crate::{
    budget::{Budget, Stop, Work},
    core::{Clauses, Literal},
};

/// Sorted literals, and a bit for each that rules out most subsumptions at once.
struct Signed(u64, Vec<Literal>);

impl Signed {
    fn subsumes(&self, other: &Signed) -> bool {
        self.0 & !other.0 == 0 && self.1.iter().all(|literal| other.1.binary_search(literal).is_ok())
    }
}

/// In canonical order, or `TooBig` if at some point there are more than `limit`.
pub(crate) fn primes(clauses: &Clauses, booleans: u32, limit: usize, budget: &mut Budget) -> Work<Clauses> {
    let mut insert = |mut clause: Vec<Literal>, kept: &mut Vec<Signed>| {
        budget.spend(clause.len() + kept.len() / 16)?;
        clause.sort_unstable();
        clause.dedup();
        let new = Signed(clause.iter().fold(0, |bits, literal| bits | 1 << (literal.code() % 64)), clause);
        if new.1.windows(2).all(|pair| pair[0] != !pair[1]) && !kept.iter().any(|old| old.subsumes(&new)) {
            kept.retain(|old| !new.subsumes(old));
            kept.push(new);
        }
        if kept.len() > limit { Err(Stop::TooBig) } else { Ok(()) }
    };
    let mut kept = Vec::new();
    clauses.iter().try_for_each(|clause| insert(clause.to_vec(), &mut kept))?;
    for pivot in (0..booleans).map(Literal::positive) {
        let [positive, negative] = [pivot, !pivot].map(|literal| {
            let holding = kept.iter().filter(|clause| clause.1.contains(&literal));
            Vec::from_iter(
                holding
                    .map(|clause| Vec::from_iter(clause.1.iter().copied().filter(|&other| other != literal))),
            )
        });
        for first in &positive {
            negative.iter().try_for_each(|second| insert([&first[..], second].concat(), &mut kept))?;
        }
    }
    Ok(canonical(kept.into_iter().map(|clause| clause.1).collect()))
}
