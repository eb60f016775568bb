//! Graphs known by name: the paper's networks and the generators.

use std::num::IntErrorKind;

use crate::generators::{self, Drawn};
use crate::paper::{DRAWINGS, PAPER_NETWORKS};
use crate::{Graph, GraphError};

/// A graph known by name.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Builtin {
    /// The name in its canonical spelling.
    pub name: String,
    /// The contention graph, with links named 1, 2, ….
    pub graph: Graph,
    /// Where to draw each link, in arbitrary units.
    pub coordinates: Option<Vec<(f64, f64)>>,
    /// Whether this is one of [`PAPER_NETWORKS`].
    pub from_paper: bool,
}

/// Why a built-in name gives no graph.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuiltinError {
    /// The name starts like a built-in one but does not follow its syntax.
    #[error("`{name}` is not a valid built-in name; write {syntax}")]
    Malformed {
        /// The name as given.
        name: String,
        /// The right syntax, with an example.
        syntax: &'static str,
    },
    /// The graph would be too large.
    #[error("`{name}` has {cause}")]
    TooLarge {
        /// The name as given.
        name: String,
        /// The limit that it exceeds.
        cause: GraphError,
    },
    /// The network would have too many stations, links or hops.
    #[error("`{name}` has more than the limit of {limit}; ask for a smaller network")]
    OverLimit {
        /// The name as given.
        name: String,
        /// The limit that it exceeds, with what it counts.
        limit: &'static str,
    },
}

const PAPER_SYNTAX: &str = "one of fig1, fig2-1 to fig2-8, figA1-1 and figA1-2";

/// The canonical arguments and the graph, or `None` if the arguments are malformed.
type Generated = Option<(String, Result<Drawn, GraphError>)>;

struct Family {
    name: &'static str,
    syntax: &'static str,
    generate: fn(&str) -> Generated,
}

const FAMILIES: [Family; 6] = [
    Family {
        name: "path",
        syntax: "path:N with at least 1 link, such as path:5",
        generate: |text| sized(text, 1, generators::path),
    },
    Family {
        name: "ring",
        syntax: "ring:N with at least 3 links, such as ring:6",
        generate: |text| sized(text, 3, generators::ring),
    },
    Family {
        name: "star",
        syntax: "star:N with at least 1 link, the hub included, such as star:4",
        generate: |text| sized(text, 1, generators::star),
    },
    Family {
        name: "clique",
        syntax: "clique:N with at least 1 link, such as clique:50",
        generate: |text| sized(text, 1, generators::clique),
    },
    Family {
        name: "grid",
        syntax: "grid:ROWSxCOLUMNS with at least 1 of each, such as grid:10x10",
        generate: grid,
    },
    Family {
        name: "disk",
        syntax: "disk:LINKS:MEAN_DEGREE:SEED with a mean degree from 0 to LINKS - 1 \
                 and a whole seed, such as disk:100:4:1",
        generate: disk,
    },
];

/// Looks up a name such as `fig2-3`, `ring:6` or `disk:100:4:1`, in any letter case.
///
/// Returns `Ok(None)` for text that does not look like a built-in name, such as a file's path.
///
/// # Errors
///
/// If the name is a malformed built-in one, or its graph exceeds the limits.
pub fn builtin(name: &str) -> Result<Option<Builtin>, BuiltinError> {
    let lower = name.trim().to_ascii_lowercase();
    let malformed = |syntax| BuiltinError::Malformed {
        name: name.to_owned(),
        syntax,
    };
    let (head, arguments) = lower.split_once(':').unwrap_or((&lower, ""));
    let (canonical, drawn, from_paper) =
        if let Some(family) = FAMILIES.iter().find(|f| f.name == head.trim_end()) {
            let (arguments, drawn) =
                (family.generate)(arguments).ok_or_else(|| malformed(family.syntax))?;
            (format!("{}:{arguments}", family.name), drawn, false)
        } else if looks_like_a_figure(&lower) {
            let (canonical, drawn) = figure(&lower).ok_or_else(|| malformed(PAPER_SYNTAX))?;
            (canonical, drawn, true)
        } else {
            return Ok(None);
        };
    let (graph, coordinates) = drawn.map_err(|cause| BuiltinError::TooLarge {
        name: name.to_owned(),
        cause,
    })?;
    Ok(Some(Builtin {
        name: canonical,
        graph,
        coordinates: Some(coordinates),
        from_paper,
    }))
}

/// `fig2-9` and `figA2` do; `fig1.yaml` and `figures` do not.
fn looks_like_a_figure(lower: &str) -> bool {
    let number = lower.strip_prefix("figa").or(lower.strip_prefix("fig"));
    number.is_some_and(|number| {
        number.starts_with(|c: char| c.is_ascii_digit())
            && (number.chars()).all(|c| c.is_ascii_digit() || "-_.:".contains(c))
    })
}

fn figure(lower: &str) -> Generated {
    let wanted = if lower == "fig1" { "fig2-3" } else { lower };
    let (name, drawing) = (PAPER_NETWORKS.iter().zip(&DRAWINGS))
        .find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
    let edges = drawing.edges.iter().map(|&(a, b)| (a - 1, b - 1));
    let graph = Graph::numbered(drawing.points.len(), edges);
    let drawn = graph.map(|graph| (graph, drawing.points.to_vec()));
    Some(((*name).to_owned(), drawn))
}

fn sized(text: &str, least: usize, make: fn(usize) -> Result<Drawn, GraphError>) -> Generated {
    let links = count(text, least)?;
    Some((links.to_string(), make(links)))
}

fn grid(text: &str) -> Generated {
    let (rows, columns) = text.split_once(['x', '×'])?;
    let (rows, columns) = (count(rows, 1)?, count(columns, 1)?);
    Some((format!("{rows}x{columns}"), generators::grid(rows, columns)))
}

fn disk(text: &str) -> Generated {
    let (links, rest) = text.split_once(':')?;
    let (degree, seed) = rest.split_once(':')?;
    let (links, seed) = (count(links, 1)?, seed.trim().parse().ok()?);
    let degree: f64 = degree.trim().parse().ok()?;
    (0.0..=(links - 1) as f64).contains(&degree).then(|| {
        let drawn = generators::disk(links, degree, seed);
        (format!("{links}:{degree}:{seed}"), drawn)
    })
}

/// A count too large to hold saturates, so that it is refused by the limit it exceeds.
pub(crate) fn count(text: &str, least: usize) -> Option<usize> {
    match text.trim().parse() {
        Ok(count) => (count >= least).then_some(count),
        Err(error) => (*error.kind() == IntErrorKind::PosOverflow).then_some(usize::MAX),
    }
}
