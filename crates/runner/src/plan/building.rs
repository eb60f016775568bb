//! The walls, floors and measured signals between stations.

use std::collections::{BTreeSet, HashMap};

use dcf_graph::{Point, Signals, Wall};
use dcf_radio::{Db, Dbm, PathLoss, Position, Radio, Site};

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
    pub model: PathLoss,
    /// Each with its loss.
    pub walls: Vec<Wall>,
    /// Measured powers, by sender and receiver.
    pub(super) survey: HashMap<(usize, usize), Dbm>,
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
            model,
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

    pub fn is_measured(&self, from: usize, to: usize) -> bool {
        self.survey.contains_key(&(from, to))
    }

    pub fn measured_senders(&self) -> BTreeSet<usize> {
        self.survey.keys().map(|&(from, _)| from).collect()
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
