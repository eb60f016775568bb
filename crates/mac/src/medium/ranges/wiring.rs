//! Turns "who hears whom" into the lists that a signal is handed to, leaving out the work that
//! cannot change a result.

use std::collections::HashMap;
use std::ops::Range;

use super::Relation;
use super::path::{Addressee, Hearer, Outlet, Path, ResponseSafety};
use super::symmetries::Symmetries;
use crate::FrameKind;
use crate::layout::{BeaconPlan, HopPlan, Layout, Role};

/// Below this size, forking and rejoining cost more than sharing saves.
const SMALLEST_COHORT: usize = 5;

/// What an exchange that nobody collides with is to the stations that overhear it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overhearing {
    /// They all defer to it, and sense both its frames as energy.
    Sensed,
    /// They all defer to it, decode both its frames, and hear nothing else meanwhile.
    Decoded,
    /// It depends on the station, or on other signals.
    Varied,
}

impl Overhearing {
    fn of(symmetries: &Symmetries, plans: &[HopPlan], paths: &[Path], hearers: &[Hearer]) -> Self {
        let all_are_heard = |decodable| {
            hearers
                .iter()
                .all(|hearer| hearer.hearing.decodable == decodable)
        };
        let is_like_first = |(station, role): (u32, &Role)| {
            symmetries.neighbourhood(station) == symmetries.neighbourhood(0)
                && role.format == symmetries.roles[0].format
        };
        if !(plans.iter().all(|plan| symmetries.all_defer(plan))
            && paths.iter().all(Path::is_sound))
        {
            Self::Varied
        } else if all_are_heard(true) && (0..).zip(symmetries.roles).all(is_like_first) {
            Self::Decoded
        } else if all_are_heard(false) {
            Self::Sensed
        } else {
            Self::Varied
        }
    }
}

#[derive(Debug)]
pub(crate) struct Wiring {
    /// By hop, and then for each station's beacons.
    pub(super) paths: Vec<Path>,
    pub(super) hearers: Vec<Hearer>,
    /// Groups of stations that hear the same transmitters alike, and can share a view of the medium.
    pub cohorts: Vec<Vec<u32>>,
    /// The stations up to the last that needs a view of the medium.
    pub(super) listeners: usize,
    /// Whether any station must know the power of each signal on the air.
    pub(super) any_graded: bool,
    pub overhearing: Overhearing,
}

/// The hearers of each transmitter.
struct Audiences {
    stations: Vec<Vec<Hearer>>,
    cohorts: Vec<Vec<Hearer>>,
}

impl Wiring {
    pub fn new(relation: &Relation, layout: &Layout) -> Self {
        let Layout {
            roles,
            plans,
            timetables,
            rules,
            ..
        } = layout;
        let symmetries = Symmetries::new(relation, roles);
        let without_view = |plan: &HopPlan| {
            // A signal that starts late in an A-MPDU spoils only a part, which takes a view to find.
            let preamble = timetables[plan.timetable].subframe_starts[0];
            let is_lost_whole =
                !plan.aggregates || (symmetries.all_defer(plan) && preamble > rules.sensing_delay);
            symmetries.passive_addressee(plan, is_lost_whole)
        };
        let needs_no_view = |(station, role): (u32, &Role)| {
            let mut incoming = role.incoming.iter().map(|&hop| &plans[hop]);
            let sends_cts_to_self =
                |plan: &HopPlan| timetables[plan.timetable].opening == FrameKind::CtsToSelf;
            let minds_nav = role.answers_rts
                && (symmetries.decodes_others(station) || incoming.clone().any(sends_cts_to_self));
            !role.contends() && !minds_nav && incoming.all(|plan| without_view(plan).is_some())
        };
        let is_passive: Vec<bool> = (0..).zip(roles).map(needs_no_view).collect();
        let listeners: Vec<u32> = (0..roles.len() as u32)
            .filter(|&station| !is_passive[station as usize])
            .collect();
        let (cohorts, audiences) = gather(&symmetries, &listeners);

        let mut hearers = Vec::new();
        let mut store = |list: &[Hearer]| {
            hearers.extend_from_slice(list);
            (hearers.len() - list.len()) as u32..hearers.len() as u32
        };
        let mut lists: Vec<[Range<u32>; 2]> = Vec::new();
        for (transmitter, role) in roles.iter().enumerate() {
            // In a graph both ends of a link reach the same hearers; one list is kinder to caches.
            let peer = role
                .peers
                .first()
                .map_or(transmitter, |&peer| peer as usize);
            let stations = if peer < transmitter
                && audiences.stations[peer] == audiences.stations[transmitter]
            {
                lists[peer][0].clone()
            } else {
                store(&audiences.stations[transmitter])
            };
            lists.push([stations, store(&audiences.cohorts[transmitter])]);
        }

        let outlet = |transmitter: u32, peer: u32, passive: Option<Addressee>| {
            let [stations, cohorts] = lists[transmitter as usize].clone();
            let hearing = relation
                .find(peer, transmitter)
                .map(|how| symmetries.hearing(peer, how));
            let addressee = passive
                .or(hearing.map(Addressee::Listening))
                .unwrap_or(Addressee::Deaf);
            Outlet {
                stations,
                cohorts,
                peer,
                addressee,
            }
        };
        let path = |plan: &HopPlan| Path {
            forth: outlet(
                plan.from,
                plan.to,
                without_view(plan).filter(|_| is_passive[plan.to as usize]),
            ),
            back: outlet(plan.to, plan.from, None),
            response_safety: symmetries.response_safety(plan),
        };
        let mut paths: Vec<Path> = plans.iter().map(path).collect();
        let overhearing = Overhearing::of(&symmetries, plans, &paths, &hearers);
        // A station's only peer is missing from its lists, so a beacon goes to that one apart.
        paths.extend(layout.beacons.iter().map(|&BeaconPlan { station, .. }| {
            let peers = roles[station as usize].peers.iter().copied();
            let mut listening = peers.filter(|&peer| !is_passive[peer as usize]);
            let forth = outlet(station, listening.next().unwrap_or(station), None);
            Path {
                back: forth.clone(),
                forth,
                response_safety: ResponseSafety::None,
            }
        }));
        Self {
            overhearing,
            paths,
            hearers,
            cohorts,
            listeners: listeners.last().map_or(0, |&last| last as usize + 1),
            any_graded: listeners
                .iter()
                .any(|&station| symmetries.is_graded(station)),
        }
    }

    /// Whether a station with a view decodes a transmitter that has other peers.
    pub fn decodes_others(&self) -> bool {
        self.hearers.iter().any(|hearer| hearer.hearing.decodable)
    }

    /// Whether every addressee is passive and no power is graded.
    pub fn is_plain(&self) -> bool {
        !self.any_graded
            && self
                .paths
                .iter()
                .all(|path| path.forth.addressee.is_passive())
    }
}

/// The cohorts among `listeners`, and whom each transmitter reaches.
fn gather(symmetries: &Symmetries, listeners: &[u32]) -> (Vec<Vec<u32>>, Audiences) {
    let mut alike: HashMap<_, Vec<u32>> = HashMap::new();
    for &station in listeners {
        let role = &symmetries.roles[station as usize];
        if let Some(hearing) = symmetries
            .uniform_hearing(station)
            .filter(|_| !role.has_several_contenders())
        {
            let habits = (role.counting, role.format, role.eifs_delay);
            let key = (hearing, symmetries.neighbourhood(station), habits);
            alike.entry(key).or_default().push(station);
        }
    }
    let large = alike
        .into_iter()
        .filter(|(_, members)| members.len() >= SMALLEST_COHORT);
    let mut cohorts: Vec<_> = large
        .map(|((hearing, ..), members)| (members, hearing))
        .collect();
    cohorts.sort_by_key(|(members, _)| members[0]);

    let stations = symmetries.roles.len();
    let mut audiences = Audiences {
        stations: vec![Vec::new(); stations],
        cohorts: vec![Vec::new(); stations],
    };
    let mut is_alone = vec![true; stations];
    for (index, (members, hearing)) in (0..).zip(&cohorts) {
        let transmitters = symmetries
            .relation
            .heard(members[0])
            .map(|entry| entry.transmitter);
        for transmitter in transmitters.chain([members[0]]) {
            audiences.cohorts[transmitter as usize].push(Hearer {
                index,
                hearing: *hearing,
            });
        }
        members
            .iter()
            .for_each(|&member| is_alone[member as usize] = false);
    }
    for &index in listeners
        .iter()
        .filter(|&&station| is_alone[station as usize])
    {
        for entry in symmetries.relation.heard(index) {
            if !symmetries.sends_only_to(entry.transmitter, index) {
                let hearing = symmetries.hearing(index, entry.how);
                audiences.stations[entry.transmitter as usize].push(Hearer { index, hearing });
            }
        }
    }
    (
        cohorts.into_iter().map(|(members, _)| members).collect(),
        audiences,
    )
}
