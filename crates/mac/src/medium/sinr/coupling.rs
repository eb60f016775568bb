//! All that is fixed in a network of signals in dBm, laid out by transmitter.

use std::ops::Range;

use dcf_phy::{Band, TxVector, Width};
use dcf_radio::{Arrival, Db, FrontEnd, Gains, Power};

use super::Paths;
use super::coding::Coding;
use super::footprint::{Footprint, Hearer};
use super::lanes::Lanes;
use super::sums::units;
use crate::layout::{Layout, Role};
use crate::medium::Ppdu;
use crate::prefetch::HOPS_IN_CACHE;
use crate::timetable::Timetable;
use crate::{Frame, FrameKind};

#[derive(Debug, Clone)]
pub(crate) struct Coupling {
    /// By station.
    pub(super) front_ends: Vec<FrontEnd>,
    pub(super) footprints: Vec<Footprint>,
    /// By transmitter, where its footprints are.
    spans: Vec<Range<usize>>,
    /// A lane sums all that lies within its width, for the SINR of a payload that is so wide.
    pub(super) payloads: Lanes,
    /// A lane senses the secondary channel that doubles the station's channel to its width.
    pub(super) secondaries: Lanes,
    /// Whether any station has an OBSS-PD level.
    pub(super) has_levels: bool,
    /// Whether the rows outgrow a core's own cache.
    pub(super) is_large: bool,
    /// Those of fading. The footprints are without it.
    pub(super) gains: Option<Gains>,
    /// By timetable and kind of frame.
    codings: Vec<[Coding; FrameKind::ALL.len()]>,
}

/// By station, an empty footprint for each way in which it sends.
fn footprints_in_use(layout: &Layout, has_levels: bool) -> Vec<Vec<Footprint>> {
    let mut all: Vec<Vec<Footprint>> = layout.roles.iter().map(|_| Vec::new()).collect();
    let mut add = |transmitter: u32, frame: &Frame| {
        let (own, role) = (
            &mut all[transmitter as usize],
            &layout.roles[transmitter as usize],
        );
        // The power limit of spatial reuse spares responses.
        for is_limited in [false, !frame.kind.is_response()] {
            let vector = role.vector(frame, is_limited);
            if !own.iter().any(|footprint| footprint.is_that_of(vector)) {
                own.push(Footprint::new(
                    vector,
                    if has_levels { role.bss_color } else { 0 },
                ));
            }
        }
    };
    for plan in &layout.plans {
        for table in &layout.timetables[plan.timetables.clone()] {
            for kind in FrameKind::ALL
                .into_iter()
                .filter(|&kind| kind != FrameKind::Beacon)
            {
                let transmitter = if kind.is_response() {
                    plan.to
                } else {
                    plan.from
                };
                add(transmitter, table.frame(kind));
            }
        }
    }
    for plan in &layout.beacons {
        add(
            plan.station,
            layout.timetables[plan.timetable].frame(FrameKind::Beacon),
        );
    }
    all
}

/// Whether a secondary that holds as much as the primary is idle whenever the station looks at it. At
/// 2.4 GHz it has to be idle for DIFS, and an AIFS may be shorter. A station that answers an RTS, or
/// ignores PPDUs, looks without having found the primary idle.
fn primary_speaks_for_secondaries(front_end: FrontEnd, role: &Role) -> bool {
    front_end.channel.band() != Band::Ghz2_4
        && Power::from(front_end.energy) <= front_end.secondary_energy(Width::Mhz40)
        && !role.negotiates_width
        && role.obss_pd.is_none()
}

impl Coupling {
    pub fn new(paths: &Paths, layout: &Layout) -> Self {
        let decoder = layout.description.decoder;
        let coding = |table: &Timetable| {
            FrameKind::ALL.map(|kind| Coding::new(table.frame(kind).mode, decoder))
        };
        let mut coupling = Self {
            front_ends: paths.front_ends.clone(),
            footprints: Vec::new(),
            spans: Vec::new(),
            payloads: Lanes::default(),
            secondaries: Lanes::default(),
            has_levels: layout.roles.iter().any(|role| role.obss_pd.is_some()),
            is_large: layout.roles.len() >= HOPS_IN_CACHE,
            gains: layout.description.fading.gains(),
            codings: layout.timetables.iter().map(coding).collect(),
        };
        for own in footprints_in_use(layout, coupling.has_levels) {
            let first = coupling.footprints.len();
            coupling.footprints.extend(own);
            coupling.spans.push(first..coupling.footprints.len());
        }
        for (station, role) in (0..).zip(&layout.roles) {
            let arrivals = coupling.arrivals_at(station, paths);
            coupling.add_lanes(station as usize, role, &arrivals);
            let hearer = Hearer {
                station,
                contends: role.contends(),
                highest_gain: coupling.highest_gain(),
                noise: coupling.noise(station as usize),
                color: role.bss_color,
                obss_pd: role.obss_pd,
                payloads: &coupling.payloads,
                secondaries: &coupling.secondaries,
            };
            for (footprint, arrival) in arrivals {
                coupling.footprints[footprint].add(&hearer, arrival);
            }
        }
        coupling
            .footprints
            .iter_mut()
            .for_each(Footprint::shrink_to_fit);
        coupling
    }

    /// All that can reach a station, each with the number of its footprint.
    fn arrivals_at(&self, station: u32, paths: &Paths) -> Vec<(usize, Arrival)> {
        let mut arrivals = Vec::new();
        for path in paths.to(station) {
            for footprint in self.spans[path.transmitter as usize].clone() {
                let arrival = paths.arrival(station, path, self.footprints[footprint].vector);
                arrivals.extend(arrival.map(|arrival| (footprint, arrival)));
            }
        }
        arrivals
    }

    fn highest_gain(&self) -> Option<Db> {
        let gains = self.gains.as_ref();
        gains.map(|gains| Db::from_ratio(gains.highest()))
    }

    fn add_lanes(&mut self, station: usize, role: &Role, arrivals: &[(usize, Arrival)]) {
        let front_end = self.front_ends[station];
        let width_of = |footprint: usize| self.footprints[footprint].vector.width();
        let is_uneven = |width| {
            arrivals
                .iter()
                .any(|(_, arrival)| !arrival.is_even_over(width))
        };
        let at_best = self.highest_gain().unwrap_or_default();
        let is_received = |width| {
            let mut so_wide = arrivals
                .iter()
                .filter(|&&(footprint, _)| width_of(footprint) == width);
            so_wide.any(|(_, arrival)| arrival.fits() && arrival.raised(at_best).can_lock())
        };
        let is_sent = |width| {
            role.contends()
                && self.spans[station]
                    .clone()
                    .any(|own| width_of(own) >= width)
        };
        let widths = front_end.channel.width().doublings();
        let summed = |&width: &Width| is_uneven(width) && is_received(width);
        let sensed = |&width: &Width| {
            (is_sent(width) || role.negotiates_width)
                && (is_uneven(width) || !primary_speaks_for_secondaries(front_end, role))
        };
        self.payloads.push_station(widths.clone().filter(summed));
        self.secondaries.push_station(widths.filter(sensed));
    }

    /// In 20 MHz.
    pub(super) fn noise(&self, station: usize) -> i64 {
        units(self.front_ends[station].noise(Width::Mhz20))
    }

    /// The number of the footprint that a PPDU has.
    pub(super) fn footprint_of(&self, transmitter: usize, vector: TxVector) -> usize {
        let Range { start, end } = self.spans[transmitter];
        let mut later = start + 1..end;
        let found = later.find(|&footprint| self.footprints[footprint].is_that_of(vector));
        found.unwrap_or(start)
    }

    pub(super) fn footprints_of(&self, transmitter: usize) -> &[Footprint] {
        &self.footprints[self.spans[transmitter].clone()]
    }

    pub(super) fn coding(&self, ppdu: &Ppdu) -> &Coding {
        &self.codings[ppdu.timetable][ppdu.kind as usize]
    }
}
