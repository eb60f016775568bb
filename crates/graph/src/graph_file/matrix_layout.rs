//! Finding an adjacency matrix in a table: where it starts, its shape and its labels.

use std::ops::Range;

use foldhash::HashSet;

use super::edge_header::series;
use crate::table::{MAX_TITLE_ROWS, Number, Row, Table, counts_up, heading, is_number};

/// Rows with up to this many cells could also be an edge list's.
const WIDEST_EDGE: usize = 3;

/// Which cells the rows give.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Square,
    /// Each row has one cell more than the one above.
    Lower {
        has_diagonal: bool,
    },
    /// Each row has one cell fewer.
    Upper {
        has_diagonal: bool,
    },
}

/// Where a matrix lies in a table.
pub(super) struct MatrixLayout {
    /// The index of the first row of cells.
    pub first_row: usize,
    /// The number of links.
    pub size: usize,
    pub shape: Shape,
    /// Whether the row above holds the columns' labels.
    pub column_labels: bool,
    /// Whether each row starts with its label.
    pub row_labels: bool,
}

impl MatrixLayout {
    pub fn find(table: &Table) -> Option<Self> {
        let rows = &table.sample;
        let mut tops = 0..rows.len().min(MAX_TITLE_ROWS + 1);
        tops.find_map(|at| {
            triangle(table, at)
                .or_else(|| labelled(table, at))
                .or_else(|| unlabelled(rows, at))
        })
    }

    pub fn row_count(&self) -> usize {
        match self.shape {
            Shape::Lower {
                has_diagonal: false,
            }
            | Shape::Upper {
                has_diagonal: false,
            } => self.size - 1,
            _ => self.size,
        }
    }

    /// The position of the link that a row is for, and those of its cells.
    pub fn span(&self, row: usize) -> (usize, Range<usize>) {
        match self.shape {
            Shape::Square => (row, 0..self.size),
            Shape::Lower { has_diagonal } => (row + usize::from(!has_diagonal), 0..row + 1),
            Shape::Upper { has_diagonal } => (row, row + usize::from(!has_diagonal)..self.size),
        }
    }
}

/// Whether a cell marks an edge, if it is a matrix cell at all.
pub(super) fn bit(cell: &str) -> Option<bool> {
    let is = |word| cell.eq_ignore_ascii_case(word);
    match cell {
        "0" | "" | "0.0" | "-" => Some(false),
        "1" | "1.0" => Some(true),
        _ if is("true") || is("false") => Some(is("true")),
        _ => {
            let value = Number::parse(cell)?.value;
            (value == 0.0 || value == 1.0).then_some(value == 1.0)
        }
    }
}

fn is_all_bits(row: &Row, skip: usize) -> bool {
    row.cells.iter().skip(skip).all(|cell| bit(cell).is_some())
}

/// Whether the cells after the first `skip` can be a matrix row. One too wide for an edge list
/// need only be mostly bits, so that a wrong cell is reported as such.
fn holds_bits(row: &Row, skip: usize) -> bool {
    let cells = row.cells.iter().skip(skip);
    let bits = cells.clone().filter(|cell| bit(cell).is_some()).count();
    let is_wide = row.cells.len() > WIDEST_EDGE && bits >= 2;
    bits == cells.len() || (is_wide && 2 * bits >= cells.len())
}

pub(super) fn same_label(a: &str, b: &str) -> bool {
    let lower = |label| str::chars(label).flat_map(char::to_lowercase);
    lower(a).eq(lower(b))
}

/// Whether the labels are those a program makes up: `0, 1, …`, `1, 2, …` or `V1, V2, …`.
pub(super) fn are_default_labels<'c>(labels: impl Iterator<Item = &'c str> + Clone) -> bool {
    let stem = labels.clone().next().map_or("", |first| series(first).0);
    counts_up(labels.map(|label| label.strip_prefix(stem).unwrap_or("")))
}

/// Whether R has made this column label of the row's: `X101` of `101`, or `Room.2` of `Room 2`.
pub(super) fn is_respelt_by_r(column: &str, row: &str) -> bool {
    let (column, row) = (heading(column), heading(row));
    column == row || column.strip_prefix('x') == Some(&row)
}

/// The layout, if row `at` is the first of three or more that grow or shrink by a cell each.
fn triangle(table: &Table, at: usize) -> Option<MatrixLayout> {
    let body = &table.sample[at..];
    let row_labels = body.iter().any(|row| bit(row.cell(0)).is_none());
    let skip = usize::from(row_labels);
    let is_filled =
        |row: &Row| row.cells.len() > skip && row.cells.iter().all(|cell| !cell.is_empty());
    // Rows with labels and empty cells at the end are a square's, whose labels may be in any order.
    let is_ragged = |row: &Row| !row_labels || row.width == row.cells.len();
    if body.len() < 3
        || !body
            .iter()
            .all(|row| is_filled(row) && is_ragged(row) && is_all_bits(row, skip))
    {
        return None;
    }
    let lengths = || body.iter().map(|row| row.cells.len() - skip);
    let first_length = lengths().next()?;
    let grows = lengths().eq(1..=body.len());
    let shrinks = lengths().eq((1..=first_length).rev().take(body.len()));
    if !grows && !shrinks {
        return None;
    }
    // A 1 where the diagonal would be shows that it is left out, unless labels count the links.
    let is_one =
        |row: &Row| bit(row.cell(if grows { row.cells.len() - 1 } else { skip })) == Some(true);
    let has_diagonal = row_labels || !body.iter().any(is_one);
    let (shape, rows) = if grows {
        (Shape::Lower { has_diagonal }, table.row_count() - at)
    } else {
        (Shape::Upper { has_diagonal }, first_length)
    };
    let size = rows + usize::from(!has_diagonal);
    let heads_columns = |header: &Row| match row_labels {
        true => {
            header.cells.len() >= size
                && header
                    .cells
                    .iter()
                    .any(|cell| same_label(cell, body[0].cell(0)))
        }
        false => header.cells.len() == size,
    };
    Some(MatrixLayout {
        first_row: at,
        size,
        shape,
        column_labels: table.sample[..at].last().is_some_and(heads_columns),
        row_labels,
    })
}

/// The layout, if row `at` is the first of a square whose rows start with labels.
fn labelled(table: &Table, at: usize) -> Option<MatrixLayout> {
    let body = &table.sample[at..];
    let row = &body[0];
    if row.cell(0).is_empty() || row.width < 2 || !holds_bits(row, 1) {
        return None;
    }
    let layout = |size, column_labels| MatrixLayout {
        first_row: at,
        size,
        shape: Shape::Square,
        column_labels,
        row_labels: true,
    };
    if let Some(size) = table.sample[..at]
        .last()
        .and_then(|header| size_under(header, body))
    {
        return Some(layout(size, true));
    }
    let size = row.cells.len() - 1;
    let is_numbered = || {
        let has_every_row = body.len() == size || !table.is_all_sampled() && body.len() < size;
        has_every_row && are_distinct_integers(body.iter().map(|row| row.cell(0)))
    };
    let starts_with_label =
        (bit(row.cell(0)).is_none() || is_numbered()) && !is_numbered_header(row);
    let starts_diagonal = bit(row.cell(1)) == Some(false);
    let next = body.get(1).filter(|next| holds_bits(next, 1))?;
    let heads_next = next.cell(0) == row.cell(1) && size_under(row, &body[1..]).is_some();
    (starts_with_label && size >= WIDEST_EDGE && starts_diagonal && !heads_next)
        .then(|| layout(size, false))
}

/// The number of links, if `header` labels the columns of the labelled rows in `body`.
fn size_under(header: &Row, body: &[Row]) -> Option<usize> {
    let row = &body[0];
    let row_labels = body.iter().map(|row| row.cell(0));
    let corner = header.cell(0);
    // Three labels cannot all be bits, so such a column belongs to the matrix.
    let starts_with_bits = body.len() > 2 && row_labels.clone().all(|cell| bit(cell).is_some());
    let is_titled_corner = !corner.is_empty()
        && !starts_with_bits
        && !is_number(corner)
        && row.cells.len() <= header.cells.len()
        && !row_labels.clone().any(|label| same_label(label, corner));
    let labels = &header.cells[usize::from(corner.is_empty() || is_titled_corner)..];
    let size = labels.len();
    if row.width <= size || row.cells.len() > size + 1 {
        return None;
    }

    let is_listed = labels.iter().any(|label| same_label(label, row.cell(0)));
    let is_all_bits = body.iter().all(|row| is_all_bits(row, 1));
    let is_whole = body.len() == size && is_all_bits;
    let pairs_by_position = is_all_bits
        && size > 1
        && (counts_up(row_labels)
            || are_default_labels(labels.iter().map(|label| &**label))
            || is_respelt_by_r(&labels[0], row.cell(0)));
    let is_matrix = match size {
        0 => false,
        // These could be an edge list, so the whole shape must agree.
        1 => is_whole && is_listed && corner.is_empty(),
        2 => is_whole && (is_listed || pairs_by_position && !is_titled_corner),
        3 if body.len() > size && !is_all_bits => false,
        _ => is_listed || pairs_by_position || bit(row.cell(0)).is_none() && corner.is_empty(),
    };
    is_matrix.then_some(size)
}

/// The layout, if row `at` is the first of a square with no labels on its rows.
fn unlabelled(rows: &[Row], at: usize) -> Option<MatrixLayout> {
    let (above, body) = rows.split_at(at);
    let row = &body[0];
    let size = row.cells.len();
    // A first cell that is no bit is a label or a corner, unless it is the only wrong one.
    let starts_with_bit = |row: &Row| !row.cell(0).is_empty() && bit(row.cell(0)).is_some();
    let is_damaged =
        || size > WIDEST_EDGE && is_all_bits(row, 1) && body.get(1).is_some_and(starts_with_bit);
    let is_matrix_row = (starts_with_bit(row) || is_damaged()) && holds_bits(row, 0);
    if size < 2 || !is_matrix_row || is_numbered_header(row) {
        return None;
    }
    let is_all_bits = body.iter().all(|row| holds_bits(row, 0));
    let is_whole = is_all_bits && body.len() == size;
    let is_matrix = match size {
        2 => is_whole && is_two_by_two(above, body),
        // As an edge list, every row of three bits but two has a self-loop or no weight.
        3 => is_whole || (at == 0 && is_all_bits && body.len() > 1),
        // Rows of an edge, its weight and a time are also mostly bits at first.
        4 => body.len() <= 2 * size || is_all_bits,
        _ => true,
    };
    is_matrix.then_some(MatrixLayout {
        first_row: at,
        size,
        shape: Shape::Square,
        column_labels: above
            .last()
            .is_some_and(|header| header.cells.len() == size),
        row_labels: false,
    })
}

fn is_numbered_header(row: &Row) -> bool {
    are_distinct_integers(row.cells.iter().map(|cell| &**cell))
}

/// Whether the cells are three or more different integers, which bits cannot be.
fn are_distinct_integers<'c>(mut cells: impl Iterator<Item = &'c str>) -> bool {
    let mut seen = HashSet::default();
    cells.all(|cell| cell.parse::<u64>().is_ok_and(|number| seen.insert(number))) && seen.len() > 2
}

/// Whether a row and the next are a 2×2 matrix, and not the last two edges of a list.
fn is_two_by_two(above: &[Row], body: &[Row]) -> bool {
    let [first, second] = body else { return false };
    let has_empty_diagonal =
        bit(first.cell(0)) == Some(false) && bit(second.cell(1)) == Some(false);
    // pandas writes labels as integers and cells as `0.0`.
    let is_spelt_alike =
        |row: &Row| is_number(row.cell(0)) && row.text.contains('.') == first.text.contains('.');
    has_empty_diagonal && second.cells.len() <= 2 && !above.iter().any(is_spelt_alike)
}

/// The line and the first cell that is no bit, if the table is a square of numbers with a diagonal
/// of zeros, as a matrix of weights, distances or signals is.
pub(super) fn first_weight<'t>(table: &'t Table) -> Option<(usize, &'t str)> {
    let rows = &table.sample;
    let square_at = |at: usize, skip: usize| {
        let body = &rows[at..];
        let size = body[0].cells.len().checked_sub(skip)?;
        // A matrix of signals leaves out its diagonal and the pairs that were not heard.
        let has_signals = body[0]
            .cells
            .iter()
            .any(|cell| cell.starts_with(['-', '−']) && is_number(cell));
        let is_value = |cell: &str| is_number(cell) || has_signals && cell.is_empty();
        let fits = |(index, row): (usize, &Row)| {
            (row.cells.len()..=row.width).contains(&(skip + size))
                && bit(row.cell(skip + index)) == Some(false)
                && row.cells[skip..].iter().all(|cell| is_value(cell))
        };
        let has_every_row = body.len() == size || !table.is_all_sampled() && body.len() < size;
        if size < 3 || !has_every_row || !body.iter().enumerate().all(fits) {
            return None;
        }
        let mut cells = body
            .iter()
            .flat_map(|row| row.cells[skip..].iter().map(|cell| (row.line, &**cell)));
        cells.find(|(_, cell)| bit(cell).is_none())
    };
    let mut tops = 0..rows.len().min(MAX_TITLE_ROWS + 1);
    tops.find_map(|at| square_at(at, 0).or_else(|| square_at(at, 1)))
}
