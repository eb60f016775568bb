//! Turns "who hears whom" into the lists that a signal is handed to, leaving out the work that
//! cannot change a result.

use std::collections::HashMap;
use std::ops::Range;

use super::Relation;
use super::listener::Hearing;
use super::survey::Survey;
use crate::FrameKind;
use crate::network::{HopPlan, Role};
use crate::profile::Rules;
use crate::timetable::Timetable;

/// Below this size, forking and rejoining cost more than sharing saves.
const SMALLEST_COHORT: usize = 5;

/// A station or cohort that a signal reaches.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Hearer {
    pub index: u32,
    pub hearing: Hearing,
}

/// How one station of a hop gets the other's frames.
#[derive(Debug, Clone, Copy)]
pub(super) enum Addressee {
    /// It does not.
    Deaf,
    /// It keeps a view of the medium.
    Listening(Hearing),
    /// It only ever acknowledges this one station, whose frames survive all else that it hears.
    Captures,
    /// It only ever acknowledges, and hears just what the talker itself hears.
    HearsTheSame,
}

impl Addressee {
    /// Whether it needs no view of the medium.
    #[inline(always)]
    pub fn is_passive(self) -> bool {
        matches!(self, Self::Captures | Self::HearsTheSame)
    }
}

/// Where the signals of one station of a hop go.
#[derive(Debug, Clone)]
pub(super) struct Outlet {
    /// Into [`Wiring::hearers`]; without the members of cohorts, and without the addressee if the
    /// talker has no other peer.
    pub stations: Range<u32>,
    /// Into [`Wiring::hearers`].
    pub cohorts: Range<u32>,
    pub addressee: Addressee,
}

/// When the response to a station's frame is safe from other signals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shelter {
    None,
    /// All whom the station hears defer to both frames, unless they collided with the first.
    UnlessCollided,
    /// The response survives all else that the station hears.
    Always,
}

#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub(super) forth: Outlet,
    pub(super) back: Outlet,
    pub(super) shelter: Shelter,
}

impl Path {
    /// Whether its two stations decode each other.
    fn is_sound(&self) -> bool {
        [&self.forth, &self.back]
            .iter()
            .all(|outlet| match outlet.addressee {
                Addressee::Deaf => false,
                Addressee::Listening(hearing) => hearing.decodable,
                Addressee::Captures | Addressee::HearsTheSame => true,
            })
    }
}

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
    fn of(survey: &Survey, plans: &[HopPlan], paths: &[Path], hearers: &[Hearer]) -> Self {
        let all_are_heard = |decodable| {
            hearers
                .iter()
                .all(|hearer| hearer.hearing.decodable == decodable)
        };
        let is_like_first = |(station, role): (u32, &Role)| {
            survey.neighbourhood(station) == survey.neighbourhood(0)
                && role.format == survey.roles[0].format
        };
        if !(plans.iter().all(|plan| survey.all_defer(plan)) && paths.iter().all(Path::is_sound)) {
            Self::Varied
        } else if all_are_heard(true) && (0..).zip(survey.roles).all(is_like_first) {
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
    /// By hop.
    pub(super) paths: Vec<Path>,
    pub(super) hearers: Vec<Hearer>,
    /// Groups of stations that hear the same talkers alike, and can share a view of the medium.
    pub cohorts: Vec<Vec<u32>>,
    /// The stations up to the last that needs a view of the medium.
    pub(super) listeners: usize,
    /// Whether any station must know the power of each signal on the air.
    pub(super) any_graded: bool,
    pub overhearing: Overhearing,
}

/// The hearers of each talker.
struct Audiences {
    stations: Vec<Vec<Hearer>>,
    cohorts: Vec<Vec<Hearer>>,
}

impl Wiring {
    pub fn new(
        relation: &Relation,
        roles: &[Role],
        plans: &[HopPlan],
        timetables: &[Timetable],
        rules: &Rules,
    ) -> Self {
        let survey = Survey::new(relation, roles);
        let without_view = |plan: &HopPlan| {
            // A signal that starts late in an A-MPDU spoils only a part, which takes a view to find.
            let preamble = timetables[plan.timetable as usize].subframe_start(0);
            let is_lost_whole =
                !plan.aggregates || (survey.all_defer(plan) && preamble > rules.sensing_delay);
            survey.passive_addressee(plan, is_lost_whole)
        };
        let needs_no_view = |(station, role): (u32, &Role)| {
            let mut incoming = role.incoming.iter().map(|&hop| &plans[hop as usize]);
            let sends_cts_to_self = |plan: &HopPlan| {
                timetables[plan.timetable as usize].opening == FrameKind::CtsToSelf
            };
            let minds_nav = role.answers_rts
                && (survey.decodes_others(station) || incoming.clone().any(sends_cts_to_self));
            role.contenders == 0 && !minds_nav && incoming.all(|plan| without_view(plan).is_some())
        };
        let is_passive: Vec<bool> = (0..).zip(roles).map(needs_no_view).collect();
        let listeners: Vec<u32> = (0..roles.len() as u32)
            .filter(|&station| !is_passive[station as usize])
            .collect();
        let (cohorts, audiences) = gather(&survey, &listeners);

        let mut hearers = Vec::new();
        let mut store = |list: &[Hearer]| {
            hearers.extend_from_slice(list);
            (hearers.len() - list.len()) as u32..hearers.len() as u32
        };
        let mut lists: Vec<[Range<u32>; 2]> = Vec::new();
        for (talker, role) in roles.iter().enumerate() {
            // In a graph both ends of a link reach the same hearers; one list is kinder to caches.
            let peer = role.peers[0] as usize;
            let stations =
                if peer < talker && audiences.stations[peer] == audiences.stations[talker] {
                    lists[peer][0].clone()
                } else {
                    store(&audiences.stations[talker])
                };
            lists.push([stations, store(&audiences.cohorts[talker])]);
        }

        let outlet = |talker: u32, peer: u32, passive: Option<Addressee>| {
            let [stations, cohorts] = lists[talker as usize].clone();
            let hearing = relation
                .find(peer, talker)
                .map(|how| survey.hearing(peer, how));
            let addressee = passive
                .or(hearing.map(Addressee::Listening))
                .unwrap_or(Addressee::Deaf);
            Outlet {
                stations,
                cohorts,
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
            shelter: survey.shelter(plan),
        };
        let paths: Vec<Path> = plans.iter().map(path).collect();
        Self {
            overhearing: Overhearing::of(&survey, plans, &paths, &hearers),
            paths,
            hearers,
            cohorts,
            listeners: listeners.last().map_or(0, |&last| last as usize + 1),
            any_graded: listeners.iter().any(|&station| survey.is_graded(station)),
        }
    }

    /// Whether a station with a view decodes a talker that has other peers.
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

/// The cohorts among `listeners`, and whom each talker reaches.
fn gather(survey: &Survey, listeners: &[u32]) -> (Vec<Vec<u32>>, Audiences) {
    let mut alike: HashMap<_, Vec<u32>> = HashMap::new();
    for &station in listeners {
        let role = &survey.roles[station as usize];
        if let Some(hearing) = survey
            .uniform_hearing(station)
            .filter(|_| role.contenders <= 1)
        {
            let habits = (role.counting, role.format, role.eifs_delay);
            let key = (hearing, survey.neighbourhood(station), habits);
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

    let stations = survey.roles.len();
    let mut audiences = Audiences {
        stations: vec![Vec::new(); stations],
        cohorts: vec![Vec::new(); stations],
    };
    let mut is_alone = vec![true; stations];
    for (index, (members, hearing)) in (0..).zip(&cohorts) {
        let talkers = survey.relation.heard(members[0]).map(|entry| entry.talker);
        for talker in talkers.chain([members[0]]) {
            audiences.cohorts[talker as usize].push(Hearer {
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
        for entry in survey.relation.heard(index) {
            if !survey.talks_only_to(entry.talker, index) {
                let hearing = survey.hearing(index, entry.how);
                audiences.stations[entry.talker as usize].push(Hearer { index, hearing });
            }
        }
    }
    (
        cohorts.into_iter().map(|(members, _)| members).collect(),
        audiences,
    )
}
