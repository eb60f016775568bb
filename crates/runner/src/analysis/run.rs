//! Running points in parallel while their results come out in order, in bounded memory.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::models::{self, Column, Outcome};
use crate::plan::Plan;
use crate::progress::{Monitor, Progress, Silent};

/// Short points are handed out in batches of about this long. It has no effect on results.
const BATCH_TIME: Duration = Duration::from_millis(20);
const BATCH_ROWS: usize = 8192;
const BATCH_GROWTH: f64 = 4.0;
const BATCHES_PER_THREAD: usize = 4;

impl Plan {
    /// The columns of its rows. In the CSV they follow `scenario` and the swept keys.
    pub fn columns(&self) -> Vec<Column> {
        Column::all(self.first().columns).collect()
    }

    /// Runs every point on the current rayon pool, and hands over the outcomes in order.
    pub fn run(&self, each: impl FnMut(Outcome) -> Result<(), Error>) -> Result<(), Error> {
        self.run_monitored(&Silent, each)
    }

    /// As [`run`](Self::run), with progress and cancelling.
    pub fn run_monitored(
        &self,
        monitor: &dyn Monitor,
        each: impl FnMut(Outcome) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.run_some(0..self.points(), monitor, each)
    }

    /// Runs only these points, counted from 0. Each gives what it gives in a run of all.
    pub fn run_some(
        &self,
        points: impl ExactSizeIterator<Item = usize>,
        monitor: &dyn Monitor,
        mut each: impl FnMut(Outcome) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.run_points(points, monitor, |_| (), |outcome, ()| each(outcome))
    }

    fn outcome(&self, index: usize, progress: Progress) -> Result<Outcome> {
        let solved = models::evaluate(&*self.point(index)?, &self.scenario.models, progress)?;
        Ok(Outcome {
            point: index,
            values: self.labels(index),
            rows: solved.rows,
            warnings: solved.warnings,
        })
    }

    /// `prepare` runs on the workers, and `each` here.
    pub(crate) fn run_points<T: Send>(
        &self,
        points: impl ExactSizeIterator<Item = usize>,
        monitor: &dyn Monitor,
        prepare: impl Fn(&Outcome) -> T + Sync,
        mut each: impl FnMut(Outcome, T) -> Result<()>,
    ) -> Result<()> {
        let progress = Progress::stage(monitor, "Running").part(1.0 / points.len().max(1) as f64);
        let stopped = AtomicBool::new(false);
        let work = |batch: Vec<usize>| {
            let started = Instant::now();
            let wanted = batch
                .into_iter()
                .take_while(|_| !stopped.load(Ordering::Relaxed));
            let prepared = |outcome| (prepare(&outcome), outcome);
            let done = wanted.map(|index| self.outcome(index, progress).map(prepared));
            (done.collect::<Result<Vec<_>>>(), started.elapsed())
        };
        let (sender, receiver) = mpsc::channel();
        let mut points = points.peekable();
        rayon::in_place_scope_fifo(|scope| {
            let window = BATCHES_PER_THREAD * rayon::current_num_threads();
            let (mut sent, mut handed_over, mut size) = (0, 0, 1);
            let mut waiting = BTreeMap::new();
            let mut drive = || loop {
                while sent < handed_over + window && points.peek().is_some() {
                    let batch = points.by_ref().take(size).collect();
                    let sender = sender.clone();
                    let work = &work;
                    scope.spawn_fifo(move |_| {
                        let _ = sender.send((sent, catch_unwind(AssertUnwindSafe(|| work(batch)))));
                    });
                    sent += 1;
                }
                if handed_over == sent {
                    return Ok(());
                }
                while !waiting.contains_key(&handed_over) {
                    waiting.extend(receive(&receiver));
                }
                if let Some(result) = waiting.remove(&handed_over) {
                    let (done, took) = result.unwrap_or_else(|panic| resume_unwind(panic));
                    let done = done?;
                    let rows: usize = done.iter().map(|(_, outcome)| outcome.rows.len()).sum();
                    let room = BATCH_TIME
                        .div_duration_f64(took)
                        .min(BATCH_ROWS as f64 / rows as f64);
                    size = ((done.len() as f64 * room.min(BATCH_GROWTH)) as usize).max(1);
                    done.into_iter()
                        .try_for_each(|(prepared, outcome)| each(outcome, prepared))?;
                }
                handed_over += 1;
            };
            let result = drive();
            stopped.store(true, Ordering::Relaxed);
            result
        })
    }
}

/// A caller that is itself one of the pool's threads must help rather than block.
fn receive<T>(receiver: &mpsc::Receiver<T>) -> Option<T> {
    match rayon::yield_now() {
        Some(rayon::Yield::Executed) => receiver.try_recv().ok(),
        Some(rayon::Yield::Idle) => receiver.recv_timeout(BATCH_TIME).ok(),
        None => receiver.recv().ok(),
    }
}
