//! Links of different standards that hear each other.

use std::collections::HashSet;

use dcf_mac::Protection;
use dcf_phy::{Standard, Width};
use dcf_radio::Leakage;

use super::air::Air;
use super::layout::Layout;
use super::link::Link;
use crate::error::{Result, refuse};
use crate::prose::listed;
use crate::scenario::keys::Key;

fn is_b(link: &Link) -> bool {
    link.mac.phy.standard() == Standard::B
}

/// For each station, whether it can decode an 802.11b station, or has an 802.11b link itself.
fn hears_802_11b(layout: &Layout, links: &[Link]) -> Vec<bool> {
    let mut is_b_station = vec![false; layout.roster.stations.len()];
    for (route, _) in layout
        .roster
        .routes
        .iter()
        .zip(links)
        .filter(|(_, link)| is_b(link))
    {
        route
            .iter()
            .for_each(|&station| is_b_station[station] = true);
    }
    let mut hears = is_b_station.clone();
    match &layout.air {
        Air::Everyone(channels) => {
            let with_b = channels
                .iter()
                .zip(&is_b_station)
                .filter(|(_, is_b)| **is_b);
            let with_b: HashSet<_> = with_b.map(|(channel, _)| channel).collect();
            hears = channels
                .iter()
                .map(|channel| with_b.contains(channel))
                .collect();
        }
        Air::Sinr(sinr) => {
            for (listener, hears) in hears.iter_mut().enumerate() {
                let mut signals = sinr.heard_by(listener).iter();
                *hears |= signals.any(|&signal| {
                    is_b_station[signal.transmitter]
                        && sinr.arrival(listener, signal, Width::Mhz20).can_lock()
                });
            }
        }
        Air::Graph | Air::Pairs(_) | Air::Ranges(..) => {
            let decodes = |&pair: &_| layout.air.reaches(&layout.roster, pair, Width::Mhz20);
            for (a, b) in layout.couplings().filter(decodes) {
                hears[a] |= is_b_station[b];
                hears[b] |= is_b_station[a];
            }
        }
    }
    hears
}

/// The key in which two links differ so that they cannot share a channel, if there is one.
fn clash(a: &Link, b: &Link) -> Option<Key> {
    let [of_a, of_b] = [a, b].map(|link| link.mac.phy.timing());
    let differences = [
        (a.mac.phy.band() != b.mac.phy.band(), Key::Standard),
        (a.profile != b.profile, Key::Profile),
        (of_a.slot != of_b.slot, Key::Slot),
        (of_a.sifs != of_b.sifs, Key::Sifs),
        (of_a.is_rounded != of_b.is_rounded, Key::Standard),
        (of_a.difs != of_b.difs, Key::Difs),
        (of_a.sensing_delay != of_b.sensing_delay, Key::HeaderTime),
    ];
    differences
        .into_iter()
        .find(|(differ, _)| *differ)
        .map(|(_, key)| key)
}

/// Likewise, apart from the long slot that 802.11b brings.
fn clash_beside_802_11b(a: &Link, b: &Link) -> Option<Key> {
    let with_long_slot = |link: &Link| {
        let mut link = *link;
        link.mac.phy = link.mac.phy.beside_802_11b();
        link
    };
    clash(&with_long_slot(a), &with_long_slot(b))
}

/// Whether two links could hear each other on one channel.
pub fn can_share_channel(a: &Link, b: &Link) -> bool {
    clash_beside_802_11b(a, b).is_none()
}

fn check_parts(layout: &Layout, links: &[Link]) -> Result<()> {
    let is_custom = |link: usize| links[link].mac.phy.standard() == Standard::Custom;
    for part in layout.parts() {
        let has_b = part.iter().any(|&link| is_b(&links[link]));
        let compare = if has_b { clash_beside_802_11b } else { clash };
        for &other in &part {
            if let Some(key) = compare(&links[part[0]], &links[other]) {
                let [a, b] = [part[0], other].map(|link| &layout.roster.link_names[link]);
                let what = match key {
                    Key::Standard if !is_custom(part[0]) && !is_custom(other) => {
                        format!("the band of their {key}")
                    }
                    Key::HeaderTime => format!(
                        "whether {key} and {} leave 4 µs to sense a frame",
                        Key::AckTime
                    ),
                    _ => key.to_string(),
                };
                let apart = match layout.air.sinr().map(|sinr| sinr.leakage) {
                    None | Some(Leakage::None) => "different channels",
                    Some(_) => "channels too far apart to leak into each other",
                };
                refuse!(
                    "links `{a}` and `{b}` hear each other, directly or through others, but differ in {what}; give them the same, or {apart}"
                );
            }
        }
    }
    Ok(())
}

/// Refuses links that cannot share a channel. A cell in which any station decodes 802.11b takes
/// its long slot, and the links of that station take protection.
pub fn reconcile(layout: &Layout, links: &mut [Link], warnings: &mut Vec<String>) -> Result<()> {
    let is_like_first =
        |link: &Link| is_b(link) == is_b(&links[0]) && clash(link, &links[0]).is_none();
    if links.iter().all(is_like_first) {
        return Ok(());
    }
    check_parts(layout, links)?;
    let (roster, hears_b) = (&layout.roster, hears_802_11b(layout, links));
    let cells = roster.cells();
    let hearing = cells.iter().zip(&hears_b).filter(|(_, hears)| **hears);
    let slow_cells: HashSet<usize> = hearing.map(|(&cell, _)| cell).collect();
    let mut slowed = Vec::new();
    for (at, link) in links.iter_mut().enumerate() {
        if is_b(link) || !slow_cells.contains(&cells[roster.source(at)]) {
            continue;
        }
        link.mac.phy = link.mac.phy.beside_802_11b();
        link.steady_phy = link.steady_phy.beside_802_11b();
        if roster.routes[at].iter().any(|&station| hears_b[station]) {
            link.mac.protection = link.given_protection.unwrap_or(Protection::CtsToSelf);
        }
        slowed.push(&roster.link_names[at]);
    }
    if !slowed.is_empty() {
        warnings.push(format!(
            "these links share a channel with 802.11b, so they use its long slot, and protection frames where they hear it (see {}): {}",
            Key::Protection,
            listed(slowed)
        ));
    }
    Ok(())
}
