//! Beacons (11.1.3.2). One that is due goes after PIFS of idle medium, with no backoff and no
//! answer, and wins over its station's other contenders.

use dcf_phy::{Duration, Instant};

use super::Engine;
use crate::edca::backoff::{Countdown, Counting};
use crate::layout::Layout;
use crate::medium::{BEACON_RANK, Medium, Parties, Ppdu};
use crate::random::Purpose;
use crate::scope::Scope;
use crate::timers::Phase;
use crate::{Access, Beacons, FrameKind};

/// A station that sends beacons.
#[derive(Debug, Clone)]
pub(crate) struct Beaconer<P> {
    path: P,
    parties: Parties,
    settings: Beacons,
    counting: Counting,
    /// When the next are due.
    pub due: Instant,
    /// How many of those that were last due still wait. They give way to the next.
    waiting: u32,
    sent: u64,
}

impl<P> Beaconer<P> {
    /// The one with this `index` in the layout.
    pub(super) fn new(layout: &Layout, index: usize, path: P, seed: u64, replication: u64) -> Self {
        let plan = &layout.beacons[index];
        let id = layout.ids[plan.station as usize];
        let mut random = layout
            .identity(id, seed, replication)
            .stream(Purpose::Beacons);
        let phase = random.below(plan.settings.interval.nanos() as u64 / 1000);
        Self {
            path,
            parties: Parties {
                hop: layout.beacon_hop(index),
                initiator: plan.station,
                responder: plan.station,
                cell: layout.description.station(id).cell,
                timetable: plan.timetable,
            },
            settings: plan.settings,
            counting: Counting {
                access: Access::Dcf,
                aifsn: 1,
                ..layout.roles[plan.station as usize].counting
            },
            due: Instant::ZERO + Duration::from_micros(phase as i64),
            waiting: 0,
            sent: 0,
        }
    }
}

impl<M: Medium> Engine<M> {
    pub(super) fn set_beacon_timer(&mut self, index: usize) {
        let Beaconer { due, parties, .. } = self.beaconers[index];
        self.initiators[parties.initiator as usize].next_beacon = due;
        let timer = self.first_beacon_timer + index;
        self.context.timers.set(timer, due, Phase::Arrival);
    }

    #[cold]
    pub(super) fn queue_beacons<S: Scope>(&mut self, index: usize, now: Instant) {
        let beaconer = &mut self.beaconers[index];
        beaconer.due = now + beaconer.settings.interval;
        if std::mem::replace(&mut beaconer.waiting, beaconer.settings.ssids) == 0 {
            self.contend_for_beacon::<S>(index, now);
        }
        self.set_beacon_timer(index);
    }

    fn contend_for_beacon<S: Scope>(&mut self, index: usize, now: Instant) {
        let Beaconer {
            counting, parties, ..
        } = self.beaconers[index];
        let station = parties.initiator as usize;
        let countdown = Countdown {
            start: counting.start::<S>(self.clear_from::<S>(station), now, &self.context.rules),
            slots: 0,
            counting,
        };
        let access = self.medium.access_mut(station);
        access.contend::<S>(station, BEACON_RANK, countdown, &mut self.context);
    }

    /// The beacon of `station` has won the medium, and gives it back as it starts.
    #[cold]
    pub(super) fn send_beacon<S: Scope>(&mut self, station: usize, now: Instant) {
        let is_before = |other: &Beaconer<_>| (other.parties.initiator as usize) < station;
        let index = self.beaconers.partition_point(is_before);
        let timetable = self.beaconers[index].parties.timetable;
        let mut frame = *self.context.timetables[timetable].frame(FrameKind::Beacon);
        frame.vector = self.vector_of_beacon::<S>(station, &frame, now);
        let beaconer = &mut self.beaconers[index];
        let ppdu = Ppdu::new::<S>(&frame, beaconer.parties, now);
        self.medium
            .send::<S>(&beaconer.path, &ppdu, &mut self.context);
        let (sequence, ssid) = (beaconer.sent, beaconer.settings.ssids - beaconer.waiting);
        beaconer.sent += 1;
        beaconer.waiting -= 1;
        self.note_beacon(station, frame, sequence, ssid, now);
        self.release::<S>(station);
        if self.beaconers[index].waiting > 0 {
            self.contend_for_beacon::<S>(index, now);
        }
    }
}
