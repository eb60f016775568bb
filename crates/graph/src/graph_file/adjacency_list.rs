//! Adjacency lists: a link and then its neighbours on each row, as in `a b c` or `a: b, c`.

use foldhash::HashSet;

use super::builder::Builder;
use crate::Graph;
use crate::error::{Problem, ReadError};
use crate::table::{Row, Separator, Table};

pub(super) fn read(table: &Table) -> Result<Graph, ReadError> {
    let mut edges = Builder::default();
    table.for_each(0, |row| {
        let (name, first_neighbour) = split_at_colon(row).unwrap_or((row.cell(0), ""));
        let link = edges.link(name)?;
        let others = row.cells[1..].iter().map(|cell| match table.separator() {
            Separator::Spaces if !row.quoted => cell.trim_matches([',', ':']),
            _ => cell,
        });
        for neighbour in std::iter::once(first_neighbour)
            .chain(others)
            .filter(|name| !name.is_empty())
        {
            let neighbour = edges.link(neighbour)?;
            edges.edge(link, neighbour)?;
        }
        Ok(())
    })?;
    edges.with_whole_numbers()?.finish()
}

/// networkx starts one row with each node. Where that fails, it has written names with spaces.
pub(super) fn check_a_row_each(table: &Table) -> Result<(), ReadError> {
    let mut heads = HashSet::default();
    table.for_each(0, |row| {
        if heads.insert(row.cell(0).to_owned()) {
            Ok(())
        } else {
            Err(Problem::SplitNames(row.cell(0).into()))
        }
    })?;
    table.for_each(0, |row| {
        match row.cells.iter().find(|cell| !heads.contains(&***cell)) {
            Some(stray) => Err(Problem::SplitNames(stray.into())),
            None => Ok(()),
        }
    })
}

/// The link and what follows it in the first cell, if a colon parts them as in `a:` or `a: b`.
pub(super) fn split_at_colon<'r>(row: &'r Row) -> Option<(&'r str, &'r str)> {
    let first = row.cell(0);
    let parts = first
        .split_once(": ")
        .or(first.strip_suffix(':').map(|name| (name, "")));
    parts
        .filter(|_| !row.quoted)
        .map(|(name, rest)| (name.trim_end(), rest.trim_start()))
}
