//! Records the first replication, warm-up included, as a capture or a trace.

use super::file::OutputFile;
use super::pcap::Pcap;
use super::trace;
use crate::error::Result;
use crate::models::recording;
use crate::plan::Point;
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
