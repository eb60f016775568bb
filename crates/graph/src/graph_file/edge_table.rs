//! Edge tables whose header names the two columns of links.

use super::builder::Builder;
use super::edge_header;
use crate::Graph;
use crate::error::{Problem, ReadError};
use crate::table::Number;
use crate::table::Separator;
use crate::table::{Table, heading};

/// Reads the table, or returns `None` if it has no known header. What is above it is a title.
pub(crate) fn read(table: &Table) -> Result<Option<Graph>, ReadError> {
    let Some((at, ends)) = edge_header::find(table) else {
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
            .then(|| Problem::Summary(row.text.into()).at(row.line));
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
