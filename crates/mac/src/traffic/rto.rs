//! TCP's retransmission timeout (RFC 6298), with the 200 ms floor of ns-2 and Linux.

use dcf_phy::Duration;

const INITIAL: Duration = Duration::from_millis(1_000);
const SHORTEST: Duration = Duration::from_millis(200);
const LONGEST: Duration = Duration::from_millis(60_000);

#[derive(Debug, Clone)]
pub(crate) struct Rto {
    /// SRTT and RTTVAR in microseconds, once there is a sample.
    estimate: Option<(i64, i64)>,
    pub timeout: Duration,
}

impl Rto {
    pub const NEW: Self = Self {
        estimate: None,
        timeout: INITIAL,
    };

    pub fn sample(&mut self, round_trip: Duration) {
        let sample = round_trip.nanos() / 1_000;
        let (smoothed, variation) = match self.estimate {
            None => (sample, sample / 2),
            Some((smoothed, variation)) => (
                (7 * smoothed + sample) / 8,
                (3 * variation + (smoothed - sample).abs()) / 4,
            ),
        };
        self.estimate = Some((smoothed, variation));
        self.timeout = Duration::from_micros(smoothed + 4 * variation).clamp(SHORTEST, LONGEST);
    }

    pub fn back_off(&mut self) {
        self.timeout = (self.timeout * 2).min(LONGEST);
    }
}
