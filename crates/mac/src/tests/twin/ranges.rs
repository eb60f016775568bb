//! The twin's air of graphs and ranges, in which a frame meets each other signal alone.

use super::air::{Air, Arrival, Carrier, Ppdu};
use super::micros;
use crate::Reception;
use crate::layout::Layout;
use crate::scope::Full;
use crate::tests::bench::at;

struct Signal {
    ppdu: Ppdu,
    /// By station and subframe, whether it can still be decoded.
    intact: Vec<Vec<bool>>,
    /// The stations that cannot lock onto it: they sent, or were receiving a frame that survives.
    shut_out: Vec<bool>,
}

impl Signal {
    fn is_good(&self, station: usize) -> bool {
        self.intact[station].contains(&true)
    }
}

pub struct Ranges<'a> {
    layout: &'a Layout,
    /// By listener, then transmitter.
    hears: Vec<Vec<Option<Reception>>>,
    signals: Vec<Signal>,
    /// By station, the transmitter that it has locked onto.
    locks: Vec<Option<usize>>,
}

impl<'a> Ranges<'a> {
    pub fn new(layout: &'a Layout, hears: Vec<Vec<Option<Reception>>>) -> Self {
        Self {
            layout,
            locks: vec![None; hears.len()],
            hears,
            signals: Vec::new(),
        }
    }

    fn heard(&self, s: usize) -> impl Iterator<Item = &Signal> {
        let signals = self.signals.iter();
        signals.filter(move |signal| self.hears[s][signal.ppdu.transmitter].is_some())
    }

    fn is_sending(&self, s: usize) -> bool {
        self.signals
            .iter()
            .any(|signal| signal.ppdu.transmitter == s)
    }

    fn detects(&self, s: usize, ppdu: &Ppdu) -> bool {
        self.hears[s][ppdu.transmitter].is_some_and(|how| how.decodable)
            && self.layout.roles[s]
                .format
                .detects::<Full>(ppdu.frame.format)
    }

    /// The signals that the frames of `transmitter` do not survive at `s`.
    fn rivals(&self, s: usize, transmitter: usize) -> impl Iterator<Item = &Ppdu> {
        let power = move |t: usize| self.hears[s][t].map_or(0, |how| how.power.0);
        let capture = self.layout.roles[s].capture;
        let destroys = move |other: &&Ppdu| {
            other.transmitter != transmitter
                && capture
                    .is_none_or(|margin| power(transmitter) < power(other.transmitter) + margin.0)
        };
        self.heard(s).map(|signal| &signal.ppdu).filter(destroys)
    }

    /// The signals that start now strike the frame that `s` has locked onto. Of an A-MPDU whose
    /// header is in, they spoil only what they overlap, unless one of them captures the receiver.
    fn strike(&mut self, s: usize, index: usize, now: i64, carrier: &mut Carrier) {
        let ppdu = &self.signals[index].ppdu;
        let mut intact = self.signals[index].intact[s].clone();
        let mut is_struck = false;
        for rival in self
            .rivals(s, ppdu.transmitter)
            .filter(|rival| rival.start == now)
        {
            is_struck = true;
            let captures = self.detects(s, rival)
                && self
                    .rivals(s, rival.transmitter)
                    .all(|other| other.start == now);
            let spares_some = intact.len() > 1 && now >= ppdu.header_end() && !captures;
            for (whole, span) in intact.iter_mut().zip(ppdu.bounds.windows(2)) {
                *whole &= spares_some && (span[1] <= at(now) || at(rival.end) <= span[0]);
            }
        }
        if is_struck && !intact.contains(&true) {
            self.locks[s] = None;
            if !self.layout.rules.eifs_after_every_signal {
                carrier.eifs_from = carrier.eifs_from.max(Some(ppdu.end));
            }
        }
        self.signals[index].intact[s] = intact;
    }
}

impl Air for Ranges<'_> {
    fn start(&mut self, ppdu: Ppdu) {
        let stations = self.hears.len();
        let intact = |s: usize| {
            let decodes =
                self.detects(s, &ppdu) && ppdu.frame.format <= self.layout.roles[s].format;
            ppdu.spared_at(s)
                .iter()
                .map(|&spared| spared && decodes)
                .collect()
        };
        let intact = (0..stations).map(intact).collect();
        self.locks[ppdu.transmitter] = None;
        let shut_out = vec![false; stations];
        self.signals.push(Signal {
            ppdu,
            intact,
            shut_out,
        });
    }

    fn end(&mut self, now: i64, carriers: &mut [Carrier]) -> Vec<Arrival> {
        let ended: Vec<_> = self
            .signals
            .extract_if(.., |signal| signal.ppdu.end == now)
            .collect();
        let mut arrivals = Vec::new();
        for Signal { ppdu, intact, .. } in ended {
            for (s, is_good) in intact.into_iter().enumerate() {
                if self.hears[s][ppdu.transmitter].is_none() {
                    continue;
                }
                let was_locked = self.locks[s]
                    .take_if(|transmitter| *transmitter == ppdu.transmitter)
                    .is_some();
                if is_good.contains(&true) {
                    assert!(was_locked);
                    arrivals.push(Arrival {
                        station: s,
                        ppdu: ppdu.clone(),
                        is_good,
                        is_ignored: false,
                    });
                } else if self.layout.rules.eifs_after_every_signal {
                    if !self.is_sending(s) && self.heard(s).all(|other| other.is_good(s)) {
                        carriers[s].eifs_from = Some(now);
                    }
                } else if was_locked {
                    carriers[s].eifs_from = carriers[s].eifs_from.max(Some(now));
                }
            }
        }
        arrivals
    }

    fn listen(&mut self, s: usize, now: i64, carrier: &mut Carrier) {
        let rules = &self.layout.rules;
        let is_sending = self.is_sending(s);
        let is_lock = |signal: &Signal| Some(signal.ppdu.transmitter) == self.locks[s];
        if let Some(index) = self.signals.iter().position(is_lock)
            && self.signals.iter().any(|signal| signal.ppdu.start == now)
        {
            self.strike(s, index, now, carrier);
        }
        let lock = self.locks[s];
        for index in 0..self.signals.len() {
            let ppdu = &self.signals[index].ppdu;
            let transmitter = ppdu.transmitter;
            if self.hears[s][transmitter].is_none() || lock == Some(transmitter) {
                continue;
            }
            let is_destroyed = self.rivals(s, transmitter).next().is_some();
            let can_lock = self.detects(s, ppdu) || rules.locks_onto_energy;
            let signal = &mut self.signals[index];
            signal.shut_out[s] |= is_sending || (signal.ppdu.start == now && lock.is_some());
            if signal.shut_out[s] || is_destroyed {
                signal.intact[s].fill(false);
            }
            let decides_now = now == signal.ppdu.start + micros(rules.sensing_delay);
            if decides_now && can_lock && !is_destroyed && !signal.shut_out[s] {
                self.locks[s] = Some(transmitter);
                carrier
                    .nav_reset
                    .take_if(|reset| signal.ppdu.header_end() <= *reset);
                // A header as short as the sensing delay is reported at this very instant.
                if let Some((_, nav)) = carrier
                    .lapsed
                    .take_if(|(at, _)| signal.ppdu.header_end() == *at)
                {
                    carrier.nav = nav;
                }
            }
        }
    }

    fn is_sensed(&self, s: usize, at: i64) -> bool {
        let delay = micros(self.layout.rules.sensing_delay);
        self.is_sending(s) || self.heard(s).any(|signal| signal.ppdu.start + delay < at)
    }

    fn is_busy(&self, s: usize, _: i64) -> bool {
        self.is_sending(s) || self.heard(s).next().is_some()
    }

    fn awaited_until(&self, s: usize, now: i64) -> Option<i64> {
        let mut begun = self
            .heard(s)
            .filter(|signal| signal.ppdu.header_end() <= now);
        begun
            .find(|signal| signal.is_good(s))
            .map(|signal| signal.ppdu.end)
    }
}
