//! A finished model: reading, compiling and verifying.

use crate::{
    bundle::Bundle,
    errors::OrRaise,
    options::{self, Options, one_of},
    worker,
};
use gacc::{Check, CnfAs, Input, PlaAs, ReadOptions, Sheets, VerifyOptions};
use pyo3::{exceptions::PyTypeError, prelude::*};
use std::{path::PathBuf, sync::Arc};

const CNF_READINGS: [(&str, CnfAs); 6] = [
    ("auto", CnfAs::Auto),
    ("clauses", CnfAs::Clauses),
    ("relation", CnfAs::Relation),
    ("nonbinary", CnfAs::NonBinary),
    ("dual", CnfAs::Dual),
    ("literal", CnfAs::Literal),
];

const PLA_READINGS: [(&str, PlaAs); 3] =
    [("relation", PlaAs::Relation), ("allowed", PlaAs::Allowed), ("forbidden", PlaAs::Forbidden)];

/// A name, a status, its reason, and any counterexample.
type Verdict = (String, &'static str, String, Option<String>);

fn verdict(check: Check) -> Verdict {
    (check.name, check.status.name(), check.reason, check.counterexample.map(|example| example.to_string()))
}

#[pyclass(frozen, module = "gacc._native")]
pub struct Model(Arc<gacc::Model>);

impl From<gacc::Model> for Model {
    fn from(model: gacc::Model) -> Model {
        Model(Arc::new(model))
    }
}

#[pymethods]
impl Model {
    /// No `sheets` is the first, and an empty list all.
    #[staticmethod]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn read(
        py: Python,
        paths: Vec<PathBuf>,
        forbidden: bool,
        length: Option<&Bound<PyAny>>,
        cnf_as: &str,
        pla_as: &str,
        any: Vec<String>,
        lists: bool,
        matrix: Option<String>,
        sheets: Option<Vec<String>>,
    ) -> PyResult<Model> {
        let mut options = ReadOptions::default();
        (options.forbidden, options.any, options.lists) = (forbidden, any, lists);
        options.matrix = matrix;
        options.length = length.map(|length| options::at_least("length", 0, length)).transpose()?;
        options.cnf_as = one_of("reading", cnf_as, CNF_READINGS)?;
        options.pla_as = one_of("reading", pla_as, PLA_READINGS)?;
        options.sheets = match sheets {
            None => Sheets::First,
            Some(names) if names.is_empty() => Sheets::All,
            Some(names) => Sheets::Named(names),
        };
        worker::run(py, 1, move |_| gacc::Model::read(&paths, &options).map(Model::from).or_raise())
    }

    /// It never changes.
    fn __deepcopy__<'py>(slf: Bound<'py, Self>, _memo: &Bound<PyAny>) -> Bound<'py, Self> {
        slf
    }

    fn __reduce__(&self) -> PyResult<()> {
        let help = "pickle the bundle that it compiles to, or read the files again";
        Err(PyTypeError::new_err(format!(
            "a model that was read from files cannot be pickled\n  help: {help}"
        )))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    /// The bundle, and warnings.
    fn compile(&self, py: Python, options: &Options, library: bool) -> PyResult<(Bundle, Vec<String>)> {
        let (model, threads, options) = (self.0.clone(), options.threads, options.clone());
        worker::run(py, threads, move |cancel| {
            let options = options.cancelled_by(cancel);
            let compilation = match library {
                true => gacc::compile_library(&[Input::Model(gacc::Model::clone(&model))], &options),
                false => gacc::compile(&model, &options),
            };
            compilation.map(|done| (Bundle::from(done.bundle), done.warnings)).or_raise()
        })
    }

    /// The worst status, and each check.
    fn verify(
        &self,
        py: Python,
        bundle: &Bundle,
        effort: &Bound<PyAny>,
        timeout: Option<f64>,
        jobs: Option<&Bound<PyAny>>,
    ) -> PyResult<(&'static str, Vec<Verdict>)> {
        let (model, bundle, mut options) = (self.0.clone(), bundle.0.clone(), VerifyOptions::default());
        options.effort = options::at_least("effort", 1, effort)?;
        options.deadline = options::deadline(timeout)?;
        worker::run(py, options::threads(jobs)?, move |cancel| {
            options.cancel_token = Some(cancel);
            let verification = gacc::verify(&model, &bundle, &options).or_raise()?;
            Ok((verification.status().name(), verification.checks.into_iter().map(verdict).collect()))
        })
    }
}
