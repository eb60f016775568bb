//! Tables of what stands where: links' ends, stations and walls, and the signals between stations.

mod clients;
mod column;
mod komondor;
mod lengths;
mod point;
pub(crate) mod position_table;
mod positions;
mod signals;
mod station_columns;
pub(crate) mod station_table;
mod stations;
pub(crate) mod walls;

pub use self::column::Column;
pub use clients::place_clients;
pub use point::Point;
pub use positions::{LinkRow, Positions};
pub(crate) use signals::is_power_heading;
pub use signals::{MAX_SIGNALS, Signal, SignalRow, Signals, read_signals};
pub(crate) use station_columns::is_name_heading;
pub use stations::{MAX_STATIONS, Role, Station, StationRow, Stations};
pub use walls::{MAX_WALLS, Wall, Walls, read_walls};

/// The lines of a table's rows. Rows that were given as values have none.
#[derive(Clone, Copy, Default)]
struct Lines<'a>(&'a [usize]);

impl Lines<'_> {
    fn of(self, row: usize) -> Option<usize> {
        self.0.get(row).copied()
    }
}
