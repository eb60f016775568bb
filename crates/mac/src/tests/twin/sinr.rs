//! The twin's radio in dBm. It adds up every signal at every station afresh in each microsecond,
//! and draws every header and subframe that anyone locks onto.

use std::ops::Range;

use dcf_phy::{Instant, Mode};
use dcf_radio::{Db, Dbm, ErrorTable, Power, SIGNAL_FLOOR, noise};

use super::air::{Air, Arrival, Carrier, Ppdu};
use super::micros;
use crate::RadioSettings;
use crate::dice::{Lots, Purpose};
use crate::network::Layout;
use crate::tests::bench::{Bench, at};

const LOCK_SINR: Db = Db(4.0);

struct Lock {
    ppdu: Ppdu,
    has_header: bool,
    /// In each microsecond from the lock on, as a ratio.
    sinrs: Vec<(i64, f64)>,
}

impl Lock {
    fn chance(&self, span: Range<Instant>, mode: Mode) -> f64 {
        let errors = ErrorTable::of(mode);
        let mut chance = 1.0;
        for &(tick, sinr) in &self.sinrs {
            let overlap = span.end.min(at(tick + 1)) - span.start.max(at(tick));
            chance *= errors.success_probability(sinr, overlap.micros() * mode.mbps());
        }
        chance
    }
}

struct Receiver {
    radio: RadioSettings,
    energy_threshold: u64,
    noise: u64,
    /// By talker, the power inside its channel, and whether that is enough to lock onto.
    hears: Vec<(u64, bool)>,
    lots: Lots,
    /// The talkers of the frames that it may yet lock onto.
    candidates: Vec<usize>,
    lock: Option<Lock>,
    /// The talkers of the frames on the air whose header has failed.
    failed: Vec<usize>,
}

pub struct Sinr<'a> {
    layout: &'a Layout,
    receivers: Vec<Receiver>,
    signals: Vec<Ppdu>,
}

fn units(power: Dbm) -> u64 {
    Power::from(power).units()
}

impl<'a> Sinr<'a> {
    /// `places` has the bench's index of each of the engine's stations.
    pub fn new(layout: &'a Layout, bench: &Bench, places: &[usize]) -> Self {
        let radio_of = |station: usize| bench.stations[station].radio.unwrap();
        let receiver = |&listener: &usize| {
            let radio = radio_of(listener);
            let hear = |&talker: &usize| {
                let overlap = radio.channel.receives(radio_of(talker).channel);
                match bench.powers[listener][talker] {
                    Some(power) if overlap.in_channel(power) >= SIGNAL_FLOOR => (
                        units(overlap.in_channel(power)),
                        overlap.covers_primary && overlap.in_primary(power) >= radio.preamble,
                    ),
                    _ => (0, false),
                }
            };
            let identity = layout.identity(bench.id(listener), bench.seed, 0);
            Receiver {
                radio,
                energy_threshold: units(radio.energy.unwrap_or(bench.profile.energy_threshold())),
                noise: units(noise(radio.channel.width(), radio.noise_figure)),
                hears: places.iter().map(hear).collect(),
                lots: identity.lots(Purpose::Reception),
                candidates: Vec::new(),
                lock: None,
                failed: Vec::new(),
            }
        };
        Self {
            layout,
            receivers: places.iter().map(receiver).collect(),
            signals: Vec::new(),
        }
    }

    /// The power at `s` of all signals that started `before` then.
    fn sum(&self, s: usize, before: i64) -> u64 {
        let signals = self.signals.iter().filter(|ppdu| ppdu.start < before);
        signals
            .map(|ppdu| self.receivers[s].hears[ppdu.talker].0)
            .sum()
    }

    fn sinr(&self, s: usize, talker: usize, before: i64) -> f64 {
        let receiver = &self.receivers[s];
        let power = receiver.hears[talker].0;
        power as f64 / (receiver.noise + self.sum(s, before) - power) as f64
    }

    fn is_sending(&self, s: usize) -> bool {
        self.signals.iter().any(|ppdu| ppdu.talker == s)
    }

    fn close_windows(&mut self, s: usize, now: i64) {
        let started = now - micros(self.layout.rules.sensing_delay);
        let receiver = &self.receivers[s];
        let wins = |ppdu: &&Ppdu| {
            ppdu.start == started
                && receiver.candidates.contains(&ppdu.talker)
                && receiver.hears[ppdu.talker].1
                && self.layout.roles[s].format.detects(ppdu.frame.format)
                && self.sinr(s, ppdu.talker, now) >= LOCK_SINR.ratio()
        };
        if let Some(ppdu) = self.signals.iter().find(wins).cloned() {
            let receiver = &mut self.receivers[s];
            receiver.candidates.clear();
            receiver.lock = Some(Lock {
                ppdu,
                has_header: false,
                sinrs: Vec::new(),
            });
        }
    }

    fn draw_header(&mut self, s: usize, now: i64, carrier: &mut Carrier) {
        let receiver = &mut self.receivers[s];
        let Some(lock) = receiver
            .lock
            .as_mut()
            .filter(|lock| lock.ppdu.header_end() == now)
        else {
            return;
        };
        let start = at(lock.ppdu.start);
        let mode = lock.ppdu.frame.mode;
        let chance = lock.chance(start + mode.header_start()..at(now), mode.header_mode());
        if receiver.lots.draw(start, 0) < chance {
            lock.has_header = true;
            carrier.nav_reset = None;
            return;
        }
        if self.layout.rules.eifs_after_failed_header {
            carrier.eifs_from = carrier.eifs_from.max(Some(lock.ppdu.end));
        }
        receiver.failed.push(lock.ppdu.talker);
        receiver.lock = None;
    }

    fn draw_payload(&self, s: usize, lock: &Lock) -> Vec<bool> {
        let receiver = &self.receivers[s];
        let frame = lock.ppdu.frame;
        let understands = frame.format <= self.layout.roles[s].format
            && frame.mode.width() <= receiver.radio.channel.width();
        let mut is_good = lock.ppdu.spared_at(s);
        for (index, span) in lock.ppdu.bounds.windows(2).enumerate() {
            let draw = receiver.lots.draw(at(lock.ppdu.start), 1 + index as u32);
            is_good[index] &= understands && draw < lock.chance(span[0]..span[1], frame.mode);
        }
        is_good
    }
}

impl Air for Sinr<'_> {
    fn start(&mut self, ppdu: Ppdu) {
        let receiver = &mut self.receivers[ppdu.talker];
        receiver.lock = None;
        receiver.candidates.clear();
        receiver.failed.clear();
        self.signals.push(ppdu);
    }

    fn end(&mut self, now: i64, carriers: &mut [Carrier]) -> Vec<Arrival> {
        let ended: Vec<_> = self
            .signals
            .extract_if(.., |ppdu| ppdu.end == now)
            .collect();
        let mut arrivals = Vec::new();
        for talker in ended.iter().map(|ppdu| ppdu.talker) {
            for (s, carrier) in carriers.iter_mut().enumerate() {
                let receiver = &mut self.receivers[s];
                receiver.candidates.retain(|&other| other != talker);
                receiver.failed.retain(|&other| other != talker);
                let Some(lock) = receiver.lock.take_if(|lock| lock.ppdu.talker == talker) else {
                    continue;
                };
                let is_good = self.draw_payload(s, &lock);
                if !is_good.contains(&true) {
                    carrier.eifs_from = carrier.eifs_from.max(Some(now));
                }
                arrivals.push(Arrival {
                    station: s,
                    ppdu: lock.ppdu,
                    is_good,
                });
            }
        }
        arrivals
    }

    fn listen(&mut self, s: usize, now: i64, carrier: &mut Carrier) {
        if self.is_sending(s) {
            return;
        }
        self.close_windows(s, now);
        self.draw_header(s, now, carrier);
        if let Some(mut lock) = self.receivers[s].lock.take() {
            lock.sinrs
                .push((now, self.sinr(s, lock.ppdu.talker, now + 1)));
            self.receivers[s].lock = Some(lock);
        } else {
            let starting = self.signals.iter().filter(|ppdu| ppdu.start == now);
            self.receivers[s]
                .candidates
                .extend(starting.map(|ppdu| ppdu.talker));
        }
    }

    fn is_sensed(&self, s: usize, at: i64) -> bool {
        let receiver = &self.receivers[s];
        let energy = self.sum(s, at - micros(self.layout.rules.sensing_delay));
        self.is_sending(s)
            || receiver.lock.is_some()
            || !receiver.failed.is_empty()
            || energy >= receiver.energy_threshold
    }

    fn is_busy(&self, s: usize, now: i64) -> bool {
        self.is_sensed(s, now)
    }

    fn awaited_until(&self, s: usize, _: i64) -> Option<i64> {
        let lock = self.receivers[s].lock.as_ref();
        lock.filter(|lock| lock.has_header)
            .map(|lock| lock.ppdu.end)
    }
}
