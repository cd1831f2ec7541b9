//! The search: a sum over the values of one variable, and under each a product of the parts left.
//!
//! It enters no branch without a solution. A witness vouches for one value of each decision, and a
//! clause-learning solver is asked about the others. That solver has a kernel of its own, so nothing that
//! it learns can change a part, and every result in the cache is true of its key alone.

use super::{
    FailureHook,
    cache::Cache,
    inconsistent,
    key::{self, PartKey},
    metered,
    output::Output,
    shares::Share,
    split::{PartSplitter, Pivot},
};
use crate::{
    budget::{Budget, Work},
    bundle::Bundle,
    core::{Literal, Meaning},
    runtime::Kernel,
    search::Solver,
};

use std::time::Instant;

/// Splitting reads about so many literals in the time of one step.
const LITERALS_A_STEP: usize = 4;
/// The steps of a branch, however small.
const BRANCH_STEPS: usize = 20;

/// A product whose `pending` parts, each with what to branch on, are still to come.
struct Branch<T> {
    leaves: Vec<Literal>,
    factors: Vec<T>,
    pending: Vec<(PartKey, Pivot)>,
}

/// A sum whose `untried` literals are still to come, and the product that it belongs to.
struct Decision<T> {
    key: PartKey,
    untried: Vec<Literal>,
    branches: Vec<T>,
    outer: Branch<T>,
}

pub(super) struct Descent<'b, O: Output> {
    bundle: &'b Bundle,
    kernel: Kernel<'static>,
    splitter: PartSplitter<'b>,
    shares: Vec<Share>,
    solver: Solver<'static>,
    /// What the solver is to assume, and where each level of the kernel starts in that.
    assumptions: Vec<Literal>,
    levels: Vec<usize>,
    /// A value for each position. On each pending part, it is a solution.
    witness: Vec<u32>,
    cache: Cache<O::Item>,
    focus: Vec<u32>,
    after_failure: FailureHook<'b>,
}

impl<'b, O: Output> Descent<'b, O> {
    pub fn new(
        bundle: &'b Bundle,
        kernel: Kernel<'static>,
        splitter: PartSplitter<'b>,
        shares: Vec<Share>,
        witness: Vec<u32>,
        after_failure: FailureHook<'b>,
    ) -> Self {
        let (solver, cache) = (Solver::new(kernel.clone()), Cache::new(O::heap_bytes));
        let (assumptions, levels, focus) = Default::default();
        Descent {
            bundle,
            kernel,
            splitter,
            shares,
            solver,
            assumptions,
            levels,
            witness,
            cache,
            focus,
            after_failure,
        }
    }

    /// The product of the solutions of the `whole`, with some more `factors`.
    pub fn run(
        mut self,
        whole: &[u8],
        factors: Vec<O::Item>,
        output: &mut O,
        budget: &mut Budget,
    ) -> Work<O::Item> {
        let mut branch = self.open(whole, true, output, budget)?.ok_or_else(inconsistent)?;
        branch.factors.extend(factors);
        let mut stack: Vec<Decision<O::Item>> = Vec::new();
        loop {
            let (mut decision, mut is_witnessed);
            if let Some((key, pivot)) = branch.pending.pop() {
                decision =
                    Decision { key, untried: self.alternatives(pivot), branches: Vec::new(), outer: branch };
                is_witnessed = true;
            } else {
                let product = output.product(&branch.leaves, branch.factors)?;
                let Some(unfinished) = stack.pop() else { return Ok(product) };
                (decision, is_witnessed) = (unfinished, false);
                decision.branches.push(product);
                self.leave();
            }
            branch = loop {
                let Some(literal) = decision.untried.pop() else {
                    if decision.branches.is_empty() {
                        return Err(inconsistent());
                    }
                    let sum = output.sum(decision.branches)?;
                    self.cache.insert(decision.key, sum.clone());
                    decision.outer.factors.push(sum);
                    break decision.outer;
                };
                match self.enter(literal, &decision.key, std::mem::take(&mut is_witnessed), output, budget)? {
                    Some(next) => {
                        stack.push(decision);
                        break next;
                    }
                    None => self.leave(),
                }
            };
        }
    }

    fn values(&self, position: usize) -> impl Iterator<Item = Literal> + '_ {
        self.bundle.layout.literals(position).filter(|&value| !self.kernel.trail.is_false(value))
    }

    fn is_witnessed(&self, literal: Literal) -> bool {
        let position = self.splitter.position_of(literal.boolean()).expect("it is visible");
        match self.bundle.layout.view(position).meaning(literal) {
            Meaning::Takes(value) => self.witness[position] == value,
            Meaning::Lacks(value) => self.witness[position] != value,
        }
    }

    /// A literal for each branch, and last for the one that the witness is in.
    fn alternatives(&self, pivot: Pivot) -> Vec<Literal> {
        match pivot {
            Pivot::Position(position) => {
                let witnessed =
                    self.bundle.layout.literal(position as usize, self.witness[position as usize]);
                self.values(position as usize)
                    .filter(|&value| value != witnessed)
                    .chain([witnessed])
                    .collect()
            }
            Pivot::Share(share) => {
                let holds = |&literal: &Literal| {
                    self.kernel.trail.is_true(literal)
                        || (self.kernel.trail.is_unset(literal) && self.is_witnessed(literal))
                };
                let witnessed = Literal::new(
                    self.bundle.booleans() + share,
                    self.shares[share as usize].literals.iter().any(holds),
                );
                vec![!witnessed, witnessed]
            }
        }
    }

    /// Takes a branch in a part, until `leave`. `None` if that has no solution.
    fn enter(
        &mut self,
        value: Literal,
        part: &[u8],
        is_witnessed: bool,
        output: &mut O,
        budget: &mut Budget,
    ) -> Work<Option<Branch<O::Item>>> {
        let (start, ticks) = (self.assumptions.len(), self.kernel.ticks);
        match value.boolean().checked_sub(self.bundle.booleans()) {
            Some(share) if !value.is_positive() => {
                self.assumptions.extend(self.shares[share as usize].literals.iter().map(|&literal| !literal))
            }
            _ => self.assumptions.push(value),
        }
        self.levels.push(start);
        self.kernel.trail.open_level();
        let propagated =
            self.assumptions[start..].iter().try_for_each(|&literal| self.kernel.assert(literal));
        budget.spend(BRANCH_STEPS + (self.kernel.ticks - ticks) as usize)?;
        if propagated.is_ok() { self.open(part, is_witnessed, output, budget) } else { Ok(None) }
    }

    fn leave(&mut self) {
        self.assumptions.truncate(self.levels.pop().expect("a branch was entered"));
        self.kernel.backtrack(self.levels.len());
    }

    fn open(
        &mut self,
        part: &[u8],
        is_witnessed: bool,
        output: &mut O,
        budget: &mut Budget,
    ) -> Work<Option<Branch<O::Item>>> {
        budget.spend(self.splitter.split(part, &mut self.kernel)? / LITERALS_A_STEP)?;
        let (mut factors, mut pending) = (Vec::new(), Vec::new());
        self.focus.clear();
        for piece in self.splitter.pieces() {
            let (pivot, key) = (piece.pivot(), piece.key.finish());
            if let Some(known) = pivot.and_then(|_| self.cache.get(key)) {
                factors.push(known);
                continue;
            }
            pending.extend(pivot.map(|pivot| (PartKey::from(key), pivot)));
            if !is_witnessed {
                key::read(key, self.kernel.network.booleans, &mut self.focus);
            }
        }
        if !self.focus.is_empty() && !self.find_witness(budget)? {
            return Ok(None);
        }
        for &position in &self.splitter.free {
            factors.push(output.any_of(&Vec::from_iter(self.values(position)))?);
        }
        Ok(Some(Branch { leaves: self.splitter.leaves.clone(), factors, pending }))
    }

    fn find_witness(&mut self, budget: &mut Budget) -> Work<bool> {
        let (start, conflicts) = (Instant::now(), self.solver.statistics.conflicts);
        let is_found =
            metered(budget, |meter| self.solver.solve_within(&self.assumptions, &mut self.focus, meter))?;
        if self.solver.statistics.conflicts > conflicts {
            (self.after_failure)(start.elapsed())?;
        }
        if !is_found {
            return Ok(false);
        }
        for &boolean in &self.focus {
            let Some(position) = self.splitter.position_of(boolean) else { continue };
            let literal = Literal::new(boolean, self.solver.kernel.trail.is_true(Literal::positive(boolean)));
            if let Meaning::Takes(value) = self.bundle.layout.view(position).meaning(literal) {
                self.witness[position] = value;
            }
        }
        Ok(true)
    }
}
