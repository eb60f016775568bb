//! `product-form` where dynamic bonding narrows channels: the chain of each such part of the graph.

use dcf_mac::Exchange;
use dcf_models::bonding::{self, BondingError, Transmission};
use dcf_phy::Width;

use super::alone::Alone;
use super::row::{Figure, Row};
use super::split::Split;
use crate::error::{Result, refuse};
use crate::plan::{Link, Point, Sender, Sinr};
use crate::scenario::Model;

/// The components of the graph in which a sender that can narrow its channel meets another cell.
pub fn components(point: &Point) -> Vec<Vec<usize>> {
    if !point.has_narrowing_links() {
        return Vec::new();
    }
    let (senders, cells) = (&point.layout.senders, point.roster().cells());
    let narrows = |&at: &usize| {
        let mut links = senders[at].links.iter();
        links.any(|&link| point.links[link].mac.narrows())
    };
    let cell = |at: usize| cells[senders[at].station];
    let mut all = point.layout.graph.components();
    all.retain(|members| {
        members.iter().any(narrows) && members.iter().any(|&at| cell(at) != cell(members[0]))
    });
    all
}

/// One sender of a chain.
struct Member<'a> {
    sender: &'a Sender,
    /// Narrowest first.
    widths: Vec<Width>,
    /// For each of its links, the share of its turns.
    turns: Vec<f64>,
    /// For each of its links, a turn at each width.
    exchanges: Vec<Vec<Exchange>>,
}

impl<'a> Member<'a> {
    fn new(point: &'a Point, split: &Split, at: usize) -> Result<Self> {
        let (sender, name) = (&point.layout.senders[at], point.layout.sender_name(at));
        let links = Vec::from_iter(sender.links.iter().map(|&link| &point.links[link]));
        if links.iter().any(|link| link.is_light()) {
            refuse!(
                "the chain of dynamic bonding knows only saturated senders, and `{name}` has a light load; use dcf"
            );
        }
        if links.iter().any(|link| link.width() != links[0].width()) {
            refuse!(
                "the chain of dynamic bonding gives each sender one channel, and the links of `{name}` differ in width; use dcf"
            );
        }
        let mut widths = Vec::from_iter(links[0].mac.widths());
        widths.reverse();
        let at_each_width =
            |link: &&Link| Vec::from_iter(widths.iter().map(|&one| link.narrowed(one).nominal()));
        let per_airtime =
            |link: usize| 1.0 / point.links[link].nominal().transmission_time.micros();
        let all_turns = split.mean(sender, per_airtime);
        let share = |&link: &usize| split.part(link) * per_airtime(link) / all_turns;
        Ok(Self {
            sender,
            turns: sender.links.iter().map(share).collect(),
            exchanges: links.iter().map(at_each_width).collect(),
            widths,
        })
    }

    /// The mean length of its turns at the width of this place, in µs.
    fn time(&self, width: usize) -> f64 {
        let links = self.turns.iter().zip(&self.exchanges);
        let parts = links.map(|(share, all)| share * all[width].transmission_time.micros());
        parts.sum()
    }

    /// The row of its link at this place, given its `airtimes` at each width.
    fn row(&self, point: &Point, alone: &Alone, place: usize, airtimes: &[f64]) -> Row {
        let (link, exchanges) = (self.sender.links[place], &self.exchanges[place]);
        let (settings, widths) = (&point.links[link], 0..airtimes.len());
        let turns_per_us = |width| self.turns[place] * airtimes[width] / self.time(width);
        let total = |of: &dyn Fn(usize) -> f64| -> f64 {
            widths.clone().map(|at| turns_per_us(at) * of(at)).sum()
        };
        let at_width = |at: usize| settings.narrowed(self.widths[at]);
        let ppdus = |at: usize| at_width(at).exchanges_per_turn();
        let mean = |of: &dyn Fn(usize) -> f64| -> f64 {
            let share = |at| turns_per_us(at) * ppdus(at) / total(&ppdus);
            widths.clone().map(|at| share(at) * of(at)).sum()
        };

        let msdus = total(&|at| exchanges[at].msdus.into());
        let full = settings.nominal();
        let airtime_at_full_width = msdus / f64::from(full.msdus) * full.transmission_time.micros();
        let airtime = total(&|at| exchanges[at].transmission_time.micros());
        let mbps = mean(&|at| at_width(at).steady_phy.data_mode().mbps());
        alone
            .airtime_row(Model::ProductForm, point, link, airtime_at_full_width)
            .with(Figure::Airtime, airtime * settings.left_by_beacons())
            .with(Figure::PhyRate, mbps)
            .with(Figure::FramesPerPpdu, msdus / total(&ppdus))
            .with_sharing(Figure::MeanWidth, mean(&|at| self.widths[at].mhz().into()))
    }
}

fn blocks(sinr: &Sinr, members: &[Member], own: Transmission, other: Transmission) -> bool {
    let [listener, transmitter] = [own, other].map(|one| members[one.link].sender.station);
    let [wanted, sent] = [own, other].map(|one| members[one.link].widths[one.width]);
    let is_in_the_way = |signal| sinr.data_arrival(listener, signal, sent).blocks(wanted);
    listener == transmitter || sinr.find(listener, transmitter).is_some_and(is_in_the_way)
}

/// The links whose figures come from a chain, each with its row.
pub fn rows(point: &Point, alone: &Alone) -> Result<Vec<(usize, Row)>> {
    let (components, mut rows) = (components(point), Vec::new());
    let Some(sinr) = point.layout.air.sinr().filter(|_| !components.is_empty()) else {
        return Ok(rows);
    };
    let split = Split::saturated(point);
    let c = split.overheads(point);
    for component in components {
        let members = component.iter().map(|&at| Member::new(point, &split, at));
        let members = members.collect::<Result<Vec<_>>>()?;
        let link = |(member, &at): (&Member, &usize)| {
            let times = Vec::from_iter((0..member.widths.len()).map(|width| member.time(width)));
            bonding::Link::new(c[at] * times[times.len() - 1], times)
        };
        let links = Vec::from_iter(members.iter().zip(&component).map(link));
        let name = |at: usize| point.layout.sender_name(component[at]);
        let found = match bonding::solve(&links, |own, other| blocks(sinr, &members, own, other)) {
            Ok(found) => found,
            Err(BondingError::Times(at)) => refuse!(
                "the chain of dynamic bonding needs a backoff, and `{}` has none; use dcf",
                name(at)
            ),
            Err(error) => refuse!(
                "{error} for the {} senders around `{}`; use dcf",
                component.len(),
                name(0)
            ),
        };
        for (member, airtimes) in members.iter().zip(&found.airtimes) {
            let own = member.sender.links.iter().enumerate();
            rows.extend(
                own.map(|(place, &link)| (link, member.row(point, alone, place, airtimes))),
            );
        }
    }
    Ok(rows)
}
