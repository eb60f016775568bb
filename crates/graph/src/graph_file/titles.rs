//! Telling a title or an unknown header from the first links of a list.
//!
//! Since a link's name can be any text, a title can look like links. The rows at the top are
//! therefore judged against the names in the rest of the file.

use super::builder::Builder;
use super::edge_header::{could_be_headings, series};
use super::edge_list::Entry;
use crate::error::Problem;
use crate::table::{Row, Separator, is_number};

/// What a row with no links above it is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Links,
    /// Links, or else the column numbers that pandas writes for a header.
    LinksOrColumnNumbers,
    /// A usual pair of headings above numbered links, which needs no note.
    PlainHeader,
    /// A usual pair of headings, which could still be links.
    LikelyHeader,
    /// Unknown headings, one for each column below.
    OtherHeader,
    /// Unlike anything below it.
    Title,
    Doubt,
}

/// The names that occur below some row.
pub(super) struct Names<'a> {
    pub rows: &'a [Row<'a>],
    pub rest: &'a Builder,
}

impl Names<'_> {
    fn all(&self) -> impl Iterator<Item = &str> {
        let near = self.rows.iter().flat_map(|row| match Entry::of(row) {
            Ok(Entry::Lone(name)) => vec![name],
            Ok(Entry::Edge(a, b, _)) => vec![a, b],
            Err(_) => Vec::new(),
        });
        near.chain(self.rest.names().iter().map(String::as_str))
    }

    fn contain(&self, name: &str) -> bool {
        self.all().any(|other| other == name)
    }

    /// Whether all are numbers, but for a header's, which are in the first rows only.
    fn are_numbers(&self) -> bool {
        let rest = self.rest.names();
        if rest.is_empty() {
            self.all().all(is_number)
        } else {
            rest.iter().all(|name| is_number(name))
        }
    }

    /// Whether `name` is a number, is among them, or is of a series with one, as `AP3` is with
    /// `AP12` and `c` with `a`.
    fn could_include(&self, name: &str) -> bool {
        is_number(name) || self.all().any(|other| series(other) == series(name))
    }
}

/// An error is a damaged row of links.
pub(super) fn judge(row: &Row, separator: Separator, below: &Names) -> Result<Verdict, Problem> {
    let is_spaced = separator == Separator::Spaces;
    let entry = Entry::of(row);
    if below.all().next().is_none() {
        return entry.map(|_| Verdict::Links);
    }
    match entry {
        Err(problem) if is_damaged_edge(row, is_spaced, below) => Err(problem),
        Err(_) if !is_spaced && heads_each_column(row, below) => Ok(Verdict::OtherHeader),
        Err(_) => Ok(Verdict::Title),
        Ok(Entry::Lone(name)) => Ok(judge_lone(name, is_spaced && row.quoted, is_spaced, below)),
        Ok(Entry::Edge(..)) if are_column_numbers(row) => {
            Ok(judge_column_numbers(separator, below))
        }
        Ok(Entry::Edge(a, _, Some(_))) if below.could_include(a) => Ok(Verdict::Links),
        Ok(Entry::Edge(a, b, _)) => {
            let is_set_apart = below
                .rows
                .first()
                .is_some_and(|next| next.line > row.line + 1);
            Ok(judge_pair(a, b, is_spaced && !is_set_apart, below))
        }
    }
}

fn heads_each_column(row: &Row, below: &Names) -> bool {
    let next = below.rows.first();
    next.is_some_and(|next| next.cells.len() == row.cells.len())
}

/// A damaged row is told from a title by the links that it names.
fn is_damaged_edge(row: &Row, is_spaced: bool, below: &Names) -> bool {
    let is_link = |name: &str| is_number(name) || below.contain(name);
    let links = row
        .cells
        .iter()
        .take(64)
        .filter(|cell| is_link(cell))
        .count();
    let is_in_series = below.could_include(row.cell(0)) && below.could_include(row.cell(1));
    let is_header = !is_spaced && could_be_headings(row.cell(0), row.cell(1));
    // As `Meeting A Lab` does, whose first name lacks its quotes.
    let ends_in_a_link = row
        .cells
        .last()
        .is_some_and(|last| is_spaced && !is_number(last) && below.contain(last));
    is_link(row.cell(0))
        || ends_in_a_link
        || 2 * links > row.cells.len()
        || (is_in_series && !is_header)
}

fn judge_lone(name: &str, is_marked_as_name: bool, is_spaced: bool, below: &Names) -> Verdict {
    if is_marked_as_name || below.could_include(name) {
        Verdict::Links
    } else if name.contains(' ') {
        let have_spaces = below.all().any(|other| other.contains(' '));
        if have_spaces {
            Verdict::Doubt
        } else {
            Verdict::Title
        }
    } else if below.are_numbers() || !is_spaced {
        Verdict::Doubt
    } else {
        Verdict::Links
    }
}

fn are_column_numbers(row: &Row) -> bool {
    row.cells == ["0", "1"] || row.cells == ["0", "1", "2"]
}

/// pandas heads unnamed columns `0,1`, which is also how many a list of numbered links starts.
fn judge_column_numbers(separator: Separator, below: &Names) -> Verdict {
    if !below.all().any(is_number) {
        Verdict::LikelyHeader
    } else if separator != Separator::Mark(b',')
        || below.rest.joins("0", "1")
        || below.rows.iter().any(joins_0_and_1)
    {
        Verdict::Links
    } else {
        Verdict::LinksOrColumnNumbers
    }
}

fn joins_0_and_1(row: &Row) -> bool {
    matches!(
        Entry::of(row),
        Ok(Entry::Edge("0", "1", _) | Entry::Edge("1", "0", _))
    )
}

/// `is_in_plain_list` says that the pair is typed like the rows below, with nothing to set it apart.
fn judge_pair(a: &str, b: &str, is_in_plain_list: bool, below: &Names) -> Verdict {
    let recurs = |name: &str| !is_number(name) && below.contain(name);
    if recurs(a) || recurs(b) || is_number(a) && is_number(b) {
        return Verdict::Links;
    }
    if below.are_numbers() {
        return judge_pair_above_numbers(a, b);
    }
    if below.could_include(a) || below.could_include(b) {
        Verdict::Links
    } else if could_be_headings(a, b) {
        Verdict::LikelyHeader
    } else if is_in_plain_list {
        Verdict::Links
    } else {
        Verdict::Doubt
    }
}

fn judge_pair_above_numbers(a: &str, b: &str) -> Verdict {
    if could_be_headings(a, b) {
        let could_be_links = matches!(&*a.to_lowercase(), "a" | "x");
        if could_be_links {
            Verdict::LikelyHeader
        } else {
            Verdict::PlainHeader
        }
    } else if is_number(a) || is_number(b) || series(a) == series(b) {
        // `Figure 1` is a title, but `hub 1` is an edge.
        Verdict::Doubt
    } else {
        Verdict::Title
    }
}
