//! Checks clauses against the source that they stand for: the same solutions, and the strength stated.
//!
//! Nothing here uses the encoders, the prime engines, the runtime or the search. `bundle`, `library`
//! and `cnf` pair a `formula` with its `source` as a `claim`. That is settled by `solutions`, then
//! by `induction`, `counts`, `absorption`, `exhaustion` or `closure`, or else by `sampling`. `shrink` makes a
//! failure readable. Arithmetic adds `narrowing`, `sharing` and `whole_tuples`.

mod absorption;
mod bundle;
mod claim;
mod closure;
mod cnf;
mod complete;
mod countable;
mod counts;
mod diagram;
mod exhaustion;
mod formula;
mod induction;
mod library;
mod narrowing;
mod random;
mod reference;
mod report;
mod sampling;
mod sharing;
mod shrink;
mod solutions;
mod source;
mod strengthening;
#[cfg(test)]
mod tests;
mod unit_checker;
mod whole_tuples;

pub use {
    bundle::verify,
    cnf::{UserCnf, verify_cnf},
    complete::{Completion, complete_cnf},
    library::verify_library,
    report::{Check, Counterexample, Fault, Status, Verification},
};

use crate::{
    budget::{Budget, Deadline},
    progress::Progress,
};
use std::time::Instant;

/// How the strength of a relation is checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VerifyMethod {
    /// Shortcuts for layered and for narrow Boolean relations, then the cheaper of exhaustion and SAT.
    #[default]
    Auto,
    /// Visit every state in which propagation can end.
    Exhaustion,
    /// Ask varisat for a state in which propagation has missed a value.
    Sat,
    /// Try seeded random tuples and domains, which proves nothing.
    Sampling,
}

/// How to verify. Start from the default and set what differs.
///
/// Work runs on the current rayon pool, and the result does not depend on its size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// How strengths are checked.
    pub method: VerifyMethod,
    /// Multiplies every budget. A relation whose proof exceeds its budget is [`Status::Sampled`].
    pub effort: u32,
    /// For a [`UserCnf`]: take it as given that each variable has exactly one value, so that the
    /// file need not say so.
    pub assume_domains: bool,
    /// When to give up. Passing it is always an error, never a weaker result.
    pub deadline: Option<Instant>,
    /// Once another thread or a signal handler sets this, it is as if the deadline had passed.
    pub cancel: Option<&'static std::sync::atomic::AtomicBool>,
    /// Told of each check finished.
    pub progress: Option<Progress>,
}

impl Default for VerifyOptions {
    fn default() -> VerifyOptions {
        VerifyOptions {
            method: VerifyMethod::Auto,
            effort: 1,
            assume_domains: false,
            deadline: None,
            cancel: None,
            progress: None,
        }
    }
}

impl VerifyOptions {
    fn deadline(&self) -> Deadline {
        Deadline { moment: self.deadline, cancel: self.cancel }
    }

    fn budget(&self, steps: u64) -> Budget {
        self.deadline().budget(steps.saturating_mul(self.effort.max(1).into()))
    }
}

/// The index of a value for each position.
type Tuple = Vec<u32>;
