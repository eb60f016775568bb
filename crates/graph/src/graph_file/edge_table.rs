//! Edge tables whose header names the two columns of links.

use super::builder::Builder;
use super::edge_header::Header;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::places::is_power_heading;
use crate::table::{Number, Separator, Sheet, Table, heading};

/// Reads the rows below the header. What is above it is a title.
pub(super) fn read(table: &Table, header: Header, notes: &mut Notes) -> Result<Builder, ReadError> {
    let sheet = Sheet::headed(table, header.row)?;
    let ends = header.ends.map(|end| sheet.column_of_cell(end));
    for end in ends {
        // The heading must not stand twice.
        sheet.column(&[&heading(&sheet.headings[end])])?;
    }
    if header.is_guessed {
        let headings = ends.iter().map(|&end| &sheet.headings[end]);
        notes.add(sheet.line, Remark::EndsFrom(headings.collect()));
    }
    let weight = sheet
        .headings
        .iter()
        .position(|cell| heading(cell) == "weight");

    let mut edges = Builder::default();
    let mut summary = None;
    let mut first_attributes = None;
    sheet.for_each(notes, |row, _| {
        summary = edges.summary_error(row);
        if row.attributes.len() > "{}".len() {
            first_attributes.get_or_insert(row.line);
        }
        match ends.map(|end| row.cell(end)) {
            [name, ""] | ["", name] => {
                if table.separator() != Separator::Spaces && row.width == 1 {
                    let spaced = || edges.names().iter().any(|name| name.contains(' '));
                    row.check_one_name(|| spaced() || edges.names().is_empty())?;
                }
                edges.link(name).map(drop)
            }
            [a, b] => {
                let weight = weight.and_then(|column| Number::parse(row.cell(column)));
                if weight.is_some_and(|weight| weight.value == 0.0) {
                    return Err(Problem::ZeroWeight);
                }
                edges.join(a, b)
            }
        }
    })?;
    if let Some(error) = summary {
        return Err(error);
    }
    sheet.note_unused(&ends, notes);
    if sheet.headings.iter().any(|cell| is_power_heading(cell)) {
        notes.add(sheet.line, Remark::EdgesNotSignals);
    }
    if let Some(line) = first_attributes {
        notes.add(line, Remark::Attributes);
    }
    Ok(edges.with_whole_numbers()?)
}
