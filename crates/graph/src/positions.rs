//! Where each link's sender and receiver stand.

use crate::GraphError;
use crate::builder::Builder;
use crate::error::{Excerpt, Problem, ReadError};
use crate::number::Number;
use crate::rows::Row;
use crate::table::{SEMICOLON, Table, heading};
use crate::text::decode;

const COORDINATES: [&str; 4] = ["tx_x", "tx_y", "rx_x", "rx_y"];

/// Named links with the finite positions of their two ends, in metres.
#[derive(Debug, Clone, PartialEq)]
pub struct Positions {
    names: Vec<String>,
    ends: Vec<[(f64, f64); 2]>,
}

impl Positions {
    /// Pairs each name with the positions of its sender and its receiver.
    ///
    /// # Errors
    ///
    /// If the lengths differ, there are no links or too many, a name is empty or repeated, or a
    /// coordinate is not finite.
    pub fn new(names: Vec<String>, ends: Vec<[(f64, f64); 2]>) -> Result<Self, ReadError> {
        if names.len() != ends.len() {
            let (names, ends) = (names.len(), ends.len());
            return Err(Problem::UnequalLengths { names, ends }.into());
        }
        if names.is_empty() {
            return Err(GraphError::NoLinks.into());
        }
        let mut links = Builder::default();
        for (name, [sender, receiver]) in names.iter().zip(&ends) {
            links.new_link(name)?;
            let values = [sender.0, sender.1, receiver.0, receiver.1];
            if let Some(at) = values.iter().position(|value| !value.is_finite()) {
                return Err(not_a_coordinate(at, name, &values[at].to_string()).into());
            }
        }
        Ok(Self { names, ends })
    }

    /// The links' names, in the order given.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each link's sender and receiver, as `(x, y)`.
    pub fn ends(&self) -> &[[(f64, f64); 2]] {
        &self.ends
    }
}

/// Reads a table with the columns `link,tx_x,tx_y,rx_x,rx_y`, in any order and letter case.
///
/// Other columns are ignored, and the links keep the order of the rows.
///
/// # Errors
///
/// If a column is missing, a number is ambiguous, or [`Positions::new`] would refuse the rows.
pub fn read_positions(bytes: &[u8]) -> Result<Positions, ReadError> {
    let text = decode(bytes)?;
    let table = Table::detect(&text, |row, _| is_header(row));
    let Some(at) = table.find(is_header) else {
        return Err(Problem::MissingColumn("tx_x").into());
    };
    let header = &table.sample[at];
    let (name_column, columns) = columns(header).map_err(|problem| problem.at(header.line))?;

    let (mut links, mut ends) = (Builder::default(), Vec::new());
    let mut marks = DecimalMarks::default();
    table.for_each(at + 1, |row| {
        if row.cells == header.cells {
            return Ok(());
        }
        row.check_fits(header)?;
        if row.is_summary() {
            return Err(Problem::SummaryOrLinks(row.text.into()));
        }
        let name = row.cell(name_column);
        links.new_link(name)?;
        let mut values = [0.0; 4];
        for (at, cell) in columns
            .map(|column| row.cell(column))
            .into_iter()
            .enumerate()
        {
            let number = Number::parse(cell.strip_suffix('m').unwrap_or(cell).trim_end())
                .ok_or_else(|| not_a_coordinate(at, name, cell))?;
            marks.note(number, cell, row.line);
            values[at] = number.value;
        }
        ends.push([(values[0], values[1]), (values[2], values[3])]);
        Ok(())
    })?;
    marks.check(if table.separator() == SEMICOLON {
        ','
    } else {
        '.'
    })?;
    Positions::new(links.names().to_vec(), ends)
}

/// Whether the row heads at least two coordinate columns, in any unit.
pub(crate) fn is_header(row: &Row) -> bool {
    let is_coordinate = |cell: &str| {
        let name = heading(cell.split(['(', '[']).next().unwrap_or(cell));
        COORDINATES.iter().any(|c| is_headed(&name, c))
    };
    let short = row.cells.iter().filter(|cell| cell.len() < 64);
    short.filter(|cell| is_coordinate(cell)).count() >= 2
}

fn is_headed(name: &str, column: &str) -> bool {
    let letters = column.chars().filter(|&c| c != '_');
    name.strip_suffix('m').unwrap_or(name).chars().eq(letters)
}

/// The column of the names, and those of the coordinates.
fn columns(header: &Row) -> Result<(usize, [usize; 4]), Problem> {
    let headings: Vec<String> = header.cells.iter().map(|cell| heading(cell)).collect();
    let find = |column| {
        let mut found = (0..headings.len()).filter(|&at| is_headed(&headings[at], column));
        match (found.next(), found.next()) {
            (Some(at), None) => Ok(at),
            (None, _) => Err(Problem::MissingColumn(column)),
            _ => Err(Problem::RepeatedColumn(column.into())),
        }
    };
    let [tx_x, tx_y, rx_x, rx_y] = COORDINATES.map(find);
    Ok((find("link")?, [tx_x?, tx_y?, rx_x?, rx_y?]))
}

fn not_a_coordinate(at: usize, link: &str, value: &str) -> Problem {
    Problem::NotACoordinate {
        column: COORDINATES[at],
        link: link.into(),
        value: value.into(),
    }
}

/// What a file's numbers show about its decimal mark, which settles cells such as `1,234`.
#[derive(Default)]
struct DecimalMarks {
    certain: Vec<char>,
    /// The first ambiguous cell with each mark, and its line.
    doubtful: Vec<(char, Excerpt, usize)>,
}

impl DecimalMarks {
    fn note(&mut self, number: Number, cell: &str, line: usize) {
        let Some(mark) = number.mark else { return };
        if !number.ambiguous && !self.certain.contains(&mark) {
            self.certain.push(mark);
        } else if number.ambiguous && self.doubtful.iter().all(|seen| seen.0 != mark) {
            self.doubtful.push((mark, cell.into(), line));
        }
    }

    /// `usual` is the mark that goes with the table's separator.
    fn check(mut self, usual: char) -> Result<(), ReadError> {
        if self.certain.is_empty() {
            self.certain.push(usual);
        }
        match (self.doubtful.into_iter()).find(|(mark, ..)| self.certain != [*mark]) {
            Some((_, cell, line)) => Err(Problem::DecimalOrThousands(cell).at(line)),
            None => Ok(()),
        }
    }
}
