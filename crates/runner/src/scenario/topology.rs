//! The `topology` key: a built-in name, a file, positions, or links and edges.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use dcf_graph::{Graph, GraphError, MAX_LINKS, Positions};
use serde_json::{Map, Value, json};

use super::input::read_file;
use super::typed::{self, from_number, shown};
use crate::Error;
use crate::error::{At, Result, nearest, refuse};

pub const KEYS: &[&str] = &["links", "edges", "hidden", "file", "positions", "builtin"];
const COLUMNS: &str = "[link, tx_x, tx_y, rx_x, rx_y]";
/// A written scenario names a larger file rather than copy it, to stay within the YAML limits.
const MOST_COPIED: usize = 250_000;

#[derive(Debug)]
pub enum Source {
    /// Generated when it is needed, since a sweep may name thousands.
    Builtin(String),
    Graph(Graph),
    Positions(Positions),
}

#[derive(Debug)]
pub struct Topology {
    pub source: Source,
    pub hidden: Vec<(String, String)>,
    /// The file that the source came from.
    pub file: Option<PathBuf>,
}

/// Finds links by name, and words the error when there is none.
pub struct LinkIndex<'a>(&'a [String], HashMap<&'a str, usize>);

impl<'a> LinkIndex<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self(names, names.iter().map(String::as_str).zip(0..).collect())
    }

    pub fn find(&self, name: &str) -> Result<usize> {
        if let Some(&link) = self.1.get(name) {
            return Ok(link);
        }
        let first: Vec<_> = self.0.iter().take(6).map(String::as_str).collect();
        let more = if self.0.len() > first.len() {
            ", …"
        } else {
            ""
        };
        match nearest(name, self.0.iter().map(String::as_str)) {
            Some(other) => {
                refuse!("unknown link `{name}`; did you mean `{other}`? Or add the link")
            }
            None => refuse!(
                "unknown link `{name}`; add it, or use one of {}{more}",
                first.join(", ")
            ),
        }
    }

    pub fn pairs(&self, pairs: &[(String, String)]) -> Result<Vec<(usize, usize)>> {
        let pair = |(a, b): &(String, String)| {
            let place = format_args!("[{a}, {b}]");
            if a == b {
                refuse!("{place}: link `{a}` is joined to itself; remove this self-loop");
            }
            Ok((self.find(a).at(place)?, self.find(b).at(place)?))
        };
        pairs.iter().map(pair).collect()
    }
}

fn pairs(value: Option<&Value>) -> Result<Vec<(String, String)>> {
    let pair = |item: &Value| match item.as_array().map(Vec::as_slice) {
        Some([a, b]) => Ok((typed::name(a)?, typed::name(b)?)),
        _ => refuse!(
            "{} is not a pair of links; write pairs as in [[1, 2], [2, 3]]",
            shown(item)
        ),
    };
    match value {
        None => Ok(Vec::new()),
        Some(Value::Array(items)) => items.iter().map(pair).collect(),
        Some(other) => pair(other).map(|pair| vec![pair]),
    }
}

fn link_names(links: Option<&Value>, pairs: [&[(String, String)]; 2]) -> Result<Vec<String>> {
    match links {
        Some(Value::Array(names)) => names.iter().map(typed::name).collect(),
        Some(count) => match typed::number(count)? {
            count if count > MAX_LINKS as f64 => Err(Error::input(GraphError::TooManyLinks)),
            count if count < 1.0 || count.fract() != 0.0 => {
                refuse!("{count} is not a number of links; give a whole number from 1, or names")
            }
            count => Ok((1..=count as usize).map(|n| n.to_string()).collect()),
        },
        None => {
            let mut seen = std::collections::HashSet::new();
            let ends = pairs.into_iter().flatten().flat_map(|(a, b)| [a, b]);
            let mut names: Vec<String> = ends.filter(|&name| seen.insert(name)).cloned().collect();
            if names.iter().all(|name| name.parse::<i64>().is_ok()) {
                names.sort_by_key(|name| name.parse::<i64>().ok());
            }
            Ok(names)
        }
    }
}

fn inline_positions(rows: &[Value]) -> Result<Positions> {
    let row = |row: &Value| match row.as_array().map(Vec::as_slice) {
        Some([name, tx_x, tx_y, rx_x, rx_y]) => {
            let point = |x, y| Ok::<_, Error>((typed::number(x)?, typed::number(y)?));
            Ok((typed::name(name)?, [point(tx_x, tx_y)?, point(rx_x, rx_y)?]))
        }
        _ => refuse!("{} is not a link's position; write {COLUMNS}", shown(row)),
    };
    let (names, ends) = rows.iter().map(row).collect::<Result<(Vec<_>, Vec<_>)>>()?;
    Positions::new(names, ends).map_err(Error::input)
}

impl Topology {
    pub fn of(source: Source, file: Option<PathBuf>) -> Self {
        let hidden = Vec::new();
        Self {
            source,
            hidden,
            file,
        }
    }

    /// Paths are relative to `folder`.
    pub fn read(value: &Value, folder: &Path) -> Result<Self> {
        let Some(entries) = value.as_object() else {
            return Self::named(value, folder).at("topology");
        };
        let mut given = HashMap::new();
        for (key, value) in entries {
            let key = typed::word(&key.as_str().into(), KEYS).at("topology")?;
            if !value.is_null() && given.insert(key, value).is_some() {
                refuse!("topology.{key} is given twice; keep one");
            }
        }
        let hidden = pairs(given.remove("hidden")).at("topology.hidden")?;
        let (links, edges) = (given.remove("links"), given.remove("edges"));
        let listed = links.is_some() || edges.is_some();
        let mut topology = match (given.iter().next(), given.len(), listed) {
            (None, ..) => {
                let edges = pairs(edges).at("topology.edges")?;
                let names = link_names(links, [&edges, &hidden]).at("topology.links")?;
                let edges = LinkIndex::new(&names).pairs(&edges).at("topology.edges")?;
                Self::of(
                    Source::Graph(Graph::new(names, edges).at("topology.links")?),
                    None,
                )
            }
            (Some((&key, value)), 1, false) => match key {
                "file" => Self::graph_file(value, folder),
                "positions" => Self::positions(value, folder),
                _ => Self::named(value, folder),
            }
            .at(format_args!("topology.{key}"))?,
            _ => refuse!(
                "topology: the links are given in two ways; keep one of `links` with `edges`, \
                 `file`, `positions` and `builtin`"
            ),
        };
        if matches!(topology.source, Source::Positions(_)) && !hidden.is_empty() {
            refuse!("topology.hidden: positions decide which pairs are hidden; remove this key");
        }
        topology.hidden = hidden;
        Ok(topology)
    }

    fn named(value: &Value, folder: &Path) -> Result<Self> {
        let Some(name) = typed::text(value) else {
            refuse!(
                "{} is not a network; give a name such as ring:6, or `links` and `edges`",
                shown(value)
            );
        };
        if folder.join(&name).is_file() {
            return Self::graph_file(value, folder);
        }
        match dcf_graph::builtin(&name).map_err(Error::input)? {
            Some(builtin) => Ok(Self::of(Source::Builtin(builtin.name), None)),
            None => refuse!(
                "`{name}` is neither a file nor a built-in name; {}",
                super::input::NAMES
            ),
        }
    }

    fn graph_file(value: &Value, folder: &Path) -> Result<Self> {
        let path = path_in(folder, value)?;
        let graph = dcf_graph::read_graph(&read_file(&path)?, &path.to_string_lossy());
        Ok(Self::of(
            Source::Graph(graph.at(path.display())?),
            Some(path),
        ))
    }

    fn positions(value: &Value, folder: &Path) -> Result<Self> {
        if let Some(rows) = value.as_array() {
            return Ok(Self::of(Source::Positions(inline_positions(rows)?), None));
        }
        let path = path_in(folder, value)?;
        let positions = dcf_graph::read_positions(&read_file(&path)?).at(path.display())?;
        Ok(Self::of(Source::Positions(positions), Some(path)))
    }

    /// As [`contents`](Self::contents), but a very large graph stays in its file.
    pub fn written(&self) -> Value {
        let size = match &self.source {
            Source::Graph(graph) => graph.edge_count() + graph.len(),
            Source::Builtin(_) | Source::Positions(_) => 0,
        };
        let file = self.file.as_ref().filter(|_| size > MOST_COPIED);
        match file.and_then(|file| std::path::absolute(file).ok()) {
            Some(file) => self.with_hidden(Map::from_iter([(
                "file".into(),
                file.to_string_lossy().into(),
            )])),
            None => self.contents(),
        }
    }

    /// The topology as a scenario would give it, needing no other file.
    pub fn contents(&self) -> Value {
        self.with_hidden(self.source.written())
    }

    fn with_hidden(&self, mut map: Map<String, Value>) -> Value {
        if !self.hidden.is_empty() {
            let pair = |(a, b): &(String, String)| json!([link(a), link(b)]);
            map.insert("hidden".into(), self.hidden.iter().map(pair).collect());
        } else if let Some(name) = map.get("builtin") {
            return name.clone();
        }
        map.into()
    }
}

/// Backslashes count as separators, so that a scenario written on Windows opens anywhere.
fn path_in(folder: &Path, value: &Value) -> Result<PathBuf> {
    let name = typed::name(value)?;
    let path = folder.join(&name);
    Ok(if path.exists() {
        path
    } else {
        folder.join(name.replace('\\', "/"))
    })
}

/// A name that is a plain whole number is written as one.
fn link(name: &str) -> Value {
    let number = name
        .parse::<u32>()
        .ok()
        .filter(|number| number.to_string() == name);
    number.map_or_else(|| name.into(), Value::from)
}

impl Source {
    fn written(&self) -> Map<String, Value> {
        let entries = match self {
            Self::Builtin(name) => vec![("builtin", json!(name))],
            Self::Graph(graph) => {
                let names = graph.names();
                let counted = (1..)
                    .zip(names)
                    .all(|(n, name): (usize, _)| n.to_string() == *name);
                let links = if counted {
                    json!(names.len())
                } else {
                    names.iter().map(|n| link(n)).collect()
                };
                let edges = graph
                    .edges()
                    .map(|(a, b)| json!([link(&names[a]), link(&names[b])]));
                vec![("links", links), ("edges", edges.collect())]
            }
            Self::Positions(positions) => {
                let row = |(name, [tx, rx]): (&String, &[(f64, f64); 2])| {
                    let numbers = [tx.0, tx.1, rx.0, rx.1].map(from_number);
                    Value::from_iter([link(name)].into_iter().chain(numbers))
                };
                vec![(
                    "positions",
                    positions
                        .names()
                        .iter()
                        .zip(positions.ends())
                        .map(row)
                        .collect(),
                )]
            }
        };
        entries
            .into_iter()
            .map(|(key, value)| (key.to_owned(), value))
            .collect()
    }
}
