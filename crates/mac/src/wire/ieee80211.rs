//! MAC frames (IEEE 802.11-2020, 9.3.1 and 9.3.2), as stations of one IBSS send them.

use super::{host_bytes, internet};
use crate::{FrameKind, LinkSettings, Station, Transmission};

const FCS_BYTES: u32 = 4;
/// Frame Control, Duration, three addresses, Sequence Control and the FCS.
pub(crate) const DATA_OVERHEAD_BYTES: u32 = 2 + 2 + 3 * 6 + 2 + FCS_BYTES;
/// Frame Control, Duration, two addresses and the FCS.
pub(crate) const RTS_BYTES: u32 = 2 + 2 + 2 * 6 + FCS_BYTES;
/// A CTS or ACK: Frame Control, Duration, one address and the FCS.
pub(crate) const RESPONSE_BYTES: u32 = 2 + 2 + 6 + FCS_BYTES;

const RETRY_FLAG: u8 = 0x08;
/// Locally administered, and no station's address.
const BSSID: [u8; 6] = [0x02, 0, 0, 0, 0, 0];

fn address(station: Station) -> [u8; 6] {
    let mut address = BSSID;
    address[3..].copy_from_slice(&host_bytes(station));
    address
}

impl Transmission {
    /// Appends the frame, FCS included, as `from` sends it on a link with these `settings`.
    pub fn emit(&self, from: Station, settings: &LinkSettings, out: &mut Vec<u8>) {
        let start = out.len();
        let kind = self.frame.kind;
        out.push(match kind {
            FrameKind::Rts => 0xb4,
            FrameKind::Cts => 0xc4,
            FrameKind::Ack => 0xd4,
            FrameKind::Data => 0x08,
        });
        out.push(if self.retry { RETRY_FLAG } else { 0 });
        out.extend((self.frame.duration.micros().ceil() as u16).to_le_bytes());
        out.extend(address(from.partner()));
        if matches!(kind, FrameKind::Rts | FrameKind::Data) {
            out.extend(address(from));
        }
        if kind == FrameKind::Data {
            out.extend(BSSID);
            out.extend((self.sequence << 4).to_le_bytes());
            let msdu_bytes = self.frame.bytes.saturating_sub(DATA_OVERHEAD_BYTES);
            internet::emit(self, from, settings, msdu_bytes, out);
        }
        out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
    }
}
