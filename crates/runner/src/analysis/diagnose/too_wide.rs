//! Wide channels that cost more than they bring, found by simulating their cells at narrower widths.

use std::collections::BTreeSet;

use dcf_phy::Width;

use super::cause::Cause;
use super::trials::{self, CLEAR_GAIN, Trials};
use crate::analysis::service::HELD_BACK;
use crate::error::Result;
use crate::models::Row;
use crate::progress::{Monitor, Progress};
use crate::prose::listed;

/// The cells on trial, times the network's links, are at most this many. One is always tried.
const LINKS_ON_TRIAL: usize = 120;

fn sum(rows: &[Row], links: &[usize]) -> f64 {
    links.iter().map(|&link| rows[link].mbps()).sum()
}

impl Trials<'_> {
    /// For each cell, the others on whose channels it is heard, or that are heard on its channel.
    fn neighbours(&self) -> Vec<BTreeSet<usize>> {
        let mut all = vec![BTreeSet::new(); self.cells.all.len()];
        for (a, b) in self.point.layout.couplings() {
            if let (Some(a), Some(b)) = (self.cells.of_station[a], self.cells.of_station[b])
                && a != b
            {
                all[a].insert(b);
                all[b].insert(a);
            }
        }
        all
    }

    /// The links of a cell and its neighbours, if a narrower channel could help one that is held back:
    /// by clearing a neighbour's channel, or by gathering a weak signal's power into less noise.
    fn concerned(&self, cell: usize, neighbours: BTreeSet<usize>) -> Option<Vec<usize>> {
        if self.cells.width(self.point, cell) == Width::Mhz20 {
            return None;
        }
        let all = &self.cells.all;
        let primary = |cell: usize| self.sinr.channel(all[cell].leader).primary();
        let is_lossy = |&link: &usize| {
            let settings = &self.point.links[link];
            CLEAR_GAIN * settings.chance_at(settings.steady_phy) < 1.0
        };
        let may_help = neighbours
            .iter()
            .any(|&other| primary(other) != primary(cell))
            || all[cell].links.iter().any(is_lossy);
        let group = neighbours.into_iter().chain([cell]);
        let links = Vec::from_iter(group.flat_map(|one| all[one].links.iter().copied()));
        (may_help && self.least_served(&links) < HELD_BACK).then_some(links)
    }

    fn least_served(&self, links: &[usize]) -> f64 {
        let shares = links.iter().map(|&link| self.served[link]);
        shares.fold(f64::INFINITY, f64::min)
    }

    /// The DCF's rows with the cell at `width`, unless its rate does not exist there.
    fn rows_at(&self, cell: usize, width: Width, progress: Progress) -> Result<Option<Vec<Row>>> {
        let leaders = self.cells.all.iter().map(|cell| cell.leader);
        let channels = Vec::from_iter(leaders.map(|leader| self.point.channel(leader)));
        let mut widths = vec![None; channels.len()];
        widths[cell] = Some(width);
        let narrower = self.cells.moved_and_resized(self.plan, &channels, &widths);
        trials::simulate(narrower, progress)
    }

    /// Those of the `links` that gain from the width at which they get most together, with the cause.
    fn narrow(
        &self,
        cell: usize,
        links: &[usize],
        progress: Progress,
    ) -> Result<Vec<(usize, Cause)>> {
        let own = self.cells.width(self.point, cell);
        let narrower = own.and_narrower().skip(1);
        let each = progress.part(1.0 / narrower.clone().count() as f64);
        let mut best: Option<(Width, Vec<Row>)> = None;
        for width in narrower {
            let to_beat = sum(best.as_ref().map_or(self.rows, |(_, rows)| rows), links);
            let rows = self.rows_at(cell, width, each)?;
            if let Some(rows) = rows.filter(|rows| sum(rows, links) > to_beat) {
                best = Some((width, rows));
            }
        }
        let Some((width, after)) = best else {
            return Ok(Vec::new());
        };
        let wide = &self.cells.all[cell];
        let cause = |link: usize| Cause::TooWide {
            station: self.point.station_name(wide.leader).to_owned(),
            share_its_cell: wide.links.contains(&link),
            width_mhz: own.mhz(),
            narrower_mhz: width.mhz(),
            mbps_after: after[link].mbps(),
            cell_mbps: sum(self.rows, &wide.links),
            cell_mbps_after: sum(&after, &wide.links),
        };
        let links = links.iter().copied();
        let gaining = links.filter(|&link| self.gains_clearly(link, &after));
        Ok(gaining.map(|link| (link, cause(link))).collect())
    }
}

fn mbps_after(cause: &Option<Cause>) -> f64 {
    match cause {
        Some(Cause::TooWide { mbps_after, .. }) => *mbps_after,
        _ => 0.0,
    }
}

/// For each link, the wide channel that holds it back; and which cells were not tried. Those around
/// the worst served links come first.
pub fn find(
    trials: &Trials,
    monitor: &dyn Monitor,
) -> Result<(Vec<Option<Cause>>, Option<String>)> {
    let (point, rows) = (trials.point, trials.rows);
    let mut causes = vec![None; rows.len()];
    let suspect = |(at, neighbours)| Some((at, trials.concerned(at, neighbours)?));
    let cells = trials.neighbours().into_iter().enumerate();
    let mut suspects = Vec::from_iter(cells.filter_map(suspect));
    if suspects.is_empty() {
        return Ok((causes, None));
    }
    let need = |(cell, links): &(usize, Vec<usize>)| {
        (
            trials.least_served(links),
            trials.least_served(&trials.cells.all[*cell].links),
        )
    };
    suspects.sort_by(|a, b| {
        need(a)
            .partial_cmp(&need(b))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let (tried, left) = suspects.split_at((LINKS_ON_TRIAL / rows.len()).clamp(1, suspects.len()));

    let each = Progress::stage(monitor, "Trying narrower channels").part(1.0 / tried.len() as f64);
    for (cell, links) in tried {
        for (link, cause) in trials.narrow(*cell, links, each)? {
            let cause = Some(cause);
            if mbps_after(&cause) > mbps_after(&causes[link]) {
                causes[link] = cause;
            }
        }
    }
    let note = (!left.is_empty()).then(|| {
        format!(
            "Narrower channels were tried only for {}; `channels --widths` tries them for all cells",
            listed(tried.iter().map(|&(cell, _)| trials.cells.name(point, cell)))
        )
    });
    Ok((causes, note))
}
