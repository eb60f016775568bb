//! What is wrong with a network: the DCF says who starves, and the exact models say why.

use std::collections::BTreeMap;

use dcf_models::diagnosis::{self, Islands, Removal};
use dcf_models::exact::Solver;

use super::spells::Spells;
use crate::error::Result;
use crate::models::broken_assumptions;
use crate::plan::Point;
use crate::{Figure, Model, Row};

/// BoE and the DCF disagree about a link if they are further apart than this, in normalized units.
pub const DISAGREEMENT: f64 = 0.1;

/// The links that want more than they get, those with least first.
pub fn neediest(point: &Point, rows: &[Row]) -> Vec<usize> {
    let mut links: Vec<_> = (0..rows.len())
        .filter(|&link| wants_more(point, link, rows[link].share()))
        .collect();
    links.sort_by(|&a, &b| rows[a].share().total_cmp(&rows[b].share()));
    links
}

/// The links that get less than half of an even share, and less than they are offered.
pub fn short_links(point: &Point, shares: &[f64]) -> Vec<usize> {
    let is_short = |&link: &usize| is_short(point, link, shares[link], 0.5);
    (0..shares.len()).filter(is_short).collect()
}

/// Whether a link gets less than `fraction` of an even share with those that it contends with,
/// and less than it is offered.
fn is_short(point: &Point, link: usize, share: f64, fraction: f64) -> bool {
    let hidden = point.layout.hidden_from(link).len();
    share < fraction / (1 + point.layout.graph.degree(link) + hidden) as f64
        && wants_more(point, link, share)
}

fn wants_more(point: &Point, link: usize, share: f64) -> bool {
    let settings = point.links[link].untuned();
    settings
        .offered_mbps()
        .is_none_or(|offered| share * settings.nominal().alone_mbps() < 0.9 * offered)
}

pub struct Starved {
    pub link: usize,
    /// Neighbours that can send together around it.
    pub blockers: Vec<usize>,
    /// How many senders fewer the best state has when this link must be one of them.
    pub senders_lost: usize,
}

pub struct Diagnosis<'a> {
    pub(super) point: &'a Point,
    pub(super) rows: Vec<Row>,
    /// Each link's BoE share; none in a part of the graph that is too wide to solve.
    pub(super) boe: Vec<Option<f64>>,
    pub(super) threshold: Option<f64>,
    /// Worst first.
    pub(super) starved: Vec<Starved>,
    /// The solved links, to which `islands` and `removal` refer by their place here.
    pub(super) solved: Vec<usize>,
    pub(super) islands: Option<Islands>,
    /// The worst link, and what helps it most.
    pub(super) removal: Option<(usize, Removal)>,
    pub(super) spells: Spells,
    pub(super) caveats: Vec<String>,
}

/// A solver for the parts of the graph that are not too wide, and their links.
fn solvable_parts(point: &Point) -> (Option<Solver>, Vec<usize>) {
    let (graph, budget) = (&point.layout.graph, point.layout.budget());
    let mut parts = graph.components();
    if parts.len() == 1 {
        return (None, Vec::new());
    }
    parts.retain(|part| Solver::new(&graph.subgraph(part), budget).is_ok());
    let mut links = parts.concat();
    links.sort_unstable();
    match Solver::new(&graph.subgraph(&links), budget) {
        Ok(solver) if !links.is_empty() => (Some(solver), links),
        _ => (None, Vec::new()),
    }
}

impl<'a> Diagnosis<'a> {
    /// `rows` are the DCF's.
    pub fn new(point: &'a Point, rows: Vec<Row>, threshold: Option<f64>) -> Result<Self> {
        let mut this = Self {
            point,
            boe: vec![None; rows.len()],
            threshold,
            starved: Vec::new(),
            solved: (0..rows.len()).collect(),
            rows,
            islands: None,
            removal: None,
            spells: Spells::measure(point)?,
            caveats: broken_assumptions(Model::Boe, point),
        };
        match point.layout.solver() {
            Ok(solver) => this.explain(Some(solver)),
            Err(error) => {
                let (solver, links) = solvable_parts(point);
                let left_out = this.rows.len() - links.len();
                this.caveats.push(format!(
                    "BoE's reasons and islands are left out for {left_out} links: {error}"
                ));
                this.solved = links;
                this.explain(solver.as_ref());
            }
        }
        Ok(this)
    }

    pub(super) fn share(&self, link: usize) -> f64 {
        self.rows[link].share()
    }

    pub(super) fn longest_gap_ms(&self, link: usize) -> Option<f64> {
        self.rows[link].get(Figure::LongestGap)
    }

    pub(super) fn neediest(&self) -> Vec<usize> {
        neediest(self.point, &self.rows)
    }

    fn is_starved(&self, link: usize) -> bool {
        let (share, is_shut_out) = (self.share(link), self.boe[link] == Some(0.0));
        match self.threshold {
            Some(threshold) => share < threshold,
            None => is_short(self.point, link, share, if is_shut_out { 1.0 } else { 0.5 }),
        }
    }

    fn explain(&mut self, solver: Option<&Solver>) {
        let shares = solver.map(|solver| solver.boe().shares).unwrap_or_default();
        self.solved
            .iter()
            .zip(shares)
            .for_each(|(&link, share)| self.boe[link] = Some(share));
        let neediest = self.neediest();
        let starved: Vec<_> = neediest
            .iter()
            .copied()
            .filter(|&link| self.is_starved(link))
            .collect();

        let highest = starved
            .iter()
            .filter_map(|&link| self.boe[link])
            .fold(0.0, f64::max);
        let reasons =
            solver.map(|solver| diagnosis::starved_links(solver, highest.min(0.5) + 1e-9));
        let reasons: BTreeMap<_, _> = reasons
            .into_iter()
            .flatten()
            .map(|r| (self.solved[r.link], r))
            .collect();
        let with_reason = |link| Starved {
            link,
            blockers: reasons
                .get(&link)
                .map(|reason| self.links_of(&reason.blockers))
                .unwrap_or_default(),
            senders_lost: reasons.get(&link).map_or(0, |reason| reason.senders_lost),
        };
        self.starved = starved.into_iter().map(with_reason).collect();

        let Some(solver) = solver else { return };
        self.islands = Some(diagnosis::islands(solver, &mut |_, _| {}));
        let c: Vec<_> = self
            .solved
            .iter()
            .map(|&link| self.point.links[link].c())
            .collect();
        let helpable = neediest
            .iter()
            .find(|&&link| !self.point.is_out_of_range(link));
        self.removal = helpable.and_then(|&worst| {
            let removal =
                diagnosis::best_removal(solver, self.solved.binary_search(&worst).ok()?, &c);
            Some((worst, removal.ok()??))
        });
    }

    /// The point's links at these places of the solver's graph.
    pub(super) fn links_of(&self, places: &[usize]) -> Vec<usize> {
        places.iter().map(|&place| self.solved[place]).collect()
    }

    /// The links that starve in some islands although their average is fine; longest gap first.
    pub(super) fn intermittent(&self) -> Vec<usize> {
        let Some(islands) = &self.islands else {
            return Vec::new();
        };
        let listed = islands.regions.iter().map(|region| &region.intermittent);
        let all = listed.chain(islands.unlisted.iter().map(|region| &region.intermittent));
        let mut links: Vec<_> = all.flat_map(|places| self.links_of(places)).collect();
        links.retain(|&link| !self.is_starved(link));
        let gap = |link| self.longest_gap_ms(link).unwrap_or(0.0);
        links.sort_by(|&a, &b| gap(b).total_cmp(&gap(a)));
        links
    }

    /// The links on which BoE and the DCF disagree, furthest apart first.
    pub(super) fn disagreements(&self) -> Vec<usize> {
        let apart = |link: usize| self.boe[link].map_or(0.0, |boe| (boe - self.share(link)).abs());
        let mut links = self.neediest();
        links.retain(|&link| apart(link) > DISAGREEMENT);
        links.sort_by(|&a, &b| apart(b).total_cmp(&apart(a)));
        links
    }
}
