//! The sums that a station keeps beside that of its primary 20 MHz.
//!
//! Where every PPDU covers all or nothing of a station's channel, each 20 MHz holds the same, and
//! the primary's sum stands for all. So a network of one width has no lanes, and pays for none.

use dcf_phy::Width;

/// Each lane is a part of one station's channel, named by a width. They are in order of stations.
#[derive(Debug, Clone, Default)]
pub(super) struct Lanes {
    all: Vec<(u32, Width)>,
    /// By station, where its lanes end.
    ends: Vec<u32>,
}

impl Lanes {
    /// Gives the next station its lanes.
    pub fn push_station(&mut self, widths: impl Iterator<Item = Width>) {
        let station = self.ends.len() as u32;
        self.all.extend(widths.map(|width| (station, width)));
        self.ends.push(self.all.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, Width)> {
        let all = self.all.iter();
        all.map(|&(station, width)| (station as usize, width))
    }

    pub fn station(&self, lane: usize) -> usize {
        self.all[lane].0 as usize
    }

    /// A station's lanes, each with its width.
    pub fn of(&self, station: usize) -> impl Iterator<Item = (usize, Width)> {
        let start = station.checked_sub(1).map_or(0, |before| self.ends[before]);
        (start as usize..self.ends[station] as usize).map(|lane| (lane, self.all[lane].1))
    }

    pub fn find(&self, station: usize, width: Width) -> Option<usize> {
        let found = self.of(station).find(|&(_, other)| other == width);
        found.map(|(lane, _)| lane)
    }
}
