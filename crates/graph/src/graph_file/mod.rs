//! Telling a graph file's format, and handing it to that format's reader.

mod builder;
mod dot;
mod dot_token;
mod edge_header;
mod edge_list;
mod edge_table;
mod graphml;
mod matrix;
mod name_index;

use crate::error::{Problem, ReadError};
use crate::table::Table;
use crate::{Format, Graph};

/// The format that the text or its extension declares beyond doubt.
pub(crate) fn declared_format(text: &str, extension: &str) -> Result<Option<Format>, ReadError> {
    if extension == "graphml" || graphml::is_xml(text) {
        return Ok(Some(Format::GraphMl));
    }
    if matches!(extension, "dot" | "gv") || dot::is_dot(text) {
        return Ok(Some(Format::Dot));
    }
    match foreign_format(text) {
        Some(format) => Err(Problem::ForeignFormat(format).into()),
        None => Ok(None),
    }
}

/// Whether a header such as `source,target` names the two ends of the table's edges.
pub(crate) fn has_edge_header(table: &Table) -> bool {
    let header = table.find(|row| edge_header::end_columns(row, table.separator()).is_some());
    header.is_some()
}

pub(crate) fn read(
    text: &str,
    extension: &str,
    format: Option<Format>,
) -> Result<(Graph, Format), ReadError> {
    match format {
        Some(Format::GraphMl) => return Ok((graphml::read(text)?, Format::GraphMl)),
        Some(Format::Dot) => return Ok((dot::read(text)?, Format::Dot)),
        _ => {}
    }
    let table = Table::detect(text, |row, separator| {
        edge_header::end_columns(row, separator).is_some()
    });
    if let Some(graph) = edge_table::read(&table)? {
        return Ok((graph, Format::Edges));
    }
    if !matches!(extension, "edges" | "edgelist")
        && format != Some(Format::Edges)
        && let Some(graph) = matrix::read(
            &table,
            matches!(extension, "adj" | "matrix") || format == Some(Format::Matrix),
        )?
    {
        return Ok((graph, Format::Matrix));
    }
    if extension == "adjlist" {
        return Err(Problem::ForeignFormat("an adjacency list").into());
    }
    Ok((edge_list::read(&table)?, Format::Edges))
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
