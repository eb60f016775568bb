//! A link can do no more than the lesser of its stations.

use dcf_phy::{Band, Preamble, Standard};

use super::layers::Layers;
use crate::scenario::keys::{Key, Lookup, Setting};
use crate::scenario::settings::Settings;

/// Oldest first. A station speaks the older standards of its band too.
const GENERATIONS: [Standard; 6] = [
    Standard::B,
    Standard::G,
    Standard::A,
    Standard::N,
    Standard::Ac,
    Standard::Ax,
];

/// How much a setting asks of a station, if it is one that both ends must support.
fn demand(setting: &Setting) -> Option<f64> {
    Some(match *setting {
        Setting::Standard(own) => GENERATIONS.iter().position(|&other| other == own)? as f64,
        Setting::DataRate(mbps) => mbps,
        Setting::Preamble(preamble) => f64::from(preamble == Preamble::Short),
        Setting::Guard(nanos) => -f64::from(nanos),
        Setting::Mcs(count)
        | Setting::Streams(count)
        | Setting::Width(count)
        | Setting::AmpduBytes(count)
        | Setting::AmpduFrames(count) => count.into(),
        _ => return None,
    })
}

/// What the `stations` of a link each state of themselves. Returns the least of each setting in
/// which two differ.
pub fn of(stations: &[Layers]) -> Settings {
    let mut lesser = Settings::default();
    for &key in Key::ALL {
        let stated = stations.iter().filter_map(|own| own.find(key));
        let ranked: Vec<_> = stated.filter_map(|one| Some((demand(one)?, one))).collect();
        if let Some(&(least, setting)) = ranked.iter().min_by(|a, b| a.0.total_cmp(&b.0))
            && ranked.iter().any(|other| other.0 > least)
        {
            lesser.set(setting.clone());
        }
    }
    // The guard intervals of two standards are not steps of one scale.
    if lesser.has(Key::Standard) {
        lesser.remove(Key::Guard);
    }
    lesser
}

/// The bands that a station's own settings leave it, with the setting that says so.
fn bands(own: &Layers) -> Option<(Vec<Band>, String)> {
    if let Some(band) = own.band_ghz().and_then(|ghz| Band::from_ghz(ghz).ok()) {
        return Some((vec![band], format!("is at {band}")));
    }
    let standard = own.find(Key::Standard).map(|_| own.standard())?;
    let names = Vec::from_iter(standard.bands().iter().map(Band::to_string));
    let words = format!("is {standard}, at {}", names.join(" or "));
    Some((standard.bands().to_vec(), words))
}

/// If two stations state bands that have none in common, each one's in words.
pub fn clash_of_bands(a: &Layers, b: &Layers) -> Option<[String; 2]> {
    let ((of_a, a), (of_b, b)) = (bands(a)?, bands(b)?);
    of_a.iter()
        .all(|band| !of_b.contains(band))
        .then_some([a, b])
}
