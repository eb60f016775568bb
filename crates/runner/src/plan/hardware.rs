//! The defaults of `mac.profile: hardware`. Their numbers are fitted to measurements of real
//! devices; docs/profiles.md says to which, and what each stands for.

use dcf_mac::{PauseAfter, Profile};
use dcf_phy::Standard;
use dcf_radio::Fading;

use super::layers::Layers;
use super::point::Point;
use crate::scenario::keys::{Key, Lookup, Setting};

/// The largest contention window, unless the first is larger or the category's is smaller.
pub const CW_MAX: u32 = 255;

static ON_EVERY_PHY: [Setting; 9] = [
    Setting::AmpduSpread(0.4),
    Setting::BlockAckRequest(true),
    Setting::BeaconInterval(102.4),
    Setting::Pause(650.0),
    Setting::PauseAfter(PauseAfter::Ampdu),
    Setting::ForeignPreamble(-72.0),
    Setting::SinrGain(8.0),
    Setting::Fading(Fading::SigmaDb(2.0)),
    Setting::DelayedAck(true),
];
static FROM_802_11AX: Setting = Setting::AmpduFrames(256);
static ON_FAST_802_11AC: Setting = Setting::AmsduBytes(4600);
/// From this product of streams and MHz, 802.11ac's window of 64 lasts little over a millisecond.
const FAST_802_11AC: u32 = 160;

/// The keys whose defaults the profile sets outright.
pub const KEYS: [Key; 10] = [
    Key::AmpduFrames,
    Key::AmpduSpread,
    Key::BlockAckRequest,
    Key::AmsduBytes,
    Key::BeaconInterval,
    Key::Pause,
    Key::PauseAfter,
    Key::SinrGain,
    Key::Fading,
    Key::DelayedAck,
];
/// Those whose defaults it lets follow other keys.
pub const FOLLOWING_KEYS: [Key; 4] = [
    Key::CwMax,
    Key::ClientPause,
    Key::EnergyThreshold,
    Key::ForeignPreamble,
];

/// The profile's default for `key`, if the `layers` choose the profile.
pub fn default(layers: &Layers, key: Key) -> Option<&'static Setting> {
    let is_its_key = KEYS.contains(&key) || key == Key::ForeignPreamble;
    if !is_its_key || layers.profile() != Profile::Hardware {
        return None;
    }
    let is_fast = || layers.streams().saturating_mul(layers.width_mhz()) >= FAST_802_11AC;
    match key {
        Key::AmpduFrames => {
            matches!(layers.standard(), Standard::Ax | Standard::Be).then_some(&FROM_802_11AX)
        }
        Key::AmsduBytes => {
            (layers.standard() == Standard::Ac && is_fast()).then_some(&ON_FAST_802_11AC)
        }
        _ => ON_EVERY_PHY.iter().find(|setting| setting.key() == key),
    }
}

/// Where the profile is worth choosing, or does less than its name promises.
pub fn warnings(shared: &Layers, point: &Point) -> Vec<String> {
    let (roster, has_sinr) = (point.roster(), point.layout.air.sinr().is_some());
    let any_link = |profile| point.links.iter().any(|link| link.profile == profile);
    let mut found = Vec::new();
    if !any_link(Profile::Hardware) {
        if has_sinr && shared.given(Key::Profile).is_none() && any_link(Profile::Standard) {
            found.push(format!(
                "no {} is given, so this follows the standard; hardware is closer to real devices",
                Key::Profile
            ));
        }
        return found;
    }
    if has_sinr && shared.profile() != Profile::Hardware {
        found.push(format!(
            "the radio's keys belong to the whole scenario, so they take the hardware profile's defaults only if its own {} is hardware",
            Key::Profile
        ));
    }
    let has_roles = roster.stations.iter().any(|station| station.role.is_some());
    if (roster.has_named_stations || has_sinr) && !has_roles {
        found.push("the hardware profile's beacons and pauses belong to access points and clients, and no station has a role; give them `role: ap` or `role: client`".into());
    }
    found
}
