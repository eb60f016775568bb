//! What can be checked of a network before it is laid out.

use std::collections::HashSet;

use dcf_radio::Power;

use super::builder::{Link, MAX_HOPS, MAX_LINKS, MAX_NAMED_STATIONS, Name};
use crate::settings::require;
use crate::{NetworkBuilder, NetworkError, Profile, RateControl, StationId};

type Checked = Result<(), NetworkError>;

impl NetworkBuilder {
    pub(super) fn has_radios(&self) -> bool {
        let stations = &self.roster.stations;
        stations
            .iter()
            .any(|station| station.settings.radio.is_some())
    }

    pub(super) fn check(&self) -> Checked {
        if !(1..=MAX_LINKS).contains(&self.roster.links.len()) {
            return Err(NetworkError::LinkCount);
        }
        self.check_stations()?;
        let has_radios = self.has_radios();
        let mut names = HashSet::new();
        for link in &self.roster.links {
            if !names.insert(&link.name) {
                return Err(NetworkError::RepeatedName(link.name.clone()));
            }
            self.check_route(link)?;
            self.check_settings(link, has_radios)?;
        }
        if has_radios {
            self.check_radios()
        } else if self.signals.iter().all(Vec::is_empty) {
            Ok(())
        } else {
            Err(NetworkError::MixedRadios)
        }
    }

    fn check_stations(&self) -> Checked {
        let mut names = HashSet::new();
        for station in &self.roster.stations {
            if let Name::Own(name) = &station.name
                && !names.insert(name)
            {
                return Err(NetworkError::RepeatedStationName(name.clone()));
            }
        }
        let owning_links = (self.roster.stations.len() - names.len()) / 2;
        if names.len() + owning_links > MAX_NAMED_STATIONS {
            return Err(NetworkError::StationCount);
        }
        Ok(())
    }

    fn check_route(&self, link: &Link) -> Checked {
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
                station: self.roster.called(route[at]),
            }),
        }
    }

    fn check_settings(&self, link: &Link, has_radios: bool) -> Checked {
        let settings = &link.settings;
        let is_fixed = settings.rate_control == RateControl::Fixed;
        settings
            .check()
            .and(require(has_radios || is_fixed, "rate_control", || {
                "it needs signals in dBm; give those, or use a fixed rate".into()
            }))
            .map_err(|error| NetworkError::Settings(link.name.clone(), error))?;

        let first = &self.roster.links[0];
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
        if ours.slot != theirs.slot || ours.sifs != theirs.sifs {
            return Err(NetworkError::MixedTiming(
                first.name.clone(),
                link.name.clone(),
            ));
        }
        Ok(())
    }

    fn check_radios(&self) -> Checked {
        if self.profile == Profile::Ns2 {
            return Err(NetworkError::ProfileLacksRadio);
        }
        if !self.groups.is_empty() || !self.receptions.iter().all(Vec::is_empty) {
            return Err(NetworkError::MixedRadios);
        }
        let roster = &self.roster;
        let mut channels = Vec::new();
        for (id, station) in (0..).map(StationId).zip(&roster.stations) {
            let radio = station.settings.radio.ok_or(NetworkError::MixedRadios)?;
            radio
                .check()
                .map_err(|error| NetworkError::Station(roster.called(id), error))?;
            channels.push(radio.channel);
            for signal in &self.signals[id.index()] {
                if signal.how.0.is_nan() || signal.how > Power::STRONGEST_SIGNAL {
                    return Err(NetworkError::BadSignal {
                        listener: roster.called(id),
                        talker: roster.called(StationId(signal.talker)),
                    });
                }
            }
        }
        for link in &roster.links {
            let phy = link.settings.phy;
            let primary = channels[link.route[0].index()].primary();
            let fits = |station: &StationId| {
                let channel = channels[station.index()];
                channel.primary() == primary
                    && channel.band() == phy.band()
                    && channel.width() >= phy.width()
            };
            if let Some(&station) = link.route.iter().find(|station| !fits(station)) {
                return Err(NetworkError::WrongChannel {
                    link: link.name.clone(),
                    station: roster.called(station),
                });
            }
        }
        Ok(())
    }
}
