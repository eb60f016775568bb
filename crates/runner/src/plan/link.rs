//! All the settings of one link.

use dcf_mac::{
    Access, Bonding, Contention, Decibels, Exchange, LinkSettings, Profile, Protection,
    RateControl, SettingsError, Traffic,
};
use dcf_phy::{AccessCategory, Duration, Phy, Standard, Width};
use dcf_radio::{Arrival, Db, Decoder};

use super::layers::Layers;
use super::sinr::{Fades, Sinr};
use super::stations::Overheads;
use super::{hardware, phy};
use crate::error::{Error, Result, refuse};
use crate::scenario::keys::{Key, Lookup};
use crate::scenario::keyword::{Keyword, Neighbours, RadioModel, TrafficKind};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    pub mac: LinkSettings,
    pub profile: Profile,
    pub neighbours: Neighbours,
    pub given_c: Option<f64>,
    pub given_protection: Option<Protection>,
    pub untuned_cw_min: Option<u32>,
    /// On the `sinr` radio, at its weakest hop.
    pub snr: Option<Db>,
    /// The PHY at the rate that the link keeps to when it is alone.
    pub steady_phy: Phy,
    msdus_per_mpdu: u32,
    decoder: Decoder,
    fades: Option<Fades>,
    /// How far its signal may fade before its receiver no longer locks onto it.
    lock_margin: Db,
    /// Those of the sender and the receiver of its first hop.
    pub ends: [Overheads; 2],
}

/// What a link's settings depend on beyond its own keys.
#[derive(Debug, Clone, Copy)]
pub struct Context {
    pub radio: Option<RadioModel>,
    /// Whether one of its senders uses EDCA for another link.
    pub shares_qos_station: bool,
}

/// Puts the key at fault in front of the engine's error.
pub fn settings_error(error: SettingsError) -> Error {
    let key = match error.field {
        "msdu_bytes" => Some(Key::Payload),
        "txop_limit" => Some(Key::TxopLimit),
        "beacon_interval" => Some(Key::BeaconInterval),
        "category" => Some(Key::Category),
        "slot" => Some(Key::Slot),
        "sifs" => Some(Key::Sifs),
        "difs" => Some(Key::Difs),
        "capture" => Some(Key::CaptureDb),
        field => Key::named(field),
    };
    let place = key.map_or(error.field.to_owned(), |key| key.to_string());
    Error::input(error).at(place)
}

/// `defaults`, with whatever `settings` give in their place.
pub fn contention(settings: &impl Lookup, defaults: Contention, access: Access) -> Contention {
    let mut contention = defaults;
    contention.cw_min = settings.cw_min().unwrap_or(defaults.cw_min);
    contention.cw_max = settings.cw_max().unwrap_or(match settings.profile() {
        Profile::Hardware => defaults.cw_max.min(hardware::CW_MAX.max(contention.cw_min)),
        _ => defaults.cw_max,
    });
    if access == Access::Edca {
        let txop_limit = settings
            .txop_limit_us()
            .map(|micros| Duration::from_seconds(micros / 1e6));
        contention.aifsn = settings.aifsn().unwrap_or(defaults.aifsn);
        contention.txop_limit = txop_limit.unwrap_or(defaults.txop_limit);
    }
    contention
}

pub fn with_contention(mut mac: LinkSettings, contention: Contention) -> LinkSettings {
    mac.cw_min = contention.cw_min;
    mac.cw_max = contention.cw_max;
    mac.aifsn = contention.aifsn;
    mac.txop_limit = contention.txop_limit;
    mac
}

/// The standard's settings for this way of access.
pub fn defaults(phy: Phy, access: Access, category: AccessCategory) -> LinkSettings {
    let mut mac = match access {
        Access::Edca => LinkSettings::edca(phy, category),
        _ => LinkSettings::new(phy),
    };
    mac.access = access;
    mac
}

pub fn mbps_of_frames(mac: &LinkSettings, frames_per_s: f64) -> f64 {
    frames_per_s * 8.0 * f64::from(mac.msdu_bytes) / 1e6
}

/// In Mbit/s. Of the two keys for it, the one that is given more particularly wins.
fn offered(layers: &Layers, mac: &LinkSettings) -> Result<Option<f64>> {
    let mbps_of = |frames| mbps_of_frames(mac, frames);
    match [Key::OfferedRate, Key::OfferedFrames].map(|key| layers.height(key)) {
        [Some(rate), Some(frames)] if rate == frames => refuse!(
            "{} and {} both give the load; leave one out, or set it to null",
            Key::OfferedRate,
            Key::OfferedFrames
        ),
        [rate, frames] if frames > rate => Ok(layers.frames_per_s().map(mbps_of)),
        _ => Ok(layers.rate_mbps()),
    }
}

fn traffic(layers: &Layers, mac: &LinkSettings) -> Result<Traffic> {
    Ok(match (layers.kind(), offered(layers, mac)?) {
        (TrafficKind::Saturated, _) => Traffic::Saturated,
        (TrafficKind::Cbr, Some(rate_mbps)) => Traffic::Cbr { rate_mbps },
        (TrafficKind::Poisson, Some(rate_mbps)) => Traffic::Poisson { rate_mbps },
        (kind @ (TrafficKind::Cbr | TrafficKind::Poisson), None) => {
            refuse!(
                "{}: {} traffic needs a rate; set it in Mbit/s, or set {}",
                Key::OfferedRate,
                kind.word(),
                Key::OfferedFrames
            )
        }
        (TrafficKind::Tcp, _) => Traffic::Tcp {
            window: layers.window().unwrap_or(mac.default_tcp_window()),
            delayed_ack: layers.delayed_ack(),
        },
    })
}

fn rate_control(
    layers: &Layers,
    dropped: &[Key],
    radio: Option<RadioModel>,
) -> Result<RateControl> {
    let is_given = |key| layers.find(key).is_some() && !dropped.contains(&key);
    let has_rate = is_given(Key::DataRate) || is_given(Key::Mcs);
    let has_snr = radio == Some(RadioModel::Sinr);
    match layers.rate_control() {
        Some(control) if control != RateControl::Fixed && !has_snr => refuse!(
            "{}: {} needs the signal powers of the sinr radio; use fixed, or give the stations places and set radio.model to sinr",
            Key::RateControl,
            control.word()
        ),
        Some(control) => Ok(control),
        None if has_snr && !has_rate => Ok(RateControl::Minstrel),
        None => Ok(RateControl::Fixed),
    }
}

impl Link {
    /// `at_source` are the layers of its first sender, which has the say on how it contends.
    pub(super) fn new(layers: &Layers, at_source: &Layers, context: Context) -> Result<Self> {
        let (phy, dropped) = phy::resolve(layers)?;
        if phy.standard() == Standard::Custom && context.radio == Some(RadioModel::Sinr) {
            refuse!(
                "{}: a custom rate has no curve of errors, which the sinr radio needs; set {} to ranges, list who hears whom under topology.hears, or use a standard",
                Key::Standard,
                Key::RadioModel
            );
        }
        let category = layers.access_category();
        let needs_edca =
            phy.standard().has_mcs() || category.is_some() || context.shares_qos_station;
        let access = layers.access().unwrap_or(if needs_edca {
            Access::Edca
        } else {
            Access::Dcf
        });
        let mut mac = defaults(phy, access, category.unwrap_or(AccessCategory::BestEffort));
        mac = with_contention(mac, contention(at_source, mac.contention(), access));

        // A retry limit past 2³² is as good as none.
        let limit = |attempts| u32::try_from(attempts).unwrap_or(u32::MAX);
        mac.short_retry_limit = limit(layers.short_retry_limit());
        mac.long_retry_limit = limit(layers.long_retry_limit());
        mac.rts = layers.rts();
        mac.protection = layers.protection().unwrap_or(Protection::None);
        mac.header_bytes = layers.header_bytes();
        if let Some(limits) = phy.standard().aggregation() {
            // A limit that was given for a newer standard comes down to what this one allows.
            let held = |key, given: u32, most: u32| match layers.predates_standard(key) {
                true => given.min(most),
                false => given,
            };
            let bytes = layers.ampdu_bytes().unwrap_or(limits.ampdu_bytes);
            mac.ampdu_bytes = held(Key::AmpduBytes, bytes, limits.ampdu_bytes);
            mac.ampdu_frames = held(Key::AmpduFrames, layers.ampdu_frames(), limits.window);
            let longest_amsdu = phy.longest_amsdu(mac.ampdu_bytes > 0 && mac.ampdu_frames > 1);
            mac.amsdu_bytes = held(Key::AmsduBytes, layers.amsdu_bytes(), longest_amsdu);
            mac.ampdu_spread = layers.ampdu_spread();
            mac.block_ack_request = layers.block_ack_request();
            mac.drop_under_block_ack = layers.drop_under_block_ack();
            mac.lifetime = Duration::from_seconds(layers.lifetime_ms() / 1e3);
        }
        mac.rate_control = rate_control(layers, &dropped, context.radio)?;
        mac.snr_margin = Db(layers.snr_margin_db());
        mac.frame_error_rate = layers.frame_error_rate();
        let captures = match context.radio {
            Some(RadioModel::Sinr) => false,
            radio => layers.capture().unwrap_or(radio.is_some()),
        };
        mac.capture = captures.then(|| Decibels::new(layers.capture_db()));
        mac.msdu_bytes = layers.payload_bytes();
        mac.queue_frames = layers.queue_frames().unwrap_or(mac.default_queue_frames());
        mac.traffic = traffic(layers, &mac)?;
        mac.check().map_err(settings_error)?;
        Ok(Self {
            mac,
            profile: layers.profile(),
            neighbours: layers.neighbours(),
            given_c: layers.c(),
            given_protection: layers.protection(),
            untuned_cw_min: at_source.untuned_cw_min(),
            snr: None,
            steady_phy: phy,
            msdus_per_mpdu: mac.most_msdus(),
            decoder: Decoder::default(),
            fades: None,
            lock_margin: Db(0.0),
            ends: Default::default(),
        })
    }

    /// Finds the rate that its rate control settles on, given the signal at its `weakest` hop.
    pub(super) fn set_signal(&mut self, weakest: Arrival, sinr: &Sinr) {
        let snr = weakest.snr();
        self.lock_margin = weakest.in_primary() - weakest.front_end().preamble;
        (self.snr, self.decoder, self.fades) = (Some(snr), sinr.decoder, sinr.fades);
        self.steady_phy = match self.mac.rate_control {
            RateControl::Snr => self.mac.at_snr_with(snr, self.decoder).phy,
            RateControl::Minstrel => self.best_phy(),
            _ => self.mac.phy,
        };
    }

    /// What it would get alone at the rate of `phy`, with the frames that its signal loses.
    pub fn expected_mbps(&self, phy: Phy) -> f64 {
        self.exchange_at(phy).alone_mbps() * self.chance_at(phy)
    }

    /// The PHY at the rate that gives most. Of equals the last wins, so a dead link gets the slowest.
    pub fn best_phy(&self) -> Phy {
        let speeds = self.mac.phy.at_each_speed().rev();
        let all = speeds.map(|phy| (phy, self.expected_mbps(phy)));
        let best = all.max_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(self.mac.phy, |(phy, _)| phy)
    }

    /// The chance that a data frame gets through the noise and the fading at the rate of `phy`.
    pub fn chance_at(&self, phy: Phy) -> f64 {
        let Some(snr) = self.snr else { return 1.0 };
        let Some(fades) = self.fades else {
            return self.chance_against(phy, snr);
        };
        let gains = fades.iter().map(|&fade| Db(fade.into()));
        let locked = gains.filter(|&gain| gain + self.lock_margin >= Db(0.0));
        let chances = locked.map(|gain| self.chance_against(phy, snr + gain));
        chances.sum::<f64>() / fades.len() as f64
    }

    /// The same without fading, against noise and interference together.
    pub fn chance_against(&self, phy: Phy, sinr: Db) -> f64 {
        let bits = f64::from(8 * self.mac.msdu_bytes * self.msdus_per_mpdu);
        self.decoder
            .success_probability(phy.data_mode(), sinr, bits)
    }

    /// Its settings with the rate and the width fixed where they settle alone.
    pub fn steady(&self) -> LinkSettings {
        let mut steady = self.mac.held_at(self.steady_phy);
        steady.bonding = Bonding::Static;
        steady
    }

    /// The share of the time that the beacons of its own two stations take.
    pub fn beacon_share(&self) -> f64 {
        let all = self.ends.iter().filter_map(|end| end.beacons);
        all.map(|beacons| beacons.share(self.mac.phy)).sum()
    }

    pub fn left_by_beacons(&self) -> f64 {
        (1.0 - self.beacon_share()).max(0.0)
    }

    /// Whether its sender pauses between its accesses.
    pub fn pauses(&self) -> bool {
        self.ends[0].pause > Duration::ZERO && self.exchange().pause > Duration::ZERO
    }

    fn exchange_by(&self, phy: Phy, profile: Profile) -> Exchange {
        Exchange::new(&self.mac.held_at(phy), profile)
            .with_pause(self.ends[0].pause, self.ends[0].pause_after)
            .with_beacons(self.beacon_share())
    }

    /// One channel access at the rate of `phy`.
    pub fn exchange_at(&self, phy: Phy) -> Exchange {
        self.exchange_by(phy, self.profile)
    }

    /// One channel access, as the DCF makes it.
    pub fn exchange(&self) -> Exchange {
        self.exchange_at(self.steady_phy)
    }

    /// The access behind the analytic models. They pass over ns-2's timing, as the paper's own
    /// formulas do.
    pub fn nominal(&self) -> Exchange {
        match self.profile {
            Profile::Ns2 => self.exchange_by(self.steady_phy, Profile::Standard),
            _ => self.exchange(),
        }
    }

    /// The link whose throughput alone is the unit. A wider window lowers what a link gets alone,
    /// so by its own unit any link would seem to gain from one.
    pub fn untuned(self) -> Self {
        self.with_window(self.untuned_cw_min.unwrap_or(self.mac.cw_min))
    }

    pub fn with_window(mut self, cw_min: u32) -> Self {
        self.mac.cw_min = cw_min;
        self.mac.cw_max = self.mac.cw_max.max(cw_min);
        self
    }

    /// The link as it sends on a part of its channel.
    pub fn narrowed(mut self, width: Width) -> Self {
        self.steady_phy = self.steady_phy.narrowed(width);
        self
    }

    /// The link as it sends while its queue never holds more than one MSDU.
    pub fn with_single_msdus(mut self) -> Self {
        self.mac.ampdu_bytes = 0;
        self.mac.amsdu_bytes = 0;
        self.mac.txop_limit = Duration::ZERO;
        self
    }

    pub fn c(&self) -> f64 {
        self.given_c.unwrap_or_else(|| self.nominal().c())
    }

    /// The time that it takes alone to be on the air for `airtime`: with backoffs, pauses and beacons.
    pub fn time_for(&self, airtime: f64) -> f64 {
        let access = self.nominal();
        airtime * (1.0 + access.c()) / (1.0 - access.beacon_share)
    }

    pub fn offered_mbps(&self) -> Option<f64> {
        match self.mac.traffic {
            Traffic::Cbr { rate_mbps } | Traffic::Poisson { rate_mbps } => Some(rate_mbps),
            _ => None,
        }
    }

    /// Whether it is offered less than it could carry alone.
    pub fn is_light(&self) -> bool {
        self.offered_mbps()
            .is_some_and(|mbps| mbps < self.nominal().alone_mbps())
    }

    /// Whether a turn could hold several MSDUs, and its load is too light to fill it.
    pub fn sends_short_turns(&self) -> bool {
        self.is_light() && self.nominal().msdus > 1
    }

    /// More than one in a TXOP, within which its sender's scheduler moves on after each.
    pub fn exchanges_per_turn(&self) -> f64 {
        self.nominal()
            .parts
            .iter()
            .filter(|part| part.mpdus > 0)
            .count() as f64
    }

    /// The exchanges' worth of frames that wait in its queue while it wants more than it gets. A saturated
    /// source has only those of its next.
    pub fn exchanges_queued(&self) -> f64 {
        match self.offered_mbps() {
            Some(_) => (f64::from(self.mac.queue_frames) * self.exchanges_per_turn()
                / f64::from(self.nominal().msdus))
            .max(1.0),
            None => 1.0,
        }
    }

    pub fn width(&self) -> Width {
        self.mac.phy.width()
    }

    pub fn is_tcp(&self) -> bool {
        matches!(self.mac.traffic, Traffic::Tcp { .. })
    }

    pub fn aggregates(&self) -> bool {
        self.mac.phy.standard().has_mcs() && self.mac.ampdu_bytes > 0 && self.mac.ampdu_frames > 1
    }
}
