//! The values that one key is swept over.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::key_path::KeyPath;
use super::keys::Key;
use super::keyword::{Keyword, keywords};
use super::overlay::Overlay;
use super::settings::Nulls;
use super::topology::Topology;
use super::value::{self, from_number, shown};
use super::yaml_writer;
use crate::error::{At, Result, refuse};

const MOST_IN_A_LIST: f64 = 10_000.0;

#[derive(Debug, Clone)]
pub struct Sweep {
    pub key: KeyPath,
    pub values: Values,
    /// Where the files that the values name are looked for.
    pub folder: PathBuf,
}

/// One value of a sweep, checked.
#[derive(Debug)]
pub struct Step {
    /// The value as the results show it.
    pub label: String,
    pub overlay: Overlay,
}

keywords! {
    Bound {
        From "from",
        To "to",
        Step "step",
    }
}

/// A network that a written scenario holds in place of its file, under the label that it had.
fn labelled_topology(value: &Value) -> Option<(&str, &Value)> {
    Some((value.get("label")?.as_str()?, value.get("topology")?))
}

/// Labels are stored in results, where the names in these lists have always been quoted.
fn with_names_as_text(value: &Value, holds_names: bool) -> Value {
    match value {
        Value::Object(entries) => {
            let entry = |(key, inner): (&String, &Value)| {
                let is_list = inner.is_array() && ["links", "edges", "hidden"].contains(&&**key);
                (key.clone(), with_names_as_text(inner, is_list))
            };
            Value::Object(entries.iter().map(entry).collect())
        }
        Value::Array(items) => items
            .iter()
            .map(|item| with_names_as_text(item, holds_names))
            .collect(),
        Value::Number(_) | Value::Bool(_) if holds_names => value.to_string().into(),
        _ => value.clone(),
    }
}

impl Sweep {
    /// The value at `index`. A part of the topology changes that of `base`.
    pub fn step(&self, index: usize, base: Option<&Topology>) -> Result<Step> {
        let typed = self.values.get(index);
        let mut overlay = Overlay::default();
        if let Some((label, topology)) =
            labelled_topology(&typed).filter(|_| self.key.is_topology())
        {
            overlay.assign(&KeyPath::Topology(None), topology, None, &self.folder)?;
            let label = label.to_owned();
            return Ok(Step { label, overlay });
        }
        overlay.assign(&self.key, &typed, base, &self.folder)?;
        // One spelling for each value, so that `11B` and `802.11b` give the same results.
        let value = match (&self.key, &overlay.topology) {
            (KeyPath::Topology(None), Some(topology))
                if typed.is_string() && topology.files().is_empty() =>
            {
                topology.written()
            }
            (KeyPath::Topology(_), _) => with_names_as_text(&typed, false),
            _ => self.key.find_in(&overlay).unwrap_or_default(),
        };
        let label = value::text(&value).unwrap_or_else(|| yaml_writer::inline(&value));
        Ok(Step { label, overlay })
    }

    /// Whether any of the values gives `path`, which is a key inside the swept one.
    pub fn gives(&self, path: &KeyPath) -> bool {
        let Values::List(items) = &self.values else {
            return path.is_topology();
        };
        let mut steps = (0..items.len()).filter_map(|index| self.step(index, None).ok());
        path.is_topology() || steps.any(|step| path.find_in(&step.overlay).is_some())
    }

    /// The values as a scenario would give them, needing no other file.
    pub fn written(&self, base: Option<&Topology>) -> Result<Value> {
        if !self.key.is_topology() {
            return Ok(self.values.written());
        }
        let Values::List(items) = &self.values else {
            return Ok(self.values.written());
        };
        let known = base.map(Topology::files).unwrap_or_default();
        let item = |(index, typed): (usize, &Value)| {
            let Step { label, overlay } = self.step(index, base)?;
            let names_a_file = |topology: &Topology| {
                let inherits = self.key != KeyPath::Topology(None);
                topology
                    .files()
                    .iter()
                    .any(|file| !inherits || !known.contains(file))
            };
            Ok(
                match overlay.topology.filter(|topology| names_a_file(topology)) {
                    Some(topology) => json!({"label": label, "topology": topology.written()}),
                    None => typed.clone(),
                },
            )
        };
        items.iter().enumerate().map(item).collect()
    }
}

impl KeyPath {
    /// What `overlay` gives here, as it would be written.
    fn find_in(&self, overlay: &Overlay) -> Option<Value> {
        let written = Value::from(overlay.written(Nulls::Written, Nulls::Written));
        let found = self
            .parts()
            .into_iter()
            .try_fold(&written, |value, part| value.get(part));
        found.cloned()
    }
}

#[derive(Debug, Clone)]
pub enum Values {
    List(Vec<Value>),
    /// Not expanded until its length has been checked. A `prefix` makes names such as `clique:5`.
    Range {
        prefix: String,
        from: f64,
        to: f64,
        step: f64,
    },
}

impl Values {
    /// A list, `{from, to, step}`, or a text that `parse` takes.
    pub fn read(value: &Value) -> Result<Self> {
        let values = match value {
            Value::Array(items) => Self::List(items.clone()),
            Value::String(text) => Self::parse(text)?,
            Value::Object(entries) => {
                let (mut from, mut to, mut step) = (None, None, 1.0);
                for (key, value) in entries {
                    if let Some(key) = Key::named(key) {
                        refuse!(
                            "a swept key is written with dots, as in `sweep: {{{key}: [1, 2]}}`"
                        );
                    }
                    match Bound::read(&key.as_str().into())? {
                        Bound::From => from = Some(value::number(value).at(key)?),
                        Bound::To => to = Some(value::number(value).at(key)?),
                        Bound::Step => step = value::number(value).at(key)?,
                    }
                }
                let (Some(from), Some(to)) = (from, to) else {
                    refuse!(
                        "{} is not a range; give `from`, `to` and `step`",
                        shown(value)
                    );
                };
                Self::range("", from, to, step)?
            }
            Value::Null => Self::List(Vec::new()),
            other => Self::List(vec![other.clone()]),
        };
        if values.len() < 1.0 {
            refuse!("there are no values; give a list such as 1,2,5.5 or a range FROM..TO:STEP");
        }
        Ok(values)
    }

    /// `FROM..TO:STEP`, perhaps of names that end in a number: `clique:2..50:4` or `fig2-1..8`.
    fn parse_range(start: &str, end: &str) -> Result<Self> {
        let is_name = start.trim_start().starts_with(char::is_alphabetic);
        let prefix = match start.rfind(':') {
            Some(colon) => &start[..=colon],
            None if is_name => start
                .trim_end()
                .trim_end_matches(|c: char| c.is_ascii_digit()),
            None => "",
        };
        let (from, prefix) = (&start[prefix.len()..], prefix.trim());
        let end = end.trim().strip_prefix(prefix).unwrap_or(end);
        let (to, step) = end.split_once(':').unwrap_or((end, "1"));
        let [from, to, step] = [from, to, step].map(|part| value::number(&part.into()));
        let place = "in FROM..TO:STEP";
        Self::range(prefix, from.at(place)?, to.at(place)?, step.at(place)?)
    }

    /// A range, or a list such as `1,2,5.5` or `fig2-1..8,figA1-1`.
    fn parse(text: &str) -> Result<Self> {
        let as_range = |text: &str| {
            let ends = text
                .split_once("..")
                .filter(|_| !text.contains(['/', '\\']));
            ends.map(|(start, end)| Self::parse_range(start, end))
        };
        let (mut depth, separator) = (0, if text.contains(';') { ';' } else { ',' });
        let outside_brackets = |c| {
            depth += i32::from("[{".contains(c)) - i32::from("]}".contains(c));
            c == separator && depth == 0
        };
        let items = Vec::from_iter(
            text.split(outside_brackets)
                .filter(|item| !item.trim().is_empty()),
        );
        // Between numbers, a comma may be a decimal one.
        let lists_names = items.len() > 1 && text.trim_start().starts_with(char::is_alphabetic);
        if let Some(range) = as_range(text).filter(|_| !lists_names) {
            return range;
        }
        let mut values = Vec::new();
        for item in items {
            match as_range(item).transpose()? {
                Some(range) if range.len() > MOST_IN_A_LIST => {
                    refuse!("`{item}` is too long a range to be part of a list; sweep it alone")
                }
                Some(range) => {
                    values.extend((0..range.len() as usize).map(|index| range.get(index)))
                }
                None => values.push(value::argument(item)?),
            }
        }
        Ok(Self::List(values))
    }

    fn range(prefix: &str, from: f64, to: f64, step: f64) -> Result<Self> {
        if step == 0.0 || (to - from) / step < 0.0 {
            refuse!(
                "steps of {step} do not lead from {from} to {to}; change the step or swap the ends"
            );
        }
        let prefix = prefix.to_owned();
        Ok(Self::Range {
            prefix,
            from,
            to,
            step,
        })
    }

    /// A float, because a range may be absurdly long.
    pub fn len(&self) -> f64 {
        match self {
            Self::List(items) => items.len() as f64,
            // The end counts although rounding may leave the last step a hair short of it.
            Self::Range { from, to, step, .. } => ((to - from) / step + 1e-9).floor() + 1.0,
        }
    }

    fn get(&self, index: usize) -> Value {
        match self {
            Self::List(items) => items[index].clone(),
            Self::Range {
                prefix, from, step, ..
            } => {
                // Fourteen digits turn 0.30000000000000004 back into the 0.3 that was meant.
                let exact = from + index as f64 * step;
                let rounded = format!("{exact:.13e}").parse().unwrap_or(exact);
                let number = from_number(if exact.abs() < step.abs() * 1e-9 {
                    0.0
                } else {
                    rounded
                });
                if prefix.is_empty() {
                    number
                } else {
                    format!("{prefix}{number}").into()
                }
            }
        }
    }

    fn written(&self) -> Value {
        match self {
            Self::List(items) => items.clone().into(),
            Self::Range {
                prefix,
                from,
                to,
                step,
            } => {
                let [from, to, step] = [*from, *to, *step].map(from_number);
                if prefix.is_empty() {
                    json!({"from": from, "to": to, "step": step})
                } else {
                    format!("{prefix}{from}..{to}:{step}").into()
                }
            }
        }
    }
}
