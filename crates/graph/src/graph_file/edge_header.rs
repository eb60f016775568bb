//! Recognising the header of an edge table.

use super::matrix_layout::bit;
use crate::table::{MAX_TITLE_ROWS, Row, Separator, Sheet, Table, counts_up, heading, is_number};

/// A header that gives the two columns of links.
#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Its index in the sample.
    pub row: usize,
    /// The indices of the two cells in that row.
    pub ends: [usize; 2],
    /// Whether they were chosen for their position alone.
    pub is_guessed: bool,
}

/// What may follow both of a pair of [`END_HEADINGS`].
const SUFFIXES: [&str; 6] = ["", "id", "link", "node", "nodeid", "name"];

/// Headings that nobody gives to a pair of links.
const END_HEADINGS: [(&str, &str); 14] = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("from", "to"),
    ("link", "neighbour"),
    ("link", "neighbor"),
    ("node", "neighbour"),
    ("node", "neighbor"),
    ("endnodes1", "endnodes2"),
    ("von", "nach"),
    ("origin", "destination"),
];

/// The two columns of links, if this row is a header.
pub(crate) fn end_columns(row: &Row, separator: Separator) -> Option<[usize; 2]> {
    // Between spaces, `from` and `to` further along are more likely the words of a title.
    let reach = if separator == Separator::Spaces {
        2
    } else {
        64
    };
    let headings: Vec<String> = row.cells.iter().take(reach).map(|c| heading(c)).collect();
    let find = |name: &str, suffix| {
        let is_it = |heading: &String| heading.strip_prefix(name) == Some(suffix);
        headings.iter().position(is_it)
    };
    END_HEADINGS.iter().find_map(|(a, b)| {
        let mut suffixes = SUFFIXES.into_iter();
        suffixes.find_map(|suffix| Some([find(a, suffix)?, find(b, suffix)?]))
    })
}

/// Whether the two are a known pair of headings.
pub(super) fn are_end_headings(a: &str, b: &str) -> bool {
    let (a, b) = (heading(a), heading(b));
    END_HEADINGS.iter().any(|(first, second)| {
        let suffix = a.strip_prefix(first).filter(|rest| SUFFIXES.contains(rest));
        suffix.is_some() && b.strip_prefix(second) == suffix
    })
}

/// Whether the cell is one of a known pair of headings.
pub(crate) fn is_end_heading(cell: &str) -> bool {
    let cell = heading(cell);
    END_HEADINGS.iter().any(|&(a, b)| cell == a || cell == b)
}

/// Pairs such as `u,v`, `link_a,link_b` and `Node 1,Node 2`, which can also be links' names.
pub(crate) fn could_be_headings(a: &str, b: &str) -> bool {
    const STEMS: [&str; 12] = [
        "", "link", "node", "vertex", "id", "name", "end", "v", "x", "var", "col", "column",
    ];
    const ENDINGS: [(&str, &str); 5] = [("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("x", "y")];
    let (a, b) = (heading(a), heading(b));
    let endings = STEMS
        .iter()
        .filter_map(|stem| a.strip_prefix(stem).zip(b.strip_prefix(stem)));
    endings.into_iter().any(|pair| ENDINGS.contains(&pair))
}

/// The two columns of links, if row `at` has such a pair beside other headings, as
/// `weight,link_a,link_b` does, and the table shows that they are not links' names.
fn likely_end_columns(table: &Table, at: usize) -> Option<[usize; 2]> {
    let cells = &table.sample[at].cells;
    let below = &table.sample[at + 1..];
    let is_spaced = table.separator() == Separator::Spaces;
    if is_spaced || !(3..64).contains(&cells.len()) || cells.iter().any(|cell| is_number(cell)) {
        return None;
    }
    let mut pairs = (0..cells.len()).flat_map(|a| (0..cells.len()).map(move |b| [a, b]));
    let ends = pairs.find(|&[a, b]| could_be_headings(&cells[a], &cells[b]))?;

    let is_an_end = |cell: &str| {
        ends.iter()
            .any(|&end| cells[end].eq_ignore_ascii_case(cell))
    };
    let recurs = below
        .iter()
        .flat_map(|row| &row.cells)
        .any(|cell| is_an_end(cell));
    let first_end = heading(&cells[ends[0]]);
    let is_alike = |cell: &str| !cell.is_empty() && series(&heading(cell)) == series(&first_end);
    let is_longer_series = cells.iter().filter(|cell| is_alike(cell)).count() > 2;
    let is_matrix = holds_only_bits(below, usize::from(cells[0].is_empty()));
    (!recurs && !is_longer_series && !is_matrix).then_some(ends)
}

/// Whether these are several rows of 0s and 1s, with at most a label each, as in a matrix.
/// The first `skip` cells of each are not looked at.
fn holds_only_bits(rows: &[Row], skip: usize) -> bool {
    let is_matrix_row = |row: &Row| {
        let others = row
            .cells
            .iter()
            .skip(skip)
            .filter(|cell| bit(cell).is_none());
        match others.take(2).collect::<Vec<_>>()[..] {
            [] => true,
            [label] => skip == 0 && !is_number(label),
            _ => false,
        }
    };
    rows.len() > 1 && rows.iter().all(is_matrix_row)
}

/// A name without its trailing number or last letter, and whether that was a number.
pub(crate) fn series(name: &str) -> (&str, bool) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.len() < name.len() {
        return (stem, true);
    }
    (name.strip_suffix(|_| true).unwrap_or(name), false)
}

/// The header, if it has a pair of headings that only a header has.
pub(super) fn known(table: &Table) -> Option<Header> {
    let mut top = table.sample.iter().enumerate().take(MAX_TITLE_ROWS + 1);
    top.find_map(|(row, cells)| {
        let ends = end_columns(cells, table.separator())?;
        Some(Header {
            row,
            ends,
            is_guessed: false,
        })
    })
}

/// The header, if it is known or the table shows that it is one.
pub(super) fn find(table: &Table) -> Option<Header> {
    known(table).or_else(|| {
        let row = table.find(|row| row.cells.len() > 1)?;
        let ends = likely_end_columns(table, row)?;
        Some(Header {
            row,
            ends,
            is_guessed: false,
        })
    })
}

/// The header of a table whose first column numbers its rows, as those of pandas and R do.
/// The links are in the next two columns, whatever heads them, and a weight may follow.
pub(super) fn after_index(table: &Table) -> Option<Header> {
    const INDEX_HEADINGS: [&str; 7] = ["index", "idx", "row", "no", "edge", "edgeid", "unnamed0"];
    let row = table.find(|row| row.cells.len() > 1)?;
    let header = &table.sample[row];
    let sheet = Sheet::headed(table, row).ok()?;
    let ([index, a, b] | [index, a, b, _]) = &sheet.headings[..] else {
        return None;
    };
    let are_usual = could_be_headings(a, b) && !is_number(a) || (a == "0" && b == "1");
    let mut numbers = sheet.sample_of(0);
    let first_end = usize::from(!sheet.has_unheaded_index());
    let is_indexed = if sheet.has_unheaded_index() {
        // Otherwise this may be a title above a weighted path.
        let is_one_series = series(a) == series(b) && !is_number(a);
        are_usual || is_one_series || header.quoted || !sheet.sample_of(2).all(is_number)
    } else if heading(index).is_empty() {
        numbers.all(|cell| cell.parse::<u64>().is_ok())
    } else {
        INDEX_HEADINGS.contains(&&*heading(index)) && counts_up(numbers)
    };
    (is_indexed && !sheet.sample().is_empty()).then_some(Header {
        row,
        ends: [first_end, first_end + 1],
        is_guessed: !are_usual,
    })
}
