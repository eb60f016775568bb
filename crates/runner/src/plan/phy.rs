//! From the `phy` keys to a PHY.

use dcf_phy::{Band, Duration, Interval, McsChoice, Phy, PhyError, Setting, Standard};

use super::layers::Layers;
use super::rate_advice;
use crate::error::{Error, Result};
use crate::scenario::keys::{Key, Lookup};

fn key_of(error: &PhyError) -> Key {
    match error.setting() {
        Setting::BasicRates => Key::BasicRates,
        Setting::ControlRate => Key::ControlRate,
        Setting::Band => Key::Band,
        Setting::Width => Key::Width,
        Setting::Guard => Key::Guard,
        Setting::Streams => Key::Streams,
        Setting::Mcs => Key::Mcs,
        Setting::Interval(Interval::Slot) => Key::Slot,
        Setting::Interval(Interval::Sifs) => Key::Sifs,
        Setting::Interval(Interval::Eifs) => Key::Eifs,
        Setting::Interval(Interval::Difs) => Key::Difs,
        Setting::Interval(Interval::Ack) => Key::AckTime,
        Setting::Interval(_) => Key::HeaderTime,
        _ => Key::DataRate,
    }
}

/// The layers, without the keys that have given way.
struct Kept<'a> {
    layers: &'a Layers<'a>,
    dropped: &'a [Key],
}

impl Lookup for Kept<'_> {
    fn find(&self, key: Key) -> Option<&crate::scenario::keys::Setting> {
        self.layers
            .find(key)
            .filter(|_| !self.dropped.contains(&key))
    }
}

impl Kept<'_> {
    /// An 802.11ax station takes half of the 320 MHz that were given for 802.11be.
    fn width_in_use(&self) -> u32 {
        match (self.standard(), self.width_mhz()) {
            (Standard::Ax, 320) if self.layers.predates_standard(Key::Width) => 160,
            (_, mhz) => mhz,
        }
    }
}

fn build(settings: &Kept) -> Result<Phy, (Key, PhyError)> {
    let at_fault = |error: PhyError| (key_of(&error), error);
    let mut phy = Phy::of(settings.standard()).with_preamble(settings.preamble());
    if let Some(ghz) = settings.band_ghz() {
        phy = Band::from_ghz(ghz)
            .and_then(|band| phy.with_band(band))
            .map_err(at_fault)?;
    }
    if let Some(mbps) = settings.data_rate_mbps() {
        phy = phy
            .with_data_rate(mbps)
            .map_err(|error| (Key::DataRate, error))?;
    }
    if let Some(mbps) = settings.control_rate_mbps() {
        phy = phy
            .with_control_rate(mbps)
            .map_err(|error| (Key::ControlRate, error))?;
    }
    if let Some(rates) = settings.basic_rates_mbps() {
        phy = phy
            .with_basic_rates(&rates)
            .map_err(|error| (Key::BasicRates, error))?;
    }
    let is_changed = |key: &Key| {
        settings
            .find(*key)
            .is_some_and(|given| Some(given) != key.default().as_ref())
    };
    if let Some(key) = [Key::Mcs, Key::Streams, Key::Width, Key::Guard]
        .into_iter()
        .find(is_changed)
    {
        let choice = McsChoice::default()
            .streams(settings.streams())
            .width_mhz(settings.width_in_use())
            .guard_ns(settings.guard_ns());
        let choice = settings.mcs().map_or(choice, |index| choice.index(index));
        phy = phy.with_mcs(choice).map_err(|error| match error {
            PhyError::HasNoMcs { .. } => (key, error),
            _ => at_fault(error),
        })?;
    }
    for (interval, micros) in [
        (Interval::Slot, settings.slot_us()),
        (Interval::Sifs, settings.sifs_us()),
        (Interval::Header, settings.header_us()),
        (Interval::Eifs, settings.eifs_us()),
        (Interval::Difs, settings.difs_us()),
        (Interval::Ack, settings.ack_us()),
    ] {
        if let Some(micros) = micros {
            let length = Duration::from_seconds(micros / 1e6);
            phy = phy.with_interval(interval, length).map_err(at_fault)?;
        }
    }
    Ok(phy)
}

/// The error, with the keys that would do what was asked.
fn advised(key: Key, error: PhyError, layers: &Layers) -> Error {
    let standard = layers.standard();
    Error::input(match (&error, key, layers.data_rate_mbps()) {
        (PhyError::IllegalRate { .. } | PhyError::NeedsMcs { .. }, Key::DataRate, Some(mbps)) => {
            format!("{error}. {}", rate_advice::for_rate(mbps, standard))
        }
        (PhyError::IllegalRate { .. }, Key::BasicRates, _) if standard == Standard::Custom => {
            format!("{error}, or {} for any rate", Key::ControlRate)
        }
        (PhyError::NeedsCustom { .. }, ..) => {
            let source = match key {
                Key::Difs => format!("{} and {}", Key::Sifs, Key::Slot),
                Key::AckTime => format!("{} and {}", Key::BasicRates, Key::HeaderTime),
                _ => Key::BasicRates.to_string(),
            };
            format!(
                "on {standard} it follows from {source}; change that, or set {} to custom",
                Key::Standard
            )
        }
        _ => error.to_string(),
    })
}

/// The PHY, and the keys that gave way to a change of standard.
pub fn resolve(layers: &Layers) -> Result<(Phy, Vec<Key>)> {
    let mut dropped = Vec::new();
    loop {
        let settings = Kept {
            layers,
            dropped: &dropped,
        };
        match build(&settings) {
            Ok(phy) => return Ok((phy, dropped)),
            Err((key, _)) if layers.predates_standard(key) && !dropped.contains(&key) => {
                dropped.push(key)
            }
            Err((key, error)) => return Err(advised(key, error, layers).at(key)),
        }
    }
}
