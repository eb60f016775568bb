//! The settings that one place in a scenario gives.

use serde_json::{Map, Value};

use super::key_path::SettingPath;
use super::keys::{Key, Setting};
use super::keyword::Keyword;
use super::value::entries;
use crate::error::{At, Result, refuse};

/// Whether a key that is set back to its default is written, as `null`. That matters only where
/// the settings lie over others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Nulls {
    Written,
    LeftOut,
}

/// Each key at most once. None sets it back to its default.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Settings(Vec<(Key, Option<Setting>)>);

impl Settings {
    pub fn get(&self, key: Key) -> Option<Option<&Setting>> {
        let entry = self.0.iter().find(|(other, _)| *other == key);
        entry.map(|(_, setting)| setting.as_ref())
    }

    pub fn has(&self, key: Key) -> bool {
        self.get(key).is_some()
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.0.iter().map(|&(key, _)| key)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn set(&mut self, setting: Setting) {
        self.put(setting.key(), Some(setting));
    }

    pub fn put(&mut self, key: Key, setting: Option<Setting>) {
        self.remove(key);
        // A sweep may hold a million of these, each with one key.
        self.0.reserve_exact(1);
        self.0.push((key, setting));
    }

    pub fn remove(&mut self, key: Key) {
        self.0.retain(|(other, _)| *other != key);
    }

    /// Lays `other` over these.
    pub fn extend(&mut self, other: &Self) {
        for (key, setting) in &other.0 {
            self.put(*key, setting.clone());
        }
    }

    /// Takes a whole section, or one key in it.
    pub fn assign(&mut self, path: SettingPath, value: &Value) -> Result<()> {
        if let Some(key) = path.key {
            self.put(key, key.read(value).at(key)?);
            return Ok(());
        }
        let mut given = Self::default();
        for (name, value) in entries(value, path.section.word())? {
            let key = path.section.find(name)?;
            if given.has(key) {
                refuse!("{key} is given twice; keep one");
            }
            given.put(key, key.read(value).at(key)?);
        }
        self.extend(&given);
        Ok(())
    }

    /// The settings as sections, in the order of the table of keys.
    pub fn written(&self, nulls: Nulls) -> Map<String, Value> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.retain(|(_, setting)| setting.is_some() || nulls == Nulls::Written);
        entries.sort_by_key(|(key, _)| *key);
        let mut sections = Map::new();
        for (key, setting) in entries {
            let section = sections.entry(key.spec().section).or_insert(Value::Null);
            section[key.spec().name] = setting.as_ref().map_or(Value::Null, Setting::written);
        }
        sections
    }
}

impl FromIterator<Setting> for Settings {
    fn from_iter<I: IntoIterator<Item = Setting>>(all: I) -> Self {
        let mut settings = Self::default();
        all.into_iter().for_each(|setting| settings.set(setting));
        settings
    }
}
