//! The models that solve the contention graph: BoE, the product form, and Ng and Liew's.

use dcf_models::offered_load;

use super::alone::Alone;
use super::bonding;
use super::row::{Figure, Solved};
use super::split::Split;
use crate::error::{Error, Result, refuse};
use crate::plan::{Point, Sender};
use crate::scenario::Model;

/// The split of a sender with light links and its c depend on each other, and settle in a few rounds.
const MOST_ROUNDS: usize = 100;
const SETTLED: f64 = 1e-7;

pub fn boe(point: &Point, alone: &Alone) -> Result<Solved> {
    let shares = &point.layout.boe()?.shares;
    let row = |(link, part): (usize, f64)| {
        let share = shares[point.layout.sender_of(link)] * part;
        let row = alone.row(Model::Boe, point, link, share * alone.nominal(link));
        row.with(Figure::Normalized, share)
    };
    let parts = Split::saturated(point).time_parts(point);
    Ok(Vec::from_iter(parts.into_iter().enumerate().map(row)).into())
}

/// `airtimes` are the senders'.
fn from_airtimes(
    model: Model,
    point: &Point,
    alone: &Alone,
    split: &Split,
    airtimes: &[f64],
) -> Solved {
    let row = |link| {
        let airtime = airtimes[point.layout.sender_of(link)] * split.part(link);
        alone.airtime_row(model, point, link, airtime)
    };
    Vec::from_iter((0..point.links.len()).map(row)).into()
}

/// The airtime that each needs for its load, if it could carry that alone.
pub struct Demands {
    pub of_links: Vec<Option<f64>>,
    pub of_senders: Vec<Option<f64>>,
}

impl Demands {
    pub fn new(point: &Point, alone: &Alone) -> Self {
        let of_link = |link: usize| {
            let light = point.links[link]
                .offered_mbps()
                .filter(|&mbps| mbps < alone.nominal(link));
            light.map(|mbps| mbps / alone.while_sending(point, link))
        };
        let of_links = Vec::from_iter((0..point.links.len()).map(of_link));
        let of_sender = |sender: &Sender| {
            let all: Option<f64> = sender.links.iter().map(|&link| of_links[link]).sum();
            all.filter(|&airtime| airtime < 1.0)
        };
        Self {
            of_senders: point.layout.senders.iter().map(of_sender).collect(),
            of_links,
        }
    }
}

pub fn product_form(point: &Point, alone: &Alone) -> Result<Solved> {
    let bonded = bonding::rows(point, alone)?;
    let mut solved = at_full_widths(point, alone)?;
    for (link, row) in bonded {
        solved.rows[link] = row;
    }
    Ok(solved)
}

fn at_full_widths(point: &Point, alone: &Alone) -> Result<Solved> {
    let solver = point.layout.solver()?;
    let mut split = Split::saturated(point);
    let Demands {
        of_links: demands,
        of_senders,
    } = Demands::new(point, alone);
    if demands.iter().all(Option::is_none) {
        let solved = solver
            .product_form(&split.overheads(point))
            .map_err(Error::input)?;
        return Ok(from_airtimes(
            Model::ProductForm,
            point,
            alone,
            &split,
            &solved.airtimes,
        ));
    }
    for _ in 0..MOST_ROUNDS {
        let solved = offered_load::solve(solver, &split.overheads(point), &of_senders);
        let airtimes: Vec<f64> = solved
            .map_err(Error::input)?
            .iter()
            .map(|sender| sender.airtime)
            .collect();
        let before = std::mem::replace(&mut split, Split::loaded(point, &airtimes, &demands));
        if split.largest_change(&before) < SETTLED {
            return Ok(from_airtimes(
                Model::ProductForm,
                point,
                alone,
                &split,
                &airtimes,
            ));
        }
    }
    refuse!("the shares of the links of one station do not settle under this load; use dcf")
}

pub fn ng_liew(point: &Point, alone: &Alone) -> Result<Solved> {
    let split = Split::saturated(point);
    let airtimes = dcf_models::ng_liew::solve(&point.layout.graph, &split.overheads(point));
    Ok(from_airtimes(
        Model::NgLiew,
        point,
        alone,
        &split,
        &airtimes.map_err(Error::input)?,
    ))
}
