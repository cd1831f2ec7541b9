//! A table's rows as they were given, which `gacc::Rule` does not give back.

use crate::convert::{self, from_values};
use gacc::{Cell, Value};
use indexmap::IndexSet;
use pyo3::{
    prelude::*,
    types::{PyBytes, PyString},
};
use rustc_hash::FxBuildHasher;

const ANY: u32 = u32::MAX;

#[derive(Default)]
pub struct Table {
    /// The values that each column shows.
    pub columns: Vec<IndexSet<Value, FxBuildHasher>>,
    /// Row by row, a place among the column's values, or `ANY`.
    cells: Vec<u32>,
    lengths: Vec<u32>,
    pub has_numbers_from_text: bool,
}

impl Table {
    /// Keeps a row, and returns it as gacc takes it.
    pub fn push(&mut self, row: &Bound<PyAny>, wildcards: bool) -> PyResult<Vec<Cell>> {
        let values = convert::values_by(row, |cell| {
            let value = convert::value(cell)?;
            self.has_numbers_from_text |= matches!(value, Value::Int(_))
                && (cell.is_instance_of::<PyString>() || cell.is_instance_of::<PyBytes>());
            Ok(value)
        })?;
        self.columns.resize_with(self.columns.len().max(values.len()), Default::default);
        self.lengths.push(values.len() as u32);
        let cells = values.into_iter().zip(&mut self.columns).map(|(value, column)| match value {
            Value::Name(name) if wildcards && name == "*" => {
                self.cells.push(ANY);
                Cell::Any
            }
            value => {
                let place =
                    column.get_index_of(&value).unwrap_or_else(|| column.insert_full(value.clone()).0);
                self.cells.push(place as u32);
                Cell::Is(value)
            }
        });
        Ok(cells.collect())
    }

    pub fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
        let columns = self.columns.iter().map(|column| from_values(py, column));
        let (columns, any) = (columns.collect::<PyResult<Vec<_>>>()?, PyString::new(py, "*").into_any());
        let mut cells = self.cells.iter();
        let row = |&length: &u32| {
            let placed = columns[..length as usize].iter().zip(&mut cells);
            placed
                .map(|(column, &cell)| if cell == ANY { &any } else { &column[cell as usize] }.clone())
                .collect()
        };
        Ok(self.lengths.iter().map(row).collect())
    }
}
