//! The bytes of frames. They are built only for a capture; airtime comes from the same lengths.

mod beacon;
mod ieee80211;
mod internet;

pub(crate) use beacon::SHORTEST_BEACON_BYTES;
pub(crate) use ieee80211::{
    AMSDU_SUBFRAME_HEADER_BYTES, BLOCK_ACK_REQUEST_BYTES, CF_END_BYTES, DATA_OVERHEAD_BYTES,
    DELIMITER_BYTES, QOS_CONTROL_BYTES, RESPONSE_BYTES, RTS_BYTES, SEQUENCE_NUMBERS,
    block_ack_bytes,
};
pub(crate) use internet::{TCP_HEADERS_BYTES, UDP_HEADERS_BYTES};

use crate::{
    Body, Event, EventKind, FrameKind, LinkSettings, Network, Station, StationId, Transmission,
};

/// The first of the dynamic ports, from which senders take theirs.
const FIRST_PORT: u16 = 49_152;

/// The last three bytes of a station's MAC and IP addresses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Host([u8; 3]);

impl Host {
    fn at(number: u32) -> Self {
        let [_, bytes @ ..] = number.to_be_bytes();
        Self(bytes)
    }

    /// Its link, counted from 1, times 4, plus 1 for a sender and 2 for a receiver. Each link is
    /// thus a /30 subnet.
    fn of_end(station: Station) -> Self {
        let link = (station.link() as u32).wrapping_add(1);
        Self::at(link << 2 | (1 + u32::from(station.is_receiver())))
    }
}

/// The basic service set that a frame is sent in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Bss {
    /// That of all stations without a cell.
    Common,
    /// A cell without an access point, by its number.
    Independent(u32),
    /// The cell of this access point.
    Infrastructure(Host),
}

/// Whom a frame and its datagram are from and for.
struct Addresses {
    bss: Bss,
    /// Whether the receiver is in it too.
    is_within_bss: bool,
    transmitter: Host,
    receiver: Host,
    source: Host,
    destination: Host,
    /// How many have forwarded it so far.
    relays: u8,
    /// The port of the link's sender.
    sender_port: u16,
}

impl Transmission {
    /// Appends the frame, FCS included, as `from` sends it on a link with these `settings` that
    /// owns its two stations. A beacon belongs to no link, and needs [`Network::emit`].
    pub fn emit(&self, from: Station, settings: &LinkSettings, out: &mut Vec<u8>) {
        self.emit_packed(&[], from, settings, out);
    }

    /// Likewise, with the bodies of the [`Packed`](EventKind::Packed) events that follow it. Without
    /// those, all the MSDUs of an A-MSDU are as its first.
    pub fn emit_packed(
        &self,
        later: &[Body],
        from: Station,
        settings: &LinkSettings,
        out: &mut Vec<u8>,
    ) {
        let transmitter = Host::of_end(from);
        let receiver = Host::of_end(from.partner());
        let addresses = Addresses {
            bss: Bss::Common,
            is_within_bss: true,
            transmitter,
            receiver,
            source: transmitter,
            destination: receiver,
            relays: 0,
            sender_port: FIRST_PORT,
        };
        let body = |out: &mut _| ieee80211::emit_msdus(self, later, &addresses, settings, out);
        ieee80211::emit(self, &addresses, body, out);
    }
}

impl Network {
    /// Appends the frame of a [`Transmit`](EventKind::Transmit) event, FCS included. Any other
    /// event gives nothing.
    ///
    /// A station whose `number` is n has the addresses 02:00:00:00:00:01 + n and 10.0.0.1 + n.
    /// A cell's BSSID is its access point's address, and frames to and from that say so.
    /// Its SSID is its name. Relays route, so each lowers the time to live. A data frame has the
    /// standard's header whatever [`LinkSettings::header_bytes`] says.
    pub fn emit(&self, event: &Event, number: impl Fn(StationId) -> u32, out: &mut Vec<u8>) {
        self.emit_packed(event, &[], number, out);
    }

    /// Likewise, with the bodies of the [`Packed`](EventKind::Packed) events that follow it. Without
    /// those, all the MSDUs of an A-MSDU are as its first.
    pub fn emit_packed(
        &self,
        event: &Event,
        later: &[Body],
        number: impl Fn(StationId) -> u32,
        out: &mut Vec<u8>,
    ) {
        let (EventKind::Transmit(sent), Some(hop)) = (event.kind, self.hops().get(event.hop))
        else {
            return;
        };
        let host = |station| Host::at(number(station).wrapping_add(1));
        let link = &self.layout.description.links[hop.link];
        let mut ends = [link.route[0], link.route[link.route.len() - 1]];
        if hop.is_reverse {
            ends.reverse();
        }
        let description = &self.layout.description;
        let cell_of = |station| description.station(station).cell;
        let bss = match cell_of(event.by) {
            None => Bss::Common,
            Some(cell) => match self.layout.access_points.get(&cell) {
                Some(&ap) => Bss::Infrastructure(host(ap)),
                None => Bss::Independent(cell),
            },
        };
        let addresses = Addresses {
            bss,
            is_within_bss: cell_of(event.by) == cell_of(event.peer),
            transmitter: host(event.by),
            receiver: host(event.peer),
            source: host(ends[0]),
            destination: host(ends[1]),
            relays: hop.step as u8,
            sender_port: FIRST_PORT | hop.link as u16,
        };
        let body = |out: &mut _| match description.station(event.by).beacons {
            Some(beacons) if sent.frame.kind == FrameKind::Beacon => {
                let ssid = (&*description.called(event.by), sent.ssid);
                beacon::emit(&beacons, ssid, sent.frame.mode, event.at, out);
            }
            _ => ieee80211::emit_msdus(&sent, later, &addresses, &link.settings, out),
        };
        ieee80211::emit(&sent, &addresses, body, out);
    }
}
