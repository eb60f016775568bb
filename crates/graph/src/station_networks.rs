//! Networks of stations known by name: `cell:`, `chain:` and `floor:`.

use crate::builtin::count;
use crate::draws::Draws;
use crate::{BuiltinError, MAX_LINKS, MAX_STATIONS, Point, Role, Station, Stations, Wall, Walls};

/// The most hops a route may have.
pub const MAX_HOPS: usize = 64;

/// The side of a room and the height of its stations, from the residential scenario of
/// IEEE 802.11-14/0980.
const ROOM_M: f64 = 10.0;
const HEIGHT_M: f64 = 1.5;
/// Keeps a station from standing in a wall.
const CLEARANCE_M: f64 = 0.1;

/// A network of stations known by name.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StationNetwork {
    /// The name in its canonical spelling.
    pub name: String,
    /// The stations. Each client names its AP.
    pub stations: Stations,
    /// The walls, none of which gives its loss.
    pub walls: Walls,
    /// The stations that the only link passes through, from its source to its sink. Without a
    /// route, the links are those between each client and its AP.
    pub route: Option<Vec<usize>>,
    /// Who hears whom.
    pub hearing: Hearing,
}

/// Which stations hear each other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Hearing {
    /// Every pair.
    All,
    /// These pairs of indices, both ways.
    Pairs(Vec<(usize, usize)>),
    /// It follows from the places and the walls.
    ByPlace,
}

/// Why a family's arguments give no network.
enum Refusal {
    Malformed,
    OverLimit(&'static str),
}

/// Looks up a name such as `cell:20`, `chain:4` or `floor:4x5:3:1`, in any letter case.
///
/// | Name | Stations |
/// |---|---|
/// | `cell:CLIENTS` | `AP`, and its clients `1`, `2`, … |
/// | `chain:HOPS` | `1`, `2`, …, without roles |
/// | `floor:RxC:CLIENTS:SEED` | Row by row, `AP1` and its clients `AP1-1`, `AP1-2`, …, then `AP2` |
///
/// Returns `Ok(None)` for text that does not look like such a name.
///
/// # Errors
///
/// If the name is a malformed one, or its network exceeds the limits.
pub fn station_network(name: &str) -> Result<Option<StationNetwork>, BuiltinError> {
    let lower = name.trim().to_ascii_lowercase();
    let (family, arguments) = lower.split_once(':').unwrap_or((&lower, ""));
    let (generated, syntax) = match family.trim_end() {
        "cell" => (
            cell(arguments),
            "cell:CLIENTS with at least 1 client, such as cell:20",
        ),
        "chain" => (
            chain(arguments),
            "chain:HOPS with at least 1 hop, such as chain:4",
        ),
        "floor" => (
            floor(arguments),
            "floor:ROWSxCOLUMNS:CLIENTS:SEED with at least 1 room, at least 1 client in each \
             and a whole seed, such as floor:4x5:3:1",
        ),
        _ => return Ok(None),
    };
    let name = name.to_owned();
    generated.map(Some).map_err(|refusal| match refusal {
        Refusal::Malformed => BuiltinError::Malformed { name, syntax },
        Refusal::OverLimit(limit) => BuiltinError::OverLimit { name, limit },
    })
}

fn at_least_one(text: &str) -> Result<usize, Refusal> {
    count(text, 1).ok_or(Refusal::Malformed)
}

/// There is a link for each client.
fn check_cells(cells: usize, clients_each: usize) -> Result<(), Refusal> {
    let clients = cells.saturating_mul(clients_each);
    if clients.saturating_add(cells) > MAX_STATIONS {
        Err(Refusal::OverLimit("200,000 stations"))
    } else if clients > MAX_LINKS {
        Err(Refusal::OverLimit("100,000 links"))
    } else {
        Ok(())
    }
}

/// An AP, or a client of the AP at index `ap`.
fn in_cell(name: String, place: Option<Point>, ap: Option<usize>) -> Station {
    let role = Some(if ap.is_some() { Role::Client } else { Role::Ap });
    Station {
        name,
        place,
        role,
        ap,
    }
}

fn cell(arguments: &str) -> Result<StationNetwork, Refusal> {
    let clients = at_least_one(arguments)?;
    check_cells(1, clients)?;
    let mut stations = vec![in_cell("AP".to_owned(), None, None)];
    stations.extend((1..=clients).map(|number| in_cell(number.to_string(), None, Some(0))));
    Ok(StationNetwork {
        name: format!("cell:{clients}"),
        stations: Stations::generated(stations),
        walls: Walls::default(),
        route: None,
        hearing: Hearing::All,
    })
}

fn chain(arguments: &str) -> Result<StationNetwork, Refusal> {
    let hops = at_least_one(arguments)?;
    if hops > MAX_HOPS {
        return Err(Refusal::OverLimit("64 hops"));
    }
    let station = |index: usize| Station {
        name: (index + 1).to_string(),
        place: None,
        role: None,
        ap: None,
    };
    Ok(StationNetwork {
        name: format!("chain:{hops}"),
        stations: Stations::generated((0..=hops).map(station).collect()),
        walls: Walls::default(),
        route: Some((0..=hops).collect()),
        hearing: Hearing::Pairs((0..hops).map(|index| (index, index + 1)).collect()),
    })
}

fn floor(arguments: &str) -> Result<StationNetwork, Refusal> {
    let [rooms, clients, seed] = arguments.split(':').collect::<Vec<_>>()[..] else {
        return Err(Refusal::Malformed);
    };
    let (rows, columns) = rooms.split_once(['x', '×']).ok_or(Refusal::Malformed)?;
    let rows = at_least_one(rows)?;
    let columns = at_least_one(columns)?;
    let clients = at_least_one(clients)?;
    let seed: u64 = seed.trim().parse().map_err(|_| Refusal::Malformed)?;
    check_cells(rows.saturating_mul(columns), clients)?;
    if rows + columns + 2 > crate::MAX_WALLS {
        return Err(Refusal::OverLimit("100,000 walls"));
    }

    let mut stations = Vec::new();
    for room in 0..rows * columns {
        let ap_name = format!("AP{}", room + 1);
        let mut draws = Draws::named(&ap_name, seed);
        let mut place = || {
            let x = along_room(room % columns, &mut draws);
            let y = along_room(room / columns, &mut draws);
            Some(Point::new(x, y, HEIGHT_M))
        };
        let ap = stations.len();
        stations.push(in_cell(ap_name.clone(), place(), None));
        for number in 1..=clients {
            stations.push(in_cell(format!("{ap_name}-{number}"), place(), Some(ap)));
        }
    }
    Ok(StationNetwork {
        name: format!("floor:{rows}x{columns}:{clients}:{seed}"),
        stations: Stations::generated(stations),
        walls: walls_of_rooms(rows, columns),
        route: None,
        hearing: Hearing::ByPlace,
    })
}

/// A uniform coordinate in the room with this index along an axis, to the centimetre.
fn along_room(index: usize, draws: &mut Draws) -> f64 {
    let inside = CLEARANCE_M + (ROOM_M - 2.0 * CLEARANCE_M) * draws.unit();
    ((index as f64 * ROOM_M + inside) * 100.0).round() / 100.0
}

/// Each wall runs the whole floor, so that no signal meets two pieces of it at a joint.
fn walls_of_rooms(rows: usize, columns: usize) -> Walls {
    let metres = |rooms: usize| rooms as f64 * ROOM_M;
    let across = (0..=rows).map(|row| [(0.0, metres(row)), (metres(columns), metres(row))]);
    let along = (0..=columns).map(|column| [(metres(column), 0.0), (metres(column), metres(rows))]);
    Walls(
        across
            .chain(along)
            .map(|ends| Wall::new(ends, None))
            .collect(),
    )
}
