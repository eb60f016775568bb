//! Seeded random benches, whose every instant is a whole microsecond.

mod custom;
mod devices;
mod sharing;
mod wlan;

use dcf_phy::{Phy, Preamble, Standard};

pub use self::custom::custom;
pub use self::devices::{devices, devices_in_dbm};
pub use self::sharing::{bonding, reuse};
pub use self::wlan::{deferring, radios, stations, widths};
use super::bench::Bench;
use crate::random::{Identity, Purpose, RandomStream};
use crate::{Decibels, LinkSettings, Profile, Reception, Traffic};

/// Each kind of bench in turn, with arrivals for `micros`.
pub fn any(seed: u64, micros: i64) -> Bench {
    let kinds = [
        links,
        deferring,
        stations,
        radios,
        devices,
        devices_in_dbm,
        reuse,
    ];
    kinds[seed as usize % kinds.len()](seed / kinds.len() as u64, micros)
}

/// Picks the parts of a random bench.
pub struct Picker(RandomStream);

impl Picker {
    pub fn new(seed: u64) -> Self {
        Self(Identity::new(seed, 0, "bench", false).stream(Purpose::Arrivals))
    }

    fn one_in(&mut self, choices: usize) -> bool {
        self.below(choices) == 0
    }

    fn arrivals(&mut self, bench: &mut Bench, micros: i64) {
        for link in &mut bench.links {
            let count = self.one_of(&[3, 30, 100]);
            link.arrivals = (0..count)
                .map(|_| self.below(micros as usize) as i64)
                .collect();
            link.arrivals.sort();
        }
    }

    fn hearing_of_links(&mut self, bench: &mut Bench) {
        match self.one_of(&[0, 5, 9, 10]) {
            0 => self.relation(bench),
            in_ten => self.graph(bench, in_ten),
        }
    }

    pub fn below(&mut self, choices: usize) -> usize {
        self.0.below(choices as u64) as usize
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn settings(&mut self, standard: Standard, busy: bool) -> LinkSettings {
        let rate = |this: &mut Self| this.one_of(standard.rates()).mbps();
        let phy = Phy::of(standard).with_data_rate(rate(self)).unwrap();
        let phy = phy.with_preamble(self.one_of(&[Preamble::Long, Preamble::Short]));
        // ns-2's unrounded airtimes must stay on the microsecond grid.
        let basic = if standard == Standard::B {
            self.one_of(&[1.0, 2.0])
        } else {
            rate(self)
        };
        let mut settings = LinkSettings::new(phy.with_basic_rates(&[basic]).unwrap());
        settings.msdu_bytes = 11 * (7 + self.below(40) as u32) - 28;
        settings.cw_min = self.one_of(&[0, 1, 3, 7, 15, 20, 31]);
        settings.cw_max = self.one_of(&[31, 63, 1023]);
        settings.short_retry_limit = self.one_of(&[1, 2, 7]);
        settings.long_retry_limit = self.one_of(&[1, 4]);
        settings.queue_frames = self.one_of(&[1, 3, 50]);
        settings.rts = self.below(4) == 0;
        settings.frame_error_rate = self.one_of(&[0.0, 0.0, 0.0, 0.2]);
        let tcp = Traffic::Tcp {
            window: self.one_of(&[1, 6, 20]),
            delayed_ack: self.below(2) == 0,
        };
        let poisson = Traffic::Poisson { rate_mbps: 1e-9 };
        if !busy {
            settings.traffic = self.one_of(&[Traffic::Saturated, poisson, tcp]);
        }
        settings
    }

    /// Edges and hidden pairs.
    fn graph(&mut self, bench: &mut Bench, in_ten: usize) {
        let n = bench.links.len();
        let reception = self.one_of(&[Reception::DECODED, Reception::SENSED]);
        let some_hidden = self.below(3) == 0;
        for (a, b) in (0..n).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if self.below(10) < in_ten {
                bench.edge(a, b, reception);
                if some_hidden && self.below(2 * n) < 2 {
                    bench.join(a, b, None);
                }
            }
        }
        if self.below(2) == 0 {
            let strong = Reception::DECODED.with_power(Decibels::new(20.0));
            (0..n).for_each(|link| bench.join(link, link + n, Some(strong)));
        }
    }

    /// Any relation at all: one-way, at any power, partners included.
    fn relation(&mut self, bench: &mut Bench) {
        let stations = bench.hears.len();
        for (a, b) in (0..stations).flat_map(|a| (0..stations).map(move |b| (a, b))) {
            let power = Decibels::new(6.0 * self.below(5) as f64);
            let kind = self.one_of(&[Reception::DECODED, Reception::DECODED, Reception::SENSED]);
            let partners = a.abs_diff(b) == stations / 2;
            let heard = a != b && self.below(10) < if partners { 9 } else { 6 };
            let kind = if partners && self.below(8) > 0 {
                Reception::DECODED
            } else {
                kind
            };
            bench.hears[a][b] = heard.then_some(kind.with_power(power));
        }
    }
}

/// Links that own their stations, under the DCF.
pub fn links(seed: u64, micros: i64) -> Bench {
    let mut pick = Picker::new(seed);
    let standard = pick.one_of(Standard::LEGACY);
    let profile = pick.one_of(&[Profile::Standard, Profile::Ns2]);
    let (links, alike, busy) = (1 + pick.below(7), pick.below(2) == 0, pick.below(3) == 0);
    let capture = pick.one_of(&[None, Some(Decibels::new(10.0))]);
    let first = pick.settings(standard, busy);
    let mut link = |_| {
        let mut settings = if alike {
            first
        } else {
            pick.settings(standard, busy)
        };
        settings.capture = capture;
        if standard == Standard::B && matches!(settings.traffic, Traffic::Tcp { .. }) {
            settings.phy = settings.phy.with_data_rate(2.0).unwrap();
        }
        settings
    };
    let mut bench = Bench::new(&(0..links).map(&mut link).collect::<Vec<_>>());
    (bench.profile, bench.seed) = (profile, seed);
    pick.hearing_of_links(&mut bench);
    pick.arrivals(&mut bench, micros);
    bench
}
