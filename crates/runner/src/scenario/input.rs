//! Telling what a name stands for: a scenario file, a result, a network's file or a built-in name.

use std::path::Path;

use dcf_graph::Format;
use serde::Deserialize;
use serde_json::Value;

use super::definition::Scenario;
use super::file::read_file;
use super::key_path::{KeyPath, Section};
use super::topology::{BUILTIN_NAMES, FormatChoice, Source, Topology};
use super::value::spelling;
use super::yaml;
use crate::error::{At, Error, Result, refuse};
use crate::prose::nearest;

/// How a caller of the library names a format.
const FORMAT_ARGUMENT: &str = "the format";

macro_rules! embedded {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../", env!("SCENARIOS"), "/", $name, ".yaml")))),*]
    };
}

const EMBEDDED: &[(&str, &str)] = embedded!(
    "fig2-1" "fig2-2" "fig2-3" "fig2-4" "fig2-5" "fig2-6" "fig2-7" "fig2-8" "figA1-1" "figA1-2"
    "payload-sweep" "rate-sweep" "clique-sweep" "hidden-pair"
    "home" "bianchi" "mcs-sweep" "aggregate-sweep" "voice-and-bulk" "fig2-ax"
    "bonding" "spatial-reuse"
    "row-of-cells"
);

impl Scenario {
    /// Reads a scenario file, a graph file, a table of places, a JSON result or a built-in name.
    pub fn load(input: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open(input.as_ref(), None, FORMAT_ARGUMENT)
    }

    /// Reads a graph file or a table of places in the given format.
    pub fn load_as(input: impl AsRef<Path>, format: Format) -> Result<Self, Error> {
        Self::open(input.as_ref(), Some(format), FORMAT_ARGUMENT)
    }

    /// As [`load`](Self::load) or [`load_as`](Self::load_as), from the contents of a file of that `name`.
    pub fn from_bytes(bytes: &[u8], name: &str, format: Option<Format>) -> Result<Self, Error> {
        let key = FORMAT_ARGUMENT;
        from_contents(bytes, Path::new(name), None, FormatChoice { format, key })
    }

    /// Advice on formats calls the choice of one by `key`.
    pub(crate) fn open(input: &Path, format: Option<Format>, key: &str) -> Result<Self> {
        let name = input.to_string_lossy();
        if input.exists() && !input.is_dir() {
            return from_contents(
                &read_file(input)?,
                input,
                Some(input),
                FormatChoice { format, key },
            );
        }
        match Self::builtin(&name) {
            Err(_) if input.is_dir() => refuse!("{name}: this is a folder; name a file inside it"),
            Ok(_) if format.is_some() => {
                refuse!("{name}: this is a built-in name and no file; leave out {key}")
            }
            builtin => builtin,
        }
    }

    /// The paper's names carry its settings; a generator's name takes the defaults.
    pub(crate) fn builtin(typed: &str) -> Result<Self> {
        let embedded = |name: &str| {
            EMBEDDED
                .iter()
                .find(|(known, _)| spelling(known) == spelling(name))
        };
        let source = match embedded(typed) {
            Some(_) => None,
            None => Source::builtin(typed)?,
        };
        let name = source
            .as_ref()
            .and_then(Source::builtin_name)
            .unwrap_or(typed)
            .to_owned();
        if let Some((name, text)) = embedded(&name) {
            return Self::from_document(&yaml::parse(text)?, name, name, Path::new(""));
        }
        let Some(source) = source else {
            let known = nearest(typed, EMBEDDED.iter().map(|&(name, _)| name));
            let fix = known.map_or(BUILTIN_NAMES.into(), |name| format!("`{name}`"));
            refuse!(
                "{typed}: there is no such file or built-in name; check the path, or use {fix}"
            );
        };
        Ok(Self::of(&name, &name, Topology::of_source(source)))
    }
}

/// A JSON result; its rows are skipped over.
#[derive(Deserialize)]
struct Results {
    scenario: Value,
    /// The settings that were filled in for the reader's sake.
    #[serde(default)]
    defaults: Value,
}

impl Results {
    /// The scenario as it was given. A default that someone has edited since is a setting.
    fn into_scenario(mut self) -> Value {
        for (section, defaults) in self.defaults.as_object().into_iter().flatten() {
            if let Some(settings) = self
                .scenario
                .get_mut(section)
                .and_then(Value::as_object_mut)
            {
                settings.retain(|key, value| defaults.get(key) != Some(value));
            }
        }
        self.scenario
    }
}

fn read_document(bytes: &[u8]) -> Result<Value> {
    let text = dcf_graph::decode_text(bytes).map_err(Error::input)?;
    let looks_like_a_result =
        || text.trim_start().starts_with('{') && text.contains("\"scenario\":");
    match serde_json::from_str::<Results>(&text) {
        Ok(results) => Ok(results.into_scenario()),
        Err(error) if looks_like_a_result() => {
            refuse!("this result is damaged: {error}; restore it, or run it again")
        }
        Err(_) => yaml::parse(&text),
    }
}

/// `file` is the `path` again, if the bytes did come from a file.
fn from_contents(
    bytes: &[u8],
    path: &Path,
    file: Option<&Path>,
    choice: FormatChoice,
) -> Result<Scenario> {
    let origin = path.display().to_string();
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    if choice.format.is_some() || !is_scenario(path, bytes) {
        let topology = Topology::from_bytes(bytes, &origin, file, choice)?;
        return Ok(Scenario::of(&stem, &origin, topology));
    }
    let document = read_document(bytes).at(&origin)?;
    let mut scenario =
        Scenario::from_document(&document, &stem, &origin, path.parent().unwrap_or(path))?;
    scenario.files.extend(file.map(Path::to_owned));
    Ok(scenario)
}

/// The start of a file in lower case, whatever its encoding; only ASCII is looked for in it.
fn opening(bytes: &[u8]) -> String {
    let ascii = bytes
        .iter()
        .take(1 << 16)
        .filter(|byte| (1..128).contains(*byte));
    ascii
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect()
}

fn is_scenario(path: &Path, bytes: &[u8]) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let starts_a_section = |line: &str| {
        let key = line.trim_start_matches(['{', ' ', '\t']).split_once(':');
        // The other keys, such as `name` and `run`, might also start a title above a table.
        match key.map(|(key, _)| KeyPath::parse(key)) {
            Some(Ok(KeyPath::Setting(path))) => {
                [Section::Phy, Section::Mac, Section::Traffic].contains(&path.section)
            }
            Some(Ok(KeyPath::Topology(_) | KeyPath::Owners(_) | KeyPath::Sweep)) => true,
            _ => false,
        }
    };
    let opening = opening(bytes);
    ["yaml", "yml"].iter().any(|known| extension == *known)
        || opening.split(['\n', '\r']).any(starts_a_section)
        || (opening.trim_start().starts_with('{') && opening.contains("\"topology\""))
}
