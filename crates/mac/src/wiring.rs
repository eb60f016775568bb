//! Turns "who hears whom" into the lists that a signal is handed to, leaving out the work that
//! cannot change a result.

use std::collections::HashMap;
use std::ops::Range;

use crate::listener::{Hearing, Strength};
use crate::{Decibels, LinkSettings, Reception, Traffic};

/// Below this size, forking and rejoining cost more than sharing saves.
const SMALLEST_COHORT: usize = 5;

/// One entry in the list of what a station hears.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Heard {
    pub talker: u32,
    pub reception: Reception,
}

/// A station or cohort that a signal reaches.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Hearer {
    pub index: u32,
    pub hearing: Hearing,
}

/// How a station's frames reach its partner.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Addressee {
    /// They do not.
    Deaf,
    /// The partner keeps a view of the medium.
    Listening(Hearing),
    /// The partner only ever sends ACKs, and the frames survive all else that it hears.
    Captures,
    /// The partner only ever sends ACKs, and hears just what the station itself hears.
    HearsTheSame,
}

impl Addressee {
    /// Whether the partner needs no view of the medium.
    #[inline(always)]
    pub fn is_passive(self) -> bool {
        matches!(self, Self::Captures | Self::HearsTheSame)
    }
}

/// Where one station's signals go.
#[derive(Debug, Clone)]
pub(crate) struct Outlet {
    /// Into [`Wiring::hearers`]; without the partner and the members of cohorts.
    pub stations: Range<u32>,
    /// Into [`Wiring::hearers`].
    pub cohorts: Range<u32>,
    pub partner: u32,
    pub addressee: Addressee,
    pub shelter: Shelter,
}

/// When the response to a station's frame is safe from other signals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shelter {
    None,
    /// All whom the station hears defer to both frames, unless they collided with the first.
    UnlessCollided,
    /// The response survives all else that the station hears.
    Always,
}

#[derive(Debug, Clone)]
pub(crate) struct Wiring {
    pub outlets: Vec<Outlet>,
    pub hearers: Vec<Hearer>,
    /// Groups of stations that hear the same talkers alike, and can share a view of the medium.
    pub cohorts: Vec<Vec<u32>>,
    /// The stations up to the last that needs a view of the medium.
    pub listeners: usize,
    /// Whether any station must know the power of each signal on the air.
    pub any_graded: bool,
}

/// What each station hears, sorted by talker.
struct Relation<'a> {
    links: &'a [LinkSettings],
    heard: Vec<Vec<Heard>>,
    /// For each station, the weakest and the two strongest powers that it hears.
    powers: Vec<[i16; 3]>,
}

impl<'a> Relation<'a> {
    fn new(links: &'a [LinkSettings], heard: Vec<Vec<Heard>>) -> Self {
        let extremes = |list: &Vec<Heard>| {
            let powers = list.iter().map(|entry| entry.reception.power.0);
            powers.fold([i16::MAX, i16::MIN, i16::MIN], |[low, next, top], power| {
                [low.min(power), next.max(top.min(power)), top.max(power)]
            })
        };
        let powers = heard.iter().map(extremes).collect();
        Self {
            links,
            heard,
            powers,
        }
    }

    fn partner(&self, station: usize) -> usize {
        (station + self.links.len()) % self.heard.len()
    }

    fn settings(&self, station: usize) -> &LinkSettings {
        &self.links[station % self.links.len()]
    }

    fn find(&self, listener: usize, talker: usize) -> Option<Reception> {
        let list = &self.heard[listener];
        let at = list.binary_search_by_key(&talker, |entry| entry.talker as usize);
        at.ok().map(|at| list[at].reception)
    }

    /// What `listener` hears of other links.
    fn others(&self, listener: usize) -> impl Iterator<Item = &Heard> + Clone {
        let partner = self.partner(listener);
        (self.heard[listener].iter()).filter(move |entry| entry.talker as usize != partner)
    }

    fn hearing(&self, listener: usize, reception: Reception) -> Hearing {
        let Decibels(power) = reception.power;
        let capture = self.settings(listener).capture;
        let survives = capture.map_or(i16::MIN, |margin| power.saturating_sub(margin.0));
        let [weakest, second, _] = self.powers[listener];
        let strength = match survives {
            _ if survives < weakest => Strength::Weak,
            _ if survives >= second => Strength::Dominant,
            _ => Strength::Graded,
        };
        Hearing {
            power,
            survives,
            strength,
            decodable: reception.decodable,
            spoilt: false,
            tracked: false,
        }
    }

    fn is_graded(&self, listener: usize) -> bool {
        let strength = |entry: &Heard| self.hearing(listener, entry.reception).strength;
        (self.heard[listener].iter()).any(|entry| strength(entry) == Strength::Graded)
    }

    fn addressee(&self, talker: usize) -> Addressee {
        let partner = self.partner(talker);
        let Some(reception) = self.find(partner, talker) else {
            return Addressee::Deaf;
        };
        let hearing = self.hearing(partner, reception);
        let settings = self.settings(talker);
        let only_acknowledges = partner > talker
            && !settings.rts
            && !matches!(settings.traffic, Traffic::Tcp { .. })
            && reception.decodable
            && self.find(talker, partner).is_some();
        let talkers = |station| self.others(station).map(|entry| entry.talker);
        match hearing.strength {
            Strength::Dominant if only_acknowledges => Addressee::Captures,
            Strength::Weak if only_acknowledges && talkers(talker).eq(talkers(partner)) => {
                Addressee::HearsTheSame
            }
            _ => Addressee::Listening(hearing),
        }
    }

    fn shelter(&self, station: usize) -> Shelter {
        let partner = self.partner(station);
        let response = self.find(station, partner);
        if response.is_some_and(|r| self.hearing(station, r).strength == Strength::Dominant) {
            return Shelter::Always;
        }
        let hears = |listener, talker| self.find(listener, talker).is_some();
        let defers = |entry: &Heard| {
            let other = entry.talker as usize;
            hears(other, station) && hears(other, partner) && hears(station, self.partner(other))
        };
        if self.others(station).all(defers) {
            Shelter::UnlessCollided
        } else {
            Shelter::None
        }
    }

    /// How `station` hears every other link's talker, if it hears them all alike and weakly.
    fn uniform_hearing(&self, station: usize) -> Option<Hearing> {
        let reception = self.others(station).next()?.reception;
        let hearing = self.hearing(station, reception);
        let alike = (self.others(station)).all(|entry| entry.reception == reception);
        (alike && hearing.strength == Strength::Weak && !self.is_graded(station)).then_some(hearing)
    }

    /// The talkers that `station` hears, with both stations of its own link.
    fn neighbourhood(&self, station: usize) -> Vec<u32> {
        let mut talkers: Vec<u32> = self.others(station).map(|entry| entry.talker).collect();
        talkers.extend([station as u32, self.partner(station) as u32]);
        talkers.sort();
        talkers
    }

    fn cohorts(&self, listeners: &[usize]) -> Vec<Vec<u32>> {
        let mut groups: HashMap<_, Vec<u32>> = HashMap::new();
        for &station in listeners {
            if let Some(hearing) = self.uniform_hearing(station) {
                let key = (hearing, self.neighbourhood(station));
                groups.entry(key).or_default().push(station as u32);
            }
        }
        let large = |group: &Vec<u32>| group.len() >= SMALLEST_COHORT;
        let mut cohorts: Vec<_> = groups.into_values().filter(large).collect();
        cohorts.sort();
        cohorts
    }
}

impl Wiring {
    pub fn new(links: &[LinkSettings], heard: Vec<Vec<Heard>>) -> Self {
        let relation = Relation::new(links, heard);
        let stations = 2 * links.len();
        let mut addressees: Vec<_> = (0..stations).map(|s| relation.addressee(s)).collect();
        let listens = |&station: &usize| !addressees[relation.partner(station)].is_passive();
        let listeners: Vec<usize> = (0..stations).filter(listens).collect();
        let cohorts = relation.cohorts(&listeners);

        let mut to_cohorts = vec![Vec::new(); stations];
        let mut alone = vec![true; stations];
        for (index, members) in (0..).zip(&cohorts) {
            let first = members[0] as usize;
            for talker in relation.neighbourhood(first) {
                let hearer =
                    (relation.uniform_hearing(first)).map(|hearing| Hearer { index, hearing });
                to_cohorts[talker as usize].extend(hearer);
            }
            members.iter().for_each(|&m| alone[m as usize] = false);
        }

        let mut to_stations = vec![Vec::new(); stations];
        let mut any_graded = false;
        for &listener in listeners.iter().filter(|&&listener| alone[listener]) {
            let tracked = relation.is_graded(listener);
            any_graded |= tracked;
            for entry in relation.others(listener) {
                let mut hearing = relation.hearing(listener, entry.reception);
                hearing.tracked = tracked;
                let index = listener as u32;
                to_stations[entry.talker as usize].push(Hearer { index, hearing });
            }
            if let Addressee::Listening(hearing) = &mut addressees[relation.partner(listener)] {
                hearing.tracked = tracked;
            }
        }

        let (mut outlets, mut hearers) = (Vec::<Outlet>::new(), Vec::new());
        for station in 0..stations {
            let mut store = |list: &[Hearer]| {
                hearers.extend_from_slice(list);
                (hearers.len() - list.len()) as u32..hearers.len() as u32
            };
            // In a graph both ends of a link reach the same hearers; one list is kinder to caches.
            let partner = relation.partner(station);
            let stations = if partner < station && to_stations[partner] == to_stations[station] {
                outlets[partner].stations.clone()
            } else {
                store(&to_stations[station])
            };
            outlets.push(Outlet {
                stations,
                cohorts: store(&to_cohorts[station]),
                partner: partner as u32,
                addressee: addressees[station],
                shelter: relation.shelter(station),
            });
        }
        Self {
            outlets,
            hearers,
            cohorts,
            listeners: listeners.last().map_or(0, |last| last + 1),
            any_graded,
        }
    }
}
