//! A scenario, from its keys and back to them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcf_graph::Graph;
use serde_json::{Map, Value};

use super::key_path::KeyPath;
use super::keys::{Key, Scope};
use super::model::Model;
use super::overlay::Overlay;
use super::settings::Nulls;
use super::sweep::{Sweep, Values};
use super::topology::Topology;
use super::{value, yaml, yaml_writer};
use crate::error::{At, Error, Result, refuse};

/// A network with its settings, models and sweep, as a scenario file gives them.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) name: String,
    /// The file or built-in name, for messages.
    pub(crate) origin: String,
    /// Every file that was read for it, also those of a topology that was replaced later.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) models: Vec<Model>,
    pub(crate) base: Overlay,
    pub(crate) sweeps: Vec<Sweep>,
}

impl Scenario {
    /// Reads a scenario from its YAML or JSON. The paths in it are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_document(&yaml::parse(text)?, "scenario", "scenario", Path::new(""))
    }

    /// As [`parse`](Self::parse), from the keys as data.
    pub fn from_value(document: &Value) -> Result<Self, Error> {
        Self::from_document(document, "scenario", "scenario", Path::new(""))
    }

    /// A contention graph with the default settings.
    pub fn from_graph(graph: Graph) -> Self {
        Self::of("graph", "graph", Topology::of_graph(graph))
    }

    /// The key that a `name` stands for, with or without its section, as `cw_min` does for `mac.cw_min`;
    /// and whether a link can have a value of its own for it.
    pub fn key_named(name: &str) -> Option<(String, bool)> {
        let key = match KeyPath::parse(name) {
            Ok(KeyPath::Setting(path)) => path.key,
            _ => Key::named(name),
        }?;
        Some((key.to_string(), key.spec().scope != Scope::Run))
    }

    /// The `scenario` column of its results.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The models that a run goes through.
    pub fn models(&self) -> &[Model] {
        &self.models
    }

    /// Gives `key` one value: plain text, or YAML in brackets or quotes. If the key was swept, it
    /// no longer is.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let value = match KeyPath::parse(key)? {
            KeyPath::Name => value.into(),
            _ => value::argument(value)?,
        };
        self.set_value(key, &value)
    }

    /// As [`set`](Self::set), with the value as data.
    pub fn set_value(&mut self, key: &str, value: &Value) -> Result<(), Error> {
        let path = KeyPath::parse(key)?;
        // A sweep is laid over the setting, and would silently undo it.
        let undoes_it =
            |sweep: &&Sweep| path != sweep.key && path.is_within(&sweep.key) && sweep.gives(&path);
        if let Some(Sweep { key, .. }) = self.sweeps.iter().find(undoes_it) {
            refuse!(
                "the sweep over `{key}` also sets `{path}`; pick one of its values by setting `{key}`"
            );
        }
        self.assign(&path, value, Path::new(""))?;
        if path != KeyPath::Sweep {
            self.sweeps.retain(|sweep| !sweep.key.is_within(&path));
        }
        Ok(())
    }

    /// Sweeps `key` over `values`: `1,2,5.5` or `FROM..TO:STEP`.
    pub fn sweep(&mut self, key: &str, values: &str) -> Result<(), Error> {
        self.add_sweep(key, &values.into(), Path::new(""))
    }

    /// Sweeps `key` over `values`, each given as to [`set`](Self::set).
    pub fn sweep_over<T: AsRef<str>>(&mut self, key: &str, values: &[T]) -> Result<(), Error> {
        let values = values.iter().map(|text| value::argument(text.as_ref()));
        self.add_sweep(key, &values.collect::<Result<_>>()?, Path::new(""))
    }

    /// Sweeps `key` over what a scenario's `sweep` takes: a list, a range or their text.
    pub fn sweep_value(&mut self, key: &str, values: &Value) -> Result<(), Error> {
        self.add_sweep(key, values, Path::new(""))
    }

    /// What [`from_value`](Self::from_value) reads back. It holds its network, however large.
    pub fn to_value(&self) -> Result<Value, Error> {
        let mut document = self.written()?;
        if let Some(topology) = &self.base.topology {
            document.insert("topology".into(), topology.contents());
        }
        Ok(document.into())
    }

    /// The scenario as a file that gives the same results. It holds the networks that were read
    /// from other files, unless they are very large.
    pub fn to_yaml(&self) -> Result<String, Error> {
        Ok(yaml_writer::write(&self.written()?))
    }

    pub(super) fn of(name: &str, origin: &str, topology: Topology) -> Self {
        let mut scenario = Self::empty(name, origin);
        scenario.files = topology.files();
        scenario.base.topology = Some(Arc::new(topology));
        scenario
    }

    fn empty(name: &str, origin: &str) -> Self {
        // A file's stem can be anything, and must still read back as a name.
        let name = name.replace(char::is_control, " ");
        Self {
            name: value::name(&name.into()).unwrap_or_else(|_| "scenario".into()),
            origin: origin.to_owned(),
            files: Vec::new(),
            models: vec![Model::Dcf, Model::Boe],
            base: Overlay::default(),
            sweeps: Vec::new(),
        }
    }

    pub(super) fn from_document(
        document: &Value,
        name: &str,
        origin: &str,
        folder: &Path,
    ) -> Result<Self> {
        let Some(entries) = document.as_object() else {
            refuse!(
                "{origin}: a scenario is a list of keys; start with a line such as `topology: ring:6`"
            );
        };
        let mut scenario = Self::empty(name, origin);
        let mut seen = HashSet::new();
        for (key, value) in entries.iter().filter(|(key, _)| *key != "$schema") {
            let path = KeyPath::parse(key).at(origin)?;
            if !seen.insert(path.to_string()) {
                refuse!("{origin}: `{path}` is given twice; keep one");
            }
            if !value.is_null() || matches!(path, KeyPath::Own(..)) {
                scenario.assign(&path, value, folder).at(origin)?;
            }
        }
        Ok(scenario)
    }

    fn assign(&mut self, path: &KeyPath, value: &Value, folder: &Path) -> Result<()> {
        match path {
            KeyPath::Name => self.name = value::name(value).at("name")?,
            KeyPath::Models => self.models = Model::list(value).at("models")?,
            KeyPath::Sweep => {
                self.sweeps.clear();
                for (key, values) in value::entries(value, "sweep")? {
                    let before = self.sweeps.len();
                    self.add_sweep(key, values, folder).at("sweep")?;
                    if self.sweeps.len() == before {
                        refuse!("sweep: `{key}` is given twice; keep one");
                    }
                }
            }
            _ => {
                let topology = self.base.topology.clone();
                self.base.assign(path, value, topology.as_deref(), folder)?;
                self.files.extend(
                    self.base
                        .topology
                        .iter()
                        .flat_map(|topology| topology.files()),
                );
                self.files.sort();
                self.files.dedup();
            }
        }
        Ok(())
    }

    fn add_sweep(&mut self, key: &str, values: &Value, folder: &Path) -> Result<()> {
        let key = KeyPath::parse(key)?;
        let sweep = Sweep {
            values: Values::read(values).at(&key)?,
            key,
            folder: folder.to_owned(),
        };
        match self.sweeps.iter_mut().find(|other| other.key == sweep.key) {
            Some(other) => *other = sweep,
            None => self.sweeps.push(sweep),
        }
        Ok(())
    }

    /// The scenario as a file would give it.
    pub(crate) fn written(&self) -> Result<Map<String, Value>> {
        let topology = self.base.topology.as_deref();
        let mut document = Map::new();
        document.insert("name".into(), self.name.as_str().into());
        document.extend(topology.map(|topology| ("topology".into(), topology.written())));
        document.insert(
            "models".into(),
            self.models.iter().map(|model| model.name()).collect(),
        );
        document.extend(self.base.written(Nulls::LeftOut, Nulls::Written));
        if !self.sweeps.is_empty() {
            let entry = |sweep: &Sweep| Ok((sweep.key.to_string(), sweep.written(topology)?));
            let sweeps: Map<_, _> = self.sweeps.iter().map(entry).collect::<Result<_>>()?;
            document.insert("sweep".into(), sweeps.into());
        }
        Ok(document)
    }
}
