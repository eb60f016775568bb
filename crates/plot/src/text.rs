//! Measuring, shortening and wrapping text without a font file.

use unicode_width::UnicodeWidthChar;

use crate::palette::{Colour, INK, MUTED};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Font {
    pub size: f64,
    pub bold: bool,
    pub colour: Colour,
}

impl Font {
    pub const TITLE: Self = Self {
        size: 17.0,
        bold: true,
        colour: INK,
    };
    pub const SECTION_TITLE: Self = Self {
        size: 15.0,
        ..Self::TITLE
    };
    pub const PANEL_TITLE: Self = Self {
        size: 13.0,
        ..Self::TITLE
    };
    pub const LABEL: Self = Self {
        size: 12.0,
        bold: false,
        colour: INK,
    };
    pub const SMALL: Self = Self {
        size: 11.0,
        ..Self::LABEL
    };
    pub const NOTE: Self = Self {
        colour: MUTED,
        ..Self::LABEL
    };

    pub fn line_height(self) -> f64 {
        self.size * 1.25
    }

    /// The viewer picks the font, so these are the widths of a wide one, DejaVu Sans, by class.
    fn advance(self, c: char) -> f64 {
        let em = match c {
            'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' | ' ' | '/' => 0.32,
            'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' | '!' => 0.4,
            'm' | 'M' | 'W' | '%' | '@' | '…' | '—' => 1.0,
            'w' | '<' | '>' | '=' | '+' | '&' | '#' | '−' | '×' | '→' => 0.84,
            _ if c.is_uppercase() => 0.76,
            _ => match c.width() {
                Some(0) => 0.0,
                Some(1) => 0.63,
                _ => 1.05,
            },
        };
        em * self.size * if self.bold { 1.1 } else { 1.0 }
    }

    pub fn width(self, text: &str) -> f64 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    pub fn widest<T: AsRef<str>>(self, texts: impl IntoIterator<Item = T>) -> f64 {
        texts
            .into_iter()
            .map(|text| self.width(text.as_ref()))
            .fold(0.0, f64::max)
    }

    /// The length in bytes of as many of `chars` as fit in `width`.
    fn fitting(self, chars: impl Iterator<Item = char>, width: f64) -> usize {
        let mut used = 0.0;
        let fits = |&c: &char| {
            used += self.advance(c);
            used <= width
        };
        chars.take_while(fits).map(char::len_utf8).sum()
    }

    /// Cuts out the middle of text that is too wide: names mostly differ at their ends.
    pub fn shorten(self, text: &str, width: f64) -> String {
        if self.width(text) <= width {
            return text.to_owned();
        }
        let half = (width - self.advance('…')) / 2.0;
        let head = &text[..self.fitting(text.chars(), half)];
        let tail = &text[text.len() - self.fitting(text.chars().rev(), half)..];
        format!("{head}…{tail}")
    }

    /// Breaks text into lines, at spaces where it can. The last line allowed is shortened.
    pub fn wrap(self, text: &str, width: f64, max_lines: usize) -> Vec<String> {
        let mut lines = Vec::new();
        let mut rest = text.trim();
        while !rest.is_empty() {
            let fits = self.fitting(rest.chars(), width);
            if fits == 0 || fits == rest.len() || lines.len() + 1 >= max_lines {
                lines.push(self.shorten(rest, width));
                break;
            }
            let end = if rest[fits..].starts_with(' ') {
                fits
            } else {
                rest[..fits].rfind(' ').unwrap_or(fits)
            };
            lines.push(rest[..end].to_owned());
            rest = rest[end..].trim_start();
        }
        lines
    }
}

/// Replaces the characters that XML forbids, and those that would not show.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| match c {
            '\t' | '\n' | '\r' => ' ',
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                char::REPLACEMENT_CHARACTER
            }
            _ => c,
        })
        .collect()
}

/// A count with commas between the thousands.
pub(crate) fn grouped(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortened_names_keep_both_ends() {
        let short = Font::LABEL.shorten("access point in the east wing, room 217", 100.0);
        assert!(
            short.starts_with("acces") && short.ends_with("217"),
            "{short}"
        );
        assert!(Font::LABEL.width(&short) <= 100.0);
    }

    #[test]
    fn wrapping_prefers_spaces_and_breaks_text_that_has_none() {
        assert_eq!(
            Font::LABEL.wrap("one two three", 60.0, 3),
            ["one two", "three"]
        );
        assert_eq!(
            Font::LABEL.wrap("会議室の無線", 40.0, 3),
            ["会議室", "の無線"]
        );
    }
}
