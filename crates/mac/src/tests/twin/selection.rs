//! What the twin puts into an exchange, tried MSDU by MSDU.

use dcf_phy::Duration;

use super::queues::Flow;
use super::{Twin, micros};
use crate::tests::bench::at;
use crate::{Access, Body, Bonding, FrameKind, RateControl};

const LONGEST_PPDU: Duration = Duration::from_micros(5484);
const DELIMITER_BYTES: u32 = 4;
const AMSDU_SUBFRAME_HEADER_BYTES: u32 = 14;

/// The length of pieces of which all but the last are padded to a multiple of 4.
fn joined(pieces: impl Iterator<Item = u32>) -> u32 {
    pieces.fold(0, |so_far: u32, piece| so_far.next_multiple_of(4) + piece)
}

impl Flow {
    fn body_bytes(&self, msdus: usize) -> u32 {
        let subframe = AMSDU_SUBFRAME_HEADER_BYTES + self.settings.msdu_bytes;
        match msdus {
            1 => self.settings.msdu_bytes,
            _ => joined(std::iter::repeat_n(subframe, msdus)),
        }
    }

    pub fn mpdu_bytes(&self, msdus: usize) -> u32 {
        self.body_bytes(msdus)
            + if self.settings.access == Access::Edca {
                30
            } else {
                28
            }
    }

    /// Of an A-MPDU, whose MPDUs have these many MSDUs.
    pub fn ampdu_bytes(&self, mpdus: &[usize]) -> u32 {
        joined(
            mpdus
                .iter()
                .map(|&msdus| DELIMITER_BYTES + self.mpdu_bytes(msdus)),
        )
    }

    pub fn psdu_bytes(&self, mpdus: &[usize]) -> u32 {
        let limits = self.settings.phy.standard().aggregation();
        match mpdus {
            &[msdus] if limits.is_none_or(|limits| !limits.delimits_lone_mpdu) => {
                self.mpdu_bytes(msdus)
            }
            _ => self.ampdu_bytes(mpdus),
        }
    }

    /// Whether one MPDU may hold this many `msdus`.
    pub fn may_pack(&self, msdus: usize) -> bool {
        let at_slowest = || {
            let bytes = DELIMITER_BYTES + self.mpdu_bytes(msdus);
            self.settings.phy.ladder()[0].airtime(bytes)
        };
        self.body_bytes(msdus) <= self.settings.amsdu_bytes
            && (self.settings.window() == 1
                || self.ampdu_bytes(&[msdus]) <= self.settings.ampdu_bytes)
            && (self.settings.rate_control != RateControl::Minstrel || at_slowest() <= LONGEST_PPDU)
    }

    pub fn owes_request(&self) -> bool {
        self.lacks_block_ack && self.queue.iter().any(|mpdu| mpdu.first_sent.is_some())
    }
}

impl Twin<'_> {
    /// Whether an exchange of these MPDUs, or a BlockAckReq if there are none, ends within the TXOP.
    fn fits_txop(&self, hop: usize, mpdus: &[usize]) -> bool {
        let sifs = micros(self.layout.rules.sifs);
        let frames = self.frames_of_exchange(hop, mpdus);
        let time: i64 = frames
            .iter()
            .map(|frame| micros(frame.airtime) + sifs)
            .sum();
        let txop_end = self.stations[self.sender_of(hop)].txop_end;
        let left = txop_end.map(|end| end - self.now);
        self.flows[hop]
            .reserved
            .or(left)
            .is_none_or(|left| time - sifs <= left)
    }

    fn may_send(&self, hop: usize, mpdus: &[usize]) -> bool {
        let flow = &self.flows[hop];
        let bytes = flow.psdu_bytes(mpdus);
        let mode = self.table(hop).frame(FrameKind::Data).mode;
        (mpdus.len() == 1 || bytes <= flow.settings.ampdu_bytes)
            && (mode.mcs().is_none() || mode.airtime(bytes) <= LONGEST_PPDU)
            && self.fits_txop(hop, mpdus)
    }

    /// Takes the hop's rate at the width of the access.
    pub fn narrow(&mut self, hop: usize) {
        let width = self.stations[self.sender_of(hop)].txop_width;
        let (flow, tables) = (&mut self.flows[hop], &self.layout.timetables);
        flow.timetable = flow.rate;
        if flow.settings.bonding == Bonding::Dynamic && width < flow.settings.phy.width() {
            let phy = tables[flow.rate].framing.phy.narrowed(width);
            let mut own = self.layout.plans[hop].timetables.clone();
            flow.timetable = own.find(|&at| tables[at].framing.phy == phy).unwrap();
            self.met.push("narrowed");
        }
    }

    /// A CTS has come that is narrower than the RTS, which `reserved` this long from its start.
    pub fn select_again(&mut self, hop: usize, reserved: i64) {
        self.flows[hop].reserved = Some(reserved);
        self.fill(hop, self.flows[hop].selected);
        self.flows[hop].reserved = None;
    }

    fn fill(&mut self, hop: usize, most: usize) {
        let mut mpdus = Vec::new();
        while mpdus.len() < most && self.add_mpdu(hop, &mut mpdus) {}
        let flow = &mut self.flows[hop];
        (flow.selected, flow.selected_msdus) = (mpdus.len(), mpdus.iter().sum());
    }

    /// Picks the rate. Returns how many MPDUs may go at it.
    fn choose(&mut self, hop: usize) -> usize {
        let is_limited = self.stations[self.sender_of(hop)].is_limited;
        let choice = self.flows[hop]
            .rate_control
            .choose(at(self.now), is_limited);
        let mut ladder = self.layout.plans[hop].ladder.clone();
        let chosen = ladder.find(|&step| self.layout.timetables[step].vector() == choice.vector);
        self.flows[hop].rate = chosen.unwrap();
        self.narrow(hop);
        let flow = &mut self.flows[hop];
        let allowed = &self.layout.timetables[flow.timetable].most_mpdus;
        match (choice.is_probe, allowed.end() - allowed.start()) {
            (true, _) => 1,
            (_, 0) => usize::MAX,
            (_, most_cut) => {
                self.met.push("cut");
                *allowed.end() as usize - flow.cuts.below(u64::from(most_cut) + 1) as usize
            }
        }
    }

    /// Adds MPDUs until a limit is reached. Returns whether the first fits in the TXOP.
    pub fn select(&mut self, hop: usize) -> bool {
        if self.flows[hop].owes_request() {
            let (flow, ladder) = (&mut self.flows[hop], &self.layout.plans[hop].ladder);
            flow.selected = 0;
            if flow.has_failed_request && flow.rate != ladder.start {
                flow.rate = ladder.start;
                self.met.push("slower BlockAckReq");
            }
            self.narrow(hop);
            return self.fits_txop(hop, &[]);
        }
        let most = self.choose(hop);
        let fits = self.fits_txop(hop, &[self.flows[hop].queue[0].bodies.len()]);
        if !fits && !self.stations[self.sender_of(hop)].is_first_exchange {
            return false;
        }
        self.fill(hop, most);
        fits
    }

    /// Returns whether there was one more MPDU, and room for it.
    fn add_mpdu(&mut self, hop: usize, mpdus: &mut Vec<usize>) -> bool {
        let (flow, index) = (&self.flows[hop], mpdus.len());
        let sequence_at = |index: usize| {
            let numbered = flow.queue.get(index).and_then(|mpdu| mpdu.sequence);
            numbered.unwrap_or(flow.next_sequence)
        };
        let is_in_window = sequence_at(index) < sequence_at(0) + u64::from(flow.settings.window());
        let next = flow.queue.get(index);
        let mut msdus = next.map_or(1, |mpdu| mpdu.bodies.len());
        let may_send = |msdus| self.may_send(hop, &[&mpdus[..], &[msdus]].concat());
        let has_room = index == 0 || (is_in_window && may_send(msdus));
        if !has_room || (next.is_none() && !flow.is_saturated) {
            return false;
        }
        if next.is_none_or(|mpdu| mpdu.sequence.is_none()) {
            let has_more = |msdus| flow.is_saturated || index + msdus < flow.queue.len();
            while has_more(msdus) && flow.may_pack(msdus + 1) && may_send(msdus + 1) {
                msdus += 1;
            }
            let is_short = has_more(msdus) && flow.may_pack(msdus + 1);
            self.met.extend(is_short.then_some("A-MSDU cut to fit"));
            self.met.extend((msdus > 1).then_some("A-MSDU"));
            let flow = &mut self.flows[hop];
            while flow.queue.len() < index + msdus {
                flow.push(Body::Datagram, flow.last_departure);
            }
            flow.pack(index, msdus);
        }
        mpdus.push(msdus);
        true
    }
}
