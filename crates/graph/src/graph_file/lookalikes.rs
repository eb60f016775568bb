//! Headerless tables that have the shape of an edge list but hold something else.
//!
//! Both ends of an edge are links, so an edge list's first two columns are alike. A list of points,
//! of nodes or of numbered rows gives itself away by columns that differ.

use foldhash::HashSet;

use super::adjacency_list::split_at_colon;
use super::builder::Builder;
use super::edge_list::{self, Strictness};
use super::{coverage, other_headers};
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::places::{could_be_dbm, is_blank};
use crate::table::{Number, Row, Table, counts_up, is_number};

/// Up to so many rows show any pattern by chance.
const FEW_ROWS: usize = 2;
/// So many edges do not start with consecutive links by chance.
const MANY_ROWS: usize = 10;
/// Links' numbers seldom span more than this many times their count.
const SCATTER: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Words,
    /// Whole numbers from 0 up, such as name links.
    Counts,
    /// Numbers of which some are negative or have a fraction.
    Measures,
    Mixed,
}

struct Column<'r> {
    kind: Kind,
    values: HashSet<&'r str>,
    /// Whether no two rows have the same cell.
    is_distinct: bool,
    counts_up: bool,
}

impl<'r> Column<'r> {
    fn of(rows: &'r [Row], index: usize) -> Self {
        let cells = rows.iter().map(|row| row.cell(index));
        let numbers: Vec<f64> = cells
            .clone()
            .filter_map(|cell| Some(Number::parse(cell)?.value))
            .collect();
        let is_unknown = |cell: &&str| is_blank(cell) || matches!(*cell, "?" | "nan" | "NaN");
        let unknown = cells.clone().filter(is_unknown).count();
        let kind = if numbers.is_empty() {
            Kind::Words
        } else if numbers.len() + unknown < rows.len() {
            Kind::Mixed
        } else if numbers
            .iter()
            .all(|&number| number >= 0.0 && number.fract() == 0.0)
        {
            Kind::Counts
        } else {
            Kind::Measures
        };
        let values: HashSet<&str> = cells.clone().collect();
        Self {
            kind,
            is_distinct: values.len() == rows.len(),
            counts_up: counts_up(cells),
            values,
        }
    }

    fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Counts | Kind::Measures)
    }

    fn numbers(&self) -> impl Iterator<Item = f64> {
        self.values
            .iter()
            .filter_map(|cell| Some(Number::parse(cell)?.value))
    }
}

/// What else the table could be.
#[derive(Clone, Copy)]
enum Lookalike {
    Points,
    Nodes,
    NumberedRows,
}

impl Lookalike {
    fn problem(self) -> Problem {
        match self {
            Self::Points => Problem::LikePoints,
            Self::Nodes => Problem::LikeNodes,
            Self::NumberedRows => Problem::LikeNumberedRows,
        }
    }

    fn remark(self) -> Remark {
        match self {
            Self::Points => Remark::EdgesNotPoints,
            Self::Nodes => Remark::EdgesNotNodes,
            Self::NumberedRows => Remark::EdgesNotNumberedRows,
        }
    }
}

enum Verdict {
    Edges,
    /// It is read as edges, with a note.
    Perhaps(Lookalike),
    /// It is refused.
    Likely(Lookalike),
}

/// Reads the table as an edge list, unless it is more likely something else.
pub(super) fn read_unless_other(table: &Table, notes: &mut Notes) -> Result<Builder, ReadError> {
    let rows = below_titles(table);
    let line = rows.first().map(|row| row.line);
    if rows.len() > 1 && rows.iter().all(|row| split_at_colon(row).is_some()) {
        return Err(Problem::LikeAdjacencyList.on(line));
    }
    let header = table.sample[..table.sample.len() - rows.len()].last();
    if let Some(header) = header
        && let Some(problem) = other_headers::refusal(header)
    {
        return Err(problem.at(header.line));
    }
    let top = header.or(rows.first());
    if let Some(header) = top.filter(|row| other_headers::heads_attributes(row)) {
        return Err(Problem::NoPlaces.at(header.line));
    }
    let inventory = top.filter(|row| other_headers::heads_inventory(row));
    if are_readings(rows) {
        return Err(Problem::LikeReadings.on(line));
    }
    let verdict = judge(rows, table.is_all_sampled());
    if let Verdict::Perhaps(Lookalike::Points) | Verdict::Likely(Lookalike::Points) = verdict
        && let Some(header) = header.filter(|row| other_headers::are_unsplit_axes(row))
    {
        return Err(Problem::HeaderSeparator(header.text.into()).at(header.line));
    }
    if let Verdict::Likely(other) = verdict {
        return Err(match inventory {
            Some(header) => Problem::NoPlaces.at(header.line),
            None => other.problem().on(line),
        });
    }
    match (edge_list::read(table, Strictness::Wary, notes), verdict) {
        (Ok(edges), Verdict::Perhaps(other)) => {
            notes.add(line, other.remark());
            Ok(edges)
        }
        (Ok(edges), _) => {
            if let Some(remark) = coverage::doubt(&edges).filter(|_| !notes.has_suspicion()) {
                notes.add(None, remark);
            }
            Ok(edges)
        }
        (Err(error), Verdict::Perhaps(other)) if error.is_about_an_edge() => {
            Err(other.problem().on(line))
        }
        (Err(_), _) if is_transposed(&table.sample) => Err(Problem::Transposed.into()),
        (Err(error), _) => Err(match inventory {
            Some(header) if error.is_about_a_row() => Problem::NoPlaces.at(header.line),
            _ if error.is_about_a_row() && are_records(rows) => error.settled_by(&[]),
            _ => error,
        }),
    }
}

/// Whether each row is a name and a received power, and some name is read again.
fn are_readings(rows: &[Row]) -> bool {
    let names = Column::of(rows, 0);
    names.kind == Kind::Words
        && !names.is_distinct
        && rows.iter().all(|row| could_be_dbm(row.cell(1)))
}

/// Whether the rows are all as wide, and most of their cells start no row. An adjacency list
/// whose rows are all as wide has a row for each neighbour.
fn are_records(rows: &[Row]) -> bool {
    let starts = Column::of(rows, 0).values;
    let others = || rows.iter().flat_map(|row| row.cells.iter().skip(1));
    rows.len() > FEW_ROWS
        && rows.iter().all(|row| row.width == rows[0].width)
        && 2 * others().filter(|&cell| starts.contains(&**cell)).count() < others().count()
}

/// Whether each row is its own number and then two names, of which the second is no weight.
pub(super) fn has_row_numbers_before_names(table: &Table) -> bool {
    let rows = &table.sample;
    let is_pair =
        |row: &Row| row.cells.len() == 3 && !is_number(row.cell(1)) && !is_number(row.cell(2));
    let is_weighted_pair = |row: &Row| {
        row.cells.len() == 4
            && !is_number(row.cell(1))
            && !is_number(row.cell(2))
            && is_number(row.cell(3))
    };
    counts_up(rows.iter().map(|row| row.cell(0)))
        && (rows.iter().all(is_pair) || rows.iter().all(is_weighted_pair))
        && !rows.iter().any(|row| edge_list::is_arrow(row.cell(1)))
}

/// The sample from its first row that has a number or a name which recurs.
fn below_titles<'t, 'a>(table: &'t Table<'a>) -> &'t [Row<'a>] {
    let mut rows = &table.sample[..];
    while let [top, below @ ..] = rows {
        let recurs = |cell: &str| {
            below
                .iter()
                .any(|row| row.cell(0) == cell || row.cell(1) == cell)
        };
        let ends = [top.cell(0), top.cell(1)];
        if ends
            .into_iter()
            .any(|cell| is_number(cell) || !cell.is_empty() && recurs(cell))
        {
            return rows;
        }
        rows = below;
    }
    &table.sample
}

fn is_transposed(rows: &[Row]) -> bool {
    let [sources, targets] = rows else {
        return false;
    };
    let cells = || sources.cells.iter().chain(&targets.cells);
    let are_numbered = cells().all(|cell| cell.parse::<u64>().is_ok());
    let are_named = !cells().any(|cell| is_number(cell)) && sources.attributes.is_empty();
    let heads: HashSet<_> = targets.cells.iter().collect();
    let names_recur = sources.cells.iter().any(|cell| heads.contains(cell));
    sources.cells.len() > 3
        && sources.cells.len() == targets.cells.len()
        && (are_numbered || are_named && names_recur)
}

fn judge(rows: &[Row], is_whole_file: bool) -> Verdict {
    let width = rows.first().map_or(0, |row| row.cells.len());
    if rows.len() < 2 || width > 4 || rows.iter().any(|row| row.cells.len() != width) {
        return Verdict::Edges;
    }
    let columns: Vec<Column> = (0..width).map(|index| Column::of(rows, index)).collect();
    match &columns[..] {
        [a, b] => judge_pairs(a, b, rows, is_whole_file),
        [a, b, c] if b.is_numeric() && c.is_numeric() => judge_triples(a, b, c, rows.len()),
        [a, b, c, _] if a.is_distinct && b.is_numeric() && c.is_numeric() => {
            let has_measures = b.kind == Kind::Measures || c.kind == Kind::Measures;
            if a.kind == Kind::Words || has_measures {
                Verdict::Likely(Lookalike::Points)
            } else if a.counts_up {
                Verdict::Likely(Lookalike::NumberedRows)
            } else {
                Verdict::Edges
            }
        }
        _ => Verdict::Edges,
    }
}

fn judge_pairs(a: &Column, b: &Column, rows: &[Row], is_whole_file: bool) -> Verdict {
    let names = a.values.union(&b.values).count();
    if a.is_numeric() && b.is_numeric() {
        if a.kind == Kind::Measures || b.kind == Kind::Measures {
            // Rooms may be called 1.1 and 1.2, but then they recur, as coordinates seldom do.
            let seldom_recur = rows.len() > 3 && 2 * names > 3 * rows.len();
            return if seldom_recur {
                Verdict::Likely(Lookalike::Points)
            } else {
                Verdict::Perhaps(Lookalike::Points)
            };
        }
        let are_apart =
            is_whole_file && a.values.len() > FEW_ROWS && a.values.is_disjoint(&b.values);
        let has_origin = rows.iter().any(|row| row.cells == ["0", "0"]);
        return if (are_apart || has_origin) && are_scattered(a, b, names) {
            Verdict::Perhaps(Lookalike::Points)
        } else {
            Verdict::Edges
        };
    }
    let (words, numbers) = if a.kind == Kind::Words {
        (a, b)
    } else {
        (b, a)
    };
    if words.kind != Kind::Words || !numbers.is_numeric() || !words.is_distinct {
        Verdict::Edges
    } else if numbers.is_distinct {
        Verdict::Likely(Lookalike::Nodes)
    } else {
        Verdict::Perhaps(Lookalike::Nodes)
    }
}

/// Whether the numbers are too far apart to be those of links.
fn are_scattered(a: &Column, b: &Column, names: usize) -> bool {
    let numbers = || a.numbers().chain(b.numbers());
    numbers().fold(0.0, f64::max) - numbers().fold(f64::INFINITY, f64::min) > SCATTER * names as f64
}

fn judge_triples(a: &Column, b: &Column, c: &Column, rows: usize) -> Verdict {
    let names_places = a.is_distinct
        && (a.kind == Kind::Words || a.kind == Kind::Counts && b.kind == Kind::Measures);
    if names_places {
        return Verdict::Likely(Lookalike::Points);
    }
    if a.kind == Kind::Measures || b.kind == Kind::Measures {
        return Verdict::Perhaps(Lookalike::Points);
    }
    if !a.counts_up {
        return Verdict::Edges;
    }
    // A weighted path or tree also counts up, but its second column keeps to the same numbers.
    let highest = b.numbers().fold(0.0, f64::max);
    let leaves_the_rows = highest > rows as f64 + 1.0;
    let is_far_out = rows > FEW_ROWS && highest > SCATTER * rows as f64;
    let is_beyond_chance = rows >= MANY_ROWS && leaves_the_rows && c.values.len() > 1;
    let could_be_links = c.kind == Kind::Counts && c.numbers().any(|number| number != 1.0);
    if is_far_out || is_beyond_chance {
        Verdict::Likely(Lookalike::NumberedRows)
    } else if could_be_links || leaves_the_rows && c.values.len() > 1 {
        Verdict::Perhaps(Lookalike::NumberedRows)
    } else {
        Verdict::Edges
    }
}
