//! A hop, or a station's beacons, by the engine's numbers.

use std::ops::Range;

use dcf_phy::Standard;

use super::numbering::Numbering;
use crate::description::Description;
use crate::ids::{ContenderId, TimetableId};
use crate::{Beacons, Hop};

#[derive(Debug, Clone, Default)]
pub(crate) struct HopPlan {
    pub from: u32,
    pub to: u32,
    pub contender: ContenderId,
    /// The timetable that it starts with.
    pub timetable: TimetableId,
    /// The one that it starts with below full power, if rate control makes a difference there.
    pub at_low_power: Option<TimetableId>,
    /// The timetables that it can use at its full width, slowest first.
    pub ladder: Range<usize>,
    /// Those, and with dynamic bonding the same again for each narrower width.
    pub timetables: Range<usize>,
    /// Whether its addressee answers an RTS only on the channels that it finds idle (10.3.2.9).
    pub negotiates_width: bool,
    /// Whether it may send A-MPDUs.
    pub aggregates: bool,
}

impl HopPlan {
    /// Without its contender and timetables so far.
    pub(super) fn new(description: &Description, numbering: &Numbering, hop: &Hop) -> Self {
        let settings = &description.links[hop.link].settings;
        Self {
            // The RTS of 802.11n cannot say how wide it is.
            negotiates_width: settings.narrows()
                && settings.sends_rts()
                && settings.phy.standard() != Standard::N
                && !description.rules(hop.link).responds_on_primary,
            from: numbering.number(hop.from.0).unwrap_or_default(),
            to: numbering.number(hop.to.0).unwrap_or_default(),
            aggregates: settings.window() > 1,
            ..Self::default()
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct BeaconPlan {
    pub station: u32,
    pub settings: Beacons,
    pub timetable: TimetableId,
}
