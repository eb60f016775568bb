//! All that happens in the first replication of the DCF, in order of time.

use dcf_mac::{Event, Simulation, StationId};
use dcf_phy::{Duration, Instant, TxVector};
use dcf_radio::{Db, Dbm};

use super::parts::{self, Part};
use crate::error::Result;
use crate::plan::Point;
use crate::progress::Progress;

/// Events are held for at most this many links times simulated seconds.
const LINK_SECONDS_HELD: f64 = 1.0;

/// An event, with the part of the network in whose numbers it speaks.
pub struct Recorded<'a> {
    pub event: Event,
    pub part: &'a Part,
}

impl Recorded<'_> {
    /// The point's index of its link.
    pub fn link(&self) -> usize {
        self.part.links[self.event.station.link()]
    }

    /// The point's index of a station that it names.
    pub fn station(&self, id: StationId) -> usize {
        self.part.station(id)
    }

    /// The power of a PPDU that it sends, on the radio in dBm.
    pub fn tx_power(&self, point: &Point, vector: TxVector) -> Option<Dbm> {
        let radio = point.layout.air.sinr()?.radios[self.station(self.event.by)];
        Some(radio.tx_power - Db(vector.power_cut_db()))
    }
}

/// Hands over the events, warm-up included, a stretch at a time.
pub fn record(
    point: &Point,
    progress: Progress,
    mut take: impl FnMut(&[Recorded]) -> Result<()>,
) -> Result<()> {
    let parts = parts::split(point)?;
    let start = |part| Simulation::new(part, point.run.seed, 0);
    let mut simulations: Vec<_> = parts.iter().map(|part| start(&part.network)).collect();
    let length = point.run.warmup + point.run.length;
    let step = Duration::from_seconds(LINK_SECONDS_HELD / point.links.len() as f64);
    let end = Instant::ZERO + length;
    let mut now = Instant::ZERO;
    let mut events = Vec::new();
    while now < end {
        now = end.min(now + step);
        events.clear();
        for (part, simulation) in parts.iter().zip(&mut simulations) {
            events.extend(
                simulation
                    .trace_until(now)
                    .into_iter()
                    .map(|event| Recorded { event, part }),
            );
        }
        events.sort_by_key(|recorded| (recorded.event.at, recorded.station(recorded.event.by)));
        take(&events)?;
        progress.advance(step.seconds() / length.seconds())?;
    }
    Ok(())
}
