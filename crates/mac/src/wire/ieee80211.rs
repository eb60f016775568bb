//! MAC frames (IEEE 802.11-2020, 9.3.1 and 9.3.2).

use std::iter::{once, repeat};

use super::{Addresses, Bss, Host, internet};
use crate::{Body, FrameKind, LinkSettings, Transmission};

const FCS_BYTES: u32 = 4;
/// Frame Control, Duration, three addresses, Sequence Control and the FCS.
pub(crate) const DATA_OVERHEAD_BYTES: u32 = 2 + 2 + 3 * 6 + 2 + FCS_BYTES;
pub(crate) const QOS_CONTROL_BYTES: u32 = 2;
/// Frame Control, Duration, two addresses and the FCS.
pub(crate) const RTS_BYTES: u32 = 2 + 2 + 2 * 6 + FCS_BYTES;
pub(crate) const CF_END_BYTES: u32 = RTS_BYTES;
/// A CTS or ACK: Frame Control, Duration, one address and the FCS.
pub(crate) const RESPONSE_BYTES: u32 = 2 + 2 + 6 + FCS_BYTES;
/// An RTS's fields, BAR Control and Starting Sequence Control. A Block Ack adds its bitmap.
pub(crate) const BLOCK_ACK_REQUEST_BYTES: u32 = RTS_BYTES + 2 + 2;
/// What precedes each MSDU of an A-MSDU: two addresses and its length.
pub(crate) const AMSDU_SUBFRAME_HEADER_BYTES: u32 = 2 * 6 + 2;
/// What precedes each MPDU of an A-MPDU.
pub(crate) const DELIMITER_BYTES: u32 = 4;
pub(crate) const SEQUENCE_NUMBERS: u16 = 4096;

const TO_DS_FLAG: u8 = 0x01;
const FROM_DS_FLAG: u8 = 0x02;
const RETRY_FLAG: u8 = 0x08;
const AMSDU_PRESENT: u8 = 0x80;
const COMPRESSED_BLOCK_ACK: u16 = 0x0004;
/// The lengths of a Block Ack's bitmap in bytes, each with what it has in place of a fragment number.
const BITMAPS: [(u32, u16); 4] = [(8, 0), (32, 4), (64, 8), (128, 10)];
const LONGEST_DURATION_MICROS: f64 = 32_767.0;
/// The first bytes of a station's address, and of the BSSID of a cell without an access point. Both
/// are locally administered.
const STATION_PREFIX: [u8; 3] = [0x02, 0, 0];
const IBSS_PREFIX: [u8; 3] = [0x06, 0, 0];
const BROADCAST: [u8; 6] = [0xff; 6];

pub(crate) fn block_ack_bytes(window: u32) -> u32 {
    let mut lengths = BITMAPS.into_iter().map(|(bytes, _)| bytes);
    let shortest = lengths.find(|bytes| window <= 8 * bytes);
    BLOCK_ACK_REQUEST_BYTES + shortest.unwrap_or_default()
}

fn prefixed([a, b, c]: [u8; 3], Host([d, e, f]): Host) -> [u8; 6] {
    [a, b, c, d, e, f]
}

fn address(host: Host) -> [u8; 6] {
    prefixed(STATION_PREFIX, host)
}

fn bssid(bss: Bss) -> [u8; 6] {
    match bss {
        // No station has this address.
        Bss::Common => address(Host::at(0)),
        Bss::Independent(cell) => prefixed(IBSS_PREFIX, Host::at(cell)),
        Bss::Infrastructure(ap) => address(ap),
    }
}

/// The flags of a data frame between an access point and its client (9.3.2.1). Its third address
/// is the BSSID as in any other, since the access point routes and so is itself the frame's end.
fn direction(addresses: &Addresses) -> u8 {
    match addresses.bss {
        _ if !addresses.is_within_bss => 0,
        Bss::Infrastructure(ap) if ap == addresses.receiver => TO_DS_FLAG,
        Bss::Infrastructure(ap) if ap == addresses.transmitter => FROM_DS_FLAG,
        Bss::Infrastructure(_) | Bss::Independent(_) | Bss::Common => 0,
    }
}

fn type_and_subtype(sent: &Transmission) -> u8 {
    match sent.frame.kind {
        FrameKind::Rts => 0xb4,
        FrameKind::Cts | FrameKind::CtsToSelf => 0xc4,
        FrameKind::Ack => 0xd4,
        FrameKind::BlockAck => 0x94,
        FrameKind::BlockAckReq => 0x84,
        FrameKind::Beacon => 0x80,
        FrameKind::CfEnd => 0xe4,
        FrameKind::Data if sent.category.is_some() => 0x88,
        FrameKind::Data => 0x08,
    }
}

/// The BSSID of a station's SSID with this `index`. Those after the first differ in a byte.
fn bssid_of(host: Host, index: u32) -> [u8; 6] {
    let [first, _, third] = STATION_PREFIX;
    prefixed([first, index as u8, third], host)
}

/// `body` appends what follows the header of a data frame or a beacon.
pub(super) fn emit(
    sent: &Transmission,
    addresses: &Addresses,
    body: impl FnOnce(&mut Vec<u8>),
    out: &mut Vec<u8>,
) {
    let start = out.len();
    out.push(type_and_subtype(sent));
    let retry = if sent.retry { RETRY_FLAG } else { 0 };
    out.push(match sent.frame.kind {
        FrameKind::Data => retry | direction(addresses),
        _ => 0,
    });
    let duration = sent
        .frame
        .duration
        .micros()
        .ceil()
        .min(LONGEST_DURATION_MICROS);
    out.extend((duration as u16).to_le_bytes());
    let receiver = address(addresses.receiver);
    let transmitter = address(addresses.transmitter);
    match sent.frame.kind {
        FrameKind::Cts | FrameKind::Ack => out.extend(receiver),
        FrameKind::CtsToSelf => out.extend(transmitter),
        FrameKind::Rts => out.extend([receiver, transmitter].as_flattened()),
        FrameKind::CfEnd => out.extend([BROADCAST, bssid(addresses.bss)].as_flattened()),
        FrameKind::Beacon => {
            let own = bssid_of(addresses.transmitter, sent.ssid);
            out.extend([BROADCAST, own, own].as_flattened());
            out.extend((sent.sequence << 4).to_le_bytes());
            body(out);
        }
        FrameKind::BlockAck | FrameKind::BlockAckReq => {
            out.extend([receiver, transmitter].as_flattened());
            emit_block_ack(sent, out);
        }
        FrameKind::Data => {
            out.extend([receiver, transmitter, bssid(addresses.bss)].as_flattened());
            out.extend((sent.sequence << 4).to_le_bytes());
            if let Some(category) = sent.category {
                let flag = if sent.msdus > 1 { AMSDU_PRESENT } else { 0 };
                out.extend([category.tid() | flag, 0]);
            }
            body(out);
        }
    }
    out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
}

/// The MSDU of a data frame, or its A-MSDU (9.3.2.2), whose MSDUs after the first carry the `later`.
pub(super) fn emit_msdus(
    sent: &Transmission,
    later: &[Body],
    addresses: &Addresses,
    settings: &LinkSettings,
    out: &mut Vec<u8>,
) {
    if sent.msdus <= 1 {
        return internet::emit(sent, addresses, settings, out);
    }
    let start = out.len();
    let bodies = once(sent.body)
        .chain(later.iter().copied())
        .chain(repeat(sent.body));
    for body in bodies.take(sent.msdus as usize) {
        out.resize(start + (out.len() - start).next_multiple_of(4), 0);
        out.extend(
            [addresses.receiver, addresses.transmitter]
                .map(address)
                .as_flattened(),
        );
        out.extend((sent.msdu_bytes as u16).to_be_bytes());
        internet::emit(&Transmission { body, ..*sent }, addresses, settings, out);
    }
}

/// What follows the addresses of a Block Ack, or of a BlockAckReq, which has no bitmap.
fn emit_block_ack(sent: &Transmission, out: &mut Vec<u8>) {
    let tid = u16::from(sent.category.unwrap_or_default().tid());
    let bitmap_bytes = sent.frame.bytes.saturating_sub(BLOCK_ACK_REQUEST_BYTES);
    let bitmap = BITMAPS.iter().find(|&&(bytes, _)| bytes == bitmap_bytes);
    let mark = bitmap.map_or(0, |&(_, mark)| mark);
    out.extend((tid << 12 | COMPRESSED_BLOCK_ACK).to_le_bytes());
    out.extend((sent.sequence << 4 | mark).to_le_bytes());
    out.extend(sent.bitmap.bitmap().take(bitmap_bytes as usize));
}
