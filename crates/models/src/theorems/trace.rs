//! The statistics of one run on the network of Fig. 1, and each theorem's measure on them.

use super::{C, EDGES, worst};
use crate::ideal::engine::{AfterFreeze, TICKS_PER_UNIT};
use crate::ideal::{IdealError, Network, Run};

pub(super) const LINKS: usize = 4;
/// A state has a bit for each link, set while it transmits.
const STATES: usize = 1 << LINKS;
/// Residual times are counted in this many equally likely classes.
const BINS: usize = 32;

/// What followed one link's transitions out of one state.
#[derive(Debug, Clone, Copy, Default)]
struct Transition {
    count: u64,
    /// How often each link made the next transition.
    followed_by: [u64; LINKS],
    /// A histogram of each link's residual time at that instant.
    residuals: [[u64; BINS]; LINKS],
}

/// The statistics of a run. Those of residual times assume uniform countdowns and fixed
/// transmissions.
#[derive(Debug)]
pub(super) struct Trace {
    /// The time spent in each state.
    ticks: [u64; STATES],
    /// By the state left and the link that starts or stops.
    transitions: Vec<[Transition; LINKS]>,
}

impl Trace {
    pub(super) fn record(
        network: &Network,
        run: Run,
        after_freeze: AfterFreeze,
    ) -> Result<Self, IdealError> {
        let mut trace = Self {
            ticks: [0; STATES],
            transitions: vec![Default::default(); STATES],
        };
        // The network is connected, and numbered breadth first, so its one engine keeps the indices.
        for mut engine in network.engines(run, after_freeze)? {
            let (mut state, mut since) = (0, 0);
            let mut previous: Option<(usize, usize)> = None;
            while let Some(link) = engine.step() {
                trace.ticks[state] += engine.now() - since;
                if let Some((state, earlier)) = previous {
                    trace.transitions[state][earlier].followed_by[link] += 1;
                }
                let transition = &mut trace.transitions[state][link];
                transition.count += 1;
                for other in others(link) {
                    let bin = residual_bin(engine.residual(other), transmits(state, other));
                    transition.residuals[other][bin] += 1;
                }
                previous = Some((state, link));
                (state, since) = (toggled(state, link), engine.now());
            }
        }
        Ok(trace)
    }

    pub(super) fn airtime(&self) -> [f64; LINKS] {
        let total: u64 = self.ticks.iter().sum();
        std::array::from_fn(|link| {
            let states = (0..STATES).filter(|&state| transmits(state, link));
            states.map(|state| self.ticks[state]).sum::<u64>() as f64 / total as f64
        })
    }

    /// Lemma 1.
    pub(super) fn transition_imbalance(&self) -> f64 {
        worst(starts().map(|(state, link)| {
            let back = &self.transitions[toggled(state, link)][link];
            imbalance(self.transitions[state][link].count, back.count)
        }))
    }

    /// Lemma 2.
    pub(super) fn rate_ratio_error(&self) -> f64 {
        let rate = |state: usize, link: usize| {
            self.transitions[state][link].count as f64 / self.ticks[state] as f64
        };
        worst(starts().map(|(s, link)| rate(toggled(s, link), link) / rate(s, link) / C - 1.0))
    }

    /// Section 4.4, on paths of three different states.
    pub(super) fn path_imbalance(&self) -> f64 {
        let paths =
            moves().flat_map(|(state, first)| others(first).map(move |l| (state, first, l)));
        worst(paths.filter_map(|(state, first, second)| {
            let last = toggled(toggled(state, first), second);
            let forward = self.transitions[state][first].followed_by[second];
            let backward = self.transitions[last][second].followed_by[first];
            // Fixed transmissions end in the order they began, which rules some paths out.
            (forward + backward > 0).then(|| imbalance(forward, backward))
        }))
    }

    /// Theorem 2.
    pub(super) fn conditional_error(&self) -> f64 {
        worst(starts().map(|(state, link)| {
            let (off, on) = (self.ticks[state], self.ticks[toggled(state, link)]);
            on as f64 / (on + off) as f64 - 1.0 / (1.0 + C)
        }))
    }

    /// Section 4.2, for every kind of transition and every other link.
    pub(super) fn residual_distance(&self) -> f64 {
        worst(moves().flat_map(|(state, link)| {
            let Transition {
                count, residuals, ..
            } = &self.transitions[state][link];
            others(link).map(move |other| {
                let mut below = 0;
                worst(residuals[other].iter().zip(1..).map(|(samples, bins)| {
                    below += samples;
                    below as f64 / *count as f64 - f64::from(bins) / BINS as f64
                }))
            })
        }))
    }
}

/// The class of a residual time, by the probability of a longer one at a random instant.
fn residual_bin(ticks: u64, transmitting: bool) -> usize {
    let time = ticks as f64 / TICKS_PER_UNIT;
    let longer = if transmitting {
        1.0 - time
    } else {
        (1.0 - time / (2.0 * C)).powi(2)
    };
    ((longer * BINS as f64) as usize).min(BINS - 1)
}

fn imbalance(forward: u64, backward: u64) -> f64 {
    forward.abs_diff(backward) as f64 / (forward + backward) as f64
}

/// Every feasible state, with each link that can start or stop in it.
fn moves() -> impl Iterator<Item = (usize, usize)> {
    let feasible = |state| {
        !EDGES
            .iter()
            .any(|&(a, b)| transmits(state, a) && transmits(state, b))
    };
    (0..STATES)
        .flat_map(|state| (0..LINKS).map(move |link| (state, link)))
        .filter(move |&(state, link)| feasible(state) && feasible(toggled(state, link)))
}

/// Every feasible state, with each link that can start in it.
fn starts() -> impl Iterator<Item = (usize, usize)> {
    moves().filter(|&(state, link)| !transmits(state, link))
}

fn others(link: usize) -> impl Iterator<Item = usize> {
    (1..LINKS).map(move |offset| (link + offset) % LINKS)
}

fn transmits(state: usize, link: usize) -> bool {
    state >> link & 1 == 1
}

fn toggled(state: usize, link: usize) -> usize {
    state ^ 1 << link
}
