//! The state of one hop: its queue, the attempt under way and its counters.

use std::collections::VecDeque;

use dcf_phy::{Duration, Instant};

use crate::backoff::Retries;
use crate::dice::{Dice, Identity, Purpose};
use crate::medium::Parties;
use crate::minstrel::Minstrel;
use crate::network::Layout;
use crate::prefetch::fetch;
use crate::queue::{Batch, Queue, Selection};
use crate::scheduler::Standing;
use crate::timetable::Timetable;
use crate::{Counters, FrameKind, LONG_AGO, Traffic};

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

/// One exchange, from its first frame to its outcome.
#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    /// From when it has yet to be counted as airtime.
    pub uncounted_from: Instant,
    /// The initiator's last frame.
    pub sent: FrameKind,
    /// That frame's Duration field.
    pub reserved: Duration,
    pub timeout: Instant,
    /// The end of the response, if one is sent.
    pub response_end: Instant,
    pub selection: Selection,
}

#[derive(Debug, Clone)]
// In this order, what a frame's start touches is in the first two cache lines.
#[repr(C, align(64))]
pub(crate) struct Flow<P> {
    pub(super) path: P,
    pub(super) parties: Parties,
    pub(super) attempt: Attempt,
    pub(super) contender: u32,
    pub(super) onward: Onward,
    pub(super) is_saturated: bool,
    pub(super) is_reverse: bool,
    pub(super) is_noisy: bool,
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
    /// When frames last left the queue.
    pub(super) last_departure: Instant,
    /// The airtime that the scheduler holds against it, less what is in the counters.
    pub(super) earlier_airtime: Duration,
    pub(super) frame_error_rate: f64,
    pub noise: Dice,
    /// What the addressee holds back until the MPDUs before it have arrived, in order.
    pub(super) held: VecDeque<Batch>,
    /// The frames that the queue had numbered when the counters were last taken.
    numbered: u64,
    pub rate_control: Option<Box<RateControl>>,
}

#[derive(Debug, Clone)]
pub(crate) struct RateControl {
    pub minstrel: Minstrel,
    /// The timetable of the slowest rate.
    pub ladder: u32,
}

/// The random numbers of a hop follow from its link's name, its direction and its step.
pub(super) fn identity(layout: &Layout, hop: usize, seed: u64, replication: u64) -> Identity {
    let hop = &layout.hops[hop];
    let name = &layout.roster.links[hop.link].name;
    Identity::new(seed, replication, name, hop.is_reverse).part(hop.step as u64)
}

impl<P> Flow<P> {
    pub(super) fn new(layout: &Layout, index: usize, path: P, seed: u64, replication: u64) -> Self {
        let (hop, plan) = (&layout.hops[index], &layout.plans[index]);
        let settings = layout.settings(index);
        let identity = identity(layout, index, seed, replication);
        let rate_control = (!plan.ladder.is_empty()).then(|| {
            let ladder = &layout.timetables[plan.ladder.start as usize..plan.ladder.end as usize];
            let first = (plan.timetable - plan.ladder.start) as usize;
            let contention = &layout.contenders[plan.contender as usize].contention;
            let dice = identity.dice(Purpose::Sampling);
            Box::new(RateControl {
                minstrel: Minstrel::new(ladder, first, contention, &layout.rules, dice),
                ladder: plan.ladder.start,
            })
        });
        Self {
            path,
            parties: Parties {
                initiator: plan.from,
                addressee: plan.to,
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
            limits: Retries {
                short: settings.short_retry_limit,
                long: settings.long_retry_limit,
            },
            window: settings.window(),
            queue: Queue::default(),
            attempt: Attempt {
                uncounted_from: LONG_AGO,
                sent: FrameKind::Data,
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
                earlier_airtime: Duration::ZERO,
                frame_error_rate: settings.frame_error_rate,
                noise: identity.dice(Purpose::Noise),
                held: VecDeque::new(),
                numbered: 0,
                rate_control,
            }),
        }
    }

    #[inline(always)]
    pub(super) fn standing(&self) -> Standing {
        Standing {
            oldest: self.queue.head.queued,
            airtime: self.upper.earlier_airtime + self.counters.airtime,
        }
    }

    /// Fetches what a plain network's frame touches at its start.
    #[inline(always)]
    pub(super) fn prefetch_for_sending(&self) {
        fetch(Some(&self.path));
        fetch(Some(&self.attempt));
        fetch(Some(&self.counters.data_ppdus));
    }

    /// Whether noise spoils the next frame or subframe of this hop.
    #[inline(always)]
    pub(super) fn draw_noise(&mut self) -> bool {
        self.is_noisy && self.upper.noise.chance(self.upper.frame_error_rate)
    }

    #[inline(always)]
    pub(super) fn count_airtime(&mut self, until: Instant) {
        let from = &mut self.attempt.uncounted_from;
        let until = until.max(*from);
        self.counters.airtime += until - std::mem::replace(from, until);
    }

    #[inline(always)]
    pub(super) fn end_gap(&mut self, now: Instant) {
        let gap = now - std::mem::replace(&mut self.last_delivery, now);
        self.counters.longest_gap = self.counters.longest_gap.max(gap);
    }

    /// The counters that follow from others are filled in only here.
    pub(super) fn take_counters(&mut self, now: Instant, timetables: &[Timetable]) -> Counters {
        self.end_gap(now);
        let mut counters = std::mem::take(&mut self.counters);
        let numbered = self.queue.numbered();
        counters.offered =
            numbered - std::mem::replace(&mut self.upper.numbered, numbered) + counters.queue_drops;
        counters.queued = self.queue.frames().into();
        if self.onward == Onward::Sink {
            counters.delivered_in_order = counters.delivered;
        }
        if self.window == 1 {
            counters.data_mpdus = counters.data_ppdus;
            counters.acknowledged = counters.successes;
        }
        if self.upper.rate_control.is_none() {
            counters.kbps_sum =
                counters.data_ppdus * timetables[self.parties.timetable as usize].kbps;
        }
        self.upper.earlier_airtime += counters.airtime;
        counters
    }
}
