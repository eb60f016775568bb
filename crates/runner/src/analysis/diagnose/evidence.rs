//! Why a link gets little.

use dcf_mac::{Profile, Scheduler};

use super::cause::Cause;
use super::radio::{RadioEvidence, SOME_AIRTIME};
use super::trials::Tried;
use crate::analysis::need::wants_more;
use crate::models::losses::LinkLosses;
use crate::models::{Figure, Row};
use crate::plan::{Air, Point};
use crate::scenario::keyword::Neighbours;

/// A neighbour whose c is this many times smaller takes clearly more of the time.
const CLEARLY_MORE_EAGER: f64 = 1.5;
/// A client is slow beside another at this many times less rate and more airtime.
const CLEARLY_SLOWER: f64 = 2.0;
/// On the radio in dBm, slow or eager links count if they hold this share of the time, or of their sender's.
const NOTABLE_HOLD: f64 = 0.5;
/// From this share of failed attempts, a sender's window is mostly not its first.
const OFTEN_FAILING: f64 = 0.25;
/// A sender with less of the time than this does not take turns with others: something shuts it out.
const SHUT_OUT: f64 = 0.01;
/// Rivals count from this part of a sender's turns and time; under it, there is little to win back.
const COMPARABLE: f64 = 0.5;
/// A relay's drops count from this share of what its link delivers.
const NOTABLE_DROPS: f64 = 0.02;

/// What causes are looked for in.
pub struct Evidence<'a> {
    point: &'a Point,
    rows: &'a [Row],
    relay_drops: &'a [Vec<f64>],
    tried: &'a Tried,
    /// For each station, the first of its cell.
    cells: Vec<usize>,
    /// For each sender, how many of its links want more than they get.
    busy_links: Vec<usize>,
    c: Vec<f64>,
    radio: Option<RadioEvidence<'a>>,
}

impl<'a> Evidence<'a> {
    pub fn new(
        point: &'a Point,
        rows: &'a [Row],
        relay_drops: &'a [Vec<f64>],
        losses: &'a [LinkLosses],
        tried: &'a Tried,
    ) -> Self {
        let is_busy = |&&link: &&usize| wants_more(point, link, &rows[link]);
        let senders = point.layout.senders.iter();
        Self {
            point,
            rows,
            relay_drops,
            tried,
            cells: point.roster().cells(),
            busy_links: senders
                .map(|sender| sender.links.iter().filter(is_busy).count())
                .collect(),
            c: point.links.iter().map(|link| link.nominal().c()).collect(),
            radio: RadioEvidence::new(point, rows, losses),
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
        let own = layout.sender_of(link);
        let hidden = layout.hidden_from(own);
        let cell = |sender: usize| self.cells[layout.senders[sender].station];
        Some(Cause::Hidden {
            senders: self.names(hidden.iter().copied())?,
            uses_rts: self.point.links[link].mac.rts,
            rts_may_help: !self.point.links[link].mac.rts,
            share_its_cell: hidden.iter().all(|&other| cell(other) == cell(own)),
        })
    }

    fn outweighed(&self, link: usize) -> Option<Cause> {
        let is_eager = |&sender: &usize| {
            self.links_of(sender)
                .all(|other| CLEARLY_MORE_EAGER * self.c[other] < self.c[link])
        };
        let eager = Vec::from_iter(self.neighbours(link).filter(is_eager));
        let their_links = Vec::from_iter(eager.iter().flat_map(|&sender| self.links_of(sender)));
        let senders = self.names(eager)?;
        self.would_gain_from(link, &their_links)
            .then_some(Cause::Outweighed { senders })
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

    fn figure(&self, link: usize, figure: Figure) -> f64 {
        self.rows[link].get(figure).unwrap_or_default()
    }

    /// The PPDUs that a sender delivers in a second, and its share of the time.
    fn turns_and_airtime(&self, sender: usize) -> (f64, f64) {
        let mut sums = (0.0, 0.0);
        for link in self.links_of(sender) {
            let hops = self.point.roster().hops(link).count() as f64;
            let per_ppdu = self.figure(link, Figure::FramesPerPpdu).max(1.0);
            sums.0 += self.figure(link, Figure::FramesPerSecond) / per_ppdu;
            sums.1 += self.figure(link, Figure::Airtime) / hops;
        }
        sums
    }

    fn shared_turn(&self, link: usize) -> Option<Cause> {
        let own = self.point.layout.sender_of(link);
        let links = self.busy_links[own];
        let (own_turns, own_airtime) = self.turns_and_airtime(own);
        let is_rival = |&other: &usize| {
            (1..=links / 2).contains(&self.busy_links[other])
                && self.turns_and_airtime(other).0 >= COMPARABLE * own_turns
        };
        let rivals: Vec<usize> = self.neighbours(link).filter(is_rival).collect();
        // A rival gets in at each pause, so no window gives the sender more than every other turn.
        if rivals.len() == 1 && self.point.links[link].pauses() {
            return None;
        }
        let airtime: f64 = rivals
            .iter()
            .map(|&rival| self.turns_and_airtime(rival).1)
            .sum();
        Some(Cause::SharedTurn {
            rivals: self
                .names(rivals)
                .filter(|_| airtime >= COMPARABLE * own_airtime)?,
            station: self.point.layout.sender_name(own).to_owned(),
            links,
        })
    }

    /// Whether `link` would gain the time that the `others` hold. On the radio in dBm, that may
    /// be next to nothing, or go to other cells, or be of no use to a link that loses its frames.
    fn would_gain_from(&self, link: usize, others: &[usize]) -> bool {
        let Some(radio) = &self.radio else {
            return true;
        };
        let layout = &self.point.layout;
        let own = layout.sender_of(link);
        let (of_own, of_others): (Vec<usize>, Vec<usize>) = others
            .iter()
            .partition(|&&other| layout.sender_of(other) == own);
        let held = |links: &[usize]| -> f64 {
            links
                .iter()
                .map(|&one| self.figure(one, Figure::Airtime))
                .sum()
        };
        let (_, own_airtime) = self.turns_and_airtime(own);
        match of_own.is_empty() {
            true => {
                own_airtime >= SHUT_OUT
                    && held(&of_others) >= NOTABLE_HOLD
                    && radio.uses_its_time(link)
            }
            false => own_airtime >= SOME_AIRTIME && held(&of_own) >= NOTABLE_HOLD * own_airtime,
        }
    }

    /// Whether the link's source gives its links equal turns, and not equal time.
    fn takes_turns(&self, link: usize) -> bool {
        self.point.stations[self.point.roster().source(link)].scheduler != Scheduler::Airtime
    }

    fn slow_client(&self, link: usize) -> Option<Cause> {
        let (point, roster) = (self.point, self.point.roster());
        let own = point.layout.sender_of(link);
        let figure = |link, figure| self.figure(link, figure);
        // On the radio in dBm, a client is also slowed by frames that must be sent again.
        // Another sender's are not counted: it backs off after each anyway.
        let lost = |link| match self.radio.is_some() && point.layout.sender_of(link) == own {
            true => figure(link, Figure::FailProbability),
            false => 0.0,
        };
        let rate = |link| figure(link, Figure::PhyRate) * (1.0 - lost(link));
        let is_slow = |&other: &usize| {
            self.cells[roster.source(other)] == self.cells[roster.source(link)]
                && CLEARLY_SLOWER * rate(other) <= rate(link)
                && figure(other, Figure::Airtime) > CLEARLY_SLOWER * figure(link, Figure::Airtime)
        };
        // A sender that keeps failing has a wide window already, and its slow rate is a symptom.
        let can_be_curbed = |&other: &usize| {
            self.radio.is_none()
                || point.layout.sender_of(other) == own
                || figure(other, Figure::FailProbability) < OFTEN_FAILING
        };
        let senders = self
            .neighbours(link)
            .chain(self.takes_turns(link).then_some(own));
        let mut slow: Vec<usize> = senders
            .flat_map(|sender| self.links_of(sender))
            .filter(is_slow)
            .filter(can_be_curbed)
            .collect();
        slow.sort_by(|&a, &b| rate(a).total_cmp(&rate(b)).then(a.cmp(&b)));
        slow.dedup();
        if !self.would_gain_from(link, &slow) {
            return None;
        }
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

    fn short_turns(&self, link: usize) -> Option<Cause> {
        let (point, own) = (self.point, self.point.layout.sender_of(link));
        let turn = |link: usize| point.links[link].nominal().transmission_time.seconds();
        let airtime = |link| self.figure(link, Figure::Airtime);
        let is_longer = |&other: &usize| {
            turn(other) > CLEARLY_SLOWER * turn(link)
                && airtime(other) > CLEARLY_SLOWER * airtime(link)
        };
        let longer = Vec::from_iter(self.links_of(own).filter(is_longer));

        let is_short = airtime(link) * self.busy_links[own] as f64
            <= COMPARABLE * self.turns_and_airtime(own).1;
        let links = longer
            .iter()
            .map(|&other| point.name(other).to_owned())
            .collect();
        (self.takes_turns(link)
            && is_short
            && !longer.is_empty()
            && self.would_gain_from(link, &longer))
        .then_some(Cause::ShortTurns { links })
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

    /// With the share of the time that they take.
    fn beacons(&self, link: usize) -> Option<(f64, Cause)> {
        let load = self
            .point
            .beacon_loads
            .get(self.point.roster().source(link))?;
        let cause = Cause::Beacons {
            share: load.share,
            access_points: load.access_points,
            ssids: load.ssids,
        };
        (load.is_notable() && wants_more(self.point, link, &self.rows[link]))
            .then_some((load.share, cause))
    }

    fn of_stations(&self, link: usize) -> impl Iterator<Item = Cause> {
        let found = [
            self.relay_drops(link),
            self.slow_client(link).or_else(|| self.short_turns(link)),
            self.shared_turn(link),
        ];
        found.into_iter().flatten()
    }

    /// The causes that are worth naming even if the link does not starve. Those of the radio count
    /// only if it `is_short` of its due.
    pub fn handicaps(&self, link: usize, is_short: bool) -> Vec<Cause> {
        let of_radio = self.radio.as_ref().filter(|_| is_short);
        let mut causes = of_radio.map(|radio| radio.causes(link)).unwrap_or_default();
        if !self.point.is_out_of_range(link) {
            let found = |causes: &[Option<Cause>]| causes.get(link).cloned().flatten();
            // It lies behind the interference that the other causes name.
            causes.splice(..0, found(&self.tried.reuse));
            causes.extend(found(&self.tried.too_wide));
            causes.extend(self.of_stations(link));
            if let Some((share, cause)) = self.beacons(link) {
                let place = if share >= NOTABLE_HOLD {
                    0
                } else {
                    causes.len()
                };
                causes.insert(place, cause);
            }
        } else if causes.is_empty() {
            causes.push(Cause::OutOfRange);
        }
        causes
    }

    /// All the causes of a link that starves, round which the `blockers` can send together.
    pub fn of_starved(&self, link: usize, blockers: &[String]) -> Vec<Cause> {
        let mut causes = self.handicaps(link, true);
        if self.point.is_out_of_range(link) {
            return causes;
        }
        let has_slow_client = causes
            .iter()
            .any(|cause| matches!(cause, Cause::SlowClient { .. }));
        // On the radio in dBm, the graph's reasons hold only where the simulation bears them out.
        let waits = self.radio.as_ref().is_none_or(|radio| radio.waits(link));
        let senders = blockers.to_vec();
        let others = [
            (waits && senders.len() > 1).then_some(Cause::Surrounded {
                senders,
                windows_may_help: self.radio.is_none(),
            }),
            self.hidden(link).filter(|_| self.radio.is_none()),
            self.outweighed(link).filter(|_| waits && !has_slow_client),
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
                senders: Vec::new(),
            });
        }
        causes
    }
}
