//! Running a long call on other threads, while the caller's thread stays free for signals.
//!
//! Rayon's global pool is never used: a forked process inherits it without its threads, and would
//! wait for them for ever.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};

use dcfsim::Monitor;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{InternalError, Result, caught};
use crate::watch::{POLL_EVERY, Watch, locked};

/// That of a main thread, on which the command runs the same code.
const STACK_BYTES: usize = 8 << 20;
/// More threads than this gain nothing, and take long to start.
const MOST_THREADS: usize = 1024;

/// The pool that the last call left. It is locked only with the GIL held, so never during a fork.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

/// How a call runs: a pair in Python.
#[derive(Default)]
pub struct Execution {
    /// One thread for each core, if none.
    jobs: Option<NonZeroUsize>,
    /// Called with the stage, and the fraction of it that is done.
    progress: Option<Py<PyAny>>,
}

impl FromPyObject<'_, '_> for Execution {
    type Error = PyErr;

    fn extract(pair: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (jobs, progress) = pair.extract()?;
        Ok(Self { jobs, progress })
    }
}

struct Pool {
    threads: ThreadPool,
    jobs: Option<NonZeroUsize>,
    process: u32,
}

impl Pool {
    fn take(jobs: Option<NonZeroUsize>) -> PyResult<Self> {
        let process = std::process::id();
        let idle = locked(&IDLE).take();
        match idle {
            // Dropping it would take locks that the parent's threads may have held.
            Some(inherited) if inherited.process != process => std::mem::forget(inherited),
            Some(pool) if pool.jobs == jobs => return Ok(pool),
            _ => {}
        }
        let threads = ThreadPoolBuilder::new()
            .num_threads(jobs.map_or(0, |jobs| jobs.get().min(MOST_THREADS)))
            .stack_size(STACK_BYTES)
            .thread_name(|index| format!("dcfsim-{index}"))
            .build()
            .map_err(|error| PyOSError::new_err(format!("{error}; ask for fewer jobs")))?;
        Ok(Self {
            threads,
            jobs,
            process,
        })
    }
}

/// Waits for `work` without the GIL. After Ctrl-C it returns at once, even if the work is in a
/// stretch that cannot be cancelled: that keeps its pool, and ends at its next check.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    execution: Execution,
    work: impl FnOnce(&dyn Monitor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = Pool::take(execution.jobs)?;
    let watch = Arc::new(Watch::default());
    let monitor = Arc::clone(&watch);
    let (sender, mut receiver) = mpsc::channel();
    pool.threads.spawn(move || {
        let _ = sender.send(caught(|| work(&*monitor)));
    });
    loop {
        // A receiver may move between threads, but not be shared.
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(POLL_EVERY)) {
            Ok(result) => {
                *locked(&IDLE) = Some(pool);
                return result;
            }
            Err(RecvTimeoutError::Timeout) => watch.poll(py, execution.progress.as_ref())?,
            Err(lost) => return Err(InternalError::new_err(lost.to_string())),
        }
    }
}
