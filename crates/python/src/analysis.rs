//! The library's analyses, each answered as data and in words.

use std::num::NonZeroUsize;
use std::sync::Arc;

use dcfsim::analysis::{self, Channels, DiagnoseOptions, TuneOptions};
use dcfsim::output::Readable;
use pyo3::prelude::*;

use crate::background::{self, Execution};
use crate::error::input;
use crate::plan::Plan;
use crate::scenario::Scenario;

#[pyclass(frozen, module = "dcfsim._native")]
pub struct Answer {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    text: String,
    #[pyo3(get)]
    html: String,
}

impl Answer {
    fn of(result: &impl Readable) -> Self {
        Self {
            json: result.to_json().to_string(),
            text: result.to_text(),
            html: result.to_html(),
        }
    }
}

#[pyfunction]
pub fn boe(py: Python<'_>, plan: &Plan, execution: Execution) -> PyResult<Answer> {
    let plan = Arc::clone(&plan.0);
    background::run(py, execution, move |monitor| {
        Ok(Answer::of(&analysis::boe(&plan, monitor)?))
    })
}

#[pyfunction]
pub fn timing(py: Python<'_>, plan: &Plan) -> PyResult<Answer> {
    let plan = Arc::clone(&plan.0);
    background::run(py, Execution::default(), move |_| {
        Ok(Answer::of(&analysis::timing(&plan)?))
    })
}

/// Also returns the picture of throughput over time.
#[pyfunction]
pub fn diagnose(
    py: Python<'_>,
    plan: &Plan,
    threshold: Option<f64>,
    execution: Execution,
) -> PyResult<(Answer, String)> {
    let plan = Arc::clone(&plan.0);
    let mut options = DiagnoseOptions::default();
    options.threshold = threshold;
    background::run(py, execution, move |monitor| {
        let found = analysis::diagnose(&plan, &options, monitor)?;
        Ok((Answer::of(&found), found.to_svg()))
    })
}

#[pyfunction]
pub fn tune(
    py: Python<'_>,
    plan: &Plan,
    goal: String,
    min_window: Option<u32>,
    max_window: Option<u32>,
    power_of_two: bool,
    execution: Execution,
) -> PyResult<(Answer, Scenario)> {
    let plan = Arc::clone(&plan.0);
    background::run(py, execution, move |monitor| {
        let mut options = TuneOptions::default();
        options.goal = goal
            .parse()
            .map_err(|error| input(format_args!("goal: {error}")))?;
        options.min_window = min_window.unwrap_or(options.min_window);
        options.max_window = max_window.unwrap_or(options.max_window);
        options.power_of_two = power_of_two;
        let tuned = analysis::tune(&plan, &options, monitor)?;
        Ok((Answer::of(&tuned), Scenario(tuned.scenario)))
    })
}

#[derive(FromPyObject)]
pub enum Offer {
    Count(NonZeroUsize),
    Use(Vec<u32>),
}

#[pyfunction]
pub fn channels(
    py: Python<'_>,
    plan: &Plan,
    offer: Offer,
    widths: Vec<u32>,
    execution: Execution,
) -> PyResult<(Answer, Scenario)> {
    let plan = Arc::clone(&plan.0);
    let offer = match offer {
        Offer::Count(count) => Channels::Count(count),
        Offer::Use(numbers) => Channels::Use(numbers),
    };
    background::run(py, execution, move |monitor| {
        let planned = analysis::channels_and_widths(&plan, &offer, &widths, monitor)?;
        Ok((Answer::of(&planned), Scenario(planned.scenario)))
    })
}

/// Also returns the tolerances that are missed, in words.
#[pyfunction]
pub fn reproduce(py: Python<'_>, execution: Execution) -> PyResult<(Answer, Option<String>)> {
    background::run(py, execution, |monitor| {
        let reproduction = analysis::reproduce(monitor)?;
        let missed = reproduction.verdict().err().map(|error| error.to_string());
        Ok((Answer::of(&reproduction), missed))
    })
}
