//! The stations of a network and the links between them, before any settings.

use std::collections::HashSet;

use dcf_graph::{Graph, MAX_HOPS, MAX_LINKS, Point, Positions, Role, Stations};

use crate::error::{At, Error, Result, refuse};
use crate::scenario::key_path::Owner;
use crate::scenario::keyword::Direction;
use crate::scenario::settings::Settings;
use crate::scenario::topology::{NameIndex, Route};

#[derive(Debug, Clone)]
pub struct Station {
    pub name: String,
    pub place: Option<Point>,
    pub role: Option<Role>,
    /// A client's access point.
    pub ap: Option<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct Roster {
    pub stations: Vec<Station>,
    pub link_names: Vec<String>,
    /// Each link's stations, from its source to its destination.
    pub routes: Vec<Vec<usize>>,
    /// Whether the stations are named, and may be shared. Otherwise link i owns stations 2i and 2i + 1.
    pub has_named_stations: bool,
    /// Whether the links are those between each client and its access point.
    pub links_follow_direction: bool,
    /// The settings in the rows of tables, for as many stations and links as have rows.
    pub station_rows: Vec<Settings>,
    pub link_rows: Vec<Settings>,
}

impl Station {
    pub fn named(name: String, place: Option<Point>) -> Self {
        Self {
            name,
            place,
            role: None,
            ap: None,
        }
    }

    pub fn is_ap(&self) -> bool {
        self.role == Some(Role::Ap)
    }

    pub fn is_client(&self) -> bool {
        self.role == Some(Role::Client)
    }
}

fn on_the_ground((x, y): (f64, f64)) -> Option<Point> {
    Some(Point::new(x, y, 0.0))
}

impl Roster {
    fn add_owning_link(&mut self, name: &str, places: [Option<Point>; 2]) {
        let first = self.stations.len();
        for (end, place) in ["tx", "rx"].into_iter().zip(places) {
            self.stations
                .push(Station::named(format!("{name}.{end}"), place));
        }
        self.link_names.push(name.to_owned());
        self.routes.push(vec![first, first + 1]);
    }

    pub fn of_graph(graph: &Graph) -> Self {
        let mut roster = Self::default();
        for name in graph.names() {
            roster.add_owning_link(name, [None; 2]);
        }
        roster
    }

    pub fn of_positions(table: &Positions, rows: &[Settings]) -> Self {
        let mut roster = Self {
            link_rows: rows.to_vec(),
            has_named_stations: table.stations().is_some(),
            ..Self::default()
        };
        let links = table.names().iter().zip(table.ends());
        let Some(names) = table.stations() else {
            links.for_each(|(name, ends)| roster.add_owning_link(name, ends.map(on_the_ground)));
            return roster;
        };
        let mut known = std::collections::HashMap::new();
        for ((name, ends), stations) in links.zip(names) {
            let mut index = |(name, &place): (&String, _)| {
                *known.entry(name.clone()).or_insert_with(|| {
                    roster
                        .stations
                        .push(Station::named(name.clone(), on_the_ground(place)));
                    roster.stations.len() - 1
                })
            };
            let route = stations.iter().zip(ends).map(&mut index).collect();
            roster.routes.push(route);
            roster.link_names.push(name.clone());
        }
        roster
    }

    /// Stations without links so far.
    pub fn of_stations(table: &Stations, rows: &[Settings]) -> Self {
        let station = |row: &dcf_graph::Station| Station {
            name: row.name.clone(),
            place: row.place,
            role: row.role,
            ap: row.ap,
        };
        Self {
            stations: table.as_slice().iter().map(station).collect(),
            station_rows: rows.to_vec(),
            has_named_stations: true,
            ..Self::default()
        }
    }

    /// Stations that have only their names, each once.
    pub fn of_names<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let mut seen = HashSet::new();
        let new = names.filter(|&name| seen.insert(name));
        Self {
            stations: new.map(|name| Station::named(name.clone(), None)).collect(),
            has_named_stations: true,
            ..Self::default()
        }
    }

    pub fn add_routes(&mut self, routes: &[Route]) -> Result<()> {
        let index = self.index(Owner::Station);
        let find = |route: &Route| {
            let stations = route.stations.iter().map(|name| index.find(name));
            let stations = stations.collect::<Result<Vec<_>>>();
            stations
                .and_then(|stations| self.checked(stations))
                .at(format_args!("link `{}`", route.name))
        };
        self.routes = routes.iter().map(find).collect::<Result<_>>()?;
        self.link_names = routes.iter().map(|route| route.name.clone()).collect();
        self.link_rows = routes.iter().map(|route| route.settings.clone()).collect();
        self.check_links()
    }

    fn checked(&self, route: Vec<usize>) -> Result<Vec<usize>> {
        if route.len() > MAX_HOPS + 1 {
            refuse!("it has more than the limit of {MAX_HOPS} hops; shorten `via`");
        }
        let name = |station: usize| &self.stations[station].name;
        if route.first() == route.last() {
            refuse!(
                "it goes from `{}` to itself; give it another `to`",
                name(route[0])
            );
        }
        match (1..route.len()).find(|&at| route[..at].contains(&route[at])) {
            Some(at) => refuse!(
                "it passes `{}` twice; take the loop out of `via`",
                name(route[at])
            ),
            None => Ok(route),
        }
    }

    /// Adds a link that is named after its ends.
    pub fn add_route(&mut self, route: Vec<usize>) {
        let name = |at: usize| &self.stations[route[at]].name;
        self.link_names
            .push(Route::default_name(name(0), name(route.len() - 1)));
        self.routes.push(route);
    }

    /// Links each client with its access point.
    pub fn add_client_links(&mut self, direction: Direction) -> Result<()> {
        for client in 0..self.stations.len() {
            let Some(ap) = self.stations[client].ap.filter(|&ap| ap != client) else {
                continue;
            };
            if direction != Direction::Up {
                self.add_route(vec![ap, client]);
            }
            if direction != Direction::Down {
                self.add_route(vec![client, ap]);
            }
        }
        self.check_links()
    }

    fn check_links(&self) -> Result<()> {
        if self.link_names.len() > MAX_LINKS {
            return Err(Error::input(dcf_graph::GraphError::TooManyLinks));
        }
        let mut seen = HashSet::new();
        match self.link_names.iter().find(|&name| !seen.insert(name)) {
            Some(name) => refuse!("two links are named `{name}`; give each a `name` of its own"),
            None => Ok(()),
        }
    }

    pub fn index(&self, owner: Owner) -> NameIndex<'_> {
        match owner {
            Owner::Link => NameIndex::new(owner, &self.link_names),
            Owner::Station => {
                NameIndex::new(owner, self.stations.iter().map(|station| &station.name))
            }
        }
    }

    pub fn has_places(&self) -> bool {
        self.stations
            .first()
            .is_some_and(|station| station.place.is_some())
    }

    /// In metres; 0 without places.
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        match (self.stations[a].place, self.stations[b].place) {
            (Some(a), Some(b)) => (a.x - b.x).hypot(a.y - b.y).hypot(a.z - b.z),
            _ => 0.0,
        }
    }

    pub fn source(&self, link: usize) -> usize {
        self.routes[link][0]
    }

    pub fn destination(&self, link: usize) -> usize {
        let route = &self.routes[link];
        route[route.len() - 1]
    }

    /// Each hop's sender and receiver.
    pub fn hops(&self, link: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.routes[link].windows(2).map(|hop| (hop[0], hop[1]))
    }

    /// Each hop, and the same back, as its responses go.
    pub fn hops_both_ways(&self, link: usize) -> impl Iterator<Item = (usize, usize)> {
        self.hops(link)
            .flat_map(|(from, to)| [(from, to), (to, from)])
    }

    pub fn is_relayed(&self, link: usize) -> bool {
        self.routes[link].len() > 2
    }

    /// For each station, the first station of its group: those that links and `pairs` connect.
    pub fn groups(&self, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
        fn root(leader: &mut [usize], mut station: usize) -> usize {
            while leader[station] != station {
                leader[station] = leader[leader[station]];
                station = leader[station];
            }
            station
        }
        let mut leader: Vec<usize> = (0..self.stations.len()).collect();
        let hops = (0..self.routes.len()).flat_map(|link| self.hops(link));
        for (a, b) in hops.chain(pairs) {
            let [a, b] = [a, b].map(|station| root(&mut leader, station));
            leader[a.max(b)] = a.min(b);
        }
        (0..leader.len())
            .map(|station| root(&mut leader, station))
            .collect()
    }

    /// For each station, the first station of its cell: those that links connect.
    pub fn cells(&self) -> Vec<usize> {
        self.groups(std::iter::empty())
    }

    /// For each station, its access point. One that has none gets the first station of its cell.
    pub fn service_sets(&self) -> Vec<usize> {
        let cells = self.cells();
        let mut first_ap = vec![None; cells.len()];
        for (ap, _) in self
            .stations
            .iter()
            .enumerate()
            .filter(|(_, station)| station.is_ap())
        {
            first_ap[cells[ap]].get_or_insert(ap);
        }
        let of = |(at, station): (usize, &Station)| match station.is_ap() {
            true => at,
            false => station.ap.or(first_ap[cells[at]]).unwrap_or(cells[at]),
        };
        self.stations.iter().enumerate().map(of).collect()
    }

    /// For each station, the links that pass it.
    pub fn links_at(&self) -> Vec<Vec<usize>> {
        let mut links = vec![Vec::new(); self.stations.len()];
        for (link, route) in self.routes.iter().enumerate() {
            route.iter().for_each(|&station| links[station].push(link));
        }
        links
    }

    /// For each station, whether any link passes it.
    pub fn in_use(&self) -> Vec<bool> {
        let mut used = vec![false; self.stations.len()];
        self.routes
            .iter()
            .flatten()
            .for_each(|&station| used[station] = true);
        used
    }
}
