//! Records the first replication, warm-up included, as a capture or a trace.

use super::file::OutputFile;
use super::pcap::Pcap;
use super::trace;
use crate::error::Result;
use crate::models::recording;
use crate::plan::{Link, Point};
use crate::progress::Progress;

pub fn record(
    point: &Point,
    pcap: Option<OutputFile>,
    mut trace: Option<OutputFile>,
    progress: Progress,
) -> Result<()> {
    let mut pcap = pcap.map(Pcap::new).transpose()?;
    if let Some(file) = &mut trace {
        file.put(trace::header(point))?;
    }
    recording::record(point, progress, |events| {
        if let Some(pcap) = &mut pcap {
            pcap.add(point, events)?;
        }
        match &mut trace {
            Some(file) => file.put(trace::lines(point, events)),
            None => Ok(()),
        }
    })?;
    pcap.map(Pcap::into_file)
        .into_iter()
        .chain(trace)
        .try_for_each(OutputFile::commit)
}

/// A packet's pcap record, radiotap header and MAC header, about.
const BYTES_AROUND_MSDU: f64 = 90.0;
/// A control frame with its record, or the lines of a trace on one MPDU, about.
const BYTES_OF_RESPONSE: f64 = 50.0;
const TRACE_BYTES_PER_MPDU: f64 = 150.0;
/// A smaller file is written without a word.
const LARGE_BYTES: f64 = 1e8;

/// About how many MPDUs each link sends in a second: what it would alone or is offered, shared
/// with the senders that it defers to.
fn mpdus_per_second(point: &Point, link: usize) -> f64 {
    let (settings, layout) = (&point.links[link], &point.layout);
    let own = layout.sender_of(link);
    let turns = (layout.graph.degree(own) + 1) * layout.senders[own].links.len();
    let share = settings.nominal().alone_mbps() / turns as f64;
    let hops = point.roster().hops(link).count() as f64;
    let mbps = settings
        .offered_mbps()
        .map_or(share, |offered| offered.min(share));
    hops * mbps * 1e6 / f64::from(8 * settings.mac.msdu_bytes)
}

/// If a capture or a trace would be large, its size and how to shorten it.
pub fn size_warning(point: &Point, has_pcap: bool, has_trace: bool) -> Option<String> {
    let bytes_per_second = |(link, settings): (usize, &Link)| {
        let response = BYTES_OF_RESPONSE / f64::from(settings.nominal().msdus);
        let in_pcap = f64::from(settings.mac.msdu_bytes) + BYTES_AROUND_MSDU + response;
        let each = f64::from(has_pcap) * in_pcap + f64::from(has_trace) * TRACE_BYTES_PER_MPDU;
        each * mpdus_per_second(point, link)
    };
    let seconds = (point.run.warmup + point.run.length).seconds();
    let bytes = seconds
        * point
            .links
            .iter()
            .enumerate()
            .map(bytes_per_second)
            .sum::<f64>();
    let size = match bytes < 1e9 {
        true => format!("{:.0}0 MB", bytes / 1e7),
        false => format!("{:.1} GB", bytes / 1e9),
    };
    (bytes >= LARGE_BYTES).then(|| {
        format!(
            "recording {seconds} s will write about {size}; to shorten it, lower `run.seconds` and `run.warmup_seconds`"
        )
    })
}
