//! How one station hears another, where ranges decide rather than a sum of powers.

/// A power ratio, held in hundredths of a decibel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decibels(pub(crate) i16);

impl Decibels {
    /// A ratio of one.
    pub const ZERO: Self = Self(0);

    /// The nearest ratio to `decibels` within ±320 dB.
    pub fn new(decibels: f64) -> Self {
        Self((decibels.clamp(-320.0, 320.0) * 100.0).round() as i16)
    }
}

/// How one station hears another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reception {
    pub(crate) power: Decibels,
    pub(crate) decodable: bool,
}

impl Reception {
    /// Frames can be decoded. The power is 0 dB.
    pub const DECODED: Self = Self {
        power: Decibels::ZERO,
        decodable: true,
    };
    /// Frames are heard as energy only. The power is 0 dB.
    pub const SENSED: Self = Self {
        power: Decibels::ZERO,
        decodable: false,
    };

    /// The same reception at another power, relative to any level that the listener's other
    /// receptions share.
    pub fn with_power(self, power: Decibels) -> Self {
        Self { power, ..self }
    }
}
