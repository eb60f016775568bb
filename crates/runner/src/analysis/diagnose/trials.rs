//! Causes that are found by simulating their remedies.

use super::cause::Cause;
use super::too_wide;
use crate::analysis::channels::Cells;
use crate::analysis::service::{HELD_BACK, shares_of_due};
use crate::error::{Error, Result};
use crate::models::{Figure, Row, total_mbps};
use crate::plan::{Plan, Point, Sinr};
use crate::progress::{Monitor, Progress};
use crate::scenario::Model;
use crate::scenario::keys::Setting;

/// A link must gain this factor, beyond both intervals, for a change to be worth advising.
pub const CLEAR_GAIN: f64 = 1.15;
/// The OBSS-PD level that ignores nothing which a station must heed.
const LOWEST_LEVEL_DBM: f64 = -82.0;

/// For each link, the cause of each kind that was found.
#[derive(Default)]
pub struct Tried {
    pub reuse: Vec<Option<Cause>>,
    pub too_wide: Vec<Option<Cause>>,
    /// What was not tried.
    pub note: Option<String>,
}

/// A network on the radio in dBm, as it is.
pub struct Trials<'a> {
    pub plan: &'a Plan,
    pub point: &'a Point,
    pub sinr: &'a Sinr,
    pub cells: Cells,
    pub rows: &'a [Row],
    /// For each link, its share of its due.
    pub served: Vec<f64>,
}

/// The DCF's rows, unless the change has left no valid scenario.
pub fn simulate(changed: Result<Plan>, progress: Progress) -> Result<Option<Vec<Row>>> {
    match changed {
        Ok(plan) => Model::Dcf.solve(plan.first(), progress).map(Some),
        Err(Error::Input(_)) => Ok(None),
        Err(other) => Err(other),
    }
}

impl Trials<'_> {
    /// Whether the link is held back now, and gets clearly more `after`.
    pub fn gains_clearly(&self, link: usize, after: &[Row]) -> bool {
        let (before, after) = (&self.rows[link], &after[link]);
        let interval = |row: &Row| row.get(Figure::Ci95).unwrap_or_default();
        self.served[link] < HELD_BACK
            && after.mbps() - interval(after) > CLEAR_GAIN * (before.mbps() + interval(before))
    }

    /// For each link, whether it does clearly better without spatial reuse. Empty if that is not tried.
    fn reuse(&self, monitor: &dyn Monitor) -> Result<Vec<Option<Cause>>> {
        if !self.sinr.has_levels() || self.served.iter().all(|&share| share >= HELD_BACK) {
            return Ok(Vec::new());
        }
        let without = self
            .cells
            .all_with(self.plan, &Setting::ObssPd(LOWEST_LEVEL_DBM));
        let progress = Progress::stage(monitor, "Trying without spatial reuse");
        let after = simulate(without, progress)?.unwrap_or_default();
        let cause = |link: usize| {
            self.gains_clearly(link, &after)
                .then(|| Cause::SpatialReuse {
                    mbps_after: after[link].mbps(),
                    total_mbps: total_mbps(self.rows),
                    total_mbps_after: total_mbps(&after),
                })
        };
        Ok((0..after.len()).map(cause).collect())
    }
}

/// `rows` are the DCF's.
pub fn run(plan: &Plan, rows: &[Row], monitor: &dyn Monitor) -> Result<Tried> {
    let point = plan.first();
    let Some(sinr) = point.layout.air.sinr() else {
        return Ok(Tried::default());
    };
    let trials = Trials {
        plan,
        point,
        sinr,
        cells: Cells::new(point),
        rows,
        served: shares_of_due(point, rows),
    };
    let (too_wide, note) = too_wide::find(&trials, monitor)?;
    Ok(Tried {
        reuse: trials.reuse(monitor)?,
        too_wide,
        note,
    })
}
