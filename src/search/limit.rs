//! Budgets and cancellation for searches, and what searches count.

use crate::{core::Shared, steps};
use core::fmt;

/// When a session gives up searching, probing or shortening an explanation. The default is never.
///
/// ```
/// use std::sync::{Arc, atomic::{AtomicBool, Ordering}};
///
/// let closed = Arc::new(AtomicBool::new(false));
/// let flag = closed.clone();
/// let limit = gacc::SearchLimit::default()
///     .propagations(1_000_000)
///     .cancel_when(move || flag.load(Ordering::Relaxed));
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct SearchLimit {
    propagations: Option<u64>,
    cancelled: Option<Shared<dyn Fn() -> bool + Send + Sync>>,
}

impl SearchLimit {
    /// Each call on the session may propagate about this many literals in that work. That is
    /// the same on every machine, and some tens of nanoseconds each.
    pub fn propagations(self, literals: u64) -> SearchLimit {
        SearchLimit { propagations: Some(literals), ..self }
    }

    /// The work stops once `cancelled` returns true. It is asked about every thousand propagations,
    /// so it may read a flag or a clock.
    pub fn cancel_when(self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> SearchLimit {
        let boxed: alloc::boxed::Box<dyn Fn() -> bool + Send + Sync> = alloc::boxed::Box::new(cancelled);
        SearchLimit { cancelled: Some(boxed.into()), ..self }
    }

    /// The allowance of one call.
    pub(crate) fn meter(&self) -> Meter<'_> {
        let cancelled = self.cancelled.as_deref().map(|cancelled| cancelled as &dyn Fn() -> bool);
        Meter { left: self.propagations.unwrap_or(u64::MAX), until_poll: 0, cancelled }
    }
}

impl fmt::Debug for SearchLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("SearchLimit");
        fields
            .field("propagations", &self.propagations)
            .field("cancellable", &self.cancelled.is_some())
            .finish()
    }
}

/// The work of a session's searches so far. It is the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Questions put to the solver. [`Level::Complete`](crate::Level::Complete) asks several for a choice.
    pub searches: u64,
    /// The searches that found a solution.
    pub solutions: u64,
    /// Literals that were tried, choices included.
    pub decisions: u64,
    /// Dead ends, from each of which a clause was learnt.
    pub conflicts: u64,
    /// Literals propagated, as [`SearchLimit::propagations`] counts them.
    pub propagations: u64,
    /// Times that a search started over, with what it had learnt.
    pub restarts: u64,
}

/// A search was stopped before it had its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interrupted;

/// What is left of a limit.
pub(crate) struct Meter<'a> {
    left: u64,
    until_poll: u64,
    cancelled: Option<&'a dyn Fn() -> bool>,
}

impl<'a> Meter<'a> {
    #[cfg(feature = "compiler")]
    pub fn new(propagations: u64, cancelled: &'a dyn Fn() -> bool) -> Meter<'a> {
        Meter { left: propagations, until_poll: 0, cancelled: Some(cancelled) }
    }

    pub fn unlimited() -> Meter<'a> {
        Meter { left: u64::MAX, until_poll: 0, cancelled: None }
    }

    #[cfg(feature = "compiler")]
    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0
    }

    #[inline]
    pub fn spend(&mut self, propagations: u64) -> Result<(), Interrupted> {
        self.left = self.left.saturating_sub(propagations);
        self.until_poll = self.until_poll.saturating_sub(propagations);
        if self.until_poll == 0 {
            self.until_poll = steps::BETWEEN_POLLS;
            if self.cancelled.is_some_and(|cancelled| cancelled()) {
                self.left = 0;
            }
        }
        if self.is_spent() { Err(Interrupted) } else { Ok(()) }
    }
}
