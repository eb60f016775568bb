//! Headings, paragraphs and tables, written as terminal text, Markdown or HTML.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

const TEXT_WIDTH: usize = 100;
const CELL_WIDTH: usize = 55;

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

    fn html(&self, backticks: Backticks, out: &mut String) {
        let columns = self.columns();
        out.push_str("<div class=\"table\"><table>\n");
        for (tag, row) in [("th", &self.header)]
            .into_iter()
            .chain(self.rows.iter().map(|row| ("td", row)))
        {
            out.push_str("<tr>");
            for &(at, numeric) in &columns {
                let class = if numeric { " class=\"n\"" } else { "" };
                let _ = write!(out, "<{tag}{class}>{}</{tag}>", backticks.html(&row[at]));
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

/// Sentences put keys and names in backticks. A page shows those as code, unless a name has a
/// backtick of its own, which must stay.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Backticks {
    MarkCode,
    AreText,
}

impl Backticks {
    pub fn given_names_with_any(names_have_any: bool) -> Self {
        if names_have_any {
            Self::AreText
        } else {
            Self::MarkCode
        }
    }

    pub fn html(self, text: &str) -> String {
        let text = escaped(text);
        let pieces: Vec<&str> = text.split('`').collect();
        let are_paired = pieces.len() % 2 == 1;
        if self == Self::AreText || !are_paired {
            return text;
        }
        let piece = |(at, piece): (usize, &&str)| match at % 2 {
            0 => piece.to_string(),
            _ => format!("<code>{piece}</code>"),
        };
        pieces.iter().enumerate().map(piece).collect()
    }
}

#[derive(Debug, Clone)]
enum Block {
    Heading(String),
    Paragraph(String),
    Table(Table),
}

/// A result that can be put into words.
pub trait ToDocument {
    fn document(&self) -> Document;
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

    /// A table of the first `most` items, saying how many were left out.
    pub fn first_rows<T, const N: usize>(
        &mut self,
        most: usize,
        header: [&str; N],
        items: &[T],
        row: impl Fn(&T) -> [String; N],
    ) {
        let mut table = Table::new(header);
        items
            .iter()
            .take(most)
            .for_each(|item| table.row(row(item)));
        self.table(table);
        if let Some(more @ 1..) = items.len().checked_sub(most) {
            self.say(format!(
                "{more} more are left out here; the JSON result has them all."
            ));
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

    pub fn html(&self, backticks: Backticks) -> String {
        let mut out = String::new();
        for block in &self.0 {
            match block {
                Block::Heading(text) => out += &format!("<h3>{}</h3>\n", escaped(text)),
                Block::Paragraph(text) => out += &format!("<p>{}</p>\n", backticks.html(text)),
                Block::Table(table) => table.html(backticks, &mut out),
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
