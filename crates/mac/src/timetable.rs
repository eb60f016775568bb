//! The frames of one hop at one rate: their lengths, airtimes, Duration fields and timeouts.

use std::ops::Range;

use dcf_phy::{Duration, Mode, Phy, TxVector};

use crate::frame::Format;
use crate::profile::Rules;
use crate::wire::{self, CF_END_BYTES, DELIMITER_BYTES, RESPONSE_BYTES, RTS_BYTES};
use crate::{Frame, FrameKind, LinkSettings, Profile, Protection};

/// The settings that a timetable follows from. Hops that agree in them share one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Framing {
    pub phy: Phy,
    mpdu_bytes: u32,
    rts: bool,
    protection: Protection,
    ampdu_bytes: u32,
    window: u32,
}

impl Framing {
    pub fn of(settings: &LinkSettings, profile: Profile) -> Self {
        Self {
            phy: settings.phy.with_airtime_formula(profile.airtime_formula()),
            mpdu_bytes: settings.mpdu_bytes(),
            rts: settings.rts,
            protection: settings.protection,
            ampdu_bytes: settings.ampdu_bytes,
            window: settings.window(),
        }
    }

    /// The same framing at each of the PHY's rates, slowest first.
    pub fn ladder(self) -> impl Iterator<Item = Self> {
        self.phy
            .at_each_speed()
            .map(move |phy| Self { phy, ..self })
    }

    fn opening(&self) -> FrameKind {
        match self.protection {
            _ if self.rts => FrameKind::Rts,
            Protection::Rts => FrameKind::Rts,
            Protection::CtsToSelf => FrameKind::CtsToSelf,
            Protection::None => FrameKind::Data,
        }
    }

    /// The mode of the frames that set or clear everyone's NAV.
    fn control_mode(&self) -> Mode {
        let is_protected = self.protection != Protection::None;
        let protection = self.phy.protection_mode().filter(|_| is_protected);
        protection.unwrap_or(self.phy.rts_mode())
    }

    /// The PSDUs of one MPDU, of two, and so on, as far as the limits on an A-MPDU allow.
    fn psdus(&self, rules: &Rules) -> Vec<Psdu> {
        let mode = self.phy.data_mode();
        let limits = self.phy.standard().aggregation();
        let delimited = self.mpdu_bytes.saturating_add(DELIMITER_BYTES);
        let is_delimited = limits.is_some_and(|limits| limits.delimits_lone_mpdu);
        let bytes = if is_delimited {
            delimited
        } else {
            self.mpdu_bytes
        };
        let mut psdus = vec![Psdu {
            bytes,
            airtime: airtime(mode, bytes, rules),
            last_subframe: mode.start_delay(),
        }];
        let Some(limits) = limits else { return psdus };
        let most_bytes = self.ampdu_bytes.min(mode.bytes_within(limits.ppdu_time));
        let padded = u64::from(delimited).next_multiple_of(4);
        for before in (1..self.window.min(limits.window)).map(|count| u64::from(count) * padded) {
            if before + u64::from(delimited) > u64::from(most_bytes) {
                break;
            }
            let bytes = before as u32 + delimited;
            psdus.push(Psdu {
                bytes,
                airtime: mode.airtime(bytes),
                last_subframe: mode.time_to_byte(before as u32),
            });
        }
        psdus
    }
}

fn airtime(mode: Mode, bytes: u32, rules: &Rules) -> Duration {
    if rules.rounds_airtime {
        mode.airtime(bytes)
    } else {
        mode.unrounded_airtime(bytes)
    }
}

#[derive(Debug, Clone, Copy)]
struct Psdu {
    bytes: u32,
    airtime: Duration,
    /// From the start of the PPDU to that of its last subframe.
    last_subframe: Duration,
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
    /// By the number of MPDUs, from 1.
    psdus: Vec<Psdu>,
}

impl Timetable {
    pub fn new(framing: &Framing, rules: &Rules) -> Self {
        let phy = framing.phy;
        let psdus = framing.psdus(rules);
        let data_mode = phy.data_mode();
        let control_mode = framing.control_mode();
        let frames = FrameKind::ALL.map(|kind| {
            let (mode, bytes) = match kind {
                FrameKind::Rts => (control_mode, RTS_BYTES),
                FrameKind::Cts => (phy.response_mode(control_mode), RESPONSE_BYTES),
                FrameKind::Data => (data_mode, psdus[0].bytes),
                FrameKind::Ack => (phy.response_mode(data_mode), RESPONSE_BYTES),
                FrameKind::BlockAck => (
                    phy.response_mode(data_mode),
                    wire::block_ack_bytes(framing.window),
                ),
                FrameKind::CfEnd => (control_mode, CF_END_BYTES),
                FrameKind::CtsToSelf => (control_mode, RESPONSE_BYTES),
            };
            Frame {
                kind,
                mode,
                vector: TxVector::new(mode).duplicated_over(phy.width()),
                bytes,
                airtime: airtime(mode, bytes, rules),
                duration: Duration::ZERO,
                sure_duration: Duration::ZERO,
                format: Format::of(mode.standard()),
            }
        });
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
        };
        for kind in [FrameKind::Rts, FrameKind::Data] {
            let frame = table.initiate(kind, 1, Duration::ZERO, rules);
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
            (_, 1) => FrameKind::Ack,
            _ => FrameKind::BlockAck,
        }
    }

    /// From the end of a frame of this `kind` to the end of its exchange.
    fn rest_after(&self, kind: FrameKind, mpdus: u32, rules: &Rules) -> Duration {
        let response = rules.sifs
            + self
                .frame(Self::response_to(FrameKind::Data, mpdus))
                .airtime;
        let data = || rules.sifs + self.psdus[mpdus as usize - 1].airtime + response;
        match kind {
            FrameKind::Data => response,
            FrameKind::Rts => rules.sifs + self.frame(FrameKind::Cts).airtime + data(),
            _ => data(),
        }
    }

    /// The RTS, CTS-to-self or data frame of an exchange of `mpdus`. It reserves the medium for
    /// the rest of the exchange, or for what is `left` of a TXOP at its start.
    #[inline(always)]
    pub fn initiate(&self, kind: FrameKind, mpdus: u32, left: Duration, rules: &Rules) -> Frame {
        let mut frame = *self.frame(kind);
        if kind == FrameKind::Data {
            let psdu = &self.psdus[mpdus as usize - 1];
            frame.bytes = psdu.bytes;
            frame.airtime = psdu.airtime;
        }
        let rest = self.rest_after(kind, mpdus, rules);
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
    pub fn exchange_time(&self, mpdus: u32, rules: &Rules) -> Duration {
        let first = match self.opening {
            FrameKind::Data => self.psdus[mpdus as usize - 1].airtime,
            kind => self.frame(kind).airtime,
        };
        first + self.rest_after(self.opening, mpdus, rules)
    }

    /// The MPDUs of the first exchange of an access, which has one even if that overruns the TXOP.
    pub fn first_mpdus(&self, txop_limit: Duration, rules: &Rules) -> u32 {
        match txop_limit {
            Duration::ZERO => self.most_mpdus(),
            limit => self.mpdus_within(limit, rules).max(1),
        }
    }

    pub fn most_mpdus(&self) -> u32 {
        self.psdus.len() as u32
    }

    /// The most MPDUs in an exchange that ends within `left`; perhaps none.
    pub fn mpdus_within(&self, left: Duration, rules: &Rules) -> u32 {
        let (mut fits, mut too_many) = (0, self.most_mpdus() + 1);
        while fits + 1 < too_many {
            let mpdus = fits.midpoint(too_many);
            if self.exchange_time(mpdus, rules) <= left {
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

    /// From the start of a PPDU to that of the subframe with this `index`.
    #[inline]
    pub fn subframe_start(&self, index: u32) -> Duration {
        self.psdus[index as usize].last_subframe
    }

    /// Which of `mpdus` subframes a signal overlaps that lasts for `span`. That counts from the
    /// start of the PPDU, and starts between the end of its preamble and its end.
    pub fn overlapped(&self, mpdus: u32, span: Range<Duration>) -> Range<u32> {
        let psdus = &self.psdus[..mpdus as usize];
        let begun = psdus.partition_point(|psdu| psdu.last_subframe <= span.start);
        let reached = psdus.partition_point(|psdu| psdu.last_subframe < span.end);
        begun as u32 - 1..reached as u32
    }
}
