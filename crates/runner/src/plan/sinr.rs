//! The radio in dBm: what each station receives of each other.

use dcf_mac::{Profile, RadioSettings};
use dcf_phy::Width;
use dcf_radio::{Arrival, Channel, Db, Dbm, FrontEnd, Listening, Propagation, Radio};

use super::building::Building;
use super::link::Link;
use super::roster::Roster;
use crate::error::{At, Result};
use crate::scenario::keys::Lookup;

/// A station's signal at another.
#[derive(Debug, Clone, Copy)]
pub struct Heard {
    pub transmitter: usize,
    /// All of a PPDU that fills the transmitter's channel, wherever that lies.
    pub power: Dbm,
}

#[derive(Debug, Clone)]
pub struct Sinr {
    pub building: Building,
    /// Each station's. Without places, all stand at the origin.
    pub radios: Vec<Radio>,
    pub noise_figure: Db,
    pub preamble: Dbm,
    /// None is the profile's.
    pub energy: Option<Dbm>,
    /// For each station, the profile and the widths of its links.
    uses: Vec<(Profile, Vec<Width>)>,
    /// For each station, the signals that reach its channel, by transmitter.
    heard: Vec<Vec<Heard>>,
}

impl Sinr {
    pub fn new(
        settings: &impl Lookup,
        roster: &Roster,
        building: Building,
        radios: Vec<Radio>,
        links: &[Link],
    ) -> Result<Self> {
        let mut uses = vec![(Profile::default(), Vec::new()); radios.len()];
        for (route, link) in roster.routes.iter().zip(links) {
            for &station in route {
                let (profile, widths) = &mut uses[station];
                *profile = link.profile;
                if !widths.contains(&link.width()) {
                    widths.push(link.width());
                }
            }
        }
        let mut sinr = Self {
            building,
            radios,
            noise_figure: Db(settings.noise_figure_db()),
            preamble: Dbm(settings.preamble_dbm()),
            energy: settings.energy_dbm().map(Dbm),
            uses,
            heard: Vec::new(),
        };
        sinr.heard = sinr.signals(roster, Listening::OwnChannel)?;
        Ok(sinr)
    }

    /// For each station that a link passes, the signals of the others that reach it, by transmitter.
    pub fn signals(&self, roster: &Roster, listening: Listening) -> Result<Vec<Vec<Heard>>> {
        let Building { site, survey, .. } = &self.building;
        let in_use = roster.in_use();
        let mut heard = vec![Vec::new(); self.radios.len()];
        let mut add = |transmitter: usize, listener: usize, power| {
            if in_use[transmitter] && in_use[listener] {
                heard[listener].push(Heard { transmitter, power });
            }
        };
        if roster.has_places() {
            let signals = Propagation::new(site, &self.radios).and_then(|all| match listening {
                Listening::OwnChannel => all.overlapping_signals(),
                Listening::WholeBand => all.signals(listening),
            });
            for signal in signals.at("topology")? {
                let (from, to) = (signal.from as usize, signal.to as usize);
                if !survey.contains_key(&(from, to)) {
                    add(from, to, signal.power);
                }
            }
        }
        for (&(from, to), &power) in survey {
            let [sent_on, heard_on] = [from, to].map(|station| self.channel(station));
            let reaches = match listening {
                Listening::OwnChannel => heard_on.overlaps(sent_on),
                Listening::WholeBand => heard_on.band() == sent_on.band(),
            };
            if reaches && power >= dcf_radio::SIGNAL_FLOOR {
                add(from, to, power);
            }
        }
        for list in &mut heard {
            list.sort_unstable_by_key(|signal| signal.transmitter);
        }
        Ok(heard)
    }

    pub fn channel(&self, station: usize) -> Channel {
        self.radios[station].channel
    }

    /// The widths of the PPDUs that a station sends.
    pub fn widths(&self, station: usize) -> &[Width] {
        &self.uses[station].1
    }

    pub fn settings(&self, station: usize) -> RadioSettings {
        let mut radio = RadioSettings::new(self.channel(station));
        radio.noise_figure = self.noise_figure;
        radio.preamble = self.preamble;
        radio.energy = self.energy;
        radio
    }

    pub fn front_end(&self, station: usize) -> FrontEnd {
        self.settings(station).front_end(self.uses[station].0)
    }

    pub fn heard_by(&self, listener: usize) -> &[Heard] {
        &self.heard[listener]
    }

    pub fn find(&self, listener: usize, transmitter: usize) -> Option<Heard> {
        let list = &self.heard[listener];
        let at = list.binary_search_by_key(&transmitter, |signal| signal.transmitter);
        at.ok().map(|at| list[at])
    }

    /// The whole power of a PPDU of `width`. A narrow one has its own centre frequency.
    pub fn power(&self, listener: usize, signal: Heard, width: Width) -> Dbm {
        let (from, whole) = (signal.transmitter, self.channel(signal.transmitter));
        if width >= whole.width() || self.building.is_measured(from, listener) {
            return signal.power;
        }
        let metres = self.radios[from]
            .position
            .distance(self.radios[listener].position);
        let loss = |channel: Channel| self.building.model.over(metres, channel.centre_ghz());
        signal.power + (loss(whole) - loss(whole.narrowed(width)))
    }

    /// What a PPDU of `width` is to the listener.
    pub fn arrival(&self, listener: usize, signal: Heard, width: Width) -> Arrival {
        let sent_on = self.channel(signal.transmitter).narrowed(width);
        self.front_end(listener)
            .receive(sent_on, self.power(listener, signal, width))
    }

    /// Likewise, at each width that the transmitter uses.
    pub fn arrivals(&self, listener: usize, signal: Heard) -> impl Iterator<Item = Arrival> {
        let widths = self.widths(signal.transmitter).iter();
        widths.map(move |&width| self.arrival(listener, signal, width))
    }

    /// Whether some PPDU of the transmitter keeps the listener from starting one of `width`.
    pub fn defers(&self, listener: usize, transmitter: usize, width: Width) -> bool {
        let blocks = |signal| self.arrivals(listener, signal).any(|one| one.blocks(width));
        self.find(listener, transmitter).is_some_and(blocks)
    }

    /// A hop's PPDU at its receiver, even one too weak to be simulated. There is none between
    /// stations that have no places and were not surveyed.
    pub fn wanted(
        &self,
        roster: &Roster,
        (from, to): (usize, usize),
        width: Width,
    ) -> Option<Arrival> {
        let mut radio = self.radios[from];
        radio.channel = radio.channel.narrowed(width);
        let power = self.building.received(roster, from, &radio, to)?;
        Some(self.front_end(to).receive(radio.channel, power))
    }

    pub fn snr(&self, roster: &Roster, hop: (usize, usize), width: Width) -> Option<Db> {
        self.wanted(roster, hop, width).map(Arrival::snr)
    }
}
