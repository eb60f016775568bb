//! How a contender competes for the medium.

use dcf_phy::{Duration, Timing};

use super::{Checked, require, within};

const MAX_WINDOW: u32 = (1 << 20) - 1;
/// Keeps a backoff within the reach of the timers, whatever the slot.
const LONGEST_BACKOFF: Duration = Duration::from_millis(100_000);
/// The most that a Duration field can reserve.
pub(super) const LONGEST_TXOP: Duration = Duration::from_micros(32_767);

/// The rules by which a station counts its backoff.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Access {
    /// One contender, which counts whole idle slots.
    Dcf,
    /// A contender for each access category, which counts slot boundaries. Frames are QoS data.
    Edca,
}

/// The parameters of one contender.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Contention {
    /// The contention window of a frame's first attempt.
    pub cw_min: u32,
    /// The window at which doubling stops.
    pub cw_max: u32,
    /// The slots that follow SIFS before the backoff counts. DIFS has 2.
    pub aifsn: u32,
    /// How long one access may last. Zero allows one exchange.
    pub txop_limit: Duration,
}

impl Contention {
    pub(crate) fn check(&self, access: Access, timing: Timing) -> Checked {
        check_windows(self.cw_min, self.cw_max, timing.slot)?;
        within("aifsn", self.aifsn, 1, u8::MAX.into())?;
        let aifs = timing.aifs(self.aifsn);
        require(
            self.aifsn > 1
                || aifs > timing.sifs + timing.sensing_delay
                || aifs == timing.sifs + timing.slot,
            "aifsn",
            || {
                format!(
                    "with this DIFS it gives an AIFS of {aifs}, too short to wait for an ACK; use at least 2"
                )
            },
        )?;
        let limit = self.txop_limit;
        let is_in_range = (Duration::ZERO..=LONGEST_TXOP).contains(&limit);
        require(is_in_range, "txop_limit", || {
            format!("{limit} is out of range; use 0 to {LONGEST_TXOP}")
        })?;
        let is_allowed = access == Access::Edca || limit == Duration::ZERO;
        require(is_allowed, "txop_limit", || {
            "the DCF has no TXOP; use EDCA, or a limit of 0".into()
        })
    }

    /// The first field in which the two differ.
    pub(crate) fn difference(&self, other: &Self) -> Option<&'static str> {
        let fields = [
            ("cw_min", self.cw_min == other.cw_min),
            ("cw_max", self.cw_max == other.cw_max),
            ("aifsn", self.aifsn == other.aifsn),
            ("txop_limit", self.txop_limit == other.txop_limit),
        ];
        let differing = fields.into_iter().find(|&(_, agrees)| !agrees);
        differing.map(|(field, _)| field)
    }
}

pub(crate) fn check_windows(cw_min: u32, cw_max: u32, slot: Duration) -> Checked {
    let largest = (LONGEST_BACKOFF.nanos() / slot.nanos()).min(MAX_WINDOW.into()) as u32;
    within("cw_min", cw_min, 0, largest)?;
    within("cw_max", cw_max, 0, largest)?;
    require(cw_min <= cw_max, "cw_min", || {
        format!("{cw_min} is above cw_max, which is {cw_max}; lower it or raise cw_max")
    })
}
