//! Short simulations of trial windows. Their work is bounded by a number of simulated exchanges,
//! never by a clock.

use std::cell::Cell;

use dcf_phy::Duration;

use super::writing::Writer;
use crate::analysis::need;
use crate::error::Result;
use crate::models::Alone;
use crate::plan::{Point, Run};
use crate::progress::Progress;
use crate::scenario::Model;

/// A length of simulation, in exchanges that fit into it. A large network gets a shorter one.
struct Exchanges {
    of_one_link: f64,
    of_all_links: f64,
}

const FULL_TRIAL: Exchanges = Exchanges {
    of_one_link: 3e5,
    of_all_links: 1.2e7,
};
const ALL_TRIALS: Exchanges = Exchanges {
    of_one_link: 9e6,
    of_all_links: 4e8,
};
const SHORTEST_TRIAL_EXCHANGES: f64 = 2000.0;
const REPLICATIONS: u64 = 2;
const WARMUP_SHARE: f64 = 0.04;

impl Exchanges {
    fn per_link(&self, point: &Point) -> f64 {
        self.of_one_link
            .min(self.of_all_links / point.links.len() as f64)
    }
}

/// Windows, with each link's satisfaction under them.
#[derive(Clone)]
pub struct Trial {
    pub windows: Vec<u32>,
    pub shares: Vec<f64>,
}

pub struct Trials<'a> {
    /// A trial is of the scenario as it would be written.
    pub writer: &'a Writer<'a>,
    run: Run,
    /// What the links get alone with their untuned windows: a unit that tuning cannot move.
    alone: Alone,
    full_seconds: f64,
    /// In full trials.
    pub budget: f64,
    spent: Cell<f64>,
    progress: Progress<'a>,
}

impl<'a> Trials<'a> {
    pub fn new(point: &Point, writer: &'a Writer, progress: Progress<'a>) -> Result<Self> {
        let exchanges = point
            .links
            .iter()
            .map(|link| link.nominal().transmission_time.seconds());
        let exchange = exchanges.sum::<f64>() / point.links.len() as f64;
        let full_seconds = exchange * FULL_TRIAL.per_link(point).max(SHORTEST_TRIAL_EXCHANGES);
        let mut point = point.clone();
        point.run.replications = REPLICATIONS;
        point.run.precision = None;
        // Another seed than the scenario's, so that the final check is not what was tuned on.
        point.run.seed = !point.run.seed;
        set_length(&mut point, full_seconds);
        Ok(Self {
            alone: Alone::new(&point, progress)?,
            budget: ALL_TRIALS.per_link(&point) / FULL_TRIAL.per_link(&point),
            writer,
            run: point.run,
            full_seconds,
            spent: Cell::new(0.0),
            progress,
        })
    }

    /// In full trials.
    pub fn left(&self) -> f64 {
        self.budget - self.spent.get()
    }

    /// A trial of this `fraction` of the full length.
    pub fn run(&self, windows: Vec<u32>, fraction: f64) -> Result<Trial> {
        self.spent.set(self.spent.get() + fraction);
        let windows = self.writer.settled(windows);
        let mut point = self.writer.write(&windows)?.first().clone();
        point.run = self.run;
        set_length(&mut point, self.full_seconds * fraction);
        let progress = self.progress.part(fraction / self.budget);
        let rows = Model::Dcf.rows(&point, &self.alone, progress)?.rows;
        Ok(Trial {
            windows,
            shares: need::satisfaction(&point, &rows),
        })
    }
}

fn set_length(point: &mut Point, seconds: f64) {
    let each = seconds / REPLICATIONS as f64;
    point.run.length = Duration::from_seconds(each);
    point.run.warmup = Duration::from_seconds(each * WARMUP_SHARE);
}
