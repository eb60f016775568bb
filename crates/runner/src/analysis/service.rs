//! How well each link is served, as a planner sees it: against what its cell would give it with a
//! strong signal and no neighbours.

use dcf_mac::RateControl;

use super::need;
use crate::models::Row;
use crate::plan::{Link, Point};

/// On the radio in dBm, a link is badly served under this share of its due.
pub const BADLY_SERVED: f64 = 0.25;
/// And held back under this share, which one busy neighbour is enough for.
pub const HELD_BACK: f64 = 2.0 / 3.0;
/// Plans are judged by this share of the links, those that get least.
const WORST_SHARE: f64 = 0.1;

/// What a link carries alone at the rate that it settles on, over what it would at its highest.
pub fn rate_share(link: &Link) -> f64 {
    let mut at_highest = *link;
    if link.mac.rate_control != RateControl::Fixed {
        at_highest.steady_phy = link
            .mac
            .phy
            .at_each_speed()
            .next_back()
            .unwrap_or(link.mac.phy);
    }
    link.nominal().alone_mbps() / at_highest.nominal().alone_mbps()
}

/// Each link's throughput over its due: an even split of its cell at the highest rate, or all that
/// it is offered if that is less.
pub fn shares_of_due(point: &Point, rows: &[Row]) -> Vec<f64> {
    let roster = point.roster();
    let cells = roster.cells();
    let wants_more = |link: usize| need::wants_more(point, link, &rows[link]);
    let mut busy_hops = vec![0; cells.len()];
    for link in (0..rows.len()).filter(|&link| wants_more(link)) {
        busy_hops[cells[roster.source(link)]] += roster.hops(link).count();
    }
    let share = |link: usize| {
        if !wants_more(link) {
            return 1.0;
        }
        let settings = &point.links[link];
        let turns = busy_hops[cells[roster.source(link)]] as f64;
        let of_split = rows[link].share() * rate_share(settings) * turns;
        let of_load = settings.offered_mbps().map(|mbps| rows[link].mbps() / mbps);
        of_split.max(of_load.unwrap_or_default())
    };
    (0..rows.len()).map(share).collect()
}

/// For each link, whether it starves or, on the radio in dBm, gets far less than its due.
pub fn badly_served(point: &Point, rows: &[Row]) -> Vec<bool> {
    let mut all = match point.layout.air.sinr() {
        Some(_) => Vec::from_iter(
            shares_of_due(point, rows)
                .iter()
                .map(|&share| share < BADLY_SERVED),
        ),
        None => vec![false; rows.len()],
    };
    for link in need::starving(point, rows) {
        all[link] = true;
    }
    all
}

/// The mean of the lowest tenth of `values`, rounded up to a whole one; 0 if there are none.
pub fn worst_tenth(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.truncate((WORST_SHARE * values.len() as f64).ceil() as usize);
    values.iter().sum::<f64>() / values.len().max(1) as f64
}
