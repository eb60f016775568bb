//! Text as rows and columns, and working out from its first rows how a table is separated.

mod number;
mod rows;
mod sheet;

pub(crate) use self::number::{DecimalMarks, Number, is_number};
use self::rows::Rows;
pub(crate) use self::rows::{Row, Separator};
pub(crate) use self::sheet::{Sheet, counts_up};
use crate::error::{Problem, ReadError};

/// How many rows may stand above a table's header or first data.
pub(crate) const MAX_TITLE_ROWS: usize = 20;
const SAMPLE_ROWS: usize = 100;
const SAMPLE_CELLS: usize = 500_000;

const TAB: Separator = Separator::Mark(b'\t');
const COMMA: Separator = Separator::Mark(b',');
const SEMICOLON: Separator = Separator::Mark(b';');
/// Those least likely to be inside a cell come first.
const SEPARATORS: [Separator; 5] = [
    TAB,
    SEMICOLON,
    COMMA,
    Separator::Mark(b'|'),
    Separator::Spaces,
];

/// A text with its separator settled.
pub(crate) struct Table<'a> {
    rows: Rows<'a>,
    /// The first rows, up to any that cannot be split.
    pub sample: Vec<Row<'a>>,
}

impl<'a> Table<'a> {
    /// Takes the separator that Excel's `sep=` line names; else one under which `is_header`
    /// accepts a row; else the one that splits the rows best.
    pub fn detect(text: &'a str, is_header: impl Fn(&Row, Separator) -> bool) -> Self {
        match declared_separator(text) {
            Some((separator, rest)) => Self::new(Rows::new(rest, 1, separator)),
            None => Self::detect_below(text, 0, is_header),
        }
    }

    /// As [`detect`](Self::detect), but the header may also be the last comment above the rows,
    /// which is where NumPy and gnuplot keep it.
    pub fn detect_headed(text: &'a str, is_header: impl Fn(&Row) -> bool) -> Self {
        let table = Self::detect(text, |row, _| is_header(row));
        if table.find(&is_header).is_some() {
            return table;
        }
        last_leading_comment(text)
            .map(|(lines_above, rest)| {
                Self::detect_below(rest, lines_above, |row, _| is_header(row))
            })
            .filter(|commented| commented.find(&is_header) == Some(0) && commented.fits_first_row())
            .unwrap_or(table)
    }

    fn detect_below(
        text: &'a str,
        lines_above: usize,
        is_header: impl Fn(&Row, Separator) -> bool,
    ) -> Self {
        let mut tables =
            SEPARATORS.map(|separator| Self::new(Rows::new(text, lines_above, separator)));
        let headed = tables.iter().position(|table| {
            let header = table.find(|row| is_header(row, table.separator()));
            header.is_some()
        });
        let chosen = headed.unwrap_or_else(|| best_split(&tables));
        tables.swap(0, chosen);
        let [table, ..] = tables;
        table
    }

    fn new(mut rows: Rows<'a>) -> Self {
        let mut sample = take_sample(rows.clone());
        let margin = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let body = sample.iter().filter(|row| row.cells.len() > 1);
        rows.margin = body.map(margin).min().unwrap_or(0);
        if rows.margin > 0 {
            sample = take_sample(rows.clone());
        }
        Self { rows, sample }
    }

    pub fn separator(&self) -> Separator {
        self.rows.separator
    }

    pub fn without_first_column(mut self) -> Self {
        self.rows.drops_index = true;
        self.sample = take_sample(self.rows.clone());
        self
    }

    /// Whether the sample has every row.
    pub fn is_all_sampled(&self) -> bool {
        self.sample.len() < SAMPLE_ROWS
            && self.sample.iter().map(|row| row.width).sum::<usize>() < SAMPLE_CELLS
    }

    /// The number of rows, up to any that cannot be split.
    pub fn row_count(&self) -> usize {
        let mut rows = self.rows.clone();
        let mut row = Row::default();
        std::iter::from_fn(|| rows.read(&mut row).ok().filter(|&more| more)).count()
    }

    /// The decimal mark that goes with the separator.
    pub fn usual_decimal_mark(&self) -> char {
        if self.separator() == SEMICOLON {
            ','
        } else {
            '.'
        }
    }

    /// Whether the first row has a heading for each column below it, as a sentence has not.
    fn fits_first_row(&self) -> bool {
        let Some((header, rows)) = self.sample.split_first() else {
            return false;
        };
        let headings = header.cells.iter().filter(|cell| !is_bracketed(cell));
        let filled = rows.iter().map(|row| row.cells.len()).max();
        let widest = rows.iter().map(|row| row.width).max();
        [filled, widest].contains(&Some(headings.count()))
    }

    /// The index of the first row near the top that passes `test`.
    pub fn find(&self, test: impl Fn(&Row) -> bool) -> Option<usize> {
        self.sample.iter().take(MAX_TITLE_ROWS + 1).position(test)
    }

    /// The index of the first row that passes `test`, unless one above is as wide, and so a header.
    pub fn first_below_titles(&self, test: impl Fn(&Row) -> bool) -> Option<usize> {
        let at = self.find(test)?;
        let is_title = |row: &Row| row.cells.len() < self.sample[at].cells.len();
        self.sample[..at].iter().all(is_title).then_some(at)
    }

    /// Calls `visit` on every row after the first `skip`, and puts the line on its problem.
    pub fn for_each(
        &self,
        skip: usize,
        mut visit: impl FnMut(&Row<'a>) -> Result<(), Problem>,
    ) -> Result<(), ReadError> {
        let (mut rows, mut row) = (self.rows.clone(), Row::default());
        for _ in 0..skip {
            rows.read(&mut row)?;
        }
        while rows.read(&mut row)? {
            visit(&row).map_err(|problem| problem.at(row.line))?;
        }
        Ok(())
    }

    fn split_rows(&self) -> impl Iterator<Item = &Row<'a>> {
        self.sample.iter().filter(|row| row.cells.len() > 1)
    }

    /// Whether this is a list typed with tabs on some lines and spaces on others.
    fn mixes_tabs_and_spaces(&self) -> bool {
        let has_space = |row: &Row| row.cells.iter().any(|cell| cell.contains(' '));
        // Counts or an edge may stand first, and are no title.
        let is_numbers =
            |row: &Row| has_space(row) && row.cell(0).split_whitespace().all(is_number);
        let is_title = |row: &&Row| row.cells.len() < 2 && !is_numbers(row);
        let mut body = self.sample.iter().skip_while(is_title);
        self.separator() == TAB && !self.split_rows().any(has_space) && body.any(has_space)
    }

    /// Whether all commas are decimal marks, as in `a b 0,5`.
    fn has_only_decimal_commas(&self) -> bool {
        let mut with_commas = self.sample.iter().filter(|row| row.text.contains(','));
        with_commas.all(|row| {
            let fits = |cell: &str| !cell.contains(',') || Number::parse(cell).is_some();
            row.cells.len() > 2 && row.cells.iter().all(|cell| fits(cell))
        })
    }
}

fn take_sample(mut rows: Rows<'_>) -> Vec<Row<'_>> {
    let (mut sample, mut row, mut cells) = (Vec::new(), Row::default(), 0);
    while sample.len() < SAMPLE_ROWS && cells < SAMPLE_CELLS {
        match rows.read(&mut row) {
            Ok(true) => cells += row.width,
            // An error comes up again, and is reported, when the whole table is read.
            Ok(false) | Err(_) => break,
        }
        sample.push(row.clone());
    }
    sample
}

/// The index of the first table that splits over half as many rows as any does.
fn best_split(tables: &[Table; 5]) -> usize {
    let spaces = tables.len() - 1;
    let counts = tables.each_ref().map(|table| table.split_rows().count());
    let most = counts.into_iter().max().unwrap_or(0);
    let chosen = if most == 0 {
        let has_empty_cells = |table: &Table| table.sample.iter().any(|row| row.width > 1);
        tables.iter().position(has_empty_cells)
    } else {
        (0..tables.len()).find(|&index| {
            let table = &tables[index];
            2 * counts[index] > most
                && !table.mixes_tabs_and_spaces()
                && !(table.separator() == COMMA && tables[spaces].has_only_decimal_commas())
        })
    };
    chosen.unwrap_or(spaces)
}

/// The number of lines above the last comment at the top, and the text from after its mark.
fn last_leading_comment(text: &str) -> Option<(usize, &str)> {
    let mut found = None;
    let mut rest = text;
    for (lines_above, line) in text.split_inclusive('\n').enumerate() {
        if line.starts_with(['#', '%']) {
            found = Some((lines_above, rest.trim_start_matches(['#', '%'])));
        } else if !line.trim().is_empty() {
            break;
        }
        rest = &rest[line.len()..];
    }
    found
}

/// Whether the cell is a unit, such as `(m)`, that a space has parted from its heading.
fn is_bracketed(cell: &str) -> bool {
    cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
}

fn declared_separator(text: &str) -> Option<(Separator, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let (key, value) = first.trim_matches([' ', '"']).split_at_checked(4)?;
    let mark = value.bytes().next()?;
    let is_mark = mark == b'\t' || mark.is_ascii_punctuation();
    (key.eq_ignore_ascii_case("sep=") && is_mark).then_some((Separator::Mark(mark), rest))
}

/// A column's heading in lower case and without punctuation, so that `Tx X` is `tx_x`.
pub(crate) fn heading(cell: &str) -> String {
    let letters = cell.chars().take(64).filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// A heading and what follows it in brackets, each as [`heading`] spells it.
pub(crate) fn heading_and_unit(cell: &str) -> (String, String) {
    let (name, unit) = cell.split_once(['(', '[']).unwrap_or((cell, ""));
    (heading(name), heading(&unit.replace('%', "percent")))
}
