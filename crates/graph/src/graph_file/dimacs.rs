//! DIMACS: comments `c`, a line `p edge LINKS EDGES`, and a line `e A B` for each edge.
//!
//! The arcs `a A B WEIGHT` of its flow and path problems, and the bare pairs of the PACE
//! challenges, are read too.

use super::builder::Builder;
use super::preamble::{Declared, note_directions};
use crate::Graph;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};

/// The lines that are neither empty nor comments, with their numbers.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with(['c', '#', '%']))
}

fn is_count(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_dimacs(text: &str) -> bool {
    const REACH: usize = 20;
    let top: Vec<&str> = statements(text).take(REACH).map(|(_, line)| line).collect();
    // Without its `p` line it is still no list of edges, and reading it says what it lacks.
    let is_all_tagged = top.len() > 1 && top.iter().all(|line| is_tagged(line));
    let has_tagged_edges = is_all_tagged && top.iter().any(|line| is_edge_line(line));
    has_tagged_edges || top.iter().any(|line| is_problem_line(line))
}

/// Whether the line is one of the format's letters, and then a number.
fn is_tagged(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(2).collect();
    matches!(words[..], ["p" | "e" | "n" | "v", number] if is_count(number))
}

fn is_problem_line(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(4).collect();
    matches!(words[..], ["p", kind, links, edges] if !is_count(kind) && is_count(links) && is_count(edges))
}

fn is_edge_line(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(3).collect();
    matches!(words[..], ["e", a, b] if is_count(a) && is_count(b))
}

pub(super) fn read(text: &str, notes: &mut Notes) -> Result<Graph, ReadError> {
    let mut lines = statements(text);
    let (line, first) = lines.next().unwrap_or((1, ""));
    let (links, edges) = problem_line(first).map_err(|problem| problem.at(line))?;
    let mut body = Body {
        edges: Builder::numbered(1, links).map_err(|problem| problem.at(line))?,
        first_arc: None,
        first_weight: None,
        first_attribute: None,
    };
    for (line, text) in lines {
        body.take(text, line).map_err(|problem| problem.at(line))?;
    }

    let rows = body.edges.edges_given();
    let graph = body.edges.finish()?;
    Declared { count: edges, line }.check_edges(rows, &graph, notes);
    if let Some(line) = body.first_arc {
        note_directions(line, rows, &graph, notes);
    }
    if let Some(line) = body.first_weight {
        notes.add(line, Remark::Weights);
    }
    if let Some(line) = body.first_attribute {
        notes.add(line, Remark::DimacsAttributes);
    }
    Ok(graph)
}

/// The numbers of links and of edges.
fn problem_line(line: &str) -> Result<(usize, usize), Problem> {
    let expected = || expected("`p edge LINKS EDGES`", line);
    let (kind, links, edges) = match line.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        ["p", kind, links, edges] => (kind, links, edges),
        ["p", links, edges] => ("edge", links, edges),
        _ => return Err(expected()),
    };
    if matches!(kind, "cnf" | "wcnf" | "sat" | "hs") {
        return Err(Problem::ForeignFormat("a DIMACS formula or hypergraph"));
    }
    links
        .parse()
        .ok()
        .zip(edges.parse().ok())
        .ok_or_else(expected)
}

fn expected(what: &str, line: &str) -> Problem {
    Problem::expected("DIMACS", what, line)
}

/// The edges so far, and the first line of each kind that earns a note.
struct Body {
    edges: Builder,
    first_arc: Option<usize>,
    first_weight: Option<usize>,
    first_attribute: Option<usize>,
}

impl Body {
    fn take(&mut self, text: &str, line: usize) -> Result<(), Problem> {
        let mut words = text.split_whitespace().peekable();
        match words.next_if(|word| !is_count(word)) {
            None | Some("e") => {}
            Some("a") => self.first_arc = self.first_arc.or(Some(line)),
            Some("n" | "v" | "d" | "x") => {
                self.first_attribute.get_or_insert(line);
                return Ok(());
            }
            Some(_) => return Err(expected("`e A B`", text)),
        }
        let (a, b) = words
            .next()
            .zip(words.next())
            .ok_or_else(|| expected("`e A B`", text))?;
        if words.next().is_some() {
            self.first_weight.get_or_insert(line);
        }
        let a = self.edges.numbered_link(a)?;
        let b = self.edges.numbered_link(b)?;
        self.edges.edge(a, b)
    }
}
