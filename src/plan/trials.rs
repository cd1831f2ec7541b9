//! The searches by which `auto` improves on a plain encoding, and what one relation may spend on them.

use super::Chooser;
use crate::{
    budget::{Budget, Work, attempt},
    core::Encoding,
    steps,
};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Trial {
    Order,
    Minimal,
    Chain,
}

impl Trial {
    pub const ALL: [Trial; 3] = [Trial::Order, Trial::Minimal, Trial::Chain];

    /// The most that it is worth on any one relation.
    pub fn most_steps(self) -> u64 {
        match self {
            Trial::Order => steps::ORDER_TRIAL,
            Trial::Minimal => steps::MINIMAL_TRIAL,
            Trial::Chain => steps::CHAIN_TRIAL,
        }
    }
}

/// One number for each trial.
pub(super) type ByTrial<T> = [T; Trial::ALL.len()];

/// The steps that a relation may spend beyond what its own size earns, and how they paid.
#[derive(Clone, Debug)]
pub(super) struct Grant {
    extra: ByTrial<u64>,
    returns: Arc<Mutex<Returns>>,
}

#[derive(Debug, Default)]
pub(super) struct Returns {
    /// Steps spent on a trial count up if it won, and down if it lost.
    pub steps: ByTrial<i64>,
    /// The cost of each encoding that a contest finished.
    pub costs: Vec<(Encoding, usize)>,
}

impl Default for Grant {
    /// As much as is ever useful.
    fn default() -> Grant {
        Grant::new(Trial::ALL.map(Trial::most_steps))
    }
}

impl Grant {
    pub fn new(extra: ByTrial<u64>) -> Grant {
        Grant { extra, returns: Arc::default() }
    }

    pub fn returns(&self) -> MutexGuard<'_, Returns> {
        self.returns.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note(&self, encoding: Encoding, cost: usize) {
        self.returns().costs.push((encoding, cost));
    }
}

/// The trials on one graph.
pub(super) struct Trials<'g> {
    pub chooser: &'g Chooser,
    pub edges: u64,
    pub spent: ByTrial<u64>,
}

impl Trials<'_> {
    /// Runs `work` on the trial's budget, or on `useful` steps if those are fewer. `None` if it ran out.
    pub fn run<T>(
        &mut self,
        trial: Trial,
        useful: u64,
        work: impl FnOnce(&mut Budget) -> Work<T>,
    ) -> Work<Option<T>> {
        let earned = steps::TRIAL_LEAST + steps::TRIAL_EACH * self.edges;
        let granted = (earned + self.chooser.grant.extra[trial as usize]).min(trial.most_steps()).min(useful);
        let mut budget = self.chooser.search_budget(granted);
        let steps = budget.left();
        let outcome = attempt(work(&mut budget));
        self.spent[trial as usize] = (steps - budget.left()).min(granted);
        outcome
    }

    /// Tells the grant which trials paid.
    pub fn settle(self, paid: impl Fn(Trial) -> bool) {
        let mut returns = self.chooser.grant.returns();
        for trial in Trial::ALL {
            returns.steps[trial as usize] +=
                self.spent[trial as usize] as i64 * if paid(trial) { 1 } else { -1 };
        }
    }
}
