//! The five steps of the back-of-the-envelope method.

use std::sync::Arc;

use dcf_models::exact::{Listing, Solver, State, maximal_sets};
use serde::Serialize;

use super::network::Network;
use crate::error::{At, Error, Result};
use crate::models::split::Split;
use crate::models::{Alone, Figure, Row, assumptions};
use crate::plan::{Layout, Plan, Point};
use crate::progress::{Monitor, Progress};
use crate::scenario::Model;

const MOST_SETS: usize = 32;
const MOST_STATES: usize = 64;
/// Sets and states are listed only for graphs of up to this many senders.
const MOST_SENDERS: usize = 64;

/// One link in BoE, and beside it in the product form.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct BoeLink {
    /// Its name.
    pub link: String,
    /// Its share of what it gets alone.
    pub share: f64,
    /// That, in Mbit/s.
    pub throughput_mbps: f64,
    /// Its airtime in the product form, which needs a window above 0.
    pub product_form_airtime: Option<f64>,
    /// Its normalized throughput there.
    pub product_form_normalized: Option<f64>,
    /// What it gets alone, in Mbit/s.
    pub alone_mbps: f64,
    /// In a small graph, the number of maximum sets that its sender is in, in decimal digits.
    pub sets: Option<String>,
}

/// One state of the product form.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SenderState {
    /// Those that send together.
    pub senders: Vec<String>,
    /// The share of the time spent so.
    pub probability: f64,
}

/// What [`boe`] counted. A link that owns its stations is a sender, under its own name.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Boe {
    /// The size of the maximum independent sets.
    pub mis_size: usize,
    /// Their number, in decimal digits, as it can be of any size.
    pub mis_count: String,
    /// The number of all independent sets, likewise.
    pub independent_set_count: String,
    /// Every link.
    pub links: Vec<BoeLink>,
    /// The maximal sets of senders, if they are few.
    pub maximal_sets: Option<Vec<Vec<String>>>,
    /// The maximum ones, if they are few.
    pub maximum_sets: Option<Vec<Vec<String>>>,
    /// The product form's states with every sender saturated, if they are few.
    pub states: Option<Vec<SenderState>>,
    /// The countdown overhead, if all senders have the same.
    pub c: Option<f64>,
    /// What was ignored or assumed.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) network: Network,
    #[serde(skip)]
    pub(crate) layout: Arc<Layout>,
}

fn if_complete<T>(listing: Listing<T>) -> Option<Vec<T>> {
    listing.complete.then_some(listing.items)
}

fn links(point: &Point, small: Option<&Solver>, progress: Progress) -> Result<Vec<BoeLink>> {
    let alone = Alone::new(point, progress)?;
    let rows = Model::Boe.rows(point, &alone, progress)?.rows;
    let product_form = match Model::ProductForm.rows(point, &alone, progress) {
        Err(Error::Input(_)) => Vec::new(),
        solved => solved?.rows,
    };
    let counts = small.and_then(|solver| solver.boe_counts().ok());
    let link = |(at, row): (usize, &Row)| BoeLink {
        link: row.link.clone(),
        share: row.share(),
        throughput_mbps: row.mbps(),
        product_form_airtime: product_form
            .get(at)
            .and_then(|row| row.get(Figure::Airtime)),
        product_form_normalized: product_form
            .get(at)
            .and_then(|row| row.get(Figure::Normalized)),
        alone_mbps: alone.nominal(at),
        sets: counts
            .as_ref()
            .map(|counts| counts[point.layout.sender_of(at)].to_string()),
    };
    Ok(rows.iter().enumerate().map(link).collect())
}

fn count(plan: &Plan, point: &Point, progress: Progress) -> Result<Boe> {
    let layout = &point.layout;
    assumptions::check_applies(Model::Boe, point).at("boe declines")?;
    let solver = layout.solver()?;
    let small = Some(solver).filter(|_| layout.senders.len() <= MOST_SENDERS);
    let names = |set: &Vec<usize>| {
        Vec::from_iter(
            set.iter()
                .map(|&sender| layout.sender_name(sender).to_owned()),
        )
    };
    let named = |sets: Listing<Vec<usize>>| Some(if_complete(sets)?.iter().map(names).collect());
    let state = |state: &State| SenderState {
        senders: names(&state.links),
        probability: state.probability,
    };
    let c = Split::saturated(point).overheads(point);
    let states = small.and_then(|solver| if_complete(solver.states(&c, MOST_STATES).ok()?));
    Ok(Boe {
        mis_size: layout.boe()?.mis_size,
        mis_count: layout.boe()?.mis_count.to_string(),
        independent_set_count: solver.independent_set_count().to_string(),
        links: links(point, small, progress)?,
        maximal_sets: small.and_then(|solver| named(maximal_sets(solver.graph(), MOST_SETS))),
        maximum_sets: small.and_then(|solver| named(solver.maximum_sets(MOST_SETS))),
        states: states.map(|states| states.iter().map(state).collect()),
        c: c.iter().all(|&other| other == c[0]).then_some(c[0]),
        warnings: [
            point.warnings.clone(),
            assumptions::broken(Model::Boe, point),
        ]
        .concat(),
        network: Network::of(plan, point),
        layout: layout.clone(),
    })
}

/// Counts the maximum independent sets of a plan's only point, and gives each link's share.
pub fn boe(plan: &Plan, monitor: &dyn Monitor) -> Result<Boe, Error> {
    let point = plan.single("boe")?;
    let progress = Progress::stage(monitor, "Counting");
    progress
        .interruptible(|| count(plan, point, progress))
        .at(&plan.scenario.origin)
}
