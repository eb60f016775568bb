//! The table `link,tx_x,tx_y,rx_x,rx_y`.

use super::column::OtherColumns;
use super::lengths::{LengthColumn, Lengths, heads_length};
use super::positions::{COORDINATES, link_called};
use super::{Lines, LinkRow, Positions, walls};
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::{Row, Sheet, Table};
use crate::{GraphError, MAX_LINKS};

const NEEDED: &str = "link,tx_x,tx_y,rx_x,rx_y, in metres";
/// The headings of each of [`COORDINATES`].
const SPELLINGS: [[&str; 3]; 4] = [
    ["txx", "xtx", "senderx"],
    ["txy", "ytx", "sendery"],
    ["rxx", "xrx", "receiverx"],
    ["rxy", "yrx", "receivery"],
];

/// Whether the row heads at least two coordinate columns, in any unit.
pub(crate) fn is_header(row: &Row) -> bool {
    let is_headed = |spellings: &&[&str; 3]| heads_length(row, |name| spellings.contains(&name));
    SPELLINGS.iter().filter(is_headed).count() >= 2
}

/// Reads a text that is known to hold positions, so that `x1,y1,x2,y2` may head them too.
pub(crate) fn read(text: &str, notes: &mut Notes) -> Result<Positions, ReadError> {
    let table = Table::detect_headed(text, |row| is_header(row) || walls::is_header(row));
    let own_header = table.find(is_header);
    let Some(at) = own_header.or_else(|| table.find(walls::is_header)) else {
        return Err(Problem::MissingColumn {
            column: COORDINATES[0],
            needed: NEEDED,
        }
        .into());
    };
    let sheet = Sheet::headed(&table, at)?;
    let [tx_x, tx_y, rx_x, rx_y] = [0, 1, 2, 3].map(|at| {
        let spellings = if own_header.is_some() {
            &SPELLINGS[at][..]
        } else {
            walls::spellings(&sheet.headings)[at]
        };
        LengthColumn::require(&sheet, COORDINATES[at], NEEDED, |name| {
            spellings.contains(&name)
        })
    });
    read_rows(&sheet, [tx_x?, tx_y?, rx_x?, rx_y?], notes)
}

fn read_rows(
    sheet: &Sheet,
    coordinates: [LengthColumn; 4],
    notes: &mut Notes,
) -> Result<Positions, ReadError> {
    let name_column = sheet.column(&["link", "linkname", "name", "linkid", "id"])?;
    let station_columns = sheet.column(&["from"])?.zip(sheet.column(&["to"])?);
    let station_columns = station_columns.map(<[usize; 2]>::from);
    let is_numbered = name_column.is_none() && station_columns.is_none();
    if is_numbered {
        notes.add(sheet.line, Remark::Numbered);
    }
    let mut used = coordinates.map(|column| column.index).to_vec();
    used.extend(name_column);
    used.extend(station_columns.into_iter().flatten());

    let mut others = OtherColumns::new(sheet, &used);
    let mut lengths = Lengths::new(sheet);
    let mut rows = Vec::new();
    sheet.for_each(notes, |row, _| {
        row.check_not_summary()?;
        if rows.len() == MAX_LINKS {
            return Err(GraphError::TooManyLinks.into());
        }
        let name = match name_column {
            Some(column) => row.cell(column).to_owned(),
            None if is_numbered => (rows.len() + 1).to_string(),
            None => String::new(),
        };
        let stations = station_columns.map(|ends| ends.map(|end| row.cell(end).to_owned()));
        let [tx_x, tx_y, rx_x, rx_y] =
            coordinates.map(|column| lengths.read(row, column, || link_called(&name)));
        rows.push(LinkRow {
            ends: [(tx_x?, tx_y?), (rx_x?, rx_y?)],
            name,
            stations: stations.filter(|names| names.iter().any(|name| !name.is_empty())),
        });
        others.push(row);
        Ok(())
    })?;
    let decimal_mark = lengths.finish(notes)?;
    let mut positions = Positions::checked(rows, Lines(&others.lines), notes)?;
    positions.columns = others.finish(sheet, decimal_mark, notes);
    Ok(positions)
}
