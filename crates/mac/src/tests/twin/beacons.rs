//! The twin's beacons.

use dcf_phy::{Band, Duration, TxVector};

use super::air::Ppdu;
use super::checks::{Deed, Sent};
use super::{Activity, Twin, micros};
use crate::layout::BeaconPlan;
use crate::tests::bench::at;
use crate::{Frame, FrameKind};

#[derive(Clone)]
pub struct Beaconer {
    plan: BeaconPlan,
    due: i64,
    waiting: u32,
    /// When the first of those began to wait, unless its own station had the medium then.
    since: i64,
    /// A signal that is too new to be sensed then still holds it back.
    not_before: i64,
}

impl Beaconer {
    pub fn new(plan: BeaconPlan, due: i64) -> Self {
        Self {
            plan,
            due,
            waiting: 0,
            since: 0,
            not_before: 0,
        }
    }
}

impl Twin<'_> {
    pub fn queue_beacons(&mut self, s: usize) {
        let (now, counts_from) = (self.now, self.counts_from(s));
        let has_the_medium = self.stations[s].activity != Activity::Contending;
        let Some(beaconer) = self.stations[s].beaconer.as_mut() else {
            return;
        };
        if beaconer.due != now {
            return;
        }
        if beaconer.waiting == 0 {
            beaconer.since = if has_the_medium { 0 } else { now };
            beaconer.not_before = counts_from;
        } else {
            self.met.push("late beacon");
        }
        beaconer.waiting = beaconer.plan.settings.ssids;
        beaconer.due += micros(beaconer.plan.settings.interval);
    }

    /// Whether a beacon has waited for PIFS of idle medium.
    pub fn is_beacon_due(&self, s: usize) -> bool {
        let pifs = micros(self.layout.rules.sifs) + self.slot(s);
        self.stations[s].beaconer.as_ref().is_some_and(|beaconer| {
            beaconer.waiting > 0
                && beaconer.not_before <= self.now
                && self.now == self.clear_from(s).max(beaconer.since) + pifs
                && !self.air.is_sensed(s, self.now)
        })
    }

    pub fn send_beacon(&mut self, s: usize) {
        let beaconer = self.stations[s].beaconer.as_mut().unwrap();
        beaconer.waiting -= 1;
        let planned = self.layout.timetables[beaconer.plan.timetable].frame(FrameKind::Beacon);
        let mode = planned.mode;
        assert_eq!(
            mode.mbps(),
            if mode.band() == Band::Ghz2_4 {
                1.0
            } else {
                6.0
            }
        );
        let mut frame = Frame {
            vector: TxVector::new(mode),
            airtime: mode.airtime(beaconer.plan.settings.bytes),
            duration: Duration::ZERO,
            ..*planned
        };
        self.lapse_power_limit(s);
        let is_limited = self.air.power_limit(s).is_some_and(|limit| limit.is_due);
        frame.vector = self.vector(s, &frame, is_limited);
        self.log(s, 0, Deed::Transmit(Sent::of(&frame)));
        let start = at(self.now);
        self.radiate(Ppdu {
            transmitter: s,
            addressee: None,
            hop: 0,
            frame,
            start: self.now,
            end: self.now + micros(frame.airtime),
            bounds: vec![start + mode.start_delay(), start + frame.airtime],
            noise: vec![false],
        });
    }
}
