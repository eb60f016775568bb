//! Records the first replication, warm-up included, for `--pcap` and `--trace`.

use dcf_mac::{Event, Simulation, Station};
use dcf_phy::{Duration, Instant};

use super::file::OutputFile;
use super::pcap::Pcap;
use super::trace;
use crate::error::Result;
use crate::models::{Progress, parts};
use crate::plan::Point;

/// Events are held for at most this many links times simulated seconds.
const LINK_SECONDS_HELD: f64 = 1.0;

pub fn record(
    point: &Point,
    pcap: Option<OutputFile>,
    mut trace: Option<OutputFile>,
    progress: Progress,
) -> Result<()> {
    let mut pcap = pcap.map(Pcap::new).transpose()?;
    trace
        .iter_mut()
        .try_for_each(|file| file.put(trace::header()))?;

    let parts = parts::split(point)?;
    let start = |part| Simulation::new(part, point.run.seed, 0);
    let mut simulations: Vec<_> = parts.iter().map(|part| start(&part.network)).collect();
    let length = point.run.warmup + point.run.length;
    let step = Duration::from_seconds(LINK_SECONDS_HELD / point.links.len() as f64);
    let (mut now, end) = (Instant::ZERO, Instant::ZERO + length);
    let mut events: Vec<Event> = Vec::new();
    while now < end {
        now = end.min(now + step);
        events.clear();
        for (part, simulation) in parts.iter().zip(&mut simulations) {
            events.extend(simulation.trace_until(now).into_iter().map(|mut event| {
                let sender = Station::sender(part.links[event.station.link()]);
                event.station = if event.station.is_receiver() {
                    sender.partner()
                } else {
                    sender
                };
                event
            }));
        }
        events.sort_by_key(|event| (event.at, event.station));
        pcap.iter_mut()
            .try_for_each(|pcap| pcap.add(point, &events))?;
        trace
            .iter_mut()
            .try_for_each(|file| file.put(trace::lines(point, &events)))?;
        progress(step.seconds() / length.seconds());
    }
    pcap.map(Pcap::into_file)
        .into_iter()
        .chain(trace)
        .try_for_each(OutputFile::commit)
}
