//! Splitting text into rows of cells.
//!
//! The `csv` crate does not fit: it cannot split at runs of spaces, misses a quote after a stray
//! space, and takes the rest of the file as one cell when a quote is never closed.

use std::borrow::Cow;

use memchr::memchr;

use crate::error::{Problem, ReadError};
use crate::{GraphError, MAX_LINKS};

/// What stands between the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    /// Exactly one of this ASCII character.
    Mark(u8),
    /// Any run of white space.
    Spaces,
}

/// A row that has something in it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row<'a> {
    pub line: usize,
    /// The first line of the row as it is in the file.
    pub text: &'a str,
    /// Trimmed and unquoted, without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
    /// The number of cells, with the empty ones at the end.
    pub width: usize,
    /// Whether any cell was in quotes.
    pub quoted: bool,
    /// The dictionary that networkx writes after an edge, which is not among the cells.
    pub attributes: &'a str,
}

impl Row<'_> {
    /// The cell in `column`, which is empty past the end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Whether the row starts as the totals under a spreadsheet's table do.
    pub fn is_summary(&self) -> bool {
        let first = self.cell(0).trim_end_matches(':');
        let words = ["total", "totals", "grand total", "sum"];
        words.iter().any(|word| first.eq_ignore_ascii_case(word))
    }

    /// Whether the row is a line drawn under a header, as in Markdown.
    fn is_rule(&self) -> bool {
        let is_stroke =
            |cell: &str| cell.len() > 2 && cell.bytes().all(|byte| b"-=:+|".contains(&byte));
        !self.quoted && self.cells.iter().all(|cell| is_stroke(cell))
    }

    pub fn check_not_summary(&self) -> Result<(), Problem> {
        if self.is_summary() {
            return Err(Problem::Summary(self.text.into()));
        }
        Ok(())
    }

    /// Refuses a lone unquoted cell that another separator would split.
    pub fn check_one_name(&self, spaces_allowed: impl Fn() -> bool) -> Result<(), Problem> {
        let name = self.cell(0);
        let splits = name.contains([',', ';', '\t']) || (name.contains(' ') && !spaces_allowed());
        if splits && !self.quoted {
            return Err(Problem::MixedSeparators(self.text.into()));
        }
        Ok(())
    }
}

/// A cursor over the rows of a text, which passes over comments and empty rows.
#[derive(Debug, Clone)]
pub(crate) struct Rows<'a> {
    rest: &'a str,
    /// The number of lines consumed.
    line: usize,
    started: bool,
    pub separator: Separator,
    /// The number of empty columns to the left of the table.
    pub margin: usize,
    /// Whether the first cell of each row is dropped.
    pub drops_index: bool,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, lines_above: usize, separator: Separator) -> Self {
        Self {
            rest: text,
            line: lines_above,
            started: false,
            separator,
            margin: 0,
            drops_index: false,
        }
    }

    /// Reads the next row into `row`, reusing its memory. Returns whether there was one.
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool, ReadError> {
        while !self.rest.is_empty() {
            let empty_lines = self.rest.bytes().take_while(|&byte| byte == b'\n').count();
            self.rest = &self.rest[empty_lines..];
            self.line += empty_lines;
            let from_line = self.rest;
            row.text = self.take_line();
            row.line = self.line;
            row.quoted = false;
            row.cells.clear();
            let split = match self.is_comment(row.text) {
                Ok(true) => continue,
                Ok(false) => self.split(from_line, row),
                Err(problem) => Err(problem),
            };
            split.map_err(|problem| problem.at(row.line))?;
            if self.margin > 0 {
                let margin = row.cells.iter().take(self.margin);
                let margin = margin.take_while(|cell| cell.is_empty()).count();
                row.cells.drain(..margin);
            }
            if self.drops_index && row.cells.len() > 1 {
                row.cells.remove(0);
            }
            row.width = row.cells.len();
            while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !row.cells.is_empty() && !row.is_rule() {
                self.started = true;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_line(&mut self) -> &'a str {
        let end = memchr(b'\n', self.rest.as_bytes());
        let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest.get(1..).unwrap_or("");
        self.line += 1;
        line
    }

    fn is_comment(&self, line: &str) -> Result<bool, Problem> {
        let line = line.trim_start();
        let Some(remark) = line.strip_prefix('#') else {
            let starts = ["% ", "%\t", "%%", "// ", "```"];
            // Further down, and in a spreadsheet's cells, a name may start with `%`.
            let is_banner =
                !self.started && line.starts_with('%') && !line.contains(|c| self.is_mark(c));
            return Ok(is_banner
                || matches!(line, "" | "%")
                || starts.iter().any(|start| line.starts_with(start)));
        };
        let Separator::Mark(mark) = self.separator else {
            return Ok(true);
        };
        // Spreadsheets do not quote a name such as `#1`, nor a first column headed `#`.
        let mark = char::from(mark);
        if !self.started && mark != '\t' && remark.starts_with(mark) {
            return Ok(false);
        }
        let like_a_name = |c: char| c.is_ascii_digit() || (self.started && c.is_alphabetic());
        if remark.starts_with(like_a_name) && remark.contains(mark) {
            return Err(Problem::CommentOrRow(line.into()));
        }
        Ok(true)
    }

    /// Splits the line just taken. `from_line` is the text from its start to the file's end.
    fn split(&mut self, from_line: &'a str, row: &mut Row<'a>) -> Result<(), Problem> {
        let mut at = 0;
        let mut end = without_attributes(row.text).len();
        row.attributes = row.text[end..].split_inclusive('}').next().unwrap_or("");
        loop {
            if row.cells.len() > 2 * MAX_LINKS {
                return Err(GraphError::TooManyLinks.into());
            }
            let is_padding = |c: char| c.is_whitespace() && !self.is_mark(c);
            let mut rest = from_line[at..end].trim_start_matches(is_padding);
            at = end - rest.len();
            let mut quoted = None;
            if rest.starts_with('"') {
                let reach = match self.separator {
                    Separator::Mark(_) => &from_line[at..],
                    Separator::Spaces => rest,
                };
                let (cell, length) = unquote(reach).ok_or(Problem::UnclosedQuote)?;
                while at + length > end {
                    let start = from_line.len() - self.rest.len();
                    if at + length <= start {
                        end = at + length;
                    } else {
                        end = start + self.take_line().len();
                    }
                }
                rest = &from_line[at + length..end];
                quoted = Some(cell);
            } else if self.separator == Separator::Spaces
                && (rest.is_empty() || rest.starts_with('#'))
            {
                return Ok(());
            }
            let (plain, next) = self.plain_cell(rest);
            row.cells.push(match quoted {
                Some(cell) if plain.trim_start().is_empty() => {
                    row.quoted = true;
                    cell
                }
                // As in `"big" room`, the quotes are part of the name.
                Some(_) => from_line[at..end - rest.len() + plain.len()]
                    .trim_end()
                    .into(),
                None => plain.trim_end().into(),
            });
            match next {
                Some(next) => at = end - next.len(),
                None => return Ok(()),
            }
        }
    }

    fn is_mark(&self, c: char) -> bool {
        matches!(self.separator, Separator::Mark(mark) if char::from(mark) == c)
    }

    /// The text up to the next separator or comment, and what follows a separator.
    fn plain_cell(&self, text: &'a str) -> (&'a str, Option<&'a str>) {
        let Separator::Mark(mark) = self.separator else {
            let split = text.split_once(char::is_whitespace);
            return split.map_or((text, None), |(cell, next)| (cell, Some(next)));
        };
        for (at, byte) in text.bytes().enumerate() {
            if byte == mark {
                return (&text[..at], Some(&text[at + 1..]));
            }
            if byte == b'#' && starts_comment(&text[..at], &text[at + 1..]) {
                return (&text[..at], None);
            }
        }
        (text, None)
    }
}

/// Whether a `#` inside a cell starts a comment, unlike those in `Room #2` and `Room # 2`.
fn starts_comment(before: &str, after: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let after_number = || before.trim_end().chars().all(|c| is_digit(c) || c == '.');
    let before_words = || after.starts_with(' ') && !after.trim_start().starts_with(is_digit);
    (before.is_empty() || before.ends_with([' ', '\t']))
        && (before_words() || (!before.is_empty() && after_number()))
}

/// Drops the Python dictionary that networkx writes after an edge.
fn without_attributes(line: &str) -> &str {
    if memchr(b'{', line.as_bytes()).is_none() {
        return line;
    }
    let starts = [line.find("{'"), line.find("{}")];
    let Some(start) = starts.into_iter().flatten().min() else {
        return line;
    };
    let (edge, attributes) = line.split_at(start);
    let comment = |(_, after): (_, &str)| after.trim_start().starts_with('#');
    let ends_line = attributes.trim_end().ends_with('}');
    if edge.ends_with([' ', '\t', ',', ';', '|'])
        && (ends_line || attributes.rsplit_once('}').is_some_and(comment))
    {
        edge
    } else {
        line
    }
}

/// The trimmed content of the quoted cell that starts `text`, and its length with the quotes.
fn unquote(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let mut end = 1;
    loop {
        end += text[end..].find('"')? + 1;
        if !text[end..].starts_with('"') {
            break;
        }
        end += 1;
    }
    let content = text[1..end - 1].trim();
    if content.contains('"') {
        Some((content.replace("\"\"", "\"").into(), end))
    } else {
        Some((content.into(), end))
    }
}
