//! Constant-rate and Poisson sources.

use dcf_phy::{Duration, Instant};

use crate::random::RandomStream;
use crate::{Body, NEVER};

/// Longer than any run: a source with a longer gap sends nothing.
const LONGEST_GAP_NANOS: f64 = 1e18;

#[derive(Debug, Clone)]
pub(crate) struct Arrivals {
    pub next: Instant,
    mean_gap_nanos: f64,
    spacing: Spacing,
}

#[derive(Debug, Clone)]
enum Spacing {
    /// Counting from the first arrival keeps rounding from adding up.
    Constant {
        first: Instant,
        sent: u64,
        /// The share of a gap after which a source that was silent starts.
        phase: f64,
    },
    Exponential(RandomStream),
}

fn after(from: Instant, nanos: f64) -> Instant {
    if nanos < LONGEST_GAP_NANOS {
        (from + Duration::from_nanos(nanos.round() as i64)).min(NEVER)
    } else {
        NEVER
    }
}

impl Arrivals {
    pub fn constant(mean_gap_nanos: f64, mut random: RandomStream) -> Self {
        let first = after(Instant::ZERO, random.below(mean_gap_nanos as u64) as f64);
        let phase = random.below(1 << 32) as f64 / 2f64.powi(32);
        Self::starting(
            first,
            mean_gap_nanos,
            Spacing::Constant {
                first,
                sent: 0,
                phase,
            },
        )
    }

    pub fn poisson(mean_gap_nanos: f64, mut random: RandomStream) -> Self {
        let first = after(Instant::ZERO, random.exponential(mean_gap_nanos) as f64);
        Self::starting(first, mean_gap_nanos, Spacing::Exponential(random))
    }

    fn starting(first: Instant, mean_gap_nanos: f64, spacing: Spacing) -> Self {
        let sends = mean_gap_nanos < LONGEST_GAP_NANOS;
        Self {
            next: if sends { first } else { NEVER },
            mean_gap_nanos,
            spacing,
        }
    }

    /// What is left of the present gap stretches with it, so the same load again changes nothing.
    pub fn set_mean_gap(&mut self, nanos: f64, now: Instant) {
        if nanos == self.mean_gap_nanos {
            return;
        }
        let gaps_left = match (self.next, &mut self.spacing) {
            (NEVER, Spacing::Constant { phase, .. }) => *phase,
            (NEVER, Spacing::Exponential(random)) => random.exponential(1e9) as f64 / 1e9,
            (next, _) => (next - now).nanos() as f64 / self.mean_gap_nanos,
        };
        self.mean_gap_nanos = nanos;
        self.next = after(now, gaps_left * nanos);
        if let Spacing::Constant { first, sent, .. } = &mut self.spacing {
            (*first, *sent) = (self.next, 0);
        }
    }

    pub fn wake(&mut self, out: &mut Vec<Body>) {
        out.push(Body::Datagram);
        self.next = match &mut self.spacing {
            Spacing::Constant { first, sent, .. } => {
                *sent += 1;
                after(*first, *sent as f64 * self.mean_gap_nanos)
            }
            Spacing::Exponential(random) => {
                after(self.next, random.exponential(self.mean_gap_nanos) as f64)
            }
        };
    }
}
