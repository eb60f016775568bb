//! Telling a graph file's format, and handing it to that format's reader.

use std::path::Path;

use crate::error::{Problem, ReadError};
use crate::table::Table;
use crate::text::decode;
use crate::{Graph, dot, edge_header, edge_list, edge_table, graphml, matrix, positions};

/// Reads an edge list, an edge table, an adjacency matrix, GraphML or DOT.
///
/// The format comes from the content; the extension of `file_name` only settles doubt. Links are
/// in numeric order if all their names are integers, else in order of first appearance.
///
/// # Errors
///
/// If the file is damaged, ambiguous or over a limit, or its graph has a self-loop.
pub fn read_graph(bytes: &[u8], file_name: &str) -> Result<Graph, ReadError> {
    let text = decode(bytes)?;
    let extension = Path::new(file_name).extension().unwrap_or_default();
    let extension = extension.to_string_lossy().to_ascii_lowercase();
    if extension == "graphml" || graphml::is_xml(&text) {
        return graphml::read(&text);
    }
    if matches!(&*extension, "dot" | "gv") || dot::is_dot(&text) {
        return dot::read(&text);
    }
    if let Some(format) = foreign_format(&text) {
        return Err(Problem::ForeignFormat(format).into());
    }

    let table = Table::detect(&text, |row, separator| {
        edge_header::end_columns(row, separator).is_some() || positions::is_header(row)
    });
    if let Some(at) = table.find(positions::is_header) {
        return Err(Problem::PositionsAsGraph.at(table.sample[at].line));
    }
    if let Some(line) = edge_header::coordinates_line(&table) {
        return Err(Problem::OnePointPerRow.at(line));
    }
    if let Some(graph) = edge_table::read(&table)? {
        return Ok(graph);
    }
    if !matches!(&*extension, "edges" | "edgelist")
        && let Some(graph) = matrix::read(&table, matches!(&*extension, "adj" | "matrix"))?
    {
        return Ok(graph);
    }
    if extension == "adjlist" {
        return Err(Problem::ForeignFormat("an adjacency list").into());
    }
    edge_list::read(&table)
}

/// Recognises text that would otherwise pass for a list of oddly named links.
fn foreign_format(text: &str) -> Option<&'static str> {
    let lines = text.lines().map(str::trim);
    let mut top = lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .take(3);
    top.find_map(|line| {
        let squeezed = line.chars().take(80).filter(|c| !c.is_whitespace());
        let line = squeezed.collect::<String>().to_lowercase();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| line.starts_with(prefix));
        let opens_list = |rest: &str| rest.is_empty() || rest.starts_with(['[', '(', '"', '0']);
        let literal = line.split_once('=').map_or(&*line, |(_, value)| value);
        if starts(&["%%matrixmarket"]) {
            Some("Matrix Market")
        } else if starts(&["*vertices", "*network"]) {
            Some("Pajek")
        } else if starts(&["graph[", "creator\""]) {
            Some("GML")
        } else if starts(&["topology:"]) {
            Some("a scenario")
        } else if literal.strip_prefix(['[', '{']).is_some_and(opens_list) {
            Some("JSON or program text")
        } else {
            None
        }
    })
}
