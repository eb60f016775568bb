//! Named stations, with their places and their roles.

use std::str::FromStr;

use foldhash::HashMap;

use super::point::{check_finite, note_degrees};
use super::{Column, Lines, Point};
use crate::error::{Excerpt, Problem, ReadError};
use crate::name::check_station_name;
use crate::note::{Noted, Notes, Remark};
use crate::table::heading;

/// The most stations a network may have.
pub const MAX_STATIONS: usize = 200_000;
pub(super) const TOO_MANY: Problem = Problem::OverLimit("200,000 stations");

/// What a station is in its cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// An access point.
    Ap,
    /// A station that joins an access point.
    Client,
}

impl Role {
    /// `ap` or `client`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ap => "ap",
            Self::Client => "client",
        }
    }

    pub(super) fn named(text: &str) -> Result<Self, Problem> {
        match &*heading(text) {
            "ap" | "accesspoint" | "wap" | "basestation" | "bs" => Ok(Self::Ap),
            "client" | "sta" | "station" | "user" | "ue" => Ok(Self::Client),
            _ => Err(Problem::UnknownRole(text.into())),
        }
    }
}

impl FromStr for Role {
    type Err = ReadError;

    /// Reads `ap`, `client`, and their usual other names such as `Access point` and `STA`.
    fn from_str(text: &str) -> Result<Self, ReadError> {
        Ok(Self::named(text)?)
    }
}

/// One station, as it is given to [`Stations::from_rows`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StationRow {
    /// Its name.
    pub name: String,
    /// Either every station has a place or none.
    pub place: Option<Point>,
    /// If it is left out, it follows from who names whom as their AP.
    pub role: Option<Role>,
    /// The name of its AP. An AP may name itself.
    pub ap: Option<String>,
}

impl StationRow {
    /// A station that has only a name.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            place: None,
            role: None,
            ap: None,
        }
    }
}

/// One of [`Stations`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Station {
    /// Its name, which no other has.
    pub name: String,
    /// Its finite place. Either every station has one or none.
    pub place: Option<Point>,
    /// Either every station has a role or none.
    pub role: Option<Role>,
    /// For a client that names its AP, the index of that.
    pub ap: Option<usize>,
}

/// A checked list of at least one station, in the order given.
#[derive(Debug, Clone, PartialEq)]
pub struct Stations {
    pub(super) stations: Vec<Station>,
    pub(super) columns: Vec<Column>,
}

impl Stations {
    /// Checks stations given as values, with the errors and notes that a file of them would get.
    ///
    /// # Errors
    ///
    /// If there are none or too many, a name is empty or repeated, a place is missing or not
    /// finite, or a station's AP is unknown or no AP.
    pub fn from_rows(rows: Vec<StationRow>) -> Result<Noted<Self>, ReadError> {
        let mut notes = Notes::default();
        let stations = Self::checked(rows, Lines::default(), &mut notes)?;
        Ok(notes.on(stations))
    }

    /// For a generator, whose stations are right by construction.
    pub(crate) fn generated(stations: Vec<Station>) -> Self {
        let columns = Vec::new();
        Self { stations, columns }
    }

    pub(super) fn checked(
        rows: Vec<StationRow>,
        lines: Lines,
        notes: &mut Notes,
    ) -> Result<Self, ReadError> {
        if rows.is_empty() {
            return Err(Problem::NoStations.into());
        }
        if rows.len() > MAX_STATIONS {
            return Err(TOO_MANY.into());
        }
        let any_placed = rows.iter().any(|row| row.place.is_some());
        let mut indices = HashMap::default();
        for (at, row) in rows.iter().enumerate() {
            check_row(row, any_placed).map_err(|problem| problem.on(lines.of(at)))?;
            if indices.insert(&*row.name, at).is_some() {
                return Err(Problem::RepeatedStation((&row.name).into()).on(lines.of(at)));
            }
        }
        let mut stations = Vec::with_capacity(rows.len());
        for (at, row) in rows.iter().enumerate() {
            let index_of = |ap: &String| {
                let unknown = || Problem::UnknownAp {
                    station: (&row.name).into(),
                    ap: ap.into(),
                };
                indices
                    .get(&**ap)
                    .copied()
                    .ok_or_else(|| unknown().on(lines.of(at)))
            };
            stations.push(Station {
                name: row.name.clone(),
                place: row.place,
                role: row.role,
                ap: row.ap.as_ref().map(index_of).transpose()?,
            });
        }
        complete_roles(&mut stations, lines, notes);
        check_cells(&mut stations, lines)?;
        let places = stations.iter().filter_map(|station| station.place);
        note_degrees(places.map(|place| (place.x, place.y)), notes);
        Ok(Self::generated(stations))
    }

    /// The stations.
    pub fn as_slice(&self) -> &[Station] {
        &self.stations
    }

    /// Whether the stations have places.
    pub fn has_places(&self) -> bool {
        self.stations.iter().any(|station| station.place.is_some())
    }

    /// Whether any station is a client. If none is, this is a list of APs or of plain stations.
    pub fn has_clients(&self) -> bool {
        self.stations
            .iter()
            .any(|station| station.role == Some(Role::Client))
    }

    /// Whether the stations have roles.
    pub fn has_roles(&self) -> bool {
        self.stations.iter().any(|station| station.role.is_some())
    }

    /// The table's other columns, with a cell for each station.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }
}

pub(super) fn station_called(name: &str) -> String {
    format!("station {}", Excerpt::from(name))
}

fn check_row(row: &StationRow, any_placed: bool) -> Result<(), Problem> {
    check_station_name(&row.name)?;
    match row.place {
        Some(Point { x, y, z }) => {
            check_finite(["x", "y", "z"], [x, y, z], || station_called(&row.name))
        }
        None if any_placed => Err(Problem::Unplaced((&row.name).into())),
        None => Ok(()),
    }
}

/// Gives every station a role, if any has a role or an AP.
fn complete_roles(stations: &mut [Station], lines: Lines, notes: &mut Notes) {
    if stations
        .iter()
        .all(|station| station.role.is_none() && station.ap.is_none())
    {
        return;
    }
    // Where only the APs are marked, the rest are clients; and the other way round.
    let aps_are_marked = stations
        .iter()
        .any(|station| station.role == Some(Role::Ap));
    let mut is_named_as_ap = vec![false; stations.len()];
    for ap in stations.iter().filter_map(|station| station.ap) {
        is_named_as_ap[ap] = true;
    }
    for (at, station) in stations.iter_mut().enumerate() {
        station.role.get_or_insert_with(|| {
            if station.ap.is_some_and(|ap| ap != at) {
                return Role::Client;
            }
            if is_named_as_ap[at] {
                return Role::Ap;
            }
            let (assumed, role) = if aps_are_marked {
                (Role::Client, "a client")
            } else {
                (Role::Ap, "an AP")
            };
            let station = (&station.name).into();
            notes.add(lines.of(at), Remark::AssumedRole { station, role });
            assumed
        });
    }
}

/// Checks that only clients have an AP, and that it is one.
fn check_cells(stations: &mut [Station], lines: Lines) -> Result<(), ReadError> {
    for at in 0..stations.len() {
        let Some(its_ap) = stations[at].ap else {
            continue;
        };
        let station = Excerpt::from(&stations[at].name);
        let ap = Excerpt::from(&stations[its_ap].name);
        if stations[its_ap].role != Some(Role::Ap) {
            return Err(Problem::ApIsClient { station, ap }.on(lines.of(at)));
        } else if its_ap == at {
            stations[at].ap = None;
        } else if stations[at].role == Some(Role::Ap) {
            return Err(Problem::ApOfAp { station, ap }.on(lines.of(at)));
        }
    }
    Ok(())
}
