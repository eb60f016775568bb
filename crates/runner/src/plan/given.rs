//! Which settings hold where. Over the scenario's own lie those of a link's stations, and over
//! those the link's. In each case a row of a table lies under `per_station` or `per_link`.

use std::collections::BTreeMap;

use dcf_phy::Phy;

use super::layers::{Layer, Layers};
use super::roster::{Roster, Station};
use super::{lesser, phy};
use crate::error::{At, Result, refuse};
use crate::prose::listed;
use crate::scenario::key_path::Owner;
use crate::scenario::keys::Key;
use crate::scenario::keyword::Keyword;
use crate::scenario::overlay::Overlay;
use crate::scenario::settings::Settings;

/// The scenario's settings, or those of one swept value.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    pub overlay: &'a Overlay,
    pub brings_own_phy: bool,
}

pub fn shared<'a>(sheets: &[Sheet<'a>]) -> Layers<'a> {
    let layer = |sheet: &Sheet<'a>| Layer {
        settings: &sheet.overlay.settings,
        brings_own_phy: sheet.brings_own_phy,
    };
    Layers(sheets.iter().map(layer).collect())
}

/// The settings of those links, or those stations, that have any of their own.
pub struct Own<'a>(BTreeMap<usize, Vec<&'a Settings>>);

impl<'a> Own<'a> {
    pub fn new(owner: Owner, sheets: &[Sheet<'a>], roster: &'a Roster) -> Result<Self> {
        let rows = match owner {
            Owner::Link => &roster.link_rows,
            Owner::Station => &roster.station_rows,
        };
        let in_rows = rows.iter().enumerate().filter(|(_, row)| !row.is_empty());
        let mut all: BTreeMap<_, _> = in_rows.map(|(at, row)| (at, vec![row])).collect();
        let mut named = sheets
            .iter()
            .flat_map(|sheet| sheet.overlay.own(owner))
            .peekable();
        if named.peek().is_some() {
            let index = roster.index(owner);
            for (name, settings) in named {
                all.entry(index.find(name).at(owner.word())?)
                    .or_default()
                    .push(settings);
            }
        }
        Ok(Self(all))
    }

    pub fn of(&self, index: usize) -> impl Iterator<Item = &'a Settings> + use<'a, '_> {
        self.0.get(&index).into_iter().flatten().copied()
    }

    /// Its own settings alone, without the scenario's.
    pub fn stated(&self, index: usize) -> Layers<'a> {
        Layers::default().with(self.of(index))
    }

    pub fn has(&self, index: usize) -> bool {
        self.0.contains_key(&index)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> {
        self.0.keys().copied()
    }
}

pub struct Given<'a> {
    pub roster: &'a Roster,
    pub shared: Layers<'a>,
    pub links: Own<'a>,
    pub stations: Own<'a>,
    /// By link, the lesser of what its stations state, where they differ.
    lesser: BTreeMap<usize, Settings>,
}

impl<'a> Given<'a> {
    pub fn new(sheets: &[Sheet<'a>], roster: &'a Roster) -> Result<Self> {
        let stations = Own::new(Owner::Station, sheets, roster)?;
        let shared = shared(sheets);
        let lesser = roster
            .routes
            .iter()
            .enumerate()
            .filter_map(|(link, route)| {
                let stating = route.iter().filter(|&&station| stations.has(station));
                let stated = Vec::from_iter(stating.map(|&station| stations.stated(station)));
                (stated.len() > 1).then(|| (link, lesser::of(&shared, &stated)))
            });
        Ok(Self {
            roster,
            links: Own::new(Owner::Link, sheets, roster)?,
            lesser: lesser.collect(),
            shared,
            stations,
        })
    }

    /// Refuses a link between stations that have no band in common, unless it names its own.
    pub fn check_bands(&self) -> Result<()> {
        let names_its_own = |own: &Settings| own.has(Key::Band) || own.has(Key::Standard);
        let open = self
            .lesser
            .keys()
            .filter(|&&link| !self.links.of(link).any(names_its_own));
        for (a, b) in open.flat_map(|&link| self.roster.hops(link)) {
            let [of_a, of_b] = [a, b].map(|station| self.stations.stated(station));
            if let Some([of_a, of_b]) = lesser::clash_of_bands(&of_a, &of_b) {
                let [a, b] = [a, b].map(|station| &self.roster.stations[station].name);
                refuse!(
                    "a link joins stations `{a}` and `{b}`, but `{a}` {of_a} and `{b}` {of_b}; give them a band in common, or join them to other stations"
                );
            }
        }
        Ok(())
    }

    /// The PHY of a station that no link passes.
    pub fn phy_of_idle(&self, station: usize) -> Result<Phy> {
        let name = &self.roster.stations[station].name;
        let (phy, _) =
            phy::resolve(&self.of_station(station)).at(format_args!("station `{name}`"))?;
        Ok(phy)
    }

    /// Says where a link may not get the PHY that its stations would agree on.
    pub fn warn_of_mismatches(&self, warnings: &mut Vec<String>) {
        let (roster, name) = (self.roster, |link: usize| &self.roster.link_names[link]);
        let compromises = self.lesser.iter().filter(|(_, lesser)| !lesser.is_empty());
        let relayed = compromises
            .map(|(&link, _)| link)
            .filter(|&link| roster.is_relayed(link));
        let relayed = listed(relayed.map(name));
        if !relayed.is_empty() {
            warnings.push(format!(
                "a link has one PHY on all its hops, so these take the least of all their stations, where real hops may be faster: {relayed}"
            ));
        }
        let mut lifted: BTreeMap<Key, Vec<&String>> = BTreeMap::new();
        for (link, route) in roster.routes.iter().enumerate() {
            let find = |role: fn(&Station) -> bool| {
                route.iter().copied().find(|&at| role(&roster.stations[at]))
            };
            if let (Some(ap), Some(client)) = (find(Station::is_ap), find(Station::is_client))
                && self.stations.has(client)
                && let Some(key) = lesser::lifted_by(
                    &self.shared,
                    &self.stations.stated(ap),
                    &self.stations.stated(client),
                )
                && !self.links.of(link).any(|own| own.has(key))
            {
                lifted.entry(key).or_default().push(name(link));
            }
        }
        for (key, links) in lifted {
            warnings.push(format!(
                "on these links the client's {key} wins over the scenario's, as the access point states none; give it one to hold the link to that: {}",
                listed(links)
            ));
        }
    }

    /// Whether the link has only the scenario's settings.
    pub fn is_plain(&self, link: usize) -> bool {
        let route = &self.roster.routes[link];
        !self.links.has(link) && !route.iter().any(|&station| self.stations.has(station))
    }

    /// The settings of the link and its stations. Of two that state what they can do, the lesser
    /// counts. In all else a client's win over its access point's, and a sender's over its receiver's.
    fn own(&self, link: usize) -> Vec<&Settings> {
        let mut stations: Vec<usize> = self.roster.routes[link].iter().rev().copied().collect();
        stations.sort_by_key(|&station| !self.roster.stations[station].is_ap());
        let of_stations = stations
            .into_iter()
            .flat_map(|station| self.stations.of(station));
        let mut all: Vec<&Settings> = of_stations.collect();
        all.extend(self.lesser.get(&link));
        self.links.of(link).for_each(|own| all.push(own));
        all
    }

    pub fn of_link(&self, link: usize) -> Layers<'_> {
        self.shared.with(self.own(link))
    }

    pub fn of_station(&self, station: usize) -> Layers<'a> {
        self.shared.with(self.stations.of(station))
    }

    /// Whether the link has a say in the settings of this station of its: it sends its data there,
    /// or it owns the station.
    pub fn speaks_for(&self, link: usize, station: usize) -> bool {
        !self.roster.has_named_stations || station != self.roster.destination(link)
    }

    /// The settings of a station as one of its links has them.
    pub fn at(&self, link: usize, station: usize) -> Layers<'a> {
        let of_link = self
            .links
            .of(link)
            .filter(|_| self.speaks_for(link, station));
        self.shared.with(self.stations.of(station).chain(of_link))
    }

    /// Where an error in a link's settings comes from, unless from the scenario's own.
    pub fn place(&self, link: usize) -> Option<String> {
        let name = &self.roster.link_names[link];
        if self.links.has(link) {
            return Some(format!("per_link.{name}"));
        }
        (!self.is_plain(link)).then(|| format!("link `{name}`, with its stations' settings"))
    }
}
