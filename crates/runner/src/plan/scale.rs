//! Places and walls that look as if they were not in metres, or not measured from the same corner.

use dcf_radio::Position;

use super::building::{Building, position};
use super::roster::{Roster, Station};

/// Every pair of stations is looked at, so larger sites are taken on trust.
const MOST_STATIONS: usize = 1000;
/// No building has its access points further apart, but a plan in millimetres has.
const FAR_APART_M: f64 = 500.0;

fn pairs(places: &[Position]) -> impl Iterator<Item = (Position, Position)> {
    let with_earlier = move |at: usize| places[..at].iter().map(move |&other| (places[at], other));
    (0..places.len()).flat_map(with_earlier)
}

/// The places of the stations that are `wanted`; none on a site too large to look at.
fn places(roster: &Roster, wanted: impl Fn(&Station) -> bool) -> Vec<Position> {
    if roster.stations.len() > MOST_STATIONS {
        return Vec::new();
    }
    let stations = roster.stations.iter().filter(|one| wanted(one));
    stations.filter_map(|one| one.place.map(position)).collect()
}

/// A warning for walls that the user gave, if they stand in nobody's way.
pub fn idle_walls(roster: &Roster, building: &Building) -> Option<String> {
    let places = places(roster, |_| true);
    let is_walled = |(a, b)| building.site.obstacles(a, b).walls > 0;
    let are_idle = !building.walls.is_empty() && places.len() > 1 && !pairs(&places).any(is_walled);
    are_idle.then(|| {
        "topology.walls: no wall lies between any two stations, so the walls change nothing; \
         check that walls and stations are both in metres from the same corner"
            .into()
    })
}

pub fn far_access_points(roster: &Roster) -> Option<String> {
    let aps = places(roster, Station::is_ap);
    let is_far = |(a, b): (Position, Position)| (a.x - b.x).hypot(a.y - b.y) > FAR_APART_M;
    (aps.len() > 1 && pairs(&aps).all(is_far)).then(|| {
        format!(
            "no two access points are within {FAR_APART_M} m of each other; \
             if the places are in millimetres or centimetres, give them in metres"
        )
    })
}
