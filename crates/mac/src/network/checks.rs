//! What can be checked of a network before it is laid out.

use std::collections::HashSet;

use dcf_phy::Timing;
use dcf_radio::{Decoder, Fading, Power};

use crate::description::{Description, LinkEntry, MAX_HOPS, MAX_LINKS, MAX_NAMED_STATIONS, Name};
use crate::settings::require;
use crate::{NetworkBuilder, NetworkError, Profile, RateControl, SettingsError, StationId};

type Checked = Result<(), NetworkError>;

impl NetworkBuilder {
    pub(super) fn has_radios(&self) -> bool {
        let stations = &self.description.stations;
        stations
            .iter()
            .any(|station| station.settings.radio.is_some())
    }

    pub(super) fn check(&self) -> Checked {
        if !(1..=MAX_LINKS).contains(&self.description.links.len()) {
            return Err(NetworkError::LinkCount);
        }
        self.check_stations()?;
        let has_radios = self.has_radios();
        let mut names = HashSet::new();
        for link in &self.description.links {
            if !names.insert(&link.name) {
                return Err(NetworkError::RepeatedName(link.name.clone()));
            }
            self.check_route(link)?;
            self.check_settings(link, has_radios)?;
        }
        self.check_slots()?;
        self.check_short_frames()?;
        self.check_reception(has_radios)
            .map_err(NetworkError::Radio)?;
        if has_radios {
            self.check_radios()
        } else if self.signals.iter().all(Vec::is_empty) {
            Ok(())
        } else {
            Err(NetworkError::MixedRadios)
        }
    }

    fn check_reception(&self, has_radios: bool) -> Result<(), SettingsError> {
        let Description {
            fading, decoder, ..
        } = self.description;
        let without_radios = || "it needs signals in dBm; give those, or leave it out".into();
        require(
            has_radios || fading == Fading::None,
            "fading",
            without_radios,
        )?;
        require(
            has_radios || decoder == Decoder::default(),
            "decoder",
            without_radios,
        )?;
        fading.check().map_err(|error| SettingsError {
            field: "fading",
            problem: error.to_string(),
        })?;
        let gain = decoder.sinr_gain;
        require((-20.0..=20.0).contains(&gain.0), "sinr_gain", || {
            format!("{gain} is out of range; use -20 to 20 dB")
        })
    }

    fn check_stations(&self) -> Checked {
        let mut names = HashSet::new();
        for (id, station) in (0..).map(StationId).zip(&self.description.stations) {
            let at_station = |error| NetworkError::Station(self.description.called(id), error);
            station.settings.check().map_err(at_station)?;
            if let Name::Own(name) = &station.name
                && !names.insert(name)
            {
                return Err(NetworkError::RepeatedStationName(name.clone()));
            }
        }
        let owning_links = (self.description.stations.len() - names.len()) / 2;
        if names.len() + owning_links > MAX_NAMED_STATIONS {
            return Err(NetworkError::StationCount);
        }
        Ok(())
    }

    fn check_route(&self, link: &LinkEntry) -> Checked {
        let route = &link.route;
        if route.len() < 2 {
            return Err(NetworkError::ShortRoute(link.name.clone()));
        }
        if route.len() > MAX_HOPS + 1 {
            return Err(NetworkError::TooManyHops(link.name.clone()));
        }
        match (1..route.len()).find(|&at| route[..at].contains(&route[at])) {
            None => Ok(()),
            Some(at) => Err(NetworkError::RepeatedStation {
                link: link.name.clone(),
                station: self.description.called(route[at]),
            }),
        }
    }

    fn check_settings(&self, link: &LinkEntry, has_radios: bool) -> Checked {
        let settings = &link.settings;
        let is_fixed = settings.rate_control == RateControl::Fixed;
        settings
            .check()
            .and(require(has_radios || is_fixed, "rate_control", || {
                "it needs signals in dBm; give those, or use a fixed rate".into()
            }))
            .and(require(
                has_radios || !settings.narrows(),
                "bonding",
                || "it needs signals in dBm, which have channels; give those, or use static".into(),
            ))
            .map_err(|error| NetworkError::Settings(link.name.clone(), error))?;

        let first = &self.description.links[0];
        if settings.phy == first.settings.phy {
            return Ok(());
        }
        if settings.phy.band() != first.settings.phy.band() {
            return Err(NetworkError::MixedStandards(
                first.name.clone(),
                link.name.clone(),
            ));
        }
        let [ours, theirs] = [link, first].map(|link| link.settings.phy.timing());
        let common = |timing: Timing| {
            (
                timing.sifs,
                timing.aifs(0),
                timing.sensing_delay,
                timing.is_rounded,
            )
        };
        if common(ours) != common(theirs) {
            return Err(NetworkError::MixedTiming(
                first.name.clone(),
                link.name.clone(),
            ));
        }
        Ok(())
    }

    /// A network may have a short and a long slot, and each station one of them.
    fn check_slots(&self) -> Checked {
        let slot = |link: &LinkEntry| link.settings.phy.timing().slot;
        let mut examples: Vec<&LinkEntry> = Vec::new();
        let mut first_at = vec![None; self.description.stations.len()];
        for link in &self.description.links {
            if examples.iter().all(|other| slot(other) != slot(link)) {
                examples.push(link);
            }
            let mut sharing = link
                .route
                .iter()
                .map(|station| *first_at[station.index()].get_or_insert(link));
            let clashing = sharing.find(|other| slot(other) != slot(link));
            if let Some(other) = clashing.or(examples.get(2).map(|_| examples[0])) {
                return Err(NetworkError::MixedTiming(
                    other.name.clone(),
                    link.name.clone(),
                ));
            }
        }
        Ok(())
    }

    fn check_powers(&self) -> Checked {
        let whole = (0..).zip(&self.signals).flat_map(|(listener, heard)| {
            heard
                .iter()
                .map(move |signal| (listener, signal.transmitter, signal.how))
        });
        let by_width = self.signals_by_width.iter();
        let mut all = whole.chain(
            by_width.map(|(&(listener, transmitter, _), &power)| (listener, transmitter, power)),
        );
        match all.find(|&(.., power)| power.0.is_nan() || power > Power::STRONGEST_SIGNAL) {
            None => Ok(()),
            Some((listener, transmitter, _)) => Err(NetworkError::BadSignal {
                listener: self.description.called(StationId(listener)),
                talker: self.description.called(StationId(transmitter)),
            }),
        }
    }

    fn check_radios(&self) -> Checked {
        if self.description.profile == Profile::Ns2 {
            return Err(NetworkError::ProfileLacksRadio);
        }
        if !self.groups.is_empty() || !self.receptions.iter().all(Vec::is_empty) {
            return Err(NetworkError::MixedRadios);
        }
        let description = &self.description;
        let mut channels = Vec::new();
        for (id, station) in (0..).map(StationId).zip(&description.stations) {
            let radio = station.settings.radio.ok_or(NetworkError::MixedRadios)?;
            radio
                .check()
                .map_err(|error| NetworkError::Station(description.called(id), error))?;
            channels.push(radio.channel);
        }
        self.check_powers()?;
        for link in &description.links {
            let phy = link.settings.phy;
            let primary = channels[link.route[0].index()].primary();
            let fits = |station: &StationId| {
                let channel = channels[station.index()];
                channel.primary() == primary
                    && channel.band() == phy.band()
                    && (channel.width() >= phy.width() || link.settings.is_idle())
            };
            if let Some(&station) = link.route.iter().find(|station| !fits(station)) {
                return Err(NetworkError::WrongChannel {
                    link: link.name.clone(),
                    station: description.called(station),
                });
            }
        }
        Ok(())
    }
}
