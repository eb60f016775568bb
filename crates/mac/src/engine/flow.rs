//! The state of one hop: its queue, the attempt under way and its counters.

use std::collections::VecDeque;
use std::ops::Range;

use dcf_phy::{Duration, Instant, Width};

use crate::edca::amsdu::Amsdus;
use crate::edca::backoff::Retries;
use crate::edca::queue::{Batch, Msdu, Queue, Selection};
use crate::edca::scheduler::Standing;
use crate::ids::{ContenderId, HopId};
use crate::layout::Layout;
use crate::medium::Parties;
use crate::prefetch::fetch;
use crate::random::{Purpose, RandomStream};
use crate::rate::Controller;
use crate::scope::Scope;
use crate::subframes::Subframes;
use crate::timetable::{Psdu, Timetable};
use crate::{Counters, Frame, FrameKind, LONG_AGO, Traffic};

/// Where a hop's frames go once they have arrived.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Onward {
    /// Nowhere: they are datagrams at their destination.
    Sink,
    /// Into the queue of the next hop.
    Relay,
    /// To this end of a TCP connection.
    Endpoint(u32),
}

/// What an ACK or a Block Ack has taken out of a queue.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Acknowledged {
    pub mpdus: u32,
    pub msdus: u32,
}

/// One exchange, from its first frame to its outcome.
#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    /// From when it has yet to be counted as airtime.
    pub uncounted_from: Instant,
    /// The initiator's last frame, and its start.
    sent: FrameKind,
    pub sent_at: Instant,
    /// That frame's Duration field.
    pub reserved: Duration,
    pub timeout: Instant,
    /// The end of the response, if one is sent.
    pub response_end: Instant,
    pub selection: Selection,
}

impl Attempt {
    pub fn last_sent<S: Scope>(&self) -> FrameKind {
        if S::RTS { self.sent } else { FrameKind::Data }
    }

    /// What answers its last frame.
    pub fn response<S: Scope>(&self) -> FrameKind {
        Timetable::response_to(self.last_sent::<S>(), self.mpdus::<S>())
    }

    pub fn is_request<S: Scope>(&self) -> bool {
        S::BLOCK_ACK && self.sent == FrameKind::BlockAckReq
    }

    pub fn mpdus<S: Scope>(&self) -> u32 {
        if S::BLOCK_ACK {
            self.selection.mpdus
        } else {
            1
        }
    }
}

#[derive(Debug, Clone)]
// In this order, what a frame's start touches is in the first two cache lines.
#[repr(C, align(64))]
pub(crate) struct Flow<P> {
    pub(super) path: P,
    pub(super) parties: Parties,
    pub(super) attempt: Attempt,
    pub(super) contender: ContenderId,
    pub(super) onward: Onward,
    pub(super) is_saturated: bool,
    pub(super) is_reverse: bool,
    is_noisy: bool,
    has_amsdus: bool,
    pub(super) limits: Retries,
    /// The Block Ack window; 1 without aggregation.
    pub(super) window: u32,
    pub(super) queue: Queue,
    last_delivery: Instant,
    pub(super) counters: Counters,
    pub upper: Box<Upper>,
}

/// What the hops of a plain network never touch.
#[derive(Debug, Clone)]
pub(crate) struct Upper {
    pub(super) capacity: u32,
    /// When its last turn ended.
    last_departure: Instant,
    pub(super) drops_under_block_ack: bool,
    pub(super) lifetime: Duration,
    requests_block_acks: bool,
    /// Whether its last data was an A-MPDU whose Block Ack is still missing.
    lacks_block_ack: bool,
    /// What its last selection of data holds.
    pub(super) psdu: Psdu,
    pub(super) amsdus: Amsdus,
    msdu_bytes: u32,
    /// The bytes that the scheduler holds against it.
    served_bytes: i64,
    /// The airtime that the scheduler holds against it, less what is in the counters.
    earlier_airtime: Duration,
    frame_error_rate: f64,
    pub noise: RandomStream,
    pub cuts: RandomStream,
    /// What the addressee holds back until the MPDUs before it have arrived, in order.
    pub(super) held: VecDeque<Batch>,
    /// The frames that the queue had ever held when the counters were last taken.
    ever_held: u64,
    pub rate_control: Controller,
    /// The timetables of the vectors that this chooses from.
    pub(super) ladder: Range<usize>,
    /// That of its PHY, and whether dynamic bonding may take less.
    pub(super) width: Width,
    pub(super) narrows: bool,
    pub(super) negotiates_width: bool,
    /// The width of the CTS that answers its last RTS, if that is less than the RTS's.
    pub(super) narrower_cts: Option<Width>,
}

impl<P> Flow<P> {
    pub(super) fn new(layout: &Layout, id: HopId, path: P, seed: u64, replication: u64) -> Self {
        let (hop, plan) = (&layout.hops[id], &layout.plans[id]);
        let settings = layout.settings(id);
        let identity = layout.identity_of_hop(id, seed, replication);
        let table = &layout.timetables[plan.timetable];
        let has_amsdus = table.framing.sizes.most_msdus > 1;
        Self {
            path,
            parties: Parties {
                hop: id,
                initiator: plan.from,
                responder: plan.to,
                cell: layout.description.station(hop.from).cell,
                timetable: plan.timetable,
            },
            contender: plan.contender,
            onward: if hop.is_last {
                Onward::Sink
            } else {
                Onward::Relay
            },
            is_saturated: settings.traffic == Traffic::Saturated && hop.step == 0,
            is_reverse: hop.is_reverse,
            is_noisy: settings.frame_error_rate > 0.0,
            has_amsdus,
            limits: Retries {
                short: settings.short_retry_limit,
                long: settings.long_retry_limit,
            },
            window: settings.window(),
            queue: Queue::default(),
            attempt: Attempt {
                uncounted_from: LONG_AGO,
                sent: FrameKind::Data,
                sent_at: LONG_AGO,
                reserved: Duration::ZERO,
                timeout: LONG_AGO,
                response_end: LONG_AGO,
                selection: Selection::ONE,
            },
            last_delivery: Instant::ZERO,
            counters: Counters::default(),
            upper: Box::new(Upper {
                capacity: settings.queue_frames,
                last_departure: Instant::ZERO,
                drops_under_block_ack: settings.drop_under_block_ack,
                lifetime: settings.lifetime,
                requests_block_acks: settings.block_ack_request,
                lacks_block_ack: false,
                psdu: table.psdu(1),
                amsdus: Amsdus::new(if has_amsdus { settings.window() } else { 0 }),
                msdu_bytes: settings.msdu_bytes,
                served_bytes: 0,
                earlier_airtime: Duration::ZERO,
                frame_error_rate: settings.frame_error_rate,
                noise: identity.stream(Purpose::Noise),
                cuts: identity.stream(Purpose::Cuts),
                held: VecDeque::new(),
                ever_held: 0,
                rate_control: Controller::new(layout, id, identity),
                ladder: plan.ladder.clone(),
                width: settings.phy.width(),
                narrows: settings.narrows(),
                negotiates_width: plan.negotiates_width,
                narrower_cts: None,
            }),
        }
    }

    pub(super) fn standing(&self) -> Standing {
        Standing {
            oldest: self.queue.head.queued,
            airtime: self.upper.earlier_airtime + self.counters.airtime,
            bytes: self.upper.served_bytes,
        }
    }

    pub(super) fn set_standing(&mut self, standing: Standing) {
        self.upper.earlier_airtime = standing.airtime - self.counters.airtime;
        self.upper.served_bytes = standing.bytes;
    }

    /// The scheduler holds this `time` against it as well as its airtime.
    pub(super) fn charge(&mut self, time: Duration) {
        self.upper.earlier_airtime += time;
    }

    /// Its turn has ended with this many MSDUs `acknowledged`. A turn without any counts as if
    /// its last selection had gone, so that a dead client cannot hold its sender.
    pub(super) fn count_served(&mut self, acknowledged: u32) {
        let upper = &mut *self.upper;
        let msdus = if acknowledged > 0 {
            acknowledged
        } else {
            upper.psdu.msdus
        };
        upper.served_bytes += i64::from(msdus) * i64::from(upper.msdu_bytes);
    }

    /// Fetches what a plain network's frame touches at its start.
    pub(super) fn prefetch_for_sending(&self) {
        fetch(Some(&self.path));
        fetch(Some(&self.attempt));
        fetch(Some(&self.counters.data_ppdus));
    }

    pub(super) fn has_block_ack<S: Scope>(&self) -> bool {
        S::BLOCK_ACK && self.window > 1
    }

    pub(super) fn has_amsdus<S: Scope>(&self) -> bool {
        S::BLOCK_ACK && self.has_amsdus
    }

    /// Whether its next exchange is a BlockAckReq. Of MPDUs that were dropped there is no need to ask.
    pub(super) fn owes_request<S: Scope>(&self) -> bool {
        S::BLOCK_ACK && self.upper.lacks_block_ack && self.queue.head.was_sent()
    }

    /// What the data PPDU of its attempt carries.
    pub(super) fn psdu<S: Scope>(&self, table: &Timetable) -> Psdu {
        if S::BLOCK_ACK {
            self.upper.psdu
        } else {
            table.psdu(1)
        }
    }

    /// Whether its addressee holds MPDUs back to restore their order.
    pub(super) fn reorders(&self) -> bool {
        self.window > 1 && self.onward != Onward::Sink
    }

    pub(super) fn narrower_cts<S: Scope>(&self) -> Option<Width> {
        if S::BONDING {
            self.upper.narrower_cts
        } else {
            None
        }
    }

    /// Since when the frames have waited that a saturated queue is filled with.
    pub(super) fn saturated_since(&self) -> Option<Instant> {
        self.is_saturated.then_some(self.upper.last_departure)
    }

    #[inline(always)]
    pub(super) fn push<S: Scope>(&mut self, msdu: Msdu, now: Instant) {
        match self.has_amsdus::<S>() {
            true => self.queue.push_unnumbered(msdu, now),
            false => self.queue.push(msdu, 1, now),
        }
    }

    /// The initiator starts `frame`.
    pub(super) fn note_sent<S: Scope>(&mut self, frame: &Frame, table: &Timetable, now: Instant) {
        let kind = if S::RTS { frame.kind } else { FrameKind::Data };
        let mpdus = self.attempt.mpdus::<S>();
        let attempt = &mut self.attempt;
        attempt.timeout = now + frame.airtime + table.timeout(Timetable::response_to(kind, mpdus));
        attempt.sent_at = now;
        if S::RTS {
            (attempt.sent, attempt.reserved) = (kind, frame.duration);
        }
        if kind == FrameKind::Data {
            self.counters.data_ppdus += 1;
            if S::BLOCK_ACK {
                self.counters.data_mpdus += u64::from(mpdus);
                self.counters.data_msdus += u64::from(self.upper.psdu.msdus);
                self.upper.lacks_block_ack = self.upper.requests_block_acks && mpdus > 1;
                self.counters.kbps_sum += table.kbps;
                self.counters.mhz_sum += u64::from(frame.vector.width().mhz());
                self.counters.low_power_ppdus += u64::from(frame.vector.is_cut());
            }
        }
    }

    /// The batch at this `place` in the queue has been acknowledged, and leaves it.
    #[inline(always)]
    pub(super) fn take_acknowledged<S: Scope>(
        &mut self,
        place: usize,
        now: Instant,
    ) -> Acknowledged {
        let Some(&mut batch) = self.queue.get_mut(place) else {
            return Acknowledged::default();
        };
        let mpdus = if S::BLOCK_ACK { batch.count } else { 1 };
        let delays = &mut self.counters.delays;
        if S::ARRIVALS && self.is_reverse {
            // TCP's ACKs have no delay of their own.
        } else if S::BLOCK_ACK && batch.msdus > 1 {
            for (msdu, count) in self.upper.amsdus.runs(&batch) {
                delays.record(now - msdu.created, count);
            }
        } else {
            delays.record(now - batch.msdu.created, mpdus);
        }
        self.queue.remove(place);
        Acknowledged {
            mpdus,
            msdus: if S::BLOCK_ACK { batch.frames() } else { 1 },
        }
    }

    /// A Block Ack may acknowledge more than its A-MPDU carried.
    pub(super) fn note_answer<S: Scope>(&mut self, acknowledged: Acknowledged) {
        if S::BLOCK_ACK {
            self.counters.acknowledged += u64::from(acknowledged.msdus);
            self.upper.lacks_block_ack = false;
        }
        if self.attempt.is_request::<S>() {
            return;
        }
        self.counters.successes += 1;
        if S::RATE_CONTROL {
            let sent = self.attempt.mpdus::<S>();
            let arrived = acknowledged.mpdus.min(sent);
            self.upper.rate_control.on_answer(sent, arrived);
        }
    }

    pub(super) fn note_no_answer<S: Scope>(&mut self) {
        if S::RATE_CONTROL {
            self.upper
                .rate_control
                .on_no_answer(self.attempt.mpdus::<S>());
        }
    }

    pub(super) fn note_give_up(&mut self) {
        self.upper.rate_control.on_give_up();
    }

    /// Its turn has ended. A saturated queue is never empty.
    pub(super) fn refill<S: Scope>(&mut self, now: Instant) {
        if !S::ARRIVALS || (self.is_saturated && self.queue.is_empty()) {
            self.push::<S>(Msdu::at(now), now);
        }
        if S::BLOCK_ACK {
            self.upper.last_departure = now;
        }
    }

    /// Whether the link's frame error rate spoils its next frame.
    pub(super) fn draw_noise<S: Scope>(&mut self) -> bool {
        S::UNSEEN_LOSSES && self.is_noisy && self.upper.noise.chance(self.upper.frame_error_rate)
    }

    /// Which of an A-MPDU's subframes it spoils.
    pub(super) fn draw_noise_for_each(&mut self, mpdus: u32) -> Subframes {
        let mut lost = Subframes::NONE;
        if self.is_noisy {
            let Upper {
                noise,
                frame_error_rate,
                ..
            } = &mut *self.upper;
            let spoilt = (0..mpdus).filter(|_| noise.chance(*frame_error_rate));
            spoilt.for_each(|index| lost.insert(index));
        }
        lost
    }

    pub(super) fn count_airtime(&mut self, until: Instant) {
        let from = &mut self.attempt.uncounted_from;
        let until = until.max(*from);
        self.counters.airtime += until - std::mem::replace(from, until);
    }

    pub(super) fn end_gap(&mut self, now: Instant) {
        let gap = now - std::mem::replace(&mut self.last_delivery, now);
        self.counters.longest_gap = self.counters.longest_gap.max(gap);
    }

    /// The counters that follow from others are filled in only here.
    pub(super) fn take_counters(&mut self, now: Instant, timetables: &[Timetable]) -> Counters {
        self.end_gap(now);
        let mut counters = std::mem::take(&mut self.counters);
        let held = self.queue.ever_held();
        counters.offered =
            held - std::mem::replace(&mut self.upper.ever_held, held) + counters.queue_drops;
        counters.queued = self.queue.frames().into();
        if self.onward == Onward::Sink {
            counters.delivered_in_order = counters.delivered;
        }
        if self.window == 1 && !self.has_amsdus {
            counters.data_mpdus = counters.data_ppdus;
            counters.data_msdus = counters.data_ppdus;
            counters.acknowledged = counters.successes;
        }
        if self.upper.ladder.len() == 1 && !self.upper.narrows {
            counters.kbps_sum = counters.data_ppdus * timetables[self.parties.timetable].kbps;
            counters.mhz_sum = counters.data_ppdus * u64::from(self.upper.width.mhz());
        }
        self.upper.earlier_airtime += counters.airtime;
        counters
    }
}
