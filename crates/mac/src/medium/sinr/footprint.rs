//! What a PPDU does at all its hearers. It follows from the transmitter and from the width and
//! power of the vector, so it is worked out ahead for each of those that the network uses.

use dcf_phy::{TxVector, Width};
use dcf_radio::{Arrival, FrontEnd, LOCK_SINR};

use super::lanes::Lanes;
use super::sums::{Row, units};
use crate::prefetch::fetch_all;

/// How a PPDU lies in the channel of a station that locks onto it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// Inside it, and the primary 20 MHz always has the SINR of the whole.
    Even,
    /// Inside it, and the station has a lane for the whole.
    Uneven,
    /// Partly outside it.
    TooWide,
}

/// A station that can lock onto a PPDU. Powers are those in its primary 20 MHz.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub station: u32,
    pub fit: Fit,
    pub power: i64,
    /// The sum of all signals, this one included, up to which it does.
    pub locks_up_to: i64,
}

/// A station that a PPDU reaches.
pub(super) struct Hearer<'a> {
    pub station: u32,
    pub contends: bool,
    pub front_end: FrontEnd,
    pub noise: i64,
    pub payloads: &'a Lanes,
    pub secondaries: &'a Lanes,
}

#[derive(Debug)]
pub(super) struct Footprint {
    /// One of the vectors that have it.
    pub vector: TxVector,
    /// By station, the power in its primary 20 MHz.
    pub primary: Row,
    pub candidates: Vec<Candidate>,
    /// By the lanes for wide payloads, the power in them.
    pub payloads: Row,
    /// By the lanes for secondary channels, what counts towards their thresholds.
    pub secondaries: Row,
}

impl Footprint {
    pub fn new(vector: TxVector) -> Self {
        Self {
            vector,
            primary: Row::default(),
            candidates: Vec::new(),
            payloads: Row::default(),
            secondaries: Row::default(),
        }
    }

    pub fn is_that_of(&self, vector: TxVector) -> bool {
        let reach = |vector: TxVector| (vector.width(), vector.power_cut_db());
        reach(self.vector) == reach(vector)
    }

    /// Hearers must come in order.
    pub fn add(&mut self, hearer: &Hearer, arrival: Arrival) {
        let station = hearer.station as usize;
        let power = units(arrival.within(Width::Mhz20));
        self.primary.push(hearer.station, power, hearer.contends);
        for (lane, width) in hearer.payloads.of(station) {
            self.payloads
                .push(lane as u32, units(arrival.within(width)), false);
        }
        for (lane, width) in hearer.secondaries.of(station) {
            // A frame that holds a secondary by itself counts as much as the threshold for sums.
            let counted = match arrival.holds_secondary(width) {
                true => hearer.front_end.secondary_energy(width),
                false => arrival.in_secondary(width),
            };
            self.secondaries.push(lane as u32, units(counted), true);
        }
        if !arrival.can_lock() {
            return;
        }
        let fit = match hearer.payloads.find(station, self.vector.width()) {
            _ if !arrival.fits() => Fit::TooWide,
            Some(_) => Fit::Uneven,
            None => Fit::Even,
        };
        self.candidates.push(Candidate {
            station: hearer.station,
            fit,
            power,
            locks_up_to: power + (power as f64 / LOCK_SINR.ratio()) as i64 - hearer.noise,
        });
    }

    pub fn shrink_to_fit(&mut self) {
        for row in [&mut self.primary, &mut self.payloads, &mut self.secondaries] {
            row.shrink_to_fit();
        }
    }

    pub fn prefetch(&self) {
        self.primary.prefetch();
        fetch_all(&self.candidates);
    }
}
