//! Stepping a network. A step stays on the caller's thread, as waking another would take longer
//! than a short step does.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use dcfsim::{Column, Figure, Monitor, Row, analysis};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::background::{self, Execution};
use crate::error::{caught, detached};
use crate::plan::Plan;
use crate::watch::{POLL_EVERY, Watch, locked};

/// Takes the GIL now and then to poll, when the library asks whether to go on.
struct Polling {
    watch: Watch,
    progress: Option<Py<PyAny>>,
    last_poll: Mutex<Instant>,
    raised: Mutex<Option<PyErr>>,
}

impl Monitor for Polling {
    fn stage(&self, label: &str) {
        self.watch.stage(label);
    }

    fn advance(&self, fraction: f64) {
        self.watch.advance(fraction);
    }

    fn is_cancelled(&self) -> bool {
        let mut last_poll = locked(&self.last_poll);
        if last_poll.elapsed() >= POLL_EVERY && !self.watch.is_cancelled() {
            let polled = Python::attach(|py| self.watch.poll(py, self.progress.as_ref()));
            *locked(&self.raised) = polled.err();
            *last_poll = Instant::now();
        }
        self.watch.is_cancelled()
    }
}

#[pyclass(module = "dcfsim._native")]
#[derive(Clone)]
pub struct Simulation {
    network: analysis::Simulation,
    figures: Vec<Figure>,
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python<'_>, plan: &Plan) -> PyResult<Self> {
        let plan = Arc::clone(&plan.0);
        // One run has no interval.
        let figure = |column| match column {
            Column::Figure(figure) if figure != Figure::Ci95 => Some(figure),
            _ => None,
        };
        Ok(Self {
            figures: plan.columns().into_iter().filter_map(figure).collect(),
            network: background::run(py, Execution::default(), move |_| {
                analysis::Simulation::new(&plan)
            })?,
        })
    }

    #[getter]
    fn figures(&self) -> Vec<&str> {
        self.figures.iter().map(|figure| figure.column()).collect()
    }

    #[getter]
    fn seconds(&self) -> f64 {
        self.network.seconds()
    }

    /// Returns a float64 for each figure and link, and an int64 for each link's frames.
    fn step<'py>(
        &mut self,
        py: Python<'py>,
        seconds: f64,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Bound<'py, PyByteArray>, Bound<'py, PyByteArray>)> {
        let polling = Polling {
            watch: Watch::default(),
            progress,
            last_poll: Mutex::new(Instant::now()),
            raised: Mutex::new(None),
        };
        let started = self.seconds();
        let stepped = detached(py, || self.network.step(seconds, &polling));
        let rows = stepped.map_err(|error| locked(&polling.raised).take().unwrap_or(error))?;
        let length = self.seconds() - started;

        let value = |row: &Row, figure| row.get(figure).unwrap_or(f64::NAN);
        let mut figures = Vec::with_capacity(self.figures.len() * rows.len());
        for &figure in &self.figures {
            figures.extend(rows.iter().map(|row| value(row, figure).to_ne_bytes()));
        }
        let count = |row| (value(row, Figure::FramesPerSecond) * length).round() as i64;
        let frames = Vec::from_iter(rows.iter().map(|row| count(row).to_ne_bytes()));
        Ok((
            PyByteArray::new(py, figures.as_flattened()),
            PyByteArray::new(py, frames.as_flattened()),
        ))
    }

    fn set(&mut self, key: &str, value: &str) -> PyResult<()> {
        caught(|| self.network.set(key, value))
    }

    fn copy(&self) -> Self {
        self.clone()
    }
}
