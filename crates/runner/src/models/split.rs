//! How a sender's airtime is split among its links, as its scheduler would.

use dcf_mac::Scheduler;

use crate::plan::{Link, Point, Sender};

/// The c that stands for 0.
const NO_BACKOFF: f64 = 1e-7;

/// For each link, its part of its sender's airtime. The parts of one sender add up to 1.
#[derive(Debug, Clone)]
pub struct Split(Vec<f64>);

/// The airtime that each of the sender's links takes in one round of its scheduler, in any unit.
/// Under `fifo` that goes by the length of its queue, if the link `fills_queue`.
fn appetites(point: &Point, sender: &Sender, fills_queue: fn(&Link) -> bool) -> Vec<f64> {
    let of = |&link: &usize| {
        let link = &point.links[link];
        let exchange = || link.nominal().transmission_time.micros() / link.exchanges_per_turn();
        match point.stations[sender.station].scheduler {
            Scheduler::Airtime => 1.0,
            Scheduler::Bytes => {
                let turn = link.nominal();
                turn.transmission_time.micros() / f64::from(turn.msdus * link.mac.msdu_bytes)
            }
            Scheduler::Fifo if fills_queue(link) => link.exchanges_queued() * exchange(),
            _ => exchange(),
        }
    };
    sender.links.iter().map(of).collect()
}

fn shared_senders(point: &Point) -> impl Iterator<Item = &Sender> {
    let senders = point.layout.senders.iter();
    senders.filter(|sender| sender.links.len() > 1)
}

impl Split {
    /// With every queue full.
    pub fn saturated(point: &Point) -> Self {
        Self::by_appetite(point, |link| !link.is_light())
    }

    fn by_appetite(point: &Point, fills_queue: fn(&Link) -> bool) -> Self {
        let mut parts = vec![1.0; point.links.len()];
        for sender in shared_senders(point) {
            let appetites = appetites(point, sender, fills_queue);
            let round: f64 = appetites.iter().sum();
            for (&link, appetite) in sender.links.iter().zip(appetites) {
                parts[link] = appetite / round;
            }
        }
        Self(parts)
    }

    /// With each sender's airtime given. A link takes no more than the airtime that it demands, and
    /// the others share the rest.
    pub fn loaded(point: &Point, airtimes: &[f64], demands: &[Option<f64>]) -> Self {
        let mut split = Self::by_appetite(point, |_| true);
        for (sender, &airtime) in point.layout.senders.iter().zip(airtimes) {
            if sender.links.len() == 1 || airtime <= 0.0 {
                continue;
            }
            let rounds_needed =
                |link: usize| demands[link].map_or(f64::INFINITY, |demand| demand / split.0[link]);
            let mut links = sender.links.clone();
            links.sort_by(|&a, &b| rounds_needed(a).total_cmp(&rounds_needed(b)));
            let mut airtime_left = airtime;
            let mut appetite_left = 1.0;
            for link in links {
                let even = airtime_left * (split.0[link] / appetite_left).min(1.0);
                let taken = demands[link].map_or(even, |demand| demand.min(even));
                airtime_left -= taken;
                appetite_left -= std::mem::replace(&mut split.0[link], taken / airtime);
            }
        }
        split
    }

    pub fn part(&self, link: usize) -> f64 {
        self.0[link]
    }

    pub fn largest_change(&self, other: &Self) -> f64 {
        self.0
            .iter()
            .zip(&other.0)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max)
    }

    /// The mean over a sender's airtime of a figure of its links.
    pub fn mean(&self, sender: &Sender, of_link: impl Fn(usize) -> f64) -> f64 {
        sender
            .links
            .iter()
            .map(|&link| self.0[link] * of_link(link))
            .sum()
    }

    /// Each sender's c: its countdowns over its airtime.
    pub fn overheads(&self, point: &Point) -> Vec<f64> {
        let of = |(at, sender)| match self.mean(sender, |link| point.links[link].c()) {
            // Alone, a sender may do without a backoff. Beside others, the solvers refuse that.
            0.0 if point.layout.graph.degree(at) == 0 => NO_BACKOFF,
            c => c,
        };
        point.layout.senders.iter().enumerate().map(of).collect()
    }

    /// For each link, its part of its sender's time, countdowns included. That is its normalized
    /// throughput while the sender is alone.
    pub fn time_parts(&self, point: &Point) -> Vec<f64> {
        let mut parts = vec![1.0; point.links.len()];
        for sender in shared_senders(point) {
            let time = |link: usize| 1.0 + point.links[link].untuned().c();
            let all = self.mean(sender, time);
            sender
                .links
                .iter()
                .for_each(|&link| parts[link] = self.0[link] * time(link) / all);
        }
        parts
    }
}
