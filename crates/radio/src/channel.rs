//! Real channels, and how far two of them overlap (IEEE 802.11-2020 with ax and be, Annex E).

use std::fmt;
use std::ops::{Range, RangeInclusive};

use dcf_phy::{Band, Phy, Standard, Width};

use crate::{Db, Dbm};

/// Channel numbers are 5 MHz apart, so those of adjoining 20 MHz channels differ by this.
const STEP: u32 = 4;
/// Japan's channel for 802.11b, which lies off the band's grid.
const CHANNEL_14_MHZ: u32 = 2484;

/// The spectrum that a station uses: a primary 20 MHz channel, and those bonded to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Channel {
    band: Band,
    primary: u8,
    width: Width,
    centre: u8,
}

/// What a station receives of a signal that is sent on another channel, or on its own.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// The share of the signal's power that falls inside the station's channel.
    pub share: f64,
    /// The share that falls inside the station's primary 20 MHz, where the thresholds apply.
    pub primary_share: f64,
    /// Whether the signal covers all of that primary, so that the station can lock onto it.
    pub covers_primary: bool,
}

impl Overlap {
    /// The part of `signal` inside the station's channel; −∞ if there is none.
    pub fn in_channel(self, signal: Dbm) -> Dbm {
        part_of(signal, self.share)
    }

    /// The part of `signal` inside the station's primary 20 MHz; −∞ if there is none.
    pub fn in_primary(self, signal: Dbm) -> Dbm {
        part_of(signal, self.primary_share)
    }
}

pub(crate) fn part_of(signal: Dbm, share: f64) -> Dbm {
    if share == 1.0 {
        signal
    } else {
        signal + Db::from_ratio(share)
    }
}

/// A channel number that a PHY cannot use.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "{} at {} has no channel {number} of {}; give the number of the primary 20 MHz channel: {}",
    .phy.standard(),
    .phy.band(),
    .phy.width(),
    in_runs(&self.legal())
)]
#[non_exhaustive]
pub struct ChannelError {
    /// The PHY.
    pub phy: Phy,
    /// The number asked for.
    pub number: u32,
}

impl ChannelError {
    /// The numbers that the PHY can use.
    pub fn legal(&self) -> Vec<u32> {
        Channel::all(self.phy).map(Channel::number).collect()
    }
}

/// Such as "36 to 64, 100 to 144 in steps of 4".
fn in_runs(numbers: &[u32]) -> String {
    let steps = numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let step = steps.min().unwrap_or(1);
    let runs: Vec<String> = numbers
        .chunk_by(|a, b| b - a == step)
        .map(|run| format!("{} to {}", run[0], run[run.len() - 1]))
        .collect();
    match step {
        1 => runs.join(", "),
        _ => format!("{}, in steps of {step}", runs.join(", ")),
    }
}

impl Channel {
    /// The channel of `phy`'s band and width whose primary 20 MHz channel is `number`.
    ///
    /// At 2.4 GHz, 40 MHz reaches upwards from channels 1 to 7, and downwards from 8 to 13. Of the
    /// two sets of 320 MHz channels it takes the first, and the second only for 193 to 221.
    pub fn of(phy: Phy, number: u32) -> Result<Self, ChannelError> {
        Self::find(phy, number).ok_or(ChannelError { phy, number })
    }

    /// The lowest channel of `phy`'s band: 36 at 5 GHz, else 1.
    pub fn default_for(phy: Phy) -> Self {
        let lowest = Self::all(phy).next();
        lowest.expect("a `Phy` has a width that fits in its band")
    }

    /// Every channel that `phy` can use, by number. Which are allowed depends on the country.
    pub fn all(phy: Phy) -> impl Iterator<Item = Self> {
        (1..=u8::MAX).filter_map(move |number| Self::find(phy, number.into()))
    }

    fn find(phy: Phy, primary: u32) -> Option<Self> {
        let centre = match phy.band() {
            Band::Ghz2_4 => centre_at_2_4_ghz(phy, primary)?,
            Band::Ghz5 => centre_in(&[36..=64, 100..=144, 149..=177], phy.width(), primary)?,
            Band::Ghz6 => centre_at_6_ghz(phy.width(), primary)?,
            _ => return None,
        };
        Some(Self {
            band: phy.band(),
            primary: primary as u8,
            width: phy.width(),
            centre: centre as u8,
        })
    }

    /// The band.
    pub fn band(self) -> Band {
        self.band
    }

    /// The number of the primary 20 MHz channel.
    pub fn number(self) -> u32 {
        self.primary.into()
    }

    /// The width.
    pub fn width(self) -> Width {
        self.width
    }

    /// The primary 20 MHz channel alone.
    pub fn primary(self) -> Self {
        Self {
            width: Width::Mhz20,
            centre: self.primary,
            ..self
        }
    }

    /// The part of the channel, around its primary, that a PPDU of `width` is sent on. That is all
    /// of it if it is no wider.
    pub fn narrowed(self, width: Width) -> Self {
        if width >= self.width {
            return self;
        }
        let numbers = |width: Width| STEP * width.subchannels();
        let lowest = u32::from(self.centre) - (numbers(self.width) - STEP) / 2;
        let below = (self.number() - lowest) / numbers(width) * numbers(width);
        Self {
            width,
            centre: (lowest + below + (numbers(width) - STEP) / 2) as u8,
            ..self
        }
    }

    /// The middle of the whole channel, in MHz.
    pub fn centre_mhz(self) -> u32 {
        let number = u32::from(self.centre);
        match self.band {
            Band::Ghz2_4 if number == 14 => CHANNEL_14_MHZ,
            Band::Ghz2_4 => 2407 + 5 * number,
            Band::Ghz5 => 5000 + 5 * number,
            _ => 5950 + 5 * number,
        }
    }

    /// The middle of the whole channel, in GHz.
    pub fn centre_ghz(self) -> f64 {
        f64::from(self.centre_mhz()) / 1e3
    }

    pub(crate) fn span_mhz(self) -> Range<u32> {
        let half = self.width.mhz() / 2;
        self.centre_mhz() - half..self.centre_mhz() + half
    }

    pub(crate) fn common_mhz(self, other: Self) -> u32 {
        let (ours, theirs) = (self.span_mhz(), other.span_mhz());
        let end = ours.end.min(theirs.end);
        end.saturating_sub(ours.start.max(theirs.start))
    }

    /// Whether the two channels have any spectrum in common.
    pub fn overlaps(self, other: Self) -> bool {
        self.common_mhz(other) > 0
    }

    /// What a station on this channel receives of a signal spread evenly over `signal`.
    pub fn receives(self, signal: Self) -> Overlap {
        let share_of = |mhz| f64::from(mhz) / f64::from(signal.width.mhz());
        let primary_mhz = self.primary().common_mhz(signal);
        Overlap {
            share: share_of(self.common_mhz(signal)),
            primary_share: share_of(primary_mhz),
            covers_primary: primary_mhz == Width::Mhz20.mhz(),
        }
    }
}

fn centre_at_2_4_ghz(phy: Phy, primary: u32) -> Option<u32> {
    match (phy.width(), primary) {
        (Width::Mhz20, 1..=13) => Some(primary),
        (Width::Mhz20, 14) if phy.standard() == Standard::B => Some(primary),
        (Width::Mhz40, 1..=7) => Some(primary + STEP / 2),
        (Width::Mhz40, 8..=13) => Some(primary - STEP / 2),
        _ => None,
    }
}

/// A second set of 320 MHz channels lies halfway between those of the first.
fn centre_at_6_ghz(width: Width, primary: u32) -> Option<u32> {
    let in_second_set =
        || centre_in(&[33..=233], width, primary).filter(|_| width == Width::Mhz320);
    centre_in(&[1..=233], width, primary).or_else(in_second_set)
}

/// Wide channels tile each block of adjoining 20 MHz channels from its lower end.
fn centre_in(blocks: &[RangeInclusive<u32>], width: Width, primary: u32) -> Option<u32> {
    let block = blocks.iter().find(|block| block.contains(&primary))?;
    let offset = primary - block.start();
    let numbers = STEP * width.mhz() / Width::Mhz20.mhz();
    let lowest = primary - offset % numbers;
    let highest = lowest + numbers - STEP;
    (offset.is_multiple_of(STEP) && block.contains(&highest)).then_some(lowest.midpoint(highest))
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.width {
            Width::Mhz20 => self.primary.fmt(f),
            width => f.pad(&format!("{} ({width})", self.primary)),
        }
    }
}
