//! The rows as CSV, and back.

use std::borrow::Cow;
use std::fmt::Write;

use csv::StringRecord;

use crate::models::{Column, Outcome, Row};
use crate::plan::Plan;
use crate::scenario::Model;
use crate::scenario::keyword::Keyword;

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

/// Writes the cells of one line, which are empty after the point's if there is no row.
pub fn put_row(lines: &mut Lines, plan: &Plan, outcome: &Outcome, row: Option<&Row>) {
    for text in [&plan.scenario.name].into_iter().chain(&outcome.values) {
        lines.cell(&as_text(text));
    }
    let mut number = String::new();
    for column in Column::all(plan.first().columns) {
        let Column::Figure(figure) = column else {
            lines.cell(&as_text(
                row.and_then(|row| row.text(column)).unwrap_or_default(),
            ));
            continue;
        };
        number.clear();
        if let Some(value) = row.and_then(|row| row.get(figure)) {
            // The shortest digits that read back exactly.
            let _ = write!(number, "{value:?}");
        }
        lines.cell(&number);
    }
}

/// The headings of the CSV.
pub fn header(plan: &Plan) -> Vec<String> {
    let of_rows = plan
        .columns()
        .into_iter()
        .map(|column| column.name().to_owned());
    let mut header = vec!["scenario".to_owned()];
    header.extend(plan.swept_keys().into_iter().chain(of_rows));
    header
}

pub fn lines(plan: &Plan, outcome: &Outcome) -> Vec<u8> {
    let mut lines = Lines::new();
    for row in &outcome.rows {
        put_row(&mut lines, plan, outcome, Some(row));
        lines.end([""; 0]);
    }
    lines.bytes()
}

/// The row in a line of the plan's CSV, unless the line has none.
pub fn read_row(plan: &Plan, record: &StringRecord) -> Option<Row> {
    let mut row = Row::new(Model::Dcf, "", plan.first().columns);
    let cells = record.iter().skip(1 + plan.axes.len());
    for (column, cell) in Column::all(plan.first().columns).zip(cells) {
        let text = || from_text(cell).to_owned();
        match column {
            Column::Model => row.model = Model::read(&cell.into()).ok()?,
            Column::Link => row.link = text(),
            Column::From => row.from = Some(text()),
            Column::To => row.to = Some(text()),
            Column::Figure(figure) => row = row.with(figure, cell.parse().ok()),
        }
    }
    Some(row)
}
