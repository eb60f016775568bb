//! Who hears whom, in each of the ways that a scenario can say it.

use dcf_graph::{GraphError, MAX_EDGES, pairs_within};
use dcf_phy::Width;

use super::roster::Roster;
use super::sinr::Sinr;
use crate::error::{At, Result, refuse};
use crate::scenario::keys::{Key, Lookup};

/// The radio of ranges.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ranges {
    pub sense_m: f64,
    pub decode_m: f64,
    pub path_loss_exponent: f64,
}

impl Ranges {
    pub fn new(settings: &impl Lookup) -> Self {
        Self {
            sense_m: settings.sense_range_m(),
            decode_m: settings.decode_range_m(),
            path_loss_exponent: settings.path_loss_exponent(),
        }
    }
}

/// Two stations, the lower first.
pub type StationPair = (u32, u32);

#[derive(Debug, Clone)]
pub enum Air {
    /// Links own their stations, and the contention graph with its hidden pairs says it all.
    Graph,
    /// All the stations with the same number here hear each other: it is their channel.
    Everyone(Vec<u32>),
    /// Sorted.
    Pairs(Vec<StationPair>),
    /// The pairs within the sense range.
    Ranges(Ranges, Vec<StationPair>),
    Sinr(Box<Sinr>),
}

impl Air {
    pub fn of_pairs(pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let ordered = |(a, b): (usize, usize)| (a.min(b) as u32, a.max(b) as u32);
        let mut pairs: Vec<_> = pairs.into_iter().map(ordered).collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self::Pairs(pairs)
    }

    pub fn of_ranges(roster: &Roster, ranges: Ranges) -> Result<Self> {
        if ranges.decode_m > ranges.sense_m {
            refuse!(
                "{}: {} is beyond {}, which is {}; a frame that is decoded is also sensed, so lower the one or raise the other",
                Key::DecodeRange,
                ranges.decode_m,
                Key::SenseRange,
                ranges.sense_m
            );
        }
        let places = roster.stations.iter().filter_map(|station| station.place);
        let on_plan: Vec<_> = places.clone().map(|place| (place.x, place.y)).collect();
        // Each edge of the contention graph is up to four pairs of stations.
        let pairs = pairs_within(
            &on_plan,
            ranges.sense_m,
            4 * MAX_EDGES + roster.routes.len(),
        );
        let mut pairs = pairs.ok_or(GraphError::TooManyEdges).at("topology")?;
        if places.into_iter().any(|place| place.z != 0.0) {
            pairs.retain(|&(a, b)| roster.distance(a as usize, b as usize) <= ranges.sense_m);
        }
        Ok(Self::Ranges(ranges, pairs))
    }

    /// The same, but stations hear only those on their own channel.
    pub fn on_channels(&self, channels: &[u32]) -> Self {
        let kept = |pairs: &[StationPair]| {
            let same = |&&(a, b): &&StationPair| channels[a as usize] == channels[b as usize];
            pairs.iter().filter(same).copied().collect()
        };
        match self {
            Self::Everyone(_) => Self::Everyone(channels.to_vec()),
            Self::Pairs(pairs) => Self::Pairs(kept(pairs)),
            Self::Ranges(ranges, pairs) => Self::Ranges(*ranges, kept(pairs)),
            Self::Graph | Self::Sinr(_) => self.clone(),
        }
    }

    /// The pairs of stations that hear each other, where these are listed.
    pub fn listed(&self) -> impl Iterator<Item = (usize, usize)> {
        let pairs = match self {
            Self::Pairs(pairs) | Self::Ranges(_, pairs) => &pairs[..],
            _ => &[],
        };
        pairs.iter().map(|&(a, b)| (a as usize, b as usize))
    }

    pub fn sinr(&self) -> Option<&Sinr> {
        match self {
            Self::Sinr(sinr) => Some(sinr),
            _ => None,
        }
    }

    /// Whether `to` can decode the frames of `from`, which is next to it on a link of this `width`.
    pub fn reaches(&self, roster: &Roster, (from, to): (usize, usize), width: Width) -> bool {
        match self {
            Self::Graph | Self::Everyone(_) => true,
            Self::Pairs(pairs) => pairs
                .binary_search(&(from.min(to) as u32, from.max(to) as u32))
                .is_ok(),
            Self::Ranges(ranges, _) => roster.distance(from, to) <= ranges.decode_m,
            Self::Sinr(sinr) => sinr
                .find(to, from)
                .is_some_and(|signal| sinr.arrival(to, signal, width).can_lock()),
        }
    }
}
