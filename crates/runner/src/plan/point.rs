//! One point of a sweep, with every setting resolved and checked.

use std::collections::BTreeMap;
use std::sync::Arc;

use dcf_mac::{Contention, Profile, RateControl};
use dcf_models::ideal::Distribution;
use dcf_phy::{Band, Phy, Width};

use super::beacons::BeaconLoad;
use super::layout::{Layout, Pair};
use super::link::{Link, with_contention};
use super::roster::Roster;
use super::run::Run;
use super::senders::Sender;
use super::sinr::Sinr;
use super::stations::{Contender, StationSetup};
use crate::prose::{counted, listed};
use crate::scenario::keyword::Keyword;

/// The channel of a station that is given none, where channels are only labels.
pub const FIRST_CHANNEL: u32 = 1;

/// How far the columns of the results go. A scenario keeps those that it had in any release.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ColumnSet {
    Links,
    /// With named stations, the PHYs from 802.11n on, or the `sinr` radio.
    Stations,
    /// With those, if the scenario asks for dynamic bonding or spatial reuse.
    Sharing,
}

#[derive(Debug, Clone)]
pub struct Point {
    pub layout: Arc<Layout>,
    /// Where channels are only labels, the layout as if all were the same.
    pub on_one_channel: Arc<Layout>,
    pub links: Vec<Link>,
    pub stations: Vec<StationSetup>,
    /// Empty where each link's settings are those of its own two stations.
    pub contenders: BTreeMap<Contender, Contention>,
    /// For each station. Empty if none sends beacons.
    pub beacon_loads: Vec<BeaconLoad>,
    pub run: Run,
    pub countdown: Distribution,
    pub transmission: Distribution,
    /// Those that any point of the sweep needs.
    pub columns: ColumnSet,
    /// What was skipped, ignored or assumed, and links that cannot work.
    pub warnings: Vec<String>,
}

/// A PHY's standard and rate in words.
pub fn describe_phy(phy: Phy) -> String {
    let mode = phy.data_mode();
    match phy.mcs() {
        None => format!("{} at {} Mbit/s", phy.standard(), mode.mbps()),
        Some(mcs) => format!(
            "{} at MCS {} ({:.1} Mbit/s: {}, {} MHz, guard {} ns)",
            phy.standard(),
            mcs.index(),
            mode.mbps(),
            counted(mcs.streams().into(), "stream"),
            mcs.width().mhz(),
            mcs.guard().nanos()
        ),
    }
}

impl Point {
    pub fn roster(&self) -> &Roster {
        &self.layout.roster
    }

    pub fn name(&self, link: usize) -> &str {
        &self.roster().link_names[link]
    }

    pub fn station_name(&self, station: usize) -> &str {
        &self.roster().stations[station].name
    }

    /// A station's channel: its real number on the `sinr` radio, and otherwise a label.
    pub fn channel(&self, station: usize) -> u32 {
        match self.layout.air.sinr() {
            Some(sinr) => sinr.channel(station).number(),
            None => self.stations[station].cell.channel.unwrap_or(FIRST_CHANNEL),
        }
    }

    /// The same, as a capture gives it in `band`. A label that the band lacks is counted into it.
    pub fn channel_in(&self, band: Band, station: usize) -> u8 {
        let channel = self.channel(station);
        let counted_into = |count: u32| (channel + count - 1) % count;
        let number = match (band, channel) {
            (Band::Ghz2_4, 14) | (Band::Ghz5, 32..=177) => channel,
            (Band::Ghz2_4, _) => 1 + counted_into(13),
            (Band::Ghz5, _) => 36 + 4 * counted_into(8),
            (_, 1..=233) if channel % 4 == 1 => channel,
            _ => 1 + 4 * counted_into(59),
        };
        number as u8
    }

    /// Whether a hop of the link is too long for its frames or their ACKs to be decoded.
    pub fn is_out_of_range(&self, link: usize) -> bool {
        self.is_out_of_range_at(link, self.links[link].width())
    }

    /// Likewise, if the link had this `width`.
    pub fn is_out_of_range_at(&self, link: usize, width: Width) -> bool {
        let reaches = |hop| self.layout.air.reaches(self.roster(), hop, width);
        !self.roster().hops_both_ways(link).all(reaches)
    }

    /// Changes how a sender contends, and keeps the unit of its links as it was.
    pub fn set_contention(&mut self, sender: usize, contention: Contention) {
        let Sender { station, links } = &self.layout.senders[sender];
        let category = self.links[links[0]].mac.category;
        if let Some(own) = self.contenders.get_mut(&(*station, category)) {
            *own = contention;
        }
        for &at in links
            .iter()
            .filter(|&&link| self.layout.roster.source(link) == *station)
        {
            let link = &mut self.links[at];
            link.untuned_cw_min.get_or_insert(link.mac.cw_min);
            link.mac = with_contention(link.mac, contention);
        }
    }

    /// How a sender contends.
    pub fn contention(&self, sender: usize) -> Contention {
        let sender = &self.layout.senders[sender];
        let mac = &self.links[sender.links[0]].mac;
        let own = self.contenders.get(&(sender.station, mac.category));
        own.copied().unwrap_or_else(|| mac.contention())
    }

    /// The names of some links, for a sentence.
    pub fn listed(&self, links: impl IntoIterator<Item = usize>) -> String {
        listed(links.into_iter().map(|link| self.name(link)))
    }

    /// The hidden pairs, for a sentence.
    pub fn hidden_pairs(&self) -> String {
        let name = |sender| self.layout.sender_name(sender);
        let pair = |&(a, b): &Pair| format!("{}–{}", name(a), name(b));
        listed(self.layout.hidden.iter().map(pair))
    }

    /// Whether dynamic bonding can narrow any link.
    pub fn has_narrowing_links(&self) -> bool {
        self.links.iter().any(|link| link.mac.narrows())
    }

    /// Whether a link or station has a backtick in its name.
    pub fn has_backticks(&self) -> bool {
        let stations = self.roster().stations.iter().map(|station| &station.name);
        stations
            .chain(&self.roster().link_names)
            .any(|name| name.contains('`'))
    }

    /// One line on the network and its settings.
    pub fn describe(&self, name: &str) -> String {
        let layout = &self.layout;
        let mut sizes = vec![counted(self.links.len(), "link")];
        if self.roster().has_named_stations {
            sizes.insert(0, counted(self.stations.len(), "station"));
            sizes.push(counted(layout.senders.len(), "sender"));
        }
        sizes.push(counted(layout.graph.edge_count(), "edge"));
        if !layout.hidden.is_empty() {
            sizes.push(format!(
                "{} ({})",
                counted(layout.hidden.len(), "hidden pair"),
                self.hidden_pairs()
            ));
        }
        let mut clauses = vec![format!("{name}: {}", sizes.join(", "))];
        let first = &self.links[0];
        let traits = |link: &Link| (link.mac.phy, link.mac.rate_control, link.mac.msdu_bytes);
        if self.links.iter().all(|link| traits(link) == traits(first)) {
            let phy = match first.mac.rate_control {
                RateControl::Fixed => describe_phy(first.mac.phy),
                control => format!(
                    "{} with rates by {}",
                    first.mac.phy.standard(),
                    control.word()
                ),
            };
            clauses.push(format!("{phy}, {}-byte MSDUs", first.mac.msdu_bytes));
        }
        if self.has_narrowing_links() {
            clauses.push("dynamic bonding".into());
        }
        if layout.air.sinr().is_some_and(Sinr::has_levels) {
            let has_color = |station: &StationSetup| station.cell.bss_color != 0;
            clauses.push(match self.stations.iter().any(has_color) {
                true => "spatial reuse".into(),
                false => "spatial reuse, with a colour for each cell".into(),
            });
        }
        if first.profile != Profile::Standard
            && self.links.iter().all(|link| link.profile == first.profile)
        {
            clauses.push(format!("{} profile", first.profile.word()));
        }
        clauses.join("; ") + "."
    }
}
