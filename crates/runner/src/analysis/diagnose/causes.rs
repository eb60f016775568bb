//! Why a link gets little.

use dcf_mac::{Profile, Scheduler};
use serde::Serialize;

use crate::analysis::need::wants_more;
use crate::models::{Figure, Row};
use crate::plan::{Air, Point};
use crate::scenario::keyword::Neighbours;

/// A neighbour whose c is this many times smaller takes clearly more of the time.
const CLEARLY_MORE_EAGER: f64 = 1.5;
/// A client is slow beside another at this many times less rate and more airtime.
const CLEARLY_SLOWER: f64 = 2.0;
/// A relay's drops count from this share of what its link delivers.
const NOTABLE_DROPS: f64 = 0.02;

/// One reason for which a link gets little. Senders and links go by their names.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Its stations are too far apart to decode each other.
    OutOfRange,
    /// Neighbours that do not hear each other overlap, and leave it few idle moments.
    #[non_exhaustive]
    Surrounded {
        /// Those neighbours.
        senders: Vec<String>,
    },
    /// Senders that it does not hear collide with it.
    #[non_exhaustive]
    Hidden {
        /// Those senders.
        senders: Vec<String>,
    },
    /// Neighbours take more of the time, by longer frames, slower rates or smaller windows.
    #[non_exhaustive]
    Outweighed {
        /// Those neighbours.
        senders: Vec<String>,
    },
    /// In the `ns2` profile, it waits EIFS after ACKs that it only senses.
    #[non_exhaustive]
    UndecodedAcks {
        /// The neighbours whose frames they answer.
        senders: Vec<String>,
    },
    /// Noise spoils its frames, which keeps widening its window.
    #[non_exhaustive]
    FrameErrors {
        /// The chance for each frame.
        rate: f64,
    },
    /// Its sender gets one turn for all its links, while neighbours get one for fewer.
    #[non_exhaustive]
    SharedTurn {
        /// The sender.
        station: String,
        /// How many busy links that has.
        links: usize,
        /// The neighbours with fewer.
        rivals: Vec<String>,
    },
    /// Slow links of its cell get as many turns as it does, and hold the medium longer.
    #[non_exhaustive]
    SlowClient {
        /// Those links, slowest first.
        links: Vec<String>,
        /// The rate of the slowest, in Mbit/s.
        rate_mbps: f64,
        /// Whether they have its own sender, whose airtime scheduler would help.
        share_its_sender: bool,
    },
    /// A relay receives more than it can pass on.
    #[non_exhaustive]
    RelayDrops {
        /// The relay that drops most.
        station: String,
        /// Its dropped frames in a second.
        drops_per_s: f64,
    },
    /// Nothing but its share of a busy medium.
    #[non_exhaustive]
    Contention {
        /// The other links that it takes turns with.
        neighbours: usize,
    },
}

/// What causes are looked for in.
pub struct Evidence<'a> {
    point: &'a Point,
    rows: &'a [Row],
    relay_drops: &'a [Vec<f64>],
    /// For each station, the first of its cell.
    cells: Vec<usize>,
    /// For each sender, how many of its links want more than they get.
    busy_links: Vec<usize>,
    c: Vec<f64>,
}

impl<'a> Evidence<'a> {
    pub fn new(point: &'a Point, rows: &'a [Row], relay_drops: &'a [Vec<f64>]) -> Self {
        let is_busy = |&&link: &&usize| wants_more(point, link, &rows[link]);
        let senders = point.layout.senders.iter();
        Self {
            point,
            rows,
            relay_drops,
            cells: point.roster().cells(),
            busy_links: senders
                .map(|sender| sender.links.iter().filter(is_busy).count())
                .collect(),
            c: point.links.iter().map(|link| link.nominal().c()).collect(),
        }
    }

    /// The names of some senders, unless there are none.
    fn names(&self, senders: impl IntoIterator<Item = usize>) -> Option<Vec<String>> {
        let name = |sender| self.point.layout.sender_name(sender).to_owned();
        Some(Vec::from_iter(senders.into_iter().map(name))).filter(|names| !names.is_empty())
    }

    fn neighbours(&self, link: usize) -> impl Iterator<Item = usize> {
        self.point
            .layout
            .graph
            .neighbours(self.point.layout.sender_of(link))
    }

    fn links_of(&self, sender: usize) -> impl Iterator<Item = usize> {
        self.point.layout.senders[sender].links.iter().copied()
    }

    fn hidden(&self, link: usize) -> Option<Cause> {
        let layout = &self.point.layout;
        let senders = self.names(layout.hidden_from(layout.sender_of(link)).iter().copied())?;
        Some(Cause::Hidden { senders })
    }

    fn outweighed(&self, link: usize) -> Option<Cause> {
        let is_eager = |&sender: &usize| {
            self.links_of(sender)
                .all(|other| CLEARLY_MORE_EAGER * self.c[other] < self.c[link])
        };
        let senders = self.names(self.neighbours(link).filter(is_eager))?;
        Some(Cause::Outweighed { senders })
    }

    /// Whether the sender of `link` senses the ACKs for `other` without decoding them.
    fn misses_acks(&self, link: usize, other: usize) -> bool {
        let roster = self.point.roster();
        match &self.point.layout.air {
            Air::Graph => self.point.links[link].neighbours == Neighbours::Sense,
            Air::Ranges(ranges, _) => {
                let distance = roster.distance(roster.source(link), roster.destination(other));
                ranges.decode_m < distance && distance <= ranges.sense_m
            }
            _ => false,
        }
    }

    fn undecoded_acks(&self, link: usize) -> Option<Cause> {
        if self.point.links[link].profile != Profile::Ns2 {
            return None;
        }
        let is_one_sided = |other| self.misses_acks(link, other) && !self.misses_acks(other, link);
        let senders = self.names(
            self.neighbours(link)
                .filter(|&sender| self.links_of(sender).any(is_one_sided)),
        )?;
        Some(Cause::UndecodedAcks { senders })
    }

    fn frame_errors(&self, link: usize) -> Option<Cause> {
        let rate = self.point.links[link].mac.frame_error_rate;
        (rate > 0.0).then_some(Cause::FrameErrors { rate })
    }

    fn shared_turn(&self, link: usize) -> Option<Cause> {
        let own = self.point.layout.sender_of(link);
        let links = self.busy_links[own];
        let has_half_as_many = |&other: &usize| (1..=links / 2).contains(&self.busy_links[other]);
        Some(Cause::SharedTurn {
            rivals: self.names(self.neighbours(link).filter(has_half_as_many))?,
            station: self.point.layout.sender_name(own).to_owned(),
            links,
        })
    }

    fn slow_client(&self, link: usize) -> Option<Cause> {
        let (point, roster) = (self.point, self.point.roster());
        let own = point.layout.sender_of(link);
        let figure = |link: usize, figure| self.rows[link].get(figure).unwrap_or_default();
        let rate = |link| figure(link, Figure::PhyRate);
        let is_slow = |&other: &usize| {
            self.cells[roster.source(other)] == self.cells[roster.source(link)]
                && CLEARLY_SLOWER * rate(other) <= rate(link)
                && figure(other, Figure::Airtime) > CLEARLY_SLOWER * figure(link, Figure::Airtime)
        };
        let takes_turns = point.stations[roster.source(link)].scheduler != Scheduler::Airtime;
        let senders = self.neighbours(link).chain(takes_turns.then_some(own));
        let mut slow: Vec<usize> = senders
            .flat_map(|sender| self.links_of(sender))
            .filter(is_slow)
            .collect();
        slow.sort_by(|&a, &b| rate(a).total_cmp(&rate(b)).then(a.cmp(&b)));
        slow.dedup();
        Some(Cause::SlowClient {
            rate_mbps: rate(*slow.first()?),
            share_its_sender: slow
                .iter()
                .any(|&other| point.layout.sender_of(other) == own),
            links: slow
                .iter()
                .map(|&other| point.name(other).to_owned())
                .collect(),
        })
    }

    fn relay_drops(&self, link: usize) -> Option<Cause> {
        let relays = self.point.roster().routes[link][1..]
            .iter()
            .zip(&self.relay_drops[link]);
        let (&relay, &drops_per_s) = relays.max_by(|a, b| a.1.total_cmp(b.1))?;
        let delivered = self.rows[link]
            .get(Figure::FramesPerSecond)
            .unwrap_or_default();
        (drops_per_s > NOTABLE_DROPS * delivered).then(|| Cause::RelayDrops {
            station: self.point.station_name(relay).to_owned(),
            drops_per_s,
        })
    }

    /// The causes that are worth naming even if the link does not starve.
    pub fn handicaps(&self, link: usize) -> Vec<Cause> {
        if self.point.is_out_of_range(link) {
            return vec![Cause::OutOfRange];
        }
        let found = [
            self.relay_drops(link),
            self.slow_client(link),
            self.shared_turn(link),
        ];
        found.into_iter().flatten().collect()
    }

    /// All the causes of a link that starves, round which the `blockers` can send together.
    pub fn of_starved(&self, link: usize, blockers: &[String]) -> Vec<Cause> {
        let mut causes = self.handicaps(link);
        if causes.contains(&Cause::OutOfRange) {
            return causes;
        }
        let has_slow_client = causes
            .iter()
            .any(|cause| matches!(cause, Cause::SlowClient { .. }));
        let senders = blockers.to_vec();
        let others = [
            (senders.len() > 1).then_some(Cause::Surrounded { senders }),
            self.hidden(link),
            self.outweighed(link).filter(|_| !has_slow_client),
            self.undecoded_acks(link),
            self.frame_errors(link),
        ];
        causes.extend(others.into_iter().flatten());
        if causes.is_empty() {
            let senders = self
                .neighbours(link)
                .chain([self.point.layout.sender_of(link)]);
            let others = senders
                .flat_map(|sender| self.links_of(sender))
                .filter(|&other| other != link);
            causes.push(Cause::Contention {
                neighbours: others.count(),
            });
        }
        causes
    }
}
