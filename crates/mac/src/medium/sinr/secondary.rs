//! Carrier sense on secondary channels. They have no lock and no NAV, and stop no backoff. A station
//! looks at them only when it is about to send (10.23.2.5).

use dcf_phy::{Band, Duration, Instant, Width};

use super::Coupling;
use super::footprint::Footprint;
use super::sums::{CarrierSense, Row, units};
use crate::layout::Layout;
use crate::medium::Ppdu;
use crate::{LONG_AGO, NEVER};

/// All secondary channels, by one set of thresholds.
#[derive(Debug, Clone)]
struct Sensing {
    carrier: CarrierSense,
    /// By lane. [`NEVER`] while it is busy.
    idle_since: Vec<Instant>,
}

impl Sensing {
    fn start(&mut self, row: &Row) {
        for strip in row.all() {
            for lane in self.carrier.start(strip) {
                self.idle_since[lane] = NEVER;
            }
        }
    }

    fn end(&mut self, row: &Row, now: Instant) {
        for strip in row.all() {
            for lane in self.carrier.end(strip) {
                self.idle_since[lane] = now;
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Secondaries {
    usual: Sensing,
    /// By the thresholds that OBSS-PD levels raise for the PPDUs of other colours, if there are any.
    raised: Option<Sensing>,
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
        let usual = Sensing {
            carrier: CarrierSense::new(lanes.iter().map(threshold), lanes.len()),
            idle_since: vec![LONG_AGO; lanes.len()],
        };
        Self {
            raised: coupling.has_levels.then(|| usual.clone()),
            usual,
            idle_times: lanes.iter().map(idle_time).collect(),
        }
    }

    pub fn start(&mut self, footprint: &Footprint, ppdu: &Ppdu) {
        self.usual.start(&footprint.secondaries);
        if let Some(raised) = &mut self.raised {
            raised.start(footprint.against_levels(ppdu.vector));
        }
    }

    pub fn end(&mut self, footprint: &Footprint, ppdu: &Ppdu) {
        self.usual.end(&footprint.secondaries, ppdu.end);
        if let Some(raised) = &mut self.raised {
            raised.end(footprint.against_levels(ppdu.vector), ppdu.end);
        }
    }

    /// How far a station with these `lanes` may double its width. One that it has no lane for is idle.
    pub fn idle_width(&self, lanes: impl Iterator<Item = (usize, Width)>, now: Instant) -> Width {
        self.idle_width_by(self.raised.as_ref().unwrap_or(&self.usual), lanes, now)
    }

    /// Likewise, without spatial reuse.
    pub fn idle_width_without_level(
        &self,
        lanes: impl Iterator<Item = (usize, Width)>,
        now: Instant,
    ) -> Width {
        self.idle_width_by(&self.usual, lanes, now)
    }

    fn idle_width_by(
        &self,
        sensing: &Sensing,
        mut lanes: impl Iterator<Item = (usize, Width)>,
        now: Instant,
    ) -> Width {
        let is_busy =
            |&(lane, _): &(usize, _)| now < sensing.idle_since[lane] + self.idle_times[lane];
        let below_busy = lanes.find(is_busy).and_then(|(_, width)| width.halved());
        below_busy.unwrap_or(Width::Mhz320)
    }
}
