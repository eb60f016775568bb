//! The named parameters in which ns-2's DCF differs from the standard's.

use dcf_phy::{Duration, Standard};

/// Whose reading of the DCF to follow.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// IEEE 802.11, as ns-3 reads it.
    #[default]
    Standard,
    /// The `Mac/802_11` of ns-2.
    Ns2,
}

/// A PHY's intervals together with a profile's parameters: all that the engine reads of either.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rules {
    pub slot: Duration,
    pub sifs: Duration,
    pub difs: Duration,
    /// From the end of a frame that was not decoded until the backoff may count.
    pub eifs_wait: Duration,
    /// How long a signal is on the air before a station notices it.
    pub sensing_delay: Duration,
    /// Whether a backoff is drawn from 0..=CW rather than 0..CW.
    pub window_is_inclusive: bool,
    /// Whether 802.11b's airtime is rounded up to a microsecond.
    pub rounds_airtime: bool,
    /// Whether every undecoded signal starts an EIFS that nothing cancels, rather than only a
    /// locked frame that failed.
    pub eifs_after_every_signal: bool,
    /// Whether a signal too weak to decode is locked onto like any other.
    pub locks_onto_energy: bool,
    /// Whether a frame that finds the medium idle and no backoff running goes out without one.
    pub immediate_access: bool,
    /// If set, a timeout waits for the whole response and this margin, not just for its header.
    pub timeout_margin: Option<Duration>,
}

impl Rules {
    pub fn new(standard: Standard, profile: Profile) -> Self {
        let timing = standard.timing();
        let standard = Self {
            slot: timing.slot,
            sifs: timing.sifs,
            difs: timing.difs,
            eifs_wait: timing.eifs,
            sensing_delay: Duration::from_micros(4),
            window_is_inclusive: true,
            rounds_airtime: true,
            eifs_after_every_signal: false,
            locks_onto_energy: false,
            immediate_access: true,
            timeout_margin: None,
        };
        match profile {
            Profile::Standard => standard,
            Profile::Ns2 => Self {
                eifs_wait: timing.eifs + timing.difs,
                sensing_delay: Duration::ZERO,
                window_is_inclusive: false,
                rounds_airtime: false,
                eifs_after_every_signal: true,
                locks_onto_energy: true,
                immediate_access: false,
                timeout_margin: Some(Duration::from_micros(4)),
                ..standard
            },
        }
    }

    /// How many different backoffs a contention window of `cw` allows.
    #[inline]
    pub fn backoff_choices(&self, cw: u32) -> u32 {
        cw.saturating_add(self.window_is_inclusive.into()).max(1)
    }
}
