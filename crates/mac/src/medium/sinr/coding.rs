//! What it takes to decode a frame.

use dcf_phy::{Duration, Mode};
use dcf_radio::{Decoder, ErrorTable};

/// How the bits of a header or of a payload are sent.
#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    errors: &'static ErrorTable,
    /// What a SINR is multiplied by before it is looked up there.
    gain: f64,
    pub bits_per_nano: f64,
}

impl Field {
    fn new(mode: Mode, decoder: Decoder) -> Self {
        Self {
            errors: ErrorTable::of(mode),
            gain: decoder.gain(mode).ratio(),
            bits_per_nano: mode.mbps() / 1e3,
        }
    }

    #[inline]
    pub fn ln_bit_success(&self, sinr: f64) -> f64 {
        self.errors.ln_bit_success(sinr * self.gain)
    }
}

/// A fraction of a frame's power.
#[derive(Debug, Clone, Copy)]
pub(super) struct Share(u64);

impl Share {
    /// No power reaches 2⁵⁶ units. A share is capped at 2⁸, which is more than any mode tolerates.
    const FRACTION_BITS: u32 = 56;

    /// The most disturbance that leaves this SINR.
    fn at_sinr(sinr: f64) -> Self {
        Self(((1_u64 << Self::FRACTION_BITS) as f64 / sinr) as u64)
    }

    pub fn of(self, power: i64) -> i64 {
        let scaled = (power as u64) << (u64::BITS - Self::FRACTION_BITS);
        ((u128::from(scaled) * u128::from(self.0)) >> u64::BITS) as i64
    }
}

/// What it takes to decode one kind of frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Coding {
    /// What comes before this holds no bits.
    pub header_start: Duration,
    pub header: Field,
    pub payload: Field,
    /// Up to these, noise and interference cost no bit: of the header, and of all the frame.
    pub header_tolerance: Share,
    pub tolerance: Share,
    /// Above this, they cost every bit of the payload.
    pub hopeless: Share,
}

impl Coding {
    pub fn new(mode: Mode, decoder: Decoder) -> Self {
        let header = Field::new(mode.header_mode(), decoder);
        let payload = Field::new(mode, decoder);
        let [of_header, of_payload] =
            [header, payload].map(|field| field.errors.clean_sinr() / field.gain);
        Self {
            header_start: mode.header_start(),
            header,
            payload,
            header_tolerance: Share::at_sinr(of_header),
            tolerance: Share::at_sinr(of_header.max(of_payload)),
            hopeless: Share::at_sinr(payload.errors.lost_sinr() / payload.gain),
        }
    }
}
