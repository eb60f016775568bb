//! What the medium needs to know of a station, gathered from the links that pass through it.

use dcf_phy::Duration;

use super::ContenderPlan;
use super::builder::Roster;
use super::layout::HopPlan;
use crate::backoff::Counting;
use crate::frame::Format;
use crate::profile::Rules;
use crate::{Decibels, Hop, NetworkError, Protection};

#[derive(Debug, Clone)]
pub(crate) struct Role {
    /// The stations that it exchanges frames with, in order.
    pub peers: Vec<u32>,
    /// The hops that end at it.
    pub incoming: Vec<u32>,
    pub contenders: u8,
    /// That of its first contender. A station without one takes a peer's.
    pub counting: Counting,
    /// Whether it is sent RTSs, which it answers only with its NAV clear.
    pub answers_rts: bool,
    /// The newest that it decodes.
    pub format: Format,
    /// From the end of a frame that it did not decode until its AIFS starts.
    pub eifs_delay: Duration,
    pub capture: Option<Decibels>,
}

impl Role {
    /// Whether it matters what it makes of the frames for other stations.
    pub fn overhears(&self) -> bool {
        self.contenders > 0 || self.answers_rts
    }
}

/// The roles of the stations that have links.
pub(super) fn gather(
    roster: &Roster,
    hops: &[Hop],
    plans: &[HopPlan],
    contenders: &[ContenderPlan],
    rules: &Rules,
) -> Result<Vec<Role>, NetworkError> {
    // Each station's role, and the first link that it serves.
    let mut roles: Vec<Option<(Role, usize)>> = vec![None; roster.stations.len()];
    for (index, (hop, plan)) in (0..).zip(hops.iter().zip(plans)) {
        let settings = &roster.links[hop.link].settings;
        let alone = Role {
            peers: Vec::new(),
            incoming: Vec::new(),
            contenders: 0,
            counting: contenders[plan.contender as usize].counting,
            answers_rts: false,
            format: Format::of(settings.phy.standard()),
            eifs_delay: rules.eifs_delay(settings.phy.timing().eifs),
            capture: settings.capture,
        };
        for (id, station, peer) in [(hop.from, plan.from, plan.to), (hop.to, plan.to, plan.from)] {
            let (role, first) =
                roles[station as usize].get_or_insert_with(|| (alone.clone(), hop.link));
            if role.capture != alone.capture {
                return Err(NetworkError::Disagreement {
                    station: roster.called(id),
                    field: "capture",
                    links: [*first, hop.link].map(|link| roster.links[link].name.clone()),
                });
            }
            role.peers.push(peer);
            role.format = role.format.max(alone.format);
            role.eifs_delay = role.eifs_delay.max(alone.eifs_delay);
            if station == plan.to {
                role.incoming.push(index);
                role.answers_rts |= settings.rts || settings.protection == Protection::Rts;
            }
        }
    }
    let mut roles: Vec<Role> = roles.into_iter().flatten().map(|(role, _)| role).collect();
    for role in &mut roles {
        role.peers.sort_unstable();
        role.peers.dedup();
    }
    for contender in contenders.iter().rev() {
        let role = &mut roles[contender.station as usize];
        role.contenders += 1;
        role.counting = contender.counting;
    }
    Ok(roles)
}
