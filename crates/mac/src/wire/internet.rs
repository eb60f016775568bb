//! The inside of an MSDU: LLC/SNAP (RFC 1042), IPv4 and UDP or TCP, then zeros.

use super::host_bytes;
use crate::{Body, LinkSettings, Station, Traffic, Transmission};

const LLC_SNAP: [u8; 6] = [0xaa, 0xaa, 0x03, 0, 0, 0];
const LLC_SNAP_BYTES: u32 = 8;
const IPV4_BYTES: u32 = 20;
pub(crate) const UDP_HEADERS_BYTES: u32 = LLC_SNAP_BYTES + IPV4_BYTES + 8;
pub(crate) const TCP_HEADERS_BYTES: u32 = LLC_SNAP_BYTES + IPV4_BYTES + 20;

const ETHERTYPE_IPV4: u16 = 0x0800;
/// Set aside by IEEE 802 for experiments; marks an MSDU too short for IPv4 and UDP.
const ETHERTYPE_LOCAL: u16 = 0x88b5;
const PROTOCOL_TCP: u8 = 6;
const PROTOCOL_UDP: u8 = 17;
const DONT_FRAGMENT: [u8; 2] = [0x40, 0];
const TIME_TO_LIVE: u8 = 64;
/// A header of five words, and the ACK flag.
const TCP_OFFSET_AND_FLAGS: [u8; 2] = [0x50, 0x10];

fn address(station: Station) -> [u8; 4] {
    let [a, b, c] = host_bytes(station);
    [10, a, b, c]
}

/// Receivers listen on the discard port.
fn port(station: Station) -> [u8; 2] {
    u16::to_be_bytes(if station.is_receiver() { 9 } else { 49_152 })
}

/// The Internet checksum (RFC 1071) of `parts`, of which only the last may have an odd length.
fn checksum(parts: &[&[u8]]) -> [u8; 2] {
    let word = |pair: &[u8]| u32::from(pair[0]) << 8 | u32::from(*pair.get(1).unwrap_or(&0));
    let mut sum: u32 = parts.iter().flat_map(|part| part.chunks(2)).map(word).sum();
    while sum > 0xffff {
        sum = (sum & 0xffff) + (sum >> 16);
    }
    (!(sum as u16)).to_be_bytes()
}

pub(super) fn emit(
    sent: &Transmission,
    from: Station,
    settings: &LinkSettings,
    msdu_bytes: u32,
    out: &mut Vec<u8>,
) {
    let end = out.len() + msdu_bytes as usize;
    out.extend(LLC_SNAP);
    if msdu_bytes < UDP_HEADERS_BYTES {
        out.extend(ETHERTYPE_LOCAL.to_be_bytes());
        return out.resize(end, 0);
    }
    out.extend(ETHERTYPE_IPV4.to_be_bytes());

    let is_udp = sent.body == Body::Datagram;
    let protocol = if is_udp { PROTOCOL_UDP } else { PROTOCOL_TCP };
    let addresses = [address(from), address(from.partner())].concat();
    let ip = out.len();
    out.extend([0x45, 0]);
    out.extend(((msdu_bytes - LLC_SNAP_BYTES) as u16).to_be_bytes());
    out.extend(sent.sequence.to_be_bytes());
    out.extend(DONT_FRAGMENT);
    out.extend([TIME_TO_LIVE, protocol, 0, 0]);
    out.extend(&addresses);
    let sum = checksum(&[&out[ip..]]);
    out[ip + 10..][..2].copy_from_slice(&sum);

    let transport = out.len();
    let length = ((end - transport) as u16).to_be_bytes();
    out.extend(port(from));
    out.extend(port(from.partner()));
    match sent.body {
        Body::Datagram => out.extend(length),
        Body::Segment(index) => emit_tcp(index, 0, settings, out),
        Body::SegmentAck(index) => emit_tcp(0, index, settings, out),
    }
    let sum_at = out.len();
    out.resize(end.max(sum_at + 2), 0);
    let sum = checksum(&[&addresses, &[0, protocol], &length, &out[transport..]]);
    // In UDP a zero would mean "no checksum".
    let sum = if is_udp && sum == [0; 2] {
        [0xff; 2]
    } else {
        sum
    };
    out[sum_at..][..2].copy_from_slice(&sum);
}

/// The fields between the ports and the checksum. Both ends' first byte has number 1.
fn emit_tcp(segment: u64, wanted: u64, settings: &LinkSettings, out: &mut Vec<u8>) {
    let segment_bytes = u64::from(settings.transport_payload_bytes());
    for index in [segment, wanted] {
        out.extend(((index * segment_bytes + 1) as u32).to_be_bytes());
    }
    out.extend(TCP_OFFSET_AND_FLAGS);
    let window = match settings.traffic {
        Traffic::Tcp { window, .. } => u64::from(window) * segment_bytes,
        _ => 0,
    };
    out.extend(u16::try_from(window).unwrap_or(u16::MAX).to_be_bytes());
}
