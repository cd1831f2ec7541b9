//! The caller's literals, and the template's slots that they fill.

use crate::{
    convert::{self, from_value},
    errors::{InputError, wrong_type},
    template::Slot,
};
use gacc::{Argument, Value};
use pyo3::{
    exceptions::{PyOverflowError, PyTypeError},
    prelude::*,
    types::{PyBool, PyInt, PyMapping},
};
use rustc_hash::FxHashMap;

/// Stands in place of a literal for a column whose value is known.
#[derive(PartialEq, Hash)]
#[pyclass(frozen, eq, hash, module = "gacc")]
pub struct Constant(Value);

#[pymethods]
impl Constant {
    #[new]
    fn new(value: &Bound<PyAny>) -> PyResult<Constant> {
        convert::value(value).map(Constant)
    }

    /// The column's value.
    #[getter]
    fn value<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        from_value(py, &self.0)
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>,)> {
        Ok((self.value(py)?,))
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        Ok(format!("Constant({})", self.value(py)?.repr()?))
    }
}

/// A DIMACS literal, as SAT solvers take it: not 0, and with a negation that fits in 32 bits.
fn literal(object: &Bound<PyAny>) -> PyResult<i32> {
    // `True` would be the variable 1.
    if object.is_instance_of::<PyBool>() {
        return Err(wrong_type("a literal (for a fixed value, give gacc.Constant(value))", object));
    }
    let too_large = || InputError::new_err(format!("a literal must be between -{0} and {0}", i32::MAX));
    match object.extract() {
        Ok(0) => Err(InputError::new_err("0 is not a literal\n  help: number the variables from 1")),
        Ok(i32::MIN) => Err(too_large()),
        Err(error) if error.is_instance_of::<PyOverflowError>(object.py()) => Err(too_large()),
        Err(error) if error.is_instance_of::<PyTypeError>(object.py()) => {
            Err(wrong_type("a literal, which is an int", object))
        }
        outcome => outcome,
    }
}

pub struct Images<'py> {
    /// By slot: one Python object for each literal, however many clauses hold it.
    objects: Vec<Bound<'py, PyInt>>,
    /// For each of the caller's variables, the slot of its positive literal.
    slots: FxHashMap<i32, Slot>,
}

impl<'py> Images<'py> {
    pub fn with_room(variables: usize) -> Images<'py> {
        let slots = FxHashMap::with_capacity_and_hasher(variables, Default::default());
        Images { objects: Vec::with_capacity(2 * variables), slots }
    }

    pub fn variables(&self) -> u32 {
        self.slots.len() as u32
    }

    pub fn of(&self, slot: Slot) -> &Bound<'py, PyInt> {
        &self.objects[slot as usize]
    }

    fn place(&mut self, py: Python<'py>, literal: i32) -> Slot {
        let sign = Slot::from(literal < 0);
        let positive = self.slots.entry(literal.abs()).or_insert_with(|| {
            self.objects.extend([PyInt::new(py, literal), PyInt::new(py, -literal)]);
            (self.objects.len() as Slot - 2) ^ sign
        });
        *positive ^ sign
    }

    pub fn slot(&mut self, object: &Bound<'py, PyAny>) -> PyResult<Slot> {
        Ok(self.place(object.py(), literal(object)?))
    }

    pub fn argument(&mut self, object: &Bound<'py, PyAny>, column: &[Value]) -> PyResult<Argument<Slot>> {
        if !object.is_exact_instance_of::<PyInt>() {
            if let Ok(constant) = object.cast::<Constant>() {
                return Ok(Argument::Constant(constant.get().0.clone()));
            }
            if let Ok(mapping) = object.cast::<PyMapping>() {
                let pair = |item: Bound<'py, PyAny>| {
                    let (value, literal): (Bound<PyAny>, Bound<PyAny>) = item.extract()?;
                    Ok((convert::value_among(&value, column)?, self.slot(&literal)?))
                };
                return mapping.items()?.iter().map(pair).collect::<PyResult<_>>().map(Argument::Values);
            }
        }
        self.slot(object).map(Argument::Bit)
    }

    /// Takes variables from `fresh` until there are so many in all.
    pub fn add_hidden(&mut self, variables: u32, fresh: Option<&Bound<'py, PyAny>>) -> PyResult<()> {
        if self.variables() == variables {
            return Ok(());
        }
        let expected = "a function that returns an unused variable, or a PySAT IDPool";
        let fresh = fresh.ok_or_else(|| {
            InputError::new_err(format!(
                "these clauses need hidden variables\n  help: give `fresh`: {expected}"
            ))
        })?;
        let function = if fresh.is_callable() { Some(fresh.clone()) } else { fresh.getattr_opt("id")? };
        let function = function.ok_or_else(|| wrong_type(expected, fresh))?;
        self.slots.reserve((variables - self.variables()) as usize);
        for next in self.variables()..variables {
            let variable = literal(&function.call0()?)?;
            if variable < 0 || self.place(fresh.py(), variable) != 2 * next {
                let help = "it must return new ones, as IDPool(start_from=n + 1) does when yours end at n";
                let message =
                    format!("`fresh` returned {variable}, which is no unused variable\n  help: {help}");
                return Err(InputError::new_err(message));
            }
        }
        Ok(())
    }
}
