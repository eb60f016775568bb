//! The library's errors and panics, as Python's exceptions.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dcfsim::Error;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

pyo3::import_exception!(dcfsim, InputError);
pyo3::import_exception!(dcfsim, InternalError);

pub type Result<T> = std::result::Result<T, Error>;

pub fn input(problem: impl Display) -> Error {
    Error::Input(problem.to_string())
}

/// Runs `work`, and makes an exception of its error or panic. PyO3's own exception for a panic
/// cannot be pickled and is no `Exception`, so it would hang a pool of processes.
pub fn caught<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Error::Input(problem))) => Err(InputError::new_err(problem)),
        Ok(Err(Error::Cancelled)) => Err(PyKeyboardInterrupt::new_err(())),
        Ok(Err(other)) => Err(InternalError::new_err(other.to_string())),
        Err(panic) => {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let text = formatted.or(panic.downcast_ref::<&str>().copied());
            Err(InternalError::new_err(format!(
                "dcfsim has a bug: {}; please report it with the scenario",
                text.unwrap_or("a panic without a message")
            )))
        }
    }
}

/// As [`caught`], without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(|| caught(work))
}
