//! What INPUT on the command line stands for: a scenario file, a graph file or a built-in name.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use dcf_graph::MAX_FILE_BYTES;
use serde::Deserialize;
use serde_json::Value;

use super::topology::{Source, Topology};
use super::typed::spelling;
use super::{Scenario, keys, yaml};
use crate::Error;
use crate::error::{At, Result, nearest, refuse};

pub const NAMES: &str = "check the path, or use fig2-1 to fig2-8, figA1-1, figA1-2, path:N, ring:N, \
    star:N, clique:N, grid:RxC or disk:LINKS:MEAN_DEGREE:SEED";

macro_rules! embedded {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!("../../scenarios/", $name, ".yaml")))),*]
    };
}

const EMBEDDED: [(&str, &str); 14] = embedded!(
    "fig2-1" "fig2-2" "fig2-3" "fig2-4" "fig2-5" "fig2-6" "fig2-7" "fig2-8" "figA1-1" "figA1-2"
    "payload-sweep" "rate-sweep" "clique-sweep" "hidden-pair"
);

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| {
        let fix = match error.kind() {
            ErrorKind::NotFound => return Error::input("there is no such file; check the path"),
            ErrorKind::IsADirectory => "name a file inside it",
            _ => "check the path and its permissions",
        };
        Error::input(format!("cannot be read: {error}; {fix}"))
    };
    let read = || {
        let file = File::open(path).map_err(unreadable)?;
        let mut bytes = Vec::new();
        // A pipe or device has no length to go by.
        let mut length = file.metadata().map_err(unreadable)?.len();
        if length <= MAX_FILE_BYTES {
            bytes.reserve_exact(length as usize + 1);
            length = file
                .take(MAX_FILE_BYTES + 1)
                .read_to_end(&mut bytes)
                .map_err(unreadable)? as u64;
        }
        if length > MAX_FILE_BYTES {
            refuse!("the file is larger than the limit of 256 MiB; split the network");
        }
        Ok(bytes)
    };
    read().at(path.display())
}

pub fn load(input: &Path) -> Result<Scenario> {
    let name = input.to_string_lossy();
    if input.is_dir() {
        builtin(&name).or_else(|_| refuse!("{name}: this is a folder; name a file inside it"))
    } else if input.exists() {
        from_file(input)
    } else {
        builtin(&name)
    }
}

/// The paper's names carry its settings; a generator's name takes the defaults.
pub fn builtin(name: &str) -> Result<Scenario> {
    let embedded = |name: &str| {
        EMBEDDED
            .iter()
            .find(|(known, _)| spelling(known) == spelling(name))
    };
    let graph = match embedded(name) {
        Some(_) => None,
        None => dcf_graph::builtin(name)
            .map_err(Error::input)?
            .map(|builtin| builtin.name),
    };
    match (embedded(graph.as_deref().unwrap_or(name)), graph) {
        (Some((name, text)), _) => {
            Scenario::from_document(&yaml::parse(text)?, name, name, Path::new(""))
        }
        (None, Some(name)) => Ok(Scenario::of(
            &name,
            &name,
            Topology::of(Source::Builtin(name.clone()), None),
        )),
        (None, None) => match nearest(name, EMBEDDED.map(|(name, _)| name)) {
            Some(other) => refuse!(
                "{name}: there is no such file or built-in name; check the path, or use `{other}`"
            ),
            None => refuse!("{name}: there is no such file or built-in name; {NAMES}"),
        },
    }
}

/// What `--json` writes; the rows are skipped over.
#[derive(Deserialize)]
struct Results {
    scenario: Value,
}

fn from_file(path: &Path) -> Result<Scenario> {
    let (bytes, origin) = (read_file(path)?, path.display().to_string());
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut scenario = if is_scenario(path, &bytes) {
        let text = dcf_graph::decode_text(&bytes).at(&origin)?;
        let document = match serde_json::from_str::<Results>(&text) {
            Ok(results) => results.scenario,
            Err(error) if text.trim_start().starts_with('{') && text.contains("\"format\":") => {
                refuse!("{origin}: this result is damaged: {error}; restore it, or run it again")
            }
            Err(_) => yaml::parse(&text).at(&origin)?,
        };
        Scenario::from_document(&document, &stem, &origin, path.parent().unwrap_or(path))?
    } else {
        let source = match dcf_graph::read_graph(&bytes, &origin) {
            Ok(graph) => Source::Graph(graph),
            Err(error) if error.is_table_of_positions() => {
                Source::Positions(dcf_graph::read_positions(&bytes).at(&origin)?)
            }
            Err(error) => refuse!("{origin}: {error}"),
        };
        Scenario::of(&stem, &origin, Topology::of(source, Some(path.to_owned())))
    };
    scenario.file = Some(path.to_owned());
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
        let key = key.map(|(key, _)| keys::top_key(key));
        matches!(
            key,
            Some(Ok("topology"
                | "phy"
                | "mac"
                | "traffic"
                | "per_link"
                | "sweep"))
        )
    };
    let opening = opening(bytes);
    ["yaml", "yml"].iter().any(|known| extension == *known)
        || opening.split(['\n', '\r']).any(starts_a_section)
        || (opening.trim_start().starts_with('{') && opening.contains("\"topology\""))
}
