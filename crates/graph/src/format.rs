//! The formats that a network's file can be read as.

use std::fmt;
use std::str::FromStr;

use crate::error::Excerpt;
use crate::table::heading;

/// A way to read a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Two links a row, with or without a header.
    Edges,
    /// Edges below a line that counts the links and the edges.
    CountedEdges,
    /// Edges whose rows start with a row number.
    IndexedEdges,
    /// A link and then its neighbours on each row.
    AdjacencyList,
    /// An adjacency matrix, whole or triangular.
    Matrix,
    /// DIMACS: a `p` line, and an `e` line for each edge.
    Dimacs,
    /// METIS: a line of counts, and a line of neighbours for each link.
    Metis,
    /// GraphML.
    GraphMl,
    /// Graphviz's DOT.
    Dot,
    /// The places of each link's two ends.
    Positions,
    /// A table of stations. Komondor's node table is one.
    Stations,
    /// A table of places without roles.
    Points,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Edges,
        Self::CountedEdges,
        Self::IndexedEdges,
        Self::AdjacencyList,
        Self::Matrix,
        Self::Dimacs,
        Self::Metis,
        Self::GraphMl,
        Self::Dot,
        Self::Positions,
        Self::Stations,
        Self::Points,
    ];

    /// The name by which users choose it.
    pub fn name(self) -> &'static str {
        self.spellings()[0]
    }

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Edges => &["edges", "edge", "edge-list", "edge-table", "ncol", "snap"],
            Self::CountedEdges => &["counted-edges", "counted", "counts"],
            Self::IndexedEdges => &["indexed-edges", "indexed", "index"],
            Self::AdjacencyList => &["adjlist", "adjacency-list"],
            Self::Matrix => &["matrix", "adjacency-matrix", "adj"],
            Self::Dimacs => &["dimacs", "col", "clq"],
            Self::Metis => &["metis", "chaco"],
            Self::GraphMl => &["graphml"],
            Self::Dot => &["dot", "gv", "graphviz"],
            Self::Positions => &["positions", "link-positions"],
            Self::Stations => &["stations", "komondor"],
            Self::Points => &["points", "aps"],
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that no [`Format`] has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{name} is not a format that is read; write one of {}", all_names())]
pub struct UnknownFormat {
    name: Excerpt,
}

fn all_names() -> String {
    let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
    names.join(", ")
}

impl FromStr for Format {
    type Err = UnknownFormat;

    /// Letter case and punctuation do not matter.
    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let wanted = heading(name);
        let is_wanted = |format: &Self| format.spellings().iter().any(|s| heading(s) == wanted);
        let found = Self::ALL.iter().copied().find(is_wanted);
        found.ok_or_else(|| UnknownFormat { name: name.into() })
    }
}
