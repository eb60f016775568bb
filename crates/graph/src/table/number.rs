//! Numbers as people and spreadsheets write them.

use crate::error::{Excerpt, Problem, ReadError};

/// A finite number read from a cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Number {
    pub value: f64,
    /// The decimal mark, if there is one.
    pub mark: Option<char>,
    /// Whether the mark could as well separate thousands, as in `1,234`.
    pub ambiguous: bool,
}

impl Number {
    /// Reads `12.5`, `12,5`, `1e3`, `−4`, `1,234.5`, `1.234,5` or `1 234`.
    pub fn parse(cell: &str) -> Option<Self> {
        let (sign, digits) = match cell.strip_prefix(['-', '−']) {
            Some(digits) => (-1.0, digits),
            None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
        };
        if !digits.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',') {
            return None;
        }
        let last_mark = digits.chars().rfind(|&c| c == '.' || c == ',');
        let mark = last_mark.filter(|&mark| digits.matches(mark).count() == 1);
        let parts = mark.and_then(|mark| digits.split_once(mark));
        let (whole, fraction) = parts.unwrap_or((digits, ""));
        let grouped = whole.contains(is_group_separator);
        let value: f64 = if grouped || mark == Some(',') {
            if grouped && !is_in_thousands(whole) {
                return None;
            }
            let whole = whole.replace(is_group_separator, "");
            format!("{whole}.{fraction}").parse().ok()?
        } else {
            digits.parse().ok()?
        };
        value.is_finite().then(|| Self {
            value: sign * value,
            mark,
            ambiguous: mark.is_some() && !grouped && is_in_thousands(digits),
        })
    }
}

pub(crate) fn is_number(cell: &str) -> bool {
    Number::parse(cell).is_some()
}

/// What a file's numbers show about its decimal mark, which settles cells such as `1,234`.
pub(crate) struct DecimalMarks {
    /// The mark that goes with the table's separator.
    usual: char,
    certain: Vec<char>,
    /// The first ambiguous cell with each mark.
    doubtful: Vec<DoubtfulCell>,
}

struct DoubtfulCell {
    mark: char,
    cell: Excerpt,
    line: usize,
}

impl DecimalMarks {
    pub fn new(usual: char) -> Self {
        Self {
            usual,
            certain: Vec::new(),
            doubtful: Vec::new(),
        }
    }

    pub fn observe(&mut self, number: Number, cell: &str, line: usize) {
        let Some(mark) = number.mark else { return };
        if !number.ambiguous && !self.certain.contains(&mark) {
            self.certain.push(mark);
        } else if number.ambiguous && self.doubtful.iter().all(|seen| seen.mark != mark) {
            let cell = cell.into();
            self.doubtful.push(DoubtfulCell { mark, cell, line });
        }
    }

    /// The number in a cell, which `unit` may follow in any letter case.
    pub fn read(&mut self, cell: &str, unit: &str, line: usize) -> Option<f64> {
        let digits = cell.trim_end_matches(char::is_alphabetic);
        let suffix = &cell[digits.len()..];
        let number = Number::parse(digits.trim_end())?;
        self.observe(number, cell, line);
        (suffix.is_empty() || suffix.eq_ignore_ascii_case(unit)).then_some(number.value)
    }

    /// The file's decimal mark, unless it uses both. An error if that leaves a cell in doubt.
    pub fn settle(self) -> Result<Option<char>, ReadError> {
        let mark = match self.certain[..] {
            [] => Some(self.usual),
            [mark] => Some(mark),
            _ => None,
        };
        match self
            .doubtful
            .into_iter()
            .find(|cell| Some(cell.mark) != mark)
        {
            Some(doubt) => Err(Problem::DecimalOrThousands(doubt.cell).at(doubt.line)),
            None => Ok(mark),
        }
    }
}

fn is_group_separator(c: char) -> bool {
    matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace()
}

fn is_in_thousands(text: &str) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = text.split(is_group_separator);
    let first = groups.next().unwrap_or("");
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group))
}
