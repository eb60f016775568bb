//! What the twin's MAC asks of its two models of the air.

use dcf_phy::{Instant, Width};

use super::reuse::PowerLimit;
use crate::Frame;

/// A transmission. Times are in microseconds.
#[derive(Clone)]
pub struct Ppdu {
    pub transmitter: usize,
    pub addressee: Option<usize>,
    pub hop: usize,
    pub frame: Frame,
    pub start: i64,
    pub end: i64,
    /// Where each subframe starts, and then where the last ends.
    pub bounds: Vec<Instant>,
    /// For each subframe, whether noise spoils it at the addressee.
    pub noise: Vec<bool>,
}

impl Ppdu {
    pub fn header_end(&self) -> i64 {
        self.start + super::micros(self.frame.mode.start_delay())
    }

    /// For each subframe, whether noise leaves it whole at `station`.
    pub fn spared_at(&self, station: usize) -> Vec<bool> {
        let is_addressee = self.addressee == Some(station);
        self.noise
            .iter()
            .map(|&hit| !(hit && is_addressee))
            .collect()
    }
}

/// What receptions leave behind at a station.
#[derive(Clone, Default)]
pub struct Carrier {
    pub nav: i64,
    /// When an RTS's NAV is cleared, unless a reception starts first.
    pub nav_reset: Option<i64>,
    /// When the NAV was last reset, and where it had ended.
    pub lapsed: Option<(i64, i64)>,
    pub eifs_from: Option<i64>,
}

/// The end of a frame, which a station's MAC is told of.
pub struct Arrival {
    pub station: usize,
    pub ppdu: Ppdu,
    /// For each subframe.
    pub is_good: Vec<bool>,
    /// Whether spatial reuse ignores what it reserves.
    pub is_ignored: bool,
}

pub trait Air {
    fn start(&mut self, ppdu: Ppdu);

    /// Takes the signals that end now off the air.
    fn end(&mut self, now: i64, carriers: &mut [Carrier]) -> Vec<Arrival>;

    /// With this microsecond's signals all on the air, sees what they do at `station`.
    fn listen(&mut self, station: usize, now: i64, carrier: &mut Carrier);

    /// Whether the signals now on the air keep `station` from counting a slot `at` that instant.
    fn is_sensed(&self, station: usize, at: i64) -> bool;

    /// Whether a frame that joins a queue finds the medium busy.
    fn is_busy(&self, station: usize, now: i64) -> bool;

    /// The widest PPDU that the secondary channels let `station` start now. `None` if this air has
    /// no channels.
    fn idle_width(&self, _station: usize, _now: i64) -> Option<Width> {
        None
    }

    /// What `station` owes for the PPDUs that it has ignored, if this air has colours.
    fn power_limit(&mut self, _station: usize) -> Option<&mut PowerLimit> {
        None
    }

    /// As [`idle_width`](Self::idle_width), by the thresholds that hold without an OBSS-PD level.
    fn idle_width_without_level(&self, _station: usize, _now: i64) -> Option<Width> {
        None
    }

    /// Its rules that have come into play.
    fn met(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The end of a reception that has started by the timeout.
    fn awaited_until(&self, station: usize, now: i64) -> Option<i64>;
}
