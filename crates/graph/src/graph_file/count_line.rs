//! Edge lists that start with their counts: `LINKS EDGES`, on one line or two, or `LINKS` alone.
//!
//! Such a line is also a valid edge. It is taken for counts only if the rows below bear them out.

use foldhash::HashSet;

use super::builder::Builder;
use super::edge_header::could_be_headings;
use super::edge_list::List;
use super::preamble::Declared;
use crate::Graph;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::{Row, Table, is_number};

/// Above so few edges, a first row is often near their number by chance.
const FEW_EDGES: usize = 2;

struct Counts {
    links: usize,
    edges: Option<usize>,
    line: usize,
    /// The index of the first row of counts, and of the first below them.
    at: usize,
    first_row: usize,
}

impl Counts {
    fn find(table: &Table) -> Option<Self> {
        let at = table.find(|row| is_number(row.cell(0)))?;
        let numbers = |row: &Row| {
            row.cells
                .iter()
                .take(4)
                .map(|cell| cell.parse().ok())
                .collect::<Option<Vec<usize>>>()
        };
        let next = table
            .sample
            .get(at + 1)
            .and_then(numbers)
            .unwrap_or_default();
        let (links, edges, rows) = match (&numbers(&table.sample[at])?[..], &next[..]) {
            (&[links, edges], _) => (links, Some(edges), 1),
            // Matrix Market's rows, columns and entries, in a file that has lost its banner.
            (&[links, columns, edges], _) if columns == links => (links, Some(edges), 1),
            (&[links], &[edges]) => (links, Some(edges), 2),
            (&[links], _) => (links, None, 1),
            _ => return None,
        };
        let line = table.sample[at].line;
        Some(Self {
            links,
            edges,
            line,
            at,
            first_row: at + rows,
        })
    }

    /// A quick test on the first rows, which spares an ordinary list from being read twice.
    fn could_hold(&self, table: &Table) -> bool {
        let most = self.links.max(self.edges.unwrap_or(0));
        let rows = &table.sample[self.first_row..];
        let names: HashSet<&str> = rows
            .iter()
            .flat_map(|row| row.cells.iter().take(2))
            .map(|cell| &**cell)
            .collect();
        let are_numbers = names.iter().all(|name| is_number(name));
        let is_edge_of_networkx = !table.sample[self.at].attributes.is_empty();
        // A title may stand above counts, but a header or links may not.
        let follows_a_title = table.sample[..self.at]
            .last()
            .is_none_or(|above| are_numbers && !could_be_headings(above.cell(0), above.cell(1)));
        !rows.is_empty() && !is_edge_of_networkx && names.len() <= most && follows_a_title
    }

    fn are_borne_out(&self, body: &Builder) -> bool {
        let rows = body.edges_given();
        let has_every_link = body.names().len() == self.links;
        match (self.edges, Numbering::of(body)) {
            (Some(edges), numbering) => {
                let are_given_both_ways =
                    || rows == edges.saturating_mul(2) && body.distinct_edges() == edges;
                let has_the_links = match numbering {
                    // Numbers such as 101 to 104 are names, and only their count can agree.
                    Some(numbering) if numbering.low > self.links => has_every_link,
                    Some(numbering) => numbering.fits(self.links),
                    None => body.names().len() <= self.links,
                };
                edges > 0 && has_the_links && (rows == edges || are_given_both_ways())
            }
            // From 1 up, a lone count is also the last link's name, which reads the same.
            (None, Some(numbering)) => {
                let is_next_after_last = numbering.low == 0 && numbering.high + 1 == self.links;
                let shows_gaps =
                    numbering.low == 1 && numbering.high == self.links && !has_every_link;
                rows > 0 && (is_next_after_last || shows_gaps)
            }
            (None, None) => rows > 0 && has_every_link,
        }
    }

    /// Whether they look like counts that are wrong, or in the other order, rather than links.
    fn are_suspect(&self, body: &Builder) -> bool {
        let Some(numbering) = Numbering::of(body) else {
            return body.names().iter().all(|name| !is_number(name));
        };
        let is_the_links = |count: usize| numbering.fits(count) && count <= numbering.high + 1;
        let is_no_link = |count: usize| count > numbering.high + 1;
        match self.edges {
            Some(edges) => {
                let rows = body.edges_given();
                let is_off_by_one = rows > FEW_EDGES && edges.abs_diff(rows) <= 1;
                let are_swapped =
                    is_the_links(edges) && self.links == rows && self.links > numbering.high;
                are_swapped || is_the_links(self.links) && (is_no_link(edges) || is_off_by_one)
            }
            None => body.edges_given() > 0 && self.links > numbering.high,
        }
    }

    /// The graph, with the links that are counted but have no edge.
    fn graph(&self, table: &Table, body: List, notes: &mut Notes) -> Result<Graph, ReadError> {
        for title in &table.sample[..self.at] {
            notes.add(title.line, Remark::Title(title.text.trim().into()));
        }
        let mut edges = body.finish(notes)?;
        let rows = edges.edges_given();
        if let Some(numbering) =
            Numbering::of(&edges).filter(|numbering| numbering.fits(self.links))
        {
            let first = numbering.low.min(1);
            if first == 1 && numbering.high < self.links {
                notes.add(self.line, Remark::NumberedFromOne);
            }
            let all =
                Builder::numbered(first, self.links).map_err(|problem| problem.at(self.line))?;
            edges.prepend(all)?;
        }
        let graph = edges.finish()?;
        let line = self.line;
        Declared {
            count: self.links,
            line,
        }
        .check_links(&graph, notes);
        if let Some(count) = self.edges {
            Declared { count, line }.check_edges(rows, &graph, notes);
        }
        Ok(graph)
    }
}

/// The least and the greatest of names that are all whole numbers.
#[derive(Clone, Copy)]
pub(super) struct Numbering {
    pub low: usize,
    pub high: usize,
}

impl Numbering {
    pub fn of(body: &Builder) -> Option<Self> {
        let plain = |name: &String| {
            name.parse::<u32>()
                .ok()
                .filter(|number| number.to_string() == *name)
        };
        let numbers: Vec<u32> = body.names().iter().map(plain).collect::<Option<_>>()?;
        Some(Self {
            low: *numbers.iter().min()? as usize,
            high: *numbers.iter().max()? as usize,
        })
    }

    /// Whether they are among so many links, numbered from 0 or from 1.
    fn fits(self, links: usize) -> bool {
        self.high < links || self.high == links && self.low > 0
    }
}

/// Reads the table if its first row is borne out as counts.
pub(super) fn recognise(table: &Table, notes: &mut Notes) -> Result<Option<Graph>, ReadError> {
    let Some(counts) = Counts::find(table).filter(|counts| counts.could_hold(table)) else {
        return Ok(None);
    };
    // A fault below is reported when the table is read as a plain list.
    let Ok(body) = List::read(table, counts.first_row) else {
        return Ok(None);
    };
    let shown = table.sample[counts.at].text.trim().into();
    if counts.are_borne_out(&body.edges) {
        notes.add(counts.line, Remark::CountsNotLinks(shown));
        return counts.graph(table, body, notes).map(Some);
    }
    let is_one_of_many_lone = table.sample[counts.at].cells.len() == 1 && body.has_lone_link;
    if counts.are_suspect(&body.edges) && !is_one_of_many_lone {
        notes.add(
            counts.line,
            Remark::LinksNotCounts(shown, body.edges.edges_given()),
        );
    }
    Ok(None)
}

/// Reads a table that is known to start with counts.
pub(super) fn read(table: &Table, notes: &mut Notes) -> Result<Graph, ReadError> {
    let counts = Counts::find(table).ok_or(Problem::NoCounts)?;
    counts.graph(table, List::read(table, counts.first_row)?, notes)
}
