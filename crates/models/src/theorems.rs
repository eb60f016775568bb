//! The theorems of the paper's section 4, measured on the [`ideal`](crate::ideal) simulation.
//!
//! Every check runs on the network of Fig. 1 with c = 0.186. It is made twice: on the ideal
//! network, which must pass, and on a negative control, which must fail. Countdowns are uniform
//! and transmissions fixed, so the process of states is not Markovian and no check holds trivially.

mod trace;

use dcf_graph::{Graph, GraphError};

use crate::ideal::engine::AfterFreeze;
use crate::ideal::{Distribution, IdealError, LinkTiming, MixturePart, Network, Run};
use trace::{LINKS, Trace};

/// The edges of the paper's Fig. 1.
const EDGES: [(usize, usize); 4] = [(0, 1), (1, 2), (1, 3), (2, 3)];
/// The countdown overhead of 802.11b.
const C: f64 = 0.186;
/// Mean transmission times in each run of the ideal network. Every transition then happens over 100,000 times.
const LENGTH: f64 = 2e6;
const CONTROL: &str = "a countdown that restarts instead of freezing";

/// Why the checks could not be run.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TheoremError {
    /// The network could not be built.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// The network could not be simulated.
    #[error(transparent)]
    Ideal(#[from] IdealError),
}

/// One theorem, measured.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// A short name.
    pub name: &'static str,
    /// What the theorem says, and what the deviation measures, in one line.
    pub statement: &'static str,
    /// The worst deviation on the ideal network.
    pub deviation: f64,
    /// The largest deviation that sampling noise may explain. It does not depend on the seed.
    pub tolerance: f64,
    /// A network for which the theorem does not hold.
    pub control: &'static str,
    /// The same measure on that network.
    pub control_deviation: f64,
}

impl Check {
    /// Whether the ideal network is within the tolerance and the control is outside it.
    pub fn passed(&self) -> bool {
        self.deviation <= self.tolerance && self.control_deviation > self.tolerance
    }
}

/// Measures every theorem. This takes about two CPU seconds.
pub fn check_all(seed: u64) -> Result<Vec<Check>, TheoremError> {
    use Distribution::{Exponential, Fixed, Gamma, Mixture, Uniform};

    let graph = Graph::numbered(LINKS, EDGES)?;
    let timings = [LinkTiming::new(C); LINKS];
    let run = Run::new(LENGTH).seed(seed);
    let network = Network::new(&graph, &timings, &Uniform, &Fixed)?;
    let ideal = Trace::record(&network, run, AfterFreeze::Resume)?;
    let control = Trace::record(&network, run, AfterFreeze::Restart)?;
    // That control unbalances the flows by under 1%, too close to the noise. A restart matters
    // more when countdowns vary widely.
    let erratic = Network::new(&graph, &timings, &Gamma { shape: 0.25 }, &Exponential)?;
    let erratic_control = Trace::record(
        &erratic,
        Run::new(LENGTH / 2.0).seed(seed),
        AfterFreeze::Restart,
    )?;

    let two_sizes = Mixture(vec![
        MixturePart::new(1.0, 8.0, 1.0),
        MixturePart::new(1.0, 8.0, 4.0),
    ]);
    let mut airtime_error = product_form_error(ideal.airtime());
    for (countdown, transmission) in [
        (Exponential, Exponential),
        (Fixed, Uniform),
        (Gamma { shape: 2.0 }, two_sizes),
    ] {
        let links = Network::new(&graph, &timings, &countdown, &transmission)?.simulate(run)?;
        let airtime = std::array::from_fn(|link| links[link].airtime);
        airtime_error = airtime_error.max(product_form_error(airtime));
    }

    let check = |name, statement, tolerance, measure: fn(&Trace) -> f64| Check {
        name,
        statement,
        deviation: measure(&ideal),
        tolerance,
        control: CONTROL,
        control_deviation: measure(&control),
    };
    Ok(vec![
        Check {
            deviation: airtime_error,
            ..check(
                "insensitivity",
                "airtime follows equation (4) under four pairs of distributions (absolute error)",
                0.003,
                |trace| product_form_error(trace.airtime()),
            )
        },
        Check {
            control: "a gamma countdown of shape 0.25 that restarts, with exponential transmissions",
            control_deviation: erratic_control.transition_imbalance(),
            ..check(
                "detailed balance",
                "s→s′ happens as often as s′→s (difference ÷ sum of the counts)",
                0.01,
                Trace::transition_imbalance,
            )
        },
        check(
            "rate ratio",
            "p(s′→s)/p(s→s′) = c, where s′ is s with one more link transmitting (relative error)",
            0.03,
            Trace::rate_ratio_error,
        ),
        check(
            "reversibility",
            "s→s′→s″ happens as often as s″→s′→s (difference ÷ sum of the counts)",
            0.03,
            Trace::path_imbalance,
        ),
        check(
            "Markov field",
            "a link with silent neighbours is on 1/(1 + c) of the time, whatever the rest do \
             (absolute error)",
            0.004,
            Trace::conditional_error,
        ),
        check(
            "residual times",
            "at other links' transitions, residual times are distributed as at random instants \
             (Kolmogorov distance)",
            0.015,
            Trace::residual_distance,
        ),
    ])
}

/// The largest distance of the links' airtime from equation (6), which is (4) on Fig. 1.
fn product_form_error(airtime: [f64; LINKS]) -> f64 {
    let pair = 1.0 / (C * C + 4.0 * C + 2.0);
    let single = C * pair;
    let exact = [single + 2.0 * pair, single, single + pair, single + pair];
    worst(airtime.iter().zip(exact).map(|(x, exact)| x - exact))
}

/// The largest magnitude. An error that could not be measured counts as infinite.
fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    let magnitude = |error: f64| {
        if error.is_nan() {
            f64::INFINITY
        } else {
            error.abs()
        }
    };
    errors
        .map(magnitude)
        .reduce(f64::max)
        .unwrap_or(f64::INFINITY)
}
