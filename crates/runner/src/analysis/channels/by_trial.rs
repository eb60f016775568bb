//! Plans that allow for each cell's links and load, and choosing among plans by simulation.

use dcf_graph::Graph;
use dcf_models::cell_plan::{Cell, Coupling, Planner};
use dcf_phy::Duration;

use super::cells::Cells;
use crate::analysis::{need, service};
use crate::error::{At, Error, Result};
use crate::models::{Figure, Row};
use crate::plan::{Plan, Point};
use crate::progress::Progress;
use crate::scenario::Model;

/// How many of the planner's plans are simulated.
const PLANS: usize = 4;
/// The length of a trial, in exchanges of the slowest link.
const TRIAL_EXCHANGES: f64 = 5000.0;
const TRIAL_REPLICATIONS: u64 = 2;
/// Its warm-up is at most this share of that.
const WARMUP_SHARE: f64 = 0.25;
/// How much the mean of all links counts beside that of the worst. It decides where the worst links
/// are beyond the help of any plan.
const WEIGHT_OF_ALL: f64 = 0.05;

/// The share of time that a link's traffic needs; 1 if it is never short of frames.
pub fn load(point: &Point, link: usize) -> f64 {
    let settings = &point.links[link];
    let hops = point.roster().hops(link).count() as f64;
    settings.offered_mbps().map_or(1.0, |mbps| {
        (hops * mbps / settings.nominal().alone_mbps()).min(1.0)
    })
}

/// Whether every cell is one saturated link, as BoE takes it to be.
pub fn are_plain(point: &Point, cells: &Cells) -> bool {
    cells.all.len() == point.links.len()
        && (0..point.links.len()).all(|link| load(point, link) >= 1.0)
}

/// A few plans for cells that defer wholly to each other where they conflict, on `count` channels
/// that do not overlap.
pub fn candidates(
    point: &Point,
    cells: &Cells,
    conflicts: &Graph,
    count: usize,
    progress: Progress,
) -> Result<Vec<Vec<usize>>> {
    // With one channel more than it has neighbours, any cell is alone.
    let most_neighbours = (0..conflicts.len())
        .map(|cell| conflicts.degree(cell))
        .max();
    let count = count.min(most_neighbours.unwrap_or_default() + 1);
    let cell = |cell: &super::cells::Cell| {
        let loads = cell.links.iter().map(|&link| load(point, link));
        let busy_links = loads.clone().filter(|&load| load >= 1.0).count();
        Cell::new((0..count).collect())
            .load(loads.sum())
            .weight(busy_links.max(1) as f64)
    };
    let overlap = |a| Vec::from_iter((0..count).map(|b| (a == b).then_some(0)));
    let both_ways = conflicts.edges().flat_map(|(a, b)| [(a, b), (b, a)]);
    let planner = Planner::new(
        &Vec::from_iter(cells.all.iter().map(cell)),
        &Vec::from_iter((0..count).map(overlap)),
        &Vec::from_iter(
            both_ways.map(|(victim, source)| Coupling::new(victim, source).deferral(1.0)),
        ),
    );
    let planner = planner.map_err(Error::input)?;
    let plans = progress
        .interruptible(|| Ok(planner.search(PLANS, point.run.seed, &mut progress.counting())))?;
    Ok(plans.into_iter().map(|plan| plan.channels).collect())
}

/// What a short simulation of a plan gave.
pub struct Trial {
    /// How well the worst links do; higher is better.
    pub score: f64,
    /// How well the worst tenth does at the lower ends of the links' intervals.
    pub assured: f64,
    /// How well each link does, unless no plan can help it.
    pub levels: Vec<Option<f64>>,
}

/// Another seed than the scenario's, so that the final check is not what the plan was chosen on.
pub fn seed(point: &Point) -> u64 {
    !point.run.seed
}

pub fn run(plan: &Plan, seed: u64, progress: Progress) -> Result<Trial> {
    let mut point = plan.first().clone();
    let exchanges = point
        .links
        .iter()
        .map(|link| link.nominal().transmission_time.seconds());
    let seconds = TRIAL_EXCHANGES * exchanges.fold(0.0, f64::max);
    let warmup = Duration::from_seconds(WARMUP_SHARE * seconds);
    point.run.length = point.run.length.min(Duration::from_seconds(seconds));
    point.run.warmup = point.run.warmup.min(warmup);
    point.run.replications = TRIAL_REPLICATIONS;
    judge(point, seed, progress)
}

/// As long and as often as the scenario itself runs.
pub fn run_in_full(plan: &Plan, seed: u64, progress: Progress) -> Result<Trial> {
    judge(plan.first().clone(), seed, progress)
}

fn judge(mut point: Point, seed: u64, progress: Progress) -> Result<Trial> {
    point.run.precision = None;
    point.run.seed = seed;
    let rows = Model::Dcf.solve(&point, progress)?;
    let level = |(link, satisfaction): (usize, f64)| match point.layout.air.sinr() {
        None => Some(satisfaction),
        Some(_) if point.is_out_of_range(link) => None,
        // In Mbit/s, so that a link with a weak signal is the first to get a clear channel.
        Some(_) => Some(satisfaction * point.links[link].nominal().alone_mbps()),
    };
    let satisfactions = need::satisfaction(&point, &rows).into_iter();
    let levels = Vec::from_iter(satisfactions.enumerate().map(level));
    let counted = Vec::from_iter(levels.iter().flatten().copied());
    let mean = counted.iter().sum::<f64>() / counted.len().max(1) as f64;
    let at_least = |(level, row): (&Option<f64>, &Row)| {
        Some((*level)? - row.get(Figure::Ci95).unwrap_or_default())
    };
    Ok(Trial {
        score: service::worst_tenth(counted) + WEIGHT_OF_ALL * mean,
        assured: service::worst_tenth(levels.iter().zip(&rows).filter_map(at_least).collect())
            .max(0.0),
        levels,
    })
}

/// The best of some `candidates`, each of which `apply` makes a plan of; of equals, the first.
pub fn best<T>(
    mut candidates: Vec<T>,
    apply: impl Fn(&T) -> Result<Plan>,
    progress: Progress,
) -> Result<T> {
    if candidates.len() == 1 {
        return Ok(candidates.remove(0));
    }
    let each = progress.part(1.0 / candidates.len() as f64);
    let mut best: Option<(f64, T)> = None;
    for candidate in candidates {
        let plan = apply(&candidate)?;
        let score = run(&plan, seed(plan.first()), each)?.score;
        if best.as_ref().is_none_or(|(highest, _)| score > *highest) {
            best = Some((score, candidate));
        }
    }
    let (_, candidate) = best.ok_or("no plan was found").at("channels")?;
    Ok(candidate)
}
