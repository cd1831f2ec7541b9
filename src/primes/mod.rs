//! Prime implicates. These algorithms know nothing of files or bundles.
//!
//! A clause is an implicate exactly when it holds a true literal of every model, so the primes are
//! the minimal such sets of literals. Four engines list them: `sat` for any relation, `bitset` for
//! truth tables, `transversals` for short lists of models, and `consensus` for a few wide clauses. Each
//! returns the same clauses in the same order, so the choice never shows in the output.

pub(crate) mod bitset;
pub(crate) mod consensus;
mod reduce;
mod sat;
mod transversals;

pub(crate) use {reduce::irredundant, sat::SatEngine, transversals::Models};

use crate::{
    budget::Work,
    core::{Clauses, Literal},
};

/// Answers questions about the implicates of one relation over its visible Booleans.
pub(crate) trait Implicates {
    /// The minimal clauses over a sorted `vocabulary` that hold wherever `given` does, in any order, each
    /// sorted. `TooBig` if there are more than `limit`.
    fn minimal_clauses(
        &mut self,
        given: Option<Literal>,
        vocabulary: &[Literal],
        limit: usize,
    ) -> Work<Vec<Vec<Literal>>>;

    fn implies(&mut self, clause: &[Literal]) -> Work<bool>;

    /// All primes over the first `booleans` Booleans, in canonical order.
    fn primes(&mut self, booleans: u32, limit: usize) -> Work<Clauses> {
        let vocabulary: Vec<Literal> = (0..2 * booleans).map(Literal::from_code).collect();
        Ok(canonical(self.minimal_clauses(None, &vocabulary, limit)?))
    }
}

/// Distinct sorted clauses, shortest first and then by their literals.
pub(crate) fn canonical(mut clauses: Vec<Vec<Literal>>) -> Clauses {
    clauses.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    clauses.dedup();
    clauses.into_iter().collect()
}
