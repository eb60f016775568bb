//! A network as the engine reads it.
//!
//! The engine numbers stations in an order of its own: those that contend, then those that only
//! answer. Stations without a link never send, and are left out.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use dcf_phy::Duration;

use super::builder::{Group, Heard, Name, Roster};
use super::{ContenderPlan, Role, contenders, roles};
use crate::backoff::Counting;
use crate::dice::Identity;
use crate::medium::ranges::{Overhearing, Relation, Wiring};
use crate::medium::sinr::{Coupling, Signals};
use crate::profile::Rules;
use crate::scope::Needs;
use crate::timetable::{Framing, Timetable};
use crate::{
    Access, Hop, LinkSettings, NetworkBuilder, NetworkError, Profile, Protection, RateControl,
    StationId, Traffic,
};

/// A [`Hop`] by the engine's numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct HopPlan {
    pub from: u32,
    pub to: u32,
    pub contender: u32,
    /// The timetable that it starts with.
    pub timetable: u32,
    /// Those that Minstrel chooses from, slowest first. Empty without it.
    pub ladder: Range<u32>,
    /// Whether it may send A-MPDUs.
    pub aggregates: bool,
}

#[derive(Debug)]
pub(crate) enum MediumPlan {
    Ranges(Arc<Wiring>),
    Sinr(Arc<Coupling>),
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub rules: Rules,
    pub roster: Roster,
    pub hops: Vec<Hop>,
    pub plans: Vec<HopPlan>,
    pub contenders: Vec<ContenderPlan>,
    /// Which station each of the engine's is.
    pub ids: Vec<StationId>,
    pub roles: Vec<Role>,
    pub timetables: Arc<[Timetable]>,
    pub medium: MediumPlan,
    pub needs: Needs,
}

impl Layout {
    pub fn new(builder: NetworkBuilder) -> Result<Self, NetworkError> {
        let has_radios = builder.has_radios();
        let roster = builder.roster;
        let rules = Rules::new(roster.links[0].settings.phy.timing(), builder.profile);
        let mut hops = hops(&roster);
        let numbering = Numbering::new(&roster, &hops);
        let mut plans: Vec<_> = hops
            .iter()
            .map(|hop| numbering.plan(&roster, hop))
            .collect();
        let contenders =
            contenders::assign(&roster, &builder.contention, &hops, &mut plans, rules.slot)?;
        let roles = roles::gather(&roster, &hops, &plans, &contenders, &rules)?;

        let signals = has_radios.then(|| {
            let radios = numbering
                .ids
                .iter()
                .filter_map(|id| roster.stations[id.index()].settings.radio);
            Signals::new(radios.collect(), numbering.lists(builder.signals))
        });
        let mut timetables = Timetables::new(builder.profile, rules);
        for (hop, plan) in hops.iter_mut().zip(&mut plans) {
            hop.snr = signals
                .as_ref()
                .and_then(|signals| signals.snr(plan.to, plan.from));
            timetables.assign(settings_of(&roster, hop), hop, plan);
        }
        let timetables: Arc<[Timetable]> = timetables.all.into();

        let medium = if let Some(signals) = signals {
            MediumPlan::Sinr(Arc::new(Coupling::new(
                &signals,
                &roles,
                &timetables,
                builder.profile,
            )))
        } else {
            let groups = builder.groups.iter().map(|group| numbering.group(group));
            let relation = Relation::new(numbering.lists(builder.receptions), groups.collect());
            check_hearing(&roster, &hops, &plans, &relation)?;
            MediumPlan::Ranges(Arc::new(Wiring::new(
                &relation,
                &roles,
                &plans,
                &timetables,
                &rules,
            )))
        };
        let mut layout = Self {
            rules,
            roster,
            hops,
            plans,
            contenders,
            ids: numbering.ids,
            roles,
            timetables,
            medium,
            needs: Needs::Full,
        };
        layout.needs = layout.narrowest_scope();
        Ok(layout)
    }

    /// The stations that contend.
    pub fn senders(&self) -> usize {
        self.roles.partition_point(|role| role.contenders > 0)
    }

    /// The settings of a hop's link, with the size of the hop's own MSDUs.
    pub fn settings(&self, hop: usize) -> LinkSettings {
        settings_of(&self.roster, &self.hops[hop])
    }

    pub fn identity(&self, station: StationId, seed: u64, replication: u64) -> Identity {
        match &self.roster.stations[station.index()].name {
            Name::Own(name) => Identity::of_station(seed, replication, name),
            Name::End(end) => {
                let link = &self.roster.links[end.link()].name;
                Identity::new(seed, replication, link, end.is_receiver())
            }
        }
    }

    /// The rules, less what can have no effect in this network.
    pub fn effective_rules(&self) -> Rules {
        // Locking onto energy does no more than missing it, except to keep the NAV of an RTS.
        let overhears_rts = self.roles.iter().any(|role| role.answers_rts)
            && matches!(&self.medium, MediumPlan::Ranges(wiring) if wiring.decodes_others());
        Rules {
            locks_onto_energy: self.rules.locks_onto_energy && overhears_rts,
            ..self.rules
        }
    }

    fn all_links(&self, holds: fn(&LinkSettings) -> bool) -> bool {
        self.roster.links.iter().all(|link| holds(&link.settings))
    }

    /// Whether an undisturbed data frame and its response are as good as one signal to all others.
    pub fn sends_whole_exchanges(&self) -> bool {
        let MediumPlan::Ranges(wiring) = &self.medium else {
            return false;
        };
        let are_bare = self
            .contenders
            .iter()
            .all(|contender| contender.contention.txop_limit == Duration::ZERO)
            && self.all_links(|link| {
                !link.rts && link.protection == Protection::None && link.frame_error_rate == 0.0
            });
        // Without a NAV, the medium is idle between the two for a frame that arrives just then.
        let nobody_minds_the_gap = self.all_links(|link| link.traffic == Traffic::Saturated)
            || (!self.rules.immediate_access && self.all_links(|link| link.access == Access::Dcf));
        match wiring.overhearing {
            Overhearing::Decoded => are_bare,
            Overhearing::Sensed => are_bare && nobody_minds_the_gap,
            Overhearing::Varied => false,
        }
    }

    fn narrowest_scope(&self) -> Needs {
        let is_dcf = self
            .contenders
            .iter()
            .all(|contender| contender.counting == Counting::DCF)
            && self
                .roles
                .iter()
                .all(|role| role.format == self.roles[0].format)
            && self.all_links(|link| {
                link.access == Access::Dcf
                    && link.protection == Protection::None
                    && link.rate_control != RateControl::Minstrel
            });
        if !is_dcf {
            return Needs::Full;
        }
        let is_plain = matches!(&self.medium, MediumPlan::Ranges(wiring) if wiring.is_plain())
            && self.roles.len() == 2 * self.roster.links.len()
            && self.hops.len() == self.roster.links.len()
            && self.all_links(|link| {
                link.traffic == Traffic::Saturated && link.frame_error_rate == 0.0 && !link.rts
            });
        if is_plain { Needs::Plain } else { Needs::Dcf }
    }
}

fn settings_of(roster: &Roster, hop: &Hop) -> LinkSettings {
    let settings = roster.links[hop.link].settings;
    settings
        .reversed()
        .filter(|_| hop.is_reverse)
        .unwrap_or(settings)
}

fn hops(roster: &Roster) -> Vec<Hop> {
    let mut hops = Vec::new();
    for is_reverse in [false, true] {
        for (index, link) in roster.links.iter().enumerate() {
            if is_reverse && link.settings.reversed().is_none() {
                continue;
            }
            let last = link.route.len() - 1;
            let station = |step: usize| link.route[if is_reverse { last - step } else { step }];
            hops.extend((0..last).map(|step| Hop {
                link: index,
                from: station(step),
                to: station(step + 1),
                step,
                is_last: step + 1 == last,
                is_reverse,
                phy: link.settings.phy,
                snr: None,
            }));
        }
    }
    hops
}

fn check_hearing(
    roster: &Roster,
    hops: &[Hop],
    plans: &[HopPlan],
    relation: &Relation,
) -> Result<(), NetworkError> {
    for (hop, plan) in hops.iter().zip(plans) {
        let link = &roster.links[hop.link];
        let [from, to] = [(hop.from, plan.from), (hop.to, plan.to)];
        for (listener, talker) in [(to, from), (from, to)] {
            let decodes = relation
                .find(listener.1, talker.1)
                .is_some_and(|how| how.decodable);
            if link.needs_hearing && !decodes {
                return Err(NetworkError::Unheard {
                    link: link.name.clone(),
                    listener: roster.called(listener.0),
                    talker: roster.called(talker.0),
                });
            }
        }
    }
    Ok(())
}

/// Between the builder's numbers for stations and the engine's.
struct Numbering {
    ids: Vec<StationId>,
    numbers: Vec<Option<u32>>,
}

impl Numbering {
    fn new(roster: &Roster, hops: &[Hop]) -> Self {
        let mut ids = Vec::new();
        let mut numbers = vec![None; roster.stations.len()];
        for id in hops
            .iter()
            .map(|hop| hop.from)
            .chain(hops.iter().map(|hop| hop.to))
        {
            numbers[id.index()].get_or_insert_with(|| {
                ids.push(id);
                ids.len() as u32 - 1
            });
        }
        Self { ids, numbers }
    }

    fn plan(&self, roster: &Roster, hop: &Hop) -> HopPlan {
        let number = |id: StationId| self.numbers[id.index()].unwrap_or_default();
        HopPlan {
            from: number(hop.from),
            to: number(hop.to),
            aggregates: roster.links[hop.link].settings.window() > 1,
            ..HopPlan::default()
        }
    }

    /// Each station's talkers, sorted. Of two entries for one, the later is kept.
    fn lists<T>(&self, mut by_id: Vec<Vec<Heard<T>>>) -> Vec<Vec<Heard<T>>> {
        let renumbered = |id: &StationId| {
            let mut list = std::mem::take(&mut by_id[id.index()]);
            list.retain_mut(|heard| {
                let number = self.numbers[heard.talker as usize];
                heard.talker = number.unwrap_or_default();
                number.is_some()
            });
            list.reverse();
            list.sort_by_key(|heard| heard.talker);
            list.dedup_by_key(|heard| heard.talker);
            list
        };
        self.ids.iter().map(renumbered).collect()
    }

    fn group(&self, group: &Group) -> Group {
        let numbers = group
            .members
            .iter()
            .filter_map(|&id| self.numbers[id as usize]);
        let mut members: Vec<u32> = numbers.collect();
        members.sort_unstable();
        members.dedup();
        Group {
            members,
            reception: group.reception,
        }
    }
}

/// The timetables so far, each made once.
struct Timetables {
    profile: Profile,
    rules: Rules,
    all: Vec<Timetable>,
    /// By the framing, and whether its whole ladder is wanted.
    made: HashMap<(Framing, bool), Range<u32>>,
}

impl Timetables {
    fn new(profile: Profile, rules: Rules) -> Self {
        Self {
            profile,
            rules,
            all: Vec::new(),
            made: HashMap::new(),
        }
    }

    fn find_or_make(&mut self, framing: Framing, whole_ladder: bool) -> Range<u32> {
        let make = || {
            let first = self.all.len() as u32;
            if whole_ladder {
                self.all.extend(
                    framing
                        .ladder()
                        .map(|step| Timetable::new(&step, &self.rules)),
                );
            } else {
                self.all.push(Timetable::new(&framing, &self.rules));
            }
            first..self.all.len() as u32
        };
        self.made
            .entry((framing, whole_ladder))
            .or_insert_with(make)
            .clone()
    }

    fn assign(&mut self, mut settings: LinkSettings, hop: &mut Hop, plan: &mut HopPlan) {
        if settings.rate_control != RateControl::Fixed {
            settings = settings.at_snr(hop.snr.unwrap_or(dcf_radio::Db(f64::NEG_INFINITY)));
            hop.phy = settings.phy;
        }
        let framing = Framing::of(&settings, self.profile);
        if settings.rate_control == RateControl::Minstrel {
            plan.ladder = self.find_or_make(framing, true);
            let slower = framing.ladder().take_while(|step| *step != framing);
            plan.timetable = plan.ladder.start + slower.count() as u32;
        } else {
            plan.timetable = self.find_or_make(framing, false).start;
        }
    }
}
