//! A network's cells, and writing channels for them into its scenario.

use std::collections::HashMap;

use dcf_graph::Graph;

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

    /// Each cell's channel as it is.
    pub fn channels(&self, point: &Point) -> Vec<u32> {
        self.all
            .iter()
            .map(|cell| point.channel(cell.leader))
            .collect()
    }

    /// The plan with each cell on its channel. Whatever named a channel before names the new one.
    pub fn moved(&self, plan: &Plan, channels: &[u32]) -> Result<Plan> {
        let point = plan.first();
        let has_named_stations = point.roster().has_named_stations;
        let has_own = plan.links_with_own(&[Key::Channel])?;
        let mut stations = plan.stations_with_own(Key::Channel)?;
        stations.extend(
            self.all
                .iter()
                .filter(|_| has_named_stations)
                .map(|cell| cell.leader),
        );
        plan.edited(|scenario| {
            for station in stations {
                if let Some(cell) = self.of_station[station] {
                    let settings =
                        scenario.settings_of(Owner::Station, point.station_name(station));
                    settings.set(Setting::Channel(channels[cell]));
                }
            }
            for (cell, &channel) in self.all.iter().zip(channels) {
                for &link in cell
                    .links
                    .iter()
                    .filter(|&&link| has_own[link] || !has_named_stations)
                {
                    scenario
                        .settings_of(Owner::Link, point.name(link))
                        .set(Setting::Channel(channel));
                }
            }
        })
    }
}
