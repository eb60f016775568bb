//! Planning a scenario's channels.

use dcf_phy::Width;
use dcf_radio::Leakage;
use serde::Serialize;

use super::cells::Cells;
use super::offer::{Channels, RealOffer};
use super::search::Search;
use super::widths::{self, WidthSearch};
use super::{by_boe, by_trial};
use crate::analysis::comparison::Snapshot;
use crate::analysis::network::Network;
use crate::error::{At, Error, Result, refuse};
use crate::models::{assumptions, shares};
use crate::plan::{Plan, Point};
use crate::progress::{Monitor, Progress};
use crate::prose::listed;
use crate::scenario::{Model, Scenario};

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

/// A cell's place in a plan.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CellChannel {
    /// The name of its access point, or else of its first link.
    pub cell: String,
    /// Its channel as it was.
    pub channel_before: u32,
    /// Its new channel.
    pub channel: u32,
    /// What its worst link got, in Mbit/s.
    pub worst_mbps_before: f64,
    /// What its worst link gets now.
    pub worst_mbps: f64,
    /// Its width as it was, in MHz, if widths were planned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width_mhz_before: Option<u32>,
    /// Its new width, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width_mhz: Option<u32>,
}

/// What [`channels`] found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ChannelPlan {
    /// How many channels were on offer.
    pub count: usize,
    /// Whether the channels are real ones, whose overlap is simulated, rather than labels.
    pub are_real: bool,
    /// The numbers of the real channels that were on offer.
    pub numbers: Vec<u32>,
    /// The widths that were on offer, in MHz. Empty if the cells kept theirs.
    pub widths_mhz: Vec<u32>,
    /// Every cell.
    pub cells: Vec<CellChannel>,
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

/// Where channels are only labels.
fn plan_labels(
    plan: &Plan,
    cells: &Cells,
    offer: &Channels,
    monitor: &dyn Monitor,
    warnings: &mut Vec<String>,
) -> Result<(Plan, ChannelMethod)> {
    let point = plan.first();
    let count = offer.count()?;
    let all_conflicts = cells.conflicts(point)?;
    let kinds = by_boe::kinds(point, cells);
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

    if !cells.bystanders.is_empty() {
        let names = listed(cells.bystanders.iter().map(|&ap| point.station_name(ap)));
        warnings.push(format!(
            "without signals in dBm, the plan does not avoid the beacons of access points that have no links: {names}"
        ));
    }

    let assigned = by_boe::assign(
        point,
        &conflicts,
        count,
        Progress::stage(monitor, "Assigning channels"),
    )?;
    if by_trial::are_plain(point, cells) {
        warnings.extend(assumptions::broken_by_settings(Model::Boe, point));
        let method = if assigned.is_optimal {
            ChannelMethod::Optimal
        } else {
            ChannelMethod::LocalSearch
        };
        return Ok((cells.moved(plan, &labelled(assigned.places))?, method));
    }
    let progress = Progress::stage(monitor, "Allowing for the cells' loads");
    let mut candidates = by_trial::candidates(point, cells, &conflicts, count.get(), progress)?;
    if !candidates.contains(&assigned.places) {
        candidates.push(assigned.places);
    }
    let candidates: Vec<_> = candidates.into_iter().map(labelled).collect();
    let progress = Progress::stage(monitor, "Trying plans");
    let best = by_trial::best(candidates, |one| cells.moved(plan, one), progress)?;
    Ok((cells.moved(plan, &best)?, ChannelMethod::Simulation))
}

/// On the radio in dBm. Also returns the numbers on offer.
fn plan_real(
    plan: &Plan,
    cells: &Cells,
    leakage: Leakage,
    (offer, widths): (&Channels, &[Width]),
    monitor: &dyn Monitor,
    warnings: &mut Vec<String>,
) -> Result<(Plan, Vec<u32>)> {
    if !widths.is_empty() {
        let search = WidthSearch::new(plan, cells, leakage, offer, warnings)?;
        let planned = search.run(widths, monitor, warnings)?;
        return Ok((planned, search.spectrum.numbers()));
    }
    let point = plan.first();
    let offer = &RealOffer::new(point, leakage, cells, offer, warnings)?;
    let search = Search {
        plan,
        cells,
        offer,
        leakage,
        sets_widths: false,
    };
    let present = Vec::from_iter(search.present());
    let best = search.run(&search.estimate(&[point], monitor)?, present, monitor, "")?;
    Ok((search.apply(&best)?, offer.numbers()))
}

fn cell_channels(
    cells: &Cells,
    points: [&Point; 2],
    snapshots: [&Snapshot; 2],
    has_widths: bool,
) -> Vec<CellChannel> {
    let of_cell = |(at, cell): (usize, &super::cells::Cell)| {
        let worst = |snapshot: &Snapshot| {
            let all = cell
                .links
                .iter()
                .map(|&link| snapshot.links[link].row.mbps());
            all.fold(f64::INFINITY, f64::min)
        };
        let [channel_before, channel] = points.map(|point| point.channel(cell.leader));
        let [worst_mbps_before, worst_mbps] = snapshots.map(worst);
        let [width_mhz_before, width_mhz] =
            points.map(|point| has_widths.then(|| cells.width(point, at).mhz()));
        CellChannel {
            cell: cells.name(points[0], at).to_owned(),
            channel_before,
            channel,
            worst_mbps_before,
            worst_mbps,
            width_mhz_before,
            width_mhz,
        }
    };
    cells.all.iter().enumerate().map(of_cell).collect()
}

/// Finds a channel for each cell of a plan's only point.
pub fn channels(
    plan: &Plan,
    offer: &Channels,
    monitor: &dyn Monitor,
) -> Result<ChannelPlan, Error> {
    channels_and_widths(plan, offer, &[], monitor)
}

/// As [`channels`], and gives each cell one of the `widths_mhz`, if there are any. The channels on
/// offer are then 20 MHz each, and a wide one must lie wholly within them.
pub fn channels_and_widths(
    plan: &Plan,
    offer: &Channels,
    widths_mhz: &[u32],
    monitor: &dyn Monitor,
) -> Result<ChannelPlan, Error> {
    let point = plan.single("channels")?;
    let widths = widths::checked(widths_mhz)?;
    let mut warnings = point.warnings.clone();
    let cells = Cells::new(point);
    let origin = &plan.scenario.origin;
    let (planned, method, numbers) = match point.layout.air.sinr() {
        Some(sinr) => {
            let offer = (offer, &widths[..]);
            let (planned, numbers) =
                plan_real(plan, &cells, sinr.leakage, offer, monitor, &mut warnings).at(origin)?;
            (planned, ChannelMethod::Simulation, numbers)
        }
        None if !widths.is_empty() => refuse!(
            "{origin}: widths can be planned only on real channels, and these are labels; give the stations places or topology.signals with radio.model sinr, or leave the widths out"
        ),
        None => {
            let (planned, method) =
                plan_labels(plan, &cells, offer, monitor, &mut warnings).at(origin)?;
            (planned, method, Vec::new())
        }
    };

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
        numbers,
        cells: cell_channels(
            &cells,
            [point, moved],
            [&before, &after],
            !widths.is_empty(),
        ),
        widths_mhz: widths.iter().map(|width| width.mhz()).collect(),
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
