//! Stopping a long computation from outside.
//!
//! ```
//! use std::sync::atomic::{AtomicBool, Ordering};
//!
//! use dcf_graph::Graph;
//! use dcf_models::cancel::{Cancelled, unless};
//! use dcf_models::exact::{Budget, Solver};
//!
//! let graph = Graph::numbered(2, [(0, 1)])?;
//! let interrupted = AtomicBool::new(true);
//! let result = unless(
//!     || interrupted.load(Ordering::Relaxed),
//!     || Solver::new(&graph, Budget::default()),
//! );
//! assert!(matches!(result, Err(Cancelled)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use scoped_tls_hkt::scoped_thread_local;

/// The computation was stopped before it had a result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

scoped_thread_local!(static IS_CANCELLED: for<'a> &'a (dyn Fn() -> bool + 'a));

/// Runs `work`, in which this crate's solvers and simulations stop soon after `is_cancelled` says so.
///
/// The check is made often, so it should be as cheap as reading a flag. It holds for this thread
/// alone, so in a thread pool call this inside each job.
///
/// A solver is left by unwinding, without a panic message, so that no signature carries the check
/// and the solvers' errors need no variant for it. Whatever `work` was changing may be left half
/// done. A program built with `panic = "abort"` cannot unwind, and runs `work` to its end.
pub fn unless<T>(
    is_cancelled: impl Fn() -> bool,
    work: impl FnOnce() -> T,
) -> Result<T, Cancelled> {
    let result = IS_CANCELLED.set(&is_cancelled, || catch_unwind(AssertUnwindSafe(work)));
    result.map_err(|payload| match payload.downcast() {
        Ok(cancelled) => *cancelled,
        Err(panic) => resume_unwind(panic),
    })
}

/// Leaves the enclosing [`unless`], if there is one and it has been cancelled.
pub(crate) fn checkpoint() {
    let can_be_cancelled = cfg!(panic = "unwind") && IS_CANCELLED.is_set();
    if can_be_cancelled && IS_CANCELLED.with(|is_cancelled| is_cancelled()) {
        resume_unwind(Box::new(Cancelled));
    }
}

/// A [`checkpoint`] for a loop whose turns are too short to have one each.
#[inline]
pub(crate) fn checkpoint_at(turn: usize) {
    const TURNS_BETWEEN: usize = 1 << 12;
    if turn.is_multiple_of(TURNS_BETWEEN) {
        checkpoint();
    }
}
