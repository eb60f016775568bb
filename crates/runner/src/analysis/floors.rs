//! A network with places, laid out as floor plans: one for each storey and band.

use std::collections::BTreeMap;

use dcf_phy::Band;
use dcf_radio::{Position, Propagation, Radio};

use super::channels::Cells;
use super::service;
use crate::error::{At, Result};
use crate::models::Row;
use crate::plan::{Point, position};

/// What is known of a station that is not the hub of its cell.
#[derive(Debug, Clone, Copy, Default)]
pub struct Service {
    /// The least throughput of the links that start or end at it.
    pub mbps: Option<f64>,
    pub is_badly_served: bool,
}

/// The stations of one band on one storey.
pub struct Storey {
    /// The ground floor is 0.
    pub number: i32,
    pub band: Band,
    /// Access points, and in a cell without one its first sender.
    pub hubs: Vec<usize>,
    pub others: Vec<(usize, Service)>,
}

/// The part of a radio's power that lies in its primary 20 MHz, which decides whether it is heard.
fn in_primary(mut radio: Radio) -> Radio {
    radio.tx_power = radio
        .channel
        .receives(radio.channel)
        .in_primary(radio.tx_power);
    radio
}

pub struct Floors<'a> {
    point: &'a Point,
    /// From the ground up.
    pub storeys: Vec<Storey>,
    /// The most that any link gets or is due, against which links that all get little look poor.
    pub most_mbps: f64,
}

impl<'a> Floors<'a> {
    /// The stations must have places, and `rows` are those of one model.
    pub fn new(point: &'a Point, rows: &[Row]) -> Self {
        let roster = point.roster();
        let mut is_hub: Vec<bool> = roster.stations.iter().map(|one| one.is_ap()).collect();
        for cell in Cells::new(point).all {
            is_hub[cell.leader] = true;
        }
        let mut services = vec![Service::default(); is_hub.len()];
        let mut bands = vec![point.links[0].mac.phy.band(); is_hub.len()];
        for (link, is_bad) in service::badly_served(point, rows).into_iter().enumerate() {
            let mut ends = vec![roster.source(link), roster.destination(link)];
            // Between two clients, it is the receiver that is served.
            if ends.iter().all(|&end| !is_hub[end]) {
                ends.remove(0);
            }
            for end in ends {
                let mbps = rows[link].mbps();
                let service = &mut services[end];
                service.mbps = Some(service.mbps.map_or(mbps, |least| least.min(mbps)));
                service.is_badly_served |= is_bad;
            }
            for &station in &roster.routes[link] {
                bands[station] = point.links[link].mac.phy.band();
            }
        }
        let dues = rows.iter().zip(service::shares_of_due(point, rows));
        let dues = dues.filter(|&(_, share)| share > 0.0);
        let mut floors = Self {
            most_mbps: dues
                .map(|(row, share)| row.mbps() / share.min(1.0))
                .fold(0.0, f64::max),
            point,
            storeys: Vec::new(),
        };
        let sinr = point.layout.air.sinr();
        let mut storeys = BTreeMap::new();
        for station in 0..is_hub.len() {
            let band = sinr.map_or(bands[station], |sinr| sinr.channel(station).band());
            let number = floors.storey_of(station);
            let storey = storeys.entry((number, band)).or_insert_with(|| Storey {
                number,
                band,
                hubs: Vec::new(),
                others: Vec::new(),
            });
            match is_hub[station] {
                true => storey.hubs.push(station),
                false => storey.others.push((station, services[station])),
            }
        }
        floors.storeys = storeys.into_values().collect();
        floors
    }

    pub fn place(&self, station: usize) -> Position {
        let place = self.point.roster().stations[station].place;
        place.map(position).unwrap_or_default()
    }

    /// Ranges know no floors, so with them heights are only told apart, in storeys of the usual height.
    fn storey_of(&self, station: usize) -> i32 {
        const STOREY_M: f64 = 3.0;
        let place = self.place(station);
        match self.point.layout.air.sinr() {
            Some(sinr) => sinr.building.site.storey(place),
            None => (place.z / STOREY_M).floor() as i32,
        }
    }

    /// The best signal in dBm from any hub of the storey's band, at the height of its middle client.
    pub fn coverage(&self, storey: &Storey, places: &[[f64; 2]]) -> Result<Vec<f64>> {
        let Some(sinr) = self.point.layout.air.sinr() else {
            return Ok(Vec::new());
        };
        let in_band = self
            .storeys
            .iter()
            .filter(|other| other.band == storey.band);
        let hubs = in_band.flat_map(|other| &other.hubs);
        let radios: Vec<Radio> = hubs.map(|&hub| in_primary(sinr.radios[hub])).collect();
        let mut stations: Vec<usize> = storey.others.iter().map(|&(station, _)| station).collect();
        if stations.is_empty() {
            stations.clone_from(&storey.hubs);
        }
        let mut heights: Vec<f64> = stations.iter().map(|&at| self.place(at).z).collect();
        heights.sort_by(f64::total_cmp);
        let z = heights[heights.len() / 2];
        let places: Vec<Position> = places.iter().map(|&[x, y]| Position { x, y, z }).collect();
        let strongest = Propagation::new(&sinr.building.site, &radios)
            .and_then(|all| all.strongest_at(&places))
            .at("the map of coverage")?;
        let dbm = |best: Option<dcf_radio::Strongest>| {
            best.map_or(f64::NEG_INFINITY, |best| best.power.0)
        };
        Ok(strongest.into_iter().map(dbm).collect())
    }
}
