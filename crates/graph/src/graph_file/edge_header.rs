//! Recognising the header of an edge table.

use crate::table::Number;
use crate::table::{MAX_TITLE_ROWS, Table, heading};
use crate::table::{Row, Separator};

/// Headings that nobody gives to a pair of links. A suffix such as `id` may follow both.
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
        (headings.iter()).position(|heading| heading.strip_prefix(name) == Some(suffix))
    };
    END_HEADINGS.iter().find_map(|(a, b)| {
        let mut suffixes = ["", "id", "link", "node", "name"].into_iter();
        suffixes.find_map(|suffix| Some([find(a, suffix)?, find(b, suffix)?]))
    })
}

/// Whether the cell is one of a known pair of headings.
pub(crate) fn is_end_heading(cell: &str) -> bool {
    let cell = heading(cell);
    END_HEADINGS.iter().any(|&(a, b)| cell == a || cell == b)
}

/// Pairs such as `u,v`, `link_a,link_b` and `Node 1,Node 2`, which can also be links' names.
pub(crate) fn could_be_headings(a: &str, b: &str) -> bool {
    const STEMS: [&str; 7] = ["", "link", "node", "vertex", "id", "name", "end"];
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
    let is_text = |cell: &str| Number::parse(cell).is_none();
    if !(3..64).contains(&cells.len()) || !cells.iter().all(|cell| is_text(cell)) {
        return None;
    }
    let mut pairs = (0..cells.len()).flat_map(|a| (0..cells.len()).map(move |b| [a, b]));
    let ends = pairs.find(|&[a, b]| could_be_headings(&cells[a], &cells[b]))?;
    let alike = |cell: &str| series(&heading(cell)) == series(&heading(&cells[ends[0]]));
    let below = table.sample[at + 1..].iter().flat_map(|row| &row.cells);
    let recurs = below.into_iter().any(|cell| {
        ends.iter()
            .any(|&end| cells[end].eq_ignore_ascii_case(cell))
    });
    let others = cells
        .iter()
        .filter(|cell| !cell.is_empty() && alike(cell))
        .count()
        > 2;
    let is_matrix = holds_only_bits(&table.sample[at + 1..]);
    (!recurs && !others && !is_matrix && table.separator() != Separator::Spaces).then_some(ends)
}

/// Whether these are several rows of 0s and 1s, with at most a label each, as in a matrix.
fn holds_only_bits(rows: &[Row]) -> bool {
    let cells = rows.iter().flat_map(|row| &row.cells);
    let mut numbers = cells.filter_map(|cell| Number::parse(cell));
    let has_text_pair = |row: &Row| {
        row.cells
            .iter()
            .filter(|cell| !cell.is_empty() && Number::parse(cell).is_none())
            .count()
            > 1
    };
    rows.len() > 1
        && !rows.iter().any(has_text_pair)
        && numbers.all(|number| number.value == 0.0 || number.value == 1.0)
}

/// A name without its trailing number or last letter, and whether that was a number.
pub(crate) fn series(name: &str) -> (&str, bool) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.len() < name.len() {
        return (stem, true);
    }
    (name.strip_suffix(|_| true).unwrap_or(name), false)
}

/// The index of the header row, and the two columns of links.
pub(crate) fn find(table: &Table) -> Option<(usize, [usize; 2])> {
    let mut top = (table.sample.iter().enumerate()).take(MAX_TITLE_ROWS + 1);
    let known = top
        .clone()
        .find_map(|(at, row)| Some((at, end_columns(row, table.separator())?)));
    let likely = || {
        let (at, _) = top.find(|(_, row)| row.cells.len() > 1)?;
        Some((at, likely_end_columns(table, at)?))
    };
    known.or_else(likely)
}
