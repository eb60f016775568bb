//! A run's rows as columns of raw numbers, which NumPy takes over without a Python object a cell.

use std::collections::HashMap;

use dcfsim::{Column, Outcome, Plan, Row};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

/// A long sweep may warn differently at every point.
const MOST_WARNINGS: usize = 50;

struct Cells {
    column: Column,
    /// For each row a float64, or an int64 that is the place of its text in `texts`.
    bytes: Vec<u8>,
    texts: Vec<String>,
    places: HashMap<String, i64>,
}

impl Cells {
    fn new(column: Column) -> Self {
        Self {
            column,
            bytes: Vec::new(),
            texts: Vec::new(),
            places: HashMap::new(),
        }
    }

    fn add(&mut self, row: &Row) {
        let cell = match self.column {
            Column::Figure(figure) => row.get(figure).unwrap_or(f64::NAN).to_ne_bytes(),
            column => self
                .place_of(row.text(column).unwrap_or_default())
                .to_ne_bytes(),
        };
        self.bytes.extend(cell);
    }

    fn place_of(&mut self, text: &str) -> i64 {
        if let Some(&place) = self.places.get(text) {
            return place;
        }
        let place = self.texts.len() as i64;
        self.places.insert(text.to_owned(), place);
        self.texts.push(text.to_owned());
        place
    }
}

pub struct Table {
    /// For each row an int64.
    points: Vec<u8>,
    columns: Vec<Cells>,
    warnings: Vec<String>,
}

impl Table {
    pub fn new(plan: &Plan) -> Self {
        Self {
            points: Vec::new(),
            columns: plan.columns().into_iter().map(Cells::new).collect(),
            warnings: Vec::new(),
        }
    }

    pub fn add(&mut self, outcome: Outcome) {
        for row in &outcome.rows {
            self.points.extend((outcome.point as i64).to_ne_bytes());
            self.columns.iter_mut().for_each(|cells| cells.add(row));
        }
        for warning in outcome.warnings {
            if self.warnings.len() > MOST_WARNINGS || self.warnings.contains(&warning) {
                continue;
            }
            self.warnings.push(match self.warnings.len() {
                MOST_WARNINGS => format!("only the first {MOST_WARNINGS} warnings are given"),
                _ => warning,
            });
        }
    }
}

/// As the stubs' `_Table`.
impl<'py> IntoPyObject<'py> for Table {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let columns = PyDict::new(py);
        let texts = PyDict::new(py);
        for cells in self.columns {
            columns.set_item(cells.column.name(), PyByteArray::new(py, &cells.bytes))?;
            if !matches!(cells.column, Column::Figure(_)) {
                texts.set_item(cells.column.name(), cells.texts)?;
            }
            py.check_signals()?;
        }
        let table = PyDict::new(py);
        table.set_item("points", PyByteArray::new(py, &self.points))?;
        table.set_item("columns", columns)?;
        table.set_item("texts", texts)?;
        table.set_item("warnings", self.warnings)?;
        Ok(table)
    }
}
