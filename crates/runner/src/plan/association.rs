//! From a topology of stations to its roster: adding clients, joining them to access points, and
//! making their links.

use dcf_graph::{Hearing, Stations, Wall};
use dcf_phy::{Phy, Width};
use dcf_radio::{Channel, Dbm, Radio};

use super::air::{Air, Ranges};
use super::building::{Building, position};
use super::given::{self, Own, Sheet};
use super::roster::{Roster, Station};
use super::{lesser, phy, scale, storeys};
use crate::error::{At, Result, refuse};
use crate::prose::{counted, listed};
use crate::scenario::key_path::Owner;
use crate::scenario::keys::{Key, Lookup};
use crate::scenario::keyword::RadioModel;
use crate::scenario::settings::Settings;
use crate::scenario::topology::{Hears, Source, Topology};

const CLIENTS_PER_AP: u32 = 1;
const CLIENT_RADIUS_M: f64 = 5.0;

/// What decides who hears whom, before channels and powers are known.
pub enum Surroundings {
    /// `hears`, or the ranges.
    Air(Air),
    Building(Box<Building>),
}

/// What a source of stations brings beside them.
#[derive(Default)]
struct Extras {
    walls: Vec<Wall>,
    route: Option<Vec<usize>>,
    air: Option<Air>,
    has_added_clients: bool,
}

/// A table of points alone is a list of access points, and they get clients.
fn with_clients(
    table: &Stations,
    rows: &[Settings],
    topology: &Topology,
    seed: u64,
    warnings: &mut Vec<String>,
) -> Result<Roster> {
    let count = topology.clients_per_ap.unwrap_or(CLIENTS_PER_AP) as usize;
    let radius = topology.client_radius_m.unwrap_or(CLIENT_RADIUS_M);
    let all = table
        .clone()
        .with_clients(count, radius, seed)
        .at("topology.clients_per_ap")?;
    warnings.push(format!(
        "the table has no clients, so it is taken as {}, each given {} at random within {radius} m; \
         topology.clients_per_ap, topology.client_radius_m and run.seed change that",
        counted(table.as_slice().len(), "access point"),
        counted(count, "client")
    ));
    Ok(Roster::of_stations(&all, rows))
}

fn stations_of(
    topology: &Topology,
    seed: u64,
    warnings: &mut Vec<String>,
) -> Result<(Roster, Extras)> {
    let mut extras = Extras::default();
    let roster = match topology.source() {
        Some(Source::Positions(table, rows)) => Roster::of_positions(table, rows),
        Some(Source::Stations(table, rows)) => {
            extras.has_added_clients =
                table.has_places() && !table.has_clients() && topology.routes.is_none();
            match extras.has_added_clients {
                true => with_clients(table, rows, topology, seed, warnings)?,
                false => Roster::of_stations(table, rows),
            }
        }
        Some(Source::BuiltinStations(name)) => {
            let Some(network) = dcf_graph::station_network(name).at("topology")? else {
                refuse!("topology: `{name}` is not a built-in name");
            };
            let roster = Roster::of_stations(&network.stations, &[]);
            extras.walls = network.walls.as_slice().to_vec();
            extras.route = network.route;
            extras.air = match network.hearing {
                Hearing::All => Some(everyone(&roster)),
                Hearing::Pairs(pairs) => Some(Air::of_pairs(pairs)),
                _ => None,
            };
            roster
        }
        _ => {
            let on_routes = topology
                .routes
                .iter()
                .flat_map(|all| all.iter())
                .flat_map(|route| &route.stations);
            let surveyed = topology
                .signals()
                .into_iter()
                .flat_map(|signals| signals.names());
            Roster::of_names(on_routes.chain(surveyed))
        }
    };
    Ok((roster, extras))
}

fn everyone(roster: &Roster) -> Air {
    Air::Everyone(vec![0; roster.stations.len()])
}

/// Who hears whom among stations that have neither places nor a survey.
fn listed_air(
    topology: &Topology,
    roster: &Roster,
    generated: Option<Air>,
    warnings: &mut Vec<String>,
) -> Result<Air> {
    Ok(match (&topology.hears, generated) {
        (Some(Hears::All), _) => everyone(roster),
        (Some(Hears::Pairs(pairs)), _) => Air::of_pairs(
            roster
                .index(Owner::Station)
                .pairs(pairs)
                .at("topology.hears")?,
        ),
        (None, Some(air)) => air,
        (None, None) => {
            warnings.push("the stations have no places and topology.hears is not given, so all are taken to hear each other".into());
            everyone(roster)
        }
    })
}

/// How well each access point is heard at `client`, in any rising measure; none if it is not.
fn strength(
    roster: &Roster,
    surroundings: &Surroundings,
    ap: &(usize, Radio),
    client: usize,
) -> Option<f64> {
    match surroundings {
        Surroundings::Building(building) => Some(building.received(roster, ap.0, &ap.1, client)?.0),
        Surroundings::Air(Air::Ranges(..)) => Some(-roster.distance(ap.0, client)),
        Surroundings::Air(air) => air
            .reaches(roster, (ap.0, client), Width::Mhz20)
            .then_some(0.0),
    }
}

/// Each client that names no access point, with the one that it hears best.
fn associations(
    sheets: &[Sheet],
    roster: &Roster,
    surroundings: &Surroundings,
    warnings: &mut Vec<String>,
) -> Result<Vec<(usize, usize)>> {
    let all = || roster.stations.iter().enumerate();
    let free: Vec<usize> = all()
        .filter(|(_, s)| s.is_client() && s.ap.is_none())
        .map(|(at, _)| at)
        .collect();
    if free.is_empty() {
        return Ok(Vec::new());
    }
    let own = Own::new(Owner::Station, sheets, roster)?;
    let shared = given::shared(sheets);
    let mut aps = Vec::new();
    for (at, station) in all().filter(|(_, station)| station.is_ap()) {
        let layers = shared.with(own.of(at));
        let (phy, _) = phy::resolve(&layers).at(format_args!("station `{}`", station.name))?;
        // The band's first channel stands for all, so that a plan of channels and widths moves no client.
        let channel = Channel::default_for(phy).primary();
        let place = station.place.map(position).unwrap_or_default();
        aps.push((at, Radio::new(place, Dbm(layers.tx_power_dbm()), channel)));
    }
    // A client's own standard or band may rule some access points out.
    let can_join = |client: usize, (ap, radio): &(usize, Radio)| {
        let in_band = |(phy, _): (Phy, _)| phy.band() == radio.channel.band();
        let suits = || {
            let stated = [own.stated(*ap), own.stated(client)];
            let lesser = lesser::of(&shared, &stated);
            let layers = shared
                .with(own.of(*ap).chain(own.of(client)))
                .with([&lesser]);
            phy::resolve(&layers).is_ok_and(in_band)
        };
        !own.has(client) || suits()
    };
    let has_both_bands = |&&client: &&usize| {
        let mut bands = aps
            .iter()
            .filter(|ap| can_join(client, ap))
            .map(|ap| ap.1.channel.band());
        bands
            .next()
            .is_some_and(|first| bands.any(|band| band != first))
    };
    let undecided = listed(
        free.iter()
            .filter(has_both_bands)
            .map(|&client| &roster.stations[client].name),
    );
    if !undecided.is_empty() {
        warnings.push(format!(
            "these clients join the strongest access point of any band, which favours the lowest; give them an `ap` or a {}: {undecided}",
            Key::Band
        ));
    }
    let best = |&client: &usize| {
        let name = &roster.stations[client].name;
        // If none suits it, the error comes later, from its link's settings.
        let suits_any = aps.iter().any(|ap| can_join(client, ap));
        let heard = aps
            .iter()
            .filter(|ap| !suits_any || can_join(client, ap))
            .filter_map(|ap| Some((ap.0, strength(roster, surroundings, ap, client)?)));
        let heard: Vec<_> = heard.collect();
        let is_ranked = roster.has_places() || matches!(surroundings, Surroundings::Building(_));
        match heard.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some(&(ap, _)) if is_ranked || heard.len() == 1 => Ok((client, ap)),
            Some(_) => {
                refuse!("client `{name}` hears several access points alike; name one as its `ap`")
            }
            None => refuse!(
                "client `{name}` hears no access point; add one that it hears, or remove it"
            ),
        }
    };
    free.iter().map(best).collect()
}

/// In a real cell, all that a client sends goes through its access point.
fn warn_of_direct_links(roster: &Roster, warnings: &mut Vec<String>) {
    let is_client = |station: usize| roster.stations[station].is_client();
    let is_direct =
        |&link: &usize| matches!(roster.routes[link][..], [a, b] if is_client(a) && is_client(b));
    let direct = (0..roster.routes.len()).filter(is_direct);
    let names = listed(direct.map(|link| &roster.link_names[link]));
    if !names.is_empty() && roster.stations.iter().any(Station::is_ap) {
        warnings.push(format!(
            "these links go straight from one client to another, where real clients send through their access point and so get about half; name it under `via`: {names}"
        ));
    }
}

/// The radio of a topology, or none if its stations have neither places nor a survey.
pub fn radio_model(topology: &Topology, settings: &impl Lookup) -> Result<Option<RadioModel>> {
    let (has_places, usual) = match topology.source() {
        Some(Source::Positions(..)) => (true, RadioModel::Ranges),
        Some(Source::Stations(table, _)) => (table.has_places(), RadioModel::Sinr),
        Some(Source::BuiltinStations(name)) => (name.starts_with("floor:"), RadioModel::Sinr),
        _ => (false, RadioModel::Sinr),
    };
    let has_survey = topology.signals().is_some();
    let needs_sinr = has_survey || topology.walls().is_some();
    let model = settings
        .model()
        .unwrap_or(if needs_sinr { RadioModel::Sinr } else { usual });
    if topology.walls().is_some() && !has_places {
        refuse!(
            "topology.walls: the stations have no places for walls to stand between; give them x and y"
        );
    }
    if !has_places && !has_survey {
        return Ok(None);
    }
    if topology.hears.is_some() {
        refuse!(
            "topology.hears: places and signals decide who hears whom; remove this key, or those"
        );
    }
    if model == RadioModel::Ranges && needs_sinr {
        refuse!(
            "{}: ranges know nothing of walls or signals; use sinr, or remove those",
            Key::RadioModel
        );
    }
    Ok(Some(model))
}

/// The roster of any topology but a graph.
pub fn assemble(
    topology: &Topology,
    sheets: &[Sheet],
    radio: Option<RadioModel>,
    warnings: &mut Vec<String>,
) -> Result<(Roster, Surroundings)> {
    let shared = given::shared(sheets);
    let (mut roster, mut extras) = stations_of(topology, shared.seed(), warnings)?;
    if !extras.has_added_clients
        && (topology.clients_per_ap.is_some() || topology.client_radius_m.is_some())
    {
        warnings.push("topology.clients_per_ap and client_radius_m have no effect, except on a table of access points alone".into());
    }
    extras.walls.extend(
        topology
            .walls()
            .into_iter()
            .flat_map(|walls| walls.as_slice()),
    );
    let surroundings = match radio {
        None => Surroundings::Air(listed_air(topology, &roster, extras.air, warnings)?),
        Some(RadioModel::Ranges) => {
            if !extras.walls.is_empty() {
                warnings.push(format!(
                    "the walls have no effect, as {} is ranges",
                    Key::RadioModel
                ));
            }
            Surroundings::Air(Air::of_ranges(&roster, Ranges::new(&shared))?)
        }
        Some(RadioModel::Sinr) => {
            let building = Building::new(
                &shared,
                &roster,
                &extras.walls,
                topology.signals(),
                warnings,
            )?;
            Surroundings::Building(building.into())
        }
    };
    if let Some(routes) = &topology.routes {
        roster.add_routes(routes).at("topology.links")?;
    } else if let Some(route) = extras.route {
        roster.add_route(route);
    } else if roster.routes.is_empty() {
        for (client, ap) in
            associations(sheets, &roster, &surroundings, warnings).at("topology.stations")?
        {
            roster.stations[client].ap = Some(ap);
        }
        roster
            .add_client_links(shared.direction())
            .at("topology.stations")?;
        roster.links_follow_direction = true;
    }
    if roster.routes.is_empty() {
        refuse!(
            "topology: there are no links; list them under `links` as {{from: A, to: B}}, or give the stations the roles ap and client"
        );
    }
    warn_of_direct_links(&roster, warnings);
    if let Surroundings::Building(building) = &surroundings {
        warnings.extend(storeys::warnings(&shared, &roster, building));
        if topology.walls().is_some() {
            warnings.extend(scale::idle_walls(&roster, building));
        }
        warnings.extend(scale::far_access_points(&roster));
    }
    Ok((roster, surroundings))
}
