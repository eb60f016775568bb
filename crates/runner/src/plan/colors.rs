//! The BSS colours of the cells, and where they leave spatial reuse without effect.

use std::collections::{BTreeMap, BTreeSet};

use dcf_mac::RadioSettings;
use dcf_phy::Width;

use super::point::Point;
use super::sinr::Heard;
use crate::prose::listed;
use crate::scenario::keys::Key;

/// A colour for each station, which is that of all its cell. Once the colours are used up, a cell takes
/// the one whose other cells are faintest to it.
pub fn of_own(cells: &[usize], heard: &[Vec<Heard>]) -> Vec<u8> {
    const COLORS: usize = RadioSettings::COLORS as usize;
    // For each cell, the earlier ones that it hears or that hear it.
    let mut earlier: BTreeMap<usize, Vec<(usize, f64)>> =
        cells.iter().map(|&cell| (cell, Vec::new())).collect();
    for (&own, signals) in cells.iter().zip(heard) {
        for signal in signals {
            let other = cells[signal.transmitter];
            if let Some(list) = earlier.get_mut(&own.max(other)).filter(|_| own != other) {
                list.push((own.min(other), signal.power.0));
            }
        }
    }
    let mut color_of = vec![0; cells.len()];
    let mut uses = [0_usize; COLORS];
    for (cell, others) in earlier {
        let mut loudest = [f64::NEG_INFINITY; COLORS];
        for (other, dbm) in others {
            loudest[color_of[other]] = loudest[color_of[other]].max(dbm);
        }
        let better = |&a: &usize, &b: &usize| {
            loudest[a]
                .total_cmp(&loudest[b])
                .then(uses[a].cmp(&uses[b]))
        };
        color_of[cell] = (0..COLORS).min_by(better).unwrap_or_default();
        uses[color_of[cell]] += 1;
    }
    cells.iter().map(|&cell| color_of[cell] as u8 + 1).collect()
}

/// Names the senders that wait for frames below their level, and says why.
pub fn warnings(point: &Point) -> Vec<String> {
    let Some(sinr) = point.layout.air.sinr().filter(|sinr| sinr.has_levels()) else {
        return Vec::new();
    };
    let cells = point.roster().cells();
    let senders: BTreeSet<usize> = point.layout.senders.iter().map(|one| one.station).collect();
    let mut held: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
    for &own in senders.iter().filter(|&&own| sinr.knows_colors(own)) {
        let level = point.stations[own].cell.obss_pd;
        for &signal in sinr.heard_by(own) {
            let other = signal.transmitter;
            let is_below = |&width: &Width| {
                let arrival = sinr.arrival(own, signal, width);
                arrival.foreign(level).is_ignored()
            };
            if !senders.contains(&other)
                || cells[other] == cells[own]
                || sinr.is_foreign(own, other)
                || !sinr.widths(other).iter().any(is_below)
            {
                continue;
            }
            let key = Key::BssColor;
            let reason = match [own, other].map(|station| sinr.color(station)) {
                _ if !sinr.reads_color(own, other) => {
                    "those are of a standard without colours, or of a newer one than theirs".into()
                }
                [0, _] | [_, 0] => {
                    format!("one of the cells has no {key}; give one to all cells, or to none")
                }
                _ => format!("the cells have the same {key}; give each its own, or none to all"),
            };
            held.entry(reason).or_default().insert(own);
        }
    }
    let warning = |(reason, stations): (String, BTreeSet<usize>)| {
        format!(
            "some senders wait for another cell's frames below their {}, as {reason}: {}",
            Key::ObssPd,
            listed(stations.into_iter().map(|at| point.station_name(at)))
        )
    };
    held.into_iter().map(warning).collect()
}

#[cfg(test)]
mod tests {
    use dcf_radio::Dbm;

    use super::*;

    #[test]
    fn a_cell_past_the_last_colour_takes_that_of_the_faintest() {
        let cells = Vec::from_iter(0..64);
        let mut heard = vec![Vec::new(); 64];
        heard[63].extend((0..63).map(|transmitter| Heard {
            transmitter,
            power: Dbm(if transmitter == 40 { -90.0 } else { -70.0 }),
        }));
        assert_eq!(of_own(&cells, &heard), Vec::from_iter((1..=63).chain([41])));
    }
}
