//! What another station's signal does to a link on the radio in dBm: whether the sender waits for
//! it, and what it costs the receiver if not. These are estimates, to name causes and to rank
//! plans; the simulation has the last word.

use dcf_mac::{Exchange, RateControl};
use dcf_phy::Phy;
use dcf_radio::{Db, Dbm, Overlap};

use super::link::Link;
use super::sinr::{Heard, Sinr};

/// How often two senders that know each other only by their preambles are on the air together,
/// beside two that do not hear each other at all. A preamble is missed while sending or receiving
/// something else, and after one such miss each tends to start within the other's frame.
const MISSED_PREAMBLES: f64 = 0.4;
/// What a receiver loses to a sender that it can lock onto, however good its SINR: the frames that
/// start second.
const LOST_TO_LOCKING: f64 = 0.5;

/// How a station notices a signal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sensing {
    Nothing,
    /// Only if it is listening when a frame starts.
    Preamble,
    /// At any time.
    Energy,
}

impl Sensing {
    /// How freely two senders overlap that notice each other in these ways: 1 is as by chance.
    pub fn overlap(self, other: Self) -> f64 {
        match self.min(other) {
            Self::Nothing => 1.0,
            Self::Preamble => MISSED_PREAMBLES,
            Self::Energy => 0.0,
        }
    }
}

/// A signal at a station, on the channels that they have or might have.
#[derive(Debug, Clone, Copy)]
pub struct Arrival {
    /// The part inside the station's channel.
    pub power: Dbm,
    /// Whether the station can lock onto its frames.
    pub can_lock: bool,
}

impl Arrival {
    pub fn sensing(self, energy_threshold: Dbm) -> Sensing {
        if self.power >= energy_threshold {
            Sensing::Energy
        } else if self.can_lock {
            Sensing::Preamble
        } else {
            Sensing::Nothing
        }
    }
}

impl Sinr {
    /// A signal of this whole `power`, between channels that have this `overlap`.
    pub fn arrival_with(&self, overlap: Overlap, power: Dbm) -> Arrival {
        Arrival {
            power: overlap.in_channel(power),
            can_lock: overlap.covers_primary && overlap.in_primary(power) >= self.preamble,
        }
    }

    /// On the channels that the stations have.
    pub fn arrival(&self, listener: usize, signal: Heard) -> Arrival {
        let overlap = self.channel(listener).receives(self.channel(signal.talker));
        self.arrival_with(overlap, signal.power)
    }
}

/// One hop of a link, as far as its signal decides what it carries.
pub struct Reception<'a> {
    link: &'a Link,
    /// The rates that it can move among, each with the Mbit/s that it carries without errors.
    rates: Vec<(Phy, f64)>,
    wanted: Dbm,
    noise: Dbm,
    undisturbed_mbps: f64,
}

impl<'a> Reception<'a> {
    /// None if the receiver has no signal from the sender.
    pub fn new(sinr: &Sinr, link: &'a Link, (from, to): (usize, usize)) -> Option<Self> {
        let with_mbps = |phy: Phy| {
            let mut mac = link.steady();
            mac.phy = phy;
            (phy, Exchange::new(&mac, link.profile).alone_mbps())
        };
        let rates = match link.mac.rate_control {
            RateControl::Minstrel => link.mac.phy.at_each_speed().map(with_mbps).collect(),
            _ => vec![with_mbps(link.steady_phy)],
        };
        let mut reception = Self {
            link,
            rates,
            wanted: sinr.arrival(to, sinr.find(to, from)?).power,
            noise: sinr.noise(to),
            undisturbed_mbps: 0.0,
        };
        reception.undisturbed_mbps = reception.mbps_at(reception.wanted - reception.noise);
        Some(reception)
    }

    fn mbps_at(&self, sinr: Db) -> f64 {
        let mut best: f64 = 0.0;
        // Fastest first: once a rate carries less without errors than the best does, so do the rest.
        for &(phy, mbps) in self.rates.iter().rev() {
            if mbps > best {
                best = best.max(mbps * self.link.chance_against(phy, sinr));
            }
        }
        best
    }

    pub fn sinr(&self, interference: Dbm) -> Db {
        self.wanted - Dbm::from_milliwatts(self.noise.milliwatts() + interference.milliwatts())
    }

    /// The share of its throughput that the hop loses while this signal is on the air.
    pub fn loss(&self, other: Arrival) -> f64 {
        if self.undisturbed_mbps == 0.0 {
            return 0.0;
        }
        let left = self.mbps_at(self.sinr(other.power)) / self.undisturbed_mbps;
        let least = if other.can_lock { LOST_TO_LOCKING } else { 0.0 };
        (1.0 - left).max(least)
    }
}
