//! Settings that were given but have no effect.

use std::collections::BTreeMap;

use dcf_mac::{Access, PauseAfter, Profile, Protection, RateControl};
use dcf_phy::{AccessCategory, Duration, Standard, Width};

use super::air::Air;
use super::given::Given;
use super::hardware;
use super::layers::Layers;
use super::link::Link;
use super::point::Point;
use super::sinr::Sinr;
use crate::prose::listed;
use crate::scenario::keys::{Key, Lookup, Scope, Setting};
use crate::scenario::keyword::PathLossModel;
use crate::scenario::settings::Settings;

/// Stored results spell out the defaults, so a default is never remarked on.
fn is_default(setting: &Setting, shared: &Layers) -> bool {
    let usual = matches!(
        setting,
        Setting::Window(20) | Setting::Capture(false) | Setting::Protection(Protection::None)
    );
    let key = setting.key();
    usual
        || key.default().as_ref() == Some(setting)
        || hardware::default(shared, key) == Some(setting)
}

/// What there is among some stations.
#[derive(Clone, Copy, Default)]
struct Roles {
    has_ap: bool,
    has_client: bool,
    has_beacons: bool,
    has_sending_ap: bool,
    has_sending_client: bool,
}

impl Roles {
    fn among(point: &Point, stations: impl IntoIterator<Item = usize>) -> Self {
        let mut roles = Self::default();
        for station in stations {
            let own = &point.roster().stations[station];
            let contends = |category| point.contenders.contains_key(&(station, category));
            let sends = AccessCategory::ALL.into_iter().any(contends);
            roles.has_ap |= own.is_ap();
            roles.has_client |= own.is_client();
            roles.has_sending_ap |= own.is_ap() && sends;
            roles.has_sending_client |= own.is_client() && sends;
            roles.has_beacons |= point.stations[station].overheads.beacons.is_some();
        }
        roles
    }
}

/// When `key` has no effect, if it has none on this link and on stations with these `roles`.
fn idle_when(
    key: Key,
    link: &Link,
    roles: Roles,
    point: &Point,
    path_loss: PathLossModel,
) -> Option<&'static str> {
    let (air, roster) = (&point.layout.air, point.roster());
    let has_ranges = matches!(air, Air::Ranges(..));
    let has_sinr = air.sinr().is_some();
    let has_paths = has_sinr && roster.has_places();
    let by_distance = has_paths && path_loss == PathLossModel::LogDistance;
    let standard = link.mac.phy.standard();
    let may_pause = link.aggregates()
        || link
            .ends
            .iter()
            .any(|end| end.pause_after == PauseAfter::Data);
    let (applies, otherwise) = match key {
        Key::SenseRange | Key::DecodeRange | Key::CaptureDb if !roster.has_places() => {
            (false, "without positions")
        }
        Key::SenseRange | Key::DecodeRange | Key::CaptureDb => {
            (has_ranges, "unless radio.model is ranges")
        }
        Key::PathLossExponent if !roster.has_places() => (false, "without positions"),
        Key::PathLossExponent => (
            has_ranges || by_distance,
            "unless radio.path_loss is log-distance",
        ),
        Key::ReferenceLoss => (
            by_distance,
            "unless the radio is sinr and radio.path_loss is log-distance",
        ),
        Key::PathLoss | Key::StoreyHeight | Key::FloorLoss => (
            has_paths,
            "unless the stations have places and radio.model is sinr",
        ),
        Key::TxPower if has_sinr => (
            has_paths || air.sinr().is_some_and(Sinr::has_levels),
            "where topology.signals gives every power",
        ),
        Key::Bonding if has_sinr => (
            link.width() > Width::Mhz20,
            "at 20 MHz; phy.width_mhz sets the most that it may take",
        ),
        Key::Bonding => (
            false,
            "without real channels, which need stations with places or topology.signals, and radio.model sinr",
        ),
        Key::BssColor | Key::ObssPd if !standard.has_bss_color() => {
            (false, "before 802.11ax, which brought the BSS colour")
        }
        Key::ForeignPreamble if has_sinr => {
            (roles.has_client, "except at a station whose role is client")
        }
        Key::TxPower | Key::NoiseFigure | Key::PreambleThreshold | Key::EnergyThreshold => {
            (has_sinr, "unless radio.model is sinr")
        }
        Key::ErrorModel if has_sinr => (standard != Standard::B, "on 802.11b"),
        Key::ForeignPreamble
        | Key::ErrorModel
        | Key::SinrGain
        | Key::Fading
        | Key::Leakage
        | Key::BssColor
        | Key::ObssPd => (
            has_sinr,
            "without signals in dBm, which need stations with places or topology.signals, and radio.model sinr",
        ),
        Key::Pause | Key::ClientPause if !may_pause => {
            (false, "without A-MPDUs, unless mac.pause_after is data")
        }
        Key::Pause if roles.has_ap => (
            roles.has_sending_ap || (roles.has_sending_client && link.profile == Profile::Hardware),
            "at an access point that sends no data",
        ),
        Key::ClientPause if roles.has_client => {
            (roles.has_sending_client, "at a client that sends no data")
        }
        Key::PauseAfter => (
            link.ends.iter().any(|end| end.pause > Duration::ZERO),
            "unless a station has a pause",
        ),
        Key::BeaconInterval | Key::Pause => (
            roles.has_ap,
            "except at an access point, which is a station whose role is ap",
        ),
        Key::BeaconBytes | Key::Ssids => (
            roles.has_beacons,
            "except at an access point that has a mac.beacon_interval_ms",
        ),
        Key::ClientPause => (roles.has_client, "except at a station whose role is client"),
        Key::SnrMargin => (
            link.mac.rate_control != RateControl::Fixed,
            "unless phy.rate_control is snr or minstrel",
        ),
        Key::AmsduBytes if standard.has_mcs() => (
            link.is_tcp() || link.mac.most_msdus() > 1,
            "unless both ends of a link, and mac.ampdu_bytes, allow an A-MSDU of two MSDUs with 14 bytes before each",
        ),
        Key::RadioModel => (has_sinr || has_ranges, "without positions"),
        Key::Neighbours if roster.has_places() => {
            (false, "with positions, where the distances decide")
        }
        Key::Neighbours => (matches!(air, Air::Graph), "among named stations"),
        Key::Capture => (
            matches!(air, Air::Graph) || has_ranges,
            "except in a graph or with ranges",
        ),
        Key::Direction => (roster.links_follow_direction, "where the links are listed"),
        Key::Scheduler => (
            roster.has_named_stations,
            "where each link has its own stations",
        ),
        Key::BasicRates => (
            link.mac.phy.control_rate_mbps().is_none(),
            "beside phy.control_rate_mbps",
        ),
        Key::OfferedRate | Key::OfferedFrames => (
            link.offered_mbps().is_some(),
            "unless traffic.kind is cbr or poisson",
        ),
        Key::Window | Key::DelayedAck => (link.is_tcp(), "unless traffic.kind is tcp"),
        Key::Aifsn | Key::TxopLimit | Key::Category => {
            (link.mac.access == Access::Edca, "unless mac.access is edca")
        }
        Key::AmpduBytes | Key::AmpduFrames | Key::AmsduBytes => {
            (standard.has_mcs(), "before 802.11n")
        }
        Key::DropUnderBlockAck | Key::Lifetime | Key::BlockAckRequest | Key::AmpduSpread => {
            (link.aggregates(), "without A-MPDUs")
        }
        Key::LongRetryLimit if link.aggregates() => (
            link.mac.drop_under_block_ack,
            "under Block Ack, unless mac.drop_under_block_ack is true",
        ),
        Key::Preamble => (standard == Standard::B, "except on 802.11b"),
        Key::Protection => (
            link.mac.phy.protection_mode().is_some(),
            "except for OFDM at 2.4 GHz",
        ),
        Key::DataRate | Key::Mcs => (
            link.mac.rate_control == RateControl::Fixed,
            "unless phy.rate_control is fixed, and the link's standard has that rate",
        ),
        _ => (true, ""),
    };
    (!applies).then_some(otherwise)
}

fn changed(settings: &Settings, shared: &Layers) -> impl Iterator<Item = Key> {
    settings.keys().filter(|&key| {
        settings
            .get(key)
            .flatten()
            .is_some_and(|setting| !is_default(setting, shared))
    })
}

/// Whether every link has this key from its own settings or its stations'.
pub fn is_overridden(given: &Given, key: Key) -> bool {
    let roster = given.roster;
    let gives = |own: &Settings| own.has(key);
    let at_station = |station| given.stations.of(station).any(gives);
    let is_covered = |link| match key.spec().scope {
        Scope::Run => false,
        _ if given.links.of(link).any(gives) => true,
        Scope::Link => roster.routes[link].iter().copied().any(at_station),
        Scope::Station if Key::OF_CELL.contains(&key) => {
            roster.routes[link].iter().copied().any(at_station)
        }
        Scope::Station | Scope::Contender => roster.routes[link].iter().copied().all(at_station),
    };
    (0..roster.routes.len()).all(is_covered)
}

/// A measured signal stays as it was measured, whatever power its sender is given.
fn power_in_survey(given: &Given, point: &Point) -> Option<String> {
    let building = &point.layout.air.sinr()?.building;
    let is_changed = |station| {
        let layers = given.of_station(station);
        layers
            .find(Key::TxPower)
            .is_some_and(|power| !is_default(power, &layers))
    };
    let senders = building
        .measured_senders()
        .into_iter()
        .filter(|&station| is_changed(station));
    let names = listed(senders.map(|station| point.station_name(station)));
    (point.roster().has_places() && !names.is_empty()).then(|| {
        format!(
            "{} does not change the signals that topology.signals gives, only the others; to try another power, change the measured signals from: {names}",
            Key::TxPower
        )
    })
}

pub fn warnings(given: &Given, point: &Point) -> Vec<String> {
    let path_loss = given.shared.path_loss();
    // When the key has no effect, if it has none on any of the links.
    let idle_on = |key, roles, links: &mut dyn Iterator<Item = usize>| {
        let mut reasons =
            links.map(|link| idle_when(key, &point.links[link], roles, point, path_loss));
        let first = reasons.next()??;
        reasons.all(|reason| reason.is_some()).then_some(first)
    };
    let changed = |settings| changed(settings, &given.shared);
    let everyone = Roles::among(point, 0..point.stations.len());
    let mut found = Vec::from_iter(power_in_survey(given, point));
    let mut keys: Vec<Key> = given
        .shared
        .0
        .iter()
        .flat_map(|layer| layer.settings.keys())
        .collect();
    keys.sort();
    keys.dedup();
    for setting in keys.into_iter().filter_map(|key| given.shared.given(key)) {
        let key = setting.key();
        if is_overridden(given, key) {
            found.push(format!("{key} has no effect, as every link has its own from per_link, per_station or a table"));
        } else if !is_default(setting, &given.shared) {
            found.extend(
                idle_on(key, everyone, &mut (0..point.links.len()))
                    .map(|when| format!("{key} has no effect {when}")),
            );
        }
    }

    let mut own: BTreeMap<(Key, &str, &str), Vec<&str>> = BTreeMap::new();
    for link in given.links.indices() {
        for key in given.links.of(link).flat_map(changed) {
            let route = given.roster.routes[link].iter().copied();
            let roles = Roles::among(
                point,
                route.filter(|&station| given.speaks_for(link, station)),
            );
            if let Some(when) = idle_on(key, roles, &mut [link].into_iter()) {
                own.entry((key, when, "links"))
                    .or_default()
                    .push(point.name(link));
            }
        }
    }
    if !given.stations.is_empty() {
        let links_at = given.roster.links_at();
        for station in given.stations.indices() {
            for key in given.stations.of(station).flat_map(changed) {
                let roles = Roles::among(point, [station]);
                if let Some(when) = idle_on(key, roles, &mut links_at[station].iter().copied()) {
                    own.entry((key, when, "stations"))
                        .or_default()
                        .push(point.station_name(station));
                }
            }
        }
    }
    for ((key, when, owners), mut names) in own {
        names.dedup();
        found.push(format!(
            "{key} has no effect {when}, and is ignored for these {owners}: {}",
            listed(names)
        ));
    }
    found
}
