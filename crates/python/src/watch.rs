//! The state of a long call, which the thread that called from Python looks at now and then.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use dcfsim::Monitor;
use pyo3::prelude::*;

/// How often signals are handled and progress is shown.
pub const POLL_EVERY: Duration = Duration::from_millis(100);
/// A stage is counted in this many parts.
const PARTS: f64 = (1u64 << 50) as f64;

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub struct Watch {
    stage: Mutex<String>,
    done: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Watch {
    /// Runs Python's signal handlers, and `progress`. An exception from either cancels the work.
    pub fn poll(&self, py: Python<'_>, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        let polled = py.check_signals().and_then(|()| self.show(py, progress));
        polled.inspect_err(|_| self.is_cancelled.store(true, Ordering::Relaxed))
    }

    fn show(&self, py: Python<'_>, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        let stage = locked(&self.stage).clone();
        if let Some(progress) = progress.filter(|_| !stage.is_empty()) {
            let fraction = self.done.load(Ordering::Relaxed) as f64 / PARTS;
            progress.call1(py, (stage, fraction.min(1.0)))?;
        }
        Ok(())
    }
}

impl Monitor for Watch {
    fn stage(&self, label: &str) {
        label.clone_into(&mut locked(&self.stage));
        self.done.store(0, Ordering::Relaxed);
    }

    fn advance(&self, fraction: f64) {
        let parts = (fraction.clamp(0.0, 1.0) * PARTS) as u64;
        self.done.fetch_add(parts, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}
