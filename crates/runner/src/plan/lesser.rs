//! A link can do no more than the lesser of its stations.

use dcf_phy::{Band, Preamble, Standard};

use super::layers::Layers;
use super::phy;
use crate::scenario::keys::{Key, Lookup, Setting};
use crate::scenario::settings::Settings;

/// Oldest first. A station speaks the older standards of its band too.
const GENERATIONS: [Standard; 8] = [
    Standard::B,
    Standard::G,
    Standard::A,
    Standard::Custom,
    Standard::N,
    Standard::Ac,
    Standard::Ax,
    Standard::Be,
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
        | Setting::AmsduBytes(count)
        | Setting::AmpduFrames(count) => count.into(),
        _ => return None,
    })
}

/// Rates and guard intervals of two standards are not steps of one scale.
fn is_bound_to_standard(key: Key) -> bool {
    matches!(key, Key::DataRate | Key::Guard)
}

/// The least that any of the `stations` states for `key`, and whether another states more.
fn least<'a>(
    stations: impl Iterator<Item = &'a Layers<'a>>,
    key: Key,
) -> Option<(&'a Setting, bool)> {
    let stated = stations.filter_map(|own| own.given(key));
    let ranked: Vec<_> = stated.filter_map(|one| Some((demand(one)?, one))).collect();
    let &(least, setting) = ranked.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((setting, ranked.iter().any(|other| other.0 > least)))
}

/// What the `stations` of a link each state of themselves, over the `shared` settings. Returns the
/// least of each setting in which two differ.
pub fn of(shared: &Layers, stations: &[Layers]) -> Settings {
    let mut lesser = Settings::default();
    let oldest = least(stations.iter(), Key::Standard).filter(|&(_, differ)| differ);
    for &key in Key::ALL {
        let found = match oldest {
            Some((standard, _)) if is_bound_to_standard(key) => {
                let is_oldest = |own: &&Layers| own.find(Key::Standard) == Some(standard);
                least(stations.iter().filter(is_oldest), key)
            }
            _ => least(stations.iter(), key).filter(|&(_, differ)| differ),
        };
        if let Some((setting, _)) = found {
            lesser.set(setting.clone());
        }
    }
    step_down_mcs(shared, stations, lesser)
}

/// One station's MCS may not exist at the other's width or streams.
fn step_down_mcs(shared: &Layers, stations: &[Layers], lesser: Settings) -> Settings {
    let own = stations
        .iter()
        .flat_map(|own| own.0.iter().map(|layer| layer.settings));
    let below = shared.with(own);
    let is_legal = |top: &Settings| phy::resolve(&below.with([top])).is_ok();
    if lesser.is_empty() || is_legal(&lesser) {
        return lesser;
    }
    let with_mcs = |index| {
        let mut settings = lesser.clone();
        settings.set(Setting::Mcs(index));
        settings
    };
    let stated = below.with([&lesser]).mcs().unwrap_or_default();
    (0..stated)
        .rev()
        .map(with_mcs)
        .find(is_legal)
        .unwrap_or(lesser)
}

/// A key by which a client asks more than the scenario states, of an access point that states none.
pub fn lifted_by(shared: &Layers, ap: &Layers, client: &Layers) -> Option<Key> {
    Key::ALL.iter().copied().find(|&key| {
        match (shared.given(key), ap.given(key), client.given(key)) {
            (Some(common), None, Some(own)) if key == Key::Band => own != common,
            (Some(common), None, Some(own)) => demand(own) > demand(common),
            _ => false,
        }
    })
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
