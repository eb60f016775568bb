//! The path from each station to each other, whatever is sent along it.

use dcf_phy::{TxVector, Width};
use dcf_radio::{Arrival, Db, Dbm, FrontEnd};

use crate::StationId;
use crate::description::{Description, Heard, SignalsByWidth};

#[derive(Debug)]
pub(crate) struct Paths {
    /// By station.
    pub(super) front_ends: Vec<FrontEnd>,
    /// By station, its cell, and its front end as it is for the frames of others.
    cells: Vec<(Option<u32>, FrontEnd)>,
    /// By listener and sorted by transmitter, what arrives of the transmitter's full power.
    gains: Vec<Vec<Heard<Dbm>>>,
    by_width: SignalsByWidth,
}

impl Paths {
    pub fn new(
        description: &Description,
        ids: &[StationId],
        gains: Vec<Vec<Heard<Dbm>>>,
        by_width: SignalsByWidth,
    ) -> Self {
        let stations = ids.iter().map(|&id| description.station(id));
        let radios = stations.filter_map(|station| Some((station.cell, station.radio?)));
        Self {
            front_ends: radios
                .clone()
                .map(|(_, radio)| radio.front_end(description.profile))
                .collect(),
            cells: radios
                .map(|(cell, radio)| (cell, radio.front_end_for(description.profile, true)))
                .collect(),
            gains,
            by_width,
        }
    }

    fn receive(&self, listener: u32, path: &Heard<Dbm>, width: Width, cut: Db) -> Option<Arrival> {
        let corrected = self.by_width.get(&(listener, path.transmitter, width));
        let power = corrected.copied().unwrap_or(path.how) - cut;
        let sent_on = self.front_ends[path.transmitter as usize].channel;
        let front_end = match self.cells[listener as usize] {
            (cell, foreign) if cell != self.cells[path.transmitter as usize].0 => foreign,
            _ => self.front_ends[listener as usize],
        };
        let arrival = front_end.receive(sent_on.narrowed(width), power);
        arrival.exists().then_some(arrival)
    }

    /// The paths that end at `listener`.
    pub(super) fn to(&self, listener: u32) -> &[Heard<Dbm>] {
        &self.gains[listener as usize]
    }

    /// What a PPDU that takes `path` is to `listener`, if it is anything.
    pub(super) fn arrival(
        &self,
        listener: u32,
        path: &Heard<Dbm>,
        vector: TxVector,
    ) -> Option<Arrival> {
        self.receive(listener, path, vector.width(), Db(vector.power_cut_db()))
    }

    /// At full power.
    pub fn snr(&self, from: u32, to: u32, width: Width) -> Option<Db> {
        let paths = self.to(to);
        let at = paths.binary_search_by_key(&from, |path| path.transmitter);
        Some(self.receive(to, &paths[at.ok()?], width, Db(0.0))?.snr())
    }
}
