//! What `tune` and `channels` share: writing the changed scenario, and simulating before and after.

use dcf_models::diagnosis::jain_index;
use serde_json::{Value, json};

use super::diagnose::neediest;
use crate::cli::Console;
use crate::error::Result;
use crate::output::document::{Document, Table, fixed};
use crate::output::file::OutputFile;
use crate::output::{json, summary};
use crate::plan::Point;
use crate::plan::layers::Link;
use crate::row::{shares, total_mbps, worst};
use crate::scenario::keys::Key;
use crate::scenario::overlay::overridden_keys;
use crate::scenario::yaml;
use crate::{Model, Plan, Row};

const MOST_LINKS: usize = 40;

/// The plan's scenario, without its one-point sweep, and with more settings for each link.
pub fn write_scenario(
    plan: &Plan,
    point: &Point,
    file: OutputFile,
    comment: &str,
    settings: impl Fn(usize) -> Vec<(Key, Value)>,
) -> Result<()> {
    let mut base = plan.flattened();
    for (link, name) in point.layout.names().iter().enumerate() {
        base.per_link
            .entry(name.clone())
            .or_default()
            .0
            .extend(settings(link));
    }
    let overridden = overridden_keys(&[&base], point.links.len());
    base.settings.0.retain(|(key, _)| !overridden.contains(key));
    file.save(format!(
        "# {comment}\n{}",
        yaml::write(&plan.scenario.written_with(&base))
    ))
}

pub fn simulate(label: &str, point: &Point, console: &dyn Console) -> Result<Vec<Row>> {
    console.stage(label, true);
    Model::Dcf.solve(point, &|done| console.advance(done))
}

/// The DCF's rows before and after a change to one setting of each link.
pub struct Comparison {
    setting: &'static str,
    values: [Vec<u32>; 2],
    pub rows: [Vec<Row>; 2],
    /// A link that carries all it is offered is the worst only if every link does.
    worst: [Option<Row>; 2],
}

impl Comparison {
    pub fn measure(
        setting: Key,
        value: fn(&Link) -> u32,
        [before, after]: [&Point; 2],
        console: &dyn Console,
    ) -> Result<Self> {
        let rows = [
            simulate("Simulating before", before, console)?,
            simulate("Simulating after", after, console)?,
        ];
        let worst = [(before, &rows[0]), (after, &rows[1])].map(|(point, rows)| {
            let neediest = neediest(point, rows).first().map(|&link| &rows[link]);
            neediest.or(worst(rows)).cloned()
        });
        Ok(Self {
            setting: setting.spec().name,
            values: [before, after].map(|point| point.links.iter().map(value).collect()),
            rows,
            worst,
        })
    }

    pub fn tables(&self, document: &mut Document) {
        let (setting, [before, after]) = (self.setting, &self.rows);
        let links = summary::fewest(before, MOST_LINKS);
        if links.len() < before.len() {
            document.say(format!(
                "The {MOST_LINKS} links that got least before; --json has them all."
            ));
        }
        let first = |name: &str| format!("{name}\nbefore");
        let mut table = Table::new([
            "link",
            &first(setting),
            "after",
            &first("normalized"),
            "after",
            &first("Mbit/s"),
            "after",
        ]);
        for link in links {
            let values = self.values.iter().map(|values| values[link].to_string());
            let (before, after) = (&before[link], &after[link]);
            let figures = [before.share(), after.share(), before.mbps(), after.mbps()]
                .map(|value| fixed(value, 3));
            table.row(
                [before.link.clone()]
                    .into_iter()
                    .chain(values)
                    .chain(figures),
            );
        }
        document.table(table);

        let mut table = Table::new([
            "simulated DCF",
            "worst link",
            "its normalized\nthroughput",
            "total\nMbit/s",
            "Jain's\nindex",
        ]);
        for (at, when) in ["before", "after"].into_iter().enumerate() {
            let (rows, worst) = (&self.rows[at], self.worst[at].as_ref());
            let name = worst.map(|row| row.link.clone()).unwrap_or_default();
            let figures = [
                worst.map(Row::share),
                Some(total_mbps(rows)),
                jain_index(&shares(rows)),
            ];
            table.row(
                [when.into(), name]
                    .into_iter()
                    .chain(figures.map(|value| fixed(value, 3))),
            );
        }
        document.table(table);
    }

    /// Adds `before` and `after` to a JSON object.
    pub fn json(&self, mut object: Value) -> Value {
        for (at, when) in ["before", "after"].into_iter().enumerate() {
            let (rows, values, worst) = (&self.rows[at], &self.values[at], self.worst[at].as_ref());
            let link = |(row, value): (&Row, &u32)| {
                let mut link = json::figures(row);
                link.insert(self.setting.into(), json!(value));
                link
            };
            object[when] = json!({
                "worst_link": worst.map(|row| &row.link),
                "worst_normalized": worst.map(Row::share),
                "total_mbps": total_mbps(rows),
                "jain_index": jain_index(&shares(rows)),
                "links": rows.iter().zip(values).map(link).collect::<Value>(),
            });
        }
        object
    }
}
