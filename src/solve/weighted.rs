//! Search that suits large tables: it maintains arc consistency, and learns no clause from a conflict.
//!
//! A table's reason names most of its columns, so a learnt clause costs much and says little. This
//! branches on the variable with the most failures for each value left (dom/wdeg; Boussemart et al.,
//! 2004), restarts, and keeps the refuted branches as nogoods (Lecoutre et al., 2007).

use crate::{
    bundle::{Bundle, Origin},
    core::{Literal, Strength},
    runtime::{Cause, Conflict, Kernel},
    search::{Interrupted, Meter, Solution},
};

/// Failures in the first run. Each later run is a tenth longer.
const FIRST_RUN: u64 = 30;

pub(super) struct Weighted<'b> {
    bundle: &'b Bundle,
    kernel: Kernel<'static>,
    weights: Vec<f64>,
    /// The hidden Booleans of constraints weaker than GAC, which may have no values although the
    /// variables all have.
    doubtful: Vec<u32>,
    /// Each literal decided on the way here, or asserted since its negation failed.
    branch: Vec<(Literal, Step)>,
    /// The variable whose choice failed last. It goes first until it has a value that does not.
    culprit: Option<usize>,
    run_length: u64,
    failures: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Decided,
    Refuted,
}

impl<'b> Weighted<'b> {
    pub fn new(bundle: &'b Bundle, choices: &[Literal]) -> Weighted<'b> {
        let mut weights = vec![1e-3; bundle.layout.arity()];
        let scopes = bundle.parts.constraints.iter().flat_map(|constraint| &constraint.scope);
        scopes.for_each(|variable| weights[variable.index()] += 1e-3);
        let weak = bundle.constraints().filter(|&id| bundle.relation_of(id).strength != Strength::Gac);
        let mut search = Weighted {
            bundle,
            kernel: Kernel::shared(bundle, &[]),
            weights,
            doubtful: weak.flat_map(|id| bundle.hidden_booleans(id)).collect(),
            branch: Vec::new(),
            culprit: None,
            run_length: FIRST_RUN,
            failures: 0,
        };
        choices.iter().for_each(|&choice| search.require(vec![choice]));
        search
    }

    /// A solution, or `None` if there is none. After an interruption, it goes on where it was.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<Option<Solution<'b>>, Interrupted> {
        while self.kernel.root_conflict.is_none() {
            let Some(decision) = self.decision() else {
                return Ok(Some(Solution::of(self.bundle, &self.kernel)));
            };
            let ticks = self.kernel.ticks;
            self.branch.push((decision, Step::Decided));
            match self.kernel.decide(decision) {
                Ok(()) => self.culprit = None,
                Err(conflict) => {
                    let is_visible = decision.boolean() < self.bundle.layout.visible();
                    self.culprit = is_visible.then(|| self.bundle.layout.position_of(decision.boolean()));
                    self.recover(conflict);
                }
            }
            if self.failures >= self.run_length {
                self.restart();
            }
            meter.spend(self.kernel.ticks - ticks)?;
        }
        Ok(None)
    }

    /// Leaves the solution just found for good, whatever its hidden Booleans. Returns whether others may follow.
    pub fn pass(&mut self) -> bool {
        let visible = self.bundle.layout.visible();
        let is_choice =
            |&(literal, step): &(Literal, Step)| step == Step::Decided && literal.boolean() < visible;
        let Some(last) = self.branch.iter().rposition(is_choice) else { return false };
        if let Err(conflict) = self.refute(last) {
            self.recover(conflict);
        }
        true
    }

    fn decision(&self) -> Option<Literal> {
        let (layout, trail) = (&self.bundle.layout, &self.kernel.trail);
        let open = |variable| layout.literals(variable).filter(|&literal| trail.is_unset(literal));
        let rate = |variable: usize| {
            let left = open(variable).count();
            (left > 0).then(|| (self.weights[variable] / left as f64, variable))
        };
        let best = || (0..layout.arity()).rev().filter_map(rate).max_by(|a, b| a.0.total_cmp(&b.0));
        match self.culprit.and_then(rate).or_else(best) {
            Some((_, variable)) => open(variable).next(),
            None => self
                .doubtful
                .iter()
                .map(|&boolean| Literal::new(boolean, false))
                .find(|&literal| trail.is_unset(literal)),
        }
    }

    /// Refutes the last decision, and the ones before for as long as that fails too.
    fn recover(&mut self, mut conflict: Conflict) {
        loop {
            self.blame(conflict);
            self.failures += 1;
            let Some(last) = self.branch.iter().rposition(|&(_, step)| step == Step::Decided) else {
                self.kernel.root_conflict = Some(conflict);
                return;
            };
            match self.refute(last) {
                Ok(()) => return,
                Err(next) => conflict = next,
            }
        }
    }

    /// Goes back to the decision at `place` in the branch, and asserts its negation.
    fn refute(&mut self, place: usize) -> Result<(), Conflict> {
        let refutation = !self.branch[place].0;
        let undone = self.branch.drain(place..).filter(|&(_, step)| step == Step::Decided).count();
        self.branch.push((refutation, Step::Refuted));
        self.kernel.backtrack(self.kernel.trail.depth() - undone);
        self.kernel.assert(refutation)
    }

    /// The variables of the constraint that failed share one failure, as far as they were still open.
    fn blame(&mut self, conflict: Conflict) {
        let layout = &self.bundle.layout;
        let variables: Vec<usize> = match (conflict.cause, self.kernel.origin(conflict.cause)) {
            (Cause::Propagator(_), Some(Origin::Constraint(id))) => {
                self.bundle.parts.constraints[id].scope.iter().map(|variable| variable.index()).collect()
            }
            _ => {
                let mut clause = Vec::from_iter(conflict.literal);
                self.kernel.antecedents(conflict.literal, conflict.cause, &mut clause);
                let visible = clause.iter().filter(|literal| literal.boolean() < layout.visible());
                let mut variables =
                    Vec::from_iter(visible.map(|literal| layout.position_of(literal.boolean())));
                variables.sort_unstable();
                variables.dedup();
                variables
            }
        };
        let trail = &self.kernel.trail;
        let is_recent = |literal: Literal| {
            trail.is_unset(literal) || trail.record(literal).depth as usize == trail.depth()
        };
        let open: Vec<usize> =
            variables.into_iter().filter(|&variable| layout.literals(variable).any(is_recent)).collect();
        open.iter().for_each(|&variable| self.weights[variable] += 1.0 / open.len() as f64);
    }

    /// Each refutation holds under the decisions before it.
    fn restart(&mut self) {
        (self.failures, self.run_length, self.culprit) = (0, self.run_length + self.run_length / 10, None);
        self.kernel.backtrack(0);
        let mut undone = Vec::new();
        for (literal, step) in std::mem::take(&mut self.branch) {
            match step {
                Step::Decided => undone.push(!literal),
                Step::Refuted => self.require([&undone[..], &[literal]].concat()),
            }
        }
    }

    /// Adds a clause at the root.
    fn require(&mut self, mut clause: Vec<Literal>) {
        let kernel = &mut self.kernel;
        if kernel.root_conflict.is_some() || clause.iter().any(|&literal| kernel.trail.is_true(literal)) {
            return;
        }
        let last = clause[0];
        clause.retain(|&literal| kernel.trail.is_unset(literal));
        match clause[..] {
            [] => kernel.root_conflict = kernel.assert(last).err(),
            [unit] => kernel.root_conflict = kernel.assert(unit).err(),
            _ => _ = kernel.store.add(&clause),
        }
    }
}
