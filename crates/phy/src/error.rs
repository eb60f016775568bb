//! Why a PHY cannot be set up as asked.

use std::fmt::Display;

use crate::mcs::{MAX_STREAMS, legal_indices, streams_in_words};
use crate::{Band, Duration, Interval, Standard, Width, free_rate};

/// Why a PHY cannot be set up as asked. [`setting`](Self::setting) says what to change.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PhyError {
    /// The standard has no such rate.
    #[error("{standard} has no rate of {mbps} Mbit/s; use one of {}", listed(.standard.rates()))]
    IllegalRate {
        /// The PHY.
        standard: Standard,
        /// The rate asked for.
        mbps: f64,
    },
    /// The basic rate set is empty.
    #[error("there are no basic rates; give at least one")]
    NoBasicRates,
    /// A data rate was given to a PHY that has MCSs.
    #[error("{standard} sends data at an MCS, not at a rate in Mbit/s; give an MCS instead")]
    NeedsMcs {
        /// The PHY.
        standard: Standard,
    },
    /// An MCS was given to a PHY that has none.
    #[error(
        "{standard} has no MCS, streams, width or guard interval to choose; give a data rate{}, \
         or use 802.11n, 802.11ac, 802.11ax or 802.11be",
        rates_in_brackets(*.standard)
    )]
    HasNoMcs {
        /// The PHY.
        standard: Standard,
    },
    /// There is no such band.
    #[error("there is no band of {ghz} GHz; use one of {}", listed(Band::ALL))]
    UnknownBand {
        /// The band asked for.
        ghz: f64,
    },
    /// The standard does not work in the band.
    #[error("{standard} does not work at {band}; use {}", one_of(.standard.bands()))]
    IllegalBand {
        /// The PHY.
        standard: Standard,
        /// The band asked for.
        band: Band,
    },
    /// The standard has no such width in the band.
    #[error(
        "{standard} has no channels of {mhz} MHz at {band}; use {} MHz{}",
        one_of(.standard.widths(*.band).map(Width::mhz)),
        widest_hint(*.mhz)
    )]
    IllegalWidth {
        /// The PHY.
        standard: Standard,
        /// Its band.
        band: Band,
        /// The width asked for.
        mhz: u32,
    },
    /// The standard has no such guard interval.
    #[error("{standard} has no guard interval of {nanos} ns; use {} ns", one_of(.standard.guards_ns()))]
    IllegalGuard {
        /// The PHY.
        standard: Standard,
        /// The guard interval asked for.
        nanos: u32,
    },
    /// There are no spatial streams, or too many.
    #[error("{streams} spatial streams are not supported; use 1 to {MAX_STREAMS}")]
    IllegalStreams {
        /// The number asked for.
        streams: u32,
    },
    /// The standard has no such MCS at this width and number of streams.
    #[error(
        "{standard} has no MCS {index} at {width} with {}; use {}{}",
        streams_in_words(*.streams),
        one_of(legal_indices(*.standard, *.streams, *.width)),
        per_stream_hint(*.standard, *.index)
    )]
    IllegalMcs {
        /// The PHY.
        standard: Standard,
        /// The MCS asked for.
        index: u32,
        /// The number of spatial streams.
        streams: u8,
        /// The channel width.
        width: Width,
    },
    /// A custom interval is out of range.
    #[error(
        "the {interval} cannot be {length}; use {} to {}",
        .interval.range().start(),
        .interval.range().end()
    )]
    IllegalInterval {
        /// Which one.
        interval: Interval,
        /// The length asked for.
        length: Duration,
    },
    /// A rate of the custom PHY is out of range.
    #[error("a rate of {mbps} Mbit/s is out of range; use {} to {}", free_rate::RANGE.start(), free_rate::RANGE.end())]
    IllegalFreeRate {
        /// The rate asked for.
        mbps: f64,
    },
    /// Only the custom PHY has this setting.
    #[error("on {standard} it follows from the other settings; only the custom PHY can set it")]
    NeedsCustom {
        /// The PHY.
        standard: Standard,
        /// The setting.
        setting: Setting,
    },
}

/// The setting that a [`PhyError`] blames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The data rate, or a basic or control rate if the error is from setting those.
    Rate,
    /// The basic rate set.
    BasicRates,
    /// The band.
    Band,
    /// The channel width.
    Width,
    /// The guard interval.
    Guard,
    /// The number of spatial streams.
    Streams,
    /// The MCS.
    Mcs,
    /// A custom interval.
    Interval(Interval),
    /// The custom PHY's rate for control frames.
    ControlRate,
}

impl PhyError {
    /// The setting at fault.
    pub fn setting(&self) -> Setting {
        match self {
            Self::IllegalRate { .. } | Self::IllegalFreeRate { .. } | Self::NeedsMcs { .. } => {
                Setting::Rate
            }
            Self::NeedsCustom { setting, .. } => *setting,
            Self::NoBasicRates => Setting::BasicRates,
            Self::UnknownBand { .. } | Self::IllegalBand { .. } => Setting::Band,
            Self::IllegalWidth { .. } => Setting::Width,
            Self::IllegalGuard { .. } => Setting::Guard,
            Self::IllegalStreams { .. } => Setting::Streams,
            Self::HasNoMcs { .. } | Self::IllegalMcs { .. } => Setting::Mcs,
            Self::IllegalInterval { interval, .. } => Setting::Interval(*interval),
        }
    }
}

fn listed(items: impl IntoIterator<Item: Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

fn rates_in_brackets(standard: Standard) -> String {
    match standard {
        Standard::Custom => String::new(),
        _ => format!(" ({} Mbit/s)", listed(standard.rates())),
    }
}

fn one_of(items: impl IntoIterator<Item: Display>) -> String {
    let list = listed(items);
    if list.contains(',') {
        format!("one of {list}")
    } else {
        list
    }
}

fn widest_hint(mhz: u32) -> &'static str {
    match mhz == Width::Mhz320.mhz() {
        true => " (only 802.11be has 320 MHz, and only at 6 GHz)",
        false => "",
    }
}

/// 802.11n numbers its MCSs on through the streams, so a user may well ask for MCS 15.
fn per_stream_hint(standard: Standard, index: u32) -> String {
    if standard != Standard::N || !(8..32).contains(&index) {
        return String::new();
    }
    let streams = index / 8 + 1;
    format!(
        " (the MCS is per stream: 802.11n's MCS {index} is MCS {} with {streams} streams)",
        index % 8
    )
}
