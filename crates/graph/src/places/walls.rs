//! Walls, and the table `x1,y1,x2,y2`.

use std::borrow::Cow;

use super::Lines;
use super::column::is_blank;
use super::lengths::{LengthColumn, Lengths, heads_length};
use super::point::{check_finite, note_degrees};
use crate::error::{Problem, ReadError};
use crate::note::{Noted, Notes, Remark};
use crate::table::{Row, Sheet, Table, heading, is_number};
use crate::text::decode;

/// The most walls a network may have.
pub const MAX_WALLS: usize = 100_000;
const TOO_MANY: Problem = Problem::OverLimit("100,000 walls");

const NEEDED: &str = "x1,y1,x2,y2, in metres, and may have loss_db";
const HEADER: [&str; 5] = ["x1", "y1", "x2", "y2", "loss_db"];
/// The headings of each of the four coordinates.
const SPELLINGS: [&[&str]; 4] = [
    &["x1", "startx", "xstart", "fromx"],
    &["y1", "starty", "ystart", "fromy"],
    &["x2", "endx", "xend", "tox"],
    &["y2", "endy", "yend", "toy"],
];
const SPELLINGS_FROM_0: [&[&str]; 4] = [&["x0"], &["y0"], &["x1"], &["y1"]];
const LOSSES: [&str; 6] = [
    "lossdb",
    "loss",
    "attenuationdb",
    "attenuation",
    "walllossdb",
    "db",
];

/// A straight wall on the plan.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// Its two ends, as `(x, y)` in metres.
    pub ends: [(f64, f64); 2],
    /// What it takes from a signal that crosses it, if that is given.
    pub loss_db: Option<f64>,
}

impl Wall {
    /// The wall between two ends.
    pub const fn new(ends: [(f64, f64); 2], loss_db: Option<f64>) -> Self {
        Self { ends, loss_db }
    }
}

/// Checked walls: finite, of some length, and with no negative loss. There may be none.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Walls(pub(crate) Vec<Wall>);

impl Walls {
    /// Checks walls given as values, with the errors and notes that a file of them would get.
    /// A wall of no length is left out, with a note.
    ///
    /// # Errors
    ///
    /// If there are too many, a number is not finite, or a loss is negative.
    pub fn from_rows(rows: Vec<Wall>) -> Result<Noted<Self>, ReadError> {
        Self::checked(rows, Lines::default(), Notes::default())
    }

    fn checked(rows: Vec<Wall>, lines: Lines, mut notes: Notes) -> Result<Noted<Self>, ReadError> {
        if rows.len() > MAX_WALLS {
            return Err(TOO_MANY.into());
        }
        let mut walls = Vec::with_capacity(rows.len());
        for (at, wall) in rows.into_iter().enumerate() {
            check(&wall, at + 1).map_err(|problem| problem.on(lines.of(at)))?;
            if wall.ends[0] == wall.ends[1] {
                notes.add(lines.of(at), Remark::WallWithoutLength(at + 1));
            } else {
                walls.push(wall);
            }
        }
        note_degrees(walls.iter().flat_map(|wall| wall.ends), &mut notes);
        Ok(notes.on(Self(walls)))
    }

    /// The walls, in the order given.
    pub fn as_slice(&self) -> &[Wall] {
        &self.0
    }
}

fn wall_called(number: usize) -> String {
    format!("wall {number}")
}

fn check(wall: &Wall, number: usize) -> Result<(), Problem> {
    let [(x1, y1), (x2, y2)] = wall.ends;
    check_finite(["x1", "y1", "x2", "y2"], [x1, y1, x2, y2], || {
        wall_called(number)
    })?;
    match wall.loss_db {
        Some(loss) if loss < 0.0 || !loss.is_finite() => {
            Err(Problem::WallLoss(number, loss.to_string().into()))
        }
        _ => Ok(()),
    }
}

/// Whether the row heads at least three of the coordinates.
pub(crate) fn is_header(row: &Row) -> bool {
    let is_headed = |spellings: &&[&str]| heads_length(row, |name| spellings.contains(&name));
    spellings(&row.cells).into_iter().filter(is_headed).count() >= 3
}

/// The headings that each coordinate may have, in a header that counts the ends from 0 or from 1.
pub(super) fn spellings(header: &[Cow<str>]) -> [&'static [&'static str]; 4] {
    let has = |name: &str| header.iter().any(|cell| heading(cell).starts_with(name));
    if has("x0") && !has("x2") {
        SPELLINGS_FROM_0
    } else {
        SPELLINGS
    }
}

/// Whether the table whose row `at` passes [`is_header`] is not a matrix with such labels.
pub(crate) fn holds_walls(table: &Table, at: usize) -> bool {
    let below = &table.sample[at + 1..];
    let mut cells = below.iter().flat_map(|row| row.cells.iter().skip(1));
    cells.any(|cell| !matches!(&**cell, "0" | "1"))
}

/// Whether a header has a column that walls have and links do not.
pub(crate) fn heads_losses(header: &Row) -> bool {
    header
        .cells
        .iter()
        .any(|cell| LOSSES.contains(&&*crate::table::heading(cell)))
}

/// Reads a table with the columns `x1,y1,x2,y2` and perhaps `loss_db`.
///
/// # Errors
///
/// If a column is missing, a number is ambiguous, or [`Walls::from_rows`] would refuse the rows.
pub fn read_walls(bytes: &[u8]) -> Result<Noted<Walls>, ReadError> {
    let text = decode(bytes)?;
    if crate::graph_file::is_drawing(&text) {
        return Err(Problem::DrawingAsWalls.into());
    }
    let table = Table::detect_headed(&text, is_header);
    let mut notes = Notes::default();
    let sheet = sheet(&table, &mut notes)?;
    let spellings = spellings(&sheet.headings);
    let [x1, y1, x2, y2] = [0, 1, 2, 3].map(|at| {
        LengthColumn::require(&sheet, HEADER[at], NEEDED, |name| {
            spellings[at].contains(&name)
        })
    });
    let coordinates = [x1?, y1?, x2?, y2?];
    let loss_column = sheet.column(&LOSSES)?;

    let mut lengths = Lengths::new(&sheet);
    let mut walls = Vec::new();
    let mut lines = Vec::new();
    sheet.for_each(&mut notes, |row, _| {
        row.check_not_summary()?;
        let number = walls.len() + 1;
        if number > MAX_WALLS {
            return Err(TOO_MANY);
        }
        let [x1, y1, x2, y2] =
            coordinates.map(|column| lengths.read(row, column, || wall_called(number)));
        let loss = loss_column
            .map(|column| row.cell(column))
            .filter(|cell| !is_blank(cell));
        let loss_db = loss.map(|cell| {
            let loss = lengths.marks.read(cell, "dB", row.line);
            loss.ok_or_else(|| Problem::WallLoss(number, cell.into()))
        });
        walls.push(Wall::new([(x1?, y1?), (x2?, y2?)], loss_db.transpose()?));
        lines.push(row.line);
        Ok(())
    })?;
    lengths.finish(&mut notes)?;
    let mut used = coordinates.map(|column| column.index).to_vec();
    used.extend(loss_column);
    sheet.note_unused(&used, &mut notes);
    Walls::checked(walls, Lines(&lines), notes)
}

fn sheet<'t, 'a>(table: &'t Table<'a>, notes: &mut Notes) -> Result<Sheet<'t, 'a>, ReadError> {
    if let Some(at) = table.find(is_header) {
        return Sheet::headed(table, at);
    }
    let is_wall = |row: &Row| {
        matches!(row.cells.len(), 4 | 5) && row.cells.iter().all(|cell| is_number(cell))
    };
    let Some(first_row) = table.first_below_titles(is_wall) else {
        return Err(Problem::MissingColumn {
            column: HEADER[0],
            needed: NEEDED,
        }
        .into());
    };
    let has_losses = table.sample.iter().any(|row| row.cells.len() > 4);
    let headings = if has_losses {
        &HEADER[..]
    } else {
        &HEADER[..4]
    };
    Ok(Sheet::assumed(table, first_row, headings, notes))
}
