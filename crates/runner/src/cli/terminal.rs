//! Progress and warnings on standard error: a bar on a terminal, and occasional lines otherwise.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::progress::Monitor;

/// A stage is counted in this many parts, and shown in thousandths.
const PARTS: u64 = 1 << 50;
const SHOWN: u64 = 1000;
const LINE_EVERY: Duration = Duration::from_secs(10);

struct Stage {
    label: String,
    bar: Option<ProgressBar>,
}

pub struct Terminal {
    stage: Mutex<Option<Stage>>,
    done: AtomicU64,
    /// When progress was last shown, where there is no bar.
    last_line: Mutex<Instant>,
    warned_of: Mutex<Vec<String>>,
}

/// Nothing can be done about a closed standard error.
fn line(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Terminal {
    pub fn new() -> Self {
        Self {
            stage: Mutex::new(None),
            done: AtomicU64::new(0),
            last_line: Mutex::new(Instant::now()),
            warned_of: Mutex::default(),
        }
    }

    fn current(&self) -> MutexGuard<'_, Option<Stage>> {
        locked(&self.stage)
    }

    /// Shows one line.
    pub fn note(&self, text: &str) {
        match self.current().as_ref().and_then(|stage| stage.bar.as_ref()) {
            Some(bar) => bar.suspend(|| line(text)),
            None => line(text),
        }
    }

    /// Shows each warning that has not been shown yet.
    pub fn warn<'a>(&self, warnings: impl IntoIterator<Item = &'a String>) {
        let mut warned_of = locked(&self.warned_of);
        for warning in warnings {
            if !warned_of.contains(warning) {
                self.note(&format!("warning: {warning}"));
                warned_of.push(warning.clone());
            }
        }
    }

    /// Clears the stage away, before results are printed.
    pub fn end_stage(&self) {
        if let Some(bar) = self.current().take().and_then(|stage| stage.bar) {
            bar.finish_and_clear();
        }
    }
}

impl Monitor for Terminal {
    fn stage(&self, label: &str) {
        self.end_stage();
        self.done.store(0, Ordering::Relaxed);
        let bar = io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template(
                "{msg} {wide_bar} {percent:>3}% {elapsed}, {eta} left",
            );
            let bar = ProgressBar::new(SHOWN).with_message(label.to_owned());
            bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            bar.enable_steady_tick(Duration::from_millis(250));
            bar
        });
        *self.current() = Some(Stage {
            label: label.to_owned(),
            bar,
        });
    }

    fn advance(&self, fraction: f64) {
        let parts = (fraction.clamp(0.0, 1.0) * PARTS as f64) as u64;
        let before = self.done.fetch_add(parts, Ordering::Relaxed);
        let [before, now] = [before, before + parts].map(|done| done.min(PARTS) * SHOWN / PARTS);
        if now == before {
            return;
        }
        match self.current().as_mut() {
            Some(Stage { bar: Some(bar), .. }) => bar.set_position(now),
            Some(stage) => {
                let mut last_line = locked(&self.last_line);
                if last_line.elapsed() > LINE_EVERY {
                    *last_line = Instant::now();
                    line(&format!("{}: {}%", stage.label, now * 100 / SHOWN));
                }
            }
            None => {}
        }
    }
}
