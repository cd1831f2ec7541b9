//! What this module takes from Python code.

use crate::errors::{ConflictError, Error, InputError, LimitError, StrengthError};
use pyo3::{panic::PanicException, prelude::*, sync::PyOnceLock, types::PyMapping};

pub struct Helpers {
    pub in_order: Py<PyAny>,
    pub meant: Py<PyAny>,
    pub with_keywords: Py<PyAny>,
}

pub fn helpers(py: Python) -> PyResult<&'static Helpers> {
    static HELPERS: PyOnceLock<Helpers> = PyOnceLock::new();
    let find = |module, name| PyResult::Ok(py.import(module)?.getattr(name)?.unbind());
    HELPERS.get_or_try_init(py, || {
        Ok(Helpers {
            in_order: find("gacc._given", "in_order")?,
            meant: find("gacc._given", "meant")?,
            with_keywords: find("gacc._options", "with_keywords")?,
        })
    })
}

/// PyO3 holds a lock during each first lookup, and lets other threads run. One that forked then would
/// leave its child that lock for good, so they are made on import.
pub fn look_up_all(py: Python) -> PyResult<()> {
    py.get_type::<Error>();
    py.get_type::<ConflictError>();
    py.get_type::<InputError>();
    py.get_type::<LimitError>();
    py.get_type::<StrengthError>();
    py.get_type::<PanicException>();
    py.get_type::<PyMapping>().name()?;
    helpers(py).map(drop)
}
