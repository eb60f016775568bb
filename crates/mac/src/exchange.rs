//! One undisturbed access to the medium, laid out frame by frame.

use dcf_phy::Duration;

use crate::framing::Framing;
use crate::profile::Rules;
use crate::timetable::{Psdu, Timetable};
use crate::{Frame, FrameKind, LinkSettings, PauseAfter, Profile};

/// Stops the layout of a TXOP whose limit has not been checked.
const MOST_PARTS: usize = 10_000;

/// One frame of an [`Exchange`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// When it starts, counted from the start of the first.
    pub start: Duration,
    /// The frame. The bytes of an A-MPDU include its delimiters and padding.
    pub frame: Frame,
    /// The MPDUs in it if it is data, else 0.
    pub mpdus: u32,
    /// The MSDUs in those.
    pub msdus: u32,
}

/// One successful access by a saturated link: an exchange, or all those of a TXOP.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Exchange {
    /// The RTS, whether or not the link sends one.
    pub rts: Frame,
    /// The CTS that would answer it.
    pub cts: Frame,
    /// The first data frame or A-MPDU.
    pub data: Frame,
    /// Its ACK or Block Ack.
    pub ack: Frame,
    /// From the end of the RTS until the sender gives up on the CTS.
    pub cts_timeout: Duration,
    /// From the end of the data frame until the sender gives up on the ACK.
    pub ack_timeout: Duration,
    /// From the end of the RTS until others clear their NAV, if no reception starts.
    pub nav_reset: Duration,
    /// The frames that are sent, the SIFSs between them, any rest of a TXOP that the sender waits
    /// out, and DIFS or AIFS: the paper's T_tr.
    pub transmission_time: Duration,
    /// The mean backoff of a first attempt: the paper's E\[T_cd\].
    pub mean_countdown: Duration,
    /// Every frame that is sent.
    pub parts: Vec<Part>,
    /// The MSDUs that they carry.
    pub msdus: u32,
    /// DIFS or AIFS.
    pub aifs: Duration,
    /// What the sender's [pause](crate::StationSettings::pause) adds. Like a backoff, it is time that
    /// others can use.
    pub pause: Duration,
    /// The share of the time that the beacons of the link's cell take from it.
    pub beacon_share: f64,
    msdu_bytes: u32,
}

/// The frames of an access so far.
struct Draft<'a> {
    table: &'a Timetable,
    rules: &'a Rules,
    limit: Duration,
    parts: Vec<Part>,
    /// SIFS after the last of them.
    next: Duration,
}

impl Draft<'_> {
    fn left(&self) -> Duration {
        self.limit - self.next
    }

    fn add(&mut self, frame: Frame, psdu: Option<Psdu>) {
        self.parts.push(Part {
            start: self.next,
            frame,
            mpdus: psdu.map_or(0, |psdu| psdu.mpdus),
            msdus: psdu.map_or(0, |psdu| psdu.msdus),
        });
        self.next += frame.airtime + self.rules.sifs;
    }

    /// Adds a frame of the sender's, and the response to it if it has one.
    fn initiate(&mut self, kind: FrameKind, psdu: Psdu) -> [Frame; 2] {
        let frame = self.table.initiate(kind, psdu, self.left(), self.rules);
        let response = Timetable::response_to(kind, psdu.mpdus);
        let response = self.table.respond(response, frame.duration, self.rules);
        self.add(frame, (kind == FrameKind::Data).then_some(psdu));
        if kind.is_addressed() {
            self.add(response, None);
        }
        [frame, response]
    }

    /// Returns the data frame and its response.
    fn add_exchange(&mut self, psdu: Psdu) -> [Frame; 2] {
        if self.table.opening != FrameKind::Data {
            self.initiate(self.table.opening, psdu);
        }
        self.initiate(FrameKind::Data, psdu)
    }

    /// Fills the rest of a TXOP. Returns when the sender's AIFS starts.
    fn finish(&mut self) -> Duration {
        while self.parts.len() < MOST_PARTS
            && let Some(psdu) = self.table.usual_psdu(Some(self.left()), self.rules)
        {
            self.add_exchange(psdu);
        }
        if self.table.has_room_for_cf_end(self.left()) {
            self.add(*self.table.frame(FrameKind::CfEnd), None);
        } else if self.rules.holder_keeps_nav {
            return self.limit.max(self.next - self.rules.sifs);
        }
        self.next - self.rules.sifs
    }
}

impl Exchange {
    /// What the link sends each time that it wins the medium, at its PHY's rate.
    pub fn new(settings: &LinkSettings, profile: Profile) -> Self {
        let rules = Rules::new(settings.phy.timing(), profile);
        let table = Timetable::new(&Framing::of(settings, profile), &rules);
        let limit = settings.txop_limit.max(Duration::ZERO);
        let psdu = table.first_psdu(limit, &rules);
        let mut draft = Draft {
            table: &table,
            rules: &rules,
            limit,
            parts: Vec::new(),
            next: Duration::ZERO,
        };
        let [data, ack] = draft.add_exchange(psdu);
        let aifs = rules.before_aifs_slots + rules.slot * settings.aifsn;
        let rts = table.initiate(FrameKind::Rts, psdu, limit, &rules);
        Self {
            rts,
            cts: table.respond(FrameKind::Cts, rts.duration, &rules),
            data,
            ack,
            cts_timeout: table.timeout(FrameKind::Cts),
            ack_timeout: table.timeout(ack.kind),
            nav_reset: table.nav_reset,
            transmission_time: draft.finish() + aifs,
            mean_countdown: rules.mean_backoff(settings.cw_min),
            msdus: draft.parts.iter().map(|part| part.msdus).sum(),
            parts: draft.parts,
            aifs,
            pause: Duration::ZERO,
            beacon_share: 0.0,
            msdu_bytes: settings.msdu_bytes,
        }
    }

    /// The same access by a sender with this `pause`.
    pub fn with_pause(mut self, pause: Duration, after: PauseAfter) -> Self {
        // A pause starts with a response, and runs on while a TXOP goes on, is ended or is waited out.
        let is_paused_after = |data: &Part| data.mpdus > 0 && after.includes(data.mpdus);
        let mut exchanges = self.parts.windows(2);
        let Some([_, response]) = exchanges.rfind(|parts| is_paused_after(&parts[0])) else {
            return self;
        };
        let rest = self.transmission_time - self.aifs - response.start - response.frame.airtime;
        self.pause = (pause - rest).max(Duration::ZERO);
        self
    }

    /// The same access in a cell whose beacons take this [share](crate::Beacons::share) of the time.
    pub fn with_beacons(mut self, share: f64) -> Self {
        /// Some time is always left, so that a throughput can be divided by what the link gets alone.
        const MOST: f64 = 1.0 - 1e-6;
        self.beacon_share = share.clamp(0.0, MOST);
        self
    }

    /// How long a collision lasts: until the first frame that asks for a response has ended.
    pub fn opening_time(&self) -> Duration {
        let asks = |part: &&Part| matches!(part.frame.kind, FrameKind::Rts | FrameKind::Data);
        let first = self.parts.iter().find(asks);
        first.map_or(self.data.airtime, |part| part.start + part.frame.airtime)
    }

    /// The countdown overhead: the mean countdown and the pause over the transmission time.
    pub fn c(&self) -> f64 {
        (self.mean_countdown + self.pause).micros() / self.transmission_time.micros()
    }

    /// The MSDU throughput, in Mbit/s, of the link alone, saturated and free of errors.
    pub fn alone_mbps(&self) -> f64 {
        let bits = 8.0 * f64::from(self.msdu_bytes) * f64::from(self.msdus);
        let cycle = self.transmission_time + self.mean_countdown + self.pause;
        (1.0 - self.beacon_share) * bits / cycle.micros()
    }
}
