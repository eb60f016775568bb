//! The search for real channels: an estimate proposes plans, and simulations pick and better one.

use dcf_radio::{Channel, Leakage};

use super::by_signal::Estimate;
use super::by_trial;
use super::cells::Cells;
use super::offer::RealOffer;
use super::refine::Refinement;
use crate::error::Result;
use crate::plan::{Plan, Point};
use crate::progress::{Monitor, Progress};

pub struct Search<'a> {
    pub plan: &'a Plan,
    pub cells: &'a Cells,
    pub offer: &'a RealOffer,
    pub leakage: Leakage,
    /// Whether a cell takes the width of its channel, or keeps the widths of its links.
    pub sets_widths: bool,
}

impl Search<'_> {
    /// The plan with each cell on its channel.
    pub fn apply(&self, channels: &[Channel]) -> Result<Plan> {
        let numbers = Vec::from_iter(channels.iter().map(|one| one.number()));
        let width = |one: &Channel| self.sets_widths.then(|| one.width());
        let widths = Vec::from_iter(channels.iter().map(width));
        self.cells.moved_and_resized(self.plan, &numbers, &widths)
    }

    /// The cells' present channels, if they are on offer at their widths.
    pub fn present(&self) -> Option<Vec<Channel>> {
        let point = self.plan.first();
        let of_cell = |(at, choices): (usize, &Vec<Channel>)| {
            let number = point.channel(self.cells.all[at].leader);
            let own = (number, self.cells.width(point, at));
            let mut choices = choices.iter().copied();
            choices.find(|one| (one.number(), one.width()) == own)
        };
        self.offer.choices.iter().enumerate().map(of_cell).collect()
    }

    /// Each width on offer to a cell is its width at one of the `points`.
    pub fn estimate<'b>(
        &'b self,
        points: &[&'b Point],
        monitor: &dyn Monitor,
    ) -> Result<Estimate<'b>> {
        let progress = Progress::stage(monitor, "Weighing the signals");
        Estimate::new(points, self.cells, self.offer, progress)
    }

    /// The best channels found. Those `known` stay unless others do better. The stages' names end in
    /// `detail`.
    pub fn run(
        &self,
        estimate: &Estimate,
        known: Vec<Vec<Channel>>,
        monitor: &dyn Monitor,
        detail: &str,
    ) -> Result<Vec<Channel>> {
        let stage = |name: &str| Progress::stage(monitor, &format!("{name}{detail}"));
        let mut candidates = estimate.candidates(stage("Assigning channels"))?;
        candidates.retain(|other| !known.contains(other));
        let candidates = [known, candidates].concat();
        let best = by_trial::best(candidates, |one| self.apply(one), stage("Trying plans"))?;
        let refinement = Refinement {
            search: self,
            estimate,
        };
        refinement.better(best, stage("Trying changes to the best"))
    }
}
