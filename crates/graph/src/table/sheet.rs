//! A table whose columns have headings.

use std::borrow::Cow;
use std::cell::Cell;

use super::{Row, Separator, Table, heading, is_bracketed};
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};

/// Bounds the memory that the columns of a table of places take.
const MAX_COLUMNS: usize = 256;

/// A table with a heading for each column. The title above it is left behind.
pub(crate) struct Sheet<'t, 'a> {
    pub table: &'t Table<'a>,
    /// As typed, and empty for a column that has none.
    pub headings: Vec<Cow<'a, str>>,
    /// The header's line, if the headings are the file's own.
    pub line: Option<usize>,
    first_row: usize,
    /// Whether the header lacks a cell for the row numbers in the first column.
    has_unheaded_index: bool,
    /// The most cells in any row read so far.
    widest: Cell<usize>,
}

impl<'t, 'a> Sheet<'t, 'a> {
    /// The sheet whose header is row `at` of the sample.
    pub fn headed(table: &'t Table<'a>, at: usize) -> Result<Self, ReadError> {
        let header = &table.sample[at];
        let mut headings: Vec<Cow<str>> = Vec::new();
        for cell in &header.cells {
            match headings.last_mut() {
                Some(name) if table.separator() == Separator::Spaces && is_bracketed(cell) => {
                    *name = format!("{name} {cell}").into();
                }
                _ => headings.push(cell.clone()),
            }
        }
        let empty_at_end = header.width - header.cells.len();
        headings.extend(std::iter::repeat_n(
            Cow::from(""),
            empty_at_end.min(MAX_COLUMNS / 2),
        ));
        let has_unheaded_index = has_unheaded_row_numbers(headings.len(), &table.sample[at + 1..]);
        if has_unheaded_index {
            headings.insert(0, "".into());
        }
        if header.cells.len() > MAX_COLUMNS {
            return Err(Problem::TooManyColumns(MAX_COLUMNS).at(header.line));
        }
        Ok(Self {
            table,
            headings,
            line: Some(header.line),
            first_row: at + 1,
            has_unheaded_index,
            widest: Cell::new(0),
        })
    }

    /// The sheet that starts at row `first_row` of the sample, under headings that it lacks.
    pub fn assumed(
        table: &'t Table<'a>,
        first_row: usize,
        headings: &[&'static str],
        notes: &mut Notes,
    ) -> Self {
        let line = table.sample[first_row].line;
        notes.add(line, Remark::AssumedHeader(headings.join(",")));
        Self {
            table,
            headings: headings.iter().map(|&name| name.into()).collect(),
            line: None,
            has_unheaded_index: false,
            first_row,
            widest: Cell::new(0),
        }
    }

    pub fn has_unheaded_index(&self) -> bool {
        self.has_unheaded_index
    }

    /// The column that a cell of the header stands for.
    pub fn column_of_cell(&self, cell: usize) -> usize {
        (cell + usize::from(self.has_unheaded_index)).min(self.headings.len() - 1)
    }

    /// The first rows below the header.
    pub fn sample(&self) -> &[Row<'a>] {
        &self.table.sample[self.first_row..]
    }

    /// The cells of a column in those rows.
    pub fn sample_of(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample().iter().map(move |row| row.cell(column))
    }

    /// The column headed with the first of these `names` that any is.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>, ReadError> {
        let keys: Vec<String> = self.headings.iter().map(|cell| heading(cell)).collect();
        for name in names {
            let mut found = (0..keys.len()).filter(|&at| keys[at] == *name);
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some(at), None) => return Ok(Some(at)),
                (Some(at), Some(_)) => {
                    return Err(Problem::RepeatedColumn((&self.headings[at]).into()).on(self.line));
                }
            }
        }
        Ok(None)
    }

    /// Calls `visit` on every row below the header, and notes the rows that are skipped.
    pub fn for_each(
        &self,
        notes: &mut Notes,
        mut visit: impl FnMut(&Row<'a>, &mut Notes) -> Result<(), Problem>,
    ) -> Result<(), ReadError> {
        let mut above = &self.table.sample[..self.first_row];
        let header = self.line.and_then(|_| above.split_off_last());
        for title in above {
            notes.add(title.line, Remark::Title(title.text.trim().into()));
        }
        self.table.for_each(self.first_row, |row| {
            if header.is_some_and(|header| header.cells == row.cells) {
                notes.add(row.line, Remark::RepeatedHeader);
                return Ok(());
            }
            // As a row split at an unquoted comma is.
            if row.cells.len() > self.headings.len() {
                return Err(Problem::RowTooWide {
                    found: row.cells.len(),
                    expected: self.headings.len(),
                });
            }
            self.widest.set(self.widest.get().max(row.cells.len()));
            visit(row, notes)
        })
    }

    /// Notes that a column without a heading is ignored.
    pub fn note_unheaded(&self, column: usize, notes: &mut Notes) {
        let remark = match column {
            0 => Remark::RowLabels,
            _ => Remark::UnheadedColumn(column + 1),
        };
        notes.add(self.line, remark);
    }

    /// Notes that all columns but the `used` ones are ignored.
    pub fn note_unused(&self, used: &[usize], notes: &mut Notes) {
        let unused = (0..self.headings.len()).filter(|column| !used.contains(column));
        let (unheaded, headed): (Vec<_>, Vec<_>) =
            unused.partition(|&column| self.headings[column].is_empty());
        for column in unheaded
            .into_iter()
            .filter(|&column| column < self.widest.get())
        {
            self.note_unheaded(column, notes);
        }
        if !headed.is_empty() {
            let headings = headed.iter().map(|&column| &self.headings[column]);
            notes.add(self.line, Remark::IgnoredColumns(headings.collect()));
        }
    }
}

/// Whether each row has one cell more than the header, which is its number. R's `write.table`
/// and a printed pandas table are so.
fn has_unheaded_row_numbers(headings: usize, rows: &[Row]) -> bool {
    rows.iter().all(|row| row.width == headings + 1)
        && rows.iter().any(|row| row.cells.len() > headings)
        && counts_up(rows.iter().map(|row| row.cell(0)))
}

/// Whether the cells run 0, 1, 2, … or 1, 2, 3, ….
pub(crate) fn counts_up<'c>(cells: impl IntoIterator<Item = &'c str>) -> bool {
    let mut numbers = cells.into_iter().map(|cell| cell.parse::<usize>().ok());
    match numbers.next() {
        Some(Some(first @ (0 | 1))) => numbers.zip(first + 1..).all(|(n, next)| n == Some(next)),
        _ => false,
    }
}
