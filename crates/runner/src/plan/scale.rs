//! Places and walls that look as if they were not in metres, or not measured from the same corner.

use dcf_radio::Position;

use super::roster::Roster;
use super::sinr::{Building, position};

/// Every pair of stations is looked at, so larger sites are taken on trust.
const MOST_STATIONS: usize = 1000;
/// No building has its access points further apart, but a plan in millimetres has.
const FAR_APART_M: f64 = 500.0;

fn pairs(places: &[Position]) -> impl Iterator<Item = (Position, Position)> {
    let with_earlier = move |at: usize| places[..at].iter().map(move |&other| (places[at], other));
    (0..places.len()).flat_map(with_earlier)
}

pub fn warnings(roster: &Roster, building: &Building) -> Vec<String> {
    let mut found = Vec::new();
    if roster.stations.len() > MOST_STATIONS {
        return found;
    }
    let stations = || roster.stations.iter();
    let places = Vec::from_iter(stations().filter_map(|one| one.place.map(position)));
    let is_walled = |(a, b)| building.site.obstacles(a, b).walls > 0;
    if !building.walls.is_empty() && places.len() > 1 && !pairs(&places).any(is_walled) {
        found.push(
            "topology.walls: no wall lies between any two stations, so the walls change nothing; \
             check that walls and stations are both in metres from the same corner"
                .into(),
        );
    }
    let aps = stations().filter(|one| one.is_ap());
    let aps = Vec::from_iter(aps.filter_map(|one| one.place.map(position)));
    let is_far = |(a, b): (Position, Position)| (a.x - b.x).hypot(a.y - b.y) > FAR_APART_M;
    if aps.len() > 1 && pairs(&aps).all(is_far) {
        found.push(format!(
            "no two access points are within {FAR_APART_M} m of each other; \
             if the places are in millimetres or centimetres, give them in metres"
        ));
    }
    found
}
