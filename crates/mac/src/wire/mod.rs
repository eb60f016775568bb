//! The bytes of frames. They are built only for a capture; airtime comes from the same lengths.

mod ieee80211;
mod internet;

pub(crate) use ieee80211::{DATA_OVERHEAD_BYTES, RESPONSE_BYTES, RTS_BYTES};
pub(crate) use internet::{TCP_HEADERS_BYTES, UDP_HEADERS_BYTES};

use crate::Station;

/// The last three bytes of a station's MAC and IP addresses: its link, counted from 1, times 4,
/// plus 1 for a sender and 2 for a receiver. Each link is thus a /30 subnet.
fn host_bytes(station: Station) -> [u8; 3] {
    let link = (station.link() as u32).wrapping_add(1);
    let [_, bytes @ ..] = (link << 2 | (1 + u32::from(station.is_receiver()))).to_be_bytes();
    bytes
}
