//! Edge lists with no known header: two links and perhaps a weight on a line, or a lone link.
//!
//! Since a link's name can be any text, a title can look like links. The rows at the top are
//! therefore judged against the names in the rest of the file.

use super::builder::{Builder, integer};
use super::edge_header::{could_be_headings, is_end_heading, series};
use crate::Graph;
use crate::error::{Problem, ReadError};
use crate::table::Table;
use crate::table::{Number, is_number};
use crate::table::{Row, Separator};

/// What a row says.
enum Entry<'r> {
    Lone(&'r str),
    Edge(&'r str, &'r str, Option<&'r str>),
}

pub(crate) fn read(table: &Table) -> Result<Graph, ReadError> {
    let is_edge = |row: &Row| matches!(entry(row), Ok(Entry::Edge(..)));
    let Some(first_edge) = table.find(is_edge) else {
        if let Some(row) = table
            .sample
            .first()
            .filter(|row| is_end_heading(row.text) && !row.quoted)
        {
            return Err(Problem::TitleOrLinks(row.text.into()).at(row.line));
        }
        return List::read(table, 0)?.finish();
    };
    // A title of two words and a header below it both look like edges.
    let top = table
        .sample
        .get(..first_edge + 2)
        .unwrap_or(&table.sample[..=first_edge]);
    let mut body = List::read(table, top.len())?;
    let mut list = List::default();
    let mut rows = top.iter().enumerate();
    for (at, row) in rows.by_ref() {
        let below = Names {
            rows: &top[at + 1..],
            rest: &body.edges,
        };
        if !is_title(row, table.separator(), &below).map_err(|p| p.at(row.line))? {
            list.add(row, table.separator())
                .map_err(|p| p.at(row.line))?;
            break;
        }
    }
    for (_, row) in rows {
        list.add(row, table.separator())
            .map_err(|p| p.at(row.line))?;
    }
    body.prepend(list)?;
    body.finish()
}

fn entry<'r>(row: &'r Row) -> Result<Entry<'r>, Problem> {
    let is_arrow = |cell: &str| matches!(cell, "-" | "--" | "->" | "<->");
    match &row.cells[..] {
        [name] => Ok(Entry::Lone(name)),
        [empty, name] if empty.is_empty() => Ok(Entry::Lone(name)),
        [a, b] => Ok(Entry::Edge(a, b, None)),
        [a, arrow, b] if is_arrow(arrow) => Ok(Entry::Edge(a, b, None)),
        [a, b, weight] => match Number::parse(weight) {
            Some(number) if number.value == 0.0 => Err(Problem::ZeroWeight),
            Some(_) => Ok(Entry::Edge(a, b, Some(weight))),
            None => Err(Problem::NotAnEdge(row.text.into())),
        },
        _ => Err(Problem::NotAnEdge(row.text.into())),
    }
}

/// The names that occur below some row.
struct Names<'a> {
    rows: &'a [Row<'a>],
    rest: &'a Builder,
}

impl Names<'_> {
    fn all(&self) -> impl Iterator<Item = &str> {
        let near = self.rows.iter().flat_map(|row| match entry(row) {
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

    /// Whether one is of a series with `name`, as `AP3` is with `AP12` and `c` with `a`.
    fn resemble(&self, name: &str) -> bool {
        self.all().any(|other| series(other) == series(name))
    }
}

/// Whether a row above which there are no links is a title or header. In doubt, an error.
fn is_title(row: &Row, separator: Separator, below: &Names) -> Result<bool, Problem> {
    let doubt = || Err(Problem::TitleOrLinks(row.text.into()));
    let belongs = |name: &str| is_number(name) || below.contain(name) || below.resemble(name);
    let spaced = separator == Separator::Spaces;
    let entry = entry(row);
    if below.all().next().is_none() {
        return entry.map(|_| false);
    }
    match entry {
        // A damaged row is told from a title by the links that it names.
        Err(problem) => {
            let known = |name: &str| is_number(name) || below.contain(name);
            let links = row.cells.iter().take(64).filter(|cell| known(cell)).count();
            let in_series = belongs(row.cell(0)) && belongs(row.cell(1));
            let is_header = !spaced && could_be_headings(row.cell(0), row.cell(1));
            // As `Meeting A Lab` does, whose first name lacks its quotes.
            let ends_in_a_link = (row.cells.last())
                .is_some_and(|last| spaced && !is_number(last) && below.contain(last));
            if known(row.cell(0))
                || ends_in_a_link
                || 2 * links > row.cells.len()
                || (in_series && !is_header)
            {
                Err(problem)
            } else {
                Ok(true)
            }
        }
        Ok(Entry::Lone(name)) if belongs(name) || (spaced && row.quoted) => Ok(false),
        Ok(Entry::Lone(name)) if name.contains(' ') => {
            if below.all().any(|other| other.contains(' ')) {
                doubt()
            } else {
                Ok(true)
            }
        }
        Ok(Entry::Lone(_)) if below.are_numbers() || !spaced => doubt(),
        Ok(Entry::Lone(_)) => Ok(false),
        Ok(Entry::Edge(a, b, weight)) => {
            let recurs = |name: &str| !is_number(name) && below.contain(name);
            if recurs(a)
                || recurs(b)
                || is_number(a) && is_number(b)
                || weight.is_some() && belongs(a)
            {
                Ok(false)
            } else if below.are_numbers() {
                // `Figure 1` is a title, but `hub 1` is an edge.
                let in_series = series(a) == series(b) && !could_be_headings(a, b);
                if is_number(a) || is_number(b) || in_series {
                    doubt()
                } else {
                    Ok(true)
                }
            } else if belongs(a) || belongs(b) {
                Ok(false)
            } else if could_be_headings(a, b) {
                Ok(true)
            } else if !spaced
                || below
                    .rows
                    .first()
                    .is_some_and(|next| next.line > row.line + 1)
            {
                doubt()
            } else {
                Ok(false)
            }
        }
    }
}

/// The rows read so far, with the doubts that only the whole file can settle.
#[derive(Default)]
struct List {
    edges: Builder,
    has_edge: bool,
    has_unweighted_edge: bool,
    has_spaced_end: bool,
    /// The first weight that is an integer, and its line.
    integer_weight: Option<(String, usize)>,
    /// For the first lone name with a space in it.
    spaced_lone: Option<ReadError>,
    /// For the first lone name like `1-2`.
    dashed_lone: Option<ReadError>,
    summary: Option<ReadError>,
}

impl List {
    fn read(table: &Table, skip: usize) -> Result<Self, ReadError> {
        let mut list = Self::default();
        table.for_each(skip, |row| list.add(row, table.separator()))?;
        Ok(list)
    }

    fn add(&mut self, row: &Row, separator: Separator) -> Result<(), Problem> {
        let mixed = || Problem::MixedSeparators(row.text.into());
        self.summary = (row.is_summary() && self.edges.index(row.cell(0)).is_none())
            .then(|| Problem::Summary(row.text.into()).at(row.line));
        match entry(row)? {
            Entry::Lone(name) => {
                if row.width == 1 && !row.quoted {
                    row.check_one_name(|| true)?;
                    if name.contains(' ') {
                        self.spaced_lone.get_or_insert_with(|| mixed().at(row.line));
                    }
                    if is_dashed_pair(name) {
                        self.dashed_lone.get_or_insert_with(|| mixed().at(row.line));
                    }
                }
                self.edges.link(name).map(drop)
            }
            Entry::Edge(a, b, weight) => {
                let has = |marks: &[u8]| (a.bytes().chain(b.bytes())).any(|c| marks.contains(&c));
                if separator == Separator::Spaces && !row.quoted && has(b",;") {
                    return Err(mixed());
                }
                self.has_edge = true;
                self.has_spaced_end = self.has_spaced_end || has(b" ");
                self.has_unweighted_edge |= weight.is_none();
                if self.integer_weight.is_none() {
                    let weight = weight.filter(|weight| integer(weight).is_some());
                    self.integer_weight = weight.map(|weight| (weight.to_owned(), row.line));
                }
                self.edges.join(a, b)
            }
        }
    }

    /// Takes in the rows that stand above those read.
    fn prepend(&mut self, top: Self) -> Result<(), Problem> {
        self.edges.prepend(top.edges)?;
        self.has_edge |= top.has_edge;
        self.has_unweighted_edge |= top.has_unweighted_edge;
        self.has_spaced_end |= top.has_spaced_end;
        self.integer_weight = top.integer_weight.or(self.integer_weight.take());
        self.spaced_lone = top.spaced_lone.or(self.spaced_lone.take());
        Ok(())
    }

    fn finish(self) -> Result<Graph, ReadError> {
        let neighbour = (self.integer_weight)
            .filter(|_| self.has_unweighted_edge)
            .filter(|_| self.edges.names().iter().all(|name| is_number(name)))
            .map(|(weight, line)| Problem::WeightOrNeighbour(weight.into()).at(line));
        let doubt = neighbour
            .or(self.spaced_lone.filter(|_| !self.has_spaced_end))
            .or(self.dashed_lone.filter(|_| !self.has_edge))
            .or(self.summary);
        match doubt {
            Some(error) => Err(error),
            None => self.edges.with_whole_numbers()?.finish(),
        }
    }
}

/// Whether a name reads like an edge: `1-2`, `a--b` or `a->b`.
fn is_dashed_pair(name: &str) -> bool {
    let pair = name.split_once(['-', '–', ':']);
    pair.is_some_and(|(a, b)| {
        b.starts_with(['-', '>']) || (!a.is_empty() && series(a) == series(b))
    })
}
