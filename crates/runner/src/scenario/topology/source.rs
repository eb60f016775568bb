//! Where a network's links or stations come from.

use std::path::{Path, PathBuf};

use dcf_graph::{Contents, Format, Graph, Note, Noted, Positions, Stations};
use serde_json::Value;

use super::{columns, graph, names, tables};
use crate::error::{At, Error, Result, refuse};
use crate::scenario::file::{path_in, read_file};
use crate::scenario::key_path::Part;
use crate::scenario::settings::Settings;
use crate::scenario::value::{self, shown};

pub const BUILTIN_NAMES: &str = "fig2-1 to fig2-8, figA1-1, figA1-2, path:N, ring:N, star:N, clique:N, \
    grid:RxC, disk:LINKS:MEAN_DEGREE:SEED, cell:CLIENTS, chain:HOPS or floor:RxC:CLIENTS:SEED";
/// A written scenario names a file of more values than this rather than copy it, to stay within
/// the limits of YAML.
const MOST_COPIED: usize = 750_000;

/// A part of a topology, with what was said on reading it.
#[derive(Debug)]
pub struct Loaded<T> {
    pub value: T,
    pub file: Option<PathBuf>,
    pub notes: Vec<String>,
}

impl<T> Loaded<T> {
    pub fn given(value: T) -> Self {
        Self {
            value,
            file: None,
            notes: Vec::new(),
        }
    }

    pub fn noted(noted: Noted<T>, place: impl std::fmt::Display) -> Self {
        Self {
            notes: noted
                .notes
                .iter()
                .map(|note| format!("{place}: {note}"))
                .collect(),
            ..Self::given(noted.value)
        }
    }

    /// The file to name in place of contents that would take so many `values`.
    pub fn file_instead_of(&self, values: usize) -> Option<Value> {
        let file = self.file.as_ref().filter(|_| values > MOST_COPIED)?;
        Some(std::path::absolute(file).ok()?.to_string_lossy().into())
    }
}

/// The format that a user named, and how they would name one.
#[derive(Debug, Clone, Copy)]
pub struct FormatChoice<'a> {
    pub format: Option<Format>,
    pub key: &'a str,
}

impl FormatChoice<'_> {
    fn with_advice(self, text: impl std::fmt::Display, formats: &[Format]) -> String {
        let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
        if names.is_empty() {
            return text.to_string();
        }
        format!("{text} ({} {} settles it)", self.key, names.join(" or "))
    }
}

/// Built-in networks are generated when they are needed, since a sweep may name thousands.
#[derive(Debug)]
pub enum Source {
    BuiltinGraph(String),
    BuiltinStations(String),
    Graph(Graph),
    /// With each row's settings.
    Positions(Positions, Vec<Settings>),
    /// With each row's settings.
    Stations(Stations, Vec<Settings>),
}

impl Source {
    /// The network of that name, in its one spelling.
    pub fn builtin(name: &str) -> Result<Option<Self>> {
        if let Some(network) = dcf_graph::station_network(name).map_err(Error::input)? {
            return Ok(Some(Self::BuiltinStations(network.name)));
        }
        let graph = dcf_graph::builtin(name).map_err(Error::input)?;
        Ok(graph.map(|graph| Self::BuiltinGraph(graph.name)))
    }

    pub fn builtin_name(&self) -> Option<&str> {
        match self {
            Self::BuiltinGraph(name) | Self::BuiltinStations(name) => Some(name),
            _ => None,
        }
    }

    /// A built-in name, or a file's.
    pub fn named(value: &Value, folder: &Path, choice: FormatChoice) -> Result<Loaded<Self>> {
        let Some(name) = value::text(value) else {
            refuse!(
                "{} is not a network; give a name such as ring:6, or `links` and `edges`",
                shown(value)
            );
        };
        if folder.join(&name).is_file() {
            return Self::open(&path_in(folder, value)?, choice);
        }
        match Self::builtin(&name)? {
            Some(source) => Ok(Loaded::given(source)),
            None => refuse!(
                "`{name}` is neither a file nor a built-in name; check the path, or use {BUILTIN_NAMES}"
            ),
        }
    }

    pub fn open(path: &Path, choice: FormatChoice) -> Result<Loaded<Self>> {
        let loaded = Self::from_bytes(&read_file(path)?, &path.to_string_lossy(), choice)?;
        Ok(Loaded {
            file: Some(path.to_owned()),
            ..loaded
        })
    }

    pub fn from_bytes(bytes: &[u8], name: &str, choice: FormatChoice) -> Result<Loaded<Self>> {
        let reading = dcf_graph::read(bytes, name, choice.format)
            .map_err(|error| choice.with_advice(&error, error.formats()))
            .at(name)?;
        let advised = |note: &Note| choice.with_advice(note, note.formats());
        let mut notes: Vec<_> = reading.notes.iter().map(advised).collect();
        let mut claim = |columns, rows| columns::claim(columns, rows, &mut notes).at(name);
        let source = match &reading.contents {
            Contents::Graph(graph) => Self::Graph(graph.clone()),
            Contents::Positions(table) => {
                Self::Positions(table.clone(), claim(table.columns(), table.names().len())?)
            }
            Contents::Stations(table) => Self::Stations(
                table.clone(),
                claim(table.columns(), table.as_slice().len())?,
            ),
        };
        Ok(Loaded {
            notes: notes.iter().map(|note| format!("{name}: {note}")).collect(),
            ..Loaded::given(source)
        })
    }

    pub fn positions(rows: &[Value]) -> Result<Loaded<Self>> {
        let (table, settings) = tables::read_positions(rows)?;
        let Loaded { value, file, notes } = Loaded::noted(table, "topology.positions");
        let value = Self::Positions(value, settings);
        Ok(Loaded { value, file, notes })
    }

    pub fn stations(rows: &[Value]) -> Result<Loaded<Self>> {
        let (table, settings) = tables::read_stations(rows)?;
        let Loaded { value, file, notes } = Loaded::noted(table, "topology.stations");
        let value = Self::Stations(value, settings);
        Ok(Loaded { value, file, notes })
    }

    /// About how many values it takes to write.
    pub fn size(&self) -> usize {
        const PER_EDGE: usize = 3;
        const PER_ROW: usize = 15;
        const PER_SETTING: usize = 4;
        let of_row = |settings: &Settings| PER_ROW + PER_SETTING * settings.keys().count();
        match self {
            Self::BuiltinGraph(_) | Self::BuiltinStations(_) => 1,
            Self::Graph(graph) => PER_EDGE * (graph.edge_count() + graph.len()),
            Self::Positions(_, rows) | Self::Stations(_, rows) => rows.iter().map(of_row).sum(),
        }
    }

    pub fn written(&self) -> Vec<(Part, Value)> {
        match self {
            Self::BuiltinGraph(name) | Self::BuiltinStations(name) => {
                vec![(Part::Builtin, name.as_str().into())]
            }
            Self::Graph(graph) => vec![
                (Part::Links, graph::written_links(graph)),
                (
                    Part::Edges,
                    names::written_pairs(&graph::named_edges(graph)),
                ),
            ],
            Self::Positions(table, rows) => {
                vec![(Part::Positions, tables::written_positions(table, rows))]
            }
            Self::Stations(table, rows) => {
                vec![(Part::Stations, tables::written_stations(table, rows))]
            }
        }
    }
}
