//! The causes that only the radio in dBm has.
//!
//! A link lacks time on the air, or delivers little in the time that it has. For the first, the
//! blame goes to the senders that it defers to, by their airtimes. For the second, the simulation
//! has counted to whom each frame was lost.

use dcf_mac::LossCause;
use dcf_phy::Width;
use dcf_radio::{Arrival, Power};

use super::cause::{Cause, Disturber};
use super::suspects::{Blamed, Suspect, blame};
use super::{harm, weak_signal};
use crate::models::losses::{LinkLosses, Lost};
use crate::models::{Figure, Row};
use crate::plan::{Point, Sinr};

/// A cell waits if it gets under this share of the time.
const UNHINDERED: f64 = 0.8;
/// A sender with less of the time than this is as good as silent.
pub const SOME_AIRTIME: f64 = 0.1;
/// Time on the air is well used if it yields this share of what it does alone.
const WELL_USED: f64 = 0.5;
/// A lesser cause is named from this part of the main one. Under that, its remedy is lost in the other's harm.
const PART_OF_MAIN: f64 = 1.0 / 3.0;
/// A signal does harm by itself if it leaves a frame under this share of its chance.
const HARMLESS: f64 = 0.9;

/// How a station comes to take from a link. Each is a cause with a remedy of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Colliding,
    HiddenInCell,
    Hidden,
    Interfering,
    Overlapping,
    Contending,
}

impl Kind {
    const ALL: [Self; 6] = [
        Self::Colliding,
        Self::HiddenInCell,
        Self::Hidden,
        Self::Interfering,
        Self::Overlapping,
        Self::Contending,
    ];
}

/// The data that a station sends.
#[derive(Debug, Clone, Copy, Default)]
struct Activity {
    airtime: f64,
    links: usize,
}

pub struct RadioEvidence<'a> {
    point: &'a Point,
    sinr: &'a Sinr,
    rows: &'a [Row],
    losses: &'a [LinkLosses],
    /// For each station, the first of its cell.
    cells: Vec<usize>,
    /// At the first station of each cell, the cell's time on the air over what it has alone.
    time_of_cell: Vec<f64>,
    activities: Vec<Activity>,
}

impl<'a> RadioEvidence<'a> {
    /// None on any other radio.
    pub fn new(point: &'a Point, rows: &'a [Row], losses: &'a [LinkLosses]) -> Option<Self> {
        let (sinr, roster) = (point.layout.air.sinr()?, point.roster());
        let cells = roster.cells();
        let mut time_of_cell = vec![0.0; cells.len()];
        let mut activities = vec![Activity::default(); cells.len()];
        for (link, row) in rows.iter().enumerate() {
            let airtime = row.get(Figure::Airtime).unwrap_or_default();
            time_of_cell[cells[roster.source(link)]] += point.links[link].time_for(airtime);
            for (from, _) in roster.hops(link) {
                activities[from].airtime += airtime / roster.hops(link).count() as f64;
                activities[from].links += 1;
            }
        }
        Some(Self {
            point,
            sinr,
            rows,
            losses,
            cells,
            time_of_cell,
            activities,
        })
    }

    fn time_of_cell(&self, link: usize) -> f64 {
        self.time_of_cell[self.cells[self.point.roster().source(link)]]
    }

    /// Whether the link's cell is short of time on the air.
    pub fn waits(&self, link: usize) -> bool {
        self.time_of_cell(link) < UNHINDERED
    }

    /// What the link delivers in its time on the air, over what it does alone.
    fn efficiency(&self, link: usize) -> f64 {
        let (row, settings) = (&self.rows[link], &self.point.links[link]);
        let hops = self.point.roster().hops(link).count() as f64;
        let time = settings.time_for(row.get(Figure::Airtime).unwrap_or_default());
        let expected = time / hops * settings.chance_at(settings.steady_phy);
        if expected > 0.0 {
            row.share() / expected
        } else {
            1.0
        }
    }

    /// Whether the link delivers enough in its time on the air for more of it to help.
    pub fn uses_its_time(&self, link: usize) -> bool {
        self.efficiency(link) >= WELL_USED
    }

    fn shares_spectrum_exactly(&self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|station| self.sinr.channel(station));
        (a.centre_mhz(), a.width()) == (b.centre_mhz(), b.width())
    }

    /// The transmitter's PPDU that puts most into the listener's channel.
    fn arrival(&self, listener: usize, transmitter: usize) -> Option<Arrival> {
        let arrivals = self
            .sinr
            .arrivals(listener, self.sinr.find(listener, transmitter)?);
        arrivals.max_by(|a, b| a.in_channel().0.total_cmp(&b.in_channel().0))
    }

    /// Whether either of two senders waits for the other, if it is listening.
    fn defer(&self, link: usize, own: usize, other: usize) -> bool {
        let others_width = self.sinr.widths(other).iter().max().copied();
        self.sinr.defers(own, other, self.point.links[link].width())
            || self
                .sinr
                .defers(other, own, others_width.unwrap_or(Width::Mhz20))
    }

    /// Whether a link that only just got through would still get nothing: its cell is shut out, or
    /// its receiver hears a busy sender that does not wait for it.
    fn is_beset(&self, link: usize) -> bool {
        let width = self.point.links[link].width();
        let is_overlapped = |(from, to): (usize, usize)| {
            let noise = self.sinr.front_end(to).noise(width);
            let mut others = self
                .sinr
                .heard_by(to)
                .iter()
                .map(|signal| signal.transmitter);
            others.any(|other| {
                other != from
                    && self.activities[other].airtime >= SOME_AIRTIME
                    && self
                        .arrival(to, other)
                        .is_some_and(|one| one.within(width) > noise)
                    && !self.defer(link, from, other)
            })
        };
        self.time_of_cell(link) < SOME_AIRTIME || self.point.roster().hops(link).any(is_overlapped)
    }

    /// Who is to blame for a loss, and in which way.
    fn judge(&self, link: usize, lost: &Lost, share: f64) -> (Kind, Suspect) {
        let (from, to) = lost.hop;
        let defer = from == lost.initiator || self.defer(link, from, lost.initiator);
        // A hidden sender is one that the receiver hears, so that a CTS would silence it.
        let is_heard = self
            .arrival(to, lost.initiator)
            .is_some_and(|one| one.can_lock() && !one.is_ignored());
        let (kind, station) = if self.cells[lost.initiator] == self.cells[from] {
            let kind = if defer {
                Kind::Colliding
            } else {
                Kind::HiddenInCell
            };
            (kind, lost.initiator)
        } else if !self.shares_spectrum_exactly(from, lost.initiator) {
            (Kind::Overlapping, lost.transmitter)
        } else if defer && lost.cause == LossCause::Collision {
            (Kind::Contending, lost.initiator)
        } else if !defer && is_heard {
            (Kind::Hidden, lost.initiator)
        } else {
            (Kind::Interfering, lost.transmitter)
        };
        let harms_responses = lost.frame.is_response();
        let harms = if harms_responses {
            (to, from)
        } else {
            (from, to)
        };
        (
            kind,
            Suspect {
                station,
                harms,
                harms_responses,
                share,
            },
        )
    }

    /// The senders of other cells that the link's source waits for. The time that its cell lacks is
    /// laid on them by the airtimes that it senses.
    fn rivals(&self, link: usize) -> Vec<(Kind, Suspect)> {
        let roster = self.point.roster();
        let (own, width) = (roster.source(link), self.point.links[link].width());
        let heard = self
            .sinr
            .heard_by(own)
            .iter()
            .map(|signal| signal.transmitter);
        let airtime =
            |other: usize| self.activities[other].airtime * self.sinr.deferral(own, other, width);
        let rivals = Vec::from_iter(
            heard.filter(|&other| self.cells[other] != self.cells[own] && airtime(other) > 0.0),
        );
        let of_all: f64 = rivals.iter().copied().map(airtime).sum();
        let waited = (1.0 - self.time_of_cell(link)).min(of_all);
        let suspect = |station: usize| {
            let kind = match self.shares_spectrum_exactly(own, station) {
                true => Kind::Contending,
                false => Kind::Overlapping,
            };
            let harms = (roster.routes[link][1], own);
            let share = waited * airtime(station) / of_all;
            (
                kind,
                Suspect {
                    station,
                    harms,
                    harms_responses: false,
                    share,
                },
            )
        };
        rivals.into_iter().map(suspect).collect()
    }

    fn disturbers(&self, suspects: &[Suspect]) -> Vec<Disturber> {
        let disturber = |suspect: &Suspect| {
            let channel = self.sinr.channel(suspect.station);
            Some(Disturber {
                station: self.point.station_name(suspect.station).to_owned(),
                channel: channel.number(),
                width_mhz: channel.width().mhz(),
                power_dbm: self
                    .arrival(suspect.harms.1, suspect.station)?
                    .in_channel()
                    .0,
            })
        };
        suspects.iter().filter_map(disturber).collect()
    }

    fn interferer(&self, link: usize, named: &[Suspect]) -> Option<Cause> {
        let (settings, worst) = (&self.point.links[link], named[0]);
        let (width, at) = (settings.width(), worst.harms.1);
        let wanted = self.sinr.wanted(self.point.roster(), worst.harms, width)?;
        let of_worst = self.arrival(at, worst.station)?;
        let chance = |sinr| settings.chance_against(settings.steady_phy, sinr);
        let is_summed = named.len() > 1
            && !of_worst.can_lock()
            && chance(wanted.sinr_beside(of_worst)) >= HARMLESS * chance(wanted.snr());
        let together = if is_summed { named } else { &named[..1] };
        let noise = self.sinr.front_end(at).noise(width);
        let arrivals = together
            .iter()
            .filter_map(|one| self.arrival(at, one.station));
        let disturbance: Power = arrivals.fold(noise, |sum, one| sum + one.within(width));
        let sender = if worst.harms_responses {
            at
        } else {
            worst.harms.0
        };
        Some(Cause::Interferer {
            stations: self.disturbers(named),
            is_summed,
            sinr_db: (wanted.snr() - (disturbance.dbm() - noise.dbm())).0,
            snr_db: wanted.snr().0,
            misses_preambles: self.activities[worst.station].links > 0
                && self.defer(link, sender, worst.station),
            spoils_acks: worst.harms_responses,
        })
    }

    fn cause(&self, link: usize, kind: Kind, blamed: &Blamed) -> Option<Cause> {
        let stations = || blamed.named.iter().map(|suspect| suspect.station);
        let senders = stations().map(|station| self.point.station_name(station).to_owned());
        let senders = senders.collect();
        let uses_rts = self.point.links[link].mac.rts;
        let own = self.sinr.channel(self.point.roster().source(link));
        Some(match kind {
            Kind::Colliding => Cause::Collisions {
                senders,
                lost_share: blamed.share,
            },
            Kind::HiddenInCell | Kind::Hidden => Cause::Hidden {
                senders,
                uses_rts,
                share_its_cell: kind == Kind::HiddenInCell,
                // A weak link's RTS is drowned as its data is.
                rts_may_help: kind == Kind::HiddenInCell
                    && !uses_rts
                    && !weak_signal::is_weak(&self.point.links[link]),
            },
            Kind::Interfering => self.interferer(link, &blamed.named)?,
            Kind::Overlapping => Cause::OverlappingChannel {
                channel: own.number(),
                width_mhz: own.width().mhz(),
                stations: self.disturbers(&blamed.named),
                is_leakage: !own.overlaps(self.sinr.channel(blamed.named[0].station)),
            },
            Kind::Contending => Cause::Contention {
                neighbours: stations()
                    .map(|station| self.activities[station].links)
                    .sum(),
                senders,
            },
        })
    }

    /// The link's causes, those that take most first.
    pub fn causes(&self, link: usize) -> Vec<Cause> {
        let mut causes = Vec::from_iter(weak_signal::find(self.point, self.sinr, link, || {
            self.is_beset(link)
        }));
        if !self.point.is_out_of_range(link) {
            let shares = harm::shares(&self.losses[link], 1.0 - self.efficiency(link));
            let mut suspects =
                Vec::from_iter(shares.map(|(lost, share)| self.judge(link, lost, share)));
            if self.waits(link) {
                suspects.extend(self.rivals(link));
            }
            for kind in Kind::ALL {
                let of_kind = suspects.iter().filter(|(own, _)| *own == kind);
                let blamed = blame(&Vec::from_iter(of_kind.map(|&(_, suspect)| suspect)));
                causes.extend(
                    blamed
                        .and_then(|blamed| Some((blamed.share, self.cause(link, kind, &blamed)?))),
                );
            }
        }
        causes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let main = causes.first().map_or(0.0, |&(share, _)| share);
        causes.retain(|&(share, _)| share >= PART_OF_MAIN * main);
        causes.into_iter().map(|(_, cause)| cause).collect()
    }
}
