//! Changing a simulation that runs. Each change is checked for all that it concerns before it is made
//! for any, so a refusal changes nothing.

use dcf_mac::SettingsError;
use dcf_phy::Phy;

use super::Simulation;
use crate::error::{At, Error, Result, refuse};
use crate::plan::{Link, describe_phy, mbps_of_frames};
use crate::scenario::key_path::{KeyPath, Owner};
use crate::scenario::keys::{Key, Setting};
use crate::scenario::value;

const CHANGEABLE: [Key; 6] = [
    Key::CwMin,
    Key::CwMax,
    Key::OfferedRate,
    Key::OfferedFrames,
    Key::DataRate,
    Key::Mcs,
];

/// A link or a station; or else all.
type Target = Option<(Owner, usize)>;
type Engine = dcf_mac::Simulation<'static>;

/// The link's PHY at the data rate or MCS of `setting`.
fn at_speed(link: &Link, setting: &Setting) -> Result<Phy> {
    let speed = |phy: &Phy| match phy.mcs() {
        Some(mcs) => Setting::Mcs(mcs.index().into()),
        None => Setting::DataRate(phy.data_mode().mbps()),
    };
    let all = || link.mac.phy.at_each_speed();
    all().find(|phy| speed(phy) == *setting).ok_or_else(|| {
        let choices = Vec::from_iter(all().map(|phy| speed(&phy).written().to_string()));
        Error::input(format!(
            "a link that started on {} can change only to these values of {}: {}",
            describe_phy(link.mac.phy),
            speed(&link.mac.phy).key(),
            choices.join(", ")
        ))
    })
}

impl Simulation {
    /// Changes a key from now on: for all, or under `per_link` or `per_station` for one.
    ///
    /// | Keys | Change |
    /// |---|---|
    /// | `mac.cw_min`, `mac.cw_max` | The windows, which links that share a contender share |
    /// | `traffic.rate_mbps`, `traffic.frames_per_s` | The load of links with `cbr` or `poisson` traffic |
    /// | `phy.data_rate_mbps`, `phy.mcs` | The rate of links that have a fixed one, from their next exchange |
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let path = KeyPath::parse(key)?;
        let (target, key) = match &path {
            KeyPath::Setting(setting) => (None, setting.key),
            KeyPath::Own(owner, name, setting) => {
                let at = self.point.roster().index(*owner).find(name).at(&path)?;
                (Some((*owner, at)), setting.and_then(|setting| setting.key))
            }
            _ => (None, None),
        };
        let Some(key) = key.filter(|key| CHANGEABLE.contains(key)) else {
            let keys = CHANGEABLE.map(|key| key.to_string());
            refuse!(
                "{path}: only {} can change while a simulation runs; start a new one",
                keys.join(", ")
            );
        };
        let Some(setting) = key.read(&value::argument(value)?).at(&path)? else {
            refuse!("{path}: give a number");
        };
        match setting {
            Setting::OfferedRate(mbps) => self.set_loads(target, |_| mbps),
            Setting::OfferedFrames(frames) => {
                self.set_loads(target, |link| mbps_of_frames(&link.mac, frames))
            }
            Setting::DataRate(_) | Setting::Mcs(_) => self.set_rates(target, &setting),
            _ => self.set_windows(target, &setting),
        }
        .at(&path)
    }

    /// As in a scenario, a station's setting is for every link that it is part of.
    fn links_of(&self, target: Target) -> Result<Vec<usize>> {
        let routes = &self.point.roster().routes;
        let links = Vec::from_iter((0..routes.len()).filter(|&link| match target {
            Some((Owner::Link, at)) => link == at,
            Some((Owner::Station, at)) => routes[link].contains(&at),
            None => true,
        }));
        if links.is_empty() {
            refuse!("this station has no links; name one that does");
        }
        Ok(links)
    }

    /// Has the engine of each link `check` its value, and then `set` it.
    fn change_links<T: Copy>(
        &mut self,
        values: &[(usize, T)],
        check: fn(&Engine, usize, T) -> Result<(), SettingsError>,
        set: fn(&mut Engine, usize, T) -> Result<(), SettingsError>,
    ) -> Result<()> {
        let mut places = vec![(0, 0); self.point.links.len()];
        for (at, (part, _)) in self.parts.iter().enumerate() {
            (0..)
                .zip(&part.links)
                .for_each(|(in_part, &link)| places[link] = (at, in_part));
        }
        let refusal = |link, error: SettingsError| {
            Error::input(format!(
                "link `{}`: {}",
                self.point.name(link),
                error.problem
            ))
        };
        for &(link, value) in values {
            let (part, in_part) = places[link];
            check(&self.parts[part].1, in_part, value).map_err(|error| refusal(link, error))?;
        }
        values.iter().try_for_each(|&(link, value)| {
            let (part, in_part) = places[link];
            set(&mut self.parts[part].1, in_part, value).map_err(|error| refusal(link, error))
        })
    }

    fn set_loads(&mut self, target: Target, mbps: impl Fn(&Link) -> f64) -> Result<()> {
        let mut links = self.links_of(target)?;
        // As in a scenario, a load passes over saturated links if there are others.
        let has_load = |&link: &usize| self.point.links[link].offered_mbps().is_some();
        if links.iter().any(has_load) {
            links.retain(has_load);
        }
        let loads = Vec::from_iter(
            links
                .into_iter()
                .map(|link| (link, mbps(&self.point.links[link]))),
        );
        self.change_links(&loads, Engine::check_load, Engine::set_load)
    }

    fn set_rates(&mut self, target: Target, setting: &Setting) -> Result<()> {
        let phy_of = |link: usize| Ok((link, at_speed(&self.point.links[link], setting)?));
        let phys: Vec<_> = self
            .links_of(target)?
            .into_iter()
            .map(phy_of)
            .collect::<Result<_>>()?;
        self.change_links(&phys, Engine::check_rate, Engine::set_rate)
    }

    fn set_windows(&mut self, target: Target, setting: &Setting) -> Result<()> {
        let senders = &self.point.layout.senders;
        let is_meant = |&sender: &usize| match target {
            Some((Owner::Link, at)) => senders[sender].links.contains(&at),
            Some((Owner::Station, at)) => senders[sender].station == at,
            None => true,
        };
        let changed = |sender| Ok((sender, self.windows_with(sender, setting)?));
        let changes: Vec<_> = (0..senders.len())
            .filter(is_meant)
            .map(changed)
            .collect::<Result<_>>()?;
        if changes.is_empty() {
            refuse!("this station sends no data; name one that does");
        }
        changes
            .into_iter()
            .try_for_each(|(sender, windows)| self.apply(sender, windows))
    }

    fn windows_with(&self, sender: usize, setting: &Setting) -> Result<dcf_mac::Contention> {
        let mut contention = self.point.contention(sender);
        match *setting {
            Setting::CwMin(window) => contention.cw_min = window,
            Setting::CwMax(window) => contention.cw_max = window,
            _ => {}
        }
        let mut mac = self.point.links[self.point.layout.senders[sender].links[0]].mac;
        (mac.cw_min, mac.cw_max) = (contention.cw_min, contention.cw_max);
        mac.check().map_err(Error::input)?;
        Ok(contention)
    }

    fn apply(&mut self, sender: usize, windows: dcf_mac::Contention) -> Result<()> {
        self.point.set_contention(sender, windows);
        let sender = &self.point.layout.senders[sender];
        let link = sender.links[0];
        let (cw_min, cw_max) = (windows.cw_min, windows.cw_max);
        for (part, simulation) in &mut self.parts {
            let Ok(in_part) = part.links.binary_search(&link) else {
                continue;
            };
            let station = part
                .id_of(sender.station)
                .filter(|_| self.point.roster().has_named_stations);
            let changed = match station {
                Some(id) => simulation.set_station_windows(
                    id,
                    self.point.links[link].mac.category,
                    cw_min,
                    cw_max,
                ),
                None => simulation.set_windows(in_part, cw_min, cw_max),
            };
            changed.map_err(Error::input)?;
        }
        Ok(())
    }
}
