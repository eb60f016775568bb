//! A plan written down: as a scenario that reruns it, and as a fingerprint that identifies it.

use dcf_mac::{Profile, RateControl};
use dcf_phy::Standard;
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::given::{self, Given};
use super::idle::is_overridden;
use super::point::ColumnSet;
use super::run::SECONDS_WITH_SINR;
use super::sweep::{Axis, Plan, sheets};
use super::{hardware, link, phy};
use crate::error::Result;
use crate::scenario::Scenario;
use crate::scenario::key_path::Owner;
use crate::scenario::keys::{Key, Lookup, Setting};
use crate::scenario::keyword::RadioModel;
use crate::scenario::overlay::Overlay;
use crate::scenario::settings::{Nulls, Settings};

/// The keys that other keys' defaults follow.
const LEADING_KEYS: [Key; 14] = [
    Key::Standard,
    Key::DataRate,
    Key::Mcs,
    Key::Streams,
    Key::Width,
    Key::Band,
    Key::RateControl,
    Key::Access,
    Key::Category,
    Key::AmpduBytes,
    Key::AmpduFrames,
    Key::AmsduBytes,
    Key::RadioModel,
    Key::Profile,
];

impl Plan {
    /// The first point with the changes that `edit` makes, as a plan of its own. A setting that
    /// every link then overrides is left out.
    pub(crate) fn edited(&self, edit: impl FnOnce(&mut Overlay)) -> Result<Self> {
        let mut scenario = self.flattened()?;
        edit(&mut scenario.base);
        let given = Given::new(&sheets(&scenario, &[], 0), self.first().roster())?;
        let overridden: Vec<Key> = scenario
            .base
            .settings
            .keys()
            .filter(|&key| is_overridden(&given, key))
            .collect();
        overridden
            .into_iter()
            .for_each(|key| scenario.base.settings.remove(key));
        Self::new(scenario)
    }

    /// For each link, whether it has any of these keys from `per_link` or its row of a table.
    pub(crate) fn links_with_own(&self, keys: &[Key]) -> Result<Vec<bool>> {
        let point = self.first();
        let given = Given::new(&sheets(&self.scenario, &self.axes, 0), point.roster())?;
        let has_own = |link| {
            given
                .links
                .of(link)
                .any(|own| keys.iter().any(|&key| own.has(key)))
        };
        Ok((0..point.links.len()).map(has_own).collect())
    }

    /// The stations that have this key from `per_station` or their row of a table.
    pub(crate) fn stations_with_own(&self, key: Key) -> Result<Vec<usize>> {
        let given = Given::new(
            &sheets(&self.scenario, &self.axes, 0),
            self.first().roster(),
        )?;
        let has_own = |&station: &usize| given.stations.of(station).any(|own| own.has(key));
        Ok(given.stations.indices().filter(has_own).collect())
    }

    /// The first point as a scenario without a sweep.
    fn flattened(&self) -> Result<Scenario> {
        let sheets = sheets(&self.scenario, &self.axes, 0);
        let mut flat = self.scenario.clone();
        flat.sweeps.clear();
        flat.files = self.files();
        sheets
            .iter()
            .skip(1)
            .for_each(|sheet| flat.base.extend(sheet.overlay));

        // A rate that gave way to a swept standard must go, except for links that go back to a
        // standard that has it.
        let shared = given::shared(&sheets);
        let dropped = phy::resolve(&shared)
            .map(|(_, keys)| keys)
            .unwrap_or_default();
        if dropped.is_empty() {
            return Ok(flat);
        }
        let point = self.first();
        let given = Given::new(&sheets, point.roster())?;
        for link in (0..point.links.len()).filter(|&link| !given.is_plain(link)) {
            let layers = given.of_link(link);
            let (_, dropped_here) = phy::resolve(&layers)?;
            let kept = dropped.iter().filter(|key| !dropped_here.contains(key));
            for setting in kept.filter_map(|&key| layers.find(key)) {
                flat.base
                    .settings_of(Owner::Link, point.name(link))
                    .set(setting.clone());
            }
        }
        dropped
            .into_iter()
            .for_each(|key| flat.base.settings.remove(key));
        Ok(flat)
    }

    /// The settings of single links, stations and swept values.
    fn particular_settings(&self) -> impl Iterator<Item = &Settings> {
        let roster = self.first().roster();
        let own = self.overlays().flat_map(Overlay::own_settings);
        let swept = self.overlays().skip(1).map(|overlay| &overlay.settings);
        own.chain(swept)
            .chain(&roster.link_rows)
            .chain(&roster.station_rows)
    }

    /// Whether any link, station or swept value has a setting that other defaults follow.
    fn defaults_vary(&self) -> bool {
        let mut all = self.particular_settings();
        // Without the radio in dBm, nothing follows the rate, nor any profile but hardware.
        let has_sinr = self.first().layout.air.sinr().is_some();
        let leads = |key: Key| {
            LEADING_KEYS.contains(&key)
                && (has_sinr || ![Key::DataRate, Key::Profile].contains(&key))
        };
        self.axes
            .iter()
            .any(|axis| axis.key.is_topology() && self.first().columns > ColumnSet::Links)
            || all.any(|settings| settings.keys().any(leads))
            || (self.uses_hardware() && self.particular_settings().any(|own| own.has(Key::Profile)))
    }

    fn uses_hardware(&self) -> bool {
        let mut all = self
            .particular_settings()
            .chain([&self.scenario.base.settings]);
        all.any(|settings| {
            settings.get(Key::Profile) == Some(Some(&Setting::Profile(Profile::Hardware)))
        })
    }

    /// Puts the hardware profile's defaults in the place of the others, where they are the same for
    /// all. Those that follow other keys are left to follow them.
    fn follow_hardware(&self, defaults: &mut Vec<Setting>) {
        let keys = hardware::KEYS.iter().chain(&hardware::FOLLOWING_KEYS);
        defaults.retain(|setting| !keys.clone().any(|&key| key == setting.key()));
        if !self.defaults_vary() {
            let shared = given::shared(&sheets(&self.scenario, &[], 0));
            let own = |key| hardware::default(&shared, key).cloned().or(key.default());
            defaults.extend(hardware::KEYS.into_iter().filter_map(own));
        }
    }

    /// The defaults that follow from other settings, as they are for a link without settings of its own.
    fn derived_defaults(&self) -> Vec<Setting> {
        let point = self.first();
        let first = &point.links[0].mac;
        let Ok((phy, _)) = phy::resolve(&given::shared(&sheets(&self.scenario, &[], 0))) else {
            return Vec::new();
        };
        let mac = link::defaults(phy, first.access, first.category);
        let mut all = vec![
            Setting::CwMin(mac.cw_min),
            Setting::CwMax(mac.cw_max),
            Setting::QueueFrames(first.default_queue_frames()),
        ];
        if phy.standard() != Standard::Custom {
            all.push(Setting::BasicRates(
                phy.basic_rates().map(|rate| rate.mbps()).collect(),
            ));
        }
        if first.rate_control == RateControl::Fixed {
            all.push(match phy.mcs() {
                Some(mcs) => Setting::Mcs(mcs.index().into()),
                None => Setting::DataRate(phy.data_mode().mbps()),
            });
        }
        if point.links.iter().any(link::Link::is_tcp) || !phy.standard().has_mcs() {
            all.push(Setting::Window(first.default_tcp_window()));
        }
        if point.columns > ColumnSet::Links {
            all.extend([
                Setting::Access(first.access),
                Setting::RateControl(first.rate_control),
            ]);
        }
        match point.layout.air.sinr() {
            Some(sinr) => all.extend([
                Setting::RadioModel(RadioModel::Sinr),
                Setting::EnergyThreshold(sinr.front_end(point.roster().source(0)).energy.0),
            ]),
            None if self.axes.iter().any(|axis| axis.key.is_topology()) => {}
            None => all.extend([
                Setting::Capture(point.roster().has_places()),
                Setting::Channel(super::point::FIRST_CHANNEL),
            ]),
        }
        all
    }

    /// The defaults that hold at every point, for the keys that the scenario does not give.
    pub(crate) fn defaults(&self) -> Result<Settings> {
        let mut all: Vec<Setting> = Key::ALL.iter().filter_map(|key| key.default()).collect();
        if !self.defaults_vary() {
            all.extend(self.derived_defaults());
        }
        if self.uses_hardware() {
            self.follow_hardware(&mut all);
        }
        // With A-MSDUs, queues and windows follow the size of an MSDU, which may vary.
        if self
            .first()
            .links
            .iter()
            .any(|link| link.mac.amsdu_bytes > 0)
        {
            all.retain(|setting| ![Key::QueueFrames, Key::Window].contains(&setting.key()));
        }
        // The length of a run follows the radio, which a sweep may change.
        let sets_radio = |axis: &Axis| {
            axis.key.is_topology()
                || axis
                    .overlays
                    .iter()
                    .any(|one| one.settings.has(Key::RadioModel))
        };
        if self.first().columns > ColumnSet::Links && self.axes.iter().any(sets_radio) {
            all.retain(|setting| setting.key() != Key::Seconds);
        } else if self.first().layout.air.sinr().is_some() {
            all.retain(|setting| setting.key() != Key::Seconds);
            all.push(Setting::Seconds(SECONDS_WITH_SINR));
        }
        let sheets = sheets(&self.scenario, &self.axes, 0);
        let given = Given::new(&sheets, self.first().roster())?;
        let is_given = |key| self.scenario.base.settings.get(key).flatten().is_some();
        all.retain(|setting| !is_given(setting.key()) && !is_overridden(&given, setting.key()));
        Ok(all.into_iter().collect())
    }

    /// The scenario with those defaults spelt out.
    pub(crate) fn resolved(&self) -> Result<Map<String, Value>> {
        let mut scenario = self.scenario.clone();
        scenario.base.settings.extend(&self.defaults()?);
        scenario.written()
    }

    /// Changes with anything that changes the rows, and not with how the files were laid out.
    pub fn fingerprint(&self) -> String {
        self.hash(Nulls::Written)
    }

    /// The fingerprint as version 0.1.0 took it, which missed a `null` under `per_link`.
    pub(crate) fn fingerprint_without_nulls(&self) -> String {
        self.hash(Nulls::LeftOut)
    }

    /// Shards and resume files store the fingerprint, so this recipe is part of their format. It
    /// takes only the settings that are given, which lets later releases add keys.
    fn hash(&self, own_nulls: Nulls) -> String {
        let mut hash = Sha256::new();
        let mut add = |mut value: Value| {
            value.sort_all_objects();
            hash.update(value.to_string());
        };
        add(json!([self.scenario.name, self.scenario.models]));
        for axis in &self.axes {
            add(json!([axis.key.to_string(), axis.labels]));
        }
        for overlay in self.overlays() {
            // A swept null shows in its label.
            add(overlay.written(Nulls::LeftOut, own_nulls).into());
            add(overlay
                .topology
                .as_ref()
                .map(|topology| topology.contents())
                .into());
        }
        hash.finalize()[..8]
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }
}
