//! Constraints without their variables.

use crate::{
    convert::{self, from_values, items},
    options::at_least,
    relation::Relation,
    table::Table,
};
use gacc::RuleArgument;
use pyo3::{
    prelude::*,
    types::{PyBool, PyDict, PyList},
};

#[pyclass(frozen, module = "gacc._native")]
pub struct Rule {
    pub rule: gacc::Rule,
    /// Empty for any other kind of rule.
    table: Table,
}

impl From<gacc::Rule> for Rule {
    fn from(rule: gacc::Rule) -> Rule {
        Rule { rule, table: Table::default() }
    }
}

#[pymethods]
impl Rule {
    /// Rows go to gacc one by one, so a generator's are never all held as values.
    #[staticmethod]
    fn table(rows: &Bound<PyAny>, forbidden: bool, wildcards: bool) -> PyResult<Rule> {
        let (mut table, mut failure) = (Table::default(), None);
        let mut read = |row: PyResult<Bound<PyAny>>| {
            rows.py().check_signals()?;
            table.push(&row?, wildcards)
        };
        let rows = items(rows, "a list of rows")?;
        let rows = rows.map_while(|row| read(row).map_err(|error| failure = Some(error)).ok());
        let rule = if forbidden { gacc::Rule::forbidden(rows) } else { gacc::Rule::allowed(rows) };
        failure.map_or(Ok(Rule { rule, table }), Err)
    }

    #[staticmethod]
    fn automaton(start: usize, accepting: Vec<usize>, transitions: &Bound<PyAny>) -> PyResult<Rule> {
        let transition = |triple: PyResult<Bound<PyAny>>| {
            transitions.py().check_signals()?;
            let (from, value, to): (usize, Bound<PyAny>, usize) = triple?.extract()?;
            Ok((from, convert::value(&value)?, to))
        };
        let transitions = transitions.try_iter()?.map(transition).collect::<PyResult<Vec<_>>>()?;
        Ok(gacc::Rule::automaton(start, accepting, transitions).into())
    }

    #[staticmethod]
    fn regex(pattern: String) -> Rule {
        gacc::Rule::regex(pattern).into()
    }

    #[staticmethod]
    fn expression(text: String) -> Rule {
        gacc::Rule::expression(text).into()
    }

    #[staticmethod]
    fn among(values: &Bound<PyAny>, least: &Bound<PyAny>, most: Option<&Bound<PyAny>>) -> PyResult<Rule> {
        let most = most.map_or(Ok(u32::MAX), |most| at_least("max", 0, most))?;
        Ok(gacc::Rule::among(convert::values(values)?, at_least("min", 0, least)?..=most).into())
    }

    #[staticmethod]
    fn all_different() -> Rule {
        gacc::Rule::all_different().into()
    }

    #[staticmethod]
    fn kind(key: &str, arguments: &Bound<PyDict>) -> PyResult<Rule> {
        let with = |rule: gacc::Rule, (key, given)| rule.with(key, given);
        Ok(entries(arguments)?.into_iter().fold(gacc::Rule::kind(key), with).into())
    }

    #[staticmethod]
    fn compiled(relation: &Relation) -> Rule {
        gacc::Rule::compiled(&relation.compiled).into()
    }

    fn reified(&self) -> Rule {
        self.rule.clone().reified().into()
    }

    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
        self.table.columns.iter().map(|column| from_values(py, column)).collect()
    }

    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
        self.table.rows(py)
    }

    fn has_numbers_from_text(&self) -> bool {
        self.table.has_numbers_from_text
    }
}

fn entries(table: &Bound<PyDict>) -> PyResult<Vec<(String, RuleArgument)>> {
    table.iter().map(|(key, given)| Ok((key.extract()?, argument(&given)?))).collect()
}

/// `gacc._rule` has made it plain, and shallow.
fn argument(given: &Bound<PyAny>) -> PyResult<RuleArgument> {
    if let Ok(items) = given.cast::<PyList>() {
        return Ok(items.iter().map(|item| argument(&item)).collect::<PyResult<Vec<_>>>()?.into());
    }
    if let Ok(table) = given.cast::<PyDict>() {
        return entries(table).map(RuleArgument::table);
    }
    given
        .cast::<PyBool>()
        .map_or_else(|_| convert::value(given).map(Into::into), |truth| Ok(truth.is_true().into()))
}
