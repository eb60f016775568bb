//! Plans of real channels, from the signals between the cells.

use std::collections::BTreeSet;

use dcf_models::cell_plan::{Cell, CellPlan, Coupling, Planner};
use dcf_phy::Width;
use dcf_radio::{Arrival, Channel, Leakage, Listening};

use super::by_trial::load;
use super::cells::Cells;
use super::harm::{Sensing, Victim};
use super::offer::RealOffer;
use crate::error::{Error, Result};
use crate::plan::{Heard, Point, Sinr};
use crate::progress::Progress;

/// The plans to simulate have about this many links together. On a large floor each plan has its
/// good and bad corners, so that choosing among whole plans gains little.
const LINKS_ON_TRIAL: usize = 800;
const FEWEST_PLANS: usize = 2;
const MOST_PLANS: usize = 12;
/// A smaller coupling only costs time.
const NEGLIGIBLE: f64 = 0.005;

/// The channels on offer, and the ways in which two of them can overlap.
struct Spectrum {
    channels: Vec<Channel>,
    /// For each way, an example: the victim's channel and the source's.
    kinds: Vec<(Channel, Channel)>,
    matrix: Vec<Vec<Option<usize>>>,
}

impl Spectrum {
    fn new(offer: &RealOffer, leakage: Leakage) -> Self {
        let channels: BTreeSet<Channel> = offer.choices.iter().flatten().copied().collect();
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

/// One hop of a link, with its part of its cell's traffic.
struct Hop {
    link: usize,
    from: usize,
    to: usize,
    width: Width,
    part: f64,
}

/// The signals between cells, whatever channels they have now.
struct Signals<'a> {
    point: &'a Point,
    sinr: &'a Sinr,
    /// For each station, all that it receives in its band, by transmitter.
    heard: Vec<Vec<Heard>>,
    /// For each cell, its hops.
    hops: Vec<Vec<Hop>>,
}

impl<'a> Signals<'a> {
    fn new(point: &'a Point, sinr: &'a Sinr, cells: &Cells) -> Result<Self> {
        let of_cell = |cell: &super::cells::Cell| {
            let mut hops = Vec::new();
            for &link in &cell.links {
                let part = load(point, link).max(f64::MIN_POSITIVE);
                hops.extend(point.roster().hops(link).map(|(from, to)| Hop {
                    link,
                    from,
                    to,
                    width: point.links[link].width(),
                    part,
                }));
            }
            let sum: f64 = hops.iter().map(|hop| hop.part).sum();
            hops.iter_mut().for_each(|hop| hop.part /= sum);
            hops
        };
        Ok(Self {
            point,
            sinr,
            heard: sinr.signals(point.roster(), Listening::WholeBand)?,
            hops: cells.all.iter().map(of_cell).collect(),
        })
    }

    /// A PPDU of `hop` at `listener`, if the two were on these channels.
    fn arrival(
        &self,
        listener: usize,
        hop: &Hop,
        (own, other): (Channel, Channel),
    ) -> Option<Arrival> {
        let heard = &self.heard[listener];
        let at = heard.binary_search_by_key(&hop.from, |signal| signal.transmitter);
        let mut front_end = self.sinr.front_end_for(listener, hop.from);
        front_end.channel = own;
        Some(front_end.receive(other.narrowed(hop.width), heard[at.ok()?].power))
    }

    fn sensing(&self, listener: &Hop, sender: &Hop, channels: (Channel, Channel)) -> Sensing {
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
        source: &[Hop],
        (own, other): (Channel, Channel),
    ) -> (f64, f64) {
        let (inwards, outwards) = ((own, other), (other, own));
        let mut deferral = 0.0;
        let mut interference: f64 = 0.0;
        for (hop, reception) in victim {
            let mut loss = 0.0;
            // The hops of one sender follow each other, and all do the same harm.
            for alike in source.chunk_by(|a, b| (a.from, a.width) == (b.from, b.width)) {
                let (theirs, part) = (&alike[0], alike.iter().map(|hop| hop.part).sum::<f64>());
                let sensing = self.sensing(hop, theirs, inwards);
                deferral += hop.part * part * (1.0 - sensing.overlap(sensing));
                let together = sensing.overlap(self.sensing(theirs, hop, outwards));
                if let Some(arrival) = self
                    .arrival(hop.to, theirs, inwards)
                    .filter(|_| together > 0.0)
                {
                    loss += part * together * reception.loss(arrival);
                }
            }
            interference = interference.max(loss);
        }
        (deferral.min(1.0), interference.min(1.0))
    }

    fn couplings(
        &self,
        cells: &Cells,
        offer: &RealOffer,
        spectrum: &Spectrum,
        progress: Progress,
    ) -> Result<Vec<Coupling>> {
        let mut couplings = Vec::new();
        let is_like = |cell: usize, channel: Channel| {
            let own = offer.choices[cell][0];
            (own.band(), own.width()) == (channel.band(), channel.width())
        };
        for (victim, hops) in self.hops.iter().enumerate() {
            progress.check()?;
            let in_range = hops
                .iter()
                .filter(|hop| !self.point.is_out_of_range(hop.link));
            let with_reception = |hop: &'_ Hop| {
                let wanted =
                    self.sinr
                        .wanted(self.point.roster(), (hop.from, hop.to), hop.width)?;
                Some(Victim::new(&self.point.links[hop.link], wanted))
            };
            let receptions: Vec<_> = in_range
                .filter_map(|hop| Some((hop, with_reception(hop)?)))
                .collect();
            let ends = hops.iter().flat_map(|hop| [hop.from, hop.to]);
            let transmitters = ends
                .flat_map(|end| &self.heard[end])
                .map(|signal| signal.transmitter);
            let sources: BTreeSet<usize> = transmitters
                .filter_map(|transmitter| cells.of_station[transmitter])
                .collect();
            for source in sources.into_iter().filter(|&source| source != victim) {
                for (kind, &pair) in spectrum.kinds.iter().enumerate() {
                    if !is_like(victim, pair.0) || !is_like(source, pair.1) {
                        continue;
                    }
                    let (deferral, interference) =
                        self.effect(&receptions, &self.hops[source], pair);
                    if deferral.max(interference) >= NEGLIGIBLE {
                        let coupling = Coupling::new(victim, source).overlap(kind);
                        couplings.push(coupling.deferral(deferral).interference(interference));
                    }
                }
            }
        }
        Ok(couplings)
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

/// What the signals promise for any plan. A plan is a channel's number for every cell.
pub struct Estimate<'a> {
    point: &'a Point,
    offer: &'a RealOffer,
    spectrum: Spectrum,
    planner: Planner,
}

impl<'a> Estimate<'a> {
    pub fn new(
        point: &'a Point,
        sinr: &Sinr,
        cells: &Cells,
        offer: &'a RealOffer,
        progress: Progress,
    ) -> Result<Self> {
        let spectrum = Spectrum::new(offer, sinr.leakage);
        let couplings =
            Signals::new(point, sinr, cells)?.couplings(cells, offer, &spectrum, progress)?;
        let cell = |(cell, choices): (&super::cells::Cell, &Vec<Channel>)| {
            Cell::new(spectrum.rows(choices))
                .load(cell.links.iter().map(|&link| load(point, link)).sum())
                .weight(weight(point, &cell.links))
        };
        let all: Vec<Cell> = cells.all.iter().zip(&offer.choices).map(cell).collect();
        Ok(Self {
            planner: Planner::new(&all, &spectrum.matrix, &couplings).map_err(Error::input)?,
            point,
            offer,
            spectrum,
        })
    }

    /// The cells that disturb this one if their channels overlap.
    pub fn sources(&self, cell: usize) -> Vec<usize> {
        self.planner.sources(cell).collect()
    }

    /// Lower is better. None if a channel is not on offer.
    pub fn cost(&self, plan: &[u32]) -> Option<f64> {
        let channel = |(cell, &number): (usize, &u32)| self.offer.channel(cell, number);
        let channels: Vec<Channel> = plan
            .iter()
            .enumerate()
            .map(channel)
            .collect::<Option<_>>()?;
        let evaluated = self.planner.evaluate(&self.spectrum.rows(&channels));
        evaluated.ok().map(|plan| plan.cost)
    }

    /// A few good plans.
    pub fn candidates(&self, progress: Progress) -> Result<Vec<Vec<u32>>> {
        let wanted = (LINKS_ON_TRIAL / self.point.links.len()).clamp(FEWEST_PLANS, MOST_PLANS);
        let seed = self.point.run.seed;
        let plans = progress
            .interruptible(|| Ok(self.planner.search(wanted, seed, &mut progress.counting())))?;
        let number = |&row: &usize| self.spectrum.channels[row].number();
        let numbers = |plan: &CellPlan| plan.channels.iter().map(number).collect();
        Ok(plans.iter().map(numbers).collect())
    }
}
