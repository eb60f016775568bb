//! A network that is advanced step by step, and whose windows, loads and rates can change on the way.

mod changes;

use dcf_mac::Counters;
use dcf_phy::{Duration, Instant};

use crate::error::{Error, Result, refuse};
use crate::models::parts::{self, Part};
use crate::models::{Alone, Row, dcf, stepping};
use crate::plan::{Plan, Point};
use crate::progress::{Monitor, Progress, Silent};

/// As long as a run may be.
const MOST_SECONDS: f64 = 1e6;

/// The first replication of the DCF, from time 0 and without a warm-up. Steps of any lengths
/// deliver the same frames as one.
///
/// ```
/// use dcfsim::{Figure, Plan, Scenario, Silent, analysis::Simulation};
///
/// let mut simulation = Simulation::new(&Plan::new(Scenario::parse("topology: clique:2")?)?)?;
/// simulation.set("per_link.2.mac.cw_min", "255")?;
/// let rows = simulation.step(1.0, &Silent)?;
/// assert!(rows[1].get(Figure::Normalized) < Some(0.2));
/// # Ok::<(), dcfsim::Error>(())
/// ```
#[derive(Clone)]
pub struct Simulation {
    point: Point,
    /// What the links get alone at the start, which stays the unit whatever the windows and rates become.
    alone: Alone,
    parts: Vec<(Part, dcf_mac::Simulation<'static>)>,
    now: Instant,
    /// Whether the last step was cancelled, so that its frames are still counted and parts may lag.
    was_cancelled: bool,
}

impl Simulation {
    /// Sets up a plan's only point, with its `run.seed`.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        let point = plan.single("a simulation")?.clone();
        let start = |part: Part| {
            let simulation = dcf_mac::Simulation::owning(part.network.clone(), point.run.seed, 0);
            (part, simulation)
        };
        Ok(Self {
            alone: Alone::new(&point, Progress::stage(&Silent, "Starting"))?,
            parts: parts::split_with(&point, dcf_mac::NetworkBuilder::let_rates_change)?
                .into_iter()
                .map(start)
                .collect(),
            point,
            now: Instant::ZERO,
            was_cancelled: false,
        })
    }

    /// The simulated seconds so far.
    pub fn seconds(&self) -> f64 {
        (self.now - Instant::ZERO).seconds()
    }

    /// Simulates the next `seconds`, and returns each link's row for them. A cancelled step ends
    /// where it had got to, as [`seconds`](Self::seconds) tells, and its time is in no rows.
    pub fn step(&mut self, seconds: f64, monitor: &dyn Monitor) -> Result<Vec<Row>, Error> {
        let length = Duration::from_seconds(seconds.min(MOST_SECONDS));
        if !(seconds <= MOST_SECONDS && length > Duration::ZERO) {
            refuse!("a step cannot last {seconds} seconds; use 1e-9 to {MOST_SECONDS}");
        }
        let progress = Progress::stage(monitor, "Simulating").part(1.0 / self.parts.len() as f64);
        if self.was_cancelled {
            self.advance_to(self.now, progress.uncounted())?;
            for (_, simulation) in &mut self.parts {
                simulation.take_counters();
            }
        }
        self.advance_to(self.now + length, progress)?;
        let mut counted: Vec<(usize, Counters)> = Vec::with_capacity(self.point.links.len());
        for (part, simulation) in &mut self.parts {
            counted.extend(part.links.iter().copied().zip(simulation.take_counters()));
        }
        counted.sort_by_key(|&(link, _)| link);
        let row =
            |(link, counters)| dcf::row_of_span(&self.point, &self.alone, link, counters, length);
        Ok(counted.into_iter().map(row).collect())
    }

    fn advance_to(&mut self, end: Instant, progress: Progress) -> Result<()> {
        let mut parts = self.parts.iter_mut();
        let result = parts.try_for_each(|(_, part)| stepping::run_until(part, end, progress));
        let reached = self.parts.iter().map(|(_, part)| part.now());
        self.now = reached.fold(self.now, Instant::max);
        self.was_cancelled = result.is_err();
        result
    }
}
