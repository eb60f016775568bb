//! What the comments at the top of a list say of it, as those of SNAP, KONECT and networkx do.

use super::builder::Builder;
use super::edge_header::are_end_headings;
use crate::Graph;
use crate::error::ReadError;
use crate::note::{Notes, Remark};

/// A number, and the line that gives it.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub count: usize,
    pub line: usize,
}

impl Declared {
    /// Notes a count of links that the graph does not have.
    pub fn check_links(self, graph: &Graph, notes: &mut Notes) {
        if self.count != graph.len() {
            notes.add(
                self.line,
                Remark::LinksDeclared {
                    declared: self.count,
                    found: graph.len(),
                },
            );
        }
    }

    /// Notes a count of edges that is neither the rows' nor the graph's, in one or both directions.
    pub fn check_edges(self, rows: usize, graph: &Graph, notes: &mut Notes) {
        let found = graph.edge_count();
        if ![rows, found, 2 * found].contains(&self.count) {
            notes.add(
                self.line,
                Remark::EdgesDeclared {
                    declared: self.count,
                    found: rows,
                },
            );
        }
    }
}

#[derive(Default)]
pub(super) struct Preamble {
    links: Option<Declared>,
    edges: Option<Declared>,
    /// The line that calls the graph directed.
    directed: Option<usize>,
    pub is_konect: bool,
    pub is_of_adjacency_list: bool,
    /// Whether the last comment is a header such as `source, target, weight`.
    pub names_the_ends: bool,
}

impl Preamble {
    pub fn of(text: &str) -> Self {
        const REACH: usize = 100;
        let mut preamble = Self::default();
        let lines = (1..).zip(text.lines().map(str::trim)).take(REACH);
        for (line, text) in lines.filter(|(_, text)| !text.is_empty()) {
            match text.strip_prefix(['#', '%']) {
                Some(comment) => preamble.take(comment, line),
                None => break,
            }
        }
        preamble
    }

    fn take(&mut self, comment: &str, line: usize) {
        let words: Vec<&str> = comment
            .split([' ', '\t', ','])
            .filter(|word| !word.is_empty())
            .take(64)
            .collect();
        let declared = |word: &str| {
            Some(Declared {
                count: word.parse().ok()?,
                line,
            })
        };
        self.names_the_ends = matches!(words[..], [a, b, ..] if are_end_headings(a, b));
        match words[..] {
            ["GMT", _weekday, _month, _day, _time, _year] => self.is_of_adjacency_list = true,
            [kind @ ("sym" | "asym"), _, ..] => {
                self.is_konect = true;
                self.directed = (kind == "asym").then_some(line);
            }
            [edges, links, _, ..] if self.is_konect && self.edges.is_none() => {
                self.edges = declared(edges);
                self.links = self.edges.and(declared(links));
            }
            ["Directed", "graph" | "graph:", ..] => self.directed = Some(line),
            _ => {}
        }
        for pair in words.windows(2) {
            match &*pair[0].to_lowercase() {
                "nodes:" | "vertices:" => self.links = declared(pair[1]),
                "edges:" => self.edges = declared(pair[1]),
                _ => {}
            }
        }
    }

    /// Whether the counts stand here, so that the first row is not a line of them.
    pub fn declares_counts(&self) -> bool {
        self.links.is_some() && self.edges.is_some()
    }

    /// The graph, with a note wherever it differs from what was declared.
    pub fn check(&self, edges: Builder, notes: &mut Notes) -> Result<Graph, ReadError> {
        let rows = edges.edges_given();
        let graph = edges.finish()?;
        if let Some(links) = self.links {
            links.check_links(&graph, notes);
        }
        if let Some(edges) = self.edges {
            edges.check_edges(rows, &graph, notes);
        }
        if let Some(line) = self.directed {
            note_directions(line, rows, &graph, notes);
        }
        Ok(graph)
    }
}

/// Notes that a directed graph is read as undirected, unless it gives each edge both ways.
pub(super) fn note_directions(line: usize, arcs: usize, graph: &Graph, notes: &mut Notes) {
    if arcs != 2 * graph.edge_count() {
        notes.add(line, Remark::Directions);
    }
}
