//! The columns of a table of places that its reader has no use for.

use std::borrow::Cow;
use std::sync::Arc;

use crate::error::{Problem, ReadError};
use crate::note::Notes;
use crate::table::{Number, Row, Sheet, heading};

/// A column that is handed back as text, with a cell for each row of its table.
///
/// No note mentions it: the caller either uses it or tells the user that it is ignored.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    heading: String,
    /// The key, where another program's heading does not spell it.
    key: Option<&'static str>,
    /// The cells one after another, and where each ends.
    cells: String,
    ends: Vec<u32>,
    lines: Arc<[usize]>,
    decimal_mark: Option<char>,
}

impl Column {
    /// The heading as it was typed.
    pub fn heading(&self) -> &str {
        &self.heading
    }

    /// The heading as a key would be spelt: `Tx power (dBm)` is `tx_power_dbm`. Dots stay.
    /// Komondor's columns of the transmit power and the radio have our keys, and cells to suit.
    pub fn key(&self) -> String {
        if let Some(key) = self.key {
            return key.to_owned();
        }
        let lower = self.heading.to_lowercase().replace("bit/s", "bps");
        let words = lower.split(|c: char| !c.is_alphanumeric() && c != '.');
        words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("_")
    }

    /// A row's cell as it was typed. It is empty for a row that the file does not have.
    pub fn text(&self, row: usize) -> &str {
        let Some(&end) = self.ends.get(row) else {
            return "";
        };
        let start = row.checked_sub(1).map_or(0, |above| self.ends[above]);
        &self.cells[start as usize..end as usize]
    }

    /// A row's cell, with a number spelt plainly: `5,5` is `5.5`, and `6.0` is `6`.
    /// It is `None` if the cell is empty, or is `NA` as R writes an empty one.
    ///
    /// # Errors
    ///
    /// If it is a number such as `1,500` whose mark the table does not settle.
    pub fn value(&self, row: usize) -> Result<Option<Cow<'_, str>>, ReadError> {
        let text = self.text(row);
        if is_blank(text) {
            return Ok(None);
        }
        match Number::parse(text) {
            Some(number) if number.ambiguous && number.mark != self.decimal_mark => {
                Err(Problem::DecimalOrThousands(text.into()).on(self.line(row)))
            }
            // Digits alone stay as they are, since a float would round a long seed.
            Some(number) if !text.bytes().all(|byte| byte.is_ascii_digit()) => {
                Ok(Some(number.value.to_string().into()))
            }
            _ => Ok(Some(text.into())),
        }
    }

    /// A row's line in the file, from 1.
    pub fn line(&self, row: usize) -> Option<usize> {
        self.lines.get(row).copied()
    }

    /// Whether its heading is one of these `names`, as [`heading`] spells them.
    pub(super) fn is_headed(&self, names: &[&str]) -> bool {
        names.contains(&&*heading(&self.heading))
    }

    pub(super) fn set_key(&mut self, key: &'static str) {
        self.key = Some(key);
    }

    /// A column of `key` in the place of this one, with these cells, in the order of their rows.
    pub(super) fn translated(
        &self,
        key: &'static str,
        cells: impl Iterator<Item = (usize, String)>,
    ) -> Self {
        let mut column = Self {
            key: Some(key),
            cells: String::new(),
            ends: Vec::new(),
            ..self.clone()
        };
        for (row, cell) in cells {
            column.ends.resize(row, column.cells.len() as u32);
            column.cells.push_str(&cell);
            column.ends.push(column.cells.len() as u32);
        }
        column
    }

    /// Whether the rows do not all have the same cell.
    pub(super) fn varies(&self) -> bool {
        (1..self.ends.len()).any(|row| self.text(row) != self.text(0))
    }
}

/// Whether a cell is empty, or is what R or a spreadsheet writes for an empty one.
pub(crate) fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "-" | "NA" | "N/A" | "n/a" | "#N/A")
}

/// Gathers a sheet's other columns, and the line of each row.
pub(super) struct OtherColumns {
    /// With the index of each in the sheet.
    columns: Vec<(usize, Column)>,
    pub lines: Vec<usize>,
}

impl OtherColumns {
    pub fn new(sheet: &Sheet, used: &[usize]) -> Self {
        let empty = |heading: &str| Column {
            heading: heading.to_owned(),
            key: None,
            cells: String::new(),
            ends: Vec::new(),
            lines: Arc::default(),
            decimal_mark: None,
        };
        let others = (0..sheet.headings.len()).filter(|index| !used.contains(index));
        Self {
            columns: others
                .map(|index| (index, empty(&sheet.headings[index])))
                .collect(),
            lines: Vec::new(),
        }
    }

    pub fn push(&mut self, row: &Row) {
        self.lines.push(row.line);
        for (index, column) in &mut self.columns {
            column.cells.push_str(row.cell(*index));
            // The limit on a file's size keeps this within 32 bits.
            column.ends.push(column.cells.len() as u32);
        }
    }

    /// The columns that have a heading. Any other that holds something is noted.
    pub fn finish(
        self,
        sheet: &Sheet,
        decimal_mark: Option<char>,
        notes: &mut Notes,
    ) -> Vec<Column> {
        let lines: Arc<[usize]> = self.lines.into();
        let mut headed = Vec::new();
        for (index, column) in self.columns {
            if !column.heading.is_empty() {
                headed.push(Column {
                    lines: Arc::clone(&lines),
                    decimal_mark,
                    ..column
                });
            } else if !column.cells.is_empty() {
                sheet.note_unheaded(index, notes);
            }
        }
        headed
    }
}
