//! Telling a graph file's format, and handing it to that format's reader.

mod adjacency_list;
mod builder;
mod count_line;
mod coverage;
mod dimacs;
mod dot;
mod dot_token;
mod edge_header;
mod edge_list;
mod edge_table;
mod foreign;
mod graphml;
mod lookalikes;
mod matrix;
mod matrix_layout;
mod metis;
mod name_index;
mod other_headers;
mod preamble;
mod titles;

pub(crate) use self::foreign::is_drawing;

use self::edge_list::Strictness;
use self::preamble::Preamble;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::Table;
use crate::{Format, Graph};

/// The format that the text or its extension declares. One that is not read is refused by name.
pub(crate) fn declared_format(text: &str, extension: &str) -> Result<Option<Format>, ReadError> {
    if extension == "graphml" || graphml::is_xml(text) {
        return Ok(Some(Format::GraphMl));
    }
    if matches!(extension, "dot" | "gv") || dot::is_dot(text) {
        return Ok(Some(Format::Dot));
    }
    if dimacs::is_dimacs(text) {
        return Ok(Some(Format::Dimacs));
    }
    foreign::check(text, extension)?;
    Ok((extension == "metis").then_some(Format::Metis))
}

/// Whether a header such as `source,target` names the two ends of the table's edges.
pub(crate) fn has_edge_header(table: &Table) -> bool {
    edge_header::known(table).is_some()
}

/// Whether the text has the structure of an adjacency list, and not just rows of words.
pub(crate) fn fits_adjacency_list(text: &str) -> bool {
    adjacency_list::fits(&table(text))
}

/// Reads a graph in `format`, or else in the format that its rows show.
pub(crate) fn read(
    text: &str,
    extension: &str,
    format: Option<Format>,
    notes: &mut Notes,
) -> Result<(Graph, Format), ReadError> {
    let Some(format) = format else {
        return read_undeclared(text, extension, notes);
    };
    let graph = match format {
        Format::GraphMl => graphml::read(text, notes),
        Format::Dot => dot::read(text, notes),
        Format::Dimacs => dimacs::read(text, notes),
        Format::Metis => metis::read(text, notes),
        Format::AdjacencyList => adjacency_list::read(&table(text)),
        Format::Matrix => {
            matrix::read(&table(text), true, notes)?.ok_or(Problem::NotAMatrix.into())
        }
        Format::CountedEdges => count_line::read(&table(text), notes),
        Format::IndexedEdges => read_indexed(table(text), notes),
        Format::Edges => read_edges(text, notes),
        Format::Positions => Err(Problem::PositionsAsGraph.into()),
        Format::Stations | Format::Points => Err(Problem::StationsAsGraph.into()),
    };
    Ok((graph?, format))
}

fn table(text: &str) -> Table<'_> {
    Table::detect(text, |row, separator| {
        edge_header::end_columns(row, separator).is_some()
    })
}

/// Offers the text to each reader, the most particular first. Each takes only what it recognises.
fn read_undeclared(
    text: &str,
    extension: &str,
    notes: &mut Notes,
) -> Result<(Graph, Format), ReadError> {
    let preamble = Preamble::of(text);
    let is_adjacency_list = preamble.is_of_adjacency_list || extension == "adjlist";
    if !is_adjacency_list && let Some(graph) = metis::recognise(text, extension, notes)? {
        return Ok((graph, Format::Metis));
    }
    let table = table(text);
    if let Some(header) = edge_header::find(&table) {
        let edges = edge_table::read(&table, header, notes)?;
        return Ok((preamble.check(edges, notes)?, Format::Edges));
    }
    if is_adjacency_list {
        if preamble.is_of_adjacency_list {
            adjacency_list::check_a_row_each(&table)?;
        }
        return Ok((adjacency_list::read(&table)?, Format::AdjacencyList));
    }
    let is_named_edges = matches!(extension, "edges" | "edgelist");
    let may_be_matrix = !is_named_edges && !preamble.is_konect;
    if may_be_matrix
        && let Some(graph) = matrix::read(&table, matches!(extension, "adj" | "matrix"), notes)?
    {
        return Ok((graph, Format::Matrix));
    }
    if edge_header::after_index(&table).is_some()
        || lookalikes::has_row_numbers_before_names(&table)
    {
        return Ok((read_indexed(table, notes)?, Format::IndexedEdges));
    }
    if preamble.is_konect || preamble.declares_counts() {
        let strictness = if preamble.is_konect {
            Strictness::Trusting
        } else {
            Strictness::Wary
        };
        let edges = edge_list::read(&table, strictness, notes)?;
        return Ok((preamble.check(edges, notes)?, Format::Edges));
    }
    if let Some(graph) = count_line::recognise(&table, notes)? {
        return Ok((graph, Format::CountedEdges));
    }
    // The Network Repository's lists have a weight and a time after each edge.
    let has_times = is_named_edges && table.sample.iter().all(|row| row.cells.len() == 4);
    let edges = if has_times || preamble.names_the_ends {
        edge_list::read(&table, Strictness::Trusting, notes)?
    } else {
        lookalikes::read_unless_other(&table, notes)?
    };
    Ok((preamble.check(edges, notes)?, Format::Edges))
}

fn read_edges(text: &str, notes: &mut Notes) -> Result<Graph, ReadError> {
    let table = table(text);
    let edges = match edge_header::find(&table).or_else(|| edge_header::after_index(&table)) {
        Some(header) => edge_table::read(&table, header, notes)?,
        None => edge_list::read(&table, Strictness::Trusting, notes)?,
    };
    Preamble::of(text).check(edges, notes)
}

fn read_indexed(table: Table, notes: &mut Notes) -> Result<Graph, ReadError> {
    if let Some(header) = edge_header::find(&table).or_else(|| edge_header::after_index(&table)) {
        return edge_table::read(&table, header, notes)?.finish();
    }
    notes.add(None, Remark::RowNumbers);
    edge_list::read(&table.without_first_column(), Strictness::Trusting, notes)?.finish()
}
