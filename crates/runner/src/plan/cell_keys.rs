//! The settings in which all the stations of a cell follow its access point.

use super::given::Given;
use super::layers::Layers;
use super::stations::disagreement;
use crate::error::{Result, refuse};
use crate::prose::listed;
use crate::scenario::keys::{Key, Lookup, Setting};
use crate::scenario::settings::Settings;

/// Stations that links connect, and those links.
#[derive(Default)]
pub struct Cell {
    pub members: Vec<usize>,
    pub links: Vec<usize>,
}

/// A cell's value of `key`: that of its access point, or else of any station that names one. The
/// clients that name another are added to `overruled`.
fn value_in(
    given: &Given,
    cell: &Cell,
    key: Key,
    default: Option<&Setting>,
    overruled: &mut Vec<usize>,
) -> Result<Option<Setting>> {
    let all = &given.roster.stations;
    let names_one = |&station: &usize| given.stations.of(station).any(|own| own.has(key));
    let value = |layers: &Layers| layers.find(key).or(default).cloned();
    let of_station = |station| value(&given.of_station(station));
    let has_ap = cell.members.iter().any(|&station| all[station].is_ap());
    let naming = cell.members.iter().copied().filter(names_one);
    let (followers, leaders): (Vec<usize>, Vec<usize>) =
        naming.partition(|&station| has_ap && all[station].is_client());
    if let Some(&other) = leaders
        .iter()
        .find(|&&other| of_station(other) != of_station(leaders[0]))
    {
        let [a, b] = [leaders[0], other].map(|station| &all[station].name);
        refuse!("links join stations `{a}` and `{b}`, but their {key} differs; give them the same");
    }
    let of_leader = leaders
        .first()
        .map_or(given.shared.clone(), |&leader| given.of_station(leader));
    let of_link = |link: usize| value(&of_leader.with(given.links.of(link)));
    let found = match cell.links.first() {
        Some(&link) => of_link(link),
        None => of_leader.find(key).cloned(),
    };
    if let Some(&other) = cell.links.iter().find(|&&other| of_link(other) != found) {
        let sides = [cell.links[0], other].map(|link| (link, of_link(link)));
        return disagreement(given, "a cell", key, sides);
    }
    let differs = |&client: &usize| of_station(client) != found;
    overruled.extend(followers.into_iter().filter(differs));
    Ok(found)
}

/// Those of each of the `cells`. There is a `default_channel` where it does not depend on the band.
pub fn resolve(
    given: &Given,
    cells: &[Cell],
    default_channel: Option<u32>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Settings>> {
    let mut all = vec![Settings::default(); cells.len()];
    for key in Key::OF_CELL {
        let (default, what) = match key {
            Key::Channel => (default_channel.map(Setting::Channel), "'s channel"),
            _ => (key.default(), ""),
        };
        let mut overruled = Vec::new();
        for (cell, settings) in cells.iter().zip(&mut all) {
            if let Some(found) = value_in(given, cell, key, default.as_ref(), &mut overruled)? {
                settings.set(found);
            }
        }
        if !overruled.is_empty() {
            let name = |&client: &usize| &given.roster.stations[client].name;
            warnings.push(format!(
                "a client follows its access point{what}, so the {key} of these is ignored: {}",
                listed(overruled.iter().map(name))
            ));
        }
    }
    Ok(all)
}
