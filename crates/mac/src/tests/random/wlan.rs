//! Random benches with shared stations, relays, EDCA, A-MPDUs, mixed PHYs and signals in dBm.

use dcf_phy::{AccessCategory, Band, Duration, Interval, McsChoice, Phy, Standard};
use dcf_radio::{Channel, Dbm};

use super::Picker;
use crate::tests::bench::Bench;
use crate::{
    Access, Decibels, LinkSettings, Profile, Protection, RadioSettings, RateControl, Reception,
    Scheduler, Traffic,
};

const CATEGORIES: [AccessCategory; 4] = [
    AccessCategory::BestEffort,
    AccessCategory::Background,
    AccessCategory::Video,
    AccessCategory::Voice,
];

/// What the links of one bench agree in.
struct Customs {
    profile: Profile,
    standards: &'static [Standard],
    categories: &'static [AccessCategory],
    /// Whether 802.11a, b and g may use EDCA.
    allows_edca: bool,
    /// In place of the categories' own.
    cw_min: u32,
    txop_limit: Option<Duration>,
    capture: Option<Decibels>,
    /// Whether all links are saturated, and free of RTS and noise.
    is_busy: bool,
    /// In MHz, for the PHYs that have them.
    widths: &'static [u32],
    /// In place of each standard's own.
    band: Option<Band>,
}

impl Picker {
    fn customs(&mut self, profile: Profile) -> Customs {
        use Standard::{A, Ac, Ax, B, G, N};
        // ns-2's unrounded airtimes of 802.11b would leave the microsecond grid.
        let mixes: [&[Standard]; 8] = [
            &[A],
            &[A],
            &[N],
            &[Ac],
            &[A, N, Ac, Ax],
            &[B],
            &[B, G],
            &[B, G, G, G, G],
        ];
        let usable = if profile == Profile::Ns2 { 5 } else { 8 };
        let limit = self.one_of(&[None, None, Some(0), Some(300), Some(1000)]);
        Customs {
            profile,
            standards: self.one_of(&mixes[..usable]),
            categories: &CATEGORIES[..self.one_of(&[1, 4, 4])],
            allows_edca: self.one_in(2),
            cw_min: self.one_of(&[1, 3, 7, 15]),
            txop_limit: limit.map(Duration::from_micros),
            capture: self.one_of(&[None, None, Some(Decibels::new(10.0))]),
            is_busy: self.one_in(3),
            widths: &[20, 40],
            band: None,
        }
    }

    fn phy(&mut self, customs: &Customs) -> Phy {
        let standard = self.one_of(customs.standards);
        let band = customs.band.unwrap_or(standard.default_band());
        let phy = Phy::of(standard).with_band(band).unwrap().beside_802_11b();
        if !standard.has_mcs() {
            let rates = standard.rates();
            let mbps = self.one_of(&rates[rates.len() / 4..]).mbps();
            return phy.with_data_rate(mbps).unwrap();
        }
        let guard_ns = match (standard, customs.profile) {
            (Standard::Ax | Standard::Be, _) => 3200,
            (_, Profile::Ns3) => 800,
            _ => self.one_of(&[400, 800]),
        };
        let choice = McsChoice::default().index(1 + self.below(7) as u32);
        let widest = standard.widths(band).last().unwrap().mhz();
        let choice = choice.width_mhz(self.one_of(customs.widths).min(widest));
        phy.with_mcs(choice.guard_ns(guard_ns)).unwrap()
    }

    fn link(&mut self, customs: &Customs) -> LinkSettings {
        let phy = self.phy(customs);
        let mut settings = LinkSettings::new(phy);
        if settings.access == Access::Edca || (customs.allows_edca && !self.one_in(4)) {
            settings = LinkSettings::edca(phy, self.one_of(customs.categories));
            let usual = Phy::of(Standard::A).edca(settings.category).txop_limit;
            settings.txop_limit = customs.txop_limit.unwrap_or(usual);
        }
        settings.cw_min = customs.cw_min;
        settings.cw_max = 63;
        settings.capture = customs.capture;
        settings.msdu_bytes = 60 + self.below(500) as u32;
        settings.short_retry_limit = self.one_of(&[1, 2, 7]);
        settings.long_retry_limit = self.one_of(&[1, 4]);
        settings.queue_frames = self.one_of(&[1, 5, 50]);
        if phy.standard().has_mcs() {
            settings.ampdu_bytes = self.one_of(&[0, 1500, 5000, 65_535]);
            settings.ampdu_frames = self.one_of(&[2, 5, 16, 64]);
            settings.drop_under_block_ack = self.one_in(2);
            settings.lifetime = Duration::from_micros(self.one_of(&[0, 1500, 500_000]));
        }
        if customs.is_busy {
            return settings;
        }
        settings.rts = self.one_in(5);
        settings.frame_error_rate = self.one_of(&[0.0, 0.0, 0.0, 0.2]);
        if phy.protection_mode().is_some() {
            let protections = [Protection::None, Protection::CtsToSelf, Protection::Rts];
            settings.protection = self.one_of(&protections);
        }
        let tcp = Traffic::Tcp {
            window: self.one_of(&[1, 6, 20]),
            delayed_ack: self.one_in(2),
        };
        let poisson = Traffic::Poisson { rate_mbps: 1e-9 };
        settings.traffic = self.one_of(&[Traffic::Saturated, poisson, tcp]);
        settings
    }

    /// Two to four different stations of a `cell`, often to or from its first.
    fn route(&mut self, cell: &[usize]) -> Vec<usize> {
        let mut others = cell.to_vec();
        let mut route = Vec::new();
        if !self.one_in(3) {
            route.push(others.remove(0));
        }
        let length = self.one_of(&[2, 2, 2, 3, 4]).min(cell.len());
        while route.len() < length {
            route.push(others.remove(self.below(others.len())));
        }
        if self.one_in(2) {
            route.reverse();
        }
        route
    }

    /// Station `s` is in cell `s % cells`.
    fn cells(&mut self, customs: &Customs, cells: usize) -> Bench {
        let stations = cells * (2 + self.below(9 / cells));
        let first = self.link(customs);
        let are_alike = self.one_in(3);
        let mut bench = Bench::of_stations(stations);
        for _ in 0..1 + self.below(9) {
            let cell: Vec<usize> = (self.below(cells)..stations).step_by(cells).collect();
            let settings = if are_alike { first } else { self.link(customs) };
            bench.route(&self.route(&cell), settings);
        }
        self.shorten_slots(&mut bench, cells);
        let schedulers = [Scheduler::RoundRobin, Scheduler::Fifo, Scheduler::Airtime];
        for station in &mut bench.stations {
            station.scheduler = self.one_of(&schedulers);
        }
        bench
    }

    /// Some of the cells without 802.11b keep the short slot, whoever hears them.
    fn shorten_slots(&mut self, bench: &mut Bench, cells: usize) {
        for cell in 0..cells {
            let links = bench
                .links
                .iter_mut()
                .filter(|link| link.route[0] % cells == cell);
            let mut phys: Vec<_> = links.map(|link| &mut link.settings.phy).collect();
            if phys.iter().all(|phy| phy.protection_mode().is_some()) && !self.one_in(4) {
                for phy in &mut phys {
                    **phy = phy
                        .with_interval(Interval::Slot, Duration::from_micros(9))
                        .unwrap();
                }
            }
        }
    }

    /// Takes pairs out of a bench in which all hear each other, and may give the rest powers.
    fn thin_out(&mut self, bench: &mut Bench) {
        let stations = bench.stations.len();
        let levels = self.one_of(&[1, 1, 4]);
        for (a, b) in (0..stations).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let mut hops = bench.links.iter().flat_map(|link| link.route.windows(2));
            let is_hop = hops.any(|hop| hop == [a, b] || hop == [b, a]);
            let power = Decibels::new(7.0 * self.below(levels) as f64);
            let kinds = [
                Some(Reception::DECODED),
                Some(Reception::SENSED),
                None,
                None,
            ];
            let kind = self.one_of(&kinds[..if is_hop { 1 } else { 4 }]);
            bench.join(a, b, kind.map(|kind| kind.with_power(power)));
        }
    }
}

/// Any settings, on a hearing relation.
pub fn stations(seed: u64, micros: i64) -> Bench {
    let mut pick = Picker::new(seed);
    let profile = pick.one_of(&[Profile::Standard, Profile::Ns3, Profile::Ns2]);
    let customs = pick.customs(profile);
    let mut bench;
    if pick.one_in(4) {
        let mut settings: Vec<_> = (0..1 + pick.below(7))
            .map(|_| pick.link(&customs))
            .collect();
        if pick.one_in(2) {
            settings = vec![settings[0]; settings.len()];
        }
        bench = Bench::new(&settings);
        pick.hearing_of_links(&mut bench);
    } else {
        let may_mix_slots = customs.standards.contains(&Standard::G);
        let cells = pick.one_of(if may_mix_slots {
            &[1, 2, 3, 3]
        } else {
            &[1, 1, 2, 3]
        });
        bench = pick.cells(&customs, cells);
        if pick.one_in(2) {
            pick.thin_out(&mut bench);
        }
    }
    bench.profile = profile;
    bench.seed = seed;
    pick.arrivals(&mut bench, micros);
    bench
}

/// Any settings, in cells that are scattered over a square and may differ in their channels.
pub fn radios(seed: u64, micros: i64) -> Bench {
    let mut pick = Picker::new(seed);
    let profile = pick.one_of(&[Profile::Standard, Profile::Ns3]);
    let customs = pick.customs(profile);
    let primaries = match customs.standards[0] {
        Standard::B => [1, 1, 1, 3],
        _ => [36, 36, 40, 44],
    };
    scattered(pick, &customs, primaries, seed, micros)
}

/// Likewise, with links of every width, on channels that overlap in every way.
pub fn widths(seed: u64, micros: i64) -> Bench {
    use Standard::{A, Ac, Ax, B, N};
    let mut pick = Picker::new(seed);
    let profile = pick.one_of(&[Profile::Standard, Profile::Ns3]);
    let mut customs = pick.customs(profile);
    let mut primaries = [36, 36, 40, 44, 48, 52];
    customs.standards = pick.one_of(&[&[Ac][..], &[A, N, Ac, Ax, Ax]]);
    customs.widths = pick.one_of(&[&[20, 40, 80, 160][..], &[20, 80], &[40, 80], &[80]]);
    if pick.one_in(5) {
        primaries = [1, 1, 3, 5, 6, 9];
        (customs.standards, customs.widths) = (&[B, N, N, Ax], &[20, 40]);
        customs.band = Some(Band::Ghz2_4);
    }
    let primaries = [(); 4].map(|()| pick.one_of(&primaries));
    let energy = pick.one_of(&[None, None, None, Some(Dbm(-50.0))]);
    let mut bench = scattered(pick, &customs, primaries, seed, micros);
    for radio in bench
        .stations
        .iter_mut()
        .flat_map(|station| &mut station.radio)
    {
        radio.energy = energy;
    }
    bench
}

/// Likewise, with three or four cells of 802.11ax and be that hear each other in the middle of the
/// range of OBSS-PD.
pub fn modern(seed: u64, micros: i64) -> Bench {
    use Standard::{Ac, Ax, Be, N};
    let mut pick = Picker::new(seed);
    let profile = pick.one_of(&[Profile::Standard, Profile::Standard, Profile::Ns3]);
    let mut customs = pick.customs(profile);
    let mut primaries = [36, 36, 36, 40, 44, 52];
    customs.standards = pick.one_of(&[&[Ax][..], &[Be], &[N, Ac, Ax, Ax, Be]]);
    customs.widths = pick.one_of(&[&[20, 40, 80, 160][..], &[20, 80], &[40, 80], &[80], &[20]]);
    if pick.one_in(5) {
        primaries = [161, 161, 165, 193, 193, 209];
        (customs.standards, customs.widths) = (&[Ax, Be, Be], &[20, 160, 320]);
        customs.band = Some(Band::Ghz6);
    } else if pick.one_in(8) {
        primaries = [1, 1, 1, 5, 6, 9];
        (customs.standards, customs.band) = (&[N, Ax, Be], Some(Band::Ghz2_4));
    }
    let primaries = [(); 4].map(|()| pick.one_of(&primaries));
    let cells = 3 + pick.below(2);
    scatter(pick, &customs, (&primaries[..cells], 45), seed, micros)
}

fn scattered(
    mut pick: Picker,
    customs: &Customs,
    primaries: [u32; 4],
    seed: u64,
    micros: i64,
) -> Bench {
    let cells = 1 + pick.below(4);
    let side = pick.one_of(&[10, 60, 150]);
    scatter(pick, customs, (&primaries[..cells], side), seed, micros)
}

/// A cell for each of the `primaries`, in a square of this `side` in metres.
fn scatter(
    mut pick: Picker,
    customs: &Customs,
    (primaries, side): (&[u32], usize),
    seed: u64,
    micros: i64,
) -> Bench {
    let cells = primaries.len();
    let mut bench = pick.cells(customs, cells);
    bench.profile = customs.profile;
    bench.seed = seed;
    pick.arrivals(&mut bench, micros);

    let controls = [RateControl::Fixed, RateControl::Snr, RateControl::Minstrel];
    let rate_control = pick.one_of(&controls);
    for link in &mut bench.links {
        link.settings.rate_control = rate_control;
    }
    let mut places = Vec::new();
    for station in 0..bench.stations.len() {
        let links = bench
            .links
            .iter()
            .filter(|link| link.route.contains(&station));
        let widest = links
            .map(|link| link.settings.phy)
            .max_by_key(|phy| phy.width());
        let phy = widest.unwrap_or(bench.links[0].settings.phy);
        let channel = Channel::of(phy, primaries[station % cells]).unwrap();
        bench.stations[station].radio = Some(RadioSettings::new(channel));
        bench.stations[station].cell = Some((station % cells) as u32);
        let (around, within) = match station.checked_sub(cells) {
            Some(earlier) => (places[earlier % cells], 30),
            None => ([0.0; 2], side),
        };
        places.push(around.map(|at| at + pick.below(100 * within) as f64 / 100.0));
    }
    for (listener, [x, y]) in places.iter().enumerate() {
        for (transmitter, place) in places.iter().enumerate().filter(|&(at, _)| at != listener) {
            let metres = (place[0] - x).hypot(place[1] - y).max(1.0);
            let strongest = -28.0 - 30.0 * metres.log10();
            bench.powers[listener][transmitter] = Some(Dbm(strongest - pick.below(4) as f64));
        }
    }
    bench
}

/// Bare exchanges in one cell, or on a graph whose neighbours are only sensed.
pub fn deferring(seed: u64, micros: i64) -> Bench {
    let mut pick = Picker::new(seed);
    let is_cell = pick.one_in(2);
    let profiles = [Profile::Ns2, Profile::Standard, Profile::Ns3, Profile::Ns2];
    let profile = pick.one_of(&profiles[..if is_cell { 3 } else { 4 }]);
    let customs = Customs {
        txop_limit: Some(Duration::ZERO),
        ..pick.customs(profile)
    };
    let mut bench;
    if is_cell {
        bench = pick.cells(&customs, 1);
    } else {
        let n = 2 + pick.below(6);
        bench = Bench::new(&(0..n).map(|_| pick.link(&customs)).collect::<Vec<_>>());
        let in_ten = pick.one_of(&[5, 10]);
        for (a, b) in (0..n).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if pick.below(10) < in_ten {
                bench.edge(a, b, Reception::SENSED);
            }
        }
    }
    if pick.one_in(2) {
        let levels = pick.one_of(&[1, 3]);
        for hop in bench
            .links
            .clone()
            .iter()
            .flat_map(|link| link.route.windows(2))
        {
            let power = Decibels::new(20.0 - 7.0 * pick.below(levels) as f64);
            bench.join(hop[0], hop[1], Some(Reception::DECODED.with_power(power)));
        }
    }
    for settings in bench.links.iter_mut().map(|link| &mut link.settings) {
        settings.rts = false;
        settings.protection = Protection::None;
        settings.frame_error_rate = 0.0;
    }
    bench.profile = profile;
    bench.seed = seed;
    pick.arrivals(&mut bench, micros);
    bench
}
