//! Carrier sense on secondary channels. They have no lock and no NAV, and stop no backoff. A station
//! looks at them only when it is about to send (10.23.2.5).

use dcf_phy::{Band, Duration, Instant, Width};

use super::Coupling;
use super::sums::{CarrierSense, Row, units};
use crate::layout::Layout;
use crate::{LONG_AGO, NEVER};

#[derive(Debug, Clone)]
pub(super) struct Secondaries {
    carrier: CarrierSense,
    /// By lane. [`NEVER`] while it is busy.
    idle_since: Vec<Instant>,
    /// By lane, how long it must have been idle: PIFS, or DIFS at 2.4 GHz.
    idle_times: Vec<Duration>,
}

impl Secondaries {
    pub fn new(coupling: &Coupling, layout: &Layout) -> Self {
        let lanes = &coupling.secondaries;
        let threshold = |(station, width): (usize, Width)| {
            units(coupling.front_ends[station].secondary_energy(width))
        };
        let idle_time = |(station, _): (usize, Width)| {
            let (counting, rules) = (layout.roles[station].counting, &layout.rules);
            match coupling.front_ends[station].channel.band() {
                Band::Ghz2_4 => counting.pifs(rules) + counting.slot(rules),
                _ => counting.pifs(rules),
            }
        };
        Self {
            carrier: CarrierSense::new(lanes.iter().map(threshold), lanes.len()),
            idle_since: vec![LONG_AGO; lanes.len()],
            idle_times: lanes.iter().map(idle_time).collect(),
        }
    }

    pub fn start(&mut self, row: &Row) {
        for strip in row.all() {
            for lane in self.carrier.start(strip) {
                self.idle_since[lane] = NEVER;
            }
        }
    }

    pub fn end(&mut self, row: &Row, now: Instant) {
        for strip in row.all() {
            for lane in self.carrier.end(strip) {
                self.idle_since[lane] = now;
            }
        }
    }

    pub fn has_been_idle(&self, lane: usize, now: Instant) -> bool {
        self.idle_since[lane] + self.idle_times[lane] <= now
    }
}
