//! Where each link's sender and receiver stand.

use foldhash::{HashMap, HashSet};

use super::point::{check_finite, note_degrees};
use super::{Column, Lines};
use crate::error::{Excerpt, Problem, ReadError};
use crate::name::{check_name, check_station_name};
use crate::note::{Noted, Notes, Remark};
use crate::{GraphError, MAX_LINKS};

pub(super) const COORDINATES: [&str; 4] = ["tx_x", "tx_y", "rx_x", "rx_y"];

/// Named links with the finite positions of their two ends, in metres.
#[derive(Debug, Clone, PartialEq)]
pub struct Positions {
    names: Vec<String>,
    ends: Vec<[(f64, f64); 2]>,
    stations: Option<Vec<[String; 2]>>,
    pub(super) columns: Vec<Column>,
}

/// One link, as it is given to [`Positions::from_rows`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkRow {
    /// If it is empty and the stations are named, the link is named `FROM>TO`.
    pub name: String,
    /// The sender's place and the receiver's, as `(x, y)`.
    pub ends: [(f64, f64); 2],
    /// The sender's name and the receiver's. Either every link has them or none.
    pub stations: Option<[String; 2]>,
}

impl LinkRow {
    /// A link that has two stations of its own.
    pub fn new(name: impl Into<String>, ends: [(f64, f64); 2]) -> Self {
        Self {
            name: name.into(),
            ends,
            stations: None,
        }
    }
}

impl Positions {
    /// Pairs each name with the positions of its sender and its receiver.
    ///
    /// # Errors
    ///
    /// If the lengths differ, there are no links or too many, a name is empty or repeated, or a
    /// coordinate is not finite.
    pub fn new(names: Vec<String>, ends: Vec<[(f64, f64); 2]>) -> Result<Self, ReadError> {
        if names.len() != ends.len() {
            return Err(Problem::UnequalLengths {
                names: names.len(),
                ends: ends.len(),
            }
            .into());
        }
        let rows = names
            .into_iter()
            .zip(ends)
            .map(|(name, ends)| LinkRow::new(name, ends));
        Ok(Self::from_rows(rows.collect())?.value)
    }

    /// Checks links given as values, with the errors and notes that a file of them would get.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new); or if a station stands in two places, or a link goes to its sender.
    pub fn from_rows(rows: Vec<LinkRow>) -> Result<Noted<Self>, ReadError> {
        let mut notes = Notes::default();
        let positions = Self::checked(rows, Lines::default(), &mut notes)?;
        Ok(notes.on(positions))
    }

    pub(super) fn checked(
        mut rows: Vec<LinkRow>,
        lines: Lines,
        notes: &mut Notes,
    ) -> Result<Self, ReadError> {
        if rows.is_empty() {
            return Err(GraphError::NoLinks.into());
        }
        if rows.len() > MAX_LINKS {
            return Err(GraphError::TooManyLinks.into());
        }
        for row in rows.iter_mut().filter(|row| row.name.is_empty()) {
            if let Some([from, to]) = &row.stations {
                row.name = format!("{from}>{to}");
            }
        }
        let mut names = HashSet::default();
        for (at, row) in rows.iter().enumerate() {
            check_link(row, &mut names).map_err(|problem| problem.on(lines.of(at)))?;
        }
        if rows.iter().any(|row| row.stations.is_some()) {
            check_stations(&rows, lines)?;
        } else {
            note_shared_places(&rows, lines, notes);
        }
        note_degrees(rows.iter().flat_map(|row| row.ends), notes);
        Ok(Self {
            ends: rows.iter().map(|row| row.ends).collect(),
            stations: rows.iter_mut().map(|row| row.stations.take()).collect(),
            names: rows.into_iter().map(|row| row.name).collect(),
            columns: Vec::new(),
        })
    }

    /// The links' names, in the order given.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each link's sender and receiver, as `(x, y)`.
    pub fn ends(&self) -> &[[(f64, f64); 2]] {
        &self.ends
    }

    /// The names of each link's sender and receiver, if they are given. A name has one place.
    pub fn stations(&self) -> Option<&[[String; 2]]> {
        self.stations.as_deref()
    }

    /// The table's other columns, with a cell for each link.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub(crate) fn without_columns(mut self) -> Self {
        self.columns.clear();
        self
    }
}

pub(super) fn link_called(name: &str) -> String {
    format!("link {}", Excerpt::from(name))
}

fn check_link<'r>(row: &'r LinkRow, names: &mut HashSet<&'r str>) -> Result<(), Problem> {
    if row.name.is_empty() {
        return Err(Problem::EmptyName);
    }
    check_name(&row.name)?;
    if !names.insert(&row.name) {
        return Err(GraphError::RepeatedName(row.name.clone()).into());
    }
    let [(tx_x, tx_y), (rx_x, rx_y)] = row.ends;
    check_finite(COORDINATES, [tx_x, tx_y, rx_x, rx_y], || {
        link_called(&row.name)
    })
}

fn check_stations(rows: &[LinkRow], lines: Lines) -> Result<(), ReadError> {
    let mut first_seen = HashMap::default();
    for (at, row) in rows.iter().enumerate() {
        let refuse = |problem: Problem| problem.on(lines.of(at));
        let link = || Excerpt::from(&row.name);
        let named = row
            .stations
            .as_ref()
            .filter(|names| !names.contains(&String::new()));
        let [from, to] = named.ok_or_else(|| refuse(Problem::UnnamedEnd(link())))?;
        if from == to {
            let station = from.into();
            return Err(refuse(Problem::LinkToItself {
                link: link(),
                station,
            }));
        }
        for (station, place) in [from, to].into_iter().zip(row.ends) {
            check_station_name(station).map_err(refuse)?;
            let (first_place, other) = *first_seen.entry(station).or_insert((place, &row.name));
            if first_place != place {
                return Err(refuse(Problem::StationInTwoPlaces {
                    station: station.into(),
                    link: link(),
                    other: other.into(),
                }));
            }
        }
    }
    Ok(())
}

/// Notes, once for each place, two links that both have an end there.
fn note_shared_places(rows: &[LinkRow], lines: Lines, notes: &mut Notes) {
    // Adding 0 makes -0 and 0 the same bits.
    let bits = |(x, y): (f64, f64)| [x, y].map(|value| (value + 0.0).to_bits());
    let mut first_link = HashMap::default();
    let mut noted = HashSet::default();
    for (at, row) in rows.iter().enumerate() {
        for place in row.ends.map(bits) {
            let first = *first_link.entry(place).or_insert(at);
            if first != at && noted.insert(place) {
                let remark = Remark::EndsCoincide((&rows[first].name).into(), (&row.name).into());
                notes.add(lines.of(at), remark);
            }
        }
    }
}
