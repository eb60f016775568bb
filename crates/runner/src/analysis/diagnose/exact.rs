//! What the exact models add to a diagnosis, on as much of the graph as they can solve.

use std::collections::BTreeMap;

use dcf_models::diagnosis::{self, Islands, Starved};
use dcf_models::exact::Solver;

use super::result::WhatIf;
use crate::analysis::need::wants_more;
use crate::models::Row;
use crate::models::split::Split;
use crate::plan::Point;
use crate::progress::Progress;

/// Above this share a sender is not shut out by its neighbours, and no blockers are looked for.
const HIGHEST_BLOCKED_SHARE: f64 = 0.5;
const ROUNDING: f64 = 1e-9;

/// A solver for the parts of the graph that are not too wide, and their senders.
pub fn solvable_parts(point: &Point) -> Option<(Solver, Vec<usize>)> {
    let graph = &point.layout.graph;
    let solver =
        |senders: &[usize]| Solver::new(&graph.subgraph(senders), point.layout.budget()).ok();
    let mut parts = Some(graph.components()).filter(|parts| parts.len() > 1)?;
    parts.retain(|part| solver(part).is_some());
    let mut senders = Some(parts.concat()).filter(|senders| !senders.is_empty())?;
    senders.sort_unstable();
    Some((solver(&senders)?, senders))
}

pub struct Exact<'a> {
    point: &'a Point,
    solver: &'a Solver,
    /// The sender at each place of the solver's graph; sorted.
    senders: Vec<usize>,
    shares: Vec<f64>,
    split: Split,
    time_parts: Vec<f64>,
}

impl<'a> Exact<'a> {
    pub fn new(point: &'a Point, solver: &'a Solver, senders: Vec<usize>) -> Self {
        let split = Split::saturated(point);
        Self {
            point,
            solver,
            senders,
            shares: solver.boe().shares,
            time_parts: split.time_parts(point),
            split,
        }
    }

    fn place_of(&self, link: usize) -> Option<usize> {
        self.senders
            .binary_search(&self.point.layout.sender_of(link))
            .ok()
    }

    pub fn boe(&self, link: usize) -> Option<f64> {
        Some(self.shares[self.place_of(link)?] * self.time_parts[link])
    }

    /// The names of the senders at these places.
    pub fn names(&self, places: &[usize]) -> Vec<String> {
        let name = |&place: &usize| {
            self.point
                .layout
                .sender_name(self.senders[place])
                .to_owned()
        };
        places.iter().map(name).collect()
    }

    /// The links of the senders at these places.
    pub fn links(&self, places: &[usize]) -> Vec<usize> {
        let links = |&place: &usize| &self.point.layout.senders[self.senders[place]].links;
        places.iter().flat_map(links).copied().collect()
    }

    /// For those of the `links` that their neighbours shut out, how.
    pub fn blocked(&self, links: &[usize]) -> BTreeMap<usize, Starved> {
        let placed = || {
            links
                .iter()
                .filter_map(|&link| Some((link, self.place_of(link)?)))
        };
        let highest = placed()
            .map(|(_, place)| self.shares[place])
            .fold(0.0, f64::max);
        let all =
            diagnosis::starved_links(self.solver, highest.min(HIGHEST_BLOCKED_SHARE) + ROUNDING);
        let by_place: BTreeMap<_, _> = all
            .into_iter()
            .map(|starved| (starved.link, starved))
            .collect();
        placed()
            .filter_map(|(link, place)| Some((link, by_place.get(&place)?.clone())))
            .collect()
    }

    pub fn islands(&self, progress: Progress) -> Islands {
        diagnosis::islands(self.solver, &mut progress.counting())
    }

    /// None if the sender to remove carries its load, as the models take it to be saturated.
    pub fn what_if(&self, worst: usize, rows: &[Row]) -> Option<WhatIf> {
        let of_all = self.split.overheads(self.point);
        let c: Vec<_> = self.senders.iter().map(|&sender| of_all[sender]).collect();
        let removal = diagnosis::best_removal(self.solver, self.place_of(worst)?, &c).ok()??;
        let mut its_links = self.links(&[removal.removed]).into_iter();
        if !its_links.any(|link| wants_more(self.point, link, &rows[link])) {
            return None;
        }
        let airtime = removal.airtime * self.split.part(worst);
        Some(WhatIf {
            link: self.point.name(worst).to_owned(),
            remove: self.names(&[removal.removed]).pop()?,
            boe_before: self.boe(worst),
            boe_after: removal.share * self.time_parts[worst],
            product_form_after: airtime * (1.0 + self.point.links[worst].c()),
        })
    }
}
