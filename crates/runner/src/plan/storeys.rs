//! Heights that the radio may take otherwise than they were meant.

use std::collections::BTreeSet;

use super::building::{Building, position};
use super::roster::Roster;
use crate::prose::listed;
use crate::scenario::keys::{Key, Lookup};
use crate::scenario::keyword::PathLossModel;

pub fn warnings(settings: &impl Lookup, roster: &Roster, building: &Building) -> Vec<String> {
    let storey = |station: usize| {
        let place = roster.stations[station].place?;
        Some(building.site.storey(position(place)))
    };
    let storeys: BTreeSet<i32> = (0..roster.stations.len()).filter_map(storey).collect();
    let mut found = Vec::new();
    if storeys.len() < 2 {
        return found;
    }
    if settings.floor_loss_db().is_none() && settings.path_loss() != PathLossModel::TgaxResidential
    {
        found.push(format!(
            "the stations are on {} storeys, and this {} loses nothing through a floor; set {}, such as 18",
            storeys.len(),
            Key::PathLoss,
            Key::FloorLoss
        ));
    }
    let mut with_clients = BTreeSet::new();
    let mut with_clients_beside = BTreeSet::new();
    for (client, station) in roster.stations.iter().enumerate() {
        with_clients.extend(station.ap);
        with_clients_beside.extend(station.ap.filter(|&ap| storey(ap) == storey(client)));
    }
    let apart = with_clients.difference(&with_clients_beside);
    let names = listed(apart.map(|&ap| &roster.stations[ap].name));
    if !names.is_empty() {
        found.push(format!(
            "a floor lies between these access points and all their clients: {names}. If they are on the ceiling, raise {}, or lower their z",
            Key::StoreyHeight
        ));
    }
    found
}
