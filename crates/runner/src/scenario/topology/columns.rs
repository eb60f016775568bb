//! Rows of a table: their own fields, and the settings in their other columns.

use dcf_graph::Column;
use serde_json::{Map, Value};

use crate::error::{At, Result, refuse};
use crate::prose::{listed, suggest};
use crate::scenario::key_path::{KeyPath, SettingPath};
use crate::scenario::keys::{Key, Scope, Setting};
use crate::scenario::settings::{Nulls, Settings};
use crate::scenario::value::{self, shown, spelling};

/// The setting that a heading names, with or without its section.
fn key_of(heading: &str) -> Option<Key> {
    match KeyPath::parse(heading) {
        Ok(KeyPath::Setting(SettingPath { key: Some(key), .. })) => Some(key),
        _ => Key::named(heading),
    }
}

fn is_per_row(key: &Key) -> bool {
    key.spec().scope != Scope::Run
}

/// A column's settings, each with its row. A column in which no cell fits is not of this setting,
/// whatever its heading, and gives the first misfit as its inner error.
fn read_column(column: &Column, key: Key, rows: usize) -> Result<Result<Vec<(usize, Setting)>>> {
    let mut settings = Vec::new();
    let mut misfit = None;
    for row in 0..rows {
        let Some(cell) = column.value(row).at(column.heading())? else {
            continue;
        };
        match value::argument(&cell).and_then(|cell| key.read(&cell)) {
            Ok(setting) => settings.extend(setting.map(|setting| (row, setting))),
            Err(error) if misfit.is_none() => {
                let line = column.line(row).unwrap_or_default();
                misfit = Some(error.at(format_args!("line {line}: {key}")));
            }
            Err(_) => {}
        }
    }
    match misfit {
        // Inventories list the networks' names under this heading, and a name may be a number.
        Some(error) if settings.is_empty() || key == Key::Ssids => Ok(Err(error)),
        Some(error) => Err(error),
        None => Ok(Ok(settings)),
    }
}

/// The settings of each of so many `rows`. The columns that are no setting are named in `notes`.
pub fn claim(columns: &[Column], rows: usize, notes: &mut Vec<String>) -> Result<Vec<Settings>> {
    let mut all = vec![Settings::default(); rows];
    let mut claimed = Vec::new();
    let mut unknown = Vec::new();
    for column in columns {
        let heading = column.heading();
        let Some(key) = key_of(&column.key()).filter(is_per_row) else {
            unknown.push(heading);
            continue;
        };
        if claimed.contains(&key) {
            refuse!("two columns set {key}; remove `{heading}` or the other");
        }
        match read_column(column, key, rows)? {
            Ok(settings) => {
                claimed.push(key);
                settings
                    .into_iter()
                    .for_each(|(row, setting)| all[row].set(setting));
            }
            Err(misfit) => notes.push(format!("the column `{heading}` is ignored: {misfit}")),
        }
    }
    if !unknown.is_empty() {
        let headings: Vec<_> = unknown
            .iter()
            .map(|heading| format!("`{heading}`"))
            .collect();
        notes.push(format!(
            "these columns are ignored: {}. To use one, head it with a setting's name, such as channel or tx_power_dbm",
            // However many there are, each is named.
            headings.join(", ")
        ));
    }
    Ok(all)
}

/// A row written as a mapping: some known fields, and settings.
pub struct Fields<'a> {
    known: Vec<(&'static str, &'a Value)>,
    pub settings: Settings,
}

impl<'a> Fields<'a> {
    /// Each of `names` is a field's name, then any others that it goes by.
    pub fn read(row: &'a Map<String, Value>, names: &[&[&'static str]]) -> Result<Self> {
        let mut fields = Self {
            known: Vec::new(),
            settings: Settings::default(),
        };
        for (typed, value) in row.iter().filter(|(_, value)| !value.is_null()) {
            let is_it = |name: &&str| spelling(name) == spelling(typed);
            if let Some(names) = names.iter().find(|names| names.iter().any(is_it)) {
                if fields.get(names[0]).is_some() {
                    refuse!("`{}` is given twice in a row; keep one", names[0]);
                }
                fields.known.push((names[0], value));
            } else if let Some(key) = key_of(typed).filter(is_per_row) {
                fields.settings.put(key, key.read(value).at(key)?);
            } else if let Ok(KeyPath::Setting(path @ SettingPath { key: None, .. })) =
                KeyPath::parse(typed)
            {
                fields.settings.assign(path, value)?;
            } else {
                let first: Vec<_> = names.iter().map(|names| names[0]).collect();
                refuse!(
                    "unknown key `{typed}` in a row; {}, or a setting's name",
                    suggest(typed, &first)
                );
            }
        }
        if let Some(key) = fields.settings.keys().find(|key| !is_per_row(key)) {
            refuse!("{key} cannot differ between rows; move it to the top level");
        }
        Ok(fields)
    }

    /// For rows that are neither links nor stations.
    pub fn without_settings(self) -> Result<Self> {
        if !self.settings.is_empty() {
            let keys = listed(self.settings.keys().map(|key| key.to_string()));
            refuse!("these rows take no settings; remove {keys}");
        }
        Ok(self)
    }

    /// A row written as a mapping, or as a list with the first `least` or more fields in order.
    pub fn read_either(row: &'a Value, names: &[&[&'static str]], least: usize) -> Result<Self> {
        let first: Vec<_> = names.iter().map(|names| names[0]).collect();
        match row {
            Value::Object(entries) => Self::read(entries, names),
            Value::Array(cells) if (least..=names.len()).contains(&cells.len()) => Ok(Self {
                known: first.into_iter().zip(cells).collect(),
                settings: Settings::default(),
            }),
            _ => refuse!(
                "{} is not a row; write [{}]",
                shown(row),
                first[..least].join(", ")
            ),
        }
    }

    pub fn get(&self, name: &str) -> Option<&'a Value> {
        let found = self.known.iter().find(|(other, _)| *other == name);
        found.map(|&(_, value)| value)
    }

    fn need(&self, name: &str) -> Result<&'a Value> {
        match self.get(name) {
            Some(value) => Ok(value),
            None => refuse!("a row has no `{name}`; add it"),
        }
    }

    pub fn name(&self, field: &str) -> Result<String> {
        value::name(self.need(field)?).at(field)
    }

    pub fn optional_name(&self, field: &str) -> Result<Option<String>> {
        self.get(field).map(|_| self.name(field)).transpose()
    }

    pub fn number(&self, field: &str) -> Result<f64> {
        value::number(self.need(field)?).at(field)
    }

    pub fn optional_number(&self, field: &str) -> Result<Option<f64>> {
        let given = self.get(field).filter(|value| !value::is_null(value));
        given.map(|_| self.number(field)).transpose()
    }
}

/// A row as a mapping of the fields that it has, and its settings.
pub fn written_row<const N: usize>(
    fields: [(&str, Option<Value>); N],
    settings: &Settings,
) -> Value {
    let given = fields
        .into_iter()
        .filter_map(|(name, value)| Some((name.to_owned(), value?)));
    Value::Object(given.chain(settings.written(Nulls::Written)).collect())
}
