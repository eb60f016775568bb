//! Reading a network's file, whatever it holds.

use std::path::Path;

use crate::error::{Problem, ReadError};
use crate::note::{Note, Notes};
use crate::places::{is_site_survey, position_table, station_table, walls};
use crate::table::{Row, Table};
use crate::text::decode;
use crate::{Format, Graph, Positions, Stations, graph_file, refusal};

/// What a file was found to hold.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The network.
    pub contents: Contents,
    /// The format that it was read as.
    pub format: Format,
    /// What was skipped, ignored, assumed or doubted, in the order of the lines. Show them all.
    pub notes: Vec<Note>,
}

/// The three ways in which a file gives a network.
#[derive(Debug, Clone, PartialEq)]
pub enum Contents {
    /// A contention graph.
    Graph(Graph),
    /// The places of each link's ends.
    Positions(Positions),
    /// Stations.
    Stations(Stations),
}

/// Reads a graph, a table of link positions or a table of stations.
///
/// Unless `format` names it, the format comes from the content, and the extension of `file_name`
/// only settles doubt. A graph's links are in numeric order if all their names are integers, else
/// in order of first appearance. A table of places keeps the order of its rows.
///
/// # Errors
///
/// If the file is in no format that is read, or is damaged, ambiguous or over a limit.
pub fn read(bytes: &[u8], file_name: &str, format: Option<Format>) -> Result<Reading, ReadError> {
    let text = decode(bytes)?;
    let extension = extension_of(file_name);
    let mut notes = Notes::default();
    if format.is_some() {
        // A format that was named leaves no doubt for another name to settle.
        return read_as(&text, &extension, format, notes).map_err(|error| error.settled_by(&[]));
    }
    let fits = |format| match format {
        Format::AdjacencyList => graph_file::fits_adjacency_list(&text),
        _ => read_as(&text, &extension, Some(format), Notes::default()).is_ok(),
    };
    recognise(&text, &extension, &mut notes)
        .and_then(|found| read_as(&text, &extension, found.map(|found| found.format), notes))
        .and_then(|reading| refusal::check_skipped(reading, &text))
        .map_err(|error| refusal::explained(error, &text, fits))
}

fn read_as(
    text: &str,
    extension: &str,
    format: Option<Format>,
    mut notes: Notes,
) -> Result<Reading, ReadError> {
    let (contents, format) = match format {
        Some(Format::Positions) => {
            let positions = position_table::read(text, &mut notes)?;
            (Contents::Positions(positions), Format::Positions)
        }
        Some(format @ (Format::Stations | Format::Points)) => {
            let stations = station_table::read(text, format, &mut notes)?;
            let are_points = stations.has_places() && !stations.has_roles();
            let format = if are_points { Format::Points } else { format };
            (Contents::Stations(stations), format)
        }
        _ => {
            let (graph, format) = graph_file::read(text, extension, format, &mut notes)?;
            (Contents::Graph(graph), format)
        }
    };
    Ok(Reading {
        contents,
        format,
        notes: notes.finish(),
    })
}

/// As [`read`], for a file that must be a graph. The notes are dropped.
///
/// # Errors
///
/// As [`read`], or if the file is a table of places.
pub fn read_graph(bytes: &[u8], file_name: &str) -> Result<Graph, ReadError> {
    let text = decode(bytes)?;
    let extension = extension_of(file_name);
    let format = match recognise(&text, &extension, &mut Notes::default())? {
        Some(Recognised {
            format: Format::Positions,
            line,
        }) => return Err(Problem::PositionsAsGraph.on(line)),
        Some(Recognised {
            format: Format::Stations,
            line,
        }) => return Err(Problem::StationsAsGraph.on(line)),
        other => other.map(|found| found.format),
    };
    Ok(graph_file::read(&text, &extension, format, &mut Notes::default())?.0)
}

/// As [`read`], for a table with the columns `link,tx_x,tx_y,rx_x,rx_y` in any order and letter
/// case. The notes and the other columns are dropped.
///
/// # Errors
///
/// If a column is missing, a number is ambiguous, or [`Positions::from_rows`] would refuse the rows.
pub fn read_positions(bytes: &[u8]) -> Result<Positions, ReadError> {
    let positions = position_table::read(&decode(bytes)?, &mut Notes::default())?;
    Ok(positions.without_columns())
}

/// Whether [`read`] takes a table for link positions or stations by its header, even if it would
/// then refuse a row.
///
/// # Errors
///
/// If the table is no text, or is known to hold something other than a network.
pub fn is_table_of_places(bytes: &[u8]) -> Result<bool, ReadError> {
    let found = recognise(&decode(bytes)?, "csv", &mut Notes::default())?;
    Ok(found.is_some_and(|found| matches!(found.format, Format::Positions | Format::Stations)))
}

fn extension_of(file_name: &str) -> String {
    let extension = Path::new(file_name).extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}

struct Recognised {
    format: Format,
    /// That of the header which shows it.
    line: Option<usize>,
}

/// The format of a file that declares it or has a header of places. What is left is a table of
/// edges or a matrix, or nothing that is read.
fn recognise(
    text: &str,
    extension: &str,
    notes: &mut Notes,
) -> Result<Option<Recognised>, ReadError> {
    if let Some(format) = graph_file::declared_format(text, extension)? {
        return Ok(Some(Recognised { format, line: None }));
    }
    let heads_places = |row: &Row| {
        position_table::is_header(row) || station_table::is_header(row) || walls::is_header(row)
    };
    let table = Table::detect_headed(text, heads_places);
    let line_of = |at: usize| Some(table.sample[at].line);
    let found = |format, at| {
        Ok(Some(Recognised {
            format,
            line: line_of(at),
        }))
    };
    if let Some(at) = table.find(position_table::is_header) {
        return found(Format::Positions, at);
    }
    if table.find(heads_places).is_none() || graph_file::has_edge_header(&table) {
        return Ok(None);
    }
    if let Some(at) = table.find(station_table::is_header)
        && station_table::holds_stations(&table, at, notes)
    {
        if is_site_survey(&table, at) {
            return Err(Problem::SiteSurvey.on(line_of(at)));
        }
        return found(Format::Stations, at);
    }
    match table.find(walls::is_header) {
        Some(at) if walls::holds_walls(&table, at) => {
            let error = Problem::WallsAsNetwork.on(line_of(at));
            Err(match walls::heads_losses(&table.sample[at]) {
                true => error.settled_by(&[]),
                false => error,
            })
        }
        _ => Ok(None),
    }
}
