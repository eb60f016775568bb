//! Tables of what stands where: links' ends, stations and walls, and the signals between stations.

mod clients;
mod column;
mod komondor;
mod komondor_radio;
mod lengths;
mod point;
pub(crate) mod position_table;
mod positions;
mod signals;
mod site_survey;
mod station_columns;
pub(crate) mod station_table;
mod stations;
pub(crate) mod walls;

pub use self::column::Column;
pub(crate) use self::column::is_blank;
pub use clients::place_clients;
pub use point::Point;
pub use positions::{LinkRow, Positions};
pub use signals::{MAX_SIGNALS, Signal, SignalRow, Signals, read_signals};
pub(crate) use signals::{could_be_dbm, is_power_heading};
pub(crate) use site_survey::is_site_survey;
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
