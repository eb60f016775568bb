//! A set of checked settings that can be laid over another: a file's, or a sweep value's.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::key_path::{KeyPath, Owner, SettingPath};
use super::keys::Scope;
use super::keyword::Keyword;
use super::settings::{Nulls, Settings};
use super::topology::Topology;
use super::value::entries;
use crate::error::{At, Result, refuse};

#[derive(Debug, Clone, Default)]
pub struct Overlay {
    pub settings: Settings,
    per_link: BTreeMap<String, Settings>,
    per_station: BTreeMap<String, Settings>,
    pub topology: Option<Arc<Topology>>,
}

impl Overlay {
    /// The settings of single links or stations, by name.
    pub fn own(&self, owner: Owner) -> &BTreeMap<String, Settings> {
        match owner {
            Owner::Link => &self.per_link,
            Owner::Station => &self.per_station,
        }
    }

    /// Those of every single link and station.
    pub fn own_settings(&self) -> impl Iterator<Item = &Settings> {
        let owners = Owner::WORDS.iter();
        owners.flat_map(|&(_, owner)| self.own(owner).values())
    }

    pub fn own_mut(&mut self, owner: Owner) -> &mut BTreeMap<String, Settings> {
        match owner {
            Owner::Link => &mut self.per_link,
            Owner::Station => &mut self.per_station,
        }
    }

    pub fn settings_of(&mut self, owner: Owner, name: &str) -> &mut Settings {
        self.own_mut(owner).entry(name.to_owned()).or_default()
    }

    /// Sets `path`. A part of the topology changes that of `base`; files are looked for in `folder`.
    pub fn assign(
        &mut self,
        path: &KeyPath,
        value: &Value,
        base: Option<&Topology>,
        folder: &Path,
    ) -> Result<()> {
        match path {
            KeyPath::Topology(None) => self.topology = Some(Topology::read(value, folder)?.into()),
            KeyPath::Topology(Some(part)) => {
                let mut topology = base.cloned().unwrap_or_default();
                topology.assign(*part, value, folder)?;
                self.topology = Some(topology.into());
            }
            KeyPath::Setting(path) => self.settings.assign(*path, value)?,
            KeyPath::Owners(owner) => {
                for (name, value) in entries(value, owner.word())? {
                    self.assign_own(*owner, name.trim(), None, value)?;
                }
            }
            KeyPath::Own(owner, name, path) => self.assign_own(*owner, name, *path, value)?,
            KeyPath::Name | KeyPath::Models | KeyPath::Sweep => {
                refuse!("`{path}` is the same for a whole run; give it one value")
            }
        }
        Ok(())
    }

    fn assign_own(
        &mut self,
        owner: Owner,
        name: &str,
        path: Option<SettingPath>,
        value: &Value,
    ) -> Result<()> {
        let place = format!("{}.{name}", owner.word());
        let cannot_differ = format!(
            "cannot differ between {}s; move it to the top level",
            owner.noun()
        );
        let settings = self.settings_of(owner, name);
        if let Some(path) = path {
            settings.assign(path, value).at(&place)?;
        } else {
            for (key, value) in entries(value, &place)? {
                let KeyPath::Setting(path) = KeyPath::parse(key).at(&place)? else {
                    refuse!("{place}: `{key}` {cannot_differ}");
                };
                settings.assign(path, value).at(&place)?;
            }
        }
        match settings.keys().find(|key| key.spec().scope == Scope::Run) {
            Some(key) => refuse!("{place}: {key} {cannot_differ}"),
            None => Ok(()),
        }
    }

    /// Lays `other` over this.
    pub fn extend(&mut self, other: &Self) {
        self.settings.extend(&other.settings);
        for &(_, owner) in Owner::WORDS {
            for (name, settings) in other.own(owner) {
                self.settings_of(owner, name).extend(settings);
            }
        }
        self.topology = other.topology.clone().or(self.topology.take());
    }

    /// The settings as a scenario would give them, with `shared_nulls` for those of all links and
    /// `own_nulls` for those of single links and stations.
    pub fn written(&self, shared_nulls: Nulls, own_nulls: Nulls) -> Map<String, Value> {
        let mut document = self.settings.written(shared_nulls);
        for owner in [Owner::Station, Owner::Link] {
            let mut all: Vec<_> = self.own(owner).iter().collect();
            all.sort_by_key(|(name, _)| name.parse::<u64>().ok());
            let entries: Map<_, _> = all
                .into_iter()
                .map(|(name, own)| (name.clone(), own.written(own_nulls).into()))
                .collect();
            if !entries.is_empty() {
                document.insert(owner.word().into(), entries.into());
            }
        }
        document
    }
}
