//! Collects stations, links and who hears whom.

use std::collections::BTreeMap;
use std::sync::Arc;

use dcf_phy::AccessCategory;
use dcf_radio::Dbm;

use super::layout::Layout;
use crate::{
    Contention, LinkSettings, Network, NetworkError, Profile, Reception, Station, StationId,
    StationSettings,
};

/// With these, the timers can number all stations and sources.
pub(super) const MAX_LINKS: usize = 200_000;
pub(super) const MAX_NAMED_STATIONS: usize = 200_000;
pub(super) const MAX_HOPS: usize = 64;

#[derive(Debug, Clone)]
pub(crate) enum Name {
    Own(String),
    /// The station belongs to one link.
    End(Station),
}

#[derive(Debug, Clone)]
pub(crate) struct StationEntry {
    pub name: Name,
    pub settings: StationSettings,
}

#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub name: String,
    pub settings: LinkSettings,
    pub route: Vec<StationId>,
    /// Whether its stations must be able to decode each other.
    pub needs_hearing: bool,
}

/// The stations and links as they were given.
#[derive(Debug, Clone, Default)]
pub(crate) struct Roster {
    pub stations: Vec<StationEntry>,
    pub links: Vec<Link>,
}

impl Roster {
    pub fn name(&self, station: StationId) -> Option<String> {
        Some(match &self.stations.get(station.index())?.name {
            Name::Own(name) => name.clone(),
            Name::End(end) => {
                let role = if end.is_receiver() {
                    "receiver"
                } else {
                    "sender"
                };
                format!("{} ({role})", self.links[end.link()].name)
            }
        })
    }

    /// The name of a station that is known to exist.
    pub fn called(&self, station: StationId) -> String {
        self.name(station).unwrap_or_default()
    }
}

/// One entry in the list of what a station hears.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Heard<T> {
    pub talker: u32,
    pub how: T,
}

/// Stations that all hear each other alike.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub members: Vec<u32>,
    pub reception: Reception,
}

/// Collects the stations and links of a [`Network`], and who hears whom.
///
/// Hearing is given either as [`Reception`]s or, if every station has a
/// [radio](StationSettings::radio), as [signals](Self::add_signal) in dBm. Faults are reported by
/// [`build`](Self::build).
#[derive(Debug, Clone)]
pub struct NetworkBuilder {
    pub(super) profile: Profile,
    pub(crate) roster: Roster,
    pub(super) contention: BTreeMap<(StationId, AccessCategory), Contention>,
    /// By listener.
    pub(super) receptions: Vec<Vec<Heard<Reception>>>,
    pub(super) groups: Vec<Group>,
    /// By listener.
    pub(super) signals: Vec<Vec<Heard<Dbm>>>,
    fault: Option<NetworkError>,
}

impl NetworkBuilder {
    /// Starts a network without stations.
    pub fn new(profile: Profile) -> Self {
        Self {
            profile,
            roster: Roster::default(),
            contention: BTreeMap::new(),
            receptions: Vec::new(),
            groups: Vec::new(),
            signals: Vec::new(),
            fault: None,
        }
    }

    fn push_station(&mut self, name: Name, settings: StationSettings) -> StationId {
        self.roster.stations.push(StationEntry { name, settings });
        self.receptions.push(Vec::new());
        self.signals.push(Vec::new());
        StationId(self.roster.stations.len() as u32 - 1)
    }

    /// Adds a station, which hears nobody yet. Its random numbers depend on `name`.
    pub fn add_station(&mut self, name: &str, settings: StationSettings) -> StationId {
        self.push_station(Name::Own(name.to_owned()), settings)
    }

    /// Adds a link from the first station of `route` to the last, relayed by those between, and
    /// returns its index. Its random numbers depend on `name`, not on the index.
    pub fn add_route(&mut self, name: &str, settings: LinkSettings, route: &[StationId]) -> usize {
        self.are_known(route);
        self.roster.links.push(Link {
            name: name.to_owned(),
            settings,
            route: route.to_vec(),
            needs_hearing: true,
        });
        self.roster.links.len() - 1
    }

    /// Adds a link with two stations of its own, and returns its index. Its random numbers depend
    /// on `name`, not on the index. Its stations hear nobody yet, not even each other.
    pub fn add_link(&mut self, name: &str, settings: LinkSettings) -> usize {
        let link = self.roster.links.len();
        let ends = [Station::sender(link), Station::receiver(link)];
        let route = ends.map(|end| self.push_station(Name::End(end), StationSettings::default()));
        self.add_route(name, settings, &route);
        self.roster.links[link].needs_hearing = false;
        link
    }

    /// The first and last station of `link`.
    pub fn ends(&self, link: usize) -> Option<[StationId; 2]> {
        let route = &self.roster.links.get(link)?.route;
        Some([*route.first()?, *route.last()?])
    }

    /// Replaces a station's settings.
    pub fn set_station(&mut self, station: StationId, settings: StationSettings) {
        if self.are_known(&[station]) {
            self.roster.stations[station.index()].settings = settings;
        }
    }

    /// Sets the parameters of one of a station's contenders, whatever its links ask for. The DCF's
    /// contender counts as best effort.
    ///
    /// Without this, the links that a contender serves must agree. Those under EDCA prevail over
    /// those under the DCF, and links' data over their TCP ACKs.
    pub fn set_contention(
        &mut self,
        station: StationId,
        category: AccessCategory,
        contention: Contention,
    ) {
        if self.are_known(&[station]) {
            self.contention.insert((station, category), contention);
        }
    }

    /// Lets one end of a link hear another. Of two calls for the same pair, the later counts.
    pub fn hear(&mut self, listener: Station, talker: Station, reception: Reception) {
        let find = |end: Station| Some(self.ends(end.link())?[usize::from(end.is_receiver())]);
        match (find(listener), find(talker)) {
            (Some(a), Some(b)) if a != b => self.hear_station(a, b, reception),
            _ => self.fault = Some(NetworkError::BadPair(listener, talker)),
        }
    }

    /// Lets two ends of links hear each other alike.
    pub fn join(&mut self, a: Station, b: Station, reception: Reception) {
        self.hear(a, b, reception);
        self.hear(b, a, reception);
    }

    /// Lets `listener` hear `talker`. Of two calls for the same pair, the later counts.
    pub fn hear_station(&mut self, listener: StationId, talker: StationId, reception: Reception) {
        if self.is_pair(listener, talker) {
            let heard = Heard {
                talker: talker.0,
                how: reception,
            };
            self.receptions[listener.index()].push(heard);
        }
    }

    /// Lets two stations hear each other alike.
    pub fn join_stations(&mut self, a: StationId, b: StationId, reception: Reception) {
        self.hear_station(a, b, reception);
        self.hear_station(b, a, reception);
    }

    /// Lets all of `stations` hear each other alike, except for the pairs that are given singly.
    /// If none of them hears an outsider, this costs no time or memory for each pair.
    pub fn join_all(&mut self, stations: &[StationId], reception: Reception) {
        if self.are_known(stations) {
            let members = stations.iter().map(|station| station.0).collect();
            self.groups.push(Group { members, reception });
        }
    }

    /// Gives the power at which the whole of `talker`'s signal reaches `listener`, whatever their
    /// channels. Of two calls for the same pair, the later counts.
    pub fn add_signal(&mut self, listener: StationId, talker: StationId, power: Dbm) {
        if self.is_pair(listener, talker) {
            let heard = Heard {
                talker: talker.0,
                how: power,
            };
            self.signals[listener.index()].push(heard);
        }
    }

    fn are_known(&mut self, stations: &[StationId]) -> bool {
        let count = self.roster.stations.len();
        let unknown = stations.iter().find(|station| station.index() >= count);
        if let Some(&station) = unknown {
            self.fault = Some(NetworkError::UnknownStation(station));
        }
        unknown.is_none()
    }

    fn is_pair(&mut self, listener: StationId, talker: StationId) -> bool {
        let are_known = self.are_known(&[listener, talker]);
        if are_known && listener == talker {
            self.fault = Some(NetworkError::HearsItself(self.roster.called(talker)));
        }
        are_known && listener != talker
    }

    /// Checks the network and lays it out for the engine.
    pub fn build(mut self) -> Result<Network, NetworkError> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        self.check()?;
        let layout = Arc::new(Layout::new(self)?);
        Ok(Network { layout })
    }
}
