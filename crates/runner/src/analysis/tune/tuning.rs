//! Tuning a scenario, and writing the windows into it.

use serde::Serialize;

use super::goal::Goal;
use super::search::Search;
use super::shortfall::Shortfall;
use super::start;
use super::windows::{self, Allowed};
use crate::analysis::comparison::Snapshot;
use crate::analysis::network::Network;
use crate::error::{At, Error, Result};
use crate::plan::Plan;
use crate::progress::{Monitor, Progress};
use crate::scenario::Scenario;
use crate::scenario::key_path::Owner;
use crate::scenario::keys::{Key, Setting};
use crate::scenario::settings::Settings;

/// How to tune.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TuneOptions {
    /// What for.
    pub goal: Goal,
    /// The smallest window that a sender may get.
    pub min_window: u32,
    /// The largest window that a sender may start from.
    pub max_window: u32,
    /// Whether to keep to the windows 2ᵏ − 1 that hardware accepts.
    pub power_of_two: bool,
}

impl Default for TuneOptions {
    fn default() -> Self {
        Self {
            goal: Goal::default(),
            min_window: 15,
            max_window: 1023,
            power_of_two: false,
        }
    }
}

/// What [`tune`] found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Tuning {
    /// What it was for.
    pub goal: Goal,
    /// Whether there is no shortfall.
    pub goal_met: bool,
    /// Why the goal was not met.
    pub shortfall: Option<Shortfall>,
    /// Whether the bound on the work ended the search, so that better windows may exist.
    pub reached_work_limit: bool,
    /// The smallest window that was allowed.
    pub min_window: u32,
    /// The largest.
    pub max_window: u32,
    /// Whether only windows 2ᵏ − 1 were.
    pub power_of_two: bool,
    /// The scenario as it was.
    pub before: Snapshot,
    /// With the new windows.
    pub after: Snapshot,
    /// What was ignored or assumed, and the DCF's doubts about its figures.
    pub warnings: Vec<String>,
    /// The scenario with the new windows.
    #[serde(skip)]
    pub scenario: Scenario,
    #[serde(skip)]
    pub(crate) network: Network,
}

/// Windows go under `per_station`, unless that could not tell a station's senders apart or a
/// link's own would override them.
fn with_windows(plan: &Plan, windows: &[u32]) -> Result<Plan> {
    let before = plan.first();
    let after = windows::given(before, windows);
    let senders = &before.layout.senders;
    let has_own = plan.links_with_own(&[Key::CwMin, Key::CwMax, Key::UntunedCwMin])?;
    let mut senders_at = vec![0; before.stations.len()];
    senders
        .iter()
        .for_each(|sender| senders_at[sender.station] += 1);
    plan.edited(|scenario| {
        for (at, sender) in senders.iter().enumerate() {
            let [old, new] = [before, &after].map(|point| point.contention(at));
            let starts_here = |&&link: &&usize| before.roster().source(link) == sender.station;
            let untuned = sender
                .links
                .iter()
                .find(starts_here)
                .and_then(|&link| after.links[link].untuned_cw_min);
            let mut settings = Settings::default();
            settings.set(Setting::CwMin(new.cw_min));
            settings.set(Setting::UntunedCwMin(untuned.unwrap_or(old.cw_min)));
            if new.cw_max != old.cw_max {
                settings.set(Setting::CwMax(new.cw_max));
            }
            let is_the_stations = before.roster().has_named_stations
                && senders_at[sender.station] == 1
                && !sender.links.iter().any(|&link| has_own[link]);
            if is_the_stations {
                scenario
                    .settings_of(Owner::Station, before.station_name(sender.station))
                    .extend(&settings);
            }
            for &link in &sender.links {
                if !is_the_stations {
                    scenario
                        .settings_of(Owner::Link, before.name(link))
                        .extend(&settings);
                }
                // A given c would hide the new window from the analytic models.
                if before.links[link].given_c.is_some() {
                    let c = Setting::Overhead(after.links[link].nominal().c());
                    scenario.settings_of(Owner::Link, before.name(link)).set(c);
                }
            }
        }
    })
}

/// Finds a first contention window for each sender of a plan's only point.
pub fn tune(plan: &Plan, options: &TuneOptions, monitor: &dyn Monitor) -> Result<Tuning, Error> {
    let point = plan.single("tune")?;
    let goal = &options.goal;
    goal.check(point.links.len())?;
    let allowed = Allowed::new(options.min_window, options.max_window, options.power_of_two)?;

    let progress = Progress::stage(monitor, "Solving the product form");
    let start = start::solve(point, goal, allowed, progress).at(&plan.scenario.origin)?;
    let progress = Progress::stage(monitor, "Correcting against the DCF");
    let found = Search::new(point, goal, allowed, &start, progress)?.run()?;
    let tuned = with_windows(plan, &found.windows)?;

    let mut warnings = point.warnings.clone();
    if start.reached_work_limit {
        warnings.push("tune reached its work limit on the product form, and went on from the best windows found by then".into());
    }
    let before = Snapshot::measure("Simulating before", point, monitor, &mut warnings)?;
    let after = Snapshot::measure("Simulating after", tuned.first(), monitor, &mut warnings)?;
    let shortfall = Shortfall::find(goal, tuned.first(), &before, &after);
    Ok(Tuning {
        goal: goal.clone(),
        goal_met: shortfall.is_none(),
        shortfall,
        reached_work_limit: start.reached_work_limit || found.reached_work_limit,
        min_window: allowed.least,
        max_window: allowed.most,
        power_of_two: allowed.power_of_two,
        before: before.with_windows(point),
        after: after.with_windows(tuned.first()),
        warnings,
        network: Network::of(plan, point),
        scenario: tuned.scenario,
    })
}
