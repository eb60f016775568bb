//! The values that one key is swept over.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::keys::Key;
use super::overlay::KeyPath;
use super::typed::{self, from_number, shown};
use crate::error::{At, Result, refuse};

#[derive(Debug, Clone)]
pub struct Sweep {
    pub key: KeyPath,
    pub values: Values,
    /// Where the files that the values name are looked for.
    pub folder: PathBuf,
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
    /// A list, `{from, to, step}`, or a text as on the command line.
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
                    match typed::word(&key.as_str().into(), &["from", "to", "step"])? {
                        "from" => from = Some(typed::number(value).at(key)?),
                        "to" => to = Some(typed::number(value).at(key)?),
                        _ => step = typed::number(value).at(key)?,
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

    /// `1,2,5.5`, `FROM..TO:STEP` or `clique:FROM..TO:STEP`.
    fn parse(text: &str) -> Result<Self> {
        if let Some((start, end)) = text
            .split_once("..")
            .filter(|_| !text.contains(['/', '\\']))
        {
            let (prefix, from) = start.split_at(start.rfind(':').map_or(0, |colon| colon + 1));
            let (to, step) = end.split_once(':').unwrap_or((end, "1"));
            let [from, to, step] = [from, to, step].map(|part| typed::number(&part.into()));
            let place = "in FROM..TO:STEP";
            return Self::range(
                prefix.trim(),
                from.at(place)?,
                to.at(place)?,
                step.at(place)?,
            );
        }
        let (mut depth, separator) = (0, if text.contains(';') { ';' } else { ',' });
        let outside_brackets = |c| {
            depth += i32::from("[{".contains(c)) - i32::from("]}".contains(c));
            c == separator && depth == 0
        };
        let items = text
            .split(outside_brackets)
            .filter(|item| !item.trim().is_empty());
        Ok(Self::List(
            items.map(typed::argument).collect::<Result<_>>()?,
        ))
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

    pub fn get(&self, index: usize) -> Value {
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

    pub fn written(&self) -> Value {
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
