//! The ideal CSMA network of the paper's sections 3.2 and 4.4, simulated event by event.
//!
//! A link counts down for a random time and then transmits for a random time. Its countdown
//! freezes while any neighbour transmits. Time has no slots, so nothing collides. In the long
//! run the airtime shares are those of equation (4), whatever the two distributions are.
//!
//! ```
//! use dcf_graph::Graph;
//! use dcf_models::ideal::{Distribution, LinkTiming, Network, Run};
//!
//! let pair = Graph::numbered(2, [(0, 1)])?;
//! let timing = [LinkTiming::new(0.5); 2];
//! let network = Network::new(&pair, &timing, &Distribution::Uniform, &Distribution::Fixed)?;
//! let links = network.simulate(Run::new(100_000.0).warmup(100.0).seed(7))?;
//! assert!((links[0].airtime - 1.0 / 2.5).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agenda;
mod component;
mod distribution;
pub(crate) mod engine;

use dcf_graph::Graph;

use crate::cancel;
use component::Component;
use distribution::Sampler;
pub use distribution::{Distribution, MixturePart};
use engine::{AfterFreeze, Engine, Means, TICKS_PER_UNIT, Window};

/// The shortest mean duration, in units: some 43 ticks. Below it rounding would show.
const MIN_MEAN: f64 = 1e-8;
/// The longest run and the longest mean duration, in units: under 2⁶³ ticks.
const MAX_TIME: f64 = 2e9;

/// Why an ideal network cannot be simulated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum IdealError {
    /// The timings do not match the links one for one.
    #[error("{timings} timings were given for {links} links; give one for each link")]
    TimingCount {
        /// The number of links in the graph.
        links: usize,
        /// The number of timings given.
        timings: usize,
    },
    /// A link's mean countdown or transmission does not fit the clock.
    #[error(
        "link `{link}` has c = {c:?} and a relative transmission time of {transmission:?}; \
         keep that time, and c times it, between 1e-8 and 2e9"
    )]
    Timing {
        /// The link's name.
        link: String,
        /// Its countdown overhead.
        c: f64,
        /// Its relative mean transmission time.
        transmission: f64,
    },
    /// The warm-up or the length does not fit the clock.
    #[error(
        "cannot simulate {length:?} transmission times after a warm-up of {warmup:?}; give a \
         length of at least 1e-8 and a warm-up of at least 0, together at most 2e9"
    )]
    RunLength {
        /// The warm-up asked for.
        warmup: f64,
        /// The length asked for.
        length: f64,
    },
    /// A gamma shape is out of range.
    #[error("a gamma shape of {0:?} is out of range; give one between 0.001 and 1e9")]
    Shape(f64),
    /// A mixture has no parts.
    #[error("the mixture has no parts; give at least one")]
    EmptyMixture,
    /// A part of a mixture has an unusable weight or mean.
    #[error(
        "part {0} of the mixture has a weight or mean out of range; give both between 1e-9 and 1e9"
    )]
    MixturePart(usize),
}

/// One link's mean durations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LinkTiming {
    /// The link's mean countdown divided by its own mean transmission time.
    pub c: f64,
    /// The link's mean transmission time, in the unit in which a [`Run`] is measured.
    pub transmission: f64,
}

impl LinkTiming {
    /// A link whose mean transmission time is one unit.
    pub fn new(c: f64) -> Self {
        Self {
            c,
            transmission: 1.0,
        }
    }

    /// Sets the mean transmission time. The mean countdown is `c` times it.
    #[must_use]
    pub fn transmission(self, transmission: f64) -> Self {
        Self {
            transmission,
            ..self
        }
    }

    fn means(self, link: &str) -> Result<Means, IdealError> {
        let Self { c, transmission } = self;
        let ticks = |mean: f64| {
            if (MIN_MEAN..=MAX_TIME).contains(&mean) {
                return Ok(mean * TICKS_PER_UNIT);
            }
            let link = link.to_owned();
            Err(IdealError::Timing {
                link,
                c,
                transmission,
            })
        };
        Ok(Means {
            countdown: ticks(c * transmission)?,
            transmission: ticks(transmission)?,
        })
    }
}

/// One replication. Times are in units of the mean transmission time of a link whose
/// [`LinkTiming::transmission`] is 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Run {
    warmup: f64,
    length: f64,
    seed: u64,
    replication: u64,
}

impl Run {
    /// Measures for `length`, with no warm-up, as replication 0 of seed 0.
    pub fn new(length: f64) -> Self {
        Self {
            warmup: 0.0,
            length,
            seed: 0,
            replication: 0,
        }
    }

    /// Sets the time simulated before measuring starts.
    #[must_use]
    pub fn warmup(self, warmup: f64) -> Self {
        Self { warmup, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the replication's index. Replications of one seed are independent.
    #[must_use]
    pub fn replication(self, replication: u64) -> Self {
        Self {
            replication,
            ..self
        }
    }

    /// Checks that the times fit the simulation's clock, without running anything.
    pub fn validate(self) -> Result<(), IdealError> {
        self.window().map(drop)
    }

    fn window(self) -> Result<Window, IdealError> {
        let Self { warmup, length, .. } = self;
        if !(warmup >= 0.0 && length >= MIN_MEAN && warmup + length <= MAX_TIME) {
            return Err(IdealError::RunLength { warmup, length });
        }
        let start = (warmup * TICKS_PER_UNIT) as u64;
        let end = start + (length * TICKS_PER_UNIT) as u64;
        Ok(Window { start, end })
    }
}

/// What one link did after the warm-up.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct LinkOutcome {
    /// The share of time it spent transmitting: the paper's xᵢ.
    pub airtime: f64,
    /// The same in the first half of the measured time. If the halves differ in every
    /// replication, the network had not settled.
    pub first_half_airtime: f64,
    /// The transmissions it completed.
    pub transmissions: u64,
}

/// A checked network, which any number of replications may share.
#[derive(Debug, Clone)]
pub struct Network {
    /// Parts do not interact, and simulating one at a time keeps its state in the cache.
    components: Vec<Component>,
    links: usize,
    countdown: Sampler,
    transmission: Sampler,
}

impl Network {
    /// Checks and builds a network. `timings` has one entry for each link of `graph`.
    pub fn new(
        graph: &Graph,
        timings: &[LinkTiming],
        countdown: &Distribution,
        transmission: &Distribution,
    ) -> Result<Self, IdealError> {
        if timings.len() != graph.len() {
            return Err(IdealError::TimingCount {
                links: graph.len(),
                timings: timings.len(),
            });
        }
        let means = timings
            .iter()
            .zip(graph.names())
            .map(|(timing, name)| timing.means(name))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            countdown: Sampler::new(countdown)?,
            transmission: Sampler::new(transmission)?,
            components: Component::split(graph, &means),
            links: graph.len(),
        })
    }

    /// Simulates one replication and returns each link's outcome, by index.
    ///
    /// A link's random numbers depend only on the seed, the replication and its name, so
    /// reordering the links, or adding links that it is not connected to, changes nothing for it.
    ///
    /// With a small c, a large lattice-like network can stay in one pattern for longer than any
    /// run. Judge a result by its spread over replications.
    pub fn simulate(&self, run: Run) -> Result<Vec<LinkOutcome>, IdealError> {
        let mut outcomes = vec![LinkOutcome::default(); self.links];
        let engines = self.engines(run, AfterFreeze::Resume)?;
        for (component, mut engine) in self.components.iter().zip(engines) {
            let mut transitions = 0;
            while engine.step().is_some() {
                cancel::checkpoint_at(transitions);
                transitions = transitions.wrapping_add(1);
            }
            for (member, outcome) in component.members.iter().zip(engine.outcomes()) {
                outcomes[member.index] = outcome;
            }
        }
        Ok(outcomes)
    }

    /// An engine at time 0 for each connected part.
    pub(crate) fn engines(
        &self,
        run: Run,
        after_freeze: AfterFreeze,
    ) -> Result<impl Iterator<Item = Engine<'_>>, IdealError> {
        let window = run.window()?;
        let components = self.components.iter();
        Ok(components.map(move |part| Engine::new(self, part, run, window, after_freeze)))
    }
}
