//! The rows as CSV, and back.

use std::borrow::Cow;
use std::fmt::Write;

use csv::StringRecord;

use crate::{Figure, Model, Outcome, Plan, Row};

/// Whether a spreadsheet would take `text` for a formula. A text that only looks escaped counts
/// too, so that escaping can be undone.
fn is_live(text: &str) -> bool {
    let formula = text
        .trim_start_matches('\'')
        .starts_with(['=', '+', '-', '@', '\t', '\r']);
    formula && !text.parse::<f64>().is_ok_and(f64::is_finite)
}

/// An apostrophe in front makes a spreadsheet keep a cell as text.
pub fn as_text(text: &str) -> Cow<'_, str> {
    if is_live(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

pub fn from_text(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|_| is_live(cell))
        .unwrap_or(cell)
}

/// Rows in memory, where writing cannot fail.
pub struct Lines(csv::Writer<Vec<u8>>);

impl Lines {
    pub fn new() -> Self {
        Self(
            csv::WriterBuilder::new()
                .flexible(true)
                .buffer_capacity(1024)
                .from_writer(Vec::new()),
        )
    }

    pub fn cell(&mut self, cell: &str) {
        let _ = self.0.write_field(cell);
    }

    /// Adds these cells and ends the line.
    pub fn end<C: AsRef<[u8]>>(&mut self, cells: impl IntoIterator<Item = C>) {
        let _ = self.0.write_record(cells);
    }

    pub fn bytes(self) -> Vec<u8> {
        self.0.into_inner().unwrap_or_default()
    }
}

pub fn columns(plan: &Plan) -> Vec<String> {
    let figures = Figure::ALL.iter().map(|figure| figure.column());
    let rest = ["model", "link"]
        .into_iter()
        .chain(figures)
        .map(String::from);
    ["scenario".into()]
        .into_iter()
        .chain(plan.swept_keys())
        .chain(rest)
        .collect()
}

/// Writes the contract's cells of one line, which are empty after the point's if there is no row.
pub fn put_row(lines: &mut Lines, plan: &Plan, outcome: &Outcome, row: Option<&Row>) {
    for text in [&plan.scenario.name].into_iter().chain(&outcome.values) {
        lines.cell(&as_text(text));
    }
    lines.cell(row.map_or("", |row| row.model.name()));
    lines.cell(&as_text(row.map_or("", |row| &row.link)));
    let mut number = String::new();
    for &figure in Figure::ALL {
        number.clear();
        if let Some(value) = row.and_then(|row| row.get(figure)) {
            // The shortest digits that read back exactly.
            let _ = write!(number, "{value:?}");
        }
        lines.cell(&number);
    }
}

pub fn lines(plan: &Plan, outcome: &Outcome) -> Vec<u8> {
    let mut lines = Lines::new();
    for row in &outcome.rows {
        put_row(&mut lines, plan, outcome, Some(row));
        lines.end([""; 0]);
    }
    lines.bytes()
}

/// The row in a line that has `swept` columns of sweep values.
pub fn read_row(record: &StringRecord, swept: usize) -> Option<Row> {
    let mut cells = record.iter().skip(1 + swept);
    let model = Model::named(&cells.next()?.into()).ok()?;
    let row = Row::new(model, from_text(cells.next()?));
    let figures = Figure::ALL.iter().zip(cells);
    Some(figures.fold(row, |row, (&figure, cell)| {
        row.with(figure, cell.parse().ok())
    }))
}
