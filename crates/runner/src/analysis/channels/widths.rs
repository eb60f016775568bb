//! Choosing each cell's width together with its channel, within some channels of 20 MHz.
//!
//! Each width is first planned by itself, as if the scenario had it. Then the cells may differ, and
//! such plans have to prove themselves against those in a full simulation.

use std::collections::HashSet;

use dcf_mac::RateControl;
use dcf_phy::{McsChoice, Phy, Width};
use dcf_radio::{Channel, Leakage};

use super::by_trial::{self, Trial};
use super::cells::Cells;
use super::offer::{CellPhys, Channels, RealOffer};
use super::search::Search;
use crate::error::{At, Result, refuse};
use crate::plan::{Link, Plan, Point};
use crate::progress::{Monitor, Progress};
use crate::prose::listed;

/// Plans whose worst tenths are this close are as good for them, and the other links decide.
const AS_GOOD: f64 = 0.998;

/// The widths that were asked for, narrowest first.
pub fn checked(widths_mhz: &[u32]) -> Result<Vec<Width>> {
    let is_known = |mhz: &&u32| Width::ALL.iter().any(|width| width.mhz() == **mhz);
    if let Some(mhz) = widths_mhz.iter().find(|mhz| !is_known(mhz)) {
        refuse!("widths: {mhz} MHz is no channel's width; use 20, 40, 80, 160 or 320");
    }
    let all = Width::ALL.iter().copied();
    Ok(all.filter(|one| widths_mhz.contains(&one.mhz())).collect())
}

/// The link's PHY at `width`, unless its standard, band or fixed rate rules that out.
fn phy_at(link: &Link, width: Width) -> Option<Phy> {
    let phy = link.mac.phy;
    let Some(mcs) = phy.mcs() else {
        return (width == Width::Mhz20).then_some(phy);
    };
    let choice = McsChoice::default()
        .width_mhz(width.mhz())
        .streams(mcs.streams().into());
    let is_fixed = link.mac.rate_control == RateControl::Fixed;
    let index = if is_fixed { mcs.index().into() } else { 0 };
    phy.with_mcs(choice.index(index)).ok()
}

/// The network with every cell as near to one width as it can be.
struct Version {
    width: Width,
    plan: Plan,
    /// For each cell, all its channels of that width.
    choices: Vec<Vec<Channel>>,
}

impl Version {
    /// Each wide channel once, with its lowest primary, unless cells can fall back on different ones.
    fn offer(&self) -> RealOffer {
        let is_static = !self.plan.first().has_narrowing_links();
        let distinct = |choices: &Vec<Channel>| {
            let mut choices = choices.clone();
            choices.sort_by_key(|one| one.number());
            choices.dedup_by(|a, b| is_static && a.centre_mhz() == b.centre_mhz());
            choices
        };
        RealOffer {
            choices: self.choices.iter().map(distinct).collect(),
        }
    }
}

pub struct WidthSearch<'a> {
    plan: &'a Plan,
    cells: &'a Cells,
    leakage: Leakage,
    /// The channels of 20 MHz that each cell may occupy.
    pub spectrum: RealOffer,
}

impl<'a> WidthSearch<'a> {
    pub fn new(
        plan: &'a Plan,
        cells: &'a Cells,
        leakage: Leakage,
        offer: &Channels,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut narrow = plan.first().clone();
        for link in &mut narrow.links {
            link.mac.phy = link.mac.phy.narrowed(Width::Mhz20);
        }
        Ok(Self {
            plan,
            cells,
            leakage,
            // Channels that were set apart against leakage could not be bonded.
            spectrum: RealOffer::new(&narrow, Leakage::None, cells, offer, warnings)?,
        })
    }

    fn search<'b>(&'b self, offer: &'b RealOffer) -> Search<'b> {
        Search {
            plan: self.plan,
            cells: self.cells,
            offer,
            leakage: self.leakage,
            sets_widths: true,
        }
    }

    /// The channels that lie wholly within the cell's spectrum, for links with these `phys`.
    fn fitting(&self, cell: usize, phys: &CellPhys) -> Vec<Channel> {
        let parts = &self.spectrum.choices[cell];
        let fits = |wide: &Channel| {
            let covers = |part: &&Channel| {
                let offset = part.centre_mhz().abs_diff(wide.centre_mhz());
                wide.width() == Width::Mhz20 && offset == 0
                    || offset < wide.width().mhz() / 2 && offset % 20 == 10
            };
            parts.iter().filter(covers).count() == wide.width().subchannels() as usize
        };
        let legal = parts.iter().flat_map(|part| phys.channel(part.number()));
        legal.filter(fits).collect()
    }

    /// A channel of `width` for the cell, if any of its links can have that and there is room.
    fn first_at(&self, cell: usize, width: Width) -> Option<Channel> {
        let links = &self.plan.first().links;
        let own = || self.cells.all[cell].links.iter().map(|&link| &links[link]);
        let phys = CellPhys(own().filter_map(|link| phy_at(link, width)).collect());
        phys.0.first()?;
        self.fitting(cell, &phys).first().copied()
    }

    /// The cells that have a link which works `before` and is out of range `after`.
    fn losing_links(&self, before: &Point, after: &Point) -> Vec<usize> {
        let is_lost = |&link: &usize| after.is_out_of_range(link) && !before.is_out_of_range(link);
        let loses = |&cell: &usize| self.cells.all[cell].links.iter().any(is_lost);
        (0..self.cells.all.len()).filter(loses).collect()
    }

    /// Each cell's channel of the narrowest of `widths` that it can have.
    fn narrowest(&self, widths: &[Width]) -> Result<Vec<Channel>> {
        let of_cell = |cell: usize| {
            let found = widths.iter().find_map(|&width| self.first_at(cell, width));
            found.ok_or_else(|| {
                format!(
                    "none suits the standard, band and rate of cell `{}` and fits within channels {}, which are 20 MHz each; offer more that adjoin, or add 20 to the widths",
                    self.cells.name(self.plan.first(), cell),
                    listed(self.spectrum.choices[cell].iter().map(|one| one.number().to_string()))
                )
            })
        };
        let all: Result<_, _> = (0..self.cells.all.len()).map(of_cell).collect();
        all.at("widths")
    }

    /// From the narrowest on. A cell widens only as far as all its links stay in range.
    fn versions(&self, widths: &[Width], warnings: &mut Vec<String>) -> Result<Vec<Version>> {
        let search = self.search(&self.spectrum);
        let mut channels = self.narrowest(widths)?;
        let mut versions: Vec<Version> = Vec::new();
        for &width in widths {
            let widened = |(cell, &own)| self.first_at(cell, width).unwrap_or(own);
            let mut wider = Vec::from_iter(channels.iter().enumerate().map(widened));
            let mut plan = search.apply(&wider)?;
            let losing = versions.last().map_or(Vec::new(), |last| {
                self.losing_links(last.plan.first(), plan.first())
            });
            if !losing.is_empty() {
                losing.iter().for_each(|&cell| wider[cell] = channels[cell]);
                plan = search.apply(&wider)?;
            }
            // Its clients may hold a cell to less.
            let phys = |cell| CellPhys::of(plan.first(), cell);
            let cells = self.cells.all.iter().enumerate();
            let choices = Vec::from_iter(cells.map(|(at, cell)| self.fitting(at, &phys(cell))));
            if choices.iter().flatten().all(|one| one.width() != width) {
                warnings.push(format!(
                    "no cell can use {width}: that takes a standard and clients that have it, links that stay in range, and {} adjoining channels among those on offer",
                    width.subchannels()
                ));
            }
            if versions.last().is_none_or(|last| last.choices != choices) {
                versions.push(Version {
                    width,
                    plan,
                    choices,
                });
            }
            channels = wider;
        }
        Ok(versions)
    }

    /// The plan that is best for the worst tenth; of those that are as good, the best for all.
    fn winner(&self, finalists: &[Vec<Channel>], monitor: &dyn Monitor) -> Result<Plan> {
        let each = Progress::stage(monitor, "Comparing widths").part(1.0 / finalists.len() as f64);
        // No plan was chosen on this seed.
        let seed = by_trial::seed(self.plan.first()).wrapping_add(4);
        let mut tried: Vec<(Plan, Trial)> = Vec::new();
        for channels in finalists {
            let plan = self.search(&self.spectrum).apply(channels)?;
            let trial = by_trial::run_in_full(&plan, seed, each)?;
            tried.push((plan, trial));
        }
        // A plan whose replications differ widely may have been lucky.
        let assured = tried.iter().map(|(_, trial)| trial.assured);
        let enough = AS_GOOD * assured.fold(0.0, f64::max);
        tried.retain(|(_, trial)| trial.assured >= enough);
        let best = tried
            .into_iter()
            .rev()
            .max_by(|a, b| a.1.score.total_cmp(&b.1.score));
        let (plan, _) = best.ok_or("no plan was found").at("channels")?;
        Ok(plan)
    }

    pub fn run(
        &self,
        widths: &[Width],
        monitor: &dyn Monitor,
        warnings: &mut Vec<String>,
    ) -> Result<Plan> {
        let versions = self.versions(widths, warnings)?;
        let mut finalists = Vec::new();
        let mut choices = vec![Vec::new(); self.cells.all.len()];
        for version in &versions {
            let (offer, detail) = (version.offer(), format!(" at {}", version.width));
            let search = self.search(&offer);
            let present = Vec::from_iter(search.present());
            let estimate = search.estimate(&[version.plan.first()], monitor)?;
            finalists.push(search.run(&estimate, present, monitor, &detail)?);
            for (all, more) in choices.iter_mut().zip(&version.choices) {
                all.extend(Vec::from_iter(
                    more.iter().filter(|one| !all.contains(*one)),
                ));
            }
        }
        let offer = RealOffer { choices };
        let search = self.search(&offer);
        if let [only] = &finalists[..] {
            return search.apply(only);
        }
        let points = Vec::from_iter(versions.iter().map(|version| version.plan.first()));
        let estimate = search.estimate(&points, monitor)?;
        finalists.splice(..0, search.present());
        finalists.push(search.run(&estimate, finalists.clone(), monitor, " with all widths")?);
        let progress = Progress::stage(monitor, "Widening");
        for plan in finalists.clone() {
            finalists.push(estimate.widened(plan, progress)?);
        }
        let mut seen = HashSet::new();
        finalists.retain(|plan| seen.insert(plan.clone()));
        self.winner(&finalists, monitor)
    }
}
