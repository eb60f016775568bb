//! The causes that only the radio in dBm has.
//!
//! The simulation says whether a link lacks time on the air, or delivers little in the time that it
//! has. Only then are the signals asked who is to blame.

use dcf_radio::Dbm;

use super::cause::{Cause, Disturber};
use super::suspects::{NOTABLE_LOSS, Suspect, culprits, joint_loss, ranked};
use super::weak_signal;
use crate::models::{Figure, Row};
use crate::plan::{Heard, Point, Reception, Sensing, Sinr};

/// A link is disturbed if its time on the air yields under this share of what it does alone, and a
/// cell waits if it gets under this share of the time.
const UNHINDERED: f64 = 0.8;

/// What a station puts on the air.
#[derive(Debug, Clone, Default)]
struct Activity {
    /// The share of time that it sends data.
    airtime: f64,
    links: usize,
    /// The senders that it answers, each with the ACKs in a second.
    answers: Vec<(usize, f64)>,
}

/// The suspects of one link, by the kind of cause.
#[derive(Default)]
struct Blame {
    hidden: Vec<Suspect>,
    overlapping: Vec<Suspect>,
    /// Each with the share that it takes.
    causes: Vec<(f64, Cause)>,
}

pub struct Radio<'a> {
    point: &'a Point,
    sinr: &'a Sinr,
    rows: &'a [Row],
    /// For each station, the first of its cell.
    cells: Vec<usize>,
    /// At the first station of each cell, the cell's time on the air over what it has alone.
    time_of_cell: Vec<f64>,
    activities: Vec<Activity>,
}

impl<'a> Radio<'a> {
    /// None on any other radio.
    pub fn new(point: &'a Point, rows: &'a [Row]) -> Option<Self> {
        let (sinr, roster) = (point.layout.air.sinr()?, point.roster());
        let cells = roster.cells();
        let mut time_of_cell = vec![0.0; cells.len()];
        let mut activities = vec![Activity::default(); cells.len()];
        for (link, row) in rows.iter().enumerate() {
            let airtime = row.get(Figure::Airtime).unwrap_or_default();
            let exchange = point.links[link].nominal();
            time_of_cell[cells[roster.source(link)]] += airtime * (1.0 + exchange.c());
            let of_hop = airtime / roster.hops(link).count() as f64;
            for (from, to) in roster.hops(link) {
                activities[from].airtime += of_hop;
                activities[from].links += 1;
                let acks_per_s = of_hop / exchange.transmission_time.seconds();
                activities[to].answers.push((from, acks_per_s));
            }
        }
        Some(Self {
            point,
            sinr,
            rows,
            cells,
            time_of_cell,
            activities,
        })
    }

    /// Whether the link's cell is short of time on the air.
    pub fn waits(&self, link: usize) -> bool {
        self.time_of_cell[self.cells[self.point.roster().source(link)]] < UNHINDERED
    }

    /// What the link delivers in its time on the air, over what it does alone.
    fn efficiency(&self, link: usize) -> f64 {
        let (row, settings) = (&self.rows[link], &self.point.links[link]);
        let hops = self.point.roster().hops(link).count() as f64;
        let time = row.get(Figure::Airtime).unwrap_or_default() * (1.0 + settings.nominal().c());
        let expected = time / hops * settings.chance_at(settings.steady_phy);
        if expected > 0.0 {
            row.share() / expected
        } else {
            1.0
        }
    }

    fn shares_spectrum_exactly(&self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|station| self.sinr.channel(station));
        (a.centre_mhz(), a.width()) == (b.centre_mhz(), b.width())
    }

    /// How freely the frames of `other` overlap those that `link` sends from `own`.
    fn overlap(&self, link: usize, own: usize, other: usize) -> f64 {
        if own == other {
            return 0.0;
        }
        let profile = self.point.links[link].profile;
        let back = self.sinr.sensing(other, own, profile);
        self.sinr.sensing(own, other, profile).overlap(back)
    }

    /// The share of the frames that `link` sends from `own` during which `other` is on the air.
    fn exposure(&self, link: usize, own: usize, other: usize) -> f64 {
        let activity = &self.activities[other];
        let exchange = self.point.links[link].nominal();
        let frame_seconds = exchange.transmission_time.seconds() / f64::from(exchange.msdus);
        // An ACK is short and spoils one frame, and it follows data whether the medium is busy or not.
        let of_acks = |&(sender, acks_per_s): &(usize, f64)| {
            self.overlap(link, own, sender) * acks_per_s * frame_seconds
        };
        let of_data = self.overlap(link, own, other) * activity.airtime;
        (of_data + activity.answers.iter().map(of_acks).sum::<f64>()).min(1.0)
    }

    fn disturbers(&self, suspects: &[Suspect]) -> Vec<Disturber> {
        let disturber = |suspect: &Suspect| Disturber {
            station: self.point.station_name(suspect.station).to_owned(),
            channel: self.sinr.channel(suspect.station).number(),
            width_mhz: self.sinr.channel(suspect.station).width().mhz(),
            power_dbm: suspect.arrival.power.0,
        };
        suspects.iter().map(disturber).collect()
    }

    fn names(&self, suspects: &[Suspect]) -> Vec<String> {
        let name = |suspect: &Suspect| self.point.station_name(suspect.station).to_owned();
        suspects.iter().map(name).collect()
    }

    /// Blames the stations that spoil the frames of a hop.
    fn blame_for_losses(&self, link: usize, (from, to): (usize, usize), blame: &mut Blame) {
        let Some(reception) = Reception::new(self.sinr, &self.point.links[link], (from, to)) else {
            return;
        };
        let suspect = |&signal: &Heard| {
            let arrival = self.sinr.arrival(to, signal);
            let exposure = self.exposure(link, from, signal.talker);
            (signal.talker != from && exposure > 0.0).then(|| Suspect {
                station: signal.talker,
                arrival,
                exposure,
                loss: exposure * reception.loss(arrival),
            })
        };
        let all: Vec<Suspect> = self.sinr.heard_by(to).iter().filter_map(suspect).collect();
        let (named, summed) = culprits(&reception, all);
        let mut interferers = Vec::new();
        // A station that only answers goes wherever its sender does, so naming that is enough.
        let is_implied = |suspect: &&Suspect| {
            let activity = &self.activities[suspect.station];
            let is_named =
                |&(sender, _): &(usize, f64)| named.iter().any(|one| one.station == sender);
            activity.links == 0 && activity.answers.iter().all(is_named)
        };
        for &suspect in named.iter().filter(|suspect| !is_implied(suspect)) {
            // A hidden sender is one that the receiver hears, so that a CTS would silence it.
            let is_hidden = suspect.arrival.can_lock
                && self.activities[suspect.station].links > 0
                && self.overlap(link, from, suspect.station) == 1.0;
            if !self.shares_spectrum_exactly(to, suspect.station)
                && self.cells[to] != self.cells[suspect.station]
            {
                blame.overlapping.push(suspect);
            } else if is_hidden {
                blame.hidden.push(suspect);
            } else {
                interferers.push(suspect);
            }
        }
        // A rate settles on what survives the strongest, so that one costs more than its share of the time.
        interferers.sort_by(|a, b| b.mean_milliwatts().total_cmp(&a.mean_milliwatts()));
        if let Some(worst) = interferers.first() {
            let cause = Cause::Interferer {
                stations: self.disturbers(&interferers),
                is_summed: summed.is_some(),
                sinr_db: reception.sinr(summed.unwrap_or(worst.arrival.power)).0,
                misses_preambles: self.activities[worst.station].links > 0
                    && self.overlap(link, from, worst.station) < 1.0,
                snr_db: reception.sinr(Dbm(f64::NEG_INFINITY)).0,
            };
            blame.causes.push((joint_loss(&interferers), cause));
        }
    }

    /// Blames the senders of other cells that the link's source waits for.
    fn blame_for_waiting(&self, link: usize, blame: &mut Blame) {
        let own = self.point.roster().source(link);
        let threshold = self.sinr.energy_threshold(self.point.links[link].profile);
        let rival = |&signal: &Heard| {
            let arrival = self.sinr.arrival(own, signal);
            let airtime = self.activities[signal.talker].airtime.min(1.0);
            let is_rival = self.cells[signal.talker] != self.cells[own]
                && airtime > 0.0
                && arrival.sensing(threshold) > Sensing::Nothing;
            is_rival.then_some(Suspect {
                station: signal.talker,
                arrival,
                exposure: airtime,
                loss: airtime,
            })
        };
        let rivals = ranked(self.sinr.heard_by(own).iter().filter_map(rival).collect());
        // In a crowd nobody has much of the time, so here it is the sum that must be notable.
        let (same, other): (Vec<Suspect>, Vec<Suspect>) = rivals
            .iter()
            .partition(|rival| self.shares_spectrum_exactly(own, rival.station));
        if joint_loss(&other) >= NOTABLE_LOSS {
            blame.overlapping.extend(other);
        }
        if joint_loss(&same) >= NOTABLE_LOSS {
            let links = same
                .iter()
                .map(|rival| self.activities[rival.station].links);
            let cause = Cause::Contention {
                neighbours: links.sum(),
                senders: self.names(&same),
            };
            let waited = 1.0 - self.time_of_cell[self.cells[own]];
            blame.causes.push((joint_loss(&same).min(waited), cause));
        }
    }

    /// The link's causes, those that take most first.
    pub fn causes(&self, link: usize) -> Vec<Cause> {
        let mut blame = Blame::default();
        blame
            .causes
            .extend(weak_signal::find(self.point, self.sinr, link));
        if !self.point.is_out_of_range(link) {
            if self.efficiency(link) < UNHINDERED {
                for hop in self.point.roster().hops(link) {
                    self.blame_for_losses(link, hop, &mut blame);
                }
            }
            if self.waits(link) {
                self.blame_for_waiting(link, &mut blame);
            }
        }
        let [hidden, overlapping] = [blame.hidden, blame.overlapping].map(ranked);
        let mut causes = blame.causes;
        if !hidden.is_empty() {
            let cell = self.cells[self.point.roster().source(link)];
            let cause = Cause::Hidden {
                senders: self.names(&hidden),
                uses_rts: self.point.links[link].mac.rts,
                share_its_cell: hidden.iter().all(|one| self.cells[one.station] == cell),
            };
            causes.push((joint_loss(&hidden), cause));
        }
        if !overlapping.is_empty() {
            let own = self.sinr.channel(self.point.roster().source(link));
            let cause = Cause::OverlappingChannel {
                channel: own.number(),
                width_mhz: own.width().mhz(),
                stations: self.disturbers(&overlapping),
            };
            causes.push((joint_loss(&overlapping), cause));
        }
        causes.sort_by(|a, b| b.0.total_cmp(&a.0));
        causes.into_iter().map(|(_, cause)| cause).collect()
    }
}
