//! The radio in dBm: what each station receives of each other.

use dcf_mac::{Profile, RadioSettings};
use dcf_phy::{Standard, Width};
use dcf_radio::{
    Arrival, Channel, Db, Dbm, Decoder, Fading, FrontEnd, Leakage, Listening, Propagation, Radio,
};

use super::building::Building;
use super::colors;
use super::layers::Layers;
use super::link::Link;
use super::roster::Roster;
use super::stations::StationSetup;
use crate::error::{At, Result};
use crate::scenario::keys::{Key, Lookup};

/// Equally likely gains of fading, in dB, to take a mean over.
pub type Fades = [f32; 16];

/// A station's signal at another.
#[derive(Debug, Clone, Copy)]
pub struct Heard {
    pub transmitter: usize,
    /// All of a PPDU that fills the transmitter's channel, wherever that lies.
    pub power: Dbm,
}

/// What a station's links and its cell make of it.
#[derive(Debug, Clone, Default)]
struct Use {
    profile: Profile,
    /// Those of the PPDUs that it sends.
    widths: Vec<Width>,
    /// Those of its links that are not idle.
    standards: Vec<Standard>,
    bss_color: u8,
    obss_pd: Option<Dbm>,
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

fn uses(roster: &Roster, links: &[Link], stations: &[StationSetup]) -> Vec<Use> {
    let mut uses = Vec::from_iter(stations.iter().map(|station| Use {
        bss_color: station.cell.bss_color,
        obss_pd: station.cell.obss_pd,
        ..Use::default()
    }));
    for (route, link) in roster.routes.iter().zip(links) {
        for &station in route {
            let own = &mut uses[station];
            own.profile = link.profile;
            for width in link.mac.widths() {
                add_new(&mut own.widths, width);
            }
            if !link.mac.is_idle() {
                add_new(&mut own.standards, link.mac.phy.standard());
            }
        }
    }
    // All that a station without links sends is beacons.
    for own in uses.iter_mut().filter(|own| own.widths.is_empty()) {
        own.widths.push(Width::Mhz20);
    }
    uses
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
    /// That of clients, for the frames of other cells.
    foreign_preamble: Option<Dbm>,
    pub leakage: Leakage,
    pub decoder: Decoder,
    pub fading: Fading,
    pub(super) fades: Option<Fades>,
    /// For each station, its access point or what stands for that, and whether it is a client.
    cells: Vec<(usize, bool)>,
    /// For each station, whether it ever sends.
    is_active: Vec<bool>,
    /// For each station.
    uses: Vec<Use>,
    /// For each station, the signals that reach its channel, by transmitter.
    heard: Vec<Vec<Heard>>,
}

impl Sinr {
    pub fn new(
        settings: &Layers,
        roster: &Roster,
        building: Building,
        radios: Vec<Radio>,
        links: &[Link],
        stations: &[StationSetup],
        is_active: &[bool],
    ) -> Result<Self> {
        let preamble = settings.preamble_dbm();
        // The profile's threshold makes a client deafer to other cells than to its own, never keener.
        let foreign_preamble =
            settings
                .foreign_preamble_dbm()
                .map(|dbm| match settings.given(Key::ForeignPreamble) {
                    Some(_) => Dbm(dbm),
                    None => Dbm(dbm.max(preamble)),
                });
        let is_client = roster.stations.iter().map(|station| station.is_client());
        let in_db = |gain| Db::from_ratio(gain).0 as f32;
        let mut sinr = Self {
            building,
            radios,
            noise_figure: Db(settings.noise_figure_db()),
            preamble: Dbm(preamble),
            energy: settings.energy_dbm().map(Dbm),
            foreign_preamble,
            leakage: settings.leakage(),
            decoder: Decoder::new(settings.error_model(), Db(settings.sinr_gain_db())),
            fading: settings.fading(),
            fades: settings
                .fading()
                .gains()
                .map(|gains| gains.sample().map(in_db)),
            cells: roster.service_sets().into_iter().zip(is_client).collect(),
            is_active: is_active.to_vec(),
            uses: uses(roster, links, stations),
            heard: Vec::new(),
        };
        let mut heard = sinr.signals(roster, Listening::OwnChannel)?;
        for (listener, signals) in heard.iter_mut().enumerate() {
            // What only leaks in must still be above the floor, at some width.
            let exists = |signal, width| sinr.arrival(listener, signal, width).exists();
            signals.retain(|&signal| {
                sinr.channel(listener)
                    .overlaps(sinr.channel(signal.transmitter))
                    || Width::ALL.iter().any(|&width| exists(signal, width))
            });
        }
        if sinr.has_levels() && sinr.uses.iter().all(|own| own.bss_color == 0) {
            let colors = colors::of_own(&roster.cells(), &heard);
            for (own, color) in sinr.uses.iter_mut().zip(colors) {
                own.bss_color = color;
            }
        }
        sinr.heard = heard;
        Ok(sinr)
    }

    /// For each station that ever sends, the signals of the others that reach it, by transmitter.
    pub fn signals(&self, roster: &Roster, listening: Listening) -> Result<Vec<Vec<Heard>>> {
        let Building { site, survey, .. } = &self.building;
        let mut heard = vec![Vec::new(); self.radios.len()];
        let mut add = |transmitter: usize, listener: usize, power| {
            if self.is_active[transmitter] && self.is_active[listener] {
                heard[listener].push(Heard { transmitter, power });
            }
        };
        if roster.has_places() {
            let signals = Propagation::new(site, &self.radios).and_then(|all| match listening {
                Listening::OwnChannel => all.coupled_signals(self.leakage),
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
                Listening::OwnChannel => self.leakage.couples(heard_on, sent_on),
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
        &self.uses[station].widths
    }

    /// Whether any station has an OBSS-PD level, and a standard that can use it.
    pub fn has_levels(&self) -> bool {
        (0..self.uses.len()).any(|at| self.uses[at].obss_pd.is_some() && self.knows_colors(at))
    }

    /// That of its cell; 0 for none.
    pub fn color(&self, station: usize) -> u8 {
        self.uses[station].bss_color
    }

    pub fn knows_colors(&self, station: usize) -> bool {
        let mut standards = self.uses[station].standards.iter();
        standards.any(|standard| standard.has_bss_color())
    }

    /// Whether all the transmitter's data has a place for a colour, in a header that the listener reads.
    pub fn reads_color(&self, listener: usize, transmitter: usize) -> bool {
        let known = &self.uses[listener].standards;
        let is_read = |sent: &Standard| {
            sent.has_bss_color() && (known.contains(sent) || known.contains(&Standard::Be))
        };
        self.uses[transmitter].standards.iter().all(is_read)
    }

    /// Whether all the transmitter's data shows the listener another colour than its own.
    pub fn is_foreign(&self, listener: usize, transmitter: usize) -> bool {
        let [own, other] = [listener, transmitter].map(|station| self.color(station));
        own != 0 && other != 0 && own != other && self.reads_color(listener, transmitter)
    }

    pub fn settings(&self, station: usize) -> RadioSettings {
        let mut radio = RadioSettings::new(self.channel(station));
        radio.noise_figure = self.noise_figure;
        radio.preamble = self.preamble;
        radio.energy = self.energy;
        radio.leakage = self.leakage;
        radio.foreign_preamble = self.foreign_preamble.filter(|_| self.cells[station].1);
        radio.tx_power = self.radios[station].tx_power;
        radio.bss_color = self.color(station);
        radio.obss_pd = self.uses[station].obss_pd;
        radio
    }

    pub fn front_end(&self, station: usize) -> FrontEnd {
        self.settings(station).front_end(self.uses[station].profile)
    }

    /// Likewise, as it is for the PPDUs of `transmitter`.
    pub fn front_end_for(&self, station: usize, transmitter: usize) -> FrontEnd {
        let is_foreign = self.cells[station].0 != self.cells[transmitter].0;
        self.settings(station)
            .front_end_for(self.uses[station].profile, is_foreign)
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
        self.front_end_for(listener, signal.transmitter)
            .receive(sent_on, self.power(listener, signal, width))
    }

    /// Likewise for data, which may have a colour.
    pub fn data_arrival(&self, listener: usize, signal: Heard, width: Width) -> Arrival {
        let level = self.uses[listener].obss_pd;
        self.arrival(listener, signal, width)
            .foreign(level.filter(|_| self.is_foreign(listener, signal.transmitter)))
    }

    /// Likewise, at each width that the transmitter uses.
    pub fn arrivals(&self, listener: usize, signal: Heard) -> impl Iterator<Item = Arrival> {
        let widths = self.widths(signal.transmitter).iter();
        widths.map(move |&width| self.data_arrival(listener, signal, width))
    }

    /// Whether some PPDU of the transmitter keeps the listener from starting one of `width`.
    pub fn defers(&self, listener: usize, transmitter: usize, width: Width) -> bool {
        let blocks = |signal| self.arrivals(listener, signal).any(|one| one.blocks(width));
        self.find(listener, transmitter).is_some_and(blocks)
    }

    /// Likewise, the share of its PPDUs that do. With fading, that may be any.
    pub fn deferral(&self, listener: usize, transmitter: usize, width: Width) -> f64 {
        let Some(signal) = self.find(listener, transmitter) else {
            return 0.0;
        };
        let fades = self.fades.as_ref().map_or(&[0.0][..], |fades| fades);
        let blocks = |&&fade: &&f32| {
            let mut arrivals = self.arrivals(listener, signal);
            arrivals.any(|one| one.raised(Db(fade.into())).blocks(width))
        };
        fades.iter().filter(blocks).count() as f64 / fades.len() as f64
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
        Some(self.front_end_for(to, from).receive(radio.channel, power))
    }

    pub fn snr(&self, roster: &Roster, hop: (usize, usize), width: Width) -> Option<Db> {
        self.wanted(roster, hop, width).map(Arrival::snr)
    }
}
