//! The modulation and coding schemes of 802.11n and later, and which of them are legal.

use std::fmt;

use crate::rate::OFDM_RATES;
use crate::{Band, CodeRate, Duration, Modulation, PhyError, Rate, Standard, Width, modulation};

pub(crate) const MAX_STREAMS: u8 = 4;
/// Every guard interval is a multiple of this, which lets a byte hold it.
const GUARD_UNIT_NANOS: u32 = 400;

/// An MCS as a user asks for it. [`Phy::with_mcs`](crate::Phy::with_mcs) checks it.
///
/// The default is the highest legal MCS, on one stream at 20 MHz with a guard interval of 800 ns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct McsChoice {
    index: Option<u32>,
    streams: u32,
    width_mhz: u32,
    guard_ns: u32,
}

impl Default for McsChoice {
    fn default() -> Self {
        Self {
            index: None,
            streams: 1,
            width_mhz: 20,
            guard_ns: 800,
        }
    }
}

impl McsChoice {
    /// The MCS of each stream.
    pub fn index(self, index: u32) -> Self {
        let index = Some(index);
        Self { index, ..self }
    }

    /// The number of spatial streams.
    pub fn streams(self, streams: u32) -> Self {
        Self { streams, ..self }
    }

    /// The channel width.
    pub fn width_mhz(self, width_mhz: u32) -> Self {
        Self { width_mhz, ..self }
    }

    /// The guard interval.
    pub fn guard_ns(self, guard_ns: u32) -> Self {
        Self { guard_ns, ..self }
    }

    pub(crate) fn check(self, standard: Standard, band: Band) -> Result<Mcs, PhyError> {
        if !standard.has_mcs() {
            return Err(PhyError::HasNoMcs { standard });
        }
        let width = legal_width(standard, band, self.width_mhz)?;
        if !standard.guards_ns().contains(&self.guard_ns) {
            let nanos = self.guard_ns;
            return Err(PhyError::IllegalGuard { standard, nanos });
        }
        let streams = (1..=MAX_STREAMS)
            .find(|&legal| u32::from(legal) == self.streams)
            .ok_or(PhyError::IllegalStreams {
                streams: self.streams,
            })?;
        let index = legal_indices(standard, streams, width)
            .rfind(|&legal| self.index.is_none_or(|wanted| wanted == u32::from(legal)))
            .ok_or(PhyError::IllegalMcs {
                standard,
                index: self.index.unwrap_or_default(),
                streams,
                width,
            })?;
        Ok(Mcs {
            index,
            streams,
            width,
            guard_units: (self.guard_ns / GUARD_UNIT_NANOS) as u8,
        })
    }
}

pub(crate) fn legal_width(standard: Standard, band: Band, mhz: u32) -> Result<Width, PhyError> {
    let width = standard.widths(band).find(|width| width.mhz() == mhz);
    width.ok_or(PhyError::IllegalWidth {
        standard,
        band,
        mhz,
    })
}

/// The MCSs that `standard` has at this width and number of streams, lowest first.
pub(crate) fn legal_indices(
    standard: Standard,
    streams: u8,
    width: Width,
) -> impl DoubleEndedIterator<Item = u8> {
    // 802.11ac leaves out those whose bits do not divide evenly among the encoders (21.5).
    let is_left_out = move |index| {
        standard == Standard::Ac
            && matches!(
                (width, streams, index),
                (Width::Mhz20, 1 | 2 | 4, 9) | (Width::Mhz80, 3, 6) | (Width::Mhz160, 3, 9)
            )
    };
    let count = standard.top_mcs().map_or(0, |top| top + 1);
    (0..count).filter(move |&index| !is_left_out(index))
}

/// A legal MCS, with its streams, width and guard interval.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mcs {
    index: u8,
    streams: u8,
    width: Width,
    guard_units: u8,
}

impl Mcs {
    /// The MCS of each stream. 802.11n's own number is 8 more for each further stream.
    pub fn index(self) -> u8 {
        self.index
    }

    /// The number of spatial streams.
    pub fn streams(self) -> u8 {
        self.streams
    }

    /// The channel width.
    pub fn width(self) -> Width {
        self.width
    }

    /// The guard interval.
    pub fn guard(self) -> Duration {
        Duration::from_nanos((u32::from(self.guard_units) * GUARD_UNIT_NANOS).into())
    }

    /// The modulation of a subcarrier.
    pub fn modulation(self) -> Modulation {
        modulation::OF_MCS[usize::from(self.index)].0
    }

    /// The code rate.
    pub fn code_rate(self) -> CodeRate {
        modulation::OF_MCS[usize::from(self.index)].1
    }

    /// The non-HT reference rate, which decides the rate of a response: the 802.11a rate of the
    /// same modulation and code rate, else 54 Mbit/s.
    pub(crate) fn reference_rate(self) -> Rate {
        let [six, _nine, from_twelve @ .., fastest] = OFDM_RATES;
        match usize::from(self.index).checked_sub(1) {
            None => six,
            Some(at) => from_twelve.get(at).copied().unwrap_or(fastest),
        }
    }

    /// The same at another `width`, or the next lower one if `standard` leaves it out there.
    pub(crate) fn at_width(self, standard: Standard, width: Width) -> Self {
        let index = legal_indices(standard, self.streams, width).rfind(|&own| own <= self.index);
        Self {
            index: index.unwrap_or_default(),
            width,
            ..self
        }
    }

    /// The legal MCSs with these streams, width and guard interval, lowest first.
    pub(crate) fn siblings(self, standard: Standard) -> impl Iterator<Item = Self> {
        legal_indices(standard, self.streams, self.width).map(move |index| Self { index, ..self })
    }
}

pub(crate) fn streams_in_words(streams: u8) -> String {
    match streams {
        1 => "1 stream".to_owned(),
        _ => format!("{streams} streams"),
    }
}

impl fmt::Display for Mcs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!(
            "MCS {}, {}, {}, guard {} ns",
            self.index,
            streams_in_words(self.streams),
            self.width,
            self.guard().nanos()
        ))
    }
}
