//! Edge lists with no known header: two links and perhaps a weight on a line, or a lone link.

use super::builder::{Builder, integer};
use super::edge_header::{is_end_heading, series};
use super::titles::{self, Names, Verdict};
use crate::error::{Excerpt, Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::places::could_be_dbm;
use crate::table::{Number, Row, Separator, Table, is_number};

/// How much is known of a table before it is read.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Strictness {
    /// It may be anything, so a row that could be something else is refused.
    #[default]
    Wary,
    /// It is an edge list. Any numbers may follow the two links.
    Trusting,
}

/// What a row says.
pub(super) enum Entry<'r> {
    Lone(&'r str),
    /// Two links, and perhaps a weight.
    Edge(&'r str, &'r str, Option<&'r str>),
}

impl<'r> Entry<'r> {
    /// Numbers after the weight are passed over.
    pub fn of(row: &'r Row) -> Result<Self, Problem> {
        match &row.cells[..] {
            [name] => Ok(Self::Lone(name)),
            [empty, name] if empty.is_empty() => Ok(Self::Lone(name)),
            [a, b] => Ok(Self::Edge(a, b, None)),
            [a, arrow, b] if is_arrow(arrow) => Ok(Self::Edge(a, b, None)),
            // Before networkx's attributes, a third cell is part of a name with a space.
            [a, b, weight, more @ ..]
                if row.attributes.is_empty() && more.iter().all(|cell| is_number(cell)) =>
            {
                match Number::parse(weight) {
                    Some(number) if number.value == 0.0 && more.is_empty() => {
                        Err(Problem::ZeroWeight)
                    }
                    Some(_) => Ok(Self::Edge(a, b, Some(weight))),
                    None => Err(Problem::NotAnEdge(row.text.into())),
                }
            }
            _ => Err(Problem::NotAnEdge(row.text.into())),
        }
    }
}

pub(super) fn is_arrow(cell: &str) -> bool {
    matches!(cell, "-" | "--" | "->" | "<->")
}

pub(super) fn read(
    table: &Table,
    strictness: Strictness,
    notes: &mut Notes,
) -> Result<Builder, ReadError> {
    let is_edge = |row: &Row| matches!(Entry::of(row), Ok(Entry::Edge(..)));
    let Some(first_edge) = table.find(is_edge) else {
        return read_lone_links(table, strictness, notes);
    };
    // A title of two words and a header below it both look like edges.
    let mut top = &table.sample[..table.sample.len().min(first_edge + 2)];
    let mut body = List::read_as(table, top.len(), strictness)?;
    while let [row, rows @ ..] = top {
        let below = Names {
            rows,
            rest: &body.edges,
        };
        let at_row = |problem: Problem| problem.at(row.line);
        let verdict = titles::judge(row, table.separator(), &below).map_err(at_row)?;
        if !skips(row, verdict, strictness, notes).map_err(at_row)? {
            break;
        }
        top = rows;
        if matches!(verdict, Verdict::PlainHeader | Verdict::LikelyHeader) {
            break;
        }
    }
    let mut list = List::new(strictness);
    for row in top {
        list.add(row, table.separator())
            .map_err(|problem| problem.at(row.line))?;
    }
    body.prepend(list)?;
    body.finish(notes)
}

fn read_lone_links(
    table: &Table,
    strictness: Strictness,
    notes: &mut Notes,
) -> Result<Builder, ReadError> {
    let is_wary = strictness == Strictness::Wary;
    if let Some(row) = table
        .sample
        .first()
        .filter(|row| is_wary && is_end_heading(row.text) && !row.quoted)
    {
        return Err(Problem::TitleOrLinks(row.text.into()).at(row.line));
    }
    let links = List::read_as(table, 0, strictness)?.finish(notes)?;
    if is_wary && links.edges_given() == 0 {
        notes.add(None, Remark::NoEdges);
    }
    Ok(links)
}

/// Whether a row at the top is skipped. Whatever was not plain about that is noted.
fn skips(
    row: &Row,
    verdict: Verdict,
    strictness: Strictness,
    notes: &mut Notes,
) -> Result<bool, Problem> {
    let shown = Excerpt::from(row.text.trim());
    let is_edge = matches!(Entry::of(row), Ok(Entry::Edge(..)));
    let (is_skipped, remark) = match (verdict, strictness) {
        (Verdict::Links, _) | (Verdict::LinksOrColumnNumbers, Strictness::Trusting) => {
            return Ok(false);
        }
        (Verdict::PlainHeader, _) => return Ok(true),
        (Verdict::Doubt, Strictness::Wary) => return Err(Problem::TitleOrLinks(shown)),
        (Verdict::LikelyHeader, _) => (true, Remark::Header(shown)),
        (Verdict::OtherHeader, _) => (true, Remark::OtherHeader(shown)),
        (Verdict::Title, _) if !is_edge => (true, Remark::Title(shown)),
        (Verdict::Title, Strictness::Wary) => (true, Remark::TitleNotLinks(shown)),
        (Verdict::Title | Verdict::Doubt, Strictness::Trusting) => {
            (false, Remark::LinksNotTitle(shown))
        }
        (Verdict::LinksOrColumnNumbers, Strictness::Wary) => {
            (false, Remark::LinksNotColumnNumbers(shown))
        }
    };
    notes.add(row.line, remark);
    Ok(is_skipped)
}

/// The rows read so far, with the doubts that only the whole file can settle.
#[derive(Default)]
pub(super) struct List {
    strictness: Strictness,
    pub edges: Builder,
    pub has_lone_link: bool,
    has_unweighted_edge: bool,
    has_spaced_end: bool,
    /// Whether some weight cannot be a received power.
    has_plain_weight: bool,
    /// The first line with a weight, and with networkx's attributes.
    first_weight: Option<usize>,
    first_attributes: Option<usize>,
    /// For the first weight that is an integer.
    weight_or_neighbour: Option<ReadError>,
    /// For the first lone name with a space in it.
    spaced_lone: Option<ReadError>,
    /// For the first lone name like `1-2`.
    dashed_lone: Option<ReadError>,
    summary: Option<ReadError>,
}

impl List {
    fn new(strictness: Strictness) -> Self {
        Self {
            strictness,
            ..Self::default()
        }
    }

    /// The rows after the first `skip`.
    pub fn read(table: &Table, skip: usize) -> Result<Self, ReadError> {
        Self::read_as(table, skip, Strictness::Wary)
    }

    fn read_as(table: &Table, skip: usize, strictness: Strictness) -> Result<Self, ReadError> {
        let mut list = Self::new(strictness);
        table.for_each(skip, |row| list.add(row, table.separator()))?;
        Ok(list)
    }

    fn add(&mut self, row: &Row, separator: Separator) -> Result<(), Problem> {
        self.summary = self.edges.summary_error(row);
        if row.attributes.len() > "{}".len() {
            self.first_attributes.get_or_insert(row.line);
        }
        let entry = Entry::of(row)?;
        if row.cells.len() > 3 && self.strictness == Strictness::Wary {
            return Err(Problem::ManyNumbers(row.text.into()));
        }
        match entry {
            Entry::Lone(name) => self.add_lone(name, row),
            Entry::Edge(a, b, weight) => {
                let has =
                    |marks: &[u8]| a.bytes().chain(b.bytes()).any(|byte| marks.contains(&byte));
                if separator == Separator::Spaces && !row.quoted && has(b",;") {
                    return Err(Problem::MixedSeparators(row.text.into()));
                }
                self.has_spaced_end = self.has_spaced_end || has(b" ");
                self.add_weight(weight, row.line);
                self.edges.join(a, b)
            }
        }
    }

    fn add_lone(&mut self, name: &str, row: &Row) -> Result<(), Problem> {
        self.has_lone_link = true;
        if row.width == 1 && !row.quoted {
            let mixed = || Problem::MixedSeparators(row.text.into()).at(row.line);
            row.check_one_name(|| true)?;
            if name.contains(' ') {
                self.spaced_lone.get_or_insert_with(mixed);
            }
            if is_dashed_pair(name) {
                self.dashed_lone.get_or_insert_with(mixed);
            }
        }
        self.edges.lone_link(name).map(drop)
    }

    fn add_weight(&mut self, weight: Option<&str>, line: usize) {
        let Some(weight) = weight else {
            self.has_unweighted_edge = true;
            return;
        };
        self.first_weight.get_or_insert(line);
        self.has_plain_weight = self.has_plain_weight || !could_be_dbm(weight);
        if self.weight_or_neighbour.is_none() && integer(weight).is_some() {
            self.weight_or_neighbour = Some(Problem::WeightOrNeighbour(weight.into()).at(line));
        }
    }

    /// Takes in the rows that stand above those read.
    fn prepend(&mut self, top: Self) -> Result<(), Problem> {
        self.edges.prepend(top.edges)?;
        self.has_lone_link |= top.has_lone_link;
        self.has_unweighted_edge |= top.has_unweighted_edge;
        self.has_spaced_end |= top.has_spaced_end;
        self.has_plain_weight |= top.has_plain_weight;
        self.first_weight = top.first_weight.or(self.first_weight);
        self.first_attributes = top.first_attributes.or(self.first_attributes);
        self.weight_or_neighbour = top.weight_or_neighbour.or(self.weight_or_neighbour.take());
        self.spaced_lone = top.spaced_lone.or(self.spaced_lone.take());
        Ok(())
    }

    pub fn finish(self, notes: &mut Notes) -> Result<Builder, ReadError> {
        let could_be_neighbours = self.strictness == Strictness::Wary
            && self.has_unweighted_edge
            && self.edges.names().iter().all(|name| is_number(name));
        let doubts = [
            self.weight_or_neighbour.filter(|_| could_be_neighbours),
            self.spaced_lone.filter(|_| !self.has_spaced_end),
            self.dashed_lone.filter(|_| self.edges.edges_given() == 0),
            self.summary,
        ];
        if let Some(error) = doubts.into_iter().flatten().next() {
            return Err(error);
        }
        if let Some(line) = self.first_weight {
            notes.add(line, Remark::AfterTheLinks);
            if !self.has_plain_weight {
                notes.add(line, Remark::EdgesNotSignals);
            }
        }
        if let Some(line) = self.first_attributes {
            notes.add(line, Remark::Attributes);
        }
        Ok(self.edges.with_whole_numbers()?)
    }
}

/// Whether a name reads like an edge: `1-2`, `a--b` or `a->b`.
fn is_dashed_pair(name: &str) -> bool {
    let pair = name.split_once(['-', '–', ':']);
    pair.is_some_and(|(a, b)| {
        b.starts_with(['-', '>']) || (!a.is_empty() && series(a) == series(b))
    })
}
