//! Options, from the names that the command line gives them.

use crate::errors::InputError;
use gacc::{CancelToken, CompileOptions, Conjoin, Encoding, Pass, Purpose};
use pyo3::{prelude::*, types::PyString};
use std::time::{Duration, Instant};

/// More would only exhaust the system.
const MOST_THREADS: usize = 1024;

pub fn one_of<T>(
    option: &str,
    name: &str,
    named: impl IntoIterator<Item = (&'static str, T)>,
) -> PyResult<T> {
    let mut names = Vec::new();
    for (known, meaning) in named {
        if known == name {
            return Ok(meaning);
        }
        names.push(known);
    }
    Err(InputError::new_err(format!(
        "there is no {option} `{name}`\n  help: give one of {}",
        names.join(", ")
    )))
}

/// `None` is `auto`.
pub fn encoding(name: &str) -> PyResult<Option<Encoding>> {
    let named = Encoding::SELECTABLE.iter().map(|&encoding| (encoding.name(), Some(encoding)));
    one_of("encoding", name, [("auto", None)].into_iter().chain(named))
}

/// The moment that is `timeout` seconds from now. One too far off to tell is never.
pub fn deadline(timeout: Option<f64>) -> PyResult<Option<Instant>> {
    match timeout {
        None => Ok(None),
        Some(seconds @ 0.0..) => {
            Ok(Duration::try_from_secs_f64(seconds).ok().and_then(|wait| Instant::now().checked_add(wait)))
        }
        Some(_) => Err(InputError::new_err("timeout must be a number of seconds from 0 on")),
    }
}

/// A count of at least `least`.
pub fn at_least<T: TryFrom<i64>>(option: &str, least: i64, number: &Bound<PyAny>) -> PyResult<T> {
    let fitting = match number.extract::<i64>() {
        Ok(number) => T::try_from(number).ok().filter(|_| number >= least),
        Err(error) if error.is_instance_of::<pyo3::exceptions::PyOverflowError>(number.py()) => None,
        Err(error) => return Err(error),
    };
    fitting.ok_or_else(|| InputError::new_err(format!("{option} must be at least {least}, and not huge")))
}

/// The size of a pool, which is 0 for one thread a core.
pub fn threads(jobs: Option<&Bound<PyAny>>) -> PyResult<usize> {
    jobs.map_or(Ok(0), |jobs| Ok(at_least::<usize>("jobs", 1, jobs)?.min(MOST_THREADS)))
}

fn conjoin(object: &Bound<PyAny>) -> PyResult<Conjoin> {
    if let Ok(name) = object.cast::<PyString>() {
        return one_of("way to conjoin", name.to_str()?, [("auto", Conjoin::Auto), ("off", Conjoin::Off)]);
    }
    let (growth, arity): (Bound<PyAny>, Bound<PyAny>) = object.extract()?;
    Ok(Conjoin::Rule { growth: at_least("conjoin", 0, &growth)?, arity: at_least("conjoin", 0, &arity)? })
}

/// How to compile. Its clock starts when it is made.
#[derive(Clone)]
#[pyclass(frozen, module = "gacc._native")]
pub struct Options {
    compile: CompileOptions,
    pub threads: usize,
}

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, purpose = "propagation", encoding = "auto", effort = 1.0, require_gac = false, max_clauses = None,
        timeout = None, jobs = None, conjoin = None, strengthen = Vec::new(), lean_arithmetic = false,
        countable = false))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        purpose: &str,
        encoding: &str,
        effort: f64,
        require_gac: bool,
        max_clauses: Option<&Bound<PyAny>>,
        timeout: Option<f64>,
        jobs: Option<&Bound<PyAny>>,
        conjoin: Option<&Bound<PyAny>>,
        strengthen: Vec<String>,
        lean_arithmetic: bool,
        countable: bool,
    ) -> PyResult<Options> {
        if !(0.0..f64::INFINITY).contains(&effort) {
            return Err(InputError::new_err("effort must be a number from 0 on"));
        }
        let pass = |name: &String| one_of("pass", name, Pass::ALL.iter().map(|&pass| (pass.name(), pass)));
        let mut compile = CompileOptions::default();
        compile.encoding = self::encoding(encoding)?;
        compile.purpose =
            one_of("purpose", purpose, Purpose::ALL.iter().map(|&known| (known.name(), known)))?;
        compile.effort = effort;
        compile.require_gac = require_gac;
        if let Some(most) = max_clauses {
            compile.max_clauses = at_least("max_clauses", 0, most)?;
        }
        compile.deadline = deadline(timeout)?;
        compile.conjoin = conjoin.map(self::conjoin).transpose()?.unwrap_or_default();
        compile.strengthen = strengthen.iter().map(pass).collect::<PyResult<_>>()?;
        compile.lean_arithmetic = lean_arithmetic;
        compile.countable = countable;
        Ok(Options { compile, threads: threads(jobs)? })
    }
}

impl Options {
    pub fn cancelled_by(&self, cancel: CancelToken) -> CompileOptions {
        let mut options = self.compile.clone();
        options.cancel_token = Some(cancel);
        options
    }
}
