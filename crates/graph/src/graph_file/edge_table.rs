//! Edge tables whose header names the two columns of links.

use super::builder::Builder;
use super::edge_header::Header;
use super::matrix_layout::bit;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::places::{is_blank, is_power_heading};
use crate::table::{Number, Row, Separator, Sheet, Table, heading};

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
    let mut flags = Flag::candidates(&sheet, ends);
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
                flags.retain_mut(|flag| flag.take(row));
                edges.join(a, b)
            }
        }
    })?;
    if let Some(error) = summary {
        return Err(error);
    }
    sheet.note_unused(&ends, notes);
    for flag in flags {
        if let Some(line) = flag.first_unset {
            notes.add(
                line,
                Remark::EdgesNotFlags((&sheet.headings[flag.column]).into()),
            );
        }
    }
    if sheet.headings.iter().any(|cell| is_power_heading(cell)) {
        notes.add(sheet.line, Remark::EdgesNotSignals);
    }
    if let Some(line) = first_attributes {
        notes.add(line, Remark::Attributes);
    }
    Ok(edges.with_whole_numbers()?)
}

/// A column that has held only 0s and 1s so far. A table of all pairs marks its edges with one.
struct Flag {
    column: usize,
    /// The first line on which it is 0.
    first_unset: Option<usize>,
}

impl Flag {
    /// Row numbers and ids start with 0 and 1 too, and are left out.
    fn candidates(sheet: &Sheet, ends: [usize; 2]) -> Vec<Self> {
        let could_be_flag = |column: &usize| {
            let name = heading(&sheet.headings[*column]);
            *column > ends[0].max(ends[1]) && !name.is_empty() && !name.ends_with("id")
        };
        let columns = (0..sheet.headings.len()).filter(could_be_flag);
        columns
            .map(|column| Self {
                column,
                first_unset: None,
            })
            .collect()
    }

    /// Whether the column is still a flag after this row.
    fn take(&mut self, row: &Row) -> bool {
        let cell = row.cell(self.column);
        let is_set = bit(cell);
        if is_set == Some(false) && !is_blank(cell) {
            self.first_unset.get_or_insert(row.line);
        }
        is_set.is_some()
    }
}
