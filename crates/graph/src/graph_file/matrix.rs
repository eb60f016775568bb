//! Adjacency matrices, with labels above, to the left, both or neither.

use super::builder::Builder;
use crate::error::{Problem, ReadError};
use crate::table::Number;
use crate::table::Row;
use crate::table::{MAX_TITLE_ROWS, Table};
use crate::{Graph, GraphError, MAX_EDGES, MAX_LINKS};

/// Where a matrix lies in a table.
struct Layout {
    /// The index of the first row of cells.
    first_row: usize,
    /// The number of links.
    size: usize,
    /// Whether the row above holds the columns' labels.
    column_labels: bool,
    /// Whether each row starts with its label.
    row_labels: bool,
}

/// Reads the table, or returns `None` if it is not shaped like a matrix.
///
/// `expected` says that the file's name marks it as one.
pub(crate) fn read(table: &Table, expected: bool) -> Result<Option<Graph>, ReadError> {
    let rows = &table.sample;
    let mut tops = 0..rows.len().min(MAX_TITLE_ROWS + 1);
    let Some(layout) = tops.find_map(|at| labelled(rows, at).or_else(|| unlabelled(rows, at)))
    else {
        return Ok(None);
    };
    if let [a, b] = &rows[layout.first_row..]
        && !(expected || layout.column_labels)
        && (a.cells == ["0", "1"] && b.cells == ["1", "0"])
    {
        return Err(Problem::MatrixOrEdges.at(a.line));
    }
    read_cells(table, &layout).map(Some)
}

/// Whether a cell marks an edge, if it is a matrix cell at all.
fn bit(cell: &str) -> Option<bool> {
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

/// Whether the cells after the first `skip` can be a matrix row. One too wide for an edge list
/// need only be mostly bits, so that a wrong cell is reported as such.
fn holds_bits(row: &Row, skip: usize) -> bool {
    let cells = row.cells.iter().skip(skip);
    let bits = cells.clone().filter(|cell| bit(cell).is_some()).count();
    let wide = row.cells.len() > 3 && bits >= 2;
    bits == cells.len() || (wide && 2 * bits >= cells.len())
}

/// The layout, if row `at` is the first of a matrix whose rows start with labels.
fn labelled(rows: &[Row], at: usize) -> Option<Layout> {
    let (row, body) = (&rows[at], &rows[at..]);
    let label = row.cell(0);
    if label.is_empty() || row.width < 2 || !holds_bits(row, 1) {
        return None;
    }
    let layout = |size, column_labels| Layout {
        first_row: at,
        size,
        column_labels,
        row_labels: true,
    };
    // Up to three cells a row could be an edge list, so then the whole shape must agree.
    let is_whole = |size| body.len() == size && body.iter().all(|row| holds_bits(row, 1));
    if let Some(header) = at.checked_sub(1).map(|above| &rows[above]) {
        let count = header.cells.len();
        let corner = header.cell(0);
        let has_corner = corner.is_empty()
            || (Number::parse(corner).is_none()
                && body.iter().all(|row| !same_label(row.cell(0), corner)));
        let size = count - usize::from(has_corner);
        let listed = header.cells[count - size..]
            .iter()
            .any(|cell| same_label(cell, label));
        let fits = row.width > size && (row.cells.len() <= size + 1);
        if fits
            && size > 2
            && (listed || bit(label).is_none() && header.width > 1 && corner.is_empty())
            || fits && listed && is_whole(size) && (size == 2 || corner.is_empty())
        {
            return Some(layout(size, true));
        }
    }
    let size = row.cells.len() - 1;
    let next_is_alike = || body.get(1).is_some_and(|next| holds_bits(next, 1));
    let is_matrix = bit(label).is_none() && size > 2 && bit(row.cell(1)) == Some(false);
    let heads_next = body.get(1).is_some_and(|next| next.cell(0) == row.cell(1)) && {
        labelled(rows, at + 1).is_some_and(|below| below.column_labels)
    };
    (is_matrix && next_is_alike() && !heads_next).then(|| layout(size, false))
}

/// The layout, if row `at` is the first of a matrix with no labels on its rows.
fn unlabelled(rows: &[Row], at: usize) -> Option<Layout> {
    let (row, body) = (&rows[at], &rows[at..]);
    let size = row.cells.len();
    // A first cell that is no bit is a label or a corner, unless it is the only wrong one.
    let starts_with_bit = |row: &Row| !row.cell(0).is_empty() && bit(row.cell(0)).is_some();
    let is_damaged = || {
        size > 3
            && row.cells[1..].iter().all(|cell| bit(cell).is_some())
            && body.get(1).is_some_and(starts_with_bit)
    };
    if size < 2
        || !(starts_with_bit(row) || is_damaged())
        || !holds_bits(row, 0)
        || is_labels(row) && size > 2
    {
        return None;
    }
    let header = at.checked_sub(1).map(|above| &rows[above]);
    let header = header.filter(|header| header.cells.len() == size);
    let is_whole = body.len() == size && body.iter().all(|row| holds_bits(row, 0));
    let starts_with_number = |row: &Row| Number::parse(row.cell(0)).is_some();
    let is_matrix = match size {
        2 => is_whole && !rows[..at].iter().any(starts_with_number),
        // As an edge list, every row of three bits but two has a self-loop or no weight.
        3 => is_whole || (at == 0 && body.iter().all(|row| holds_bits(row, 0)) && body.len() > 1),
        _ => true,
    };
    is_matrix.then_some(Layout {
        first_row: at,
        size,
        column_labels: header.is_some(),
        row_labels: false,
    })
}

/// Whether a row counts up from 0, as the default labels of pandas do.
fn is_labels(row: &Row) -> bool {
    (row.cells.iter().enumerate()).all(|(at, cell)| cell.parse() == Ok(at))
}

fn same_label(a: &str, b: &str) -> bool {
    (a.chars().flat_map(char::to_lowercase)).eq(b.chars().flat_map(char::to_lowercase))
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

fn read_cells(table: &Table, layout: &Layout) -> Result<Graph, ReadError> {
    let size = layout.size;
    if size > MAX_LINKS {
        return Err(GraphError::TooManyLinks.into());
    }
    let mut links = Builder::default();
    if layout.column_labels {
        let header = &table.sample[layout.first_row - 1];
        for label in &header.cells[header.cells.len() - size..] {
            links.new_link(label).map_err(|p| p.at(header.line))?;
        }
    }
    // By link: the line of its row, and the columns that hold a 1.
    let mut rows: Vec<Option<(usize, Vec<u32>)>> = vec![None; size];
    let (mut count, mut ones, mut last_line) = (0, 0, 0);
    let skip = usize::from(layout.row_labels);
    table.for_each(layout.first_row, |row| {
        (count, last_line) = (count + 1, row.line);
        if count > size {
            return Err(Problem::ExtraRow(size));
        }
        if row.width < skip + size || row.cells.len() > skip + size {
            let (found, expected) = (row.cells.len() - skip, size);
            return Err(Problem::MatrixWidth { found, expected });
        }
        let label = row.cell(0);
        let link = match (layout.row_labels, layout.column_labels) {
            (true, true) => {
                column_of(&mut links, label).ok_or_else(|| Problem::UnknownRow(label.into()))?
            }
            (true, false) => links.new_link(label)?,
            (false, true) => count as u32 - 1,
            (false, false) => links.new_link(&count.to_string())?,
        };
        let mut columns = Vec::new();
        for (column, cell) in (0..).zip(&row.cells[skip..]) {
            if bit(cell).ok_or_else(|| Problem::NotABit(cell.into()))? {
                columns.push(column);
            }
        }
        ones += columns.len();
        if columns.contains(&link) {
            return Err(GraphError::SelfLoop(links.names()[link as usize].clone()).into());
        }
        if ones > 2 * MAX_EDGES {
            return Err(GraphError::TooManyEdges.into());
        }
        match rows[link as usize].replace((row.line, columns)) {
            Some(_) => Err(GraphError::RepeatedName(label.to_owned()).into()),
            None => Ok(()),
        }
    })?;
    let Some(rows) = rows.into_iter().collect::<Option<Vec<_>>>() else {
        let (rows, columns) = (count, size);
        return Err(Problem::NotSquare { rows, columns }.at(last_line));
    };
    join_symmetric(links, &rows)
}

fn join_symmetric(mut links: Builder, rows: &[(usize, Vec<u32>)]) -> Result<Graph, ReadError> {
    for (a, (line, columns)) in (0..).zip(rows) {
        for &b in columns {
            let (other_line, mirror) = &rows[b as usize];
            if mirror.binary_search(&a).is_err() {
                let name = |link: u32| (&links.names()[link as usize]).into();
                let problem = Problem::Asymmetric {
                    row: name(a),
                    column: name(b),
                    other_line: *other_line,
                };
                return Err(problem.at(*line));
            }
            if a < b {
                links.edge(a, b)?;
            }
        }
    }
    links.finish()
}
