//! Sets each hidden Boolean that the open clauses have with one sign only.
//!
//! That loses no solution of the declared variables. It clears away what is left of a counter or a chain
//! of implications once it can no longer fail, which would otherwise keep its variables in one part.

use super::{inconsistent, residue::Residue};
use crate::{
    budget::Work,
    bundle::Bundle,
    core::{Clauses, Encoding, Id, Literal},
    runtime::Kernel,
};

pub(super) struct Purifier {
    /// Those with a hidden Boolean that may come to be pure.
    clauses: Clauses,
    /// For each literal of such a Boolean, the clauses that hold it. Empty if there are none at all.
    holders: Vec<Vec<u32>>,
    pending: Vec<u32>,
}

impl Purifier {
    pub fn new(bundle: &Bundle, residue: &Residue) -> Purifier {
        // The values determine the nodes of a layered graph, so none of them is ever pure.
        let is_watched = |literal: &&Literal| {
            let is_layered =
                |&owner| bundle.relation_of(Id::from_number(owner)).encoding == Encoding::Layered;
            literal.boolean() >= bundle.layout.visible()
                && !residue.owners.get(literal.boolean() as usize).is_some_and(is_layered)
        };
        let clauses: Clauses =
            residue.clauses().filter(|clause| clause.iter().any(|literal| is_watched(&literal))).collect();
        let mut holders = vec![Vec::new(); if clauses.len() > 0 { 2 * residue.end() as usize } else { 0 }];
        for (number, clause) in (0..).zip(clauses.iter()) {
            clause.iter().filter(is_watched).for_each(|literal| holders[literal.index()].push(number));
        }
        Purifier { clauses, holders, pending: Vec::new() }
    }

    /// Starts from `booleans`, at the kernel's present level. Returns the clauses that it read.
    pub fn purify(&mut self, booleans: &[u32], kernel: &mut Kernel) -> Work<usize> {
        let mut work = 0;
        self.pending.extend(if self.holders.is_empty() { &[] } else { booleans });
        while let Some(boolean) = self.pending.pop() {
            let (positive, trail) = (Literal::positive(boolean), &kernel.trail);
            if !trail.is_unset(positive) {
                continue;
            }
            let open = |literal: Literal| {
                let clauses =
                    self.holders[literal.index()].iter().map(|&holder| self.clauses.get(holder as usize));
                clauses.filter(|clause| !clause.iter().any(|&member| trail.is_true(member)))
            };
            work += 2;
            let pure = match [positive, !positive].map(|literal| open(literal).next().is_some()) {
                [true, false] => positive,
                [false, true] => !positive,
                _ => continue,
            };
            let freed = Vec::from_iter(open(pure).flatten().map(|literal| literal.boolean()));
            work += freed.len();
            self.pending.extend(freed);
            kernel.assert(pure).map_err(|_| inconsistent())?;
        }
        Ok(work)
    }
}
