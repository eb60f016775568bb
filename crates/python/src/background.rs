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
/// A call checks its scenario on the default pool, and may then run it on another.
const MOST_IDLE_POOLS: usize = 2;

/// The pools that the last calls left, oldest first. It is locked only with the GIL held, so never
/// during a fork.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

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
        let mut idle = locked(&IDLE);
        // Dropping an inherited pool would take locks that the parent's threads may have held.
        idle.extract_if(.., |pool| pool.process != process)
            .for_each(std::mem::forget);
        if let Some(at) = idle.iter().position(|pool| pool.jobs == jobs) {
            return Ok(idle.remove(at));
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

    fn put_back(self) {
        let mut idle = locked(&IDLE);
        if idle.len() == MOST_IDLE_POOLS {
            idle.remove(0);
        }
        idle.push(self);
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
                pool.put_back();
                return result;
            }
            Err(RecvTimeoutError::Timeout) => watch.poll(py, execution.progress.as_ref())?,
            Err(lost) => return Err(InternalError::new_err(lost.to_string())),
        }
    }
}
