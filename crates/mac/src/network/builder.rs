//! Collects stations, links and who hears whom.

use std::sync::Arc;

use dcf_phy::{AccessCategory, Width};
use dcf_radio::{Dbm, Decoder, Fading};

use super::medium_plan::Air;
use super::shortcuts;
use crate::description::{
    Description, Group, Heard, LinkEntry, Name, SignalsByWidth, StationEntry,
};
use crate::layout::{Layout, Numbering};
use crate::{
    Contention, LinkSettings, Network, NetworkError, Profile, Reception, Station, StationId,
    StationSettings,
};

/// Collects the stations and links of a [`Network`], and who hears whom.
///
/// Hearing is given either as [`Reception`]s or, if every station has a
/// [radio](StationSettings::radio), as [signals](Self::add_signal) in dBm. Faults are reported by
/// [`build`](Self::build).
#[derive(Debug, Clone)]
pub struct NetworkBuilder {
    pub(super) description: Description,
    /// By listener.
    pub(super) receptions: Vec<Vec<Heard<Reception>>>,
    pub(super) groups: Vec<Group>,
    /// By listener.
    pub(super) signals: Vec<Vec<Heard<Dbm>>>,
    pub(super) signals_by_width: SignalsByWidth,
    fault: Option<NetworkError>,
}

impl NetworkBuilder {
    /// Starts a network without stations.
    pub fn new(profile: Profile) -> Self {
        Self {
            description: Description {
                profile,
                ..Description::default()
            },
            receptions: Vec::new(),
            groups: Vec::new(),
            signals: Vec::new(),
            signals_by_width: SignalsByWidth::new(),
            fault: None,
        }
    }

    fn push_station(&mut self, name: Name, settings: StationSettings) -> StationId {
        self.description
            .stations
            .push(StationEntry { name, settings });
        self.receptions.push(Vec::new());
        self.signals.push(Vec::new());
        StationId(self.description.stations.len() as u32 - 1)
    }

    /// Adds a station, which hears nobody yet. Its random numbers depend on `name`.
    pub fn add_station(&mut self, name: &str, settings: StationSettings) -> StationId {
        self.push_station(Name::Own(name.to_owned()), settings)
    }

    /// Adds a link from the first station of `route` to the last, relayed by those between, and
    /// returns its index. Its random numbers depend on `name`, not on the index.
    pub fn add_route(&mut self, name: &str, settings: LinkSettings, route: &[StationId]) -> usize {
        self.are_known(route);
        self.description.links.push(LinkEntry {
            name: name.to_owned(),
            settings,
            route: route.to_vec(),
            needs_hearing: true,
        });
        self.description.links.len() - 1
    }

    /// Adds a link with two stations of its own, and returns its index. Its random numbers depend
    /// on `name`, not on the index. Its stations hear nobody yet, not even each other.
    pub fn add_link(&mut self, name: &str, settings: LinkSettings) -> usize {
        let link = self.description.links.len();
        let ends = [Station::sender(link), Station::receiver(link)];
        let route = ends.map(|end| self.push_station(Name::End(end), StationSettings::default()));
        self.add_route(name, settings, &route);
        self.description.links[link].needs_hearing = false;
        link
    }

    /// The first and last station of `link`.
    pub fn ends(&self, link: usize) -> Option<[StationId; 2]> {
        let route = &self.description.links.get(link)?.route;
        Some([*route.first()?, *route.last()?])
    }

    /// Replaces a station's settings.
    pub fn set_station(&mut self, station: StationId, settings: StationSettings) {
        if self.are_known(&[station]) {
            self.description.stations[station.index()].settings = settings;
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
            self.description
                .contention
                .insert((station, category), contention);
        }
    }

    /// Lets one end of a link hear another. Of two calls for the same pair, the later counts.
    pub fn hear(&mut self, listener: Station, transmitter: Station, reception: Reception) {
        let find = |end: Station| Some(self.ends(end.link())?[usize::from(end.is_receiver())]);
        match (find(listener), find(transmitter)) {
            (Some(a), Some(b)) if a != b => self.hear_station(a, b, reception),
            _ => self.fault = Some(NetworkError::BadPair(listener, transmitter)),
        }
    }

    /// Lets two ends of links hear each other alike.
    pub fn join(&mut self, a: Station, b: Station, reception: Reception) {
        self.hear(a, b, reception);
        self.hear(b, a, reception);
    }

    /// Lets `listener` hear `transmitter`. Of two calls for the same pair, the later counts.
    pub fn hear_station(
        &mut self,
        listener: StationId,
        transmitter: StationId,
        reception: Reception,
    ) {
        if self.is_pair(listener, transmitter) {
            let heard = Heard {
                transmitter: transmitter.0,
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

    /// Gives the power at which the whole of a PPDU of `transmitter` reaches `listener`, whatever
    /// their channels and its width. Of two calls for the same pair, the later counts.
    pub fn add_signal(&mut self, listener: StationId, transmitter: StationId, power: Dbm) {
        if self.is_pair(listener, transmitter) {
            let heard = Heard {
                transmitter: transmitter.0,
                how: power,
            };
            self.signals[listener.index()].push(heard);
        }
    }

    /// Corrects a [signal](Self::add_signal) for the PPDUs of one `width`. They have another centre
    /// frequency than the transmitter's whole channel, and so another path loss.
    pub fn set_signal_at_width(
        &mut self,
        listener: StationId,
        transmitter: StationId,
        width: Width,
        power: Dbm,
    ) {
        if self.is_pair(listener, transmitter) {
            self.signals_by_width
                .insert((listener.0, transmitter.0, width), power);
        }
    }

    /// Lets every [signal](Self::add_signal) fade: each PPDU at each listener by a draw of its own.
    pub fn set_fading(&mut self, fading: Fading) {
        self.description.fading = fading;
    }

    /// Sets how well every station decodes signals in dBm. The choice of rates follows it.
    pub fn set_decoder(&mut self, decoder: Decoder) {
        self.description.decoder = decoder;
    }

    /// Prepares every rate of each link's PHY, for [`Simulation::set_rate`](crate::Simulation::set_rate).
    /// That changes no result, but a plain network runs more slowly.
    pub fn let_rates_change(&mut self) {
        self.description.rates_may_change = true;
    }

    fn are_known(&mut self, stations: &[StationId]) -> bool {
        let count = self.description.stations.len();
        let unknown = stations.iter().find(|station| station.index() >= count);
        if let Some(&station) = unknown {
            self.fault = Some(NetworkError::UnknownStation(station));
        }
        unknown.is_none()
    }

    fn is_pair(&mut self, listener: StationId, transmitter: StationId) -> bool {
        let are_known = self.are_known(&[listener, transmitter]);
        if are_known && listener == transmitter {
            self.fault = Some(NetworkError::HearsItself(
                self.description.called(transmitter),
            ));
        }
        are_known && listener != transmitter
    }

    /// Checks the network and lays it out for the engine.
    pub fn build(mut self) -> Result<Network, NetworkError> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        self.check()?;
        let hops = self.description.hops();
        let numbering = Numbering::new(&self.description, &hops);
        let air = Air::take_from(&mut self, &numbering);
        let snr = |from, to, width| air.snr(from, to, width);
        let layout = Layout::new(self.description, hops, numbering, snr)?;
        let medium = air.plan(&layout)?;
        Ok(Network {
            shortcuts: shortcuts::find(&layout, &medium),
            layout: Arc::new(layout),
            medium,
        })
    }
}
