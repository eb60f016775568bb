//! How one frame is sent, and how long that takes.

use std::fmt;

use crate::free_rate::FreeRate;
use crate::symbols::{self, Symbols};
use crate::{
    AirtimeFormula, Band, CodeRate, Duration, Mcs, Modulation, Rate, Standard, Width, modulation,
};

/// The 802.11b preamble. OFDM has only one, which counts as long.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Preamble {
    /// 192 µs with the PLCP header.
    Long,
    /// 96 µs with the PLCP header; not available at 1 Mbit/s.
    Short,
}

/// The PHY, rate or MCS, and preamble of one frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mode {
    standard: Standard,
    band: Band,
    format: Format,
    start_delay_nanos: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Format {
    Dsss(Rate, Preamble),
    Ofdm(Rate),
    Mcs(Mcs, AirtimeFormula),
    Free(FreeRate),
}

/// How a payload's bits take up time.
enum Payload {
    Dsss,
    Symbols(Symbols),
    Free(FreeRate),
}

/// At 2.4 GHz, OFDM keeps silent this long after a frame, to give the decoder 802.11a's SIFS.
const SIGNAL_EXTENSION: Duration = Duration::from_micros(6);
/// A byte at 500 kbit/s, the unit of a [`Rate`].
const NANOS_PER_BYTE_AT_UNIT_RATE: u64 = 16_000;

impl Mode {
    pub(crate) fn dsss(rate: Rate, wanted: Preamble) -> Self {
        let can_be_short = rate.mbps() > 1.0;
        let preamble = if can_be_short { wanted } else { Preamble::Long };
        Self {
            standard: Standard::B,
            band: Band::Ghz2_4,
            format: Format::Dsss(rate, preamble),
            start_delay_nanos: match preamble {
                Preamble::Long => 192_000,
                Preamble::Short => 96_000,
            },
        }
    }

    pub(crate) fn ofdm(rate: Rate, band: Band) -> Self {
        Self {
            standard: match band {
                Band::Ghz2_4 => Standard::G,
                Band::Ghz5 | Band::Ghz6 => Standard::A,
            },
            band,
            format: Format::Ofdm(rate),
            start_delay_nanos: 20_000,
        }
    }

    pub(crate) fn free(rate: FreeRate) -> Self {
        Self {
            standard: Standard::Custom,
            format: Format::Free(rate),
            ..Self::ofdm(rate.reference_rate(), Band::Ghz5)
        }
    }

    pub(crate) fn at_mcs(
        standard: Standard,
        band: Band,
        mcs: Mcs,
        formula: AirtimeFormula,
    ) -> Self {
        Self {
            standard,
            band,
            format: Format::Mcs(mcs, formula),
            start_delay_nanos: symbols::preamble(standard, mcs, formula).nanos() as u32,
        }
    }

    pub(crate) fn with_header(self, custom_nanos: Option<u32>) -> Self {
        Self {
            start_delay_nanos: custom_nanos.unwrap_or(self.start_delay_nanos),
            ..self
        }
    }

    /// The PHY whose format the frame has. The control frames of 802.11n and later have that of
    /// 802.11a, or at 2.4 GHz of 802.11g.
    pub fn standard(self) -> Standard {
        self.standard
    }

    /// The band.
    pub fn band(self) -> Band {
        self.band
    }

    /// The rate. For an MCS or a custom rate it is only the non-HT reference rate, which decides the rate of a
    /// response; [`mbps`](Self::mbps) is the true speed of any mode.
    pub fn rate(self) -> Rate {
        match self.format {
            Format::Dsss(rate, _) | Format::Ofdm(rate) => rate,
            Format::Mcs(mcs, _) => mcs.reference_rate(),
            Format::Free(rate) => rate.reference_rate(),
        }
    }

    /// The MCS, unless the frame has the format of 802.11a, b or g.
    pub fn mcs(self) -> Option<Mcs> {
        match self.format {
            Format::Dsss(..) | Format::Ofdm(_) | Format::Free(_) => None,
            Format::Mcs(mcs, _) => Some(mcs),
        }
    }

    pub(crate) fn is_non_ht_ofdm(self) -> bool {
        matches!(self.format, Format::Ofdm(_))
    }

    /// The speed of the payload, in Mbit/s.
    pub fn mbps(self) -> f64 {
        match self.payload() {
            Payload::Symbols(symbols) => symbols.mbps(),
            Payload::Dsss => self.rate().mbps(),
            Payload::Free(rate) => rate.mbps(),
        }
    }

    /// The width that the payload's bits are spread over.
    pub fn width(self) -> Width {
        self.mcs().map_or(Width::Mhz20, Mcs::width)
    }

    /// The modulation of the payload.
    pub fn modulation(self) -> Modulation {
        self.mcs()
            .map_or(modulation::of_rate(self.rate()).0, Mcs::modulation)
    }

    /// The code rate of the payload. 802.11b has none.
    pub fn code_rate(self) -> Option<CodeRate> {
        match self.mcs() {
            Some(mcs) => Some(mcs.code_rate()),
            None => modulation::of_rate(self.rate()).1,
        }
    }

    /// The preamble that is really sent.
    pub fn preamble(self) -> Preamble {
        match self.format {
            Format::Dsss(_, preamble) => preamble,
            Format::Ofdm(_) | Format::Mcs(..) | Format::Free(_) => Preamble::Long,
        }
    }

    /// The preamble and PHY header, with all training fields: the time until a receiver reports
    /// that a frame has begun.
    #[inline]
    pub fn start_delay(self) -> Duration {
        Duration::from_nanos(self.start_delay_nanos.into())
    }

    /// When the bits of the PHY header begin: after 16 µs of OFDM, or 144 or 72 µs of 802.11b. A
    /// custom header that is shorter than that has no bits.
    pub fn header_start(self) -> Duration {
        let training = Duration::from_micros(match self.format {
            Format::Dsss(_, Preamble::Long) => 144,
            Format::Dsss(_, Preamble::Short) => 72,
            Format::Ofdm(_) | Format::Mcs(..) | Format::Free(_) => 16,
        });
        training.min(self.start_delay())
    }

    /// A mode with the modulation and rate of this one's PHY header.
    pub fn header_mode(self) -> Self {
        let [one_mbps, two_mbps, ..] = crate::rate::DSSS_RATES;
        let [six_mbps, ..] = crate::rate::OFDM_RATES;
        match self.format {
            Format::Dsss(_, Preamble::Long) => Self::dsss(one_mbps, Preamble::Long),
            Format::Dsss(_, Preamble::Short) => Self::dsss(two_mbps, Preamble::Short),
            Format::Ofdm(_) | Format::Mcs(..) | Format::Free(_) => Self::ofdm(six_mbps, self.band),
        }
    }

    /// The time on the air of a PSDU of `bytes`, MAC header and FCS included (TXTIME).
    pub fn airtime(self, bytes: u32) -> Duration {
        let payload = match self.payload() {
            Payload::Free(rate) => rate.time_for(bytes),
            Payload::Symbols(symbols) => symbols.time_for(bytes),
            Payload::Dsss => {
                Duration::from_nanos(self.dsss_nanos(bytes).next_multiple_of(1000) as i64)
            }
        };
        self.start_delay() + payload + self.signal_extension()
    }

    /// As [`airtime`](Self::airtime), but with 802.11b's not rounded up to a microsecond.
    pub fn unrounded_airtime(self, bytes: u32) -> Duration {
        match self.format {
            Format::Dsss(..) => self.time_to_byte(bytes),
            Format::Ofdm(_) | Format::Mcs(..) | Format::Free(_) => self.airtime(bytes),
        }
    }

    /// From the start of the PPDU to that of the byte which follows `bytes` others in the PSDU,
    /// not rounded to a symbol. It places the subframes of an A-MPDU.
    pub fn time_to_byte(self, bytes: u32) -> Duration {
        let into_payload = match self.payload() {
            Payload::Free(rate) => rate.time_for(bytes),
            Payload::Symbols(symbols) => symbols.time_to(bytes),
            Payload::Dsss => Duration::from_nanos(self.dsss_nanos(bytes) as i64),
        };
        self.start_delay() + into_payload
    }

    /// The longest PSDU whose [`airtime`](Self::airtime) is at most `limit`; 0 if none is.
    pub fn bytes_within(self, limit: Duration) -> u32 {
        let overhead = self.start_delay() + self.signal_extension();
        let nanos = (limit.max(overhead) - overhead).nanos() as u64;
        let bytes = match self.payload() {
            Payload::Free(rate) => rate.bytes_within(nanos),
            Payload::Symbols(symbols) => symbols.bytes_within(nanos),
            Payload::Dsss => {
                let micros = nanos / 1000;
                micros * u64::from(self.rate().half_mbps()) / (NANOS_PER_BYTE_AT_UNIT_RATE / 1000)
            }
        };
        bytes.try_into().unwrap_or(u32::MAX)
    }

    /// The silence that ends the airtime of an OFDM frame at 2.4 GHz.
    pub fn signal_extension(self) -> Duration {
        if self.band == Band::Ghz2_4 && self.standard != Standard::B {
            SIGNAL_EXTENSION
        } else {
            Duration::ZERO
        }
    }

    fn payload(self) -> Payload {
        match self.format {
            Format::Dsss(..) => Payload::Dsss,
            Format::Ofdm(rate) => Payload::Symbols(Symbols::at_rate(rate)),
            Format::Mcs(mcs, formula) => {
                Payload::Symbols(Symbols::at_mcs(self.standard, mcs, formula))
            }
            Format::Free(rate) => Payload::Free(rate),
        }
    }

    fn dsss_nanos(self, bytes: u32) -> u64 {
        (NANOS_PER_BYTE_AT_UNIT_RATE * u64::from(bytes)).div_ceil(self.rate().half_mbps().into())
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.mcs() {
            Some(mcs) => mcs.fmt(f),
            None => f.pad(&format!("{} Mbit/s", self.mbps())),
        }
    }
}
