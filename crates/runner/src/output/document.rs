//! Headings, paragraphs and tables, written as terminal text, Markdown or HTML.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

const TEXT_WIDTH: usize = 100;
const CELL_WIDTH: usize = 55;
const MOST_LISTED: usize = 12;

/// Items for a sentence, saying how many were left out.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = items.len();
    let shown = items.take(MOST_LISTED).collect::<Vec<_>>().join(", ");
    match count.checked_sub(MOST_LISTED) {
        Some(more @ 1..) => format!("{shown} and {more} more"),
        _ => shown,
    }
}

/// `3 links` or `1 link`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A number for a table; empty if there is none.
pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value
        .into()
        .map_or(String::new(), |value| format!("{value:.decimals$}"))
}

#[derive(Debug, Clone)]
pub struct Table {
    /// A line break in a heading keeps a terminal's column narrow.
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<H: Into<String>>(header: impl IntoIterator<Item = H>) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self {
            header,
            rows: Vec::new(),
        }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let padded = cells.into_iter().chain(std::iter::repeat(String::new()));
        self.rows.push(padded.take(self.header.len()).collect());
    }

    /// The columns that have anything in them, each with whether it holds numbers.
    fn columns(&self) -> Vec<(usize, bool)> {
        let cells = |at: usize| {
            self.rows
                .iter()
                .map(move |row| &row[at])
                .filter(|cell| !cell.is_empty())
        };
        let used = (0..self.header.len()).filter(|&at| cells(at).next().is_some());
        used.map(|at| (at, cells(at).all(|cell| cell.parse::<f64>().is_ok())))
            .collect()
    }

    /// The rows, with long sentences in the last column continued on further lines.
    fn wrapped_rows(&self) -> Vec<Vec<String>> {
        let mut lines = Vec::new();
        for (last, first) in self.rows.iter().filter_map(|row| row.split_last()) {
            let mut first = first.to_vec();
            for part in textwrap::wrap(last, wrapping().width(CELL_WIDTH)) {
                lines.push(
                    first
                        .iter_mut()
                        .map(std::mem::take)
                        .chain([part.into()])
                        .collect(),
                );
            }
        }
        lines
    }

    fn text(&self, out: &mut String) {
        let depth = self
            .header
            .iter()
            .map(|heading| heading.lines().count())
            .max()
            .unwrap_or(0);
        let heading_line = |up: usize| -> Vec<String> {
            let line = |heading: &String| heading.lines().rev().nth(up).unwrap_or("").to_owned();
            self.header.iter().map(line).collect()
        };
        let mut lines: Vec<_> = (0..depth).rev().map(heading_line).collect();
        lines.extend(self.wrapped_rows());
        let width = |at: usize| lines.iter().map(|line| line[at].width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.header.len()).map(width).collect();
        lines.insert(
            depth,
            widths.iter().map(|&width| "-".repeat(width)).collect(),
        );
        let columns = self.columns();
        for line in lines {
            let cell = |&(at, numeric): &(usize, bool)| {
                let (cell, pad) = (&line[at], " ".repeat(widths[at] - line[at].width()));
                if numeric {
                    format!("{pad}{cell}")
                } else {
                    format!("{cell}{pad}")
                }
            };
            let _ = writeln!(
                out,
                "{}",
                columns
                    .iter()
                    .map(cell)
                    .collect::<Vec<_>>()
                    .join("  ")
                    .trim_end()
            );
        }
    }

    fn markdown(&self, out: &mut String) {
        let columns = self.columns();
        let mut line = |cell: &dyn Fn(&(usize, bool)) -> String| {
            let _ = writeln!(
                out,
                "| {} |",
                columns.iter().map(cell).collect::<Vec<_>>().join(" | ")
            );
        };
        line(&|&(at, _)| self.header[at].replace('\n', " "));
        line(&|&(_, numeric)| if numeric { "---:" } else { "---" }.to_owned());
        self.rows
            .iter()
            .for_each(|row| line(&|&(at, _)| escaped(&row[at]).replace('|', "\\|")));
    }

    fn html(&self, out: &mut String) {
        let columns = self.columns();
        out.push_str("<div class=\"table\"><table>\n");
        for (tag, row) in [("th", &self.header)]
            .into_iter()
            .chain(self.rows.iter().map(|row| ("td", row)))
        {
            out.push_str("<tr>");
            for &(at, numeric) in &columns {
                let class = if numeric { " class=\"n\"" } else { "" };
                let _ = write!(out, "<{tag}{class}>{}</{tag}>", escaped(&row[at]));
            }
            out.push_str("</tr>\n");
        }
        out.push_str("</table></div>\n");
    }
}

pub fn escaped(text: &str) -> String {
    let entities = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
    ];
    entities.iter().fold(text.to_owned(), |text, (c, entity)| {
        text.replace(*c, entity)
    })
}

#[derive(Debug, Clone)]
enum Block {
    Heading(String),
    Paragraph(String),
    Table(Table),
}

#[derive(Debug, Clone, Default)]
pub struct Document(Vec<Block>);

impl Document {
    pub fn heading(&mut self, text: impl Into<String>) {
        self.0.push(Block::Heading(text.into()));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.0.push(Block::Paragraph(text.into()));
    }

    pub fn table(&mut self, table: Table) {
        if !table.rows.is_empty() {
            self.0.push(Block::Table(table));
        }
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn text(&self) -> String {
        let mut out = String::new();
        for (at, block) in self.0.iter().enumerate() {
            out.push_str(if at > 0 { "\n" } else { "" });
            match block {
                Block::Heading(text) => {
                    out += &format!("{text}\n{}\n", "=".repeat(text.width().min(TEXT_WIDTH)))
                }
                Block::Paragraph(text) => out += &(textwrap::fill(text, wrapping()) + "\n"),
                Block::Table(table) => table.text(&mut out),
            }
        }
        out
    }

    pub fn markdown(&self) -> String {
        let mut out = String::new();
        for block in &self.0 {
            out.push('\n');
            match block {
                Block::Heading(text) => out += &format!("## {text}\n"),
                Block::Paragraph(text) => out += &(textwrap::fill(text, wrapping()) + "\n"),
                Block::Table(table) => table.markdown(&mut out),
            }
        }
        out
    }

    pub fn html(&self) -> String {
        let mut out = String::new();
        for block in &self.0 {
            match block {
                Block::Heading(text) => out += &format!("<h3>{}</h3>\n", escaped(text)),
                Block::Paragraph(text) => out += &format!("<p>{}</p>\n", escaped(text)),
                Block::Table(table) => table.html(&mut out),
            }
        }
        out
    }
}

/// Names, flags and long numbers stay whole.
fn wrapping() -> textwrap::Options<'static> {
    let options = textwrap::Options::new(TEXT_WIDTH).break_words(false);
    options.word_splitter(textwrap::WordSplitter::NoHyphenation)
}
