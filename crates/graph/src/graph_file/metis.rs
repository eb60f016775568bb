//! METIS: a line `LINKS EDGES [FORMAT [WEIGHTS]]`, then a line of neighbours for each link.
//!
//! Nothing marks the format, so it is recognised by the agreement of all its lines and counts.

use super::builder::Builder;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::{Format, Graph, GraphError, MAX_EDGES};

/// The numbered lines from the header on. An empty one is a link without neighbours.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines
        .filter(|(_, line)| !line.starts_with(['%', '#']))
        .skip_while(|(_, line)| line.is_empty())
}

struct Header {
    links: usize,
    edges: usize,
    /// How many sizes and weights start each line.
    link_weights: usize,
    has_edge_weights: bool,
}

impl Header {
    fn parse(line: &str) -> Option<Self> {
        let numbers = line
            .split_whitespace()
            .take(5)
            .map(|word| word.parse().ok());
        let (links, edges, format, weights) = match numbers.collect::<Option<Vec<usize>>>()?[..] {
            [links, edges] => (links, edges, 0, 1),
            [links, edges, format] => (links, edges, format, 1),
            [links, edges, format, weights] => (links, edges, format, weights),
            _ => return None,
        };
        // The format's three digits switch on sizes, links' weights and edges' weights.
        let [sizes, has_weights, edge_weights] = [format / 100, format / 10 % 10, format % 10];
        (links > 0 && sizes.max(has_weights).max(edge_weights) <= 1).then(|| Self {
            links,
            edges,
            link_weights: sizes.saturating_add(has_weights * weights),
            has_edge_weights: edge_weights == 1,
        })
    }
}

/// Reads the text if it is METIS, and refuses it if it is METIS with a fault.
pub(super) fn recognise(
    text: &str,
    extension: &str,
    notes: &mut Notes,
) -> Result<Option<Graph>, ReadError> {
    let mut rows = lines(text);
    let Some((line, header)) = rows
        .next()
        .and_then(|(line, text)| Some((line, Header::parse(text)?)))
    else {
        return Ok(None);
    };
    let is_named = extension == "graph";
    let widths = rows.map(|(_, row)| row.split_whitespace().count());
    let filled = widths.clone().filter(|&width| width > 0);
    // An edge list is longer than its first name says, as a rule, and is let go at once.
    if !is_named && (header.edges == 0 || filled.clone().nth(header.links).is_some()) {
        return Ok(None);
    }
    let widest = filled.clone().max().unwrap_or(0);
    let is_ragged = filled.clone().any(|width| width != widest);
    let has_a_row_each = (filled.count()..=widths.count()).contains(&header.links);
    // No list has one weighted edge, and then only links without neighbours.
    let has_format = lines(text)
        .take(1)
        .any(|(_, first)| first.split_whitespace().count() > 2);
    let is_metis = is_ragged && are_two_of([is_named, has_a_row_each, widest > 2])
        || is_named && has_format && widest == 1;
    match read(text, notes) {
        Ok(graph) => {
            if !is_named && widest <= 2 {
                notes.add(line, Remark::MetisNotEdges);
            }
            Ok(Some(graph))
        }
        Err(error) if is_metis => Err(error.settled_by(&[Format::Edges, Format::AdjacencyList])),
        Err(_) => Ok(None),
    }
}

fn are_two_of(signs: [bool; 3]) -> bool {
    signs.into_iter().filter(|&sign| sign).count() >= 2
}

pub(super) fn read(text: &str, notes: &mut Notes) -> Result<Graph, ReadError> {
    let mut rows = lines(text);
    let (header_line, first) = rows.next().unwrap_or((1, ""));
    let header = Header::parse(first)
        .ok_or_else(|| Problem::expected("METIS", "`LINKS EDGES`", first).at(header_line))?;
    let mut links =
        Builder::numbered(1, header.links).map_err(|problem| problem.at(header_line))?;

    let mut lists: Vec<(usize, Vec<u32>)> = Vec::new();
    let mut listed = 0;
    for (line, row) in rows {
        if lists.len() < header.links {
            let neighbours =
                neighbours(row, &header, &links).map_err(|problem| problem.at(line))?;
            listed += neighbours.len();
            lists.push((line, neighbours));
        } else if !row.is_empty() {
            return Err(invalid(format!(
                "there are more lines than the {} links declared",
                header.links
            ))
            .at(line));
        }
        if listed > 2 * MAX_EDGES {
            return Err(GraphError::TooManyEdges.into());
        }
    }
    // An editor may have cut the empty lines of the last links, which the counts then show.
    if Some(listed) != header.edges.checked_mul(2) {
        let cause = format!(
            "{} edges are declared, but the {} lines below name {listed} neighbours, which is not two for each",
            header.edges,
            lists.len()
        );
        return Err(invalid(cause).at(header_line));
    }
    for (a, (line, neighbours)) in (0..).zip(&lists) {
        for &b in neighbours {
            let is_mutual = lists
                .get(b as usize)
                .is_some_and(|(_, back)| back.binary_search(&a).is_ok());
            if !is_mutual {
                return Err(invalid(format!(
                    "link {} names {}, which does not name it",
                    a + 1,
                    b + 1
                ))
                .at(*line));
            }
            if a <= b {
                links.edge(a, b).map_err(|problem| problem.at(*line))?;
            }
        }
    }
    let graph = links.finish()?;
    if header.link_weights > 0 || header.has_edge_weights {
        notes.add(header_line, Remark::Weights);
    }
    Ok(graph)
}

/// In ascending order.
fn neighbours(row: &str, header: &Header, links: &Builder) -> Result<Vec<u32>, Problem> {
    let words = row.split_whitespace().skip(header.link_weights);
    let names = words.step_by(1 + usize::from(header.has_edge_weights));
    let link = |name| {
        let expected =
            |_| Problem::expected("METIS", &format!("a link from 1 to {}", header.links), name);
        links.numbered_link(name).map_err(expected)
    };
    let mut neighbours = names.map(link).collect::<Result<Vec<_>, _>>()?;
    neighbours.sort_unstable();
    Ok(neighbours)
}

fn invalid(cause: String) -> Problem {
    let format = "METIS";
    Problem::Syntax { format, cause }
}
