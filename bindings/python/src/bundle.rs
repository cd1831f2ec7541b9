//! A compiled model or library, and the searches on it.

use crate::{
    convert::{self, NamedChoice, Row, from_count, from_values},
    errors::{InputError, OrRaise, without_panic},
    options::{self, Options},
    relation::Relation,
    worker,
};
use gacc::{CancelToken, Choice, SolveOptions};
use pyo3::prelude::*;
use std::{ops::ControlFlow, sync::Arc, time::Instant};

/// The most that gacc's searches use.
const SEARCH_THREADS: usize = 2;

#[pyclass(frozen, module = "gacc._native")]
pub struct Bundle(pub Arc<gacc::Bundle>);

impl From<gacc::Bundle> for Bundle {
    fn from(bundle: gacc::Bundle) -> Bundle {
        Bundle(Arc::new(bundle))
    }
}

/// What a search takes to its thread.
struct Question {
    bundle: Arc<gacc::Bundle>,
    choices: Vec<Choice>,
    deadline: Option<Instant>,
}

impl Question {
    fn options(&self, cancel: CancelToken) -> SolveOptions {
        let mut options = SolveOptions::default();
        (options.deadline, options.cancel_token) = (self.deadline, Some(cancel));
        options
    }
}

fn search_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(SEARCH_THREADS)
}

impl Bundle {
    pub fn as_model(&self) -> PyResult<Arc<gacc::Bundle>> {
        if self.0.is_library() {
            let help = "take one of its relations by name, and post that in a model";
            return Err(InputError::new_err(format!("a library has no variables\n  help: {help}")));
        }
        Ok(self.0.clone())
    }

    fn question(&self, choices: &[Bound<PyAny>], timeout: Option<f64>) -> PyResult<Question> {
        let (bundle, deadline) = (self.as_model()?, options::deadline(timeout)?);
        Ok(Question { choices: convert::choices(&bundle, choices)?, bundle, deadline })
    }
}

#[pymethods]
impl Bundle {
    #[new]
    fn new(py: Python, data: &[u8]) -> PyResult<Bundle> {
        py.detach(|| without_panic(|| gacc::Bundle::from_bytes(data).map(Bundle::from).or_raise()))
    }

    fn to_bytes(&self, py: Python) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    fn variables(&self) -> Vec<&str> {
        self.0.variables().filter_map(|variable| self.0.name(variable)).collect()
    }

    /// The ends of a range, which may be too wide to list.
    fn range(&self, name: &str) -> PyResult<Option<(i64, i64)>> {
        Ok(self.0.range(convert::variable(&self.0, name)?))
    }

    fn values<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Vec<Bound<'py, PyAny>>> {
        from_values(py, self.0.values(convert::variable(&self.0, name)?).unwrap_or_default())
    }

    fn relations(&self) -> Vec<String> {
        let offered = if self.0.is_library() { self.0.relations() } else { Vec::new() };
        offered.into_iter().map(|relation| relation.name).collect()
    }

    fn relation(&self, name: &str) -> PyResult<Relation> {
        self.0.relation(name).map(Relation::from).or_raise()
    }

    fn to_relation(&self, py: Python) -> PyResult<Relation> {
        let bundle = self.as_model()?;
        py.detach(|| without_panic(|| bundle.to_relation().map(Relation::from).or_raise()))
    }

    fn cost(&self, value: NamedChoice) -> PyResult<Option<i64>> {
        convert::choice(&self.0, &value).map(|choice| self.0.cost(choice.variable(), choice.value()))
    }

    fn is_countable(&self) -> bool {
        self.0.is_countable()
    }

    fn make_countable(&self, py: Python, options: &Options) -> PyResult<Bundle> {
        let (bundle, options) = (self.as_model()?, options.clone());
        worker::run(py, options.threads, move |cancel| {
            gacc::make_countable(&bundle, &options.cancelled_by(cancel)).map(Bundle::from).or_raise()
        })
    }

    fn solve(&self, py: Python, choices: Vec<Bound<PyAny>>, timeout: Option<f64>) -> PyResult<Option<Row>> {
        let asked = self.question(&choices, timeout)?;
        worker::run(py, search_threads(), move |cancel| {
            let answer = gacc::solve(&asked.bundle, &asked.choices, &asked.options(cancel)).or_raise()?;
            Ok(answer.solution.as_ref().map(Row::of))
        })
    }

    fn solutions(
        &self,
        py: Python,
        choices: Vec<Bound<PyAny>>,
        limit: Option<&Bound<PyAny>>,
        timeout: Option<f64>,
    ) -> PyResult<Vec<Row>> {
        let asked = self.question(&choices, timeout)?;
        let limit = limit.map_or(Ok(usize::MAX), |limit| options::at_least("limit", 1, limit))?;
        worker::run(py, search_threads(), move |cancel| {
            let mut rows = Vec::new();
            gacc::solve_all(&asked.bundle, &asked.choices, &asked.options(cancel), |solution| {
                rows.push(Row::of(solution));
                if rows.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
            .or_raise()?;
            Ok(rows)
        })
    }

    fn count<'py>(
        &self,
        py: Python<'py>,
        choices: Vec<Bound<PyAny>>,
        timeout: Option<f64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let asked = self.question(&choices, timeout)?;
        let count = worker::run(py, search_threads(), move |cancel| {
            let answer = gacc::count(&asked.bundle, &asked.choices, &asked.options(cancel)).or_raise()?;
            Ok(answer.count.expect("counting gives a count"))
        })?;
        from_count(py, &count)
    }

    /// The best solution, its objective, and whether it is proved best. `listener` gets each better one.
    fn optimize(
        &self,
        py: Python,
        choices: Vec<Bound<PyAny>>,
        timeout: Option<f64>,
        listener: &Bound<PyAny>,
    ) -> PyResult<Option<(Row, i64, bool)>> {
        let asked = self.question(&choices, timeout)?;
        let search = move |cancel, report: &dyn Fn((Row, i64))| {
            let visit = |solution: &gacc::Solution, objective| {
                report((Row::of(solution), objective));
                ControlFlow::Continue(())
            };
            let optimum = gacc::optimize(&asked.bundle, &asked.choices, &asked.options(cancel), visit);
            let gacc::Optimum { best, is_proved, .. } = optimum.or_raise()?;
            Ok(best.map(|(solution, objective)| (Row::of(&solution), objective, is_proved)))
        };
        worker::run_with_news(py, search_threads(), search, |better| listener.call1(better).map(drop))
    }
}
