//! Tables of link positions and of stations, as rows in a scenario.

use dcf_graph::{LinkRow, Noted, Point, Positions, Role, Station, StationRow, Stations};
use serde_json::Value;

use super::columns::{Fields, written_row};
use crate::error::{Error, Result, refuse};
use crate::scenario::keyword::Keyword;
use crate::scenario::settings::Settings;
use crate::scenario::value::{self, from_name, from_number};

impl Keyword for Role {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("ap", Self::Ap),
        ("client", Self::Client),
        ("access point", Self::Ap),
        ("sta", Self::Client),
    ];
}

const LINK_FIELDS: &[&[&str]] = &[
    &["link", "name"],
    &["tx_x"],
    &["tx_y"],
    &["rx_x"],
    &["rx_y"],
    &["from"],
    &["to"],
];
const STATION_FIELDS: &[&[&str]] = &[
    &["name", "station"],
    &["x"],
    &["y"],
    &["z"],
    &["role"],
    &["ap"],
];

fn link_row(row: &Value) -> Result<(LinkRow, Settings)> {
    let fields = Fields::read_either(row, LINK_FIELDS, 5)?;
    let point = |x, y| Ok::<_, Error>((fields.number(x)?, fields.number(y)?));
    let name = fields.optional_name("link")?.unwrap_or_default();
    let mut link = LinkRow::new(name, [point("tx_x", "tx_y")?, point("rx_x", "rx_y")?]);
    if fields.get("from").or(fields.get("to")).is_some() {
        link.stations = Some([fields.name("from")?, fields.name("to")?]);
    }
    Ok((link, fields.settings))
}

pub fn read_positions(rows: &[Value]) -> Result<(Noted<Positions>, Vec<Settings>)> {
    let (rows, settings) = rows.iter().map(link_row).collect::<Result<(Vec<_>, _)>>()?;
    Ok((Positions::from_rows(rows).map_err(Error::input)?, settings))
}

pub fn written_positions(positions: &Positions, settings: &[Settings]) -> Value {
    let row = |(at, settings): (usize, &Settings)| {
        let name = from_name(&positions.names()[at]);
        let [tx, rx] = positions.ends()[at];
        let [tx_x, tx_y, rx_x, rx_y] = [tx.0, tx.1, rx.0, rx.1].map(from_number);
        let stations = positions.stations().map(|all| &all[at]);
        if stations.is_none() && settings.is_empty() {
            return Value::from(vec![name, tx_x, tx_y, rx_x, rx_y]);
        }
        let fields = [
            ("link", Some(name)),
            ("from", stations.map(|[from, _]| from_name(from))),
            ("to", stations.map(|[_, to]| from_name(to))),
            ("tx_x", Some(tx_x)),
            ("tx_y", Some(tx_y)),
            ("rx_x", Some(rx_x)),
            ("rx_y", Some(rx_y)),
        ];
        written_row(fields, settings)
    };
    settings.iter().enumerate().map(row).collect()
}

fn station_row(row: &Value) -> Result<(StationRow, Settings)> {
    if !row.is_object() && !row.is_array() {
        return Ok((StationRow::new(value::name(row)?), Settings::default()));
    }
    let fields = Fields::read_either(row, STATION_FIELDS, 3)?;
    let mut station = StationRow::new(fields.name("name")?);
    let number = |field| fields.optional_number(field);
    station.place = match (number("x")?, number("y")?, number("z")?) {
        (Some(x), Some(y), z) => Some(Point::new(x, y, z.unwrap_or_default())),
        (None, None, None) => None,
        _ => refuse!(
            "station `{}` has only part of a place; give both x and y",
            station.name
        ),
    };
    station.role = fields.get("role").map(Role::read).transpose()?;
    station.ap = fields.optional_name("ap")?;
    Ok((station, fields.settings))
}

pub fn read_stations(rows: &[Value]) -> Result<(Noted<Stations>, Vec<Settings>)> {
    let (rows, settings) = rows
        .iter()
        .map(station_row)
        .collect::<Result<(Vec<_>, _)>>()?;
    Ok((Stations::from_rows(rows).map_err(Error::input)?, settings))
}

pub fn written_stations(stations: &Stations, settings: &[Settings]) -> Value {
    let all = stations.as_slice();
    let row = |(station, settings): (&Station, &Settings)| {
        let (name, place) = (&station.name, station.place);
        if place.is_none() && station.role.is_none() && settings.is_empty() {
            return from_name(name);
        }
        let fields = [
            ("name", Some(from_name(name))),
            ("x", place.map(|place| from_number(place.x))),
            ("y", place.map(|place| from_number(place.y))),
            (
                "z",
                place
                    .filter(|place| place.z != 0.0)
                    .map(|place| from_number(place.z)),
            ),
            ("role", station.role.map(|role| role.word().into())),
            ("ap", station.ap.map(|ap| from_name(&all[ap].name))),
        ];
        written_row(fields, settings)
    };
    all.iter().zip(settings).map(row).collect()
}
