//! The twin's radio in dBm. In each microsecond it adds up every signal afresh, in every 20 MHz of
//! every station, and it draws every header and subframe that anyone locks onto.

mod budget;
mod colors;

use std::collections::BTreeSet;
use std::ops::Range;

use dcf_phy::{Band, Instant, Mode, Width};
use dcf_radio::{Db, Dbm, Decoder, ErrorTable, Gains, Power, SIGNAL_FLOOR, noise};

use super::air::{Air, Arrival, Carrier, Ppdu};
use super::reuse::{PowerLimit, color_at};
use super::spectrum::{band_of, common};
use super::{micros, timing_at};
use crate::layout::Layout;
use crate::random::{KeyedDraws, Purpose};
use crate::scope::Full;
use crate::tests::bench::{Bench, at};
use crate::{Profile, RadioSettings};

const LOCK_SINR: Db = Db(4.0);

struct Lock {
    ppdu: Ppdu,
    decoder: Decoder,
    has_header: bool,
    /// In each microsecond from the lock on, as ratios: in the primary, and over the payload.
    sinrs: Vec<(i64, [f64; 2])>,
}

impl Lock {
    fn chance(&self, span: Range<Instant>, mode: Mode, is_payload: bool) -> f64 {
        let (errors, gain) = (ErrorTable::of(mode), self.decoder.gain(mode).ratio());
        let mut chance = 1.0;
        for &(tick, sinrs) in &self.sinrs {
            let sinr = sinrs[usize::from(is_payload)] * gain;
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
    /// By transmitter, the whole power.
    hears: Vec<Option<Dbm>>,
    /// The same in units, for the transmitter's last PPDU.
    hears_units: Vec<u64>,
    /// Its channel at 20 MHz and at each doubling.
    bands: [Range<u32>; 5],
    /// For each secondary, the end of the last microsecond in which it was busy: without its OBSS-PD
    /// level, and with it.
    secondaries_busy_until: [[i64; 4]; 2],
    color: u8,
    level: Option<Dbm>,
    /// The transmitters of the frames on the air that it ignores.
    ignored: Vec<usize>,
    /// The end of the last RTS that it ignored.
    ignored_rts: i64,
    power_limit: PowerLimit,
    cell: Option<u32>,
    draws: KeyedDraws,
    fades: KeyedDraws,
    /// The transmitters of the frames that it may yet lock onto.
    candidates: Vec<usize>,
    lock: Option<Lock>,
    /// The transmitters of the frames on the air whose header has failed.
    failed: Vec<usize>,
}

pub struct Sinr<'a> {
    layout: &'a Layout,
    receivers: Vec<Receiver>,
    signals: Vec<Ppdu>,
    gains: Option<Gains>,
    /// The sum in each 20 MHz that makes a secondary busy.
    secondary_energy: u64,
    floor: u64,
    met: BTreeSet<&'static str>,
}

fn units(power: Dbm) -> u64 {
    Power::from(power).units()
}

/// The power from which one frame makes a secondary busy.
fn holds_secondary_from(ppdu: &Ppdu, level: Option<Dbm>) -> u64 {
    let at = ppdu.frame.vector.width() as usize;
    let usual: f64 = [-72.0, -72.0, -69.0, -66.0, -66.0][at];
    units(Dbm(
        usual.max(level.map_or(usual, |level| level.0 + 3.0 * at as f64))
    ))
}

impl<'a> Sinr<'a> {
    /// `places` has the bench's index of each of the engine's stations.
    pub fn new(layout: &'a Layout, bench: &Bench, places: &[usize]) -> Self {
        let radio_of = |station: usize| bench.stations[station].radio.unwrap();
        let receiver = |(s, &listener): (usize, &usize)| {
            let (color, level) = color_at(layout, s);
            let radio = radio_of(listener);
            let hear = |&transmitter: &usize| bench.powers[listener][transmitter];
            let identity = layout.identity(bench.id(listener), bench.seed, 0);
            Receiver {
                radio,
                energy_threshold: units(radio.energy.unwrap_or(match bench.profile {
                    Profile::Standard => Dbm(-62.0),
                    _ => Dbm(-82.0),
                })),
                noise: units(noise(Width::Mhz20, radio.noise_figure)),
                hears: places.iter().map(hear).collect(),
                hears_units: vec![0; places.len()],
                bands: [0, 1, 2, 3, 4].map(|index| band_of(radio.channel, Width::ALL[index])),
                secondaries_busy_until: [[-1000; 4]; 2],
                color,
                level,
                ignored: Vec::new(),
                ignored_rts: -1000,
                power_limit: PowerLimit::default(),
                cell: bench.stations[listener].cell,
                draws: identity.keyed_draws(Purpose::Reception),
                fades: identity.keyed_draws(Purpose::Fading),
                candidates: Vec::new(),
                lock: None,
                failed: Vec::new(),
            }
        };
        Self {
            layout,
            receivers: places.iter().enumerate().map(receiver).collect(),
            signals: Vec::new(),
            gains: bench.fading.gains(),
            secondary_energy: units(Dbm(-62.0)),
            floor: units(SIGNAL_FLOOR),
            met: BTreeSet::new(),
        }
    }

    /// Notes the rules that make a difference to a PPDU that has just started.
    fn note_rules(&mut self, s: usize, ppdu: &Ppdu) {
        let at_gain = |gain| self.reaches(s, ppdu, gain, self.receivers[s].radio.preamble);
        let (unfaded, faded) = (at_gain(1.0), at_gain(self.gain(s, ppdu)));
        let rules = [
            (faded && !unfaded, "lock by fading"),
            (
                faded && !self.is_strong_enough(s, ppdu),
                "foreign frame ignored",
            ),
            (
                self.leaked(s, ppdu, &self.band(s, Width::Mhz20)) > self.receivers[s].noise,
                "leakage",
            ),
        ];
        self.met.extend(
            rules
                .into_iter()
                .filter_map(|(holds, name)| holds.then_some(name)),
        );
    }

    /// Whether the payload's bits lie in the station's channel. A duplicate has them in each 20 MHz.
    fn fits(&self, s: usize, ppdu: &Ppdu) -> bool {
        let whole = self.band(s, self.receivers[s].radio.channel.width());
        common(&whole, &self.sent_on(ppdu)) >= ppdu.frame.mode.width().mhz()
    }

    /// Looks at the microsecond that begins `now`.
    fn sense_secondaries(&mut self, s: usize, now: i64) {
        let sensed_before = now + 1 - micros(self.layout.rules.sensing_delay);
        let own = self.receivers[s].radio.channel.width();
        for (index, pair) in Width::ALL
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| pair[1] <= own)
        {
            let [half, whole] = [pair[0], pair[1]].map(|width| self.band(s, width));
            let secondary = match half.start == whole.start {
                true => half.end..whole.end,
                false => whole.start..half.start,
            };
            let is_loud = self.sum(s, &secondary, sensed_before) >= self.secondary_energy << index;
            for (at, level) in [None, self.receivers[s].level].into_iter().enumerate() {
                let holds_it = |ppdu: &Ppdu| {
                    let level = level.filter(|_| self.has_other_color(s, ppdu));
                    ppdu.start < sensed_before
                        && !self.covers_primary(s, ppdu)
                        && common(&secondary, &self.sent_on(ppdu)) > 0
                        && self.power(s, ppdu, &secondary) >= holds_secondary_from(ppdu, level)
                };
                if is_loud || self.signals.iter().any(holds_it) {
                    self.receivers[s].secondaries_busy_until[at][index] = now + 1;
                }
            }
        }
    }

    /// How wide `s` may send, by the thresholds with its level or without.
    fn idle_width_by(&self, s: usize, now: i64, has_level: bool) -> Width {
        let (receiver, timing) = (&self.receivers[s], timing_at(self.layout, s));
        let needed = match receiver.radio.channel.band() {
            Band::Ghz2_4 => timing.difs,
            _ => timing.sifs + timing.slot,
        };
        let is_idle = |&&until: &&i64| until + micros(needed) <= now;
        let secondaries = receiver.secondaries_busy_until[usize::from(has_level)].iter();
        Width::ALL[secondaries.take_while(is_idle).count()]
    }

    fn is_sending(&self, s: usize) -> bool {
        self.signals.iter().any(|ppdu| ppdu.transmitter == s)
    }

    fn close_windows(&mut self, s: usize, now: i64) {
        let started = now - micros(self.layout.rules.sensing_delay);
        let receiver = &self.receivers[s];
        let wins = |ppdu: &&Ppdu| {
            ppdu.start == started
                && receiver.candidates.contains(&ppdu.transmitter)
                && self.is_strong_enough(s, ppdu)
                && self.layout.roles[s]
                    .format
                    .detects::<Full>(ppdu.frame.format)
                && self.sinr(s, ppdu, Width::Mhz20, now) >= LOCK_SINR.ratio()
        };
        if let Some(ppdu) = self.signals.iter().find(wins).cloned() {
            let receiver = &mut self.receivers[s];
            receiver.candidates.clear();
            receiver.lock = Some(Lock {
                ppdu,
                decoder: self.layout.description.decoder,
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
        let chance = lock.chance(
            start + mode.header_start()..at(now),
            mode.header_mode(),
            false,
        );
        if receiver.draws.draw(start, 0) < chance {
            lock.has_header = true;
            carrier.nav_reset = None;
            return;
        }
        if self.layout.rules.eifs_after_failed_header {
            carrier.eifs_from = carrier.eifs_from.max(Some(lock.ppdu.end));
        }
        receiver.failed.push(lock.ppdu.transmitter);
        receiver.lock = None;
    }

    fn draw_payload(&self, s: usize, lock: &Lock) -> Vec<bool> {
        let receiver = &self.receivers[s];
        let frame = lock.ppdu.frame;
        let understands = frame.format <= self.layout.roles[s].format
            && self.fits(s, &lock.ppdu)
            && !self.is_foreign(s, &lock.ppdu);
        let mut is_good = lock.ppdu.spared_at(s);
        for (index, span) in lock.ppdu.bounds.windows(2).enumerate() {
            let draw = receiver.draws.draw(at(lock.ppdu.start), 1 + index as u32);
            is_good[index] &= understands && draw < lock.chance(span[0]..span[1], frame.mode, true);
        }
        is_good
    }
}

impl Air for Sinr<'_> {
    fn start(&mut self, ppdu: Ppdu) {
        let receiver = &mut self.receivers[ppdu.transmitter];
        receiver.lock = None;
        receiver.candidates.clear();
        receiver.failed.clear();
        for s in 0..self.receivers.len() {
            self.receivers[s].hears_units[ppdu.transmitter] = self.whole(s, &ppdu).map_or(0, units);
            self.note_rules(s, &ppdu);
        }
        self.signals.push(ppdu);
    }

    fn end(&mut self, now: i64, carriers: &mut [Carrier]) -> Vec<Arrival> {
        let ended: Vec<_> = self
            .signals
            .extract_if(.., |ppdu| ppdu.end == now)
            .collect();
        let mut arrivals = Vec::new();
        for transmitter in ended.iter().map(|ppdu| ppdu.transmitter) {
            for (s, carrier) in carriers.iter_mut().enumerate() {
                let receiver = &mut self.receivers[s];
                receiver.candidates.retain(|&other| other != transmitter);
                receiver.failed.retain(|&other| other != transmitter);
                receiver.ignored.retain(|&other| other != transmitter);
                let Some(lock) = receiver
                    .lock
                    .take_if(|lock| lock.ppdu.transmitter == transmitter)
                else {
                    continue;
                };
                let is_good = self.draw_payload(s, &lock);
                self.forget_ignoring(s);
                if self.is_foreign(s, &lock.ppdu) {
                    self.obey_txop_field(&lock.ppdu, carrier);
                } else if !self.fits(s, &lock.ppdu) {
                    self.met.insert("too wide");
                } else if !is_good.contains(&true) {
                    carrier.eifs_from = carrier.eifs_from.max(Some(now));
                }
                arrivals.push(Arrival {
                    station: s,
                    is_ignored: is_good.contains(&true) && self.ignores_reservation(s, &lock.ppdu),
                    ppdu: lock.ppdu,
                    is_good,
                });
            }
        }
        arrivals
    }

    fn listen(&mut self, s: usize, now: i64, carrier: &mut Carrier) {
        self.sense_secondaries(s, now);
        self.close_windows(s, now);
        self.forget_at_missed_frame(s, now);
        if self.is_sending(s) {
            return;
        }
        self.read_color(s, now);
        self.draw_header(s, now, carrier);
        if let Some(mut lock) = self.receivers[s].lock.take() {
            let sent_on = self.sent_on(&lock.ppdu);
            let whole = self.band(s, self.receivers[s].radio.channel.width());
            let payload = if common(&whole, &sent_on) as usize == sent_on.len() {
                lock.ppdu.frame.vector.width()
            } else {
                Width::Mhz20
            };
            let sinrs =
                [Width::Mhz20, payload].map(|width| self.sinr(s, &lock.ppdu, width, now + 1));
            self.met
                .extend((sinrs[0] != sinrs[1]).then_some("uneven payload"));
            lock.sinrs.push((now, sinrs));
            self.receivers[s].lock = Some(lock);
        } else {
            let starting = self.signals.iter().filter(|ppdu| ppdu.start == now);
            self.receivers[s]
                .candidates
                .extend(starting.map(|ppdu| ppdu.transmitter));
        }
    }

    fn is_sensed(&self, s: usize, at: i64) -> bool {
        let receiver = &self.receivers[s];
        let (primary, sensed_before) = (
            self.band(s, Width::Mhz20),
            at - micros(self.layout.rules.sensing_delay),
        );
        let counts = |ppdu: &&Ppdu| {
            ppdu.start < sensed_before && !receiver.ignored.contains(&ppdu.transmitter)
        };
        let counted = self.signals.iter().filter(counts);
        let energy: u64 = counted.map(|ppdu| self.power(s, ppdu, &primary)).sum();
        self.is_sending(s)
            || receiver.lock.is_some()
            || !receiver.failed.is_empty()
            || energy >= receiver.energy_threshold
    }

    fn is_busy(&self, s: usize, now: i64) -> bool {
        self.is_sensed(s, now)
    }

    fn idle_width(&self, s: usize, now: i64) -> Option<Width> {
        Some(self.idle_width_by(s, now, true))
    }

    fn idle_width_without_level(&self, s: usize, now: i64) -> Option<Width> {
        Some(self.idle_width_by(s, now, false))
    }

    fn power_limit(&mut self, s: usize) -> Option<&mut PowerLimit> {
        Some(&mut self.receivers[s].power_limit)
    }

    fn met(&self) -> Vec<&'static str> {
        self.met.iter().copied().collect()
    }

    fn awaited_until(&self, s: usize, _: i64) -> Option<i64> {
        let lock = self.receivers[s].lock.as_ref();
        lock.filter(|lock| lock.has_header)
            .map(|lock| lock.ppdu.end)
    }
}
