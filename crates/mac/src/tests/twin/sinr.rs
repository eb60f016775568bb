//! The twin's radio in dBm. In each microsecond it adds up every signal afresh, in every 20 MHz of
//! every station, and it draws every header and subframe that anyone locks onto. It has its own
//! link budget, in megahertz.

use std::collections::BTreeSet;
use std::ops::Range;

use dcf_phy::{Band, Instant, Mode, Width};
use dcf_radio::{Db, Dbm, Decoder, ErrorTable, Gains, Leakage, Power, SIGNAL_FLOOR, noise};

use super::air::{Air, Arrival, Carrier, Ppdu};
use super::spectrum::{band_of, common, leaked};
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
    hears_units: Vec<u64>,
    /// Its channel at 20 MHz and at each doubling.
    bands: [Range<u32>; 4],
    /// For its secondary 20, 40 and 80, the end of the last microsecond in which each was busy.
    secondaries_busy_until: [i64; 3],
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
    /// What makes a secondary busy: a frame under 80 MHz or a wider one, or the sum in 20 MHz.
    secondary_frame: [u64; 2],
    secondary_energy: u64,
    floor: u64,
    met: BTreeSet<&'static str>,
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
            let hear = |&transmitter: &usize| {
                bench.powers[listener][transmitter].filter(|&power| power >= SIGNAL_FLOOR)
            };
            let identity = layout.identity(bench.id(listener), bench.seed, 0);
            Receiver {
                radio,
                energy_threshold: units(radio.energy.unwrap_or(match bench.profile {
                    Profile::Standard => Dbm(-62.0),
                    _ => Dbm(-82.0),
                })),
                noise: units(noise(Width::Mhz20, radio.noise_figure)),
                hears: places.iter().map(hear).collect(),
                hears_units: places.iter().map(|s| hear(s).map_or(0, units)).collect(),
                bands: [0, 1, 2, 3].map(|index| band_of(radio.channel, Width::ALL[index])),
                secondaries_busy_until: [-1000; 3],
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
            receivers: places.iter().map(receiver).collect(),
            signals: Vec::new(),
            gains: bench.fading.gains(),
            secondary_frame: [Dbm(-72.0), Dbm(-69.0)].map(units),
            secondary_energy: units(Dbm(-62.0)),
            floor: units(SIGNAL_FLOOR),
            met: BTreeSet::new(),
        }
    }

    fn band(&self, s: usize, width: Width) -> Range<u32> {
        self.receivers[s].bands[width as usize].clone()
    }

    fn sent_on(&self, ppdu: &Ppdu) -> Range<u32> {
        self.band(ppdu.transmitter, ppdu.frame.vector.width())
    }

    /// What `s` gets of a PPDU in this `band`.
    fn power(&self, s: usize, ppdu: &Ppdu, band: &Range<u32>) -> u64 {
        let sent_on = self.sent_on(ppdu);
        let whole = self.receivers[s].hears_units[ppdu.transmitter];
        let within = whole / (sent_on.len() as u64 / 20) * u64::from(common(band, &sent_on)) / 20;
        ((within + self.leaked(s, ppdu, band)) as f64 * self.gain(s, ppdu)) as u64
    }

    /// What a PPDU spills into this `band` of `s`, without fading.
    fn leaked(&self, s: usize, ppdu: &Ppdu, band: &Range<u32>) -> u64 {
        let receiver = &self.receivers[s];
        if receiver.radio.leakage == Leakage::None {
            return 0;
        }
        let (sent_on, own) = (
            self.sent_on(ppdu),
            self.band(s, receiver.radio.channel.width()),
        );
        let into =
            |band| (receiver.hears_units[ppdu.transmitter] as f64 * leaked(&sent_on, band)) as u64;
        let exists = common(&own, &sent_on) > 0 || into(&own) >= self.floor;
        if exists { into(band) } else { 0 }
    }

    fn gain(&self, s: usize, ppdu: &Ppdu) -> f64 {
        let of_ppdu = self.receivers[ppdu.transmitter]
            .fades
            .of_frame(at(ppdu.start));
        let bits = of_ppdu.at(self.receivers[s].fades);
        self.gains.as_ref().map_or(1.0, |gains| gains.draw(bits))
    }

    /// The power at `s` of all signals that started `before` then.
    fn sum(&self, s: usize, band: &Range<u32>, before: i64) -> u64 {
        let signals = self.signals.iter().filter(|ppdu| ppdu.start < before);
        signals.map(|ppdu| self.power(s, ppdu, band)).sum()
    }

    fn sinr(&self, s: usize, ppdu: &Ppdu, width: Width, before: i64) -> f64 {
        let band = self.band(s, width);
        let power = self.power(s, ppdu, &band);
        let noise = self.receivers[s].noise * u64::from(width.mhz() / 20);
        power as f64 / (noise + self.sum(s, &band, before) - power) as f64
    }

    fn covers_primary(&self, s: usize, ppdu: &Ppdu) -> bool {
        common(&self.band(s, Width::Mhz20), &self.sent_on(ppdu)) == 20
    }

    /// Whether a PPDU with this `gain` reaches the `least` power in the primary.
    fn reaches(&self, s: usize, ppdu: &Ppdu, gain: f64, least: Dbm) -> bool {
        let share = Db::from_ratio(gain * 20.0 / self.sent_on(ppdu).len() as f64);
        let whole = self.receivers[s].hears[ppdu.transmitter];
        self.covers_primary(s, ppdu) && whole.is_some_and(|power| power + share >= least)
    }

    fn is_strong_enough(&self, s: usize, ppdu: &Ppdu) -> bool {
        let receiver = &self.receivers[s];
        let is_foreign = receiver.cell != self.receivers[ppdu.transmitter].cell;
        let least = receiver.radio.foreign_preamble.filter(|_| is_foreign);
        self.reaches(
            s,
            ppdu,
            self.gain(s, ppdu),
            least.unwrap_or(receiver.radio.preamble),
        )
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
            let holds_it = |ppdu: &Ppdu| {
                let least = self.secondary_frame[usize::from(self.sent_on(ppdu).len() >= 80)];
                ppdu.start < sensed_before
                    && !self.covers_primary(s, ppdu)
                    && common(&secondary, &self.sent_on(ppdu)) > 0
                    && self.power(s, ppdu, &secondary) >= least
            };
            let loud = self.secondary_energy << index;
            if self.signals.iter().any(holds_it) || self.sum(s, &secondary, sensed_before) >= loud {
                self.receivers[s].secondaries_busy_until[index] = now + 1;
            }
        }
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
        let understands = frame.format <= self.layout.roles[s].format && self.fits(s, &lock.ppdu);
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
        (0..self.receivers.len()).for_each(|s| self.note_rules(s, &ppdu));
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
                let Some(lock) = receiver
                    .lock
                    .take_if(|lock| lock.ppdu.transmitter == transmitter)
                else {
                    continue;
                };
                let is_good = self.draw_payload(s, &lock);
                if !self.fits(s, &lock.ppdu) {
                    self.met.insert("too wide");
                } else if !is_good.contains(&true) {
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
        self.sense_secondaries(s, now);
        if self.is_sending(s) {
            return;
        }
        self.close_windows(s, now);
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
        let energy = self.sum(
            s,
            &self.band(s, Width::Mhz20),
            at - micros(self.layout.rules.sensing_delay),
        );
        self.is_sending(s)
            || receiver.lock.is_some()
            || !receiver.failed.is_empty()
            || energy >= receiver.energy_threshold
    }

    fn is_busy(&self, s: usize, now: i64) -> bool {
        self.is_sensed(s, now)
    }

    fn idle_width(&self, s: usize, now: i64) -> Option<Width> {
        let (receiver, timing) = (&self.receivers[s], timing_at(self.layout, s));
        let needed = match receiver.radio.channel.band() {
            Band::Ghz2_4 => timing.difs,
            _ => timing.sifs + timing.slot,
        };
        let is_idle = |&&until: &&i64| until + micros(needed) <= now;
        Some(
            Width::ALL[receiver
                .secondaries_busy_until
                .iter()
                .take_while(is_idle)
                .count()],
        )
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
