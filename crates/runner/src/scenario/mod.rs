//! Scenarios: reading them, changing them from the command line, and writing them back.

mod input;
pub(crate) mod keys;
pub(crate) mod overlay;
pub(crate) mod schema;
pub(crate) mod sweep;
pub(crate) mod topology;
pub(crate) mod typed;
pub(crate) mod yaml;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value};

use crate::Model;
use crate::error::{At, Error, Result, refuse};
use overlay::{KeyPath, Overlay};
use sweep::{Sweep, Values};
use topology::Topology;

/// A network with its settings, models and sweep, as a scenario file gives them.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) name: String,
    /// The file or built-in name, for messages.
    pub(crate) origin: String,
    pub(crate) file: Option<PathBuf>,
    pub(crate) models: Vec<Model>,
    pub(crate) base: Overlay,
    pub(crate) sweeps: Vec<Sweep>,
}

impl Scenario {
    /// Reads a scenario file, a graph file, a table of positions, a `--json` result or a built-in name.
    pub fn load(input: impl AsRef<Path>) -> Result<Self, Error> {
        input::load(input.as_ref())
    }

    /// Reads a scenario from its YAML. The paths in it are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_document(&yaml::parse(text)?, "scenario", "scenario", Path::new(""))
    }

    /// Gives `key` one value, as `--set` does. If the key was swept, it no longer is.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let path = KeyPath::parse(key)?;
        let value = if path.top() == "name" {
            value.into()
        } else {
            typed::argument(value)?
        };
        self.sweeps.retain(|sweep| !sweep.key.is_within(&path));
        if let Some(sweep) = self.sweeps.iter().find(|sweep| path.is_within(&sweep.key)) {
            // The sweep is laid over the setting, and would silently undo it.
            let inner = &path.0[sweep.key.0.len()..];
            let sets_it =
                |item: &Value| inner.iter().try_fold(item, |v, part| v.get(part)).is_some();
            if path.top() == "topology"
                || matches!(&sweep.values, Values::List(items) if items.iter().any(sets_it))
            {
                refuse!(
                    "the sweep over `{0}` also sets `{path}`; pick one of its values with --set {0}=VALUE",
                    sweep.key
                );
            }
        }
        self.assign(&path, &value, Path::new(""))
    }

    /// Sweeps `key` over `values`, as `--sweep` does: `1,2,5.5` or `FROM..TO:STEP`.
    pub fn sweep(&mut self, key: &str, values: &str) -> Result<(), Error> {
        self.add_sweep(key, &values.into(), Path::new(""))
    }

    pub(crate) fn builtin(name: &str) -> Result<Self> {
        input::builtin(name)
    }

    fn of(name: &str, origin: &str, topology: Topology) -> Self {
        let mut scenario = Self::empty(name, origin);
        scenario.base.topology = Some(Arc::new(topology));
        scenario
    }

    fn empty(name: &str, origin: &str) -> Self {
        Self {
            name: name.replace(char::is_control, " "),
            origin: origin.to_owned(),
            file: None,
            models: vec![Model::Dcf, Model::Boe],
            base: Overlay::default(),
            sweeps: Vec::new(),
        }
    }

    fn from_document(document: &Value, name: &str, origin: &str, folder: &Path) -> Result<Self> {
        let Some(entries) = document.as_object() else {
            refuse!(
                "{origin}: a scenario is a list of keys; start with a line such as `topology: ring:6`"
            );
        };
        let (mut scenario, mut seen) = (Self::empty(name, origin), HashSet::new());
        for (key, value) in entries.iter().filter(|(key, _)| *key != "$schema") {
            let path = KeyPath::parse(key).at(origin)?;
            if !seen.insert(path.to_string()) {
                refuse!("{origin}: `{path}` is given twice; keep one");
            }
            if !value.is_null() {
                scenario.assign(&path, value, folder).at(origin)?;
            }
        }
        Ok(scenario)
    }

    fn assign(&mut self, path: &KeyPath, value: &Value, folder: &Path) -> Result<()> {
        match path.top() {
            "name" => self.name = typed::name(value).at("name")?,
            "models" => self.models = Model::list(value).at("models")?,
            "sweep" => {
                self.sweeps.clear();
                for (key, values) in overlay::entries(value, "sweep")? {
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
            }
        }
        Ok(())
    }

    fn add_sweep(&mut self, key: &str, values: &Value, folder: &Path) -> Result<()> {
        let key = KeyPath::parse(key)?;
        let values = Values::read(values).at(&key)?;
        let folder = folder.to_owned();
        let sweep = Sweep {
            key,
            values,
            folder,
        };
        match self.sweeps.iter_mut().find(|other| other.key == sweep.key) {
            Some(other) => *other = sweep,
            None => self.sweeps.push(sweep),
        }
        Ok(())
    }

    /// The scenario as a file would give it, with `base` in place of its own settings.
    pub(crate) fn written_with(&self, base: &Overlay) -> Map<String, Value> {
        let mut document = Map::from_iter([("name".to_owned(), self.name.as_str().into())]);
        document.extend(
            base.topology
                .iter()
                .map(|topology| ("topology".to_owned(), topology.written())),
        );
        document.insert(
            "models".into(),
            self.models.iter().map(|model| model.name()).collect(),
        );
        document.extend(base.written());
        document
    }
}
