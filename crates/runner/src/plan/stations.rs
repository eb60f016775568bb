//! The settings that belong to a station or a contender, on which its links must agree.

use std::collections::BTreeMap;

use dcf_graph::Role;
use dcf_mac::{Beacons, Bonding, Contention, PauseAfter, Profile, Scheduler, StationSettings};
use dcf_phy::{AccessCategory, Duration};
use dcf_radio::Dbm;

use super::cell_keys;
use super::given::Given;
use super::layers::Layers;
use super::link::{self, Link};
use crate::error::{At, Result, refuse};
use crate::scenario::keys::{Key, Lookup, Setting};
use crate::scenario::value;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StationSetup {
    pub scheduler: Scheduler,
    pub tx_power: Dbm,
    pub cell: CellSetup,
    pub overheads: Overheads,
}

/// What a station has in common with the rest of its cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CellSetup {
    /// None is the default, which depends on the radio.
    pub channel: Option<u32>,
    pub bonding: Bonding,
    /// As given. The radio has the one in use.
    pub bss_color: u8,
    pub obss_pd: Option<Dbm>,
}

impl CellSetup {
    fn new(settings: &impl Lookup) -> Self {
        Self {
            channel: settings.channel(),
            bonding: settings.bonding(),
            bss_color: settings.bss_color() as u8,
            obss_pd: settings.obss_pd_dbm().map(Dbm),
        }
    }
}

/// The time that a station spends beside its data. It follows from its role.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Overheads {
    pub beacons: Option<Beacons>,
    pub pause: Duration,
    pub pause_after: PauseAfter,
}

fn client_pause_us(layers: &Layers) -> f64 {
    layers.client_pause_us().unwrap_or(match layers.profile() {
        Profile::Hardware => layers.pause_us(),
        _ => 0.0,
    })
}

impl Overheads {
    /// Those of a station that has nothing else set.
    pub fn settings(&self) -> StationSettings {
        let mut settings = StationSettings::default();
        settings.beacons = self.beacons;
        (settings.pause, settings.pause_after) = (self.pause, self.pause_after);
        settings
    }

    fn new(layers: &Layers, role: Option<Role>) -> Result<Self> {
        let interval = layers.beacon_interval_ms();
        let mut beacons = Beacons::every(Duration::from_seconds(interval / 1e3));
        (beacons.bytes, beacons.ssids) = (layers.beacon_bytes(), layers.ssids());
        let beacons = (interval > 0.0).then_some(beacons);
        let checked = beacons.as_ref().map_or(Ok(()), Beacons::check);
        checked.map_err(link::settings_error)?;
        let (beacons, pause_us) = match role {
            Some(Role::Ap) => (beacons, layers.pause_us()),
            Some(Role::Client) => (None, client_pause_us(layers)),
            _ => (None, 0.0),
        };
        Ok(Self {
            beacons,
            pause: Duration::from_seconds(pause_us / 1e6),
            pause_after: layers.pause_after(),
        })
    }
}

/// A station's contender for one access category.
pub type Contender = (usize, AccessCategory);

/// The stations at which `link` contends: all but the last, and with TCP's ACKs that too.
pub fn contending(route: &[usize], link: &Link) -> impl Iterator<Item = usize> {
    route[..route.len() - usize::from(!link.is_tcp())]
        .iter()
        .copied()
}

pub fn disagreement<T>(
    given: &Given,
    what: &str,
    key: Key,
    sides: [(usize, Option<Setting>); 2],
) -> Result<T> {
    let [(a, of_a), (b, of_b)] = sides.map(|(link, setting)| {
        let shown = setting.and_then(|setting| value::text(&setting.written()));
        (
            &given.roster.link_names[link],
            shown.unwrap_or("the default".into()),
        )
    });
    refuse!(
        "links `{a}` and `{b}` share {what}, but disagree about {key}: {of_a} and {of_b}; give them the same, or set it once under per_station"
    )
}

/// The layers of the first of `links` at `station`, once the others are known to agree on `keys`.
/// A link that leaves a key out agrees with one that gives its `default`.
fn agreed<'a>(
    given: &Given<'a>,
    station: usize,
    links: &[usize],
    keys: &[Key],
    default: impl Fn(Key) -> Option<Setting>,
) -> Result<Layers<'a>> {
    let mut speakers = links
        .iter()
        .copied()
        .filter(|&link| given.speaks_for(link, station));
    let Some(first) = speakers.next() else {
        return Ok(given.of_station(station));
    };
    let layers = given.at(first, station);
    for other in speakers.filter(|&other| given.links.has(other) || given.links.has(first)) {
        let others = given.at(other, station);
        for &key in keys {
            let [a, b] =
                [&layers, &others].map(|layers| layers.find(key).cloned().or_else(|| default(key)));
            if a != b {
                let what = format!("station `{}`", given.roster.stations[station].name);
                return disagreement(given, &what, key, [(first, a), (other, b)]);
            }
        }
    }
    Ok(layers)
}

/// How each contender contends. The links' own settings are brought into line with their sources'.
pub fn contenders(given: &Given, links: &mut [Link]) -> Result<BTreeMap<Contender, Contention>> {
    let mut users: BTreeMap<Contender, Vec<usize>> = BTreeMap::new();
    for (at, (route, link)) in given.roster.routes.iter().zip(&*links).enumerate() {
        for station in contending(route, link) {
            users
                .entry((station, link.mac.category))
                .or_default()
                .push(at);
        }
    }
    let mut all = BTreeMap::new();
    for ((station, category), mut users) in users {
        // An idle link has no say, unless there is no other.
        if !users.iter().all(|&at| links[at].mac.is_idle()) {
            users.retain(|&at| !links[at].mac.is_idle());
        }
        // An access point with 802.11b clients among others keeps to that standard's wider window.
        let of_link =
            |&at: &usize| link::defaults(links[at].mac.phy, links[at].mac.access, category);
        let Some(mac) = users.iter().map(of_link).max_by_key(|mac| mac.cw_min) else {
            continue;
        };
        let usual = link::contention(&given.of_station(station), mac.contention(), mac.access);
        let default = |key| match key {
            Key::CwMin => Some(Setting::CwMin(mac.cw_min)),
            Key::CwMax => Some(Setting::CwMax(usual.cw_max)),
            Key::Aifsn => Some(Setting::Aifsn(mac.aifsn)),
            _ => Some(Setting::TxopLimit(mac.txop_limit.micros())),
        };
        let keys = [Key::CwMin, Key::CwMax, Key::Aifsn, Key::TxopLimit];
        let layers = agreed(given, station, &users, &keys, default)?;
        let contention = link::contention(&layers, mac.contention(), mac.access);
        let checked = link::with_contention(mac, contention).check();
        let name = &given.roster.stations[station].name;
        checked
            .map_err(link::settings_error)
            .at(format_args!("station `{name}`"))?;

        if let Some(&other) = users
            .iter()
            .find(|&&at| links[at].mac.access != links[users[0]].mac.access)
        {
            let sides =
                [users[0], other].map(|at| (at, Some(Setting::Access(links[at].mac.access))));
            return disagreement(given, &format!("station `{name}`"), Key::Access, sides);
        }
        for at in users
            .into_iter()
            .filter(|&at| given.roster.source(at) == station)
        {
            links[at].mac = link::with_contention(links[at].mac, contention);
        }
        all.insert((station, category), contention);
    }
    Ok(all)
}

/// Each station's settings. There is a `default_channel` where it does not depend on the band.
pub fn resolve(
    given: &Given,
    default_channel: Option<u32>,
    warnings: &mut Vec<String>,
) -> Result<Vec<StationSetup>> {
    let roster = given.roster;
    let of = |layers: &Layers, role| -> Result<_> {
        Ok(StationSetup {
            scheduler: layers.scheduler(),
            tx_power: Dbm(layers.tx_power_dbm()),
            cell: CellSetup::new(layers),
            overheads: Overheads::new(layers, role)?,
        })
    };
    let roles = [Some(Role::Ap), Some(Role::Client), None];
    let [of_ap, of_client, of_other] = roles.map(|role| of(&given.shared, role));
    let (of_ap, of_client, of_other) = (of_ap?, of_client?, of_other?);
    let mut stations = Vec::from_iter(roster.stations.iter().map(|station| match station.role {
        Some(Role::Ap) => of_ap,
        Some(Role::Client) => of_client,
        _ => of_other,
    }));
    if given.links.is_empty() && given.stations.is_empty() {
        return Ok(stations);
    }
    let links_at = roster.links_at();
    let mut cells: BTreeMap<usize, cell_keys::Cell> = BTreeMap::new();
    for (station, cell) in roster.cells().into_iter().enumerate() {
        let keys = [
            Key::Scheduler,
            Key::TxPower,
            Key::BeaconInterval,
            Key::BeaconBytes,
            Key::Ssids,
            Key::Pause,
            Key::ClientPause,
            Key::PauseAfter,
        ];
        let layers = agreed(given, station, &links_at[station], &keys, Key::default)?;
        let setup = of(&layers, roster.stations[station].role)
            .at(format_args!("station `{}`", roster.stations[station].name))?;
        stations[station] = setup;
        let cell = cells.entry(cell).or_default();
        cell.members.push(station);
        cell.links.extend(
            links_at[station]
                .iter()
                .filter(|&&link| roster.source(link) == station),
        );
    }
    let cells = Vec::from_iter(cells.into_values());
    let settings = cell_keys::resolve(given, &cells, default_channel, warnings)?;
    for (cell, settings) in cells.iter().zip(&settings) {
        let setup = CellSetup::new(&Layers::default().with([settings]));
        for &station in &cell.members {
            stations[station].cell = setup;
        }
    }
    Ok(stations)
}
