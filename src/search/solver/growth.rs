//! More Booleans and clauses between calls, and the assumptions to blame for a failed one.

use super::Solver;
use crate::{
    core::Literal,
    runtime::{Cause, Conflict},
};
use alloc::{vec, vec::Vec};

impl Solver<'_> {
    /// The kernel must have a network of its own.
    pub fn fresh(&mut self) -> Literal {
        self.phases.push(false);
        self.activity.push();
        self.analysis.push();
        self.kernel.fresh()
    }

    /// Adds a clause for good.
    pub fn add_clause(&mut self, clause: &[Literal]) {
        self.backtrack(0);
        self.assumed.clear();
        let (trail, mut open) = (&self.kernel.trail, Vec::new());
        for &literal in clause.iter().filter(|&&literal| !trail.is_false(literal)) {
            if trail.is_true(literal) || open.contains(&!literal) {
                return;
            }
            open.extend((!open.contains(&literal)).then_some(literal));
        }
        match open[..] {
            _ if self.kernel.root_conflict.is_some() => {}
            [] => self.kernel.root_conflict = Some(Conflict { literal: None, cause: Cause::Chosen }),
            [unit] => self.kernel.root_conflict = self.kernel.assert(unit).err(),
            _ => _ = self.keep(&open),
        }
    }

    /// After a call that found no solution: assumptions that have none together, the latest first.
    pub fn failed_assumptions(&mut self) -> Vec<Literal> {
        if self.kernel.root_conflict.is_some() {
            return Vec::new();
        }
        let failed = self.assumed[self.kernel.trail.depth()];
        let (mut core, mut pending, mut seen) = (vec![failed], vec![failed], vec![false; self.phases.len()]);
        while let Some(literal) = pending.pop() {
            let record = *self.kernel.trail.record(literal);
            if record.depth > 0 && !core::mem::replace(&mut seen[literal.boolean() as usize], true) {
                core.extend((record.cause == Cause::Chosen).then_some(!literal));
                self.kernel.antecedents(Some(!literal), record.cause, &mut pending);
            }
        }
        core[1..].sort_unstable_by_key(|&literal| core::cmp::Reverse(self.kernel.trail.record(literal).time));
        core
    }
}
