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
            let timetable = |step| Timetable::new(&step, &rules);
            if whole_ladder {
                self.all.extend(framing.ladder().map(timetable));
            } else {
                self.all.push(timetable(framing));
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

    /// Gives a hop its timetables, and the rate that it starts with.
    pub fn assign(&mut self, mut settings: LinkSettings, hop: &mut Hop, plan: &mut HopPlan) {
        if settings.rate_control != RateControl::Fixed {
            settings = settings.at_snr_with(hop.snr.unwrap_or(Db(f64::NEG_INFINITY)), self.decoder);
            hop.phy = settings.phy;
        }
        let framing = Framing::of(&settings, self.profile);
        let adapts = settings.rate_control == RateControl::Minstrel || self.rates_may_change;
        plan.ladder = self.find_or_make(framing, adapts);
        let slower = match adapts {
            true => framing.ladder().take_while(|step| *step != framing).count(),
            false => 0,
        };
        plan.timetable = TimetableId::new(plan.ladder.start + slower);
    }
}
