//! Plans of real channels, from the signals between the cells.

use std::collections::BTreeSet;

use dcf_models::cell_plan::{Cell, CellPlan, Coupling, Planner};
use dcf_phy::Width;
use dcf_radio::{Arrival, Channel, Leakage, Listening};

use super::by_trial::load;
use super::cells::Cells;
use super::harm::{Sensing, Victim};
use super::offer::RealOffer;
use crate::error::{At, Error, Result};
use crate::plan::{Heard, Point, Sinr};
use crate::progress::Progress;

/// The plans to simulate have about this many links together. On a large floor each plan has its
/// good and bad corners, so that choosing among whole plans gains little.
const LINKS_ON_TRIAL: usize = 800;
const FEWEST_PLANS: usize = 2;
const MOST_PLANS: usize = 12;
/// Widening takes time in proportion to the square of the cells.
const MOST_WIDENED: usize = 1000;
/// A smaller coupling only costs time.
const NEGLIGIBLE: f64 = 0.005;
/// That of a bystander, which has nothing to lose. The planner takes none of 0.
const NO_WEIGHT: f64 = 1e-12;

/// The channels on offer, and the ways in which two of them can overlap.
struct Spectrum {
    channels: Vec<Channel>,
    /// For each way, an example: the victim's channel and the source's.
    kinds: Vec<(Channel, Channel)>,
    matrix: Vec<Vec<Option<usize>>>,
}

impl Spectrum {
    fn new(choices: &[Vec<Channel>], leakage: Leakage) -> Self {
        let channels: BTreeSet<Channel> = choices.iter().flatten().copied().collect();
        let channels = Vec::from_iter(channels);
        let mut kinds: Vec<(Channel, Channel)> = Vec::new();
        let traits = |(a, b): (Channel, Channel)| {
            let narrower = |width: &Width| {
                (
                    a.receives(b.narrowed(*width)),
                    b.receives(a.narrowed(*width)),
                    [(a, b), (b, a)].map(|(from, into)| leakage.share(from.narrowed(*width), into)),
                )
            };
            let overlaps = Vec::from_iter(Width::ALL.iter().map(narrower));
            (a.band(), a.width(), b.width(), overlaps)
        };
        let mut kind = |pair: (Channel, Channel)| {
            let known = kinds
                .iter()
                .position(|&other| traits(other) == traits(pair));
            known.unwrap_or_else(|| {
                kinds.push(pair);
                kinds.len() - 1
            })
        };
        let row = |&a: &Channel| {
            Vec::from_iter(
                channels
                    .iter()
                    .map(|&b| leakage.couples(a, b).then(|| kind((a, b)))),
            )
        };
        let matrix = channels.iter().map(row).collect();
        Self {
            channels,
            kinds,
            matrix,
        }
    }

    fn rows(&self, choices: &[Channel]) -> Vec<usize> {
        choices
            .iter()
            .filter_map(|one| self.channels.binary_search(one).ok())
            .collect()
    }
}

/// What one station sends at one width, with its part of its cell's traffic.
#[derive(Clone, Copy)]
struct Emission {
    from: usize,
    width: Width,
    part: f64,
}

struct Hop {
    link: usize,
    to: usize,
    sent: Emission,
}

/// The signals between cells, whatever channels they have now.
struct Signals<'a> {
    point: &'a Point,
    sinr: &'a Sinr,
    /// For each station, all that it receives in its band, by transmitter.
    heard: Vec<Vec<Heard>>,
    /// For each cell, its hops.
    hops: Vec<Vec<Hop>>,
    /// What each cell sends, and then each bystander.
    emissions: Vec<Vec<Emission>>,
}

impl<'a> Signals<'a> {
    fn new(point: &'a Point, cells: &Cells) -> Result<Self> {
        let sinr = point
            .layout
            .air
            .sinr()
            .ok_or("there are no signals")
            .at("channels")?;
        let of_cell = |cell: &super::cells::Cell| {
            let mut hops = Vec::new();
            for &link in &cell.links {
                let part = load(point, link).max(f64::MIN_POSITIVE);
                hops.extend(point.roster().hops(link).map(|(from, to)| Hop {
                    link,
                    to,
                    sent: Emission {
                        from,
                        width: point.links[link].width(),
                        part,
                    },
                }));
            }
            let sum: f64 = hops.iter().map(|hop| hop.sent.part).sum();
            hops.iter_mut().for_each(|hop| hop.sent.part /= sum);
            hops
        };
        let hops = Vec::from_iter(cells.all.iter().map(of_cell));
        // The hops of one sender follow each other, and all do the same harm.
        let of_hops = |hops: &Vec<Hop>| {
            let alike =
                hops.chunk_by(|a, b| (a.sent.from, a.sent.width) == (b.sent.from, b.sent.width));
            Vec::from_iter(alike.map(|hops| Emission {
                part: hops.iter().map(|hop| hop.sent.part).sum(),
                ..hops[0].sent
            }))
        };
        let beacons = |&from: &usize| {
            vec![Emission {
                from,
                width: Width::Mhz20,
                part: 1.0,
            }]
        };
        let emissions = hops
            .iter()
            .map(of_hops)
            .chain(cells.bystanders.iter().map(beacons));
        Ok(Self {
            point,
            sinr,
            heard: sinr.signals(point.roster(), Listening::WholeBand)?,
            emissions: emissions.collect(),
            hops,
        })
    }

    /// A PPDU of what is `sent` at `listener`, if the two were on these channels.
    fn arrival(
        &self,
        listener: usize,
        sent: Emission,
        (own, other): (Channel, Channel),
    ) -> Option<Arrival> {
        let heard = &self.heard[listener];
        let at = heard.binary_search_by_key(&sent.from, |signal| signal.transmitter);
        let mut front_end = self.sinr.front_end_for(listener, sent.from);
        front_end.channel = own;
        Some(front_end.receive(other.narrowed(sent.width), heard[at.ok()?].power))
    }

    fn sensing(
        &self,
        listener: Emission,
        sender: Emission,
        channels: (Channel, Channel),
    ) -> Sensing {
        let arrival = self.arrival(listener.from, sender, channels);
        arrival.map_or(Sensing::Nothing, |arrival| {
            Sensing::of(arrival, listener.width)
        })
    }

    /// The share of the source's frames that the victim waits for, and the share of its throughput
    /// that the victim's worst hop loses to the others.
    fn effect(
        &self,
        victim: &[(&Hop, Victim)],
        source: &[Emission],
        (own, other): (Channel, Channel),
    ) -> (f64, f64) {
        let (inwards, outwards) = ((own, other), (other, own));
        let mut deferral = 0.0;
        let mut interference: f64 = 0.0;
        for (hop, reception) in victim {
            let mut loss = 0.0;
            for &theirs in source {
                let sensing = self.sensing(hop.sent, theirs, inwards);
                deferral += hop.sent.part * theirs.part * (1.0 - sensing.overlap(sensing));
                let together = sensing.overlap(self.sensing(theirs, hop.sent, outwards));
                if let Some(arrival) = self
                    .arrival(hop.to, theirs, inwards)
                    .filter(|_| together > 0.0)
                {
                    loss += theirs.part * together * reception.loss(arrival);
                }
            }
            interference = interference.max(loss);
        }
        (deferral.min(1.0), interference.min(1.0))
    }

    /// The hops of a cell that are in range, each with what its signal lets it carry.
    fn receptions(&self, cell: usize) -> Vec<(&Hop, Victim<'_>)> {
        let with_reception = |hop: &Hop| {
            let (roster, sent) = (self.point.roster(), hop.sent);
            let wanted = self.sinr.wanted(roster, (sent.from, hop.to), sent.width)?;
            Some(Victim::new(&self.point.links[hop.link], wanted))
        };
        let hops = self.hops[cell].iter();
        hops.filter(|hop| !self.point.is_out_of_range(hop.link))
            .filter_map(|hop| Some((hop, with_reception(hop)?)))
            .collect()
    }

    /// The other cells and the bystanders that a cell hears.
    fn sources(&self, cells: &Cells, cell: usize) -> BTreeSet<usize> {
        let source_of = |station: usize| {
            let bystander =
                || Some(cells.all.len() + cells.bystanders.binary_search(&station).ok()?);
            cells.of_station[station].or_else(bystander)
        };
        let ends = self.hops[cell]
            .iter()
            .flat_map(|hop| [hop.sent.from, hop.to]);
        ends.flat_map(|end| &self.heard[end])
            .filter_map(|signal| source_of(signal.transmitter))
            .filter(|&source| source != cell)
            .collect()
    }
}

/// The network with its cells at each of the widths that they may have.
struct Versions<'a> {
    cells: &'a Cells,
    /// For each cell, and then each bystander.
    choices: Vec<Vec<Channel>>,
    all: Vec<Signals<'a>>,
}

impl Versions<'_> {
    /// The one in which a cell or bystander has a channel like this, if it may have one.
    fn with(&self, cell: usize, channel: Channel) -> Option<usize> {
        let is_like =
            |own: &Channel| (own.band(), own.width()) == (channel.band(), channel.width());
        let has_width = |one: &Signals| {
            cell >= self.cells.all.len() || self.cells.width(one.point, cell) == channel.width()
        };
        self.choices[cell].iter().find(|own| is_like(own))?;
        self.all.iter().position(has_width)
    }

    fn couplings(&self, spectrum: &Spectrum, progress: Progress) -> Result<Vec<Coupling>> {
        let mut couplings = Vec::new();
        for victim in 0..self.cells.all.len() {
            progress.check()?;
            let receptions = Vec::from_iter(self.all.iter().map(|one| one.receptions(victim)));
            for source in self.all[0].sources(self.cells, victim) {
                for (kind, &pair) in spectrum.kinds.iter().enumerate() {
                    let Some((own, other)) =
                        self.with(victim, pair.0).zip(self.with(source, pair.1))
                    else {
                        continue;
                    };
                    let emissions = &self.all[other].emissions[source];
                    let (deferral, interference) =
                        self.all[own].effect(&receptions[own], emissions, pair);
                    if deferral.max(interference) >= NEGLIGIBLE {
                        let coupling = Coupling::new(victim, source).overlap(kind);
                        couplings.push(coupling.deferral(deferral).interference(interference));
                    }
                }
            }
        }
        Ok(couplings)
    }

    /// A cell as the planner takes it. Its load and weight are those on its best channel.
    fn cell(&self, at: usize, spectrum: &Spectrum) -> Cell {
        let links = &self.cells.all[at].links;
        let point_on = |&channel: &Channel| self.all[self.with(at, channel).unwrap_or(0)].point;
        let points = Vec::from_iter(self.choices[at].iter().map(point_on));
        let weights = Vec::from_iter(points.iter().map(|point| weight(point, links)));
        let best = (0..weights.len()).min_by(|&a, &b| weights[a].total_cmp(&weights[b]));
        let best = best.unwrap_or_default();
        Cell::new(spectrum.rows(&self.choices[at]))
            .load(links.iter().map(|&link| load(points[best], link)).sum())
            .weight(weights[best])
            .gains(weights.iter().map(|own| weights[best] / own).collect())
    }
}

/// A cell weighs as much as its worst link takes time for a Mbit, with the channel to itself.
fn weight(point: &Point, links: &[usize]) -> f64 {
    let in_range = links.iter().filter(|&&link| !point.is_out_of_range(link));
    let alone = |link: usize| point.links[link].nominal().alone_mbps();
    let slowest = in_range.map(|&link| alone(link)).reduce(f64::min);
    let busy_links = links
        .iter()
        .filter(|&&link| load(point, link) >= 1.0)
        .count();
    busy_links.max(1) as f64 / slowest.unwrap_or_else(|| alone(links[0]))
}

/// The share of the time that a bystander's beacons take, on the PHY of a link that could hear them.
fn beacon_share(point: &Point, ap: usize, channel: Channel) -> f64 {
    let mut phys = point.links.iter().map(|link| link.mac.phy);
    let phy = phys.find(|phy| phy.band() == channel.band());
    let both = point.stations[ap].overheads.beacons.zip(phy);
    both.map_or(0.0, |(beacons, phy)| beacons.share(phy))
}

/// What the signals promise for any plan. A plan is a channel for every cell.
pub struct Estimate<'a> {
    point: &'a Point,
    offer: &'a RealOffer,
    spectrum: Spectrum,
    /// The channels of the bystanders, which the planner has as its last cells.
    fixed: Vec<Channel>,
    planner: Planner,
}

impl<'a> Estimate<'a> {
    /// Each width on offer to a cell is its width at one of the `points`.
    pub fn new(
        points: &[&'a Point],
        cells: &Cells,
        offer: &'a RealOffer,
        progress: Progress,
    ) -> Result<Self> {
        let all = points.iter().map(|point| Signals::new(point, cells));
        let all = all.collect::<Result<Vec<_>>>()?;
        let (point, sinr) = (points[0], all[0].sinr);
        let fixed = Vec::from_iter(cells.bystanders.iter().map(|&ap| sinr.channel(ap)));
        let mut choices = offer.choices.clone();
        choices.extend(fixed.iter().map(|&channel| vec![channel]));
        let spectrum = Spectrum::new(&choices, sinr.leakage);
        let versions = Versions {
            cells,
            choices,
            all,
        };
        let couplings = versions.couplings(&spectrum, progress)?;
        let bystander = |&ap: &usize| {
            Cell::new(spectrum.rows(&[sinr.channel(ap)]))
                .load(beacon_share(point, ap, sinr.channel(ap)))
                .weight(NO_WEIGHT)
        };
        let mut all: Vec<Cell> = (0..cells.all.len())
            .map(|at| versions.cell(at, &spectrum))
            .collect();
        all.extend(cells.bystanders.iter().map(bystander));
        Ok(Self {
            planner: Planner::new(&all, &spectrum.matrix, &couplings).map_err(Error::input)?,
            point,
            offer,
            spectrum,
            fixed,
        })
    }

    /// The cells that disturb this one if their channels are coupled.
    pub fn sources(&self, cell: usize) -> Vec<usize> {
        let may_move = |&source: &usize| source < self.offer.choices.len();
        self.planner.sources(cell).filter(may_move).collect()
    }

    /// None if a channel is not on offer.
    fn evaluate(&self, plan: &[Channel]) -> Option<CellPlan> {
        let mut with_choices = plan.iter().zip(&self.offer.choices);
        if !with_choices.all(|(channel, choices)| choices.contains(channel)) {
            return None;
        }
        let channels = [plan, &self.fixed].concat();
        self.planner.evaluate(&self.spectrum.rows(&channels)).ok()
    }

    /// Lower is better.
    pub fn cost(&self, plan: &[Channel]) -> Option<f64> {
        self.evaluate(plan).map(|plan| plan.cost)
    }

    /// The plan in which each cell in turn has taken any wider channel that gains it something, and
    /// costs no other cell anything.
    pub fn widened(&self, mut plan: Vec<Channel>, progress: Progress) -> Result<Vec<Channel>> {
        let Some(mut now) = self.evaluate(&plan).filter(|_| plan.len() <= MOST_WIDENED) else {
            return Ok(plan);
        };
        for (cell, choices) in self.offer.choices.iter().enumerate() {
            progress.check()?;
            for &channel in choices {
                let old = std::mem::replace(&mut plan[cell], channel);
                let is_better = |new: &CellPlan| {
                    let mut shares = new.shares.iter().zip(&now.shares).take(plan.len());
                    new.shares[cell] > now.shares[cell] && shares.all(|(new, old)| new >= old)
                };
                let wider = (channel.width() > old.width()).then(|| self.evaluate(&plan));
                match wider.flatten().filter(is_better) {
                    Some(new) => now = new,
                    None => plan[cell] = old,
                }
            }
        }
        Ok(plan)
    }

    /// A few good plans.
    pub fn candidates(&self, progress: Progress) -> Result<Vec<Vec<Channel>>> {
        let wanted = (LINKS_ON_TRIAL / self.point.links.len()).clamp(FEWEST_PLANS, MOST_PLANS);
        let seed = self.point.run.seed;
        let plans = progress
            .interruptible(|| Ok(self.planner.search(wanted, seed, &mut progress.counting())))?;
        let channels = |plan: &CellPlan| {
            let rows = plan.channels.iter().take(self.offer.choices.len());
            rows.map(|&row| self.spectrum.channels[row]).collect()
        };
        Ok(plans.iter().map(channels).collect())
    }
}
