//! Stations and links as the engine reads them.

mod contenders;
mod numbering;
mod plan;
mod roles;
mod timetables;

use std::collections::BTreeMap;
use std::sync::Arc;

use dcf_phy::Width;
use dcf_radio::Db;

pub(crate) use self::contenders::ContenderPlan;
pub(crate) use self::numbering::Numbering;
pub(crate) use self::plan::{BeaconPlan, HopPlan};
pub(crate) use self::roles::Role;
use self::timetables::Timetables;
use crate::description::{Description, Name};
use crate::ids::HopId;
use crate::profile::Rules;
use crate::random::Identity;
use crate::timetable::Timetable;
use crate::{Hop, LinkSettings, NetworkError, StationId};

#[derive(Debug)]
pub(crate) struct Layout {
    pub rules: Rules,
    pub description: Description,
    pub hops: Vec<Hop>,
    /// By hop.
    pub plans: Vec<HopPlan>,
    pub contenders: Vec<ContenderPlan>,
    /// In the order of their stations.
    pub beacons: Vec<BeaconPlan>,
    /// Which station each of the engine's is.
    pub ids: Vec<StationId>,
    /// By station.
    pub roles: Vec<Role>,
    pub timetables: Arc<[Timetable]>,
    /// By cell.
    pub access_points: BTreeMap<u32, StationId>,
}

impl Layout {
    /// `snr` gives that of a PPDU of some width from one station to another, by their numbers.
    pub fn new(
        description: Description,
        mut hops: Vec<Hop>,
        numbering: Numbering,
        snr: impl Fn(u32, u32, Width) -> Option<Db>,
    ) -> Result<Self, NetworkError> {
        let rules = description.common_rules();
        let plan = |hop| HopPlan::new(&description, &numbering, hop);
        let mut plans: Vec<_> = hops.iter().map(plan).collect();
        let contenders = contenders::assign(&description, &hops, &mut plans, &rules)?;
        let roles = roles::gather(&description, &numbering.ids, &hops, &plans, &contenders)?;

        let mut timetables = Timetables::new(&description);
        for (hop, plan) in hops.iter_mut().zip(&mut plans) {
            hop.snr = snr(plan.from, plan.to, hop.phy.width());
            let power_cut = roles[plan.from as usize].power_cut;
            timetables.assign(description.settings(hop), power_cut, hop, plan);
        }
        let beacons_of = |(station, (&id, role)): (u32, (_, &Role))| {
            let settings = description.station(id).beacons?;
            let phy = description.links[role.link].settings.phy;
            Some(BeaconPlan {
                station,
                settings,
                timetable: timetables.of_beacons(phy, settings.bytes),
            })
        };
        let stations = (0..).zip(numbering.ids.iter().zip(&roles));
        Ok(Self {
            beacons: stations.filter_map(beacons_of).collect(),
            rules,
            access_points: description.access_points(),
            description,
            hops,
            plans,
            contenders,
            ids: numbering.ids,
            roles,
            timetables: timetables.all.into(),
        })
    }

    /// How many stations contend. They come first.
    pub fn contending_stations(&self) -> usize {
        self.roles.partition_point(Role::contends)
    }

    pub fn hop_ids(&self) -> impl Iterator<Item = HopId> + use<> {
        (0..self.hops.len()).map(HopId::new)
    }

    /// The number that the beacons with this `index` have in place of a hop's, after all of those.
    pub fn beacon_hop(&self, index: usize) -> HopId {
        HopId::new(self.hops.len() + index)
    }

    /// The settings of a hop's link, with the size of the hop's own MSDUs.
    pub fn settings(&self, hop: HopId) -> LinkSettings {
        self.description.settings(&self.hops[hop])
    }

    pub fn all_links(&self, holds: impl Fn(&LinkSettings) -> bool) -> bool {
        let mut links = self.description.links.iter();
        links.all(|link| holds(&link.settings))
    }

    /// What the random numbers of a station follow from.
    pub fn identity(&self, station: StationId, seed: u64, replication: u64) -> Identity {
        match &self.description.stations[station.index()].name {
            Name::Own(name) => Identity::of_station(seed, replication, name),
            Name::End(end) => {
                let link = &self.description.links[end.link()].name;
                Identity::new(seed, replication, link, end.is_receiver())
            }
        }
    }

    /// Those of a hop follow from its link's name, its direction and its step.
    pub fn identity_of_hop(&self, hop: HopId, seed: u64, replication: u64) -> Identity {
        let hop = &self.hops[hop];
        let name = &self.description.links[hop.link].name;
        Identity::new(seed, replication, name, hop.is_reverse).part(hop.step as u64)
    }
}
