//! The inside of an MSDU: LLC/SNAP (RFC 1042), IPv4 and UDP or TCP, then zeros.

use super::{Addresses, Host};
use crate::{Body, LinkSettings, Traffic, Transmission};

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
/// Where receivers listen.
const DISCARD_PORT: u16 = 9;
/// A header of five words, and the ACK flag.
const TCP_OFFSET_AND_FLAGS: [u8; 2] = [0x50, 0x10];

fn address(Host([a, b, c]): Host) -> [u8; 4] {
    [10, a, b, c]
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
    addresses: &Addresses,
    settings: &LinkSettings,
    out: &mut Vec<u8>,
) {
    let msdu_bytes = sent.msdu_bytes;
    let end = out.len() + msdu_bytes as usize;
    out.extend(LLC_SNAP);
    if msdu_bytes < UDP_HEADERS_BYTES {
        out.extend(ETHERTYPE_LOCAL.to_be_bytes());
        return out.resize(end, 0);
    }
    out.extend(ETHERTYPE_IPV4.to_be_bytes());

    let is_udp = sent.body == Body::Datagram;
    let protocol = if is_udp { PROTOCOL_UDP } else { PROTOCOL_TCP };
    let hosts = [addresses.source, addresses.destination]
        .map(address)
        .concat();
    let ip = out.len();
    out.extend([0x45, 0]);
    out.extend(((msdu_bytes - LLC_SNAP_BYTES) as u16).to_be_bytes());
    out.extend(sent.sequence.to_be_bytes());
    out.extend(DONT_FRAGMENT);
    out.extend([TIME_TO_LIVE - addresses.relays, protocol, 0, 0]);
    out.extend(&hosts);
    let sum = checksum(&[&out[ip..]]);
    out[ip + 10..][..2].copy_from_slice(&sum);

    let transport = out.len();
    let length = ((end - transport) as u16).to_be_bytes();
    let ports = match sent.body {
        Body::SegmentAck(_) => [DISCARD_PORT, addresses.sender_port],
        Body::Datagram | Body::Segment(_) => [addresses.sender_port, DISCARD_PORT],
    };
    out.extend(ports.into_iter().flat_map(u16::to_be_bytes));
    match sent.body {
        Body::Datagram => out.extend(length),
        Body::Segment(index) => emit_tcp(index, 0, settings, out),
        Body::SegmentAck(index) => emit_tcp(0, index, settings, out),
    }
    let sum_at = out.len();
    out.resize(end.max(sum_at + 2), 0);
    let sum = checksum(&[&hosts, &[0, protocol], &length, &out[transport..]]);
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
