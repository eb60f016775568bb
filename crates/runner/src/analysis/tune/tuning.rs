//! Tuning a scenario: before, the search, and after.

use dcf_phy::AccessCategory;
use serde::Serialize;

use super::feedback::Feedback;
use super::goal::Goal;
use super::refinement::refine;
use super::search::Search;
use super::shortfall::Shortfall;
use super::start;
use super::trials::Trials;
use super::windows::Allowed;
use super::writing::Writer;
use crate::analysis::comparison::Snapshot;
use crate::analysis::need;
use crate::analysis::network::Network;
use crate::error::{At, Error, Result};
use crate::models::Row;
use crate::plan::{Plan, Point};
use crate::progress::{Monitor, Progress};
use crate::scenario::Scenario;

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
    /// Whether every link carried its load, so that nothing was tried.
    #[serde(skip)]
    pub(crate) was_needless: bool,
    #[serde(skip)]
    pub(crate) network: Network,
}

/// For each sender, whether it is for voice or video and carries its load. A wider window would
/// undo what its category is for.
fn keeps_its_window(point: &Point, before: &[Row]) -> Vec<bool> {
    let is_served = |&link: &usize| {
        let category = point.links[link].mac.category;
        matches!(category, AccessCategory::Voice | AccessCategory::Video)
            && !need::wants_more(point, link, &before[link])
    };
    let senders = point.layout.senders.iter();
    senders
        .map(|sender| sender.links.iter().all(is_served))
        .collect()
}

/// The tuned plan, and whether a bound on the work was reached.
fn search(
    plan: &Plan,
    before: &[Row],
    goal: &Goal,
    allowed: Allowed,
    monitor: &dyn Monitor,
    warnings: &mut Vec<String>,
) -> Result<(Plan, bool)> {
    let point = plan.first();
    let progress = Progress::stage(monitor, "Solving the product form");
    let start = start::solve(point, goal, allowed, progress).at(&plan.scenario.origin)?;
    if start.reached_work_limit {
        warnings.push("tune reached its work limit on the product form, and went on from the best windows found by then".into());
    }
    let feedback = Feedback::new(point, goal, allowed, &start.promised)?;
    let start = refine(&feedback, &start, progress.uncounted())?;
    let writer = Writer::new(plan, keeps_its_window(point, before))?;
    let progress = Progress::stage(monitor, "Correcting against the DCF");
    let trials = Trials::new(point, &writer, progress)?;
    let found = Search::new(&feedback, trials).run(&start)?;
    let reached_work_limit = start.reached_work_limit || found.reached_work_limit;
    Ok((writer.write(&found.windows)?, reached_work_limit))
}

/// Finds a first contention window for each sender of a plan's only point.
pub fn tune(plan: &Plan, options: &TuneOptions, monitor: &dyn Monitor) -> Result<Tuning, Error> {
    let point = plan.single("tune")?;
    let goal = &options.goal;
    goal.check(point.links.len())?;
    let allowed = Allowed::new(options.min_window, options.max_window, options.power_of_two)?;

    let mut warnings = point.warnings.clone();
    let before = Snapshot::measure("Simulating before", point, monitor, &mut warnings)?;
    let rows = before.rows();
    let was_needless = need::neediest(point, &rows).is_empty();
    let (tuned, after, reached_work_limit) = if was_needless {
        (plan.edited(|_| {})?, before.clone(), false)
    } else {
        let (tuned, reached) = search(plan, &rows, goal, allowed, monitor, &mut warnings)?;
        let after = Snapshot::measure("Simulating after", tuned.first(), monitor, &mut warnings)?;
        (tuned, after, reached)
    };
    let shortfall = Shortfall::find(goal, tuned.first(), &before, &after);
    Ok(Tuning {
        goal: goal.clone(),
        goal_met: shortfall.is_none(),
        shortfall,
        reached_work_limit,
        min_window: allowed.least,
        max_window: allowed.most,
        power_of_two: allowed.power_of_two,
        before: before.with_windows(point),
        after: after.with_windows(tuned.first()),
        warnings,
        was_needless,
        network: Network::of(plan, point),
        scenario: tuned.scenario,
    })
}
