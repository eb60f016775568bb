//! `--json`: the rows, with the resolved scenario and the version, written as they come.

use serde_json::{Map, Value, json};

use super::Sink;
use super::file::OutputFile;
use crate::error::Result;
use crate::{Figure, Outcome, Plan, Row};

const FORMAT: u32 = 1;

/// What every JSON result starts with.
pub fn heading(plan: &Plan) -> Result<Map<String, Value>> {
    let entries = [
        ("format", FORMAT.into()),
        ("version", env!("CARGO_PKG_VERSION").into()),
        ("scenario", plan.resolved()?.into()),
    ];
    Ok(entries
        .into_iter()
        .map(|(key, value)| (key.to_owned(), value))
        .collect())
}

/// Writes the heading and then the entries of `body`, if a file was asked for.
pub fn save(file: Option<OutputFile>, plan: &Plan, body: impl FnOnce() -> Value) -> Result<()> {
    let Some(file) = file else { return Ok(()) };
    let mut all = heading(plan)?;
    if let Value::Object(entries) = body() {
        all.extend(entries);
    }
    file.save_json(&all)
}

/// A row's model, link and figures, under the CSV's names.
pub fn figures(row: &Row) -> Map<String, Value> {
    let names = [
        ("model", json!(row.model.name())),
        ("link", json!(row.link)),
    ];
    let figures = Figure::ALL
        .iter()
        .map(|&figure| (figure.column(), json!(row.get(figure))));
    names
        .into_iter()
        .chain(figures)
        .map(|(key, value)| (key.to_owned(), value))
        .collect()
}

pub struct Json<'a> {
    plan: &'a Plan,
    file: OutputFile,
    separator: &'static str,
}

impl<'a> Json<'a> {
    pub fn new(plan: &'a Plan, mut file: OutputFile) -> Result<Self> {
        file.put("{\n")?;
        for (key, value) in heading(plan)? {
            file.put(format!("\"{key}\": {value},\n"))?;
        }
        file.put("\"rows\": [")?;
        Ok(Self {
            plan,
            file,
            separator: "\n",
        })
    }
}

impl Sink for Json<'_> {
    fn take(&mut self, outcome: &Outcome) -> Result<()> {
        let typed = |label: &String| match serde_json::from_str(label) {
            Ok(value @ (Value::Number(_) | Value::Bool(_))) => value,
            _ => json!(label),
        };
        let mut point = Map::from_iter([("scenario".to_owned(), json!(self.plan.scenario.name))]);
        point.extend(
            self.plan
                .swept_keys()
                .into_iter()
                .zip(outcome.values.iter().map(typed)),
        );
        for row in &outcome.rows {
            let cells: Value = point.clone().into_iter().chain(figures(row)).collect();
            let separator = std::mem::replace(&mut self.separator, ",\n");
            self.file.put(format!("{separator}{cells}"))?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, warnings: &[String]) -> Result<()> {
        self.file
            .save(format!("\n],\n\"warnings\": {}\n}}\n", json!(warnings)))
    }
}
