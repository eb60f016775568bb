//! A topology's parts, each of which can be given or replaced alone. Whether they fit together is
//! checked when a point is laid out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcf_graph::{Format, Graph, Signals, Walls};
use serde_json::{Map, Value};

use super::graph;
use super::names::{NamePair, read_pairs, written_pairs};
use super::routes::Route;
use super::source::{FormatChoice, Loaded, Source};
use super::surroundings::Table;
use crate::error::{At, Error, Result, refuse};
use crate::scenario::file::path_in;
use crate::scenario::key_path::{Owner, Part};
use crate::scenario::keyword::Keyword;
use crate::scenario::kind::{Number, Whole, read_or_default};
use crate::scenario::value::{self, from_number};

const EVERYONE: &str = "all";

/// Who hears whom, among stations without places.
#[derive(Debug, Clone)]
pub enum Hears {
    All,
    Pairs(Arc<[NamePair]>),
}

impl Hears {
    fn read(value: &Value) -> Result<Self> {
        match value::text(value) {
            Some(word) if value::spelling(&word) == EVERYONE => Ok(Self::All),
            Some(word) => refuse!(
                "`{word}` is not known; use `{EVERYONE}`, or pairs of stations as in [[A, B], [B, C]]"
            ),
            None => Ok(Self::Pairs(read_pairs(value, Owner::Station)?.into())),
        }
    }

    fn written(&self) -> Value {
        match self {
            Self::All => EVERYONE.into(),
            Self::Pairs(pairs) => written_pairs(pairs),
        }
    }
}

/// Whether large tables are written out, or left in their files.
#[derive(Clone, Copy, PartialEq)]
enum Large {
    Copied,
    Named,
}

#[derive(Debug, Clone, Default)]
pub struct Topology {
    source: Option<Arc<Loaded<Source>>>,
    format: Option<Format>,
    pub routes: Option<Arc<[Route]>>,
    pub hidden: Arc<[NamePair]>,
    pub hears: Option<Hears>,
    walls: Option<Arc<Loaded<Walls>>>,
    signals: Option<Arc<Loaded<Signals>>>,
    pub clients_per_ap: Option<u32>,
    pub client_radius_m: Option<f64>,
}

/// Whether `links` lists links between stations, rather than the vertices of a graph.
fn are_routes(links: &Value) -> bool {
    links
        .as_array()
        .is_some_and(|items| items.iter().any(Value::is_object))
}

fn read_format(value: &Value) -> Result<Format> {
    value::name(value)?.parse().map_err(Error::input)
}

impl Topology {
    pub fn of_graph(graph: Graph) -> Self {
        Self::of_source(Source::Graph(graph))
    }

    pub fn of_source(source: Source) -> Self {
        Self {
            source: Some(Loaded::given(source).into()),
            ..Self::default()
        }
    }

    /// From the contents of a graph file or a table of places.
    pub fn from_bytes(
        bytes: &[u8],
        name: &str,
        file: Option<&Path>,
        choice: FormatChoice,
    ) -> Result<Self> {
        let mut source = Source::from_bytes(bytes, name, choice)?;
        source.file = file.map(Path::to_owned);
        Ok(Self {
            source: Some(source.into()),
            format: choice.format,
            ..Self::default()
        })
    }

    /// Paths are relative to `folder`.
    pub fn read(value: &Value, folder: &Path) -> Result<Self> {
        let mut topology = Self::default();
        let Some(entries) = value.as_object() else {
            let source = Source::named(value, folder, topology.choice(None));
            topology.source = Some(source.at("topology")?.into());
            return Ok(topology);
        };
        let mut given = BTreeMap::new();
        for (key, value) in entries {
            let part = Part::read(&key.as_str().into()).at("topology")?;
            if !value.is_null() && given.insert(part, value).is_some() {
                refuse!("topology.{} is given twice; keep one", part.word());
            }
        }
        let links = given
            .get(&Part::Links)
            .copied()
            .filter(|links| !are_routes(links));
        let edges = given.remove(&Part::Edges);
        let is_listed = links.or(edges).is_some();
        let sources = [Part::File, Part::Positions, Part::Builtin, Part::Stations];
        if usize::from(is_listed)
            + sources
                .iter()
                .filter(|part| given.contains_key(part))
                .count()
            > 1
        {
            refuse!(
                "topology: the network is given in two ways; keep one of `links` with `edges`, `file`, \
                 `positions`, `builtin` and `stations`. Links between stations are written {{from: A, to: B}}"
            );
        }
        given.retain(|&part, _| part != Part::Links || links.is_none());
        // A file is read by its format.
        let format = given.remove_entry(&Part::Format);
        for (part, value) in format.into_iter().chain(given) {
            topology.assign(part, value, folder)?;
        }
        let is_only_hidden =
            topology.source.is_none() && topology.routes.is_none() && topology.signals.is_none();
        if is_listed || is_only_hidden {
            topology.list(links, edges)?;
        }
        Ok(topology)
    }

    fn choice(&self, implied: Option<Format>) -> FormatChoice<'static> {
        FormatChoice {
            format: self.format.or(implied),
            key: "topology.format:",
        }
    }

    /// Makes the source a graph of these links and edges. One that is not given stays as it is.
    fn list(&mut self, links: Option<&Value>, edges: Option<&Value>) -> Result<()> {
        let present = match self.source() {
            Some(Source::Graph(graph)) => Some(graph),
            _ => None,
        };
        let edges = match edges {
            Some(edges) => read_pairs(edges, Owner::Link).at("topology.edges")?,
            None => present.map(graph::named_edges).unwrap_or_default(),
        };
        let links = match (links, present) {
            (Some(links), _) if !links.is_null() => {
                graph::read_links(links).at("topology.links")?
            }
            (None, Some(graph)) => graph.names().to_vec(),
            _ => graph::links_in(edges.iter().chain(&*self.hidden)),
        };
        self.source = Some(Loaded::given(Source::Graph(graph::build(links, &edges)?)).into());
        Ok(())
    }

    /// Gives one part; null takes it away. Another source of links or stations replaces the present one.
    pub fn assign(&mut self, part: Part, value: &Value, folder: &Path) -> Result<()> {
        let value = if value::is_null(value) {
            &Value::Null
        } else {
            value
        };
        match part {
            Part::Links if value.is_null() && self.routes.is_some() => self.routes = None,
            Part::Links if !are_routes(value) => self.list(Some(value), None)?,
            Part::Edges => self.list(None, Some(value))?,
            _ => self
                .assign_plain(part, value, folder)
                .at(format_args!("topology.{}", part.word()))?,
        }
        Ok(())
    }

    fn assign_plain(&mut self, part: Part, value: &Value, folder: &Path) -> Result<()> {
        let given = Some(value).filter(|value| !value.is_null());
        let open = |implied| Source::open(&path_in(folder, value)?, self.choice(implied));
        let source = match (part, value) {
            (Part::Builtin, _) => Source::named(value, folder, self.choice(None))?,
            (Part::File, _) => open(None)?,
            (Part::Positions, Value::Array(rows)) => Source::positions(rows)?,
            (Part::Positions, _) => open(Some(Format::Positions))?,
            (Part::Stations, Value::Array(rows)) => Source::stations(rows)?,
            (Part::Stations, _) => open(Some(Format::Stations))?,
            (Part::Format, _) => {
                self.format = given.map(read_format).transpose()?;
                match self.source.as_ref().and_then(|source| source.file.as_ref()) {
                    Some(file) => Source::open(file, self.choice(None))?,
                    None => return Ok(()),
                }
            }
            _ => return self.assign_beside_source(part, value, folder),
        };
        self.source = Some(source.into());
        Ok(())
    }

    fn assign_beside_source(&mut self, part: Part, value: &Value, folder: &Path) -> Result<()> {
        let given = Some(value).filter(|value| !value.is_null());
        match part {
            Part::Links => {
                let rows = value.as_array().into_iter().flatten();
                self.routes = Some(rows.map(Route::read).collect::<Result<_>>()?);
            }
            Part::Hidden => self.hidden = read_pairs(value, Owner::Link)?.into(),
            Part::Hears => self.hears = given.map(Hears::read).transpose()?,
            Part::Walls => {
                self.walls = given
                    .map(|rows| Walls::read(rows, folder))
                    .transpose()?
                    .map(Arc::new)
            }
            Part::Signals => {
                self.signals = given
                    .map(|rows| Signals::read(rows, folder))
                    .transpose()?
                    .map(Arc::new);
            }
            Part::ClientsPerAp => self.clients_per_ap = read_or_default(&Whole(1, 10_000), value)?,
            Part::ClientRadius => {
                self.client_radius_m = read_or_default(&Number(1e-3, 1e5), value)?
            }
            Part::Edges
            | Part::File
            | Part::Format
            | Part::Positions
            | Part::Builtin
            | Part::Stations => {}
        }
        Ok(())
    }

    pub fn source(&self) -> Option<&Source> {
        self.source.as_ref().map(|source| &source.value)
    }

    pub fn walls(&self) -> Option<&Walls> {
        self.walls.as_ref().map(|walls| &walls.value)
    }

    pub fn signals(&self) -> Option<&Signals> {
        self.signals.as_ref().map(|signals| &signals.value)
    }

    /// The file and the notes of each part that was loaded.
    fn origins(&self) -> impl Iterator<Item = (&Option<PathBuf>, &Vec<String>)> {
        let source = self.source.iter().map(|part| (&part.file, &part.notes));
        let walls = self.walls.iter().map(|part| (&part.file, &part.notes));
        let signals = self.signals.iter().map(|part| (&part.file, &part.notes));
        source.chain(walls).chain(signals)
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.origins()
            .filter_map(|(file, _)| file.clone())
            .collect()
    }

    /// What was skipped, ignored or assumed on reading it.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.origins().flat_map(|(_, notes)| notes)
    }

    /// As [`contents`](Self::contents), but a very large table stays in its file.
    pub fn written(&self) -> Value {
        self.write(Large::Named)
    }

    /// The topology as a scenario would give it, needing no other file.
    pub fn contents(&self) -> Value {
        self.write(Large::Copied)
    }

    fn write(&self, large: Large) -> Value {
        fn table<T: Table>(table: &Loaded<T>, large: Large) -> Value {
            let rows = table.value.written_rows();
            let file = table.file_instead_of(rows.len() * T::PER_ROW);
            file.filter(|_| large == Large::Named)
                .unwrap_or_else(|| rows.collect())
        }
        let mut parts = Vec::new();
        if let Some(source) = &self.source {
            match source
                .file_instead_of(source.value.size())
                .filter(|_| large == Large::Named)
            {
                Some(file) => {
                    parts.push((Part::File, file));
                    parts.extend(
                        self.format
                            .map(|format| (Part::Format, format.name().into())),
                    );
                }
                None => parts.extend(source.value.written()),
            }
        }
        let others = [
            (
                Part::Links,
                self.routes
                    .as_ref()
                    .map(|all| all.iter().map(Route::written).collect()),
            ),
            (
                Part::Hidden,
                (!self.hidden.is_empty()).then(|| written_pairs(&self.hidden)),
            ),
            (Part::Hears, self.hears.as_ref().map(Hears::written)),
            (
                Part::Walls,
                self.walls.as_ref().map(|walls| table(walls, large)),
            ),
            (
                Part::Signals,
                self.signals.as_ref().map(|signals| table(signals, large)),
            ),
            (Part::ClientsPerAp, self.clients_per_ap.map(Value::from)),
            (Part::ClientRadius, self.client_radius_m.map(from_number)),
        ];
        parts.extend(
            others
                .into_iter()
                .filter_map(|(part, value)| Some((part, value?))),
        );
        if let [(Part::Builtin, name)] = &parts[..] {
            return name.clone();
        }
        let entry = |(part, value): (Part, Value)| (part.word().to_owned(), value);
        parts.into_iter().map(entry).collect::<Map<_, _>>().into()
    }
}
