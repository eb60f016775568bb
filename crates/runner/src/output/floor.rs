//! A network with places, drawn to scale.

use std::collections::{HashMap, HashSet};

use dcf_phy::Width;
use dcf_plot::{AccessPoint, Client, Floor, Stack};

use crate::analysis::{Floors, Storey};
use crate::error::Result;
use crate::models::Row;
use crate::plan::Point;

/// This bounds the size of the file.
const MOST_PANELS: usize = 24;

struct Drawing<'a> {
    point: &'a Point,
    floors: Floors<'a>,
    model: &'static str,
}

impl Drawing<'_> {
    fn on_plan(&self, station: usize) -> [f64; 2] {
        let place = self.floors.place(station);
        [place.x, place.y]
    }

    /// Such as `36`, or `36/80` for a wide one.
    fn channel(&self, station: usize) -> String {
        let number = self.point.channel(station);
        let width = self
            .point
            .layout
            .air
            .sinr()
            .map(|sinr| sinr.channel(station).width());
        match width.filter(|&width| width != Width::Mhz20) {
            Some(width) => format!("{number}/{}", width.mhz()),
            None => number.to_string(),
        }
    }

    /// Says only what tells the panels apart.
    fn title(&self, storey: &Storey) -> String {
        let all = || self.floors.storeys.iter();
        let number = all()
            .any(|other| other.number != storey.number)
            .then(|| format!("Storey {}", storey.number));
        let band = all()
            .any(|other| other.band != storey.band)
            .then(|| storey.band.to_string());
        Vec::from_iter(number.into_iter().chain(band)).join(", ")
    }

    /// The ends of links that own their stations go by the link's name.
    fn name(&self, station: usize) -> &str {
        match self.point.roster().has_named_stations {
            true => self.point.station_name(station),
            false if station.is_multiple_of(2) => "",
            false => self.point.name(station / 2),
        }
    }

    fn with_stations(&self, mut floor: Floor, storey: &Storey) -> Floor {
        let roster = self.point.roster();
        let hubs: HashMap<usize, usize> = storey.hubs.iter().copied().zip(0..).collect();
        let others: HashSet<usize> = storey.others.iter().map(|&(station, _)| station).collect();
        let is_here = |station| hubs.contains_key(&station) || others.contains(&station);
        let mut hub_of = HashMap::new();
        let mut from_elsewhere = HashSet::new();
        for (a, b) in (0..roster.routes.len()).flat_map(|link| roster.hops(link)) {
            match (others.contains(&a), others.contains(&b)) {
                _ if is_here(a) != is_here(b) => {
                    from_elsewhere.extend([a, b].into_iter().filter(|end| others.contains(end)));
                }
                _ if !is_here(a) => {}
                (true, false) => _ = hub_of.insert(a, hubs[&b]),
                (false, true) => _ = hub_of.insert(b, hubs[&a]),
                _ => floor = floor.hop(self.on_plan(a), self.on_plan(b)),
            }
        }
        for &hub in &storey.hubs {
            floor = floor.ap(AccessPoint::new(
                self.name(hub),
                self.on_plan(hub),
                self.channel(hub),
            ));
        }
        for (station, service) in &storey.others {
            let mut client = Client::new(self.name(*station), self.on_plan(*station))
                .value(service.mbps)
                .badly_served(service.is_badly_served);
            if let Some(&hub) = hub_of.get(station) {
                client = client.ap(hub);
            }
            floor = floor.client(client);
        }
        if !storey.hubs.iter().any(|&hub| roster.stations[hub].is_ap()) && !storey.hubs.is_empty() {
            floor = floor.without_aps();
        }
        match from_elsewhere.len() {
            0 => floor,
            count => floor.note(format!(
                "Clients that are linked to another storey, and so have no line: {count}."
            )),
        }
    }

    fn panel(&self, storey: &Storey) -> Result<Floor> {
        let stations = 0..self.point.stations.len();
        let mut floor = self
            .with_stations(Floor::new(self.title(storey)), storey)
            .including(stations.map(|station| self.on_plan(station)))
            .colour_label(format!("Throughput in Mbit/s, {}", self.model))
            .colour_up_to(self.floors.most_mbps);
        let Some(sinr) = self.point.layout.air.sinr() else {
            return Ok(floor);
        };
        for wall in &sinr.building.walls {
            let [start, end] = wall.ends.map(<[f64; 2]>::from);
            floor = floor.wall(start, end, wall.loss_db.unwrap_or_default());
        }
        let mut mapped = Ok(());
        floor = floor.coverage(|places| {
            let dbm = self.floors.coverage(storey, places);
            dbm.map_err(|error| mapped = Err(error)).unwrap_or_default()
        });
        mapped.map(|()| floor)
    }

    fn notes(&self) -> String {
        let (roster, sinr) = (self.point.roster(), self.point.layout.air.sinr());
        let mut ends = HashSet::new();
        let mut others = self.floors.storeys.iter().flat_map(|storey| &storey.others);
        let mut repeated = HashSet::new();
        for link in 0..roster.routes.len() {
            let both = [roster.source(link), roster.destination(link)];
            repeated.extend(both.into_iter().filter(|&end| !ends.insert(end)));
        }
        let panels = self.floors.storeys.len();
        let mut channels = (0..roster.stations.len()).map(|station| self.channel(station));
        let notes = [
            channels.any(|channel| channel.contains('/')).then(|| {
                "A wide channel is given as its primary channel / its width in MHz.".into()
            }),
            others
                .any(|(station, _)| repeated.contains(station))
                .then(|| {
                    "A client with several links has the colour of the one that gets least.".into()
                }),
            sinr.is_some_and(|sinr| sinr.building.has_survey())
                .then(|| {
                    "The map of signals follows the model of path loss, not the survey.".into()
                }),
            (panels > MOST_PANELS)
                .then(|| format!("Only the lowest {MOST_PANELS} of {panels} plans are drawn.")),
        ];
        Vec::<String>::from_iter(notes.into_iter().flatten()).join(" ")
    }
}

/// Adds a plan for each storey and band, with the throughputs in `rows`.
pub fn add(mut stack: Stack, point: &Point, rows: &[Row]) -> Result<Stack> {
    let drawing = Drawing {
        point,
        floors: Floors::new(point, rows),
        model: rows[0].model.name(),
    };
    for storey in drawing.floors.storeys.iter().take(MOST_PANELS) {
        stack = stack.floor(&drawing.panel(storey)?);
    }
    Ok(stack.note(drawing.notes()))
}
