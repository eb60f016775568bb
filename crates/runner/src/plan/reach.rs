//! Links whose stations are out of each other's range.

use std::collections::BTreeMap;

use dcf_phy::Width;

use super::air::Air;
use super::point::Point;
use super::sinr::Sinr;
use crate::error::{Result, refuse};
use crate::scenario::keys::Key;

/// A link on which stations cannot hear each other is a mistake if the scenario says so itself,
/// or if it is relayed. A single hop that is too long is a finding.
fn refuse_if_unheard(point: &Point, link: usize) -> Result<()> {
    let (roster, air) = (point.roster(), &point.layout.air);
    let width = point.links[link].width();
    let is_unheard = |&(from, to): &(usize, usize)| match air {
        Air::Ranges(ranges, _) if !roster.is_relayed(link) => {
            roster.has_named_stations && roster.distance(from, to) > ranges.sense_m
        }
        Air::Sinr(sinr) if !roster.is_relayed(link) => {
            sinr.snr(roster, (from, to), width).is_none()
        }
        _ => !air.reaches(roster, (from, to), width) || !air.reaches(roster, (to, from), width),
    };
    if let Some((from, to)) = roster.hops(link).find(is_unheard) {
        let [from, to] = [from, to].map(|station| point.station_name(station));
        let fix = match air {
            Air::Pairs(_) => format!("add [{from}, {to}] to topology.hears"),
            _ if roster.has_places() => "move them closer".into(),
            _ => "add their signal to topology.signals".into(),
        };
        refuse!(
            "link `{}`: stations `{from}` and `{to}` cannot hear each other; {fix}, or name a relay under `via`",
            point.name(link)
        );
    }
    Ok(())
}

/// Why a link is out of range on the radio in dBm.
fn shortfall(point: &Point, sinr: &Sinr, link: usize, is_too_wide: bool) -> String {
    let (key, preamble) = (Key::PreambleThreshold, sinr.preamble);
    let roster = point.roster();
    let both_ways = roster.hops_both_ways(link);
    let arrivals = both_ways.filter_map(|hop| sinr.wanted(roster, hop, point.links[link].width()));
    let mut thresholds = arrivals
        .filter(|one| !one.can_lock())
        .map(|one| one.front_end().preamble);
    let fate = match sinr.fades {
        Some(_) => "arrive only when fading lifts them",
        None => "never arrive",
    };
    match thresholds.find(|&threshold| threshold > preamble) {
        Some(foreign) => format!(
            "each joins a client to another cell, whose frames {fate} under {}, which is {foreign}",
            Key::ForeignPreamble
        ),
        None if is_too_wide => format!(
            "{key} is {preamble} for each 20 MHz, and a wide channel spreads their signal thinner than that; a narrower {} reaches further",
            Key::Width
        ),
        None => format!(
            "a station receives the other under {key}, which is {preamble} in each 20 MHz, so their frames or ACKs {fate}"
        ),
    }
}

/// Refuses the links that cannot be meant, and warns of the others.
pub fn check(point: &mut Point) -> Result<()> {
    let too_long =
        Vec::from_iter((0..point.links.len()).filter(|&link| point.is_out_of_range(link)));
    let is_only_too_wide = |&link: &usize| !point.is_out_of_range_at(link, Width::Mhz20);
    let are_too_wide = too_long.iter().all(is_only_too_wide);
    let mut by_reason: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for link in too_long {
        refuse_if_unheard(point, link)?;
        let reason = match point.layout.air.sinr() {
            Some(sinr) => format!(
                "out of range: {}",
                shortfall(point, sinr, link, are_too_wide)
            ),
            None => format!(
                "longer than {} and deliver nothing in the DCF",
                Key::DecodeRange
            ),
        };
        by_reason.entry(reason).or_default().push(link);
    }
    for (reason, links) in by_reason {
        let names = point.listed(links);
        point
            .warnings
            .push(format!("these links are {reason}: {names}"));
    }
    Ok(())
}
