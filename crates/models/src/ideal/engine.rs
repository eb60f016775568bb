//! The operating logic of ideal links (the paper's section 4.4.1), one transition at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::agenda::{Agenda, Deadline};
use super::component::{Component, Member};
use super::{LinkOutcome, Network, Run};

/// Fixed, not fitted to the network, so that one link's timing cannot alter another's rounding.
pub(crate) const TICKS_PER_UNIT: f64 = (1u64 << 32) as f64;
const NOT_QUEUED: u64 = u64::MAX;

/// A link's mean durations, in ticks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Means {
    pub(super) countdown: f64,
    pub(super) transmission: f64,
}

/// The ticks between which outcomes are counted.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Window {
    fn middle(self) -> u64 {
        self.start.midpoint(self.end)
    }
}

/// What a frozen countdown does when the medium clears.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AfterFreeze {
    /// It goes on from where it stopped: the ideal network.
    Resume,
    /// It is drawn afresh. This breaks the theorems, and serves as their negative control.
    Restart,
}

/// The state that neighbours touch, kept small and apart from the rest for the cache's sake.
#[derive(Debug, Clone, Copy)]
struct Timer {
    /// The ticks left while frozen; otherwise the tick at which the countdown or transmission ends.
    ticks: u64,
    /// The tick of this link's entry in `expiries`. Freezing only postpones an expiry, so the
    /// entry stays where it is and is corrected when it comes up.
    queued_at: u64,
    /// The neighbours now transmitting.
    blockers: u32,
    /// Drawn with each countdown. Of neighbours that expire on one tick the lowest rank
    /// transmits, and the others freeze with nothing left.
    rank: u32,
}

/// The state that only the link itself touches: one cache line.
#[derive(Debug)]
#[repr(align(64))]
struct Sender {
    rng: Pcg64Mcg,
    means: Means,
    neighbours: Range<u32>,
    has_transmitted: bool,
    airtime: u64,
    transmissions: u64,
}

/// One replication of one connected part of a network. Links go by their position in the part.
#[derive(Debug)]
pub(crate) struct Engine<'a> {
    network: &'a Network,
    component: &'a Component,
    window: Window,
    after_freeze: AfterFreeze,
    now: u64,
    timers: Vec<Timer>,
    senders: Vec<Sender>,
    /// The number of links in active countdown.
    counting: usize,
    /// Each link's airtime up to the window's middle, once that has passed.
    first_half: Option<Vec<u64>>,
    /// The tick after which [`step`](Self::step) has something to note: the middle, then the end.
    horizon: u64,
    expiries: BinaryHeap<Reverse<Deadline>>,
    transmission_ends: Agenda,
}

impl<'a> Engine<'a> {
    pub(super) fn new(
        network: &'a Network,
        component: &'a Component,
        run: Run,
        window: Window,
        after_freeze: AfterFreeze,
    ) -> Self {
        let sender = |member: &Member| Sender {
            rng: stream(run, &member.name),
            means: member.means,
            neighbours: member.neighbours.clone(),
            has_transmitted: false,
            airtime: 0,
            transmissions: 0,
        };
        let timer = Timer {
            ticks: 0,
            queued_at: NOT_QUEUED,
            blockers: 0,
            rank: 0,
        };
        let links = component.members.len();
        let mut engine = Self {
            network,
            component,
            window,
            after_freeze,
            now: 0,
            timers: vec![timer; links],
            senders: component.members.iter().map(sender).collect(),
            counting: 0,
            first_half: None,
            horizon: window.middle(),
            expiries: BinaryHeap::new(),
            transmission_ends: Agenda::default(),
        };
        for link in 0..links {
            engine.draw_countdown(link);
            engine.count_down(link);
        }
        engine
    }

    /// Advances to the next start or end of a transmission and returns its link, or `None`
    /// when the run is over.
    #[inline]
    pub(crate) fn step(&mut self) -> Option<usize> {
        loop {
            let end = self.transmission_ends.first();
            let expiry = self
                .expiries
                .peek()
                .map_or(Deadline::NEVER, |entry| entry.0);
            let tick = end.tick().min(expiry.tick());
            if tick > self.horizon {
                if self.first_half.is_some() {
                    return None;
                }
                self.close_first_half();
                continue;
            }
            self.now = tick;
            // Ends go first, so that every link that is free on this tick competes by rank.
            if end.tick() == tick {
                self.transmission_ends.remove(end);
                self.end_transmission(end.link());
                return Some(end.link());
            }
            self.expiries.pop();
            if self.confirm_expiry(expiry.link()) {
                self.start_transmission(expiry.link());
                return Some(expiry.link());
            }
        }
    }

    /// A transmission is counted as it starts, so what remains of those in progress is taken off.
    #[cold]
    fn close_first_half(&mut self) {
        let middle = self.window.middle();
        let mut airtimes: Vec<u64> = self.senders.iter().map(|sender| sender.airtime).collect();
        for end in self.transmission_ends.iter() {
            airtimes[end.link()] -= end.tick().min(self.window.end) - middle;
        }
        self.first_half = Some(airtimes);
        self.horizon = self.window.end;
    }

    /// The current tick.
    pub(crate) fn now(&self) -> u64 {
        self.now
    }

    /// The ticks left of the link's countdown or transmission.
    pub(crate) fn residual(&self, link: usize) -> u64 {
        let timer = &self.timers[link];
        if timer.blockers > 0 {
            timer.ticks
        } else {
            timer.ticks - self.now
        }
    }

    /// Each link's outcome, once [`step`](Self::step) has returned `None`.
    pub(super) fn outcomes(&self) -> impl Iterator<Item = LinkOutcome> {
        let length = (self.window.end - self.window.start) as f64;
        let half_length = (self.window.middle() - self.window.start) as f64;
        let links = self.senders.iter().zip(self.first_half.iter().flatten());
        links.map(move |(sender, &first_half)| LinkOutcome {
            airtime: sender.airtime as f64 / length,
            first_half_airtime: first_half as f64 / half_length,
            transmissions: sender.transmissions,
        })
    }

    /// Whether the entry just taken from `expiries` is a countdown reaching zero. If the
    /// countdown was only postponed, it is queued again.
    fn confirm_expiry(&mut self, link: usize) -> bool {
        let timer = &mut self.timers[link];
        if timer.queued_at != self.now {
            return false;
        }
        timer.queued_at = NOT_QUEUED;
        if timer.blockers > 0 {
            return false;
        }
        let expired = timer.ticks == self.now;
        if !expired {
            self.queue_expiry(link);
        }
        expired
    }

    fn start_transmission(&mut self, link: usize) {
        let sender = &mut self.senders[link];
        let draw = self.network.transmission.draw(&mut sender.rng);
        let end = self
            .now
            .saturating_add(sender.duration(draw * sender.means.transmission));
        sender.has_transmitted = true;
        let Window { start, end: stop } = self.window;
        sender.airtime += end.min(stop).saturating_sub(self.now.max(start));
        sender.transmissions += u64::from(start < end && end <= stop);
        self.timers[link].ticks = end;
        self.transmission_ends.push(Deadline::new(end, 0, link));

        self.counting -= 1;
        for neighbour in self.component.neighbours(&self.senders[link].neighbours) {
            let timer = &mut self.timers[neighbour];
            let freezes = timer.blockers == 0;
            timer.ticks -= self.now * u64::from(freezes);
            timer.blockers += 1;
            self.counting -= usize::from(freezes);
        }
        // With every countdown frozen, as in a clique, no entry is worth sorting.
        if self.counting == 0 {
            for Reverse(entry) in self.expiries.drain() {
                self.timers[entry.link()].queued_at = NOT_QUEUED;
            }
        }
    }

    fn end_transmission(&mut self, link: usize) {
        self.draw_countdown(link);
        self.count_down(link);
        for neighbour in self.component.neighbours(&self.senders[link].neighbours) {
            self.timers[neighbour].blockers -= 1;
            if self.timers[neighbour].blockers == 0 {
                if self.after_freeze == AfterFreeze::Restart {
                    self.draw_countdown(neighbour);
                }
                self.count_down(neighbour);
            }
        }
    }

    #[inline]
    fn draw_countdown(&mut self, link: usize) {
        let sender = &mut self.senders[link];
        let draw = self.network.countdown.draw(&mut sender.rng);
        self.timers[link].ticks = sender.duration(draw * sender.means.countdown);
        self.timers[link].rank = sender.rng.next_u32();
    }

    /// Sets running a timer that holds the ticks left.
    #[inline]
    fn count_down(&mut self, link: usize) {
        let timer = &mut self.timers[link];
        timer.ticks = timer.ticks.saturating_add(self.now);
        self.counting += 1;
        self.queue_expiry(link);
    }

    #[inline]
    fn queue_expiry(&mut self, link: usize) {
        let timer = &mut self.timers[link];
        if timer.ticks < timer.queued_at {
            timer.queued_at = timer.ticks;
            self.expiries
                .push(Reverse(Deadline::new(timer.ticks, timer.rank, link)));
        }
    }
}

impl Sender {
    /// Rounds a drawn duration to at least one tick.
    ///
    /// A link's first countdown and transmission are cut short at random. Otherwise fixed
    /// durations would start all links in step, and a small c would keep them so for long.
    #[inline]
    fn duration(&mut self, mut ticks: f64) -> u64 {
        if !self.has_transmitted {
            ticks *= self.rng.random::<f64>();
        }
        ((ticks + 0.5) as u64).max(1)
    }
}

/// A link's own random numbers, keyed by FNV-1a since std's hashers may change between releases.
fn stream(run: Run, name: &str) -> Pcg64Mcg {
    let bytes = [
        &run.seed.to_le_bytes(),
        &run.replication.to_le_bytes(),
        name.as_bytes(),
    ];
    let key = bytes
        .into_iter()
        .flatten()
        .fold(0xcbf2_9ce4_8422_2325, |hash: u64, &byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        });
    Pcg64Mcg::seed_from_u64(key)
}

#[cfg(test)]
mod tests {
    use dcf_graph::Graph;

    use super::*;
    use crate::ideal::{Distribution::Fixed, LinkTiming};

    #[test]
    fn neighbours_that_expire_together_win_equally_often_and_never_overlap() {
        let clique = Graph::numbered(3, [(0, 1), (0, 2), (1, 2)]).unwrap();
        let timing = [LinkTiming::new(1.0); 3];
        let mut network = Network::new(&clique, &timing, &Fixed, &Fixed).unwrap();
        // Countdowns of one tick, so that all three expire on tick 1.
        for member in &mut network.components[0].members {
            member.means.countdown = 1.0;
        }
        let mut wins = [0; 3];
        for replication in 0..6000 {
            let run = Run::new(10.0).replication(replication);
            let mut engines = network.engines(run, AfterFreeze::Resume).unwrap();
            let mut engine = engines.next().unwrap();
            let winner = engine.step().unwrap();
            assert_eq!(engine.now(), 1);
            assert_eq!(engine.residual((winner + 1) % 3), 0);
            assert_eq!(engine.step(), Some(winner), "it ends before another starts");
            wins[winner] += 1;
        }
        // One standard deviation is 37.
        assert!(wins.iter().all(|n| (1850..2150).contains(n)), "{wins:?}");
    }
}
