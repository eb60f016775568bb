//! Who hears which beacons, and how much of the time they take.

use dcf_phy::Width;

use super::air::Air;
use super::given::Given;
use super::layout::Layout;
use super::link::Link;
use super::stations::StationSetup;
use crate::error::{Result, refuse};
use crate::prose::{counted, listed};
use crate::scenario::keys::Key;

/// From this share of the time, beacons are worth a warning.
const NOTABLE: f64 = 0.25;

/// The beacons that a station waits for, its own included.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct BeaconLoad {
    /// Their times added up, over all the time. Those that overlap count twice.
    pub share: f64,
    pub access_points: usize,
    pub ssids: u32,
}

impl BeaconLoad {
    pub fn is_notable(&self) -> bool {
        self.share >= NOTABLE
    }
}

/// For each station. Empty if none sends beacons.
pub fn loads(layout: &Layout, links: &[Link], stations: &[StationSetup]) -> Vec<BeaconLoad> {
    if stations
        .iter()
        .all(|station| station.overheads.beacons.is_none())
    {
        return Vec::new();
    }
    let mut loads = vec![BeaconLoad::default(); stations.len()];
    let links_at = layout.roster.links_at();
    let mut hear = |listener: usize, ap: usize| {
        if let (Some(beacons), Some(&link)) =
            (stations[ap].overheads.beacons, links_at[listener].first())
        {
            let load = &mut loads[listener];
            load.share += beacons.share(links[link].mac.phy);
            load.access_points += 1;
            load.ssids += beacons.ssids;
        }
    };
    let all = 0..stations.len();
    all.clone().for_each(|station| hear(station, station));
    match &layout.air {
        Air::Everyone(channels) => {
            for ap in all
                .clone()
                .filter(|&ap| stations[ap].overheads.beacons.is_some())
            {
                let is_with_it = |&other: &usize| other != ap && channels[other] == channels[ap];
                all.clone()
                    .filter(is_with_it)
                    .for_each(|other| hear(other, ap));
            }
        }
        Air::Sinr(sinr) => {
            for listener in all {
                for &signal in sinr.heard_by(listener) {
                    if stations[signal.transmitter].overheads.beacons.is_some()
                        && sinr
                            .arrival(listener, signal, Width::Mhz20)
                            .blocks(Width::Mhz20)
                    {
                        hear(listener, signal.transmitter);
                    }
                }
            }
        }
        Air::Graph | Air::Pairs(_) | Air::Ranges(..) => {
            for (a, b) in layout.air.listed() {
                hear(a, b);
                hear(b, a);
            }
        }
    }
    loads
}

/// Without signals in dBm, an access point without links beacons on the PHY of the links that hear
/// it. So it must not ask for another band.
pub fn check_bands(given: &Given, layout: &Layout, links: &[Link]) -> Result<()> {
    let roster = &layout.roster;
    let has_own_band = |&ap: &usize| {
        let mut own = given.stations.of(ap);
        layout.is_active[ap] && own.any(|own| own.has(Key::Standard) || own.has(Key::Band))
    };
    let mut idle = Vec::from_iter(given.stations.indices().filter(has_own_band));
    if idle.is_empty() || layout.air.sinr().is_some() {
        return Ok(());
    }
    let (in_use, groups) = (roster.in_use(), roster.groups(layout.couplings()));
    idle.retain(|&ap| !in_use[ap]);
    for ap in idle {
        let name = &roster.stations[ap].name;
        let own = given.phy_of_idle(ap)?;
        let clashes = |&link: &usize| {
            groups[roster.source(link)] == groups[ap] && links[link].mac.phy.band() != own.band()
        };
        if let Some(link) = (0..links.len()).find(clashes) {
            refuse!(
                "link `{}` hears the beacons of `{name}`, directly or through others, but is in another band; give them the same, or different channels",
                roster.link_names[link]
            );
        }
    }
    Ok(())
}

/// Names the senders at which beacons take much of the time, or all of it.
pub fn warning(layout: &Layout, loads: &[BeaconLoad]) -> Option<String> {
    let senders = layout.senders.iter().map(|sender| sender.station);
    let is_loaded = |&station: &usize| loads.get(station).is_some_and(BeaconLoad::is_notable);
    let mut loaded = Vec::from_iter(senders.filter(is_loaded));
    loaded.sort_by(|&a, &b| loads[b].share.total_cmp(&loads[a].share).then(a.cmp(&b)));
    loaded.dedup();
    let worst = loads[*loaded.first()?];
    let effect = match worst.share >= 1.0 {
        true => "beacons alone fill the channel: they need",
        false => "beacons take much of the channel: they need",
    };
    Some(format!(
        "{effect} up to {:.0}% of the time, for {} of {}; raise {}, or lower {} or {}. These senders wait for them: {}",
        100.0 * worst.share,
        counted(worst.ssids as usize, "SSID"),
        counted(worst.access_points, "access point"),
        Key::BeaconInterval,
        Key::Ssids,
        Key::BeaconBytes,
        listed(loaded.iter().map(|&at| &layout.roster.stations[at].name))
    ))
}
