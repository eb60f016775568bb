//! The timetables of all hops, each made once.

use std::collections::HashMap;
use std::ops::Range;

use dcf_phy::Phy;
use dcf_radio::{Db, Decoder};

use super::plan::HopPlan;
use crate::description::Description;
use crate::framing::Framing;
use crate::ids::TimetableId;
use crate::profile::Rules;
use crate::timetable::Timetable;
use crate::{Hop, LinkSettings, Profile, RateControl};

pub(super) struct Timetables {
    profile: Profile,
    decoder: Decoder,
    rates_may_change: bool,
    pub all: Vec<Timetable>,
    /// By the framing, and whether its whole ladder is wanted.
    made: HashMap<(Framing, bool), Range<usize>>,
}

impl Timetables {
    pub fn new(description: &Description) -> Self {
        Self {
            profile: description.profile,
            decoder: description.decoder,
            rates_may_change: description.rates_may_change,
            all: Vec::new(),
            made: HashMap::new(),
        }
    }

    fn find_or_make(&mut self, framing: Framing, whole_ladder: bool) -> Range<usize> {
        let make = || {
            let first = self.all.len();
            let rules = Rules::new(framing.phy.timing(), self.profile);
            let steps = match whole_ladder {
                true => framing.ladder().collect(),
                false => vec![framing],
            };
            for width in framing.widths() {
                let timetable = |step: &Framing| Timetable::new(&step.narrowed(width), &rules);
                self.all.extend(steps.iter().map(timetable));
            }
            first..self.all.len()
        };
        let entry = self.made.entry((framing, whole_ladder));
        entry.or_insert_with(make).clone()
    }

    pub fn of_beacons(&mut self, phy: Phy, bytes: u32) -> TimetableId {
        TimetableId::new(
            self.find_or_make(Framing::of_beacons(phy, bytes), false)
                .start,
        )
    }

    /// Gives a hop its timetables, and the rate that it starts with. Spatial reuse may lower its power
    /// by `power_cut`.
    pub fn assign(
        &mut self,
        given: LinkSettings,
        power_cut: Db,
        hop: &mut Hop,
        plan: &mut HopPlan,
    ) {
        let follows_snr = given.rate_control != RateControl::Fixed;
        let snr = hop.snr.unwrap_or(Db(f64::NEG_INFINITY));
        let decoder = self.decoder;
        let at_snr = |snr| given.at_snr_with(snr, decoder);
        let settings = if follows_snr { at_snr(snr) } else { given };
        let at_low_power = (follows_snr && power_cut > Db(0.0)).then(|| at_snr(snr - power_cut));
        hop.phy = settings.phy;

        let framing = Framing::of(&settings, self.profile);
        let adapts = settings.rate_control == RateControl::Minstrel
            || self.rates_may_change
            || at_low_power.is_some();
        plan.timetables = self.find_or_make(framing, adapts);
        let (first, steps) = (plan.timetables.start, plan.timetables.len());
        plan.ladder = first..first + steps / framing.widths().count();
        let timetable_of = |own: LinkSettings| {
            let ladder = self.all[plan.ladder.clone()].iter();
            let is_slower = |table: &&Timetable| table.framing != Framing::of(&own, self.profile);
            TimetableId::new(first + ladder.take_while(is_slower).count())
        };
        (plan.timetable, plan.at_low_power) =
            (timetable_of(settings), at_low_power.map(timetable_of));
    }
}
