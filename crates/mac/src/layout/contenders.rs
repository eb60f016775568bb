//! Which contenders each station has, and with what parameters.

use std::cmp::Reverse;

use dcf_phy::{AccessCategory, Duration};

use super::plan::HopPlan;
use crate::description::{Description, LinkEntry};
use crate::edca::backoff::Counting;
use crate::ids::{ContenderId, HopId};
use crate::profile::Rules;
use crate::{Access, Contention, Hop, NetworkError};

#[derive(Debug, Clone, Copy)]
pub(crate) struct ContenderPlan {
    pub station: u32,
    pub category: AccessCategory,
    pub counting: Counting,
    pub contention: Contention,
    /// The first hop that it serves.
    pub first_hop: HopId,
}

/// A hop, as it bears on its contender.
#[derive(Clone, Copy)]
struct Served<'a> {
    id: HopId,
    hop: &'a Hop,
    link: &'a LinkEntry,
    station: u32,
    category: AccessCategory,
}

impl Served<'_> {
    fn slot(&self) -> Duration {
        self.link.settings.phy.timing().slot
    }

    /// Where hops ask for different parameters, the lowest prevails.
    fn precedence(&self) -> (bool, bool, bool) {
        let settings = &self.link.settings;
        (
            settings.is_idle(),
            self.hop.is_reverse,
            settings.access == Access::Dcf,
        )
    }
}

/// A station uses EDCA if any of its hops does. Idle ones count only if it has no others.
fn access_of(hops: &[Served]) -> Access {
    let claim = |hop: &Served| (!hop.link.settings.is_idle(), hop.link.settings.access);
    let strongest = hops.iter().map(claim).max();
    strongest.map_or(Access::Dcf, |(_, access)| access)
}

/// The parameters of a contender, whose hops are in order of precedence.
fn contention_of(
    description: &Description,
    hops: &[Served],
    access: Access,
) -> Result<Contention, NetworkError> {
    let first = &hops[0];
    let station = || description.called(first.hop.from);
    if let Some(&set) = description
        .contention
        .get(&(first.hop.from, first.category))
    {
        let checked = set.check(access, first.link.settings.phy.timing());
        checked.map_err(|error| NetworkError::Station(station(), error))?;
        return Ok(set);
    }
    let contention = first.link.settings.contention();
    let equals = hops
        .iter()
        .filter(|hop| hop.precedence() == first.precedence());
    for other in equals {
        if let Some(field) = contention.difference(&other.link.settings.contention()) {
            return Err(NetworkError::Disagreement {
                station: station(),
                field,
                links: [first, other].map(|hop| hop.link.name.clone()),
            });
        }
    }
    Ok(contention)
}

/// Lists the contenders by station, highest category first, and tells each hop which is its own.
pub(super) fn assign(
    description: &Description,
    hops: &[Hop],
    plans: &mut [HopPlan],
    rules: &Rules,
) -> Result<Vec<ContenderPlan>, NetworkError> {
    let served = |(index, hop): (usize, _)| {
        let Hop { link, .. } = hops[index];
        let link = &description.links[link];
        Served {
            id: HopId::new(index),
            hop,
            link,
            station: plans[index].from,
            category: link.settings.contending_category(),
        }
    };
    let mut all: Vec<Served> = hops.iter().enumerate().map(served).collect();
    all.sort_by_key(|hop| hop.station);

    let mut contenders = Vec::new();
    for of_station in all.chunk_by_mut(|a, b| a.station == b.station) {
        let access = access_of(of_station);
        if access == Access::Dcf {
            for hop in &mut *of_station {
                hop.category = AccessCategory::BestEffort;
            }
        }
        of_station.sort_by_key(|hop| (Reverse(hop.category), hop.precedence()));
        for served in of_station.chunk_by(|a, b| a.category == b.category) {
            let contention = contention_of(description, served, access)?;
            for hop in served {
                plans[hop.id.index()].contender = ContenderId::new(contenders.len());
            }
            contenders.push(ContenderPlan {
                station: served[0].station,
                category: served[0].category,
                counting: Counting {
                    access,
                    aifsn: contention.aifsn as u8,
                    has_long_slot: served[0].slot() > rules.slot,
                },
                contention,
                first_hop: served[0].id,
            });
        }
    }
    Ok(contenders)
}
