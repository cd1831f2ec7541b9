//! A session that borrows its bundle.

use super::{Checkpoint, Choice, Explanation, Level, SessionError, state::State};
#[cfg(feature = "search")]
use crate::search::{SearchLimit, Solution, Statistics};
use crate::{
    bundle::Bundle,
    core::{Value, ValueRef, Variable},
    runtime::Propagator,
};
use alloc::boxed::Box;
#[cfg(feature = "search")]
use alloc::vec::Vec;
use core::fmt;

/// Choices on a bundle, propagated as they are made.
///
/// Sessions on one bundle share its clauses. This one borrows the bundle, and an
/// [`OwnedSession`](crate::OwnedSession) keeps it alive.
///
/// ```
/// use gacc::{Bundle, Session, SessionError, Value};
///
/// let bundle = Bundle::from_bytes(include_bytes!("../../fixtures/v1/car.gacb"))?;
/// let (body, doors) = (bundle.variable("body").unwrap(), bundle.variable("doors").unwrap());
/// let mut session = Session::new(&bundle);
///
/// let start = session.checkpoint();
/// session.assign(body, "cabrio")?;
/// assert_eq!(session.value(doors)?, Some(&Value::Int(2)));
/// assert_eq!(session.assign(doors, 5), Err(SessionError::Conflict));
/// assert_eq!(session.why_conflict().unwrap().constraints, ["doors"]);
///
/// session.roll_back(start)?;
/// assert_eq!(session.domain(doors)?.count(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Session<'b> {
    pub(super) bundle: &'b Bundle,
    pub(super) state: State<'b>,
}

impl<'b> Session<'b> {
    /// A session with no choices, at [`Level::Unit`]. It is in conflict at once if propagation
    /// alone shows that the bundle has no solution.
    pub fn new(bundle: &'b Bundle) -> Session<'b> {
        Session { bundle, state: State::new(bundle) }
    }

    /// Changes how hard the session works, now and for later choices.
    pub fn set_level(&mut self, level: Level) -> Result<(), SessionError> {
        self.state.set_level(self.bundle, level)
    }

    /// Adds a constraint of the caller's own on distinct variables. Explanations call it `name`.
    ///
    /// `propagator` is only a pattern: propagation, search and explanation each run a clone of it.
    pub fn add_propagator<P>(
        &mut self,
        name: &str,
        scope: &[Variable],
        propagator: P,
    ) -> Result<(), SessionError>
    where
        P: Propagator + Clone + Send + 'b,
    {
        self.state.add_propagator(self.bundle, name, scope, Box::new(propagator))
    }

    /// Makes a choice, and propagates it. A choice that ends in conflict stays until it is undone.
    pub fn choose(&mut self, choice: Choice) -> Result<(), SessionError> {
        self.state.choose(self.bundle, choice)
    }

    /// Chooses `variable=value`.
    pub fn assign<'v>(
        &mut self,
        variable: Variable,
        value: impl Into<ValueRef<'v>>,
    ) -> Result<(), SessionError> {
        self.choose(self.bundle.choice(variable, value)?)
    }

    /// Chooses `variable!=value`.
    pub fn remove<'v>(
        &mut self,
        variable: Variable,
        value: impl Into<ValueRef<'v>>,
    ) -> Result<(), SessionError> {
        self.choose(!self.bundle.choice(variable, value)?)
    }

    /// The choices that stand, in order.
    pub fn choices(&self) -> &[Choice] {
        &self.state.choices
    }

    /// Marks the present choices.
    pub fn checkpoint(&self) -> Checkpoint {
        self.state.checkpoint()
    }

    /// Undoes the choices made since `checkpoint`, which stays good for further use.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) -> Result<(), SessionError> {
        self.state.roll_back(self.bundle, checkpoint)
    }

    /// Undoes one choice, however early and however often it was made, and keeps the others.
    pub fn retract(&mut self, choice: Choice) -> Result<(), SessionError> {
        self.state.retract(self.bundle, choice)
    }

    /// Whether the choices have been found to contradict the constraints.
    pub fn in_conflict(&self) -> bool {
        self.state.in_conflict()
    }

    /// The values that a variable has left, in declared order. A [wide](Bundle::range) one has only
    /// [`bounds`](Self::bounds).
    pub fn domain(&self, variable: Variable) -> Result<impl Iterator<Item = &'b Value> + '_, SessionError> {
        self.state.domain(self.bundle, variable)
    }

    /// The least and greatest value that a variable has left, or `None` if a name is among them. For a
    /// [wide](Bundle::range) variable it tries out digits, and leaves the session as it was.
    pub fn bounds(&mut self, variable: Variable) -> Result<Option<(i64, i64)>, SessionError> {
        self.state.bounds(self.bundle, variable)
    }

    /// A variable's value, if it has only one left.
    pub fn value(&self, variable: Variable) -> Result<Option<&'b Value>, SessionError> {
        self.state.value(self.bundle, variable)
    }

    /// Whether a variable still has a value. A [wide](Bundle::range) one's is tried out at the session's
    /// level, which the limit may interrupt.
    pub fn contains<'v>(
        &self,
        variable: Variable,
        value: impl Into<ValueRef<'v>>,
    ) -> Result<bool, SessionError> {
        self.state.contains(self.bundle, self.bundle.choice(variable, value)?)
    }

    /// The number of values left, over all variables but the [wide](Bundle::range) ones.
    pub fn values_left(&self) -> Result<usize, SessionError> {
        self.state.values_left(self.bundle)
    }

    /// Why a value is gone, or `None` if it is not.
    pub fn why_removed<'v>(
        &self,
        variable: Variable,
        value: impl Into<ValueRef<'v>>,
    ) -> Result<Option<Explanation>, SessionError> {
        self.state.why_removed(self.bundle, self.bundle.choice(variable, value)?)
    }

    /// Why the session is in conflict, or `None` if it is not.
    pub fn why_conflict(&self) -> Option<Explanation> {
        self.state.why_conflict(self.bundle)
    }
}

#[cfg(feature = "search")]
impl<'b> Session<'b> {
    /// A solution that agrees with the choices, found by clause-learning search, or `None` if there
    /// is none. The session's domains do not change; what is learnt speeds up later calls.
    ///
    /// It runs to the end, whatever the limit.
    pub fn solve(&mut self) -> Option<Solution<'b>> {
        self.state.solve(self.bundle)
    }

    /// As [`solve`](Self::solve), but [`SessionError::Interrupted`] at the limit. Called again, it goes
    /// on from there.
    pub fn try_solve(&mut self) -> Result<Option<Solution<'b>>, SessionError> {
        self.state.try_solve(self.bundle)
    }

    /// A smallest set of choices to give up so that the others have a solution: among the session's own,
    /// which may be in conflict, and `more`. Those in `keep` must hold, whether they were made or not,
    /// and the result is `None` if they cannot. The session does not change.
    ///
    /// ```
    /// let bundle = gacc::Bundle::from_bytes(include_bytes!("../../fixtures/v1/car.gacb"))?;
    /// let choice = |name, value: gacc::Value| bundle.choice(bundle.variable(name).unwrap(), &value);
    /// let (cabrio, towbar) = (choice("body", "cabrio".into())?, choice("towbar", 1.into())?);
    /// let mut session = gacc::Session::new(&bundle);
    /// session.choose(cabrio)?;
    /// assert_eq!(session.repair(&[], &[towbar])?, Some(vec![cabrio]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn repair(&self, more: &[Choice], keep: &[Choice]) -> Result<Option<Vec<Choice>>, SessionError> {
        self.state.repair(self.bundle, more, keep)
    }

    /// Limits the work of each later call: [`try_solve`](Self::try_solve), [`repair`](Self::repair), any
    /// change at [`Level::Probe`] or [`Level::Complete`], and any explanation. An explanation that is cut
    /// short still holds, but may name choices and constraints that could be left out.
    pub fn set_limit(&mut self, limit: SearchLimit) {
        self.state.limit = limit;
    }

    /// Whether the last change reached the limit. Every value that is gone is rightly so, and the
    /// session takes further choices, but values that its level removes may be left.
    pub fn is_interrupted(&self) -> bool {
        self.state.is_interrupted()
    }

    /// Goes on removing values after an interruption, with the limit afresh. No work is lost, so
    /// calling it until it succeeds ends under any budget.
    pub fn resume(&mut self) -> Result<(), SessionError> {
        self.state.resume()
    }

    /// The work of all its searches so far, apart from those for explanations.
    pub fn statistics(&self) -> Statistics {
        self.state.statistics()
    }
}

impl fmt::Debug for Session<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.state.describe("Session", f)
    }
}
