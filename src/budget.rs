//! Work budgets and the deadline.
//!
//! Budgets count steps (see `steps`). The deadline never changes a result: passing it always fails
//! the whole job.

use crate::{cancel::CancelToken, error::Error};
use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

/// Why a piece of work ended early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It needs more steps or space than it was given. Another method may still succeed.
    TooBig,
    Timeout,
    /// The relation has no meaning, or the method asked for cannot apply. The text says why.
    Invalid(String),
}

impl Stop {
    /// The error for the user. `subject` is what was being worked on, and `way_out` is the advice
    /// if it was too big.
    pub fn into_error(self, subject: &str, way_out: &str) -> Error {
        match self {
            Stop::TooBig => Error::limit(format!("{subject} is too large")).with_help(way_out),
            Stop::Timeout => Error::limit(format!("time ran out on {subject}"))
                .with_help("raise `CompileOptions::deadline`"),
            Stop::Invalid(cause) => Error::input(format!("{subject}: {cause}")),
        }
    }
}

pub(crate) type Work<T> = Result<T, Stop>;

/// Turns running out of budget into `None`, for work that has a fallback.
pub(crate) fn attempt<T>(work: Work<T>) -> Work<Option<T>> {
    match work {
        Ok(result) => Ok(Some(result)),
        Err(Stop::TooBig) => Ok(None),
        Err(stop) => Err(stop),
    }
}

/// The moment at which all work is given up, if there is one, and flags that bring it forward to now.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deadline {
    moment: Option<Instant>,
    flags: [Option<&'static AtomicBool>; 2],
}

impl Deadline {
    /// It must not be used once `token` and its clones are gone.
    pub fn new(
        moment: Option<Instant>,
        flag: Option<&'static AtomicBool>,
        token: Option<&CancelToken>,
    ) -> Deadline {
        Deadline { moment, flags: [flag, token.map(CancelToken::flag)] }
    }

    pub fn can_pass(self) -> bool {
        self.moment.is_some() || self.flags.iter().any(Option::is_some)
    }

    pub fn passed(self) -> bool {
        self.flags.iter().flatten().any(|flag| flag.load(Ordering::Relaxed))
            || self.moment.is_some_and(|moment| Instant::now() >= moment)
    }

    pub fn check(self) -> Work<()> {
        if self.passed() { Err(Stop::Timeout) } else { Ok(()) }
    }

    pub fn budget(self, steps: u64) -> Budget {
        Budget { left: steps, deadline: self }
    }
}

/// Steps that a piece of work may still take. A step is some tens of nanoseconds.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    left: u64,
    pub deadline: Deadline,
}

impl Budget {
    pub fn left(&self) -> u64 {
        self.left
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Work<()> {
        let before = self.left;
        let Some(after) = before.checked_sub(steps as u64) else {
            self.left = 0;
            return Err(Stop::TooBig);
        };
        self.left = after;
        // The clock is read once in 2^16 steps.
        if (before ^ after) >> 16 == 0 { Ok(()) } else { self.deadline.check() }
    }

    /// Runs `work` on at most `steps` of this budget.
    pub fn within<T>(&mut self, steps: u64, work: impl FnOnce(&mut Budget) -> Work<T>) -> Work<T> {
        let granted = steps.min(self.left);
        let mut share = self.deadline.budget(granted);
        let result = work(&mut share);
        self.left -= granted - share.left;
        result
    }

    /// Tries `work` each way in turn, on `steps` at first and on ever more, so that a bad way wastes little.
    pub fn first_to_end<W, T>(
        &mut self,
        ways: &[W],
        mut steps: u64,
        mut work: impl FnMut(&W, &mut Budget) -> Work<T>,
    ) -> Work<T> {
        const GROWTH: u64 = 6;
        if let [only] = ways {
            return work(only, self);
        }
        while self.left > 0 {
            for way in ways {
                if let Some(result) = attempt(self.within(steps, |budget| work(way, budget)))? {
                    return Ok(result);
                }
            }
            if steps > self.left.saturating_mul(GROWTH) {
                break;
            }
            steps = steps.saturating_mul(GROWTH);
        }
        Err(Stop::TooBig)
    }
}
