//! A checked scenario, which can be run and drawn.

use std::path::PathBuf;
use std::sync::Arc;

use dcfsim::{Row, output};
use pyo3::prelude::*;

use crate::background::{self, Execution};
use crate::error::input;
use crate::scenario::Scenario;
use crate::table::Table;

#[pyclass(frozen, module = "dcfsim._native")]
pub struct Plan(pub Arc<dcfsim::Plan>);

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python<'_>, scenario: &Scenario) -> PyResult<Self> {
        let scenario = scenario.0.clone();
        let plan = background::run(py, Execution::default(), |_| dcfsim::Plan::new(scenario))?;
        Ok(Self(Arc::new(plan)))
    }

    #[getter]
    fn points(&self) -> usize {
        self.0.points()
    }

    #[getter]
    fn links(&self) -> &[String] {
        self.0.link_names()
    }

    #[getter]
    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// Each swept key with its values.
    #[getter]
    fn sweep(&self) -> Vec<(String, &[String])> {
        let keys = self.0.swept_keys().into_iter();
        keys.zip(self.0.swept_values()).collect()
    }

    fn run(&self, py: Python<'_>, points: Vec<usize>, execution: Execution) -> PyResult<Table> {
        let plan = Arc::clone(&self.0);
        background::run(py, execution, move |monitor| {
            let mut table = Table::new(&plan);
            plan.run_some(points.into_iter(), monitor, |outcome| {
                table.add(outcome);
                Ok(())
            })?;
            Ok(table)
        })
    }

    /// Draws a JSON list of rows, which are of these points, as SVG. Returns the warnings too.
    fn plot(
        &self,
        py: Python<'_>,
        points: Vec<usize>,
        rows: String,
        column: Option<String>,
    ) -> PyResult<(String, Vec<String>)> {
        let plan = Arc::clone(&self.0);
        background::run(py, Execution::default(), move |_| {
            let rows: Vec<Row> = serde_json::from_str(&rows).map_err(input)?;
            let outcomes = plan.regroup(points.into_iter().zip(rows))?;
            let drawing = output::draw(&plan, &outcomes, column.as_deref())?;
            Ok((drawing.svg, drawing.warnings))
        })
    }
}

/// The bytes that a file of this name should have, and the warnings.
#[pyfunction]
pub fn convert_plot(
    py: Python<'_>,
    svg: String,
    path: PathBuf,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    background::run(py, Execution::default(), move |_| {
        let image = output::ImageFormat::of(&path)?.convert(&svg)?;
        Ok((image.bytes, image.warnings))
    })
}
