//! Edge tables whose header names the two columns of links.

use crate::Graph;
use crate::builder::Builder;
use crate::error::{Problem, ReadError};
use crate::number::Number;
use crate::rows::{Row, Separator};
use crate::table::{Table, heading};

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

/// Reads the table, or returns `None` if it has no such header. What is above it is a title.
pub(crate) fn read(table: &Table) -> Result<Option<Graph>, ReadError> {
    let columns = |row: &Row| end_columns(row, table.separator());
    let found = table.find(|row| columns(row).is_some());
    let Some((at, ends)) = found.and_then(|at| Some((at, columns(&table.sample[at])?))) else {
        return Ok(None);
    };
    let header = &table.sample[at];
    let headed = |name: &str| header.cells.iter().filter(|c| heading(c) == name).count();
    if let Some(name) = (ends.iter().map(|&end| header.cell(end))).find(|n| headed(&heading(n)) > 1)
    {
        return Err(Problem::RepeatedColumn(name.into()).at(header.line));
    }
    let weight = header.cells.iter().position(|c| heading(c) == "weight");

    let mut edges = Builder::default();
    let mut summary = None;
    table.for_each(at + 1, |row| {
        if row.cells == header.cells {
            return Ok(());
        }
        row.check_fits(header)?;
        summary = (row.is_summary() && edges.index(row.cell(0)).is_none())
            .then(|| Problem::SummaryOrLinks(row.text.into()).at(row.line));
        match ends.map(|end| row.cell(end)) {
            [name, ""] | ["", name] => {
                if table.separator() != Separator::Spaces && row.width == 1 {
                    let spaced = || edges.names().iter().any(|name| name.contains(' '));
                    row.check_one_name(|| spaced() || edges.names().is_empty())?;
                }
                edges.link(name).map(drop)
            }
            [a, b] => {
                let weight = weight.and_then(|column| Number::parse(row.cell(column)));
                if weight.is_some_and(|weight| weight.value == 0.0) {
                    return Err(Problem::ZeroWeight);
                }
                edges.join(a, b)
            }
        }
    })?;
    match summary {
        Some(error) => Err(error),
        None => edges.with_whole_numbers()?.finish().map(Some),
    }
}
