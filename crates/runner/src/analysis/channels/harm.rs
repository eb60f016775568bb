//! A quick guess at what another cell would cost a link. It only orders the search for a channel
//! plan: the plans that it favours are then simulated, and no figure comes from here.

use dcf_mac::RateControl;
use dcf_phy::{Phy, Width};
use dcf_radio::{Arrival, Db};

use crate::plan::Link;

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
    /// By a station that is about to send a PPDU of `width`.
    pub fn of(arrival: Arrival, width: Width) -> Self {
        if arrival.is_loud()
            || width
                .doublings()
                .any(|doubled| arrival.holds_secondary(doubled))
        {
            Self::Energy
        } else if arrival.can_lock() {
            Self::Preamble
        } else {
            Self::Nothing
        }
    }

    /// How freely two senders overlap that notice each other in these ways: 1 is as by chance.
    pub fn overlap(self, other: Self) -> f64 {
        match self.min(other) {
            Self::Nothing => 1.0,
            Self::Preamble => MISSED_PREAMBLES,
            Self::Energy => 0.0,
        }
    }
}

/// One hop of a link, as far as its signal decides what it carries.
pub struct Victim<'a> {
    link: &'a Link,
    /// The rates that it can move among, each with the Mbit/s that it carries without errors.
    rates: Vec<(Phy, f64)>,
    /// Its own PPDU at its receiver.
    wanted: Arrival,
    undisturbed_mbps: f64,
}

impl<'a> Victim<'a> {
    pub fn new(link: &'a Link, wanted: Arrival) -> Self {
        let with_mbps = |phy: Phy| (phy, link.exchange_at(phy).alone_mbps());
        let rates = match link.mac.rate_control {
            RateControl::Minstrel => link.mac.phy.at_each_speed().map(with_mbps).collect(),
            _ => vec![with_mbps(link.steady_phy)],
        };
        let mut victim = Self {
            link,
            rates,
            wanted,
            undisturbed_mbps: 0.0,
        };
        victim.undisturbed_mbps = victim.mbps_at(wanted.snr());
        victim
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

    /// The share of its throughput that the hop loses while this signal is on the air.
    pub fn loss(&self, other: Arrival) -> f64 {
        if self.undisturbed_mbps == 0.0 {
            return 0.0;
        }
        let left = self.mbps_at(self.wanted.sinr_beside(other)) / self.undisturbed_mbps;
        let least = if other.can_lock() {
            LOST_TO_LOCKING
        } else {
            0.0
        };
        (1.0 - left).max(least)
    }
}
