//! What a PPDU does at all its hearers. It follows from the transmitter and from the width and
//! power of the vector, so it is worked out ahead for each of those that the network uses.

use std::sync::LazyLock;

use dcf_phy::{TxVector, Width};
use dcf_radio::{Arrival, Db, Dbm, LOCK_SINR};

use super::lanes::Lanes;
use super::sums::{Row, units};
use crate::prefetch::fetch_all;

/// How a PPDU lies in the channel of a station that locks onto it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// Inside it, and the primary 20 MHz always has the SINR of the whole.
    Even,
    /// Inside it, and the station has a lane for the whole.
    Uneven,
    /// Partly outside it.
    TooWide,
}

/// A station that can lock onto a PPDU. Powers are those in its primary 20 MHz.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub station: u32,
    pub fit: Fit,
    pub power: i64,
    /// The sum of all signals, this one included, up to which it does.
    pub locks_up_to: i64,
}

/// Fading raises no power beyond this, which is 12 dBm, so that the sums hold.
const STRONGEST: i64 = 1 << 52;

/// The noise and other signals that a frame of this `power` is locked onto against.
fn lock_tolerance(power: i64) -> i64 {
    static RATIO: LazyLock<f64> = LazyLock::new(|| LOCK_SINR.ratio());
    (power as f64 / *RATIO) as i64
}

/// What decides whether a [`Candidate`] can lock onto a PPDU that has faded.
#[derive(Debug, Clone, Copy)]
struct LockLimits {
    least_power: i64,
    noise: i64,
}

/// A PPDU in one secondary channel.
#[derive(Debug, Clone, Copy)]
struct InSecondary {
    station: u32,
    lane: u32,
    power: i64,
    /// From this power it holds the secondary by itself, and counts as the threshold for sums.
    holds_from: i64,
    /// The same if it has its transmitter's colour, in a network with OBSS-PD levels.
    colored_holds_from: Option<i64>,
    sum_threshold: i64,
}

/// A station that a PPDU reaches.
pub(super) struct Hearer<'a> {
    pub station: u32,
    pub contends: bool,
    /// The most that fading can add, if there is any.
    pub highest_gain: Option<Db>,
    pub noise: i64,
    pub color: u8,
    pub obss_pd: Option<Dbm>,
    pub payloads: &'a Lanes,
    pub secondaries: &'a Lanes,
}

#[derive(Debug, Clone)]
pub(super) struct Footprint {
    /// One of the vectors that have it.
    pub vector: TxVector,
    /// By station, the power in its primary 20 MHz.
    pub primary: Row,
    pub candidates: Vec<Candidate>,
    /// By the lanes for wide payloads, the power in them.
    pub payloads: Row,
    /// By the lanes for secondary channels, what counts towards their thresholds.
    pub secondaries: Row,
    /// The same for a PPDU that has this `color`, against the thresholds that OBSS-PD levels raise.
    colored_secondaries: Row,
    /// That of the transmitter, if it matters to those.
    color: u8,
    /// These two are kept only for [`fade`](Self::fade). The first is by candidate.
    lock_limits: Vec<LockLimits>,
    in_secondaries: Vec<InSecondary>,
}

impl Footprint {
    pub fn new(vector: TxVector, color: u8) -> Self {
        Self {
            vector,
            primary: Row::default(),
            candidates: Vec::new(),
            payloads: Row::default(),
            secondaries: Row::default(),
            colored_secondaries: Row::default(),
            color,
            lock_limits: Vec::new(),
            in_secondaries: Vec::new(),
        }
    }

    pub fn is_that_of(&self, vector: TxVector) -> bool {
        let reach = |vector: TxVector| (vector.width(), vector.power_cut_db());
        reach(self.vector) == reach(vector)
    }

    /// What counts towards the thresholds of the secondary channels where OBSS-PD levels raise them.
    pub fn against_levels(&self, vector: TxVector) -> &Row {
        match vector.bss_color() {
            0 => &self.secondaries,
            _ => &self.colored_secondaries,
        }
    }

    fn add_to_secondary(&mut self, one: &InSecondary, power: i64) {
        let counted = |holds_from| {
            if power >= holds_from {
                one.sum_threshold
            } else {
                power
            }
        };
        self.secondaries
            .push(one.lane, counted(one.holds_from), true);
        if let Some(holds_from) = one.colored_holds_from {
            self.colored_secondaries
                .push(one.lane, counted(holds_from), true);
        }
    }

    /// Hearers must come in order.
    pub fn add(&mut self, hearer: &Hearer, arrival: Arrival) {
        let station = hearer.station as usize;
        let power = units(arrival.within(Width::Mhz20));
        self.primary.push(hearer.station, power, hearer.contends);
        for (lane, width) in hearer.payloads.of(station) {
            self.payloads
                .push(lane as u32, units(arrival.within(width)), false);
        }
        let colored = arrival.foreign(hearer.obss_pd.filter(|_| hearer.color != self.color));
        for (lane, width) in hearer.secondaries.of(station) {
            let one = InSecondary {
                station: hearer.station,
                lane: lane as u32,
                power: units(arrival.in_secondary(width)),
                holds_from: units(arrival.secondary_threshold(width)),
                colored_holds_from: (self.color != 0)
                    .then(|| units(colored.secondary_threshold(width))),
                sum_threshold: units(arrival.front_end().secondary_energy(width)),
            };
            self.add_to_secondary(&one, one.power);
            self.in_secondaries.extend(hearer.highest_gain.map(|_| one));
        }
        if !arrival
            .raised(hearer.highest_gain.unwrap_or_default())
            .can_lock()
        {
            return;
        }
        let fit = match hearer.payloads.find(station, self.vector.width()) {
            _ if !arrival.fits() => Fit::TooWide,
            Some(_) => Fit::Uneven,
            None => Fit::Even,
        };
        self.candidates.push(Candidate {
            station: hearer.station,
            fit,
            power,
            locks_up_to: power + lock_tolerance(power) - hearer.noise,
        });
        self.lock_limits
            .extend(hearer.highest_gain.map(|_| LockLimits {
                least_power: units(arrival.front_end().preamble.into()),
                noise: hearer.noise,
            }));
    }

    /// Makes this copy of `mean` the footprint of a PPDU that has this `gain` at each station.
    pub fn fade(&mut self, mean: &Self, payloads: &Lanes, gain: impl Fn(usize) -> f64) {
        let faded = |station, power: i64| ((power as f64 * gain(station)) as i64).min(STRONGEST);
        self.primary.derive(&mean.primary, faded);
        let in_lane = |lane, power| faded(payloads.station(lane), power);
        self.payloads.derive(&mean.payloads, in_lane);
        self.secondaries.clear();
        self.colored_secondaries.clear();
        for one in &mean.in_secondaries {
            self.add_to_secondary(one, faded(one.station as usize, one.power));
        }
        let given = mean.candidates.iter().zip(&mean.lock_limits);
        for (own, (candidate, limits)) in self.candidates.iter_mut().zip(given) {
            own.power = faded(candidate.station as usize, candidate.power);
            own.locks_up_to = match own.power >= limits.least_power {
                true => own.power + lock_tolerance(own.power) - limits.noise,
                false => -1,
            };
        }
    }

    pub fn shrink_to_fit(&mut self) {
        for row in [
            &mut self.primary,
            &mut self.payloads,
            &mut self.secondaries,
            &mut self.colored_secondaries,
        ] {
            row.shrink_to_fit();
        }
    }

    pub fn prefetch(&self) {
        self.primary.prefetch();
        fetch_all(&self.candidates);
    }
}
