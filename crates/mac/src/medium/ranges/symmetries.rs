//! The facts about a hearing relation that allow the medium's shortcuts.

use std::collections::HashMap;

use super::Relation;
use super::listener::{Hearing, Strength};
use super::path::{Addressee, ResponseSafety};
use crate::layout::{HopPlan, Role};
use crate::{Decibels, Reception};

/// The extremes of the powers that a station hears.
#[derive(Debug, Clone, Copy)]
struct Powers {
    weakest: i16,
    second: i16,
    strongest: i16,
}

impl Powers {
    fn of(receptions: impl Iterator<Item = Reception>) -> Self {
        let none = Self {
            weakest: i16::MAX,
            second: i16::MIN,
            strongest: i16::MIN,
        };
        receptions.fold(
            none,
            |so_far,
             Reception {
                 power: Decibels(power),
                 ..
             }| Self {
                weakest: so_far.weakest.min(power),
                second: so_far.second.max(so_far.strongest.min(power)),
                strongest: so_far.strongest.max(power),
            },
        )
    }

    /// The strongest signal that a frame survives, and which of those heard that covers.
    fn rate(self, reception: Reception, capture: Option<Decibels>) -> (i16, Strength) {
        let survives = capture.map_or(i16::MIN, |margin| {
            reception.power.0.saturating_sub(margin.0)
        });
        let strength = if survives < self.weakest {
            Strength::Weak
        } else if survives >= self.second {
            Strength::Dominant
        } else {
            Strength::Graded
        };
        (survives, strength)
    }
}

/// What is known of one station.
struct Facts {
    powers: Powers,
    /// Whether it hears some transmitter as [`Strength::Graded`].
    is_graded: bool,
    neighbourhood: u32,
    /// Whether all that it hears also hear it.
    is_mutual: bool,
    /// Whether it hears the peers of all that it hears.
    hears_whole_exchanges: bool,
}

pub(super) struct Symmetries<'a> {
    pub relation: &'a Relation,
    pub roles: &'a [Role],
    facts: Vec<Facts>,
}

impl<'a> Symmetries<'a> {
    pub fn new(relation: &'a Relation, roles: &'a [Role]) -> Self {
        let mutual = relation.mutual();
        let mut by_neighbourhood = HashMap::new();
        let mut last_heard_by = vec![None; roles.len()];
        let mut hears_whole_exchanges = |station: u32| {
            let transmitters = relation
                .heard(station)
                .map(|entry| entry.transmitter)
                .chain([station]);
            transmitters
                .clone()
                .for_each(|transmitter| last_heard_by[transmitter as usize] = Some(station));
            let mut peers = transmitters.flat_map(|transmitter| &roles[transmitter as usize].peers);
            peers.all(|&peer| last_heard_by[peer as usize] == Some(station))
        };
        let facts = (0..)
            .zip(relation.neighbourhoods())
            .map(|(station, neighbourhood)| {
                let powers = Powers::of(relation.samples(station));
                let capture = roles[station as usize].capture;
                Facts {
                    powers,
                    is_graded: relation
                        .samples(station)
                        .any(|how| powers.rate(how, capture).1 == Strength::Graded),
                    neighbourhood,
                    is_mutual: mutual[station as usize],
                    hears_whole_exchanges: *by_neighbourhood
                        .entry(neighbourhood)
                        .or_insert_with(|| hears_whole_exchanges(station)),
                }
            });
        Self {
            relation,
            roles,
            facts: facts.collect(),
        }
    }

    pub fn is_graded(&self, station: u32) -> bool {
        self.facts[station as usize].is_graded
    }

    pub fn neighbourhood(&self, station: u32) -> u32 {
        self.facts[station as usize].neighbourhood
    }

    pub fn sends_only_to(&self, transmitter: u32, peer: u32) -> bool {
        self.roles[transmitter as usize].peers == [peer]
    }

    /// Whether `station` decodes a transmitter whose frames may be for another.
    pub fn decodes_others(&self, station: u32) -> bool {
        let mut heard = self.relation.heard(station);
        heard.any(|entry| entry.how.decodable && !self.sends_only_to(entry.transmitter, station))
    }

    pub fn hearing(&self, listener: u32, reception: Reception) -> Hearing {
        let facts = &self.facts[listener as usize];
        let (survives, strength) = facts
            .powers
            .rate(reception, self.roles[listener as usize].capture);
        Hearing {
            power: reception.power.0,
            survives,
            strength,
            decodable: reception.decodable,
            tracked: facts.is_graded,
        }
    }

    /// How the hop's frames would reach an addressee without a view of the medium, if that can be
    /// told. `is_lost_whole` says that any overlap loses all of a PPDU.
    pub fn passive_addressee(&self, plan: &HopPlan, is_lost_whole: bool) -> Option<Addressee> {
        self.relation.find(plan.from, plan.to)?;
        let reception = self
            .relation
            .find(plan.to, plan.from)
            .filter(|how| how.decodable)?;
        let hears_the_same = self.neighbourhood(plan.from) == self.neighbourhood(plan.to);
        match self.hearing(plan.to, reception).strength {
            Strength::Dominant if self.sends_only_to(plan.to, plan.from) => {
                Some(Addressee::Captures)
            }
            Strength::Weak if hears_the_same && is_lost_whole => Some(Addressee::HearsTheSame),
            _ => None,
        }
    }

    /// Whether a signal that the hop's sender hears can overlap its exchange only by starting
    /// together with it.
    pub fn all_defer(&self, plan: &HopPlan) -> bool {
        let [from, to] = [plan.from, plan.to].map(|station| &self.facts[station as usize]);
        from.neighbourhood == to.neighbourhood
            && from.is_mutual
            && to.is_mutual
            && from.hears_whole_exchanges
    }

    pub fn response_safety(&self, plan: &HopPlan) -> ResponseSafety {
        let response = self.relation.find(plan.from, plan.to);
        if response.is_some_and(|how| self.hearing(plan.from, how).strength == Strength::Dominant) {
            ResponseSafety::Always
        } else if self.all_defer(plan) {
            ResponseSafety::UnlessCollided
        } else {
            ResponseSafety::None
        }
    }

    /// How `station` hears all whom it may overhear, if it hears them alike and weakly.
    pub fn uniform_hearing(&self, station: u32) -> Option<Hearing> {
        let paired = self
            .relation
            .paired(station)
            .filter(|entry| !self.sends_only_to(entry.transmitter, station));
        let mut overheard = paired
            .chain(self.relation.grouped(station).take(1))
            .map(|entry| entry.how);
        let reception = overheard.next().or(self.relation.samples(station).next())?;
        let hearing = self.hearing(station, reception);
        let is_uniform = overheard.all(|other| other == reception);
        (is_uniform && hearing.strength == Strength::Weak && !hearing.tracked).then_some(hearing)
    }
}
