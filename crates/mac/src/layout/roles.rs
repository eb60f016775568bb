//! What the medium needs to know of a station, gathered from the links that pass through it.

use dcf_phy::{Duration, Mcs, TxVector};
use dcf_radio::{Db, Dbm};

use super::contenders::ContenderPlan;
use super::plan::HopPlan;
use crate::description::Description;
use crate::edca::backoff::Counting;
use crate::frame::Format;
use crate::ids::HopId;
use crate::{Decibels, Frame, Hop, NetworkError, PauseAfter, Profile, StationId, StationSettings};

#[derive(Debug, Clone)]
pub(crate) struct Role {
    /// The stations that it exchanges frames with, in order.
    pub peers: Vec<u32>,
    /// The hops that end at it.
    pub incoming: Vec<HopId>,
    /// Those for data.
    contenders: u8,
    sends_beacons: bool,
    pub pause: Duration,
    pub pause_after: PauseAfter,
    /// The first link that it serves, or for a station without any the network's first.
    pub link: usize,
    /// That of its first contender. A station without one takes a peer's.
    pub counting: Counting,
    /// Whether it is sent RTSs, which it answers only with its NAV clear.
    pub answers_rts: bool,
    /// The newest that it decodes.
    pub format: Format,
    /// From the end of a frame that it did not decode until its AIFS starts.
    pub eifs_delay: Duration,
    pub capture: Option<Decibels>,
    /// Whether the width of its CTSs follows its secondary channels.
    pub negotiates_width: bool,
    /// The most that it sends or receives.
    streams: u8,
    /// 0 for none, as at any station before 802.11ax.
    pub bss_color: u8,
    /// Only a station with a colour has one.
    pub obss_pd: Option<Dbm>,
    /// How far below its full power it sends after it has ignored a PPDU.
    pub power_cut: Db,
}

impl Role {
    /// Whether it ever seeks the medium.
    pub fn contends(&self) -> bool {
        self.contenders > 0 || self.sends_beacons
    }

    /// Beacons are a contender of their own. A pause is kept with those of such a station too.
    pub fn has_several_contenders(&self) -> bool {
        self.contenders > 1
            || self.sends_beacons
            || (self.contends() && self.pause > Duration::ZERO)
    }

    /// Whether it matters what it makes of the frames for other stations.
    pub fn overhears(&self) -> bool {
        self.contends() || self.answers_rts
    }

    /// How it sends a `frame` that is no response, under its power limit or not.
    pub fn vector(&self, frame: &Frame, is_limited: bool) -> TxVector {
        let vector = match frame.format.has_bss_color() {
            true => frame.vector.with_bss_color(self.bss_color),
            false => frame.vector,
        };
        vector.with_power_cut(if is_limited { self.power_cut.0 } else { 0.0 })
    }

    fn take_color(&mut self, station: &StationSettings, profile: Profile) {
        if let Some(radio) = station.radio
            && radio.bss_color != 0
            && self.format.has_bss_color()
        {
            (self.bss_color, self.obss_pd) = (radio.bss_color, radio.obss_pd);
            self.power_cut = radio.power_cut(profile, station.is_ap, self.streams);
        }
    }
}

/// The roles of the stations with these `ids`, which have links or beacons.
pub(super) fn gather(
    description: &Description,
    ids: &[StationId],
    hops: &[Hop],
    plans: &[HopPlan],
    contenders: &[ContenderPlan],
) -> Result<Vec<Role>, NetworkError> {
    let mut roles: Vec<Option<Role>> = vec![None; ids.len()];
    let settings_of = |hop: HopId| &description.links[hops[hop].link].settings;
    let like = |hop: HopId, id: StationId| {
        let (settings, link) = (settings_of(hop), hops[hop].link);
        Role {
            peers: Vec::new(),
            incoming: Vec::new(),
            contenders: 0,
            sends_beacons: description.station(id).beacons.is_some(),
            pause: description.station(id).pause,
            pause_after: description.station(id).pause_after,
            link,
            counting: contenders[plans[hop].contender].counting,
            answers_rts: false,
            format: Format::of(settings.phy.standard()),
            eifs_delay: description
                .rules(link)
                .eifs_delay(settings.phy.timing().eifs),
            capture: settings.capture,
            negotiates_width: false,
            streams: settings.phy.mcs().map_or(1, Mcs::streams),
            bss_color: 0,
            obss_pd: None,
            power_cut: Db(0.0),
        }
    };
    // An idle link describes a station only if no other does.
    let mut order: Vec<HopId> = (0..hops.len()).map(HopId::new).collect();
    order.sort_by_key(|&hop| settings_of(hop).is_idle());
    for index in order {
        let (hop, plan, settings) = (&hops[index], &plans[index], settings_of(index));
        let alone = like(index, hop.from);
        for (id, station, peer) in [(hop.from, plan.from, plan.to), (hop.to, plan.to, plan.from)] {
            let role = roles[station as usize].get_or_insert_with(|| like(index, id));
            if role.capture != alone.capture {
                return Err(NetworkError::Disagreement {
                    station: description.called(id),
                    field: "capture",
                    links: [role.link, hop.link].map(|link| description.links[link].name.clone()),
                });
            }
            role.peers.push(peer);
            if !settings.is_idle() {
                role.format = role.format.max(alone.format);
                role.streams = role.streams.max(alone.streams);
                role.eifs_delay = role.eifs_delay.max(alone.eifs_delay);
            }
            if station == plan.to {
                role.incoming.push(index);
                role.answers_rts |= settings.sends_rts();
                role.negotiates_width |= plan.negotiates_width;
            }
        }
    }
    let or_idle = |(role, &id): (Option<Role>, _)| role.unwrap_or_else(|| like(HopId::new(0), id));
    let mut roles: Vec<Role> = roles.into_iter().zip(ids).map(or_idle).collect();
    for (role, &id) in roles.iter_mut().zip(ids) {
        role.peers.sort_unstable();
        role.peers.dedup();
        role.take_color(description.station(id), description.profile);
    }
    for contender in contenders.iter().rev() {
        let role = &mut roles[contender.station as usize];
        role.contenders += 1;
        role.counting = contender.counting;
    }
    Ok(roles)
}
