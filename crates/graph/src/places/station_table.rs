//! The table `station,x,y`, and its kin: lists of APs, and Komondor's nodes.

use super::column::{OtherColumns, is_blank};
use super::lengths::Lengths;
use super::station_columns::{
    Axes, StationColumns, heads_an_axis, heads_floors, heads_names, heads_places, heads_roles,
    heads_sites, latitude_heading, missing,
};
use super::stations::{TOO_MANY, station_called};
use super::{Column, Lines, MAX_STATIONS, Point, Role, StationRow, Stations, komondor};
use crate::Format;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::{DecimalMarks, Number, Row, Sheet, Table, counts_up, heading, is_number};

pub(crate) fn is_header(row: &Row) -> bool {
    heads_places(row) || latitude_heading(row).is_some() || heads_roles(row)
}

/// Whether the table whose row `at` passes [`is_header`] is one of stations, and not a graph
/// with links or columns called `x` and `y`.
pub(crate) fn holds_stations(table: &Table, at: usize, notes: &mut Notes) -> bool {
    let header = &table.sample[at];
    let below = &table.sample[at + 1..];
    let recurs = |cell: &str| {
        let is_label = |row: &Row| row.cells != header.cells && row.cell(0) == cell;
        !cell.is_empty() && below.iter().any(is_label)
    };
    let has_numbers = |row: &Row| {
        row.cells
            .iter()
            .filter(|cell| starts_with_digit(cell))
            .count()
            >= 2
    };
    if !heads_places(header) {
        return heads_names(header) || below.first().is_some_and(has_numbers);
    }
    if header.cells.iter().skip(1).all(|cell| recurs(cell)) || is_square_of_bits(header, below) {
        return false;
    }
    if heads_names(header) {
        return true;
    }
    let is_weighted = header.cells.iter().any(|cell| heading(cell) == "weight");
    if is_weighted || !below.first().is_some_and(has_numbers) {
        return false;
    }
    if header.cells.len() == 2 && are_link_numbers(below) {
        if are_dense(below) {
            return false;
        }
        notes.add(
            header.line,
            Remark::PointsNotEdges(header.cells.iter().collect()),
        );
    }
    true
}

fn starts_with_digit(cell: &str) -> bool {
    cell.trim_start_matches(['-', '−', '+', '.'])
        .starts_with(|c: char| c.is_ascii_digit())
}

fn is_square_of_bits(header: &Row, rows: &[Row]) -> bool {
    let is_bit = |cell: &str| Number::parse(cell).is_some_and(|n| n.value == 0.0 || n.value == 1.0);
    rows.len() == header.cells.len()
        && rows
            .iter()
            .flat_map(|row| &row.cells)
            .all(|cell| is_bit(cell))
}

/// Whether each row could be an edge between two numbered links.
fn are_link_numbers(rows: &[Row]) -> bool {
    let is_link = |cell: &str| cell.parse::<u64>().is_ok();
    rows.iter()
        .all(|row| row.cell(0) != row.cell(1) && row.cells.iter().all(|cell| is_link(cell)))
}

/// Whether the numbers fill at least half of their range, as links' do and coordinates do not.
fn are_dense(rows: &[Row]) -> bool {
    let cells = rows.iter().flat_map(|row| &row.cells);
    let mut numbers: Vec<u64> = cells.filter_map(|cell| cell.parse().ok()).collect();
    numbers.sort_unstable();
    numbers.dedup();
    let range = numbers.first().zip(numbers.last());
    range.is_some_and(|(low, high)| high - low < 2 * numbers.len() as u64)
}

/// Reads a text that is known to be in `format`, which is that of stations or of points.
pub(crate) fn read(text: &str, format: Format, notes: &mut Notes) -> Result<Stations, ReadError> {
    let with_roles = format == Format::Stations;
    let mut table = Table::detect_headed(text, is_header);
    let mut header = table.find(heads_places).or_else(|| table.find(is_header));
    if header.is_none() && with_roles && first_row_of_points(&table).is_none() {
        let heads_several = |row: &Row| row.cells.len() > 1 && heads_names(row);
        table = Table::detect(text, |row, _| heads_several(row));
        if table.find(heads_several).is_none() {
            table = Table::detect(text, |row, _| heads_names(row));
        }
        header = table.find(heads_names);
    }
    let Some(at) = header else {
        let sheet = unheaded(&table, notes)?;
        let columns = StationColumns::find(&sheet, Some(Axes::find(&sheet)?), false, notes)?;
        return read_rows(&sheet, &columns, notes);
    };
    let header = &table.sample[at];
    if let Some(latitude) = latitude_heading(header).filter(|_| !heads_places(header)) {
        return Err(Problem::Degrees(latitude.into()).at(header.line));
    }
    let sheet = Sheet::headed(&table, at)?;
    let needs_places = heads_an_axis(header) || !with_roles;
    let axes = needs_places.then(|| Axes::find(&sheet)).transpose()?;
    let columns = StationColumns::find(&sheet, axes, with_roles, notes)?;
    read_rows(&sheet, &columns, notes)
}

/// The first row of two to four cells that are all numbers, but for a name.
fn first_row_of_points(table: &Table) -> Option<usize> {
    table.find(|row| {
        let numbers = row
            .cells
            .iter()
            .rev()
            .take_while(|cell| is_number(cell))
            .count();
        (2..=4).contains(&row.cells.len()) && numbers >= 2 && numbers + 1 >= row.cells.len()
    })
}

fn unheaded<'t, 'a>(table: &'t Table<'a>, notes: &mut Notes) -> Result<Sheet<'t, 'a>, ReadError> {
    let first_row = first_row_of_points(table).ok_or_else(|| missing("x"))?;
    let rows = &table.sample[first_row..];
    let mut first_cells = rows.iter().map(|row| row.cell(0));
    let starts_with_names =
        counts_up(first_cells.clone()) || first_cells.any(|cell| !is_number(cell));
    let headings: &[&str] = match rows[0].cells.len() {
        2 => &["x", "y"],
        3 if starts_with_names => &["station", "x", "y"],
        3 => &["x", "y", "z"],
        _ => &["station", "x", "y", "z"],
    };
    Ok(Sheet::assumed(table, first_row, headings, notes))
}

fn read_rows(
    sheet: &Sheet,
    columns: &StationColumns,
    notes: &mut Notes,
) -> Result<Stations, ReadError> {
    let mut others = OtherColumns::new(sheet, &columns.used());
    let mut lengths = Lengths::new(sheet);
    if columns.is_komondor {
        // It has semicolons between the cells, but decimal points.
        lengths.marks = DecimalMarks::new('.');
    }
    let mut rows = Vec::new();
    sheet.for_each(notes, |row, notes| {
        row.check_not_summary()?;
        if rows.len() == MAX_STATIONS {
            return Err(TOO_MANY);
        }
        let name = match columns.name {
            Some(column) => row.cell(column).to_owned(),
            None => (rows.len() + 1).to_string(),
        };
        let filled =
            |column: Option<usize>| column.map(|at| row.cell(at)).filter(|cell| !is_blank(cell));
        let role = if columns.is_komondor {
            komondor::role
        } else {
            Role::named
        };
        let place = columns
            .axes
            .as_ref()
            .map(|axes| place(row, &name, axes, &mut lengths, notes));
        rows.push(StationRow {
            name,
            place: place.transpose()?,
            role: filled(columns.role).map(role).transpose()?,
            ap: filled(columns.ap).map(str::to_owned),
        });
        others.push(row);
        Ok(())
    })?;
    let decimal_mark = lengths.finish(notes)?;
    let lines = Lines(&others.lines);
    if columns.is_komondor {
        komondor::join_wlans(&mut rows, lines)?;
    }
    respell_numbered_aps(&mut rows);
    let mut stations = Stations::checked(rows, lines, notes)?;
    stations.columns = others.finish(sheet, decimal_mark, notes);
    if columns.is_komondor {
        komondor::translate_settings(&mut stations, sheet.line, notes)?;
    }
    if columns.axes.is_some() {
        note_several_plans(&stations, sheet.line, notes);
    }
    Ok(stations)
}

fn place(
    row: &Row,
    name: &str,
    axes: &Axes,
    lengths: &mut Lengths,
    notes: &mut Notes,
) -> Result<Point, Problem> {
    if is_blank(row.cell(axes.x.index)) && is_blank(row.cell(axes.y.index)) {
        return Err(Problem::Unplaced(name.into()));
    }
    let mut read = |column| lengths.read(row, column, || station_called(name));
    let mut place = Point::new(read(axes.x)?, read(axes.y)?, 0.0);
    match axes.z {
        Some(z) if is_blank(row.cell(z.index)) => {
            notes.add(row.line, Remark::NoHeight(name.into()))
        }
        Some(z) => place.z = read(z)?,
        None => {}
    }
    Ok(place)
}

/// pandas writes the AP `2` as `2.0`, since the APs' own rows leave gaps in that column.
fn respell_numbered_aps(rows: &mut [StationRow]) {
    if rows.iter().all(|row| row.name.parse::<u64>().is_ok()) {
        for ap in rows.iter_mut().filter_map(|row| row.ap.as_mut()) {
            let whole = ap.strip_suffix(".0").or(ap.strip_suffix(",0"));
            ap.truncate(whole.map_or(ap.len(), str::len));
        }
    }
}

/// An inventory may list several floors or buildings, each measured from a corner of its own.
fn note_several_plans(stations: &Stations, header: Option<usize>, notes: &mut Notes) {
    let heights = stations
        .as_slice()
        .iter()
        .filter_map(|station| Some(station.place?.z));
    let top = heights.clone().fold(f64::NEG_INFINITY, f64::max);
    /// Mounting heights within one storey differ by less.
    const STOREY_M: f64 = 2.0;
    let has_storeys = heights.into_iter().any(|z| top - z > STOREY_M);
    let parts_plans = |column: &&Column| {
        let cell = column.heading();
        (heads_sites(cell) || heads_floors(cell) && !has_storeys) && column.varies()
    };
    if let Some(column) = stations.columns.iter().find(parts_plans) {
        notes.add(header, Remark::SeveralPlans(column.heading().into()));
    }
}
