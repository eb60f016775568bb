//! Who hears whom, in a form that spends nothing on each pair of a closed group.

use std::collections::HashMap;

use crate::Reception;
use crate::description::{Group, Heard};

type Entry = Heard<Reception>;

#[derive(Debug)]
pub(crate) struct Relation {
    /// By listener, sorted by transmitter. They override the groups.
    pairs: Vec<Vec<Entry>>,
    /// Those whose members hear, and are heard by, no one else.
    groups: Vec<Group>,
    group_of: Vec<Option<u32>>,
}

impl Relation {
    pub fn new(pairs: Vec<Vec<Entry>>, groups: Vec<Group>) -> Self {
        let mut group_of = vec![None; pairs.len()];
        let mut is_closed = vec![true; groups.len()];
        let mut open = |some: [Option<u32>; 2]| {
            some.into_iter()
                .flatten()
                .for_each(|group| is_closed[group as usize] = false);
        };
        for (index, group) in (0..).zip(&groups) {
            for &member in &group.members {
                if let Some(other) = group_of[member as usize].replace(index) {
                    open([Some(other), Some(index)]);
                }
            }
        }
        for (list, &own) in pairs.iter().zip(&group_of) {
            let others = list
                .iter()
                .map(|entry| group_of[entry.transmitter as usize]);
            others
                .filter(|&other| other != own)
                .for_each(|other| open([own, other]));
        }
        let mut relation = Self {
            pairs,
            groups,
            group_of,
        };
        relation.dissolve(&is_closed);
        relation
    }

    /// Turns the groups that are not closed into pairs. Of two groups, the later counts.
    fn dissolve(&mut self, is_closed: &[bool]) {
        let open = self
            .groups
            .iter()
            .zip(is_closed)
            .filter(|&(_, &closed)| !closed);
        for (group, _) in open.rev() {
            for &listener in &group.members {
                let list = &mut self.pairs[listener as usize];
                let transmitters = group
                    .members
                    .iter()
                    .filter(|&&transmitter| transmitter != listener);
                list.extend(transmitters.map(|&transmitter| Entry {
                    transmitter,
                    how: group.reception,
                }));
                list.sort_by_key(|entry| entry.transmitter);
                list.dedup_by_key(|entry| entry.transmitter);
                self.group_of[listener as usize] = None;
            }
        }
    }

    fn group(&self, station: u32) -> Option<&Group> {
        Some(&self.groups[self.group_of[station as usize]? as usize])
    }

    fn find_pair(&self, listener: u32, transmitter: u32) -> Option<Reception> {
        let list = &self.pairs[listener as usize];
        let at = list.binary_search_by_key(&transmitter, |entry| entry.transmitter);
        at.ok().map(|at| list[at].how)
    }

    pub fn find(&self, listener: u32, transmitter: u32) -> Option<Reception> {
        let together = self.group_of[listener as usize] == self.group_of[transmitter as usize];
        let in_group = self
            .group(listener)
            .filter(|_| together && listener != transmitter);
        self.find_pair(listener, transmitter)
            .or(in_group.map(|group| group.reception))
    }

    /// What `listener` hears by a pair of its own.
    pub(super) fn paired(&self, listener: u32) -> impl Iterator<Item = Entry> + Clone {
        self.pairs[listener as usize].iter().copied()
    }

    /// What `listener` hears only by its group.
    pub(super) fn grouped(&self, listener: u32) -> impl Iterator<Item = Entry> + Clone {
        self.group(listener).into_iter().flat_map(move |group| {
            let is_unpaired = move |&&transmitter: &&u32| {
                transmitter != listener && self.find_pair(listener, transmitter).is_none()
            };
            let transmitters = group.members.iter().filter(is_unpaired);
            transmitters.map(|&transmitter| Entry {
                transmitter,
                how: group.reception,
            })
        })
    }

    pub(super) fn heard(&self, listener: u32) -> impl Iterator<Item = Entry> + Clone {
        self.paired(listener).chain(self.grouped(listener))
    }

    /// Part of [`heard`](Self::heard), with each reception twice if it is there twice.
    pub(super) fn samples(&self, listener: u32) -> impl Iterator<Item = Reception> + Clone {
        let entries = self.paired(listener).chain(self.grouped(listener).take(2));
        entries.map(|entry| entry.how)
    }

    /// A number for each station, which it shares with those that have the same neighbourhood:
    /// the station itself and all that it hears.
    pub(super) fn neighbourhoods(&self) -> Vec<u32> {
        let mut numbers = HashMap::new();
        let number = |station: u32| {
            if let Some(group) = self.group_of[station as usize] {
                return group;
            }
            let mut transmitters: Vec<u32> = self
                .paired(station)
                .map(|entry| entry.transmitter)
                .collect();
            transmitters.insert(
                transmitters.partition_point(|&transmitter| transmitter < station),
                station,
            );
            let next = (self.groups.len() + numbers.len()) as u32;
            *numbers.entry(transmitters).or_insert(next)
        };
        (0..self.pairs.len() as u32).map(number).collect()
    }

    /// For each station, whether all that it hears also hear it.
    pub(super) fn mutual(&self) -> Vec<bool> {
        // Listeners come in order, so each transmitter's own list is passed through once.
        let mut unread: Vec<&[Entry]> = self.pairs.iter().map(Vec::as_slice).collect();
        let is_mutual = |listener: u32| {
            self.group(listener).is_some()
                || self.paired(listener).all(|entry| {
                    let list = &mut unread[entry.transmitter as usize];
                    let passed = list
                        .iter()
                        .take_while(|other| other.transmitter < listener)
                        .count();
                    *list = &list[passed..];
                    list.first()
                        .is_some_and(|other| other.transmitter == listener)
                })
        };
        (0..self.pairs.len() as u32).map(is_mutual).collect()
    }
}
