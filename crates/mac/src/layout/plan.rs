//! A hop, or a station's beacons, by the engine's numbers.

use std::ops::Range;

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
    /// The timetables that it can ever use, slowest first.
    pub ladder: Range<usize>,
    /// Whether it may send A-MPDUs.
    pub aggregates: bool,
}

impl HopPlan {
    /// Without its contender and timetables so far.
    pub(super) fn new(description: &Description, numbering: &Numbering, hop: &Hop) -> Self {
        Self {
            from: numbering.number(hop.from.0).unwrap_or_default(),
            to: numbering.number(hop.to.0).unwrap_or_default(),
            aggregates: description.links[hop.link].settings.window() > 1,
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
