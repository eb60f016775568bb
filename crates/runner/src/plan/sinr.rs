//! The radio in dBm: what each station receives of each other.

use std::collections::HashMap;

use dcf_graph::{Point, Signals, Wall};
use dcf_mac::Profile;
use dcf_radio::{Channel, Db, Dbm, Listening, PathLoss, Position, Propagation, Radio, Site};

use super::disturbance::Sensing;
use super::roster::Roster;
use crate::error::{At, Result};
use crate::prose::{counted, listed};
use crate::scenario::key_path::Owner;
use crate::scenario::keys::{Key, Lookup};
use crate::scenario::keyword::PathLossModel;

pub fn position(place: Point) -> Position {
    Position {
        x: place.x,
        y: place.y,
        z: place.z,
    }
}

/// All that lies between the stations, whatever their channels and powers.
#[derive(Debug, Clone)]
pub struct Building {
    pub site: Site,
    /// Each with its loss.
    pub walls: Vec<Wall>,
    /// Measured powers, by sender and receiver.
    survey: HashMap<(usize, usize), Dbm>,
}

impl Building {
    pub fn new(
        settings: &impl Lookup,
        roster: &Roster,
        walls: &[Wall],
        survey: Option<&Signals>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let model = match settings.path_loss() {
            PathLossModel::TgaxEnterprise => PathLoss::TgaxEnterprise,
            PathLossModel::TgaxResidential => PathLoss::TgaxResidential,
            PathLossModel::LogDistance => PathLoss::LogDistance {
                exponent: settings.path_loss_exponent(),
                reference_loss: settings.reference_loss_db().map(Db),
            },
        };
        let wall = |given: &Wall| {
            let [a, b] = given.ends.map(|(x, y)| [x, y]);
            let wall = dcf_radio::Wall::new(a, b);
            given.loss_db.map_or(wall, |loss| wall.with_loss(Db(loss)))
        };
        let mut site =
            Site::new(model, &walls.iter().map(wall).collect::<Vec<_>>()).at("topology.walls")?;
        if let Some(metres) = settings.storey_height_m() {
            site = site.with_storey_height(metres).at(Key::StoreyHeight)?;
        }
        if let Some(loss) = settings.floor_loss_db() {
            site = site.with_floor_loss(Db(loss)).at(Key::FloorLoss)?;
        }
        if !site.coinciding_walls().is_empty() {
            let numbers = listed(
                site.coinciding_walls()
                    .iter()
                    .map(|wall| (wall + 1).to_string()),
            );
            warnings.push(format!(
                "topology.walls: these lie on other walls, and count once there: {numbers}"
            ));
        }
        let survey = survey.map(|signals| read_survey(signals, roster, warnings));
        let with_loss = |wall: &Wall| Wall::new(wall.ends, wall.loss_db.or(Some(model.wall().0)));
        Ok(Self {
            site,
            walls: walls.iter().map(with_loss).collect(),
            survey: survey
                .transpose()
                .at("topology.signals")?
                .unwrap_or_default(),
        })
    }

    pub fn has_survey(&self) -> bool {
        !self.survey.is_empty()
    }

    /// What station `to` receives of station `from`, which sends as `radio`.
    pub fn received(&self, roster: &Roster, from: usize, radio: &Radio, to: usize) -> Option<Dbm> {
        let by_place = || {
            Some(
                self.site
                    .received(radio, position(roster.stations[to].place?)),
            )
        };
        self.survey.get(&(from, to)).copied().or_else(by_place)
    }
}

/// A pair that was measured one way is taken to be the same the other way.
fn read_survey(
    signals: &Signals,
    roster: &Roster,
    warnings: &mut Vec<String>,
) -> Result<HashMap<(usize, usize), Dbm>> {
    let index = roster.index(Owner::Station);
    let stations = signals.names().iter().map(|name| index.find(name));
    let stations = stations.collect::<Result<Vec<_>>>()?;
    let measured = || {
        let all = signals.as_slice().iter();
        all.map(|signal| {
            (
                (stations[signal.from], stations[signal.to]),
                Dbm(signal.rssi_dbm),
            )
        })
    };
    let mut survey: HashMap<_, _> = measured().collect();
    for ((from, to), power) in measured() {
        survey.entry((to, from)).or_insert(power);
    }
    if let mirrored @ 1.. = survey.len() - signals.as_slice().len() {
        warnings.push(format!(
            "topology.signals: {} measured in one direction only, and the other is taken to be the same",
            match mirrored {
                1 => "1 pair was".to_owned(),
                _ => format!("{} were", counted(mirrored, "pair")),
            }
        ));
    }
    Ok(survey)
}

/// A signal as one station receives it.
#[derive(Debug, Clone, Copy)]
pub struct Heard {
    pub talker: usize,
    /// All of it, wherever its channel lies.
    pub power: Dbm,
}

#[derive(Debug, Clone)]
pub struct Sinr {
    pub building: Building,
    /// Each station's. Without places, all stand at the origin.
    pub radios: Vec<Radio>,
    pub noise_figure: Db,
    pub preamble: Dbm,
    /// None is the profile's.
    pub energy: Option<Dbm>,
    /// For each station, the signals that reach its channel, by talker.
    heard: Vec<Vec<Heard>>,
}

impl Sinr {
    pub fn new(
        settings: &impl Lookup,
        roster: &Roster,
        building: Building,
        radios: Vec<Radio>,
    ) -> Result<Self> {
        let mut sinr = Self {
            building,
            radios,
            noise_figure: Db(settings.noise_figure_db()),
            preamble: Dbm(settings.preamble_dbm()),
            energy: settings.energy_dbm().map(Dbm),
            heard: Vec::new(),
        };
        sinr.heard = sinr.signals(roster, Listening::OwnChannel)?;
        Ok(sinr)
    }

    /// For each station that a link passes, the signals of the others that reach it, by talker.
    pub fn signals(&self, roster: &Roster, listening: Listening) -> Result<Vec<Vec<Heard>>> {
        let Building { site, survey, .. } = &self.building;
        let in_use = roster.in_use();
        let mut heard = vec![Vec::new(); self.radios.len()];
        let mut add = |talker: usize, listener: usize, power| {
            if in_use[talker] && in_use[listener] {
                heard[listener].push(Heard { talker, power });
            }
        };
        if roster.has_places() {
            let signals =
                Propagation::new(site, &self.radios).and_then(|all| all.signals(listening));
            for signal in signals.at("topology")? {
                let (from, to) = (signal.from as usize, signal.to as usize);
                if !survey.contains_key(&(from, to)) {
                    add(from, to, signal.power);
                }
            }
        }
        for (&(from, to), &power) in survey {
            let [sent_on, heard_on] = [from, to].map(|station| self.channel(station));
            let reaches = match listening {
                Listening::OwnChannel => heard_on.overlaps(sent_on),
                _ => heard_on.band() == sent_on.band(),
            };
            if reaches && power >= dcf_radio::SIGNAL_FLOOR {
                add(from, to, power);
            }
        }
        for list in &mut heard {
            list.sort_unstable_by_key(|signal| signal.talker);
        }
        Ok(heard)
    }

    pub fn channel(&self, station: usize) -> Channel {
        self.radios[station].channel
    }

    pub fn heard_by(&self, listener: usize) -> &[Heard] {
        &self.heard[listener]
    }

    pub fn find(&self, listener: usize, talker: usize) -> Option<Heard> {
        let list = &self.heard[listener];
        let at = list.binary_search_by_key(&talker, |signal| signal.talker);
        at.ok().map(|at| list[at])
    }

    pub fn noise(&self, station: usize) -> Dbm {
        dcf_radio::noise(self.channel(station).width(), self.noise_figure)
    }

    /// Whether the listener can lock onto the signal's frames.
    pub fn locks(&self, listener: usize, signal: Heard) -> bool {
        self.arrival(listener, signal).can_lock
    }

    /// How the listener notices the talker.
    pub fn sensing(&self, listener: usize, talker: usize, profile: Profile) -> Sensing {
        self.find(listener, talker)
            .map_or(Sensing::Nothing, |signal| {
                self.arrival(listener, signal)
                    .sensing(self.energy_threshold(profile))
            })
    }

    pub fn energy_threshold(&self, profile: Profile) -> Dbm {
        self.energy.unwrap_or(profile.energy_threshold())
    }

    /// The signal-to-noise ratio of a hop, even of one too weak to be simulated. There is none
    /// between stations that have no places and were not surveyed.
    pub fn snr(&self, roster: &Roster, from: usize, to: usize) -> Option<Db> {
        let power = self
            .building
            .received(roster, from, &self.radios[from], to)?;
        let signal = Heard {
            talker: from,
            power,
        };
        Some(self.arrival(to, signal).power - self.noise(to))
    }
}
