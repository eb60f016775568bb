//! JSON results: the resolved scenario and the version, then the rows or an analysis.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::file::OutputFile;
use crate::VERSION;
use crate::error::{Error, Result};
use crate::models::Outcome;
use crate::plan::Plan;
use crate::scenario::settings::Nulls;

const FORMAT: u32 = 1;

/// What every JSON result starts with.
fn heading(plan: &Plan) -> Result<Map<String, Value>> {
    let mut heading = Map::new();
    heading.insert("format".into(), FORMAT.into());
    heading.insert("version".into(), VERSION.into());
    heading.insert("scenario".into(), plan.resolved()?.into());
    heading.insert(
        "defaults".into(),
        plan.defaults()?.written(Nulls::LeftOut).into(),
    );
    Ok(heading)
}

fn entries(object: &impl Serialize) -> Map<String, Value> {
    match json!(object) {
        Value::Object(entries) => entries,
        _ => Map::new(),
    }
}

/// Writes the heading and then the entries of `result`.
pub fn save(file: OutputFile, plan: &Plan, result: &impl Serialize) -> Result<()> {
    let mut all = heading(plan)?;
    all.extend(entries(result));
    file.save_json(&all)
}

/// The text of a run's result, piece by piece as the rows come.
struct Pieces<'a> {
    plan: &'a Plan,
    separator: &'static str,
}

impl<'a> Pieces<'a> {
    fn start(plan: &'a Plan) -> Result<(Self, String)> {
        let entries = heading(plan)?
            .into_iter()
            .map(|(key, value)| format!("\"{key}\": {value},\n"));
        let text = format!("{{\n{}\"rows\": [", String::from_iter(entries));
        Ok((
            Self {
                plan,
                separator: "\n",
            },
            text,
        ))
    }

    fn rows(&mut self, outcome: &Outcome) -> String {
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
        let line = |row| {
            let cells: Value = point.clone().into_iter().chain(entries(row)).collect();
            format!("{}{cells}", std::mem::replace(&mut self.separator, ",\n"))
        };
        outcome.rows.iter().map(line).collect()
    }

    fn end(warnings: &[String]) -> String {
        format!("\n],\n\"warnings\": {}\n}}\n", json!(warnings))
    }
}

/// Outcomes of `plan` as a JSON result, which [`Scenario::load`](crate::Scenario::load) reruns.
pub fn json(plan: &Plan, outcomes: &[Outcome]) -> Result<String, Error> {
    let (mut pieces, mut text) = Pieces::start(plan)?;
    let mut warnings = Vec::new();
    for outcome in outcomes {
        text += &pieces.rows(outcome);
        let new = outcome
            .warnings
            .iter()
            .filter(|&warning| !warnings.contains(warning));
        warnings.extend(Vec::from_iter(new.cloned()));
    }
    Ok(text + &Pieces::end(&warnings))
}

/// Writes rows as they come.
pub struct Json<'a> {
    pieces: Pieces<'a>,
    file: OutputFile,
}

impl<'a> Json<'a> {
    pub fn new(plan: &'a Plan, mut file: OutputFile) -> Result<Self> {
        let (pieces, text) = Pieces::start(plan)?;
        file.put(text)?;
        Ok(Self { pieces, file })
    }

    pub fn take(&mut self, outcome: &Outcome) -> Result<()> {
        self.file.put(self.pieces.rows(outcome))
    }

    pub fn finish(self, warnings: &[String]) -> Result<()> {
        self.file.save(Pieces::end(warnings))
    }
}
