//! Which contenders each station has, and with what parameters.

use std::collections::BTreeMap;

use dcf_phy::{AccessCategory, Duration};

use super::builder::Roster;
use super::layout::HopPlan;
use crate::backoff::Counting;
use crate::{Access, Contention, Hop, NetworkError, StationId};

#[derive(Debug, Clone, Copy)]
pub(crate) struct ContenderPlan {
    pub station: u32,
    pub category: AccessCategory,
    pub counting: Counting,
    pub contention: Contention,
    /// The first hop that it serves.
    pub first_hop: u32,
}

/// Lists the contenders by station, highest category first, and tells each hop which is its own.
pub(super) fn assign(
    roster: &Roster,
    overrides: &BTreeMap<(StationId, AccessCategory), Contention>,
    hops: &[Hop],
    plans: &mut [HopPlan],
    slot: Duration,
) -> Result<Vec<ContenderPlan>, NetworkError> {
    let link = |hop: usize| &roster.links[hops[hop].link];
    let category = |hop: usize| link(hop).settings.contending_category();
    let precedence = |hop: usize| {
        (
            hops[hop].is_reverse,
            link(hop).settings.access == Access::Dcf,
        )
    };
    let mut order: Vec<(u32, usize)> = plans.iter().map(|plan| plan.from).zip(0..).collect();
    order.sort_by_key(|&(station, hop)| {
        (station, std::cmp::Reverse(category(hop)), precedence(hop))
    });

    let mut contenders = Vec::new();
    for sent in order.chunk_by(|a, b| a.0 == b.0) {
        let uses_edca = sent
            .iter()
            .any(|&(_, hop)| link(hop).settings.access == Access::Edca);
        let access = if uses_edca { Access::Edca } else { Access::Dcf };
        for served in sent.chunk_by(|a, b| category(a.1) == category(b.1)) {
            let (station, first) = served[0];
            let id = hops[first].from;
            let mut contention = link(first).settings.contention();
            if let Some(&set) = overrides.get(&(id, category(first))) {
                set.check(access, slot)
                    .map_err(|error| NetworkError::Station(roster.called(id), error))?;
                contention = set;
            } else {
                let equals = served
                    .iter()
                    .filter(|&&(_, hop)| precedence(hop) == precedence(first));
                for &(_, other) in equals {
                    if let Some(field) = contention.difference(&link(other).settings.contention()) {
                        return Err(NetworkError::Disagreement {
                            station: roster.called(id),
                            field,
                            links: [first, other].map(|hop| link(hop).name.clone()),
                        });
                    }
                }
            }
            for &(_, hop) in served {
                plans[hop].contender = contenders.len() as u32;
            }
            contenders.push(ContenderPlan {
                station,
                category: category(first),
                counting: Counting {
                    access,
                    aifsn: contention.aifsn as u8,
                },
                contention,
                first_hop: first as u32,
            });
        }
    }
    Ok(contenders)
}
