//! A deliberately simple DCF that looks at every station every microsecond. It shares the
//! engine's inputs (dice, sources, frame lengths) and none of its shortcuts.

use std::collections::VecDeque;

use dcf_phy::Instant;

use super::bench::{self, Bench, at};
use crate::dice::Dice;
use crate::profile::Rules;
use crate::traffic::Source;
use crate::{
    Body, EventKind, Exchange, Frame, FrameKind, LinkSettings, Station, Traffic, Transmission,
};

fn micros(span: dcf_phy::Duration) -> i64 {
    assert_eq!(span.nanos() % 1000, 0, "{span} is off the grid");
    span.nanos() / 1000
}

#[derive(Clone)]
struct Air {
    talker: usize,
    frame: Frame,
    start: i64,
    end: i64,
    /// The stations that cannot decode it: it was overlapped there, too weak or noisy.
    ruined: Vec<bool>,
    /// The stations that cannot lock onto it: they sent, or were receiving a frame that survives.
    shut_out: Vec<bool>,
}

struct Node {
    settings: LinkSettings,
    exchange: Exchange,
    inputs: (Dice, Dice, Source),
    queue: VecDeque<Body>,
    cw: u32,
    retries: [u32; 2],
    sequence: u16,
    retry: bool,
    last_received: Option<u16>,
    backoff: Option<u32>,
    /// DIFS runs from here.
    last_busy: i64,
    eifs_from: Option<i64>,
    nav: i64,
    nav_reset: Option<i64>,
    /// The talker and end of the frame locked onto.
    lock: Option<(usize, i64)>,
    /// The response expected, the timeout, and whether that has been put off.
    waiting: Option<(FrameKind, i64, bool)>,
    /// A frame to send after SIFS.
    next: Option<(i64, FrameKind)>,
}

struct Twin<'a> {
    bench: &'a Bench,
    rules: Rules,
    now: i64,
    nodes: Vec<Node>,
    air: Vec<Air>,
    trace: Vec<(Instant, Station, EventKind)>,
}

impl<'a> Twin<'a> {
    fn run(bench: &'a Bench, until: i64) -> Vec<(Instant, Station, EventKind)> {
        let n = bench.links.len();
        let node = |index: usize| {
            let mut settings = bench.links[index % n].settings;
            settings.msdu_bytes = if index < n { settings.msdu_bytes } else { 48 };
            Node {
                settings,
                exchange: Exchange::new(&settings, bench.profile),
                inputs: bench.inputs(index),
                queue: VecDeque::new(),
                cw: settings.cw_min,
                retries: [0; 2],
                sequence: 0,
                retry: false,
                last_received: None,
                backoff: None,
                last_busy: 0,
                eifs_from: None,
                nav: 0,
                nav_reset: None,
                lock: None,
                waiting: None,
                next: None,
            }
        };
        let mut twin = Self {
            bench,
            rules: Rules::new(bench.links[0].settings.phy.timing(), bench.profile),
            now: 0,
            nodes: (0..2 * n).map(node).collect(),
            air: Vec::new(),
            trace: Vec::new(),
        };
        for s in (0..n).filter(|&s| bench.links[s].settings.traffic == Traffic::Saturated) {
            twin.nodes[s].queue.push_back(Body::Datagram);
            twin.draw(s);
        }
        while twin.now < until {
            twin.step();
        }
        twin.trace
    }

    fn step(&mut self) {
        let (now, all) = (self.now, 0..self.nodes.len());
        let ended: Vec<Air> = self.air.extract_if(.., |air| air.end == now).collect();
        for s in all.clone() {
            self.signals_end(s, &ended);
            self.check_timeout(s);
        }
        for s in all.clone() {
            while self.nodes[s].inputs.2.timer() == at(now) {
                let mut out = Vec::new();
                self.nodes[s].inputs.2.wake(at(now), &mut out);
                self.enqueue(s, out);
            }
        }
        let starts: Vec<_> = all
            .clone()
            .filter_map(|s| Some((s, self.due(s)?)))
            .collect();
        starts
            .into_iter()
            .for_each(|(s, kind)| self.transmit(s, kind));
        all.for_each(|s| self.listen(s));
        self.now += 1;
    }

    fn log(&mut self, s: usize, kind: EventKind) {
        self.trace.push((at(self.now), self.bench.end(s), kind));
    }

    fn partner(&self, s: usize) -> usize {
        (s + self.bench.links.len()) % self.nodes.len()
    }

    fn heard(&self, s: usize) -> impl Iterator<Item = &Air> {
        (self.air.iter()).filter(move |air| self.bench.hears[s][air.talker].is_some())
    }

    fn is_sending(&self, s: usize) -> bool {
        self.air.iter().any(|air| air.talker == s)
    }

    fn destroys(&self, s: usize, other: usize, talker: usize) -> bool {
        let power = |t: usize| self.bench.hears[s][t].map(|reception| reception.power.0);
        let (Some(other_power), Some(own_power)) = (power(other), power(talker)) else {
            return false;
        };
        let capture = self.nodes[s].settings.capture;
        other != talker && capture.is_none_or(|margin| own_power < other_power + margin.0)
    }

    fn senses_busy(&self, s: usize) -> bool {
        let noticed = |air: &Air| air.start + micros(self.rules.sensing_delay) < self.now;
        self.is_sending(s) || self.nodes[s].nav > self.now || self.heard(s).any(noticed)
    }

    fn signals_end(&mut self, s: usize, ended: &[Air]) {
        let now = self.now;
        if self.nodes[s]
            .nav_reset
            .take_if(|reset| *reset == now)
            .is_some()
        {
            self.nodes[s].nav = self.nodes[s].nav.min(now);
        }
        for air in ended
            .iter()
            .filter(|air| self.bench.hears[s][air.talker].is_some())
        {
            let was_locked = self.nodes[s]
                .lock
                .take_if(|lock| lock.0 == air.talker)
                .is_some();
            if !air.ruined[s] {
                assert!(was_locked);
                self.receive(s, air);
            } else if self.rules.eifs_after_every_signal {
                if !self.is_sending(s) && !self.heard(s).any(|other| other.ruined[s]) {
                    self.nodes[s].eifs_from = Some(now);
                }
            } else if was_locked {
                self.nodes[s].eifs_from = self.nodes[s].eifs_from.max(Some(now));
            }
        }
    }

    fn receive(&mut self, s: usize, air: &Air) {
        let (now, kind) = (self.now, air.frame.kind);
        let (for_me, after_sifs) = (air.talker == self.partner(s), now + micros(self.rules.sifs));
        let reset = now + micros(self.nodes[air.talker].exchange.nav_reset);
        let node = &mut self.nodes[s];
        if !self.rules.eifs_after_every_signal {
            node.eifs_from = None;
        }
        if !for_me && now + micros(air.frame.duration) > node.nav {
            node.nav = now + micros(air.frame.duration);
            node.nav_reset = (kind == FrameKind::Rts).then_some(reset);
        }
        match kind {
            FrameKind::Data if for_me => node.next = Some((after_sifs, FrameKind::Ack)),
            FrameKind::Rts if for_me && node.nav <= now => {
                node.next = Some((after_sifs, FrameKind::Cts));
            }
            _ => {}
        }
        let Some((expected, ..)) = node.waiting.filter(|&(_, end, late)| !late || end == now)
        else {
            return;
        };
        if for_me && kind == expected && kind == FrameKind::Cts {
            (node.waiting, node.retries[0]) = (None, 0);
            node.next = Some((after_sifs, FrameKind::Data));
        } else {
            self.finish(s, for_me && kind == expected);
        }
    }

    fn check_timeout(&mut self, s: usize) {
        let Some((expected, _, late)) = self.nodes[s].waiting.filter(|w| w.1 == self.now) else {
            return;
        };
        let has_begun = |air: &&Air| air.start + micros(air.frame.mode.start_delay()) <= self.now;
        let good_frame_end = self
            .heard(s)
            .filter(has_begun)
            .find(|air| !air.ruined[s])
            .map(|air| air.end);
        match good_frame_end {
            Some(end) if !late => self.nodes[s].waiting = Some((expected, end, true)),
            _ => self.finish(s, false),
        }
    }

    fn finish(&mut self, s: usize, success: bool) {
        self.log(
            s,
            if success {
                EventKind::Success
            } else {
                EventKind::Failure
            },
        );
        let node = &mut self.nodes[s];
        let sent_data = node.waiting.take().unwrap().0 == FrameKind::Ack;
        node.retry |= sent_data;
        node.retries[usize::from(sent_data && node.settings.rts)] += 1;
        node.cw = (2 * node.cw + 1).min(node.settings.cw_max);
        let gives_up = node.retries[0] == node.settings.short_retry_limit
            || node.retries[1] == node.settings.long_retry_limit;
        if success || gives_up {
            (node.cw, node.retries, node.retry) = (node.settings.cw_min, [0; 2], false);
            node.sequence = (node.sequence + 1) % 4096;
            if node.settings.traffic != Traffic::Saturated {
                node.queue.pop_front();
            }
            if !success {
                self.log(s, EventKind::RetryDrop);
            }
        }
        self.draw(s);
    }

    fn draw(&mut self, s: usize) {
        let node = &mut self.nodes[s];
        let cw = node.cw;
        let slots = node.inputs.0.below(self.rules.backoff_choices(cw).into()) as u32;
        (node.backoff, node.last_busy) = (Some(slots), self.now);
        self.log(s, EventKind::Backoff { slots, cw });
    }

    fn enqueue(&mut self, s: usize, bodies: Vec<Body>) {
        for body in bodies {
            let busy = self.senses_busy(s)
                || self.heard(s).next().is_some()
                || !self.rules.immediate_access;
            let node = &mut self.nodes[s];
            if node.queue.len() == node.settings.queue_frames as usize {
                self.log(s, EventKind::QueueDrop);
                continue;
            }
            let idle = node.queue.is_empty() && node.backoff.is_none();
            node.queue.push_back(body);
            if idle && !busy {
                (node.backoff, node.last_busy) = (Some(0), self.now);
            }
            self.log(s, EventKind::Arrival);
            if idle && busy {
                self.draw(s);
            }
        }
    }

    /// Counts a slot if one ends now, and says what the station starts to send.
    fn due(&mut self, s: usize) -> Option<FrameKind> {
        let (now, rules) = (self.now, self.rules);
        if let Some((_, kind)) = self.nodes[s].next.take_if(|next| next.0 == now) {
            return Some(kind);
        }
        self.nodes[s].backoff?;
        let busy = self.senses_busy(s);
        let node = &mut self.nodes[s];
        let eifs_wait = rules.eifs_delay(node.settings.phy.timing().eifs) + rules.difs;
        let after_eifs = node.eifs_from.map_or(0, |from| from + micros(eifs_wait));
        let idle = now - after_eifs.max(node.last_busy + micros(rules.difs));
        if busy || idle < 0 || idle % micros(rules.slot) != 0 {
            return None;
        }
        node.backoff = node.backoff.map(|slots| slots - u32::from(idle > 0));
        node.backoff.take_if(|slots| *slots == 0)?;
        let first = if node.settings.rts {
            FrameKind::Rts
        } else {
            FrameKind::Data
        };
        node.queue.front().map(|_| first)
    }

    fn transmit(&mut self, s: usize, kind: FrameKind) {
        let (now, partner, stations) = (self.now, self.partner(s), self.nodes.len());
        let responds = matches!(kind, FrameKind::Cts | FrameKind::Ack);
        let owner = &mut self.nodes[if responds { partner } else { s }];
        let x = owner.exchange.clone();
        let (frame, wait) = match kind {
            FrameKind::Rts => (x.rts, Some((FrameKind::Cts, x.cts_timeout))),
            FrameKind::Data => (x.data, Some((FrameKind::Ack, x.ack_timeout))),
            FrameKind::Cts => (x.cts, None),
            _ => (x.ack, None),
        };
        let (sequence, was_retry, body) = (owner.sequence, owner.retry, owner.queue[0]);
        let msdu_bytes = owner.settings.msdu_bytes;
        let error_rate = owner.settings.frame_error_rate;
        let noisy = error_rate > 0.0 && owner.inputs.1.chance(error_rate);
        let retry = was_retry && kind == FrameKind::Data;
        self.log(
            s,
            EventKind::Transmit(Transmission {
                frame,
                sequence,
                retry,
                body,
                subframe: None,
                category: None,
                msdu_bytes,
                bitmap: Default::default(),
            }),
        );

        let end = now + micros(frame.airtime);
        let undecodable = |other: usize| {
            (noisy && other == partner) || !self.bench.hears[other][s].is_some_and(|r| r.decodable)
        };
        self.air.push(Air {
            talker: s,
            frame,
            start: now,
            end,
            ruined: (0..stations).map(undecodable).collect(),
            shut_out: vec![false; stations],
        });
        let node = &mut self.nodes[s];
        node.lock = None;
        node.eifs_from = node
            .eifs_from
            .filter(|_| self.rules.eifs_after_every_signal);
        if let Some((expected, timeout)) = wait {
            node.waiting = Some((expected, end + micros(timeout), false));
        }
        if kind == FrameKind::Ack {
            if node.last_received.replace(sequence) == Some(sequence) && was_retry {
                return self.log(s, EventKind::Duplicate);
            }
            let mut out = Vec::new();
            if let Body::Segment(number) | Body::SegmentAck(number) = body {
                node.inputs.2.receive(at(now), number, &mut out);
            }
            self.log(s, EventKind::Deliver);
            self.enqueue(s, out);
        }
    }

    /// With this microsecond's signals all on the air, sees what they do to each other at `s`.
    fn listen(&mut self, s: usize) {
        let (now, sending) = (self.now, self.is_sending(s));
        if self.senses_busy(s) {
            self.nodes[s].last_busy = now + 1;
        }
        if let Some((talker, end)) = self.nodes[s].lock {
            let strikes = |air: &Air| air.start == now && self.destroys(s, air.talker, talker);
            if self.air.iter().any(strikes) {
                self.nodes[s].lock = None;
                if !self.rules.eifs_after_every_signal {
                    self.nodes[s].eifs_from = self.nodes[s].eifs_from.max(Some(end));
                }
            }
        }
        for index in 0..self.air.len() {
            let talker = self.air[index].talker;
            let destroyed = self
                .air
                .iter()
                .any(|other| self.destroys(s, other.talker, talker));
            let (air, node) = (&mut self.air[index], &mut self.nodes[s]);
            air.ruined[s] |= sending || destroyed;
            air.shut_out[s] |= sending || (air.start == now && node.lock.is_some());
            let decides_now = now == air.start + micros(self.rules.sensing_delay);
            if decides_now
                && !destroyed
                && !air.shut_out[s]
                && self.bench.hears[s][talker]
                    .is_some_and(|r| r.decodable || self.rules.locks_onto_energy)
            {
                node.lock = Some((talker, air.end));
                let reported = air.start + micros(air.frame.mode.start_delay());
                node.nav_reset.take_if(|reset| reported <= *reset);
            }
        }
    }
}

/// Set `TWIN_SCENARIOS` to try more.
#[test]
fn the_engine_and_its_stepping_twin_give_the_same_trace() {
    let scenarios = std::env::var("TWIN_SCENARIOS").map_or(200, |count| count.parse().unwrap());
    let (mut events, mut with_cohorts) = (0, 0);
    for seed in 0..scenarios {
        // A few run long enough for TCP's timers.
        let until = if seed % 25 == 0 { 400_000 } else { 40_000 };
        let bench = bench::random(seed, until);
        let ours = bench.trace(until).into_iter();
        let mut ours: Vec<_> = ours.map(|e| (e.at, e.station, e.kind)).collect();
        let mut twins = Twin::run(&bench, until);
        for trace in [&mut ours, &mut twins] {
            trace.sort_by_key(|event| (event.0, event.1));
        }
        for (index, (ours, twins)) in ours.iter().zip(&twins).enumerate() {
            assert_eq!(ours, twins, "seed {seed}, event {index}");
        }
        assert_eq!(ours.len(), twins.len(), "seed {seed}");
        events += ours.len() as u64;
        with_cohorts += u64::from(
            matches!(&bench.network().layout.medium, crate::network::MediumPlan::Ranges(wiring) if !wiring.cohorts.is_empty()),
        );
    }
    assert!(events > 200 * scenarios, "only {events} events");
    assert!(
        with_cohorts > scenarios / 20,
        "only {with_cohorts} had cohorts"
    );
}
