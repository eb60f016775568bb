//! From layers of settings over a topology to a point.

use std::collections::BTreeMap;
use std::sync::Arc;

use dcf_mac::Access;
use dcf_models::exact::Budget;
use dcf_phy::Phy;
use dcf_radio::{Arrival, Channel, ChannelError, Radio};

use super::air::{Air, Ranges};
use super::association::{self, Surroundings};
use super::building::position;
use super::cache::Layouts;
use super::given::{self, Given, Sheet};
use super::layout::Layout;
use super::link::{Context, Link};
use super::point::{ColumnSet, FIRST_CHANNEL, Point};
use super::roster::Roster;
use super::run::Run;
use super::sinr::Sinr;
use super::stations::{self, StationSetup, contending};
use super::{beacons, colors, hardware, idle, mixed, reach};
use crate::error::{At, Result, refuse};
use crate::prose::listed;
use crate::scenario::keys::{Key, Lookup};
use crate::scenario::keyword::RadioModel;
use crate::scenario::topology::{Source, Topology};

/// Refuses the parts of a topology that do not go with its source.
fn check_parts(topology: &Topology) -> Result<()> {
    let is_graph = matches!(
        topology.source(),
        Some(Source::Graph(_) | Source::BuiltinGraph(_))
    );
    let lists_links = is_graph || matches!(topology.source(), Some(Source::Positions(..)));
    if !is_graph && !topology.hidden.is_empty() {
        refuse!(
            "topology.hidden: among stations, their places or `hears` decide which pairs are hidden; remove this key"
        );
    }
    if lists_links && topology.routes.is_some() {
        refuse!(
            "topology.links: the network has its links already; to join stations, give `stations` in its place"
        );
    }
    if is_graph && (topology.hears.is_some() || topology.signals().is_some()) {
        refuse!(
            "topology: `hears` and `signals` are about stations, and a graph has only links; give `stations`, and `links` with `from` and `to`"
        );
    }
    Ok(())
}

fn resolve_link(given: &Given, link: usize, context: Context) -> Result<Link> {
    let at_source = given.at(link, given.roster.source(link));
    let resolved = Link::new(&given.of_link(link), &at_source, context);
    match given.place(link) {
        Some(place) => resolved.at(place),
        None => resolved,
    }
}

fn resolve_links(given: &Given, radio: Option<RadioModel>) -> Result<Vec<Link>> {
    let context = Context {
        radio,
        shares_qos_station: false,
    };
    // The scenario's own settings may be incomplete if every link completes them.
    let mut plain = None;
    let mut resolve = |link| match (given.is_plain(link), plain) {
        (true, Some(settings)) => Ok(settings),
        (true, None) => {
            resolve_link(given, link, context).inspect(|&settings| plain = Some(settings))
        }
        (false, _) => resolve_link(given, link, context),
    };
    let mut links = (0..given.roster.routes.len())
        .map(&mut resolve)
        .collect::<Result<Vec<_>>>()?;
    if given.roster.has_named_stations {
        spread_edca(given, &mut links, radio)?;
    }
    Ok(links)
}

/// A station that uses EDCA for one link uses it for all, unless a link says otherwise.
fn spread_edca(given: &Given, links: &mut [Link], radio: Option<RadioModel>) -> Result<()> {
    let context = Context {
        radio,
        shares_qos_station: true,
    };
    let routes = &given.roster.routes;
    let mut uses_edca = vec![false; given.roster.stations.len()];
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (at, (route, link)) in routes.iter().zip(&mut *links).enumerate() {
            if link.mac.access == Access::Dcf
                && contending(route, link).any(|station| uses_edca[station])
            {
                *link = resolve_link(given, at, context)?;
            }
            if link.mac.access == Access::Edca && !link.mac.is_idle() {
                for station in contending(route, link) {
                    is_settled &= std::mem::replace(&mut uses_edca[station], true);
                }
            }
        }
    }
    Ok(())
}

/// A channel is often refused only because the band was left at its default.
pub fn with_other_bands(error: ChannelError) -> String {
    format!(
        "{error}. For another band, set {} or {}",
        Key::Standard,
        Key::Band
    )
}

/// A station's channel is as wide as its widest link. Idle links count only if it has no others.
fn radios(given: &Given, links: &[Link], stations: &[StationSetup]) -> Result<Vec<Radio>> {
    let roster = given.roster;
    let mut widest: Vec<Option<Phy>> = vec![None; stations.len()];
    let mut routes: Vec<_> = roster.routes.iter().zip(links).collect();
    routes.sort_by_key(|(_, link)| link.mac.is_idle());
    for (route, link) in routes {
        let phy = link.mac.phy;
        for &station in route {
            let known = widest[station].get_or_insert(phy);
            if known.band() != phy.band() {
                let name = &roster.stations[station].name;
                refuse!(
                    "station `{name}` has links in two bands, and only one radio; give it a station for each band, or put all in one with phy.band_ghz"
                );
            }
            if phy.width() > known.width() && !link.mac.is_idle() {
                *known = phy;
            }
        }
    }
    // An access point without links sends its beacons on a PHY of its own.
    for (at, phy) in widest.iter_mut().enumerate() {
        if phy.is_none() && stations[at].overheads.beacons.is_some() {
            *phy = Some(given.phy_of_idle(at)?);
        }
    }
    let radio =
        |((station, settings), phy): ((&super::roster::Station, &StationSetup), Option<Phy>)| {
            let channel = match (phy, settings.cell.channel) {
                (Some(phy), Some(number)) => Channel::of(phy, number)
                    .map_err(with_other_bands)
                    .at(format_args!("station `{}`: {}", station.name, Key::Channel))?,
                (Some(phy), None) => Channel::default_for(phy),
                // No link passes it, so any channel will do to draw it.
                (None, number) => {
                    let phy = links[0].mac.phy;
                    number
                        .and_then(|number| Channel::of(phy, number).ok())
                        .unwrap_or(Channel::default_for(phy))
                }
            };
            Ok(Radio::new(
                station.place.map(position).unwrap_or_default(),
                settings.tx_power,
                channel,
            ))
        };
    roster
        .stations
        .iter()
        .zip(stations)
        .zip(widest)
        .map(radio)
        .collect()
}

fn set_signals(roster: &Roster, sinr: &Sinr, links: &mut [Link]) {
    for (at, link) in links.iter_mut().enumerate() {
        let of_hops = roster
            .hops(at)
            .map(|hop| sinr.wanted(roster, hop, link.width()));
        let of_hops: Vec<Arrival> = of_hops.collect::<Option<_>>().unwrap_or_default();
        let weakest = of_hops
            .into_iter()
            .min_by(|a, b| a.snr().0.total_cmp(&b.snr().0));
        if let Some(weakest) = weakest {
            link.set_signal(weakest, sinr);
        }
    }
}

/// For each station, whether it ever sends.
fn activity(roster: &Roster, stations: &[StationSetup], warnings: &mut Vec<String>) -> Vec<bool> {
    let in_use = roster.in_use();
    let has_beacons = |station: usize| stations[station].overheads.beacons.is_some();
    for (beacons, fate) in [
        (false, "nothing and disturb nobody"),
        (true, "only their beacons"),
    ] {
        let idle = (0..in_use.len()).filter(|&at| !in_use[at] && has_beacons(at) == beacons);
        let names = listed(idle.map(|station| &roster.stations[station].name));
        if !names.is_empty() {
            warnings.push(format!(
                "no link passes these stations, so they send {fate}: {names}"
            ));
        }
    }
    Vec::from_iter((0..in_use.len()).map(|at| in_use[at] || has_beacons(at)))
}

/// What is known of a network before its links' settings.
enum Groundwork {
    LaidOut(Arc<Layout>),
    Open(Arc<Roster>, Surroundings),
}

pub fn resolve(sheets: &[Sheet], layouts: &Layouts) -> Result<Point> {
    let shared = given::shared(sheets);
    let Some(topology) = sheets
        .iter()
        .rev()
        .find_map(|sheet| sheet.overlay.topology.as_ref())
    else {
        refuse!("there is no `topology`; add a line such as `topology: ring:6`");
    };
    check_parts(topology)?;
    let mut warnings: Vec<String> = topology.notes().cloned().collect();
    let budget = Budget::from_bytes(shared.memory_budget_mib() << 20);
    let radio = association::radio_model(topology, &shared)?;
    let cached = match radio {
        Some(RadioModel::Sinr) => None,
        _ => layouts.get(topology, Ranges::new(&shared), budget)?,
    };
    let groundwork = match cached {
        Some(layout) => Groundwork::LaidOut(layout),
        None => {
            let (roster, surroundings) =
                association::assemble(topology, sheets, radio, &mut warnings)?;
            Groundwork::Open(roster.into(), surroundings)
        }
    };
    let roster = match &groundwork {
        Groundwork::LaidOut(layout) => layout.roster.clone(),
        Groundwork::Open(roster, _) => roster.clone(),
    };

    let given = Given::new(sheets, &roster)?;
    given.check_bands()?;
    given.warn_of_mismatches(&mut warnings);
    let mut links = resolve_links(&given, radio)?;
    let default_channel = (radio != Some(RadioModel::Sinr)).then_some(FIRST_CHANNEL);
    let stations = stations::resolve(&given, default_channel, &mut warnings)?;
    let is_active = activity(&roster, &stations, &mut warnings);
    for (link, route) in links.iter_mut().zip(&roster.routes) {
        link.ends = [0, 1].map(|end| stations[route[end]].overheads);
        // The other radios have no channels whose parts could be busy.
        if radio == Some(RadioModel::Sinr) {
            link.mac.bonding = stations[route[0]].cell.bonding;
        }
    }
    let lay_out = |air, links: &[Link]| -> Result<Arc<Layout>> {
        let mut layout = Layout::of_air(roster.clone(), air, links, budget)?;
        layout.is_active.clone_from(&is_active);
        Ok(layout.into())
    };
    let contenders = match roster.has_named_stations || !given.stations.is_empty() {
        true => stations::contenders(&given, &mut links)?,
        false => BTreeMap::new(),
    };
    let on_one_channel = match groundwork {
        Groundwork::LaidOut(layout) => layout,
        Groundwork::Open(_, Surroundings::Air(air)) => lay_out(air, &links)?,
        Groundwork::Open(_, Surroundings::Building(building)) => {
            let sinr = Sinr::new(
                &shared,
                &roster,
                *building,
                radios(&given, &links, &stations)?,
                &links,
                &stations,
                &is_active,
            )?;
            set_signals(&roster, &sinr, &mut links);
            lay_out(Air::Sinr(sinr.into()), &links)?
        }
    };
    let labels: Vec<u32> = stations
        .iter()
        .map(|station| station.cell.channel.unwrap_or(FIRST_CHANNEL))
        .collect();
    let layout =
        match radio == Some(RadioModel::Sinr) || labels.iter().all(|&label| label == labels[0]) {
            true => on_one_channel.clone(),
            false => on_one_channel.on_channels(&labels)?.into(),
        };
    mixed::reconcile(&layout, &mut links, &mut warnings)?;

    beacons::check_bands(&given, &layout, &links)?;
    let beacon_loads = beacons::loads(&layout, &links, &stations);
    warnings.extend(beacons::warning(&layout, &beacon_loads));
    let has_mcs = links.iter().any(|link| link.mac.phy.standard().has_mcs());
    let mut point = Point {
        columns: match roster.has_named_stations || has_mcs || radio == Some(RadioModel::Sinr) {
            true => ColumnSet::Stations,
            false => ColumnSet::Links,
        },
        layout,
        on_one_channel,
        links,
        stations,
        contenders,
        beacon_loads,
        run: Run::new(&shared, radio),
        countdown: shared.countdown(),
        transmission: shared.transmission(),
        warnings,
    };
    point.warnings.extend(idle::warnings(&given, &point));
    point.warnings.extend(colors::warnings(&point));
    reach::check(&mut point)?;
    point.warnings.extend(hardware::warnings(&shared, &point));
    Ok(point)
}
