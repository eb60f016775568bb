//! `dcfsim._native`, which the typed package in `python/dcfsim` wraps.
//!
//! Values cross as JSON and tables as raw columns, so a new key or field needs no change here.

#![cfg(feature = "extension")]

#[cfg(not(panic = "unwind"))]
compile_error!("a panic must unwind, or it would take the interpreter down");

mod analysis;
mod background;
mod error;
mod plan;
mod scenario;
mod simulation;
mod table;
mod watch;

/// The compiled part of dcfsim. Use the `dcfsim` package instead.
// Nothing has been tried on a free-threaded Python.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::analysis::{Answer, boe, channels, diagnose, reproduce, timing, tune};
    #[pymodule_export]
    use crate::plan::{Plan, convert_plot};
    #[pymodule_export]
    use crate::scenario::{Scenario, is_table_of_places, key_named};
    #[pymodule_export]
    use crate::simulation::Simulation;
    use crate::{background, error};

    #[pymodule_export]
    const VERSION: &str = dcfsim::VERSION;

    /// Carries out a command line, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        let status = error::detached(py, || Ok(dcfsim::cli::main(arguments)));
        // Only a Rust program flushes this as it ends.
        let _ = std::io::stdout().flush();
        status
    }

    /// Panics on a worker, or on the calling thread, for the tests.
    #[pyfunction]
    fn panic(py: Python<'_>, on_worker: bool) -> PyResult<()> {
        let fail = || panic!("as asked");
        if on_worker {
            background::run(py, Default::default(), move |_| fail())
        } else {
            error::detached(py, fail)
        }
    }
}
