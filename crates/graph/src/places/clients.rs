//! Clients for access points that have none.

use foldhash::HashSet;

use super::stations::TOO_MANY;
use super::{MAX_STATIONS, Point, Role, Station, Stations};
use crate::draws::Draws;
use crate::error::{Problem, ReadError};

/// Places without end, uniform over the disc round an AP and at its height.
///
/// They depend only on the arguments, on any platform. Take as many as there are clients.
pub fn place_clients(
    ap_name: &str,
    ap: Point,
    radius_m: f64,
    seed: u64,
) -> impl Iterator<Item = Point> + use<> {
    let mut draws = Draws::named(ap_name, seed);
    // Drawn in a square and thinned, because sines differ between platforms.
    let square =
        std::iter::repeat_with(move || [draws.unit(), draws.unit()].map(|u| 2.0 * u - 1.0));
    square
        .filter(|[x, y]| x * x + y * y <= 1.0)
        .map(move |[x, y]| Point::new(ap.x + radius_m * x, ap.y + radius_m * y, ap.z))
}

impl Stations {
    /// Makes an AP of every station that is not a client, and gives it `count` more clients.
    ///
    /// Those of `hall` are named `hall-1`, `hall-2`, …, passing over names that are taken, and
    /// stand where [`place_clients`] puts them. They follow all the given stations, whose indices
    /// and columns therefore stay as they are.
    ///
    /// # Errors
    ///
    /// If the radius is not positive and finite, or there would be too many stations.
    pub fn with_clients(
        mut self,
        count: usize,
        radius_m: f64,
        seed: u64,
    ) -> Result<Self, ReadError> {
        if !(radius_m > 0.0 && radius_m.is_finite()) {
            return Err(Problem::ClientRadius(radius_m.to_string().into()).into());
        }
        let given = self.stations.len();
        let aps: Vec<usize> = (0..given)
            .filter(|&at| self.stations[at].role != Some(Role::Client))
            .collect();
        if aps.len().saturating_mul(count) > MAX_STATIONS - given {
            return Err(TOO_MANY.into());
        }
        let mut taken: HashSet<String> = self
            .stations
            .iter()
            .map(|station| station.name.clone())
            .collect();
        for at in aps {
            self.stations[at].role = Some(Role::Ap);
            let Station {
                name: ap, place, ..
            } = self.stations[at].clone();
            let mut places = place.map(|place| place_clients(&ap, place, radius_m, seed));
            let names = (1usize..).map(|number| format!("{ap}-{number}"));
            for name in names.filter(|name| taken.insert(name.clone())).take(count) {
                self.stations.push(Station {
                    name,
                    place: places.as_mut().and_then(Iterator::next),
                    role: Some(Role::Client),
                    ap: Some(at),
                });
            }
        }
        Ok(self)
    }
}
