//! Planning a scenario's channels.

use std::num::NonZeroUsize;

use serde::Serialize;

use super::cells::Cells;
use super::{by_boe, by_trial};
use crate::analysis::comparison::Snapshot;
use crate::analysis::network::Network;
use crate::error::{At, Error, Result, refuse};
use crate::models::{assumptions, shares};
use crate::plan::Plan;
use crate::progress::{Monitor, Progress};
use crate::scenario::{Model, Scenario};

/// The channels on offer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channels {
    /// So many that do not overlap.
    Count(NonZeroUsize),
    /// Those with these numbers.
    Use(Vec<u32>),
}

/// How a plan was chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum ChannelMethod {
    /// No other has a better worst link in BoE, or the same and a higher total.
    #[serde(rename = "optimal")]
    Optimal,
    /// By a seeded local search on BoE's shares.
    #[serde(rename = "local search")]
    LocalSearch,
    /// As the best in short simulations of a few plans from a seeded local search.
    #[serde(rename = "simulation")]
    Simulation,
}

/// What [`channels`] found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ChannelPlan {
    /// How many channels were on offer.
    pub count: usize,
    /// Whether the channels are real ones, whose overlap is simulated, rather than labels.
    pub are_real: bool,
    /// Whether the method is [`ChannelMethod::Optimal`].
    pub optimal: bool,
    /// How the plan was chosen.
    pub method: ChannelMethod,
    /// The worst link's BoE share under the plan, where BoE applies and could be solved.
    pub worst_boe_share: Option<f64>,
    /// The sum of all links' shares.
    pub total_boe_share: Option<f64>,
    /// The hidden pairs that are left.
    pub hidden_pairs_left: usize,
    /// The scenario as it was.
    pub before: Snapshot,
    /// With the new channels.
    pub after: Snapshot,
    /// What was ignored or assumed, and the DCF's doubts about its figures.
    pub warnings: Vec<String>,
    /// The scenario with the new channels.
    #[serde(skip)]
    pub scenario: Scenario,
    #[serde(skip)]
    pub(crate) network: Network,
    #[serde(skip)]
    pub(crate) had_hidden_pairs: bool,
}

impl Channels {
    fn count(&self) -> Result<NonZeroUsize> {
        let numbers = match self {
            Self::Count(count) => return Ok(*count),
            Self::Use(numbers) => numbers,
        };
        if let Some(at) = (1..numbers.len()).find(|&at| numbers[..at].contains(&numbers[at])) {
            refuse!("channel {} is given twice; keep one", numbers[at]);
        }
        NonZeroUsize::new(numbers.len())
            .ok_or("there are no channels; give some, such as 1, 6 and 11")
            .at("channels")
    }

    /// The label of the channel at this place. Further places get labels that are not on offer.
    fn label(&self, place: usize) -> u32 {
        match self {
            Self::Count(_) => place as u32 + 1,
            Self::Use(numbers) => match place.checked_sub(numbers.len()) {
                None => numbers[place],
                Some(beyond) => numbers
                    .iter()
                    .max()
                    .map_or(0, |last| last + 1 + beyond as u32),
            },
        }
    }
}

/// Where channels are only labels.
fn plan_labels(
    plan: &Plan,
    offer: &Channels,
    monitor: &dyn Monitor,
    warnings: &mut Vec<String>,
) -> Result<(Plan, ChannelMethod)> {
    let point = plan.first();
    let count = offer.count()?;
    let cells = Cells::new(point);
    let all_conflicts = cells.conflicts(point)?;
    let kinds = by_boe::kinds(point, &cells);
    let conflicts = by_boe::within_kinds(&all_conflicts, &kinds)?;
    let labelled = |mut places: Vec<usize>| {
        by_boe::keep_kinds_apart(&mut places, &all_conflicts, &kinds, count.get());
        Vec::from_iter(places.into_iter().map(|place| offer.label(place)))
    };
    if kinds.iter().any(|&kind| kind > 0) {
        warnings.push(format!(
            "links in different bands, or with different profiles or timing, are planned apart, each kind on {count} \
             channels of its own; the numbers keep neighbours of different kinds apart"
        ));
    }

    let assigned = by_boe::assign(
        point,
        &conflicts,
        count,
        Progress::stage(monitor, "Assigning channels"),
    )?;
    if by_trial::are_plain(point, &cells) {
        warnings.extend(assumptions::broken_by_settings(Model::Boe, point));
        let method = if assigned.is_optimal {
            ChannelMethod::Optimal
        } else {
            ChannelMethod::LocalSearch
        };
        return Ok((cells.moved(plan, &labelled(assigned.places))?, method));
    }
    let progress = Progress::stage(monitor, "Allowing for the cells' loads");
    let mut candidates = by_trial::candidates(point, &cells, &conflicts, count.get(), progress)?;
    if !candidates.contains(&assigned.places) {
        candidates.push(assigned.places);
    }
    let candidates: Vec<_> = candidates.into_iter().map(labelled).collect();
    let best = by_trial::best(
        plan,
        &cells,
        &candidates,
        Progress::stage(monitor, "Trying plans"),
    )?;
    Ok((
        best.ok_or("no plan was found").at("channels")?,
        ChannelMethod::Simulation,
    ))
}

/// Finds a channel for each cell of a plan's only point.
pub fn channels(
    plan: &Plan,
    offer: &Channels,
    monitor: &dyn Monitor,
) -> Result<ChannelPlan, Error> {
    let point = plan.single("channels")?;
    let mut warnings = point.warnings.clone();
    if point.layout.air.sinr().is_some() {
        refuse!("channels cannot plan for the sinr radio; set radio.model to ranges");
    }
    let (planned, method) =
        plan_labels(plan, offer, monitor, &mut warnings).at(&plan.scenario.origin)?;

    let moved = planned.first();
    let before = Snapshot::measure("Simulating before", point, monitor, &mut warnings)?;
    let after = Snapshot::measure("Simulating after", moved, monitor, &mut warnings)?;
    let boe = match Model::Boe.solve(moved, Progress::stage(monitor, "Counting")) {
        Err(Error::Input(_)) => None,
        rows => Some(shares(&rows?)),
    };
    Ok(ChannelPlan {
        count: offer.count()?.get(),
        are_real: point.layout.air.sinr().is_some(),
        optimal: method == ChannelMethod::Optimal,
        method,
        worst_boe_share: boe
            .as_ref()
            .map(|shares| shares.iter().copied().fold(1.0, f64::min)),
        total_boe_share: boe.map(|shares| shares.iter().sum()),
        hidden_pairs_left: moved.layout.hidden.len(),
        before: before.with_channels(point),
        after: after.with_channels(moved),
        warnings,
        network: Network::of(plan, point),
        had_hidden_pairs: !point.on_one_channel.hidden.is_empty(),
        scenario: planned.scenario,
    })
}
