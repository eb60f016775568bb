//! Links between named stations.

use serde_json::Value;

use super::columns::{Fields, written_row};
use crate::error::{Result, refuse};
use crate::scenario::settings::Settings;
use crate::scenario::value::{self, from_name, shown};

#[derive(Debug, Clone)]
pub struct Route {
    pub name: String,
    /// From the source, through any relays, to the destination.
    pub stations: Vec<String>,
    pub settings: Settings,
}

impl Route {
    /// The name of a link that is given none.
    pub fn default_name(from: &str, to: &str) -> String {
        format!("{from}>{to}")
    }

    pub fn read(row: &Value) -> Result<Self> {
        let Some(entries) = row.as_object() else {
            refuse!(
                "{} is not a link between stations; write {{from: A, to: B}}",
                shown(row)
            );
        };
        let fields = Fields::read(entries, &[&["name", "link"], &["from"], &["to"], &["via"]])?;
        let from = fields.name("from")?;
        let to = fields.name("to")?;
        let name = fields.optional_name("name")?;
        let name = name.unwrap_or_else(|| Self::default_name(&from, &to));
        let mut stations = vec![from];
        match fields.get("via") {
            Some(Value::Array(relays)) => {
                stations.extend(relays.iter().map(value::name).collect::<Result<Vec<_>>>()?);
            }
            Some(_) => stations.push(fields.name("via")?),
            None => {}
        }
        stations.push(to);
        Ok(Self {
            name,
            stations,
            settings: fields.settings,
        })
    }

    pub fn written(&self) -> Value {
        let mut names: Vec<Value> = self.stations.iter().map(|name| from_name(name)).collect();
        let to = names.pop();
        let via = names.split_off(1);
        let fields = [
            ("name", Some(from_name(&self.name))),
            ("from", names.pop()),
            ("to", to),
            ("via", (!via.is_empty()).then(|| via.into())),
        ];
        written_row(fields, &self.settings)
    }
}
