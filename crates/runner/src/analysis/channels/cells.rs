//! A network's cells, and writing channels for them into its scenario.

use std::collections::HashMap;

use dcf_graph::Graph;
use dcf_phy::Width;

use crate::error::{At, Result};
use crate::plan::{Plan, Point};
use crate::scenario::key_path::Owner;
use crate::scenario::keys::{Key, Setting};

pub struct Cell {
    /// Its access point, or else the source of its first link.
    pub leader: usize,
    pub links: Vec<usize>,
}

pub struct Cells {
    /// In the order of their first links.
    pub all: Vec<Cell>,
    /// For each station that a link passes, its cell.
    pub of_station: Vec<Option<usize>>,
    /// The access points that send only beacons. They keep their channels.
    pub bystanders: Vec<usize>,
}

impl Cells {
    pub fn new(point: &Point) -> Self {
        let roster = point.roster();
        let first_stations = roster.cells();
        let mut places = HashMap::new();
        let mut all: Vec<Cell> = Vec::new();
        for (link, route) in roster.routes.iter().enumerate() {
            let at = *places.entry(first_stations[route[0]]).or_insert(all.len());
            if at == all.len() {
                all.push(Cell {
                    leader: route[0],
                    links: Vec::new(),
                });
            }
            all[at].links.push(link);
            if let Some(&ap) = route
                .iter()
                .find(|&&station| roster.stations[station].is_ap())
            {
                all[at].leader = ap;
            }
        }
        let of_station: Vec<_> = first_stations
            .iter()
            .map(|first| places.get(first).copied())
            .collect();
        let stands_by = |&at: &usize| of_station[at].is_none() && point.layout.is_active[at];
        let bystanders = (0..of_station.len()).filter(stands_by).collect();
        Self {
            all,
            of_station,
            bystanders,
        }
    }

    /// The cells that have senders which contend or are hidden from each other, if on one channel.
    pub fn conflicts(&self, point: &Point) -> Result<Graph> {
        let layout = &point.on_one_channel;
        let cell = |sender: usize| self.of_station[layout.senders[sender].station];
        let pairs = layout.graph.edges().chain(layout.hidden.iter().copied());
        let pairs = pairs
            .filter_map(|(a, b)| Some((cell(a)?, cell(b)?)))
            .filter(|(a, b)| a != b);
        Graph::numbered(self.all.len(), pairs).at("topology")
    }

    /// That of its access point, or else of its first link.
    pub fn name<'a>(&self, point: &'a Point, cell: usize) -> &'a str {
        let Cell { leader, links } = &self.all[cell];
        match point.roster().stations[*leader].is_ap() {
            true => point.station_name(*leader),
            false => point.name(links[0]),
        }
    }

    /// That of its widest link.
    pub fn width(&self, point: &Point, cell: usize) -> Width {
        let links = self.all[cell].links.iter();
        let widths = links.map(|&link| point.links[link].width());
        widths.max().unwrap_or(Width::Mhz20)
    }

    /// The plan with each cell on its channel. Whatever named a channel before names the new one.
    pub fn moved(&self, plan: &Plan, channels: &[u32]) -> Result<Plan> {
        self.moved_and_resized(plan, channels, &[])
    }

    /// Likewise, and some cells take new `widths`. A client or link that is narrower than its cell
    /// stays so.
    pub fn moved_and_resized(
        &self,
        plan: &Plan,
        channels: &[u32],
        widths: &[Option<Width>],
    ) -> Result<Plan> {
        let (point, roster) = (plan.first(), plan.first().roster());
        let of_channels = self.owners(plan, Key::Channel)?;
        let mut of_widths = self.owners(plan, Key::Width)?;
        let is_limit = |station: usize, cell: usize| {
            roster.stations[station].is_client() && station != self.all[cell].leader
        };
        of_widths.retain(|&(owner, at, cell)| owner == Owner::Link || !is_limit(at, cell));
        let width = |owner, at: usize, cell: usize| {
            let new = (*widths.get(cell)?)?;
            let own = (owner == Owner::Link).then(|| point.links[at].width());
            let limit = own.filter(|&own| own < self.width(point, cell));
            Some(Setting::Width(limit.map_or(new, |own| own.min(new)).mhz()))
        };
        let channel = |(owner, at, cell): (Owner, usize, usize)| {
            (owner, at, Setting::Channel(channels[cell]))
        };
        let resized = |(owner, at, cell)| Some((owner, at, width(owner, at, cell)?));
        let of_widths = of_widths.into_iter().filter_map(resized);
        with_settings(plan, of_channels.into_iter().map(channel).chain(of_widths))
    }

    /// The plan with this setting in every cell.
    pub fn all_with(&self, plan: &Plan, setting: &Setting) -> Result<Plan> {
        let owners = self.owners(plan, setting.key())?.into_iter();
        with_settings(
            plan,
            owners.map(|(owner, at, _)| (owner, at, setting.clone())),
        )
    }

    /// The stations and links to give `key` so that it holds for their cells, each with its cell.
    fn owners(&self, plan: &Plan, key: Key) -> Result<Vec<(Owner, usize, usize)>> {
        let roster = plan.first().roster();
        let mut stations = plan.stations_with_own(key)?;
        let leaders = self.all.iter().map(|cell| cell.leader);
        stations.extend(leaders.filter(|_| roster.has_named_stations));
        let of_station = |station| Some((Owner::Station, station, self.of_station[station]?));
        let mut all = Vec::from_iter(stations.into_iter().filter_map(of_station));

        let has_own = plan.links_with_own(&[key])?;
        for (at, cell) in self.all.iter().enumerate() {
            let follows_leader = |link: usize| {
                roster.has_named_stations
                    && (Key::OF_CELL.contains(&key) || roster.routes[link].contains(&cell.leader))
            };
            let links = cell.links.iter().copied();
            let links = links.filter(|&link| has_own[link] || !follows_leader(link));
            all.extend(links.map(|link| (Owner::Link, link, at)));
        }
        Ok(all)
    }
}

/// The plan with these settings for links or stations, which go by their places.
fn with_settings(
    plan: &Plan,
    settings: impl Iterator<Item = (Owner, usize, Setting)>,
) -> Result<Plan> {
    plan.edited(|scenario| {
        for (owner, at, setting) in settings {
            let name = match owner {
                Owner::Link => plan.first().name(at),
                Owner::Station => plan.first().station_name(at),
            };
            scenario.settings_of(owner, name).set(setting);
        }
    })
}
