//! A capture: every frame as it was sent, behind a radiotap header, stamped with its first bit.

use std::io;

use dcf_mac::{Body, EventKind, Station, Transmission};
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};
use pcap_file::{DataLink, Endianness, PcapError, TsResolution};

use super::file::OutputFile;
use super::radiotap::{self, Aggregate, Sending};
use crate::error::{Error, Result};
use crate::models::recording::Recorded;
use crate::plan::Point;

/// Links that own their stations have addresses by link, and named stations by station.
fn emit(
    point: &Point,
    recorded: &Recorded,
    sent: &Transmission,
    later: &[Body],
    out: &mut Vec<u8>,
) {
    if point.roster().has_named_stations {
        return recorded.part.network.emit_packed(
            &recorded.event,
            later,
            |id| recorded.station(id) as u32,
            out,
        );
    }
    let link = recorded.link();
    let from = match recorded.event.station.is_receiver() {
        true => Station::receiver(link),
        false => Station::sender(link),
    };
    sent.emit_packed(later, from, &point.links[link].mac, out);
}

pub struct Pcap {
    writer: PcapWriter<OutputFile>,
    name: String,
    /// The A-MPDUs so far.
    aggregates: u32,
}

fn failed(name: &str, error: PcapError) -> Error {
    Error::output(
        name.as_ref(),
        match error {
            PcapError::IoError(error) => error,
            other => io::Error::other(other),
        },
    )
}

impl Pcap {
    pub fn new(file: OutputFile) -> Result<Self> {
        let header = PcapHeader {
            datalink: DataLink::IEEE802_11_RADIOTAP,
            ts_resolution: TsResolution::NanoSecond,
            endianness: Endianness::Little,
            ..PcapHeader::default()
        };
        let name = file.name();
        let writer = PcapWriter::with_header(file, header).map_err(|error| failed(&name, error))?;
        Ok(Self {
            writer,
            name,
            aggregates: 0,
        })
    }

    pub fn add(&mut self, point: &Point, events: &[Recorded]) -> Result<()> {
        let mut bytes = Vec::new();
        for (at, recorded) in events.iter().enumerate() {
            let event = &recorded.event;
            let EventKind::Transmit(sent) = &event.kind else {
                continue;
            };
            let aggregate = sent.subframe.map(|subframe| {
                self.aggregates = self.aggregates.wrapping_add(u32::from(subframe.index == 0));
                Aggregate {
                    reference: self.aggregates,
                    is_last: subframe.index + 1 == subframe.count,
                }
            });
            let band = point.links[recorded.link()].mac.phy.band();
            let vector = sent.frame.vector;
            let sending = Sending {
                vector,
                channel: point.channel_in(band, recorded.station(event.by)),
                power: recorded.tx_power(point, vector),
                aggregate,
            };
            bytes.clear();
            radiotap::emit(band, sending, &mut bytes);
            let packed = |next: &Recorded| match next.event.kind {
                EventKind::Packed(body) => Some(body),
                _ => None,
            };
            let later = Vec::from_iter(events[at + 1..].iter().map_while(packed));
            emit(point, recorded, sent, &later, &mut bytes);
            let stamp = std::time::Duration::from_nanos(event.at.nanos() as u64);
            let packet = PcapPacket::new(stamp, bytes.len() as u32, &bytes);
            self.writer
                .write_packet(&packet)
                .map_err(|error| failed(&self.name, error))?;
        }
        Ok(())
    }

    pub fn into_file(self) -> OutputFile {
        self.writer.into_writer()
    }
}
