//! Adjacency matrices, whole or triangular, with labels above, to the left, both or neither.

use super::builder::Builder;
use super::matrix_layout::{
    MatrixLayout, Shape, are_default_labels, bit, first_weight, is_respelt_by_r, same_label,
};
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::{Row, Table, counts_up};
use crate::{Graph, GraphError, MAX_EDGES, MAX_LINKS};

/// Reads the table, or returns `None` if it is not shaped like a matrix.
///
/// `expected` says that the file's name or its user marks it as one.
pub(super) fn read(
    table: &Table,
    expected: bool,
    notes: &mut Notes,
) -> Result<Option<Graph>, ReadError> {
    if let Some((line, cell)) = first_weight(table) {
        return Err(Problem::NotABit(cell.into()).at(line));
    }
    let Some(layout) = MatrixLayout::find(table) else {
        return Ok(None);
    };
    if let [a, b] = &table.sample[layout.first_row..]
        && !(expected || layout.column_labels)
        && (a.cells == ["0", "1"] && b.cells == ["1", "0"])
    {
        return Err(Problem::MatrixOrEdges.at(a.line));
    }
    if layout.size > MAX_LINKS {
        return Err(GraphError::TooManyLinks.into());
    }
    let mut matrix = Matrix::new(table, &layout)?;
    let mut last_line = 0;
    let filled = table.for_each(layout.first_row, |row| {
        last_line = row.line;
        matrix.add(row)
    });
    let is_square = || table.row_count() - layout.first_row == layout.row_count();
    match filled {
        // With neither a matrix's cells nor its shape, it is some other table with many zeros.
        Err(error) if error.is_about_a_bit() && !expected && !is_square() => return Ok(None),
        filled => filled?,
    }
    if matrix.rows.len() < layout.row_count() {
        let problem = Problem::NotSquare {
            rows: matrix.rows.len(),
            columns: layout.size,
        };
        return Err(problem.at(last_line));
    }
    let titles = &table.sample[..layout.first_row - usize::from(layout.column_labels)];
    // A lone count of the links is borne out by the matrix, so nothing of it is lost.
    let count = [layout.size.to_string()];
    for title in titles.iter().filter(|row| row.cells != count) {
        notes.add(title.line, Remark::Title(title.text.trim().into()));
    }
    matrix.finish(notes).map(Some)
}

/// How a row finds its link.
#[derive(Clone, Copy)]
enum Pairing {
    /// By its position. Any label of its own is a row number.
    ByPosition,
    /// By its position, and its label names the link.
    NamedByRow,
    /// By its label, among those of the columns.
    ByLabel,
}

struct MatrixRow {
    line: usize,
    link: u32,
    /// The columns that hold a 1, in ascending order.
    ones: Vec<u32>,
}

struct Matrix<'l> {
    layout: &'l MatrixLayout,
    pairing: Pairing,
    links: Builder,
    rows: Vec<MatrixRow>,
    /// By link, the index of its row.
    row_of: Vec<Option<usize>>,
    ones: usize,
}

impl<'l> Matrix<'l> {
    fn new(table: &Table, layout: &'l MatrixLayout) -> Result<Self, ReadError> {
        let (above, body) = table.sample.split_at(layout.first_row);
        let header = above.last().filter(|_| layout.column_labels);
        let labels: Vec<&str> = header.map_or_else(Vec::new, |header| {
            header.cells[header.cells.len() - layout.size..]
                .iter()
                .map(|cell| &**cell)
                .collect()
        });
        let pairing = pairing(layout, &labels, body);
        let mut links = Builder::default();
        match (pairing, header) {
            (Pairing::NamedByRow, _) => {}
            (_, None) => links = Builder::numbered(1, layout.size)?,
            (_, Some(header)) => {
                for label in labels {
                    links
                        .new_link(label)
                        .map_err(|problem| problem.at(header.line))?;
                }
            }
        }
        Ok(Self {
            layout,
            pairing,
            links,
            rows: Vec::new(),
            row_of: vec![None; layout.size],
            ones: 0,
        })
    }

    fn add(&mut self, row: &Row) -> Result<(), Problem> {
        if self.rows.len() == self.layout.row_count() {
            return Err(Problem::ExtraRow(self.layout.size));
        }
        let (position, columns) = self.layout.span(self.rows.len());
        let skip = usize::from(self.layout.row_labels);
        let cells = &row.cells[skip..];
        if row.width < skip + columns.len() || cells.len() > columns.len() {
            return Err(Problem::MatrixWidth {
                found: cells.len(),
                expected: columns.len(),
            });
        }
        let label = row.cell(0);
        let link = match self.pairing {
            Pairing::ByPosition => position as u32,
            Pairing::NamedByRow => self.links.new_link(label)?,
            Pairing::ByLabel => column_of(&mut self.links, label)
                .ok_or_else(|| Problem::UnknownRow(label.into()))?,
        };
        let mut ones = Vec::new();
        for (column, cell) in columns.zip(cells) {
            if bit(cell).ok_or_else(|| Problem::NotABit(cell.into()))? {
                ones.push(column as u32);
            }
        }
        self.ones += ones.len();
        if ones.contains(&link) {
            return Err(GraphError::SelfLoop(self.links.names()[link as usize].clone()).into());
        }
        if self.ones > 2 * MAX_EDGES {
            return Err(GraphError::TooManyEdges.into());
        }
        if self.row_of[link as usize]
            .replace(self.rows.len())
            .is_some()
        {
            return Err(GraphError::RepeatedName(label.to_owned()).into());
        }
        let line = row.line;
        self.rows.push(MatrixRow { line, link, ones });
        Ok(())
    }

    /// `upper` or `lower`, if all 1s are in that half.
    fn only_half(&self) -> Option<&'static str> {
        let any = |test: fn(&u32, &u32) -> bool| {
            self.rows
                .iter()
                .any(|row| row.ones.iter().any(|column| test(column, &row.link)))
        };
        match (any(u32::gt), any(u32::lt)) {
            (true, false) => Some("upper"),
            (false, true) => Some("lower"),
            _ => None,
        }
    }

    fn check_symmetric(&self) -> Result<(), ReadError> {
        for row in &self.rows {
            let mirrors = row
                .ones
                .iter()
                .filter_map(|&column| self.row_of[column as usize]);
            let mut mirrors = mirrors.map(|index| &self.rows[index]);
            if let Some(mirror) =
                mirrors.find(|mirror| mirror.ones.binary_search(&row.link).is_err())
            {
                let name = |link: u32| (&self.links.names()[link as usize]).into();
                let problem = Problem::Asymmetric {
                    row: name(row.link),
                    column: name(mirror.link),
                    other_line: mirror.line,
                };
                return Err(problem.at(row.line));
            }
        }
        Ok(())
    }

    fn finish(mut self, notes: &mut Notes) -> Result<Graph, ReadError> {
        let line = self.rows.first().map(|row| row.line);
        let half = self.only_half();
        match (self.layout.shape, half) {
            (Shape::Square, None) => self.check_symmetric()?,
            (Shape::Square, Some(half)) => notes.add(line, Remark::Mirrored(half)),
            (Shape::Lower { has_diagonal } | Shape::Upper { has_diagonal }, _) => {
                let diagonal = if has_diagonal { "with" } else { "without" };
                notes.add(
                    line,
                    Remark::Triangle {
                        diagonal,
                        links: self.layout.size,
                    },
                );
            }
        }
        for row in &self.rows {
            for &column in row
                .ones
                .iter()
                .filter(|&&column| half.is_some() || column > row.link)
            {
                self.links.edge(row.link, column)?;
            }
        }
        self.links.finish()
    }
}

/// Rows and columns pair by label, unless a program has made up the labels of one side.
fn pairing(layout: &MatrixLayout, labels: &[&str], body: &[Row]) -> Pairing {
    if !layout.row_labels {
        return Pairing::ByPosition;
    }
    if !layout.column_labels || layout.shape != Shape::Square {
        return Pairing::NamedByRow;
    }
    let row_labels = body.iter().map(|row| row.cell(0));
    let is_listed = |label: &str| labels.iter().any(|column| same_label(column, label));
    let unlisted = row_labels.clone().filter(|label| !is_listed(label)).count();
    let are_respelt = labels
        .iter()
        .zip(row_labels.clone())
        .all(|(column, row)| is_respelt_by_r(column, row));
    let has_default_columns = are_default_labels(labels.iter().copied());
    // One stray label among listed ones is a slip, unless both sides count from different starts.
    let differ = 2 * unlisted > body.len() || has_default_columns && counts_up(row_labels.clone());
    if unlisted == 0 {
        Pairing::ByLabel
    } else if are_respelt || differ && has_default_columns {
        Pairing::NamedByRow
    } else if counts_up(row_labels) {
        Pairing::ByPosition
    } else {
        Pairing::ByLabel
    }
}

/// The column with this label, or else the only one that has it in another letter case.
/// The link then takes the row's spelling, since headers are the ones that get capitalised.
fn column_of(links: &mut Builder, label: &str) -> Option<u32> {
    links.index(label).or_else(|| {
        let matches = (0..)
            .zip(links.names())
            .filter(|(_, name)| same_label(name, label));
        let [link] = matches.map(|(link, _)| link).collect::<Vec<u32>>()[..] else {
            return None;
        };
        links.respell(link, label);
        Some(link)
    })
}
