//! Bianchi's model of saturated DCF stations that all hear each other.
//!
//! It assumes that every attempt collides with the same probability, that nothing else loses a
//! frame, and that there is no retry limit. Basic access and RTS/CTS differ only in the
//! [`Timing`]. So do aggregation and a TXOP: a success is then the whole exchange with all its
//! MSDUs as payload, a collision is its first PPDU, and AIFS takes the place of DIFS.
//!
//! ```
//! use dcf_models::bianchi::{Backoff, Timing, solve};
//!
//! let timing = Timing { slot_us: 50.0, success_us: 8982.0, collision_us: 8713.0, payload_us: 8184.0 };
//! let two = solve(2, Backoff::from_stages(32, 3)?, timing)?;
//! assert!((two.throughput - 0.8473).abs() < 5e-5);
//! # Ok::<(), dcf_models::bianchi::BianchiError>(())
//! ```

/// Why Bianchi's model cannot be solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BianchiError {
    /// There are no stations.
    #[error("there are no stations; give at least one")]
    NoStations,
    /// CWmax is below CWmin.
    #[error("CWmax is below CWmin; raise CWmax or lower CWmin")]
    WindowOrder,
    /// W is 0, or W·2ᵐ is too large.
    #[error("W or m is out of range; keep W at least 1 and W·2^m at most 2^32")]
    WindowRange,
    /// A duration is unusable.
    #[error("the {0} time is {1:?} µs; give a finite time above 0")]
    Duration(&'static str, f64),
    /// The payload does not fit in the exchange.
    #[error("the payload takes longer than a successful exchange; include it in the success time")]
    PayloadTooLong,
}

/// The contention window: it doubles after each collision until it reaches its cap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Backoff {
    /// The number of values a first backoff can take: Bianchi's W, which is CWmin + 1.
    first: u64,
    /// The same for the last stage: CWmax + 1.
    cap: u64,
}

impl Backoff {
    /// From the standard's CWmin and CWmax. The last step may be less than a doubling.
    pub fn from_cw(cw_min: u32, cw_max: u32) -> Result<Self, BianchiError> {
        if cw_max < cw_min {
            return Err(BianchiError::WindowOrder);
        }
        Ok(Self {
            first: u64::from(cw_min) + 1,
            cap: u64::from(cw_max) + 1,
        })
    }

    /// From Bianchi's own terms: a first window of `w` slots that doubles `m` times.
    pub fn from_stages(w: u32, m: u32) -> Result<Self, BianchiError> {
        let first = u64::from(w);
        if w == 0 || m > 32 || first << m > 1 << 32 {
            return Err(BianchiError::WindowRange);
        }
        Ok(Self {
            first,
            cap: first << m,
        })
    }

    /// τ for a collision probability `p`: one over the mean number of slots an attempt takes.
    ///
    /// A share pⁱ of attempts is made at stage i or later. Summing over the stages equals
    /// Bianchi's closed form, but has no 0/0 at p = ½ and allows any cap.
    fn attempt_probability(self, p: f64) -> f64 {
        let mut window = self.first;
        let mut mean_window = window as f64;
        let mut reach = 1.0;
        while window < self.cap {
            let next = self.cap.min(2 * window);
            reach *= p;
            mean_window += reach * (next - window) as f64;
            window = next;
        }
        2.0 / (mean_window + 1.0)
    }
}

/// The model's four durations, in microseconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timing {
    /// An idle slot: σ.
    pub slot_us: f64,
    /// How long a success holds the channel, with the DIFS after it: Ts.
    pub success_us: f64,
    /// How long a collision holds the channel, with the wait after it: Tc.
    pub collision_us: f64,
    /// The part of a success that carries payload.
    pub payload_us: f64,
}

impl Timing {
    fn validate(self) -> Result<(), BianchiError> {
        for (name, time) in [
            ("slot", self.slot_us),
            ("success", self.success_us),
            ("collision", self.collision_us),
            ("payload", self.payload_us),
        ] {
            if !(time.is_normal() && time > 0.0) {
                return Err(BianchiError::Duration(name, time));
            }
        }
        if self.payload_us > self.success_us {
            return Err(BianchiError::PayloadTooLong);
        }
        Ok(())
    }
}

/// The model's fixed point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The probability that a station transmits in a slot: τ.
    pub tau: f64,
    /// The probability that an attempt collides: p.
    pub collision_probability: f64,
    /// The share of time that carries delivered payload, over all stations: S.
    pub throughput: f64,
}

/// Solves the model for `stations` identical saturated stations.
pub fn solve(stations: usize, backoff: Backoff, timing: Timing) -> Result<Solution, BianchiError> {
    let others = stations.checked_sub(1).ok_or(BianchiError::NoStations)? as f64;
    timing.validate()?;
    let others_silent = |tau: f64| (1.0 - tau).powf(others);

    // More collisions mean fewer attempts, and so fewer collisions: there is one root.
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        let p = f64::midpoint(low, high);
        if 1.0 - others_silent(backoff.attempt_probability(p)) > p {
            low = p;
        } else {
            high = p;
        }
    }
    let tau = backoff.attempt_probability(low);

    let alone = others_silent(tau);
    let idle = (1.0 - tau) * alone;
    let success = stations as f64 * tau * alone;
    let collision = (1.0 - idle - success).max(0.0);
    let mean_slot =
        idle * timing.slot_us + success * timing.success_us + collision * timing.collision_us;
    Ok(Solution {
        tau,
        collision_probability: 1.0 - alone,
        throughput: success * timing.payload_us / mean_slot,
    })
}
