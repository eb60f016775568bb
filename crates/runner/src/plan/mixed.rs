//! Links of different standards that hear each other.

use dcf_mac::Protection;
use dcf_phy::Standard;

use super::air::Air;
use super::layout::Layout;
use super::link::Link;
use crate::error::{Result, refuse};
use crate::prose::listed;
use crate::scenario::keys::Key;

fn is_b(link: &Link) -> bool {
    link.mac.phy.standard() == Standard::B
}

/// For each station, whether it hears an 802.11b station or has an 802.11b link itself.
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
            let with_b: std::collections::HashSet<_> = with_b.map(|(channel, _)| channel).collect();
            hears = channels
                .iter()
                .map(|channel| with_b.contains(channel))
                .collect();
        }
        Air::Sinr(sinr) => {
            for (listener, hears) in hears.iter_mut().enumerate() {
                let mut signals = sinr.heard_by(listener).iter();
                *hears |= signals
                    .any(|&signal| is_b_station[signal.talker] && sinr.locks(listener, signal));
            }
        }
        Air::Graph | Air::Pairs(_) | Air::Ranges(..) => {
            for (a, b) in layout.couplings() {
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
    ];
    differences
        .into_iter()
        .find(|(differ, _)| *differ)
        .map(|(_, key)| key)
}

/// Whether two links could hear each other on one channel.
pub fn can_share_channel(a: &Link, b: &Link) -> bool {
    let with_long_slot = |link: &Link| {
        let mut link = *link;
        link.mac.phy = link.mac.phy.beside_802_11b();
        link
    };
    clash(&with_long_slot(a), &with_long_slot(b)).is_none()
}

/// Gives OFDM links the long slot and protection where 802.11b is near, and refuses links that
/// cannot share a channel.
pub fn reconcile(layout: &Layout, links: &mut [Link], warnings: &mut Vec<String>) -> Result<()> {
    let is_like_first =
        |link: &Link| is_b(link) == is_b(&links[0]) && clash(link, &links[0]).is_none();
    if links.iter().all(is_like_first) {
        return Ok(());
    }
    let names = &layout.roster.link_names;
    let hears_b = hears_802_11b(layout, links);
    let mut slowed = Vec::new();
    for part in layout.parts() {
        let has_b = part.iter().any(|&link| is_b(&links[link]));
        for &at in &part {
            let link = &mut links[at];
            if has_b && !is_b(link) {
                link.mac.phy = link.mac.phy.beside_802_11b();
                link.steady_phy = link.steady_phy.beside_802_11b();
                if layout.roster.routes[at]
                    .iter()
                    .any(|&station| hears_b[station])
                {
                    link.mac.protection = link.given_protection.unwrap_or(Protection::CtsToSelf);
                }
                slowed.push(at);
            }
            let first = part[0];
            if let Some(key) = clash(&links[first], &links[at]) {
                let (a, b) = (&names[first], &names[at]);
                let what = if key == Key::Standard {
                    format!("the band of their {key}")
                } else {
                    key.to_string()
                };
                refuse!(
                    "links `{a}` and `{b}` hear each other, directly or through others, but differ in {what}; give them the same, or different channels"
                );
            }
        }
    }
    if !slowed.is_empty() {
        warnings.push(format!(
            "these links share a channel with 802.11b, so they use its long slot, and protection frames where they hear it (see {}): {}",
            Key::Protection,
            listed(slowed.iter().map(|&link| &names[link]))
        ));
    }
    Ok(())
}
