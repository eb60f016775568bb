//! `--pcap`: every frame as it was sent, behind a radiotap header, stamped with its first bit.

use std::io;

use dcf_mac::{Event, EventKind};
use dcf_phy::{Mode, Preamble, Standard};
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};
use pcap_file::{DataLink, Endianness, PcapError, TsResolution};

use super::file::OutputFile;
use crate::Error;
use crate::error::Result;
use crate::plan::Point;

const RADIOTAP_BYTES: u8 = 14;
/// The Flags, Rate and Channel fields.
const PRESENT: u32 = 0b1110;
const FLAG_SHORT_PREAMBLE: u8 = 0x02;
const FLAG_FCS: u8 = 0x10;
const CHANNEL_CCK: u16 = 0x0020;
const CHANNEL_OFDM: u16 = 0x0040;
const CHANNEL_2_GHZ: u16 = 0x0080;
const CHANNEL_5_GHZ: u16 = 0x0100;

/// Channels are only labels to the simulator. One that the band lacks is counted into it.
fn channel_field(standard: Standard, channel: u32) -> [u16; 2] {
    let from_one = |count: u32| (channel + count - 1) % count;
    let (megahertz, band) = match (standard, channel) {
        (Standard::A, 32..=177) => (5000 + 5 * channel, CHANNEL_5_GHZ),
        (Standard::A, _) => (5180 + 20 * from_one(8), CHANNEL_5_GHZ),
        (_, 14) => (2484, CHANNEL_2_GHZ),
        _ => (2412 + 5 * from_one(13), CHANNEL_2_GHZ),
    };
    let modulation = if standard == Standard::B {
        CHANNEL_CCK
    } else {
        CHANNEL_OFDM
    };
    [megahertz as u16, band | modulation]
}

fn radiotap(mode: Mode, channel: u32, out: &mut Vec<u8>) {
    out.extend([0, 0, RADIOTAP_BYTES, 0]);
    out.extend(PRESENT.to_le_bytes());
    let preamble = if mode.preamble() == Preamble::Short {
        FLAG_SHORT_PREAMBLE
    } else {
        0
    };
    out.extend([FLAG_FCS | preamble, mode.rate().half_mbps()]);
    out.extend(
        channel_field(mode.standard(), channel)
            .iter()
            .flat_map(|field| field.to_le_bytes()),
    );
}

pub struct Pcap {
    writer: PcapWriter<OutputFile>,
    name: String,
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
        Ok(Self { writer, name })
    }

    pub fn add(&mut self, point: &Point, events: &[Event]) -> Result<()> {
        let mut bytes = Vec::new();
        for event in events {
            let EventKind::Transmit(sent) = event.kind else {
                continue;
            };
            let link = &point.links[event.station.link()];
            bytes.clear();
            radiotap(sent.frame.mode, link.channel, &mut bytes);
            sent.emit(event.station, &link.mac, &mut bytes);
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
