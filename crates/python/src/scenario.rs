//! A scenario that has not been checked as a whole yet.

use std::path::PathBuf;

use dcfsim::{Format, Graph};
use pyo3::prelude::*;
use serde_json::Value;

use crate::background;
use crate::error::{Result, detached, input};

/// What the reader's messages call a table that came from Python.
const TABLE_NAME: &str = "DataFrame";

pub fn parse_json(text: &str) -> Result<Value> {
    serde_json::from_str(text).map_err(input)
}

#[pyclass(frozen, module = "dcfsim._native")]
pub struct Scenario(pub dcfsim::Scenario);

/// Whatever may read a file or build a network can take long.
fn build(
    py: Python<'_>,
    work: impl FnOnce() -> Result<dcfsim::Scenario> + Send + 'static,
) -> PyResult<Scenario> {
    background::run(py, Default::default(), |_| work().map(Scenario))
}

fn parse_format(name: Option<String>) -> Result<Option<Format>> {
    name.map(|name| name.parse().map_err(input)).transpose()
}

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, format: Option<String>) -> PyResult<Self> {
        build(py, || match parse_format(format)? {
            Some(format) => dcfsim::Scenario::load_as(path, format),
            None => dcfsim::Scenario::load(path),
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: String) -> PyResult<Self> {
        build(py, move || {
            dcfsim::Scenario::from_value(&parse_json(&text)?)
        })
    }

    #[staticmethod]
    fn from_table(py: Python<'_>, csv: String, format: Option<String>) -> PyResult<Self> {
        build(py, move || {
            dcfsim::Scenario::from_bytes(csv.as_bytes(), TABLE_NAME, parse_format(format)?)
        })
    }

    #[staticmethod]
    fn from_graph(
        py: Python<'_>,
        names: Vec<String>,
        edges: Vec<(usize, usize)>,
    ) -> PyResult<Self> {
        detached(py, || {
            let graph = Graph::new(names, edges).map_err(input)?;
            Ok(Self(dcfsim::Scenario::from_graph(graph)))
        })
    }

    /// A copy with these settings, and then these sweeps. Each is a key with its JSON.
    fn changed(
        &self,
        py: Python<'_>,
        settings: Vec<(String, String)>,
        sweeps: Vec<(String, String)>,
    ) -> PyResult<Self> {
        let mut scenario = self.0.clone();
        build(py, || {
            for (key, value) in settings {
                scenario.set_value(&key, &parse_json(&value)?)?;
            }
            for (key, values) in sweeps {
                scenario.sweep_value(&key, &parse_json(&values)?)?;
            }
            Ok(scenario)
        })
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn models(&self) -> Vec<&str> {
        self.0.models().iter().map(|model| model.name()).collect()
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        let scenario = self.0.clone();
        background::run(py, Default::default(), move |_| {
            Ok(scenario.to_value()?.to_string())
        })
    }

    fn to_yaml(&self, py: Python<'_>) -> PyResult<String> {
        let scenario = self.0.clone();
        background::run(py, Default::default(), move |_| scenario.to_yaml())
    }
}

#[pyfunction]
pub fn key_named(name: &str) -> Option<(String, bool)> {
    dcfsim::Scenario::key_named(name)
}

/// Whether a table holds link positions or stations.
#[pyfunction]
pub fn is_table_of_places(py: Python<'_>, csv: &str) -> PyResult<bool> {
    detached(py, || {
        dcf_graph::is_table_of_places(csv.as_bytes())
            .map_err(|error| input(format_args!("{TABLE_NAME}: {error}")))
    })
}
