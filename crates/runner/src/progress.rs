//! Seeing the progress of a long call, and cancelling it.

use crate::error::{Error, Result};

/// Watches a long call. Its methods are called from any thread, and do nothing unless overridden.
pub trait Monitor: Sync {
    /// A stage of the work begins, with nothing of it done.
    fn stage(&self, _label: &str) {}

    /// A further `fraction` of the stage is done.
    fn advance(&self, _fraction: f64) {}

    /// Whether the call should end, with [`Error::Cancelled`]. It is asked many times a second.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A [`Monitor`] that shows nothing and never cancels.
#[derive(Debug, Clone, Copy, Default)]
pub struct Silent;

impl Monitor for Silent {}

/// A job's part of a stage.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    monitor: &'a dyn Monitor,
    weight: f64,
}

impl<'a> Progress<'a> {
    /// Begins a stage, and stands for all of it.
    pub fn stage(monitor: &'a dyn Monitor, label: &str) -> Self {
        monitor.stage(label);
        Self {
            monitor,
            weight: 1.0,
        }
    }

    /// For a smaller job that is `fraction` of this one.
    pub fn part(self, fraction: f64) -> Self {
        Self {
            weight: self.weight * fraction,
            ..self
        }
    }

    /// For work that does not count, but can be cancelled.
    pub fn uncounted(self) -> Self {
        self.part(0.0)
    }

    pub fn is_cancelled(self) -> bool {
        self.monitor.is_cancelled()
    }

    pub fn check(self) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// A further `fraction` of the job is done. Fails if the work is cancelled.
    pub fn advance(self, fraction: f64) -> Result<()> {
        if self.weight > 0.0 {
            self.monitor.advance(self.weight * fraction);
        }
        self.check()
    }

    /// Runs `work`, in which the solvers of `dcf-models` stop if this is cancelled.
    pub fn interruptible<T>(self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        dcf_models::cancel::unless(|| self.is_cancelled(), work).unwrap_or(Err(Error::Cancelled))
    }

    /// In the form that `dcf-models` takes, which counts up to a total.
    pub fn counting(self) -> impl FnMut(usize, usize) {
        let mut shown = 0.0;
        move |done, total| {
            let now = (done as f64 / total.max(1) as f64).max(shown);
            self.monitor.advance(self.weight * (now - shown));
            shown = now;
        }
    }
}
