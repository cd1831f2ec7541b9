//! A compiled relation's clauses, as lists of the caller's literals.

use crate::{
    convert::{from_values, items},
    errors::{InputError, OrRaise, without_panic},
    literals::Images,
    template::{Shape, Switch, Template},
};
use gacc::CompiledRelation;
use pyo3::{prelude::*, types::PyList};
use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, PoisonError},
};

/// Each is as large as the relation. A program seldom takes turns between more shapes.
const MOST_TEMPLATES: usize = 8;

/// Looks for Ctrl-C now and then.
fn check_signals(py: Python, step: usize) -> PyResult<()> {
    if (step + 1).is_multiple_of(1 << 12) { py.check_signals() } else { Ok(()) }
}

#[pyclass(frozen, module = "gacc._native")]
pub struct Relation {
    pub compiled: CompiledRelation,
    /// The latest last. Only a thread with the GIL takes this lock, and it runs no Python meanwhile.
    templates: Mutex<VecDeque<Arc<Template>>>,
}

impl From<CompiledRelation> for Relation {
    fn from(compiled: CompiledRelation) -> Relation {
        Relation { compiled, templates: Mutex::default() }
    }
}

impl Relation {
    fn template(&self, py: Python, shape: Shape) -> PyResult<Arc<Template>> {
        let templates = || self.templates.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = templates().iter().rfind(|known| known.shape == shape) {
            return Ok(known.clone());
        }
        let new = Arc::new(py.detach(|| without_panic(|| Template::new(&self.compiled, shape).or_raise()))?);
        let mut templates = templates();
        if templates.len() == MOST_TEMPLATES {
            templates.pop_front();
        }
        templates.push_back(new.clone());
        Ok(new)
    }
}

#[pymethods]
impl Relation {
    fn encoding(&self) -> &'static str {
        self.compiled.encoding().name()
    }

    fn strength(&self) -> &'static str {
        self.compiled.strength().name()
    }

    fn domains<'py>(&self, py: Python<'py>) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
        self.compiled.columns().map(|column| from_values(py, column)).collect()
    }

    fn clauses<'py>(
        &self,
        literals: &Bound<'py, PyAny>,
        fresh: Option<&Bound<'py, PyAny>>,
        when: Option<&Bound<'py, PyAny>>,
        guard: Option<&Bound<'py, PyAny>>,
        exactly_one: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, columns) = (literals.py(), self.compiled.columns().len());
        let (mut images, mut arguments) = (Images::with_room(columns + 1), Vec::with_capacity(columns));
        let mut values = self.compiled.columns();
        for item in items(literals, "a list with an item for each column")? {
            check_signals(py, arguments.len())?;
            arguments.push(images.argument(&item?, values.next().unwrap_or_default())?);
        }
        let switch = match (when, guard) {
            (None, None) => Switch::Always,
            (Some(condition), None) => Switch::When(images.slot(condition)?),
            (None, Some(selector)) => Switch::Guard(images.slot(selector)?),
            (Some(_), Some(_)) => return Err(InputError::new_err("give `when` or `guard`, not both")),
        };
        let template =
            self.template(py, Shape { arguments, switch, exactly_one, visible: images.variables() })?;
        images.add_hidden(template.clauses.variables, fresh)?;

        let mut lists = Vec::with_capacity(template.clauses.len());
        for clause in template.clauses.iter() {
            check_signals(py, lists.len())?;
            lists.push(PyList::new(py, clause.iter().map(|&slot| images.of(slot)))?);
        }
        PyList::new(py, lists)
    }
}
