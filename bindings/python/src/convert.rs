//! Values, choices and solutions, from Python and back. `gacc._given` knows NumPy's and pandas's types.

use crate::{
    errors::{Exception, InputError, LimitError, OrRaise, wrong_type},
    helpers::helpers,
};
use gacc::{Bundle, Choice, Count, Solution, Value, Variable};
use pyo3::{
    IntoPyObjectExt,
    exceptions::{PyOverflowError, PyTypeError},
    prelude::*,
    types::{PyInt, PyIterator, PyList, PyRange, PyString, PyTuple},
};

/// Above the most values that a variable may list. It stops an endless iterator.
const MOST_VALUES: usize = 1 << 24;

/// A variable's name, a value, and whether that is assigned or removed.
pub type NamedChoice<'py> = (String, Bound<'py, PyAny>, bool);

pub fn value(object: &Bound<PyAny>) -> PyResult<Value> {
    if object.is_exact_instance_of::<PyInt>() || object.is_exact_instance_of::<PyString>() {
        return plain_value(object);
    }
    plain_value(&helpers(object.py())?.meant.bind(object.py()).call1((object,))?)
}

/// As `value`, but an array's text that reads as a number is a name if `known` has only that.
pub fn value_among(object: &Bound<PyAny>, known: &[Value]) -> PyResult<Value> {
    let value = value(object)?;
    if let (Value::Int(_), Ok(text)) = (&value, object.cast::<PyString>()) {
        let name = Value::Name(text.to_str()?.into());
        if known.contains(&name) && !known.contains(&value) {
            return Ok(name);
        }
    }
    Ok(value)
}

fn plain_value(object: &Bound<PyAny>) -> PyResult<Value> {
    let py = object.py();
    if !object.is_exact_instance_of::<PyInt>() {
        if let Ok(name) = object.cast::<PyString>() {
            return Ok(Value::Name(name.to_str()?.into()));
        }
        // NumPy's bool is no integer.
        if let Ok(truth) = object.extract::<bool>() {
            return Ok(Value::Int(truth.into()));
        }
    }
    object.extract().map(Value::Int).map_err(|error| {
        if error.is_instance_of::<PyOverflowError>(py) {
            InputError::new_err("a value does not fit in 64 bits")
        } else if error.is_instance_of::<PyTypeError>(py) {
            wrong_type("a value, which is an int or a str", object)
        } else {
            error
        }
    })
}

/// The items of a list, an array or any other iterable that has an order.
pub fn items<'py>(object: &Bound<'py, PyAny>, expected: &str) -> PyResult<Bound<'py, PyIterator>> {
    if object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyRange>()
    {
        return object.try_iter();
    }
    helpers(object.py())?.in_order.bind(object.py()).call1((object, expected))?.try_iter()
}

pub fn values(object: &Bound<PyAny>) -> PyResult<Vec<Value>> {
    values_by(object, value)
}

pub fn values_by(
    object: &Bound<PyAny>,
    mut value: impl FnMut(&Bound<PyAny>) -> PyResult<Value>,
) -> PyResult<Vec<Value>> {
    let mut values = Vec::new();
    for item in items(object, "a list of values")? {
        object.py().check_signals()?;
        if values.len() == MOST_VALUES {
            return Err(LimitError::new_err("too many values to list"));
        }
        values.push(value(&item?)?);
    }
    Ok(values)
}

/// The values as plain ints and strs.
#[pyfunction]
pub fn plain_values<'py>(listed: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
    from_values(listed.py(), &values(listed)?)
}

pub fn from_value<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Int(number) => number.into_bound_py_any(py),
        Value::Name(name) => name.into_bound_py_any(py),
    }
}

pub fn from_values<'py, 'v>(
    py: Python<'py>,
    values: impl IntoIterator<Item = &'v Value>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    values.into_iter().map(|value| from_value(py, value)).collect()
}

pub fn from_count<'py>(py: Python<'py>, count: &Count) -> PyResult<Bound<'py, PyAny>> {
    match count.to_u128() {
        Some(small) => small.into_bound_py_any(py),
        None => py.get_type::<PyInt>().call_method1("from_bytes", (count.to_le_bytes(), "little")),
    }
}

pub fn variable(bundle: &Bundle, name: &str) -> PyResult<Variable> {
    // The parser of choices knows which name was meant.
    bundle.variable(name).ok_or_else(|| match bundle.parse_choice(&format!("{name}=")) {
        Err(error) if error.to_string().contains("no variable") => error.exception(),
        _ => InputError::new_err(format!("there is no variable `{name}`")),
    })
}

pub fn choice(bundle: &Bundle, (name, object, assigns): &NamedChoice) -> PyResult<Choice> {
    let value = value(object)?;
    let variable = variable(bundle, name)?;
    // An array's text that reads as a number may still be one of the variable's names.
    let as_written = |error| match object.extract::<&str>() {
        Ok(text) => bundle.choice(variable, &Value::Name(text.into())),
        Err(_) => Err(error),
    };
    match bundle.choice(variable, &value).or_else(as_written) {
        Ok(choice) => Ok(if *assigns { choice } else { !choice }),
        Err(_) => {
            let (_, near, _) = from_choice(object.py(), bundle, parse(bundle, &format!("{name}={value}"))?)?;
            let (given, near) = (object.repr()?, near.repr()?);
            Err(InputError::new_err(format!("`{name}` has no value {given}\n  help: did you mean {near}?")))
        }
    }
}

fn parse(bundle: &Bundle, text: &str) -> PyResult<Choice> {
    bundle.parse_choice(text).or_raise()
}

/// Each is text such as `x!=1`, or a [`NamedChoice`].
pub fn choices(bundle: &Bundle, objects: &[Bound<PyAny>]) -> PyResult<Vec<Choice>> {
    let read = |object: &Bound<PyAny>| match object.cast::<PyString>() {
        Ok(text) => parse(bundle, text.to_str()?),
        Err(_) => choice(bundle, &object.extract()?),
    };
    objects.iter().map(read).collect()
}

fn from_choice<'py>(py: Python<'py>, bundle: &Bundle, choice: Choice) -> PyResult<NamedChoice<'py>> {
    let (variable, index) = (choice.variable(), choice.value().index());
    let value = match bundle.range(variable) {
        Some((low, _)) => Value::Int(low + index as i64),
        None => bundle.values(variable).expect("only a range is wide")[index].clone(),
    };
    let name = bundle.name(variable).expect("the choice is this bundle's");
    Ok((name.into(), from_value(py, &value)?, choice.assigns()))
}

pub fn from_choices<'py>(
    py: Python<'py>,
    bundle: &Bundle,
    choices: &[Choice],
) -> PyResult<Vec<NamedChoice<'py>>> {
    choices.iter().map(|&choice| from_choice(py, bundle, choice)).collect()
}

/// A solution that has left its thread: a value for each variable, in declared order.
pub struct Row(Vec<Value>);

impl Row {
    pub fn of(solution: &Solution) -> Row {
        Row(solution.iter().map(|(_, value)| value.clone()).collect())
    }
}

impl<'py> IntoPyObject<'py> for Row {
    type Target = PyList;
    type Output = Bound<'py, PyList>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        PyList::new(py, from_values(py, &self.0)?)
    }
}
