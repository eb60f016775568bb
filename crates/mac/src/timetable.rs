//! The frames of one hop at one rate: their lengths, airtimes, Duration fields and timeouts.

use std::ops::RangeInclusive;

use dcf_phy::{Duration, Mode, TxVector};

use crate::frame::Format;
use crate::framing::{Framing, Packer};
use crate::profile::Rules;
use crate::wire::{self, BLOCK_ACK_REQUEST_BYTES, CF_END_BYTES, RESPONSE_BYTES, RTS_BYTES};
use crate::{Frame, FrameKind};

fn airtime(mode: Mode, bytes: u32, rules: &Rules) -> Duration {
    if rules.rounds_airtime {
        mode.airtime(bytes)
    } else {
        mode.unrounded_airtime(bytes)
    }
}

/// What a data PPDU carries.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Psdu {
    pub mpdus: u32,
    pub msdus: u32,
    bytes: u32,
    airtime: Duration,
}

impl Psdu {
    fn of(packer: &Packer, mode: Mode, rules: &Rules) -> Self {
        Self {
            mpdus: packer.mpdus,
            msdus: packer.msdus,
            bytes: packer.bytes(),
            airtime: airtime(mode, packer.bytes(), rules),
        }
    }
}

/// The frames as they are for one MPDU outside a TXOP, and the means to work out all others.
#[derive(Debug, Clone)]
pub(crate) struct Timetable {
    /// The first frame of an exchange.
    pub opening: FrameKind,
    /// By the number of their kind.
    frames: [Frame; FrameKind::ALL.len()],
    /// For each kind of response, from the end of the frame until the sender gives up on it.
    timeouts: [Duration; FrameKind::ALL.len()],
    /// From the end of an RTS until others clear their NAV, if no reception starts.
    pub nav_reset: Duration,
    /// The data rate.
    pub kbps: u64,
    /// Without A-MSDUs, by the number of MPDUs from 1, as far as the limits on an A-MPDU allow.
    psdus: Vec<Psdu>,
    /// From the start of the PPDU to that of each subframe of those.
    pub subframe_starts: Vec<Duration>,
    pub framing: Framing,
    /// An empty PSDU outside a TXOP.
    pub packer: Packer,
    /// How many MPDUs an A-MPDU of a saturated hop may have.
    pub most_mpdus: RangeInclusive<u32>,
}

impl Timetable {
    pub fn new(framing: &Framing, rules: &Rules) -> Self {
        let phy = framing.phy;
        let data_mode = phy.data_mode();
        let (mut psdus, mut subframe_starts) = (Vec::new(), Vec::new());
        let empty = framing.packer();
        let mut packer = empty;
        loop {
            subframe_starts.push(packer.time_to_next(data_mode));
            packer.add(1);
            psdus.push(Psdu::of(&packer, data_mode, rules));
            if packer.room() == 0 {
                break;
            }
        }
        let control_mode = framing.control_mode();
        let responds_on_primary = framing.is_dynamic && rules.responds_on_primary;
        let frames = FrameKind::ALL.map(|kind| {
            let (mode, bytes) = match kind {
                FrameKind::Rts => (control_mode, RTS_BYTES),
                FrameKind::Cts => (phy.response_mode(control_mode), RESPONSE_BYTES),
                FrameKind::Data => (data_mode, psdus[0].bytes),
                FrameKind::Ack => (phy.ack_mode(data_mode), RESPONSE_BYTES),
                FrameKind::BlockAck => (
                    phy.response_mode(data_mode),
                    wire::block_ack_bytes(framing.window),
                ),
                FrameKind::CfEnd => (control_mode, CF_END_BYTES),
                FrameKind::CtsToSelf => (control_mode, RESPONSE_BYTES),
                FrameKind::BlockAckReq => (phy.response_mode(data_mode), BLOCK_ACK_REQUEST_BYTES),
                FrameKind::Beacon => (phy.beacon_mode(), framing.sizes.bytes(1)),
            };
            Frame {
                kind,
                mode,
                vector: match kind {
                    FrameKind::Beacon => TxVector::new(mode),
                    _ if kind.is_response() && responds_on_primary => TxVector::new(mode),
                    _ => TxVector::new(mode).duplicated_over(phy.width()),
                },
                bytes,
                airtime: phy
                    .ack_airtime()
                    .filter(|_| kind == FrameKind::Ack)
                    .unwrap_or_else(|| airtime(mode, bytes, rules)),
                duration: Duration::ZERO,
                sure_duration: Duration::ZERO,
                format: Format::of(mode.standard()),
            }
        });
        let fullest = empty.filled().mpdus.max(1);
        let cts = frames[FrameKind::Cts as usize];
        let mut table = Self {
            opening: framing.opening(),
            frames,
            timeouts: frames.map(|response| match rules.timeout_margin {
                Some(margin) => rules.sifs + response.airtime + margin,
                None => rules.sifs + rules.slot + response.mode.start_delay(),
            }),
            nav_reset: rules.sifs * 2 + cts.airtime + cts.mode.start_delay() + rules.slot * 2,
            kbps: (data_mode.mbps() * 1e3).round() as u64,
            psdus,
            subframe_starts,
            framing: *framing,
            packer: empty,
            most_mpdus: fullest - framing.most_cut(fullest)..=fullest,
        };
        for kind in [FrameKind::Rts, FrameKind::Data] {
            let frame = table.initiate(kind, table.psdu(1), Duration::ZERO, rules);
            let response = table.respond(Self::response_to(kind, 1), frame.duration, rules);
            table.frames[kind as usize] = frame;
            table.frames[response.kind as usize] = response;
        }
        table
    }

    /// A frame as it is for one MPDU outside a TXOP.
    pub fn frame(&self, kind: FrameKind) -> &Frame {
        &self.frames[kind as usize]
    }

    /// How its data frames are sent.
    pub fn vector(&self) -> TxVector {
        self.frame(FrameKind::Data).vector
    }

    pub fn timeout(&self, response: FrameKind) -> Duration {
        self.timeouts[response as usize]
    }

    pub fn response_to(kind: FrameKind, mpdus: u32) -> FrameKind {
        match (kind, mpdus) {
            (FrameKind::Rts, _) => FrameKind::Cts,
            (FrameKind::BlockAckReq, _) => FrameKind::BlockAck,
            (_, 1) => FrameKind::Ack,
            _ => FrameKind::BlockAck,
        }
    }

    /// From the end of a frame of this `kind` to the end of its exchange.
    fn rest_after(&self, kind: FrameKind, psdu: Psdu, rules: &Rules) -> Duration {
        let response = |to| rules.sifs + self.frame(Self::response_to(to, psdu.mpdus)).airtime;
        let data = || rules.sifs + psdu.airtime + response(FrameKind::Data);
        match kind {
            FrameKind::Data | FrameKind::BlockAckReq => response(kind),
            FrameKind::Rts => response(kind) + data(),
            _ => data(),
        }
    }

    /// A frame that the initiator sends in an exchange of `psdu`. It reserves the medium for
    /// the rest of the exchange, or for what is `left` of a TXOP at its start.
    #[inline(always)]
    pub fn initiate(&self, kind: FrameKind, psdu: Psdu, left: Duration, rules: &Rules) -> Frame {
        let mut frame = *self.frame(kind);
        if kind == FrameKind::Data {
            frame.bytes = psdu.bytes;
            frame.airtime = psdu.airtime;
        }
        let rest = self.rest_after(kind, psdu, rules);
        frame.duration = rules.duration_field(rest.max(left - frame.airtime));
        frame.sure_duration = match kind {
            FrameKind::Rts => frame.duration.min(self.nav_reset),
            _ => frame.duration,
        };
        frame
    }

    /// The response to a frame that `reserved` this long.
    pub fn respond(&self, kind: FrameKind, reserved: Duration, rules: &Rules) -> Frame {
        let frame = self.frame(kind);
        let duration = rules.duration_field(reserved - rules.sifs - frame.airtime);
        Frame {
            duration,
            sure_duration: duration,
            ..*frame
        }
    }

    /// From the start of the first frame to the end of the last response.
    pub fn exchange_time(&self, psdu: Psdu, rules: &Rules) -> Duration {
        let first = match self.opening {
            FrameKind::Data => psdu.airtime,
            kind => self.frame(kind).airtime,
        };
        first + self.rest_after(self.opening, psdu, rules)
    }

    /// Likewise, for a BlockAckReq and its answer.
    pub fn request_time(&self, rules: &Rules) -> Duration {
        let [request, answer] = [FrameKind::BlockAckReq, FrameKind::BlockAck];
        self.frame(request).airtime + rules.sifs + self.frame(answer).airtime
    }

    /// That of this many `mpdus` of one MSDU each.
    pub fn psdu(&self, mpdus: u32) -> Psdu {
        self.psdus[mpdus as usize - 1]
    }

    /// An empty PSDU, for an exchange that must end within what is `left` of a TXOP, if there is one.
    pub fn packer(&self, left: Option<Duration>, rules: &Rules) -> Packer {
        let Some(left) = left else { return self.packer };
        let for_data = |mpdus| {
            let empty = Psdu {
                mpdus,
                airtime: Duration::ZERO,
                ..self.psdu(1)
            };
            left - self.exchange_time(empty, rules)
        };
        self.packer
            .within(self.frame(FrameKind::Data).mode, [1, 2].map(for_data))
    }

    pub fn packed(&self, packer: &Packer, rules: &Rules) -> Psdu {
        Psdu::of(packer, self.frame(FrameKind::Data).mode, rules)
    }

    /// What a saturated hop sends in such an exchange, cut short as on average; perhaps nothing.
    pub fn usual_psdu(&self, left: Option<Duration>, rules: &Rules) -> Option<Psdu> {
        let most = self.most_mpdus.start().midpoint(*self.most_mpdus.end());
        if self.framing.sizes.most_msdus > 1 {
            let packer = self.packer(left, rules).at_most(most).filled();
            return (packer.mpdus > 0).then(|| self.packed(&packer, rules));
        }
        let mpdus = self.mpdus_within(left, rules).min(most);
        (mpdus > 0).then(|| self.psdu(mpdus))
    }

    /// That of the first exchange of an access, which has an MSDU even if that overruns the TXOP.
    pub fn first_psdu(&self, txop_limit: Duration, rules: &Rules) -> Psdu {
        let left = (txop_limit > Duration::ZERO).then_some(txop_limit);
        self.usual_psdu(left, rules).unwrap_or(self.psdu(1))
    }

    /// The most MPDUs of one MSDU each in an exchange that ends within `left`; perhaps none.
    pub fn mpdus_within(&self, left: Option<Duration>, rules: &Rules) -> u32 {
        let most = self.psdus.len() as u32;
        let Some(left) = left else { return most };
        let (mut fits, mut too_many) = (0, most + 1);
        while fits + 1 < too_many {
            let mpdus = fits.midpoint(too_many);
            if self.exchange_time(self.psdu(mpdus), rules) <= left {
                fits = mpdus;
            } else {
                too_many = mpdus;
            }
        }
        fits
    }

    /// Whether a CF-End follows when this much is `left` of a TXOP, SIFS after its last response.
    pub fn has_room_for_cf_end(&self, left: Duration) -> bool {
        left > self.frame(FrameKind::CfEnd).airtime
    }
}
