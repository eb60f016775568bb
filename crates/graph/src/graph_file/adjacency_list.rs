//! Adjacency lists: a link and then its neighbours on each row, as in `a b c` or `a: b, c`.

use foldhash::HashSet;

use super::builder::{Builder, integer};
use crate::Graph;
use crate::error::{Problem, ReadError};
use crate::table::{Row, Separator, Table};

pub(super) fn read(table: &Table) -> Result<Graph, ReadError> {
    let mut edges = Builder::default();
    table.for_each(0, |row| {
        let (name, first_neighbour) = split_at_colon(row).unwrap_or((row.cell(0), ""));
        let link = match row.cells.len() == 1 && first_neighbour.is_empty() {
            true => edges.lone_link(name)?,
            false => edges.link(name)?,
        };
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

/// The link that starts each row, unless one starts two.
fn heads(
    table: &Table,
    head_of: for<'r> fn(&'r Row) -> &'r str,
) -> Result<HashSet<String>, ReadError> {
    let mut heads = HashSet::default();
    table.for_each(0, |row| match heads.insert(head_of(row).to_owned()) {
        true => Ok(()),
        false => Err(Problem::SplitNames(head_of(row).into())),
    })?;
    Ok(heads)
}

/// Any rows of words can be read as an adjacency list. In a real one no link has two rows, and the
/// links are numbered, or most of them have a row.
pub(super) fn fits(table: &Table) -> bool {
    let Ok(heads) = heads(table, |row| {
        split_at_colon(row).map_or(row.cell(0), |(name, _)| name)
    }) else {
        return false;
    };
    read(table).is_ok_and(|graph| {
        let are_numbers = graph.names().iter().all(|name| integer(name).is_some());
        are_numbers || 2 * heads.len() > graph.len()
    })
}

/// networkx starts one row with each node. Where that fails, it has written names with spaces.
pub(super) fn check_a_row_each(table: &Table) -> Result<(), ReadError> {
    let heads = heads(table, |row| row.cell(0))?;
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
