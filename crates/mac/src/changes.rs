//! What can be changed while a simulation runs: windows, loads and rates.

use dcf_phy::{AccessCategory, Phy, TxVector};

use crate::ids::{ContenderId, HopId};
use crate::layout::Layout;
use crate::settings::{check_windows, require};
use crate::simulation::on_engine;
use crate::timetable::Timetable;
use crate::traffic::mean_gap_nanos;
use crate::{LinkSettings, RateControl, SettingsError, Simulation, StationId, Traffic};

fn settings_of(layout: &Layout, link: usize) -> Result<LinkSettings, SettingsError> {
    let links = &layout.description.links;
    require(link < links.len(), "link", || {
        format!("there is no link {link}; use 0 to {}", links.len() - 1)
    })?;
    Ok(links[link].settings)
}

/// Those of its data in order, and then those of TCP's ACKs.
fn hops_of(layout: &Layout, link: usize) -> impl Iterator<Item = HopId> {
    [false, true].into_iter().flat_map(move |is_reverse| {
        let first = layout
            .hops
            .partition_point(|hop| (hop.is_reverse, hop.link) < (is_reverse, link));
        let end = layout
            .hops
            .partition_point(|hop| (hop.is_reverse, hop.link) <= (is_reverse, link));
        (first..end).map(HopId::new)
    })
}

/// A link without a load has no say in how its stations are set up, so they may not suit it.
fn suits_its_stations(layout: &Layout, link: usize) -> bool {
    let links = &layout.description.links;
    let needs = |of: &LinkSettings| (of.phy.standard(), of.phy.width(), of.access);
    let mut sharing = links
        .iter()
        .filter(|other| other.route.iter().any(|at| links[link].route.contains(at)));
    sharing.all(|other| needs(&other.settings) == needs(&links[link].settings))
}

impl Simulation<'_> {
    /// The mean time between arrivals, if [`set_load`](Self::set_load) can take these.
    fn gap_for_load(&self, link: usize, rate_mbps: f64) -> Result<f64, SettingsError> {
        let layout = &self.network.layout;
        let mut settings = settings_of(layout, link)?;
        let is_cbr_or_poisson = matches!(
            settings.traffic,
            Traffic::Cbr { .. } | Traffic::Poisson { .. }
        );
        require(is_cbr_or_poisson, "rate_mbps", || {
            "only cbr and poisson traffic has a load; start the simulation with one of those".into()
        })?;
        require(
            !settings.is_idle() || suits_its_stations(layout, link),
            "rate_mbps",
            || {
                "it started without a load, so its stations are set up for links with another PHY; start it with a small load".into()
            },
        )?;
        settings.traffic = Traffic::Cbr { rate_mbps };
        settings.check()?;
        Ok(mean_gap_nanos(&settings, rate_mbps))
    }

    /// Fails as [`set_load`](Self::set_load) would, and changes nothing.
    pub fn check_load(&self, link: usize, rate_mbps: f64) -> Result<(), SettingsError> {
        self.gap_for_load(link, rate_mbps).map(drop)
    }

    /// Changes what a link with CBR or Poisson traffic is offered. The frames in its queue stay.
    pub fn set_load(&mut self, link: usize, rate_mbps: f64) -> Result<(), SettingsError> {
        let gap = self.gap_for_load(link, rate_mbps)?;
        for hop in hops_of(&self.network.layout, link).take(1) {
            on_engine!(&mut self.engine, engine => engine.set_mean_gap(hop, gap));
        }
        Ok(())
    }

    /// The vector of each hop, if [`set_rate`](Self::set_rate) can take these.
    fn vectors_for(&self, link: usize, phy: Phy) -> Result<Vec<(HopId, TxVector)>, SettingsError> {
        let layout = &self.network.layout;
        let mut settings = settings_of(layout, link)?;
        require(
            settings.rate_control == RateControl::Fixed,
            "rate_control",
            || "the link chooses its own rate; start the simulation with a fixed one".into(),
        )?;
        settings.phy = phy;
        settings.check()?;
        let phy = phy.with_airtime_formula(layout.description.profile.airtime_formula());
        let vector_of = |hop: HopId| {
            let mut ladder = layout.timetables[layout.plans[hop].ladder.clone()].iter();
            let table = ladder
                .find(|table| table.framing.phy == phy)
                .ok_or_else(|| SettingsError {
                    field: "phy",
                    problem: "the network was not built for this rate; start a new simulation"
                        .into(),
                })?;
            // An A-MSDU that has been packed is never packed again.
            let holds_amsdu = |table: &Timetable| table.packer.room();
            let at_start = &layout.timetables[layout.plans[hop].timetable];
            require(
                holds_amsdu(table) == holds_amsdu(at_start),
                "amsdu_bytes",
                || {
                    "at one of the two rates an A-MSDU would be too long for a PPDU; start the simulation with shorter ones".into()
                },
            )?;
            Ok((hop, table.vector()))
        };
        hops_of(layout, link).map(vector_of).collect()
    }

    /// Fails as [`set_rate`](Self::set_rate) would, and changes nothing.
    pub fn check_rate(&self, link: usize, phy: Phy) -> Result<(), SettingsError> {
        self.vectors_for(link, phy).map(drop)
    }

    /// Gives a link with a fixed rate its own `phy` at [another speed](Phy::at_each_speed), from its
    /// next exchange on. The builder must have [let rates change](crate::NetworkBuilder::let_rates_change).
    pub fn set_rate(&mut self, link: usize, phy: Phy) -> Result<(), SettingsError> {
        for (hop, vector) in self.vectors_for(link, phy)? {
            on_engine!(&mut self.engine, engine => engine.set_vector(hop, vector));
        }
        Ok(())
    }

    /// Changes the windows of every contender that serves `link`, and so of the links that share
    /// those. A backoff that has been drawn runs on.
    pub fn set_windows(
        &mut self,
        link: usize,
        cw_min: u32,
        cw_max: u32,
    ) -> Result<(), SettingsError> {
        let layout = &self.network.layout;
        settings_of(layout, link)?;
        check_windows(cw_min, cw_max, layout.rules.long_slot)?;
        for hop in hops_of(layout, link) {
            on_engine!(&mut self.engine, engine => engine.set_windows(layout.plans[hop].contender, cw_min, cw_max));
        }
        Ok(())
    }

    /// As [`set_windows`](Self::set_windows), for one of a station's contenders. The DCF's counts
    /// as best effort.
    pub fn set_station_windows(
        &mut self,
        station: StationId,
        category: AccessCategory,
        cw_min: u32,
        cw_max: u32,
    ) -> Result<(), SettingsError> {
        let layout = &self.network.layout;
        check_windows(cw_min, cw_max, layout.rules.long_slot)?;
        let contender = layout.contenders.iter().position(|contender| {
            layout.ids[contender.station as usize] == station && contender.category == category
        });
        let contender = contender.ok_or_else(|| SettingsError {
            field: "category",
            problem: format!("the station sends nothing as {category}; name one that does"),
        })?;
        on_engine!(&mut self.engine, engine => engine.set_windows(ContenderId::new(contender), cw_min, cw_max));
        Ok(())
    }
}
