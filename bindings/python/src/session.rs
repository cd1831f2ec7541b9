//! Choices on a bundle. `gacc.Session` lets one thread in at a time.
//!
//! Most calls take microseconds, so they run on the caller's thread, and a search looks for Ctrl-C
//! from inside.

use crate::{
    bundle::Bundle,
    convert::{self, NamedChoice, Row, from_choices, from_count, from_value, from_values},
    errors::{OrRaise, without_panic},
    options::{self, one_of},
    worker::BETWEEN_CHECKS,
};
use gacc::{Explanation, Level, OwnedSession, SearchLimit, SessionError};
use pyo3::{IntoPyObjectExt, exceptions::PyTypeError, prelude::*, types::PyDict};
use std::{
    sync::{Arc, Mutex, PoisonError},
    time::Instant,
};

const LEVELS: [(&str, Level); 3] =
    [("unit", Level::Unit), ("probe", Level::Probe), ("complete", Level::Complete)];

/// Choices, and the names of constraints.
type Reasons<'py> = (Vec<NamedChoice<'py>>, Vec<String>);

/// What ends one call early.
struct Watch {
    deadline: Option<Instant>,
    next_check: Instant,
    /// What a signal's handler raised.
    raised: Option<PyErr>,
    has_said_stop: bool,
}

impl Watch {
    fn says_stop(&mut self) -> bool {
        let now = Instant::now();
        if self.raised.is_none() && now >= self.next_check {
            self.raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            self.next_check = Instant::now() + BETWEEN_CHECKS;
        }
        self.has_said_stop = self.raised.is_some() || self.deadline.is_some_and(|deadline| now >= deadline);
        self.has_said_stop
    }
}

/// A point that `Session.roll_back` returns to.
#[pyclass(frozen, module = "gacc")]
pub struct Checkpoint(gacc::Checkpoint);

#[pymethods]
impl Checkpoint {
    fn __copy__(&self) -> Checkpoint {
        Checkpoint(self.0)
    }

    fn __deepcopy__(&self, _memo: &Bound<PyAny>) -> Checkpoint {
        Checkpoint(self.0)
    }

    fn __reduce__(&self) -> PyResult<()> {
        Err(PyTypeError::new_err(
            "a checkpoint cannot be pickled\n  help: pickle a copy of the session there",
        ))
    }
}

#[pyclass(module = "gacc._native")]
pub struct Session {
    /// Never locked: PyO3 asks for `Sync`.
    session: Mutex<OwnedSession>,
    bundle: Arc<gacc::Bundle>,
    level: String,
    timeout: Option<f64>,
}

/// Undoing succeeds even if a conflict remains.
fn despite_conflict(outcome: Result<(), SessionError>) -> Result<(), SessionError> {
    if outcome == Err(SessionError::Conflict) { Ok(()) } else { outcome }
}

impl Session {
    fn inner(&mut self) -> &mut OwnedSession {
        self.session.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs what may search, without the GIL.
    fn run<T: Send>(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut OwnedSession) -> Result<T, SessionError> + Send,
    ) -> PyResult<T> {
        self.run_watched(py, |session, _| work(session))
    }

    /// `work` also gets what tells it to stop, for loops of its own.
    fn run_watched<T: Send>(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut OwnedSession, &dyn Fn() -> bool) -> Result<T, SessionError> + Send,
    ) -> PyResult<T> {
        let (deadline, next_check) = (options::deadline(self.timeout)?, Instant::now() + BETWEEN_CHECKS);
        let watch = Arc::new(Mutex::new(Watch { deadline, next_check, raised: None, has_said_stop: false }));
        let (session, watcher) = (self.inner(), watch.clone());
        let says_stop = move || watcher.lock().is_ok_and(|mut watch| watch.says_stop());
        session.set_limit(SearchLimit::default().cancel_when(says_stop.clone()));
        let outcome = py.detach(|| without_panic(|| work(session, &says_stop).or_raise()));
        let mut watch = watch.lock().unwrap_or_else(PoisonError::into_inner);
        match watch.raised.take() {
            Some(raised) => Err(raised),
            // An explanation or bounds that were cut short would pass for the best there are.
            None if watch.has_said_stop => outcome.and(Err(SessionError::Interrupted).or_raise()),
            None => outcome,
        }
    }

    /// The session, once it has finished any filtering that was stopped.
    fn settled(&mut self, py: Python) -> PyResult<&mut OwnedSession> {
        if self.inner().is_interrupted() {
            self.run(py, |session| despite_conflict(session.resume()))?;
        }
        Ok(self.inner())
    }

    /// A dictionary for each variable, from its values to their figures. A wide one has none.
    fn by_values<'py, T>(
        &self,
        py: Python<'py>,
        figures: &[Option<Vec<T>>],
        convert: impl Fn(&T) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(py);
        for (variable, figures) in self.bundle.variables().zip(figures) {
            let Some((values, figures)) = self.bundle.values(variable).zip(figures.as_ref()) else {
                continue;
            };
            let by_value = PyDict::new(py);
            for (value, figure) in values.iter().zip(figures) {
                by_value.set_item(from_value(py, value)?, convert(figure)?)?;
            }
            all.set_item(self.bundle.name(variable), by_value)?;
        }
        Ok(all)
    }

    fn reasons<'py>(&self, py: Python<'py>, why: Option<Explanation>) -> PyResult<Option<Reasons<'py>>> {
        why.map(|why| Ok((from_choices(py, &self.bundle, &why.choices)?, why.constraints))).transpose()
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new(py: Python, bundle: &Bundle) -> PyResult<Session> {
        let bundle = bundle.as_model()?;
        let session = py.detach(|| without_panic(|| Ok(OwnedSession::new(bundle.clone()))))?;
        Ok(Session { session: session.into(), bundle, level: LEVELS[0].0.into(), timeout: None })
    }

    fn copy(&mut self) -> Session {
        let (Bundle(bundle), level, timeout) = self.settings();
        Session { session: self.inner().clone().into(), bundle, level, timeout }
    }

    /// Its bundle, level and timeout.
    fn settings(&self) -> (Bundle, String, Option<f64>) {
        (Bundle(self.bundle.clone()), self.level.clone(), self.timeout)
    }

    fn set_level(&mut self, py: Python, name: &str) -> PyResult<()> {
        let level = one_of("level", name, LEVELS)?;
        self.level = name.into();
        self.run(py, |session| despite_conflict(session.set_level(level)))
    }

    fn set_timeout(&mut self, timeout: Option<f64>) -> PyResult<()> {
        options::deadline(timeout).map(|_| self.timeout = timeout)
    }

    fn choose(&mut self, py: Python, choice: NamedChoice) -> PyResult<()> {
        let choice = convert::choice(&self.bundle, &choice)?;
        self.run(py, |session| session.choose(choice))
    }

    fn retract(&mut self, py: Python, choice: NamedChoice) -> PyResult<()> {
        let choice = convert::choice(&self.bundle, &choice)?;
        self.run(py, |session| despite_conflict(session.retract(choice)))
    }

    fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint(self.inner().checkpoint())
    }

    fn roll_back(&mut self, py: Python, checkpoint: &Checkpoint) -> PyResult<()> {
        self.run(py, |session| despite_conflict(session.roll_back(checkpoint.0)))
    }

    fn choices<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<NamedChoice<'py>>> {
        let session = self.inner();
        from_choices(py, session.bundle(), session.choices())
    }

    fn in_conflict(&mut self, py: Python) -> PyResult<bool> {
        Ok(self.settled(py)?.in_conflict())
    }

    /// `None` for a variable that is too wide to list.
    fn domain<'py>(&mut self, py: Python<'py>, name: &str) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
        let variable = convert::variable(&self.bundle, name)?;
        match self.settled(py)?.domain(variable) {
            Err(SessionError::TooWide) => Ok(None),
            values => from_values(py, values.or_raise()?).map(Some),
        }
    }

    fn value<'py>(&mut self, py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let variable = convert::variable(&self.bundle, name)?;
        self.settled(py)?.value(variable).or_raise()?.map(|value| from_value(py, value)).transpose()
    }

    fn bounds(&mut self, py: Python, name: &str) -> PyResult<Option<(i64, i64)>> {
        let variable = convert::variable(&self.bundle, name)?;
        self.settled(py)?;
        self.run(py, |session| session.bounds(variable))
    }

    fn why_removed<'py>(&mut self, py: Python<'py>, value: NamedChoice) -> PyResult<Option<Reasons<'py>>> {
        let choice = convert::choice(&self.bundle, &value)?;
        self.settled(py)?;
        let why = self.run(py, |session| session.why_removed(choice.variable(), choice.value()))?;
        self.reasons(py, why)
    }

    fn why_conflict<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Reasons<'py>>> {
        self.settled(py)?;
        let why = self.run(py, |session| Ok(session.why_conflict()))?;
        self.reasons(py, why)
    }

    fn solve(&mut self, py: Python) -> PyResult<Option<Row>> {
        self.run(py, |session| Ok(session.try_solve()?.as_ref().map(Row::of)))
    }

    fn repair<'py>(
        &mut self,
        py: Python<'py>,
        more: Vec<Bound<PyAny>>,
        keep: Vec<Bound<PyAny>>,
    ) -> PyResult<Option<Vec<NamedChoice<'py>>>> {
        let (more, keep) = (convert::choices(&self.bundle, &more)?, convert::choices(&self.bundle, &keep)?);
        let given_up = self.run(py, |session| session.repair(&more, &keep))?;
        given_up.map(|choices| from_choices(py, &self.bundle, &choices)).transpose()
    }

    fn count<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        from_count(py, &self.run(py, |session| session.count())?)
    }

    fn value_counts<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let counts = self.run(py, |session| {
            let counts = session.value_counts()?;
            Ok(Vec::from_iter(
                session.bundle().variables().map(|variable| counts.of(variable).map(Vec::from)),
            ))
        })?;
        self.by_values(py, &counts, |count| from_count(py, count))
    }

    fn samples(&mut self, py: Python, count: &Bound<PyAny>, seed: u64) -> PyResult<Vec<Row>> {
        let count = options::at_least("count", 0, count)?;
        self.run_watched(py, |session, says_stop| {
            let row =
                |sample| if says_stop() { Err(SessionError::Interrupted) } else { Ok(Row::of(&sample)) };
            session.samples(seed)?.take(count).map(row).collect()
        })
    }

    fn cheapest(&mut self, py: Python) -> PyResult<Option<(Row, i64)>> {
        self.run(py, |session| Ok(session.cheapest()?.map(|(solution, cost)| (Row::of(&solution), cost))))
    }

    fn least_costs<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let costs = self.run(py, |session| {
            let costs = session.least_costs()?;
            Ok(Vec::from_iter(session.bundle().variables().map(|variable| costs.of(variable).map(Vec::from))))
        })?;
        self.by_values(py, &costs, |cost| cost.into_bound_py_any(py))
    }
}
