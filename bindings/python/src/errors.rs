//! gacc's errors as the exceptions of `gacc._errors`.

use crate::helpers::helpers;
use gacc::{BuildError, ErrorKind, LoadError, SessionError};
use pyo3::{PyErrArguments, exceptions::PyTypeError, import_exception, prelude::*};
use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
};

import_exception!(gacc._errors, Error);
import_exception!(gacc._errors, ConflictError);
import_exception!(gacc._errors, InputError);
import_exception!(gacc._errors, LimitError);
import_exception!(gacc._errors, StrengthError);

/// A message of the library's. It gets Python's keywords when it is raised, since that needs the GIL.
struct Message(String);

impl PyErrArguments for Message {
    fn arguments(self, py: Python) -> Py<PyAny> {
        let reworded = helpers(py).and_then(|helpers| helpers.with_keywords.call1(py, (&self.0,)));
        reworded.unwrap_or_else(|_| self.0.arguments(py))
    }
}

pub trait Exception {
    fn exception(self) -> PyErr;
}

impl Exception for gacc::Error {
    fn exception(self) -> PyErr {
        let message = Message(self.to_string());
        match self.kind() {
            ErrorKind::Input => InputError::new_err(message),
            ErrorKind::Limit => LimitError::new_err(message),
            ErrorKind::TooWeak => StrengthError::new_err(message),
            ErrorKind::Io(kind) => io::Error::new(kind, message.0).into(),
            _ => Error::new_err(message),
        }
    }
}

impl Exception for SessionError {
    fn exception(self) -> PyErr {
        match self {
            SessionError::Conflict | SessionError::InConflict => ConflictError::new_err(self.to_string()),
            SessionError::Interrupted => {
                LimitError::new_err("time ran out on the session\n  help: raise its `timeout=`")
            }
            SessionError::NotCountable => InputError::new_err(
                "the bundle is not countable\n  help: compile with countable=True, or use its make_countable()",
            ),
            _ => InputError::new_err(self.to_string()),
        }
    }
}

impl Exception for BuildError {
    fn exception(self) -> PyErr {
        InputError::new_err(self.to_string())
    }
}

impl Exception for LoadError {
    fn exception(self) -> PyErr {
        InputError::new_err(self.to_string())
    }
}

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T, E: Exception> OrRaise<T> for Result<T, E> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(E::exception)
    }
}

pub fn wrong_type(expected: &str, found: &Bound<PyAny>) -> PyErr {
    match found.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {expected}, not {name}")),
        Err(error) => error,
    }
}

/// PyO3's own exception for a panic would pass through `except Exception`.
pub fn without_panic<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Error::new_err(format!("a bug in gacc: {}", text.unwrap_or("it panicked"))))
    })
}
