//! Counts why frames do not reach their addressees, and to whom they are lost. It only looks on.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use dcf_phy::{Duration, Instant, Width};

use super::Coupling;
use super::air::{Air, Sent};
use super::receiver::{Stage, subframe};
use super::track::Track;
use crate::ids::HopId;
use crate::layout::Layout;
use crate::medium::{Context, Ppdu, Verdict};
use crate::subframes::Subframes;
use crate::{Culprit, FrameKind, Loss, LossCause, StationId};

/// Longer than any PPDU lasts, so that all which overlapped one are known at its end.
const MEMORY: Duration = Duration::from_millis(50);

type Reason = (LossCause, Option<Culprit>);
const NOISE: Reason = (LossCause::Noise, None);

/// What is known of the PPDU that a station is sending.
#[derive(Debug, Clone, Copy, Default)]
struct Watch {
    /// The subframes that the link's frame error rate spoils.
    spoilt: Subframes,
    /// The transmitter that its addressee was locked onto when it started.
    busy_with: Option<u32>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Count {
    frames: u64,
    ppdus: u64,
    airtime: Duration,
}

#[derive(Debug, Clone)]
pub(super) struct Ledger {
    ids: Vec<StationId>,
    cells: Vec<Option<u32>>,
    /// By listener, the transmitters that can reach it.
    heard: Vec<Vec<u32>>,
    /// By transmitter, its recent PPDUs, oldest first.
    history: Vec<VecDeque<Sent>>,
    /// By transmitter.
    watches: Vec<Watch>,
    counts: BTreeMap<(HopId, FrameKind, Reason), Count>,
}

/// A PPDU that has just ended, at its addressee.
struct Case<'a> {
    sent: &'a Sent,
    addressee: usize,
    air: &'a Air,
    coupling: &'a Coupling,
    context: &'a Context,
}

impl Case<'_> {
    /// The PPDU with nothing else on the air, if the addressee could lock onto it then.
    fn alone(&self) -> Option<Track> {
        let candidates = &self.coupling.footprints[self.sent.footprint].candidates;
        let place = candidates.binary_search_by_key(&self.addressee, |one| one.station as usize);
        let candidate = Some(candidates[place.ok()?]).filter(|one| one.power <= one.locks_up_to)?;
        let mut track = Track::default();
        let noise = self.coupling.noise(self.addressee);
        track.begin(
            self.sent.ppdu.start,
            candidate.power,
            noise,
            candidate.power,
        );
        Some(track)
    }

    /// The power of another PPDU at the addressee, within `width`.
    fn power_of(&self, other: &Sent, width: Width) -> i64 {
        let footprint = &self.coupling.footprints[other.footprint];
        match self.coupling.payloads.find(self.addressee, width) {
            Some(lane) => footprint.payloads.power_at(lane),
            None => footprint.primary.power_at(self.addressee),
        }
    }
}

impl Ledger {
    pub fn new(layout: &Layout, coupling: &Coupling, air: &Air) -> Self {
        let stations = layout.ids.len();
        let mut heard = vec![Vec::new(); stations];
        for transmitter in 0..stations {
            for footprint in coupling.footprints_of(transmitter) {
                let in_primary = footprint.primary.hearers().map(|(station, _)| station);
                let in_lanes = footprint.payloads.hearers();
                let in_lanes = in_lanes.map(|(lane, _)| coupling.payloads.station(lane));
                for listener in in_primary.chain(in_lanes) {
                    heard[listener].push(transmitter as u32);
                }
            }
        }
        heard.iter_mut().for_each(Vec::dedup);
        let cell = |&id| layout.description.station(id).cell;
        Self {
            ids: layout.ids.clone(),
            cells: layout.ids.iter().map(cell).collect(),
            heard,
            history: air
                .last_sent
                .iter()
                .map(|last| last.iter().copied().collect())
                .collect(),
            watches: vec![Watch::default(); stations],
            counts: BTreeMap::new(),
        }
    }

    pub fn note_start(&mut self, sent: Sent, context: &Context) {
        let ppdu = &sent.ppdu;
        let history = &mut self.history[ppdu.transmitter as usize];
        while history
            .pop_front_if(|old| old.ppdu.end + MEMORY < ppdu.start)
            .is_some()
        {}
        history.push_back(sent);
        let mut watch = Watch::default();
        if ppdu.mpdus > 1 {
            watch.spoilt = context.aggregates[ppdu.initiator as usize].lost;
        } else if ppdu.is_spoilt {
            watch.spoilt.insert(0);
        }
        self.watches[ppdu.transmitter as usize] = watch;
    }

    /// Whoever can has locked onto the PPDU.
    pub fn note_locks(&mut self, ppdu: &Ppdu, air: &Air) {
        let Some(addressee) = ppdu.addressee else {
            return;
        };
        let receiver = &air.receivers[addressee as usize];
        let is_busy = receiver.stage != Stage::Unlocked
            && receiver.free_from > ppdu.start
            && receiver.transmitter != ppdu.transmitter;
        self.watches[ppdu.transmitter as usize].busy_with = is_busy.then_some(receiver.transmitter);
    }

    /// The PPDU has ended. `got_header` says whether its addressee went on to read the payload.
    pub fn note_end(
        &mut self,
        sent: &Sent,
        got_header: bool,
        air: &Air,
        coupling: &Coupling,
        context: &Context,
    ) {
        let ppdu = &sent.ppdu;
        let Some(addressee) = ppdu.addressee else {
            return;
        };
        let mut lost = Subframes::NONE;
        if context.verdicts[ppdu.initiator as usize] == Verdict::Lost {
            lost.insert_all(0..ppdu.mpdus);
        } else if ppdu.mpdus > 1 {
            lost = context.aggregates[ppdu.initiator as usize].lost;
        }
        if lost.is_empty() {
            return;
        }
        let case = Case {
            sent,
            addressee: addressee as usize,
            air,
            coupling,
            context,
        };
        let wasted = Duration::from_nanos(self.wasted_by(ppdu).nanos() / i64::from(ppdu.mpdus));
        let mut reasons = self.reasons(&case, lost, got_header);
        reasons.sort_unstable();
        for alike in reasons.chunk_by(PartialEq::eq) {
            self.count(ppdu, alike[0], alike.len() as u32, wasted);
        }
    }

    /// The RTS has arrived, and its addressee's NAV forbids a CTS.
    pub fn note_refusal(&mut self, rts: &Ppdu, air: &Air) {
        if let Some(addressee) = rts.addressee {
            let culprit = self.culprit(rts, air.receivers[addressee as usize].nav_set_by);
            self.count(rts, (LossCause::Nav, Some(culprit)), 1, rts.end - rts.start);
        }
    }

    fn count(&mut self, ppdu: &Ppdu, reason: Reason, frames: u32, wasted_by_each: Duration) {
        let count = self
            .counts
            .entry((ppdu.hop, ppdu.kind, reason))
            .or_default();
        count.frames += u64::from(frames);
        count.ppdus += 1;
        count.airtime += wasted_by_each * frames;
    }

    /// From the start of the PPDU, or of the one that it answers.
    fn wasted_by(&self, ppdu: &Ppdu) -> Duration {
        let mut own = self.history[ppdu.initiator as usize].iter().rev();
        let first = own.find(|sent| sent.ppdu.start <= ppdu.start);
        ppdu.end - first.map_or(ppdu.start, |sent| sent.ppdu.start)
    }

    /// One for each of the `lost` subframes. With the same draws, noise takes what it would alone.
    fn reasons(&self, case: &Case, lost: Subframes, got_header: bool) -> Vec<Reason> {
        let ppdu = &case.sent.ppdu;
        let receiver = &case.air.receivers[case.addressee];
        let (coding, starts) = (
            case.coupling.coding(ppdu),
            case.context.subframe_starts(ppdu),
        );
        let alone = case.alone();
        let Some(alone) = alone.filter(|track| receiver.header_survives(track, ppdu, coding))
        else {
            return vec![NOISE; lost.len() as usize];
        };
        let of_all = (!got_header).then(|| self.missed(case));
        let spoilt = self.watches[ppdu.transmitter as usize].spoilt;
        let mut reader = alone.reader(&coding.payload);
        let reason = |index| {
            if spoilt.contains(index)
                || !receiver.subframe_survives(&mut reader, ppdu, starts, index)
            {
                return NOISE;
            }
            let width = ppdu.vector.width();
            of_all.unwrap_or_else(|| self.drowned(case, subframe(ppdu, starts, index), width))
        };
        lost.iter().map(reason).collect()
    }

    /// Why the addressee did not get past the header.
    fn missed(&self, case: &Case) -> Reason {
        let ppdu = &case.sent.ppdu;
        let busy_with = self.watches[ppdu.transmitter as usize].busy_with;
        let own = self.during(case.addressee as u32, ppdu.span()).last();
        let locked = busy_with.and_then(|other| self.during(other, ppdu.span()).last());
        match own.or(locked) {
            Some(other) => self.blame(case, other, LossCause::ReceiverBusy),
            None => self.drowned(case, ppdu.start..ppdu.header_end(), Width::Mhz20),
        }
    }

    /// Blames the strongest PPDU during `span`, within `width`.
    fn drowned(&self, case: &Case, span: Range<Instant>, width: Width) -> Reason {
        let heard = self.heard[case.addressee].iter();
        let others = heard.filter(|&&other| other != case.sent.ppdu.transmitter);
        let on_air = others.flat_map(|&other| self.during(other, span.clone()));
        let strongest = on_air.max_by_key(|other| case.power_of(other, width));
        strongest.map_or(NOISE, |other| {
            self.blame(case, other, LossCause::Interference)
        })
    }

    /// The PPDUs of `transmitter` that overlap `span`, latest first.
    fn during(&self, transmitter: u32, span: Range<Instant>) -> impl Iterator<Item = &Sent> {
        let latest_first = self.history[transmitter as usize].iter().rev();
        let recent = latest_first.take_while(move |sent| sent.ppdu.end > span.start);
        recent.filter(move |sent| sent.ppdu.start < span.end)
    }

    fn blame(&self, case: &Case, other: &Sent, cause: LossCause) -> Reason {
        let (ours, theirs) = (&case.sent.ppdu, &other.ppdu);
        let apart = ours.start.max(theirs.start) - ours.start.min(theirs.start);
        let cause = match apart <= case.context.rules.sensing_delay {
            true => LossCause::Collision,
            false => cause,
        };
        (
            cause,
            Some(self.culprit(ours, [theirs.transmitter, theirs.initiator])),
        )
    }

    fn culprit(&self, lost: &Ppdu, [transmitter, initiator]: [u32; 2]) -> Culprit {
        Culprit {
            station: self.ids[transmitter as usize],
            initiator: self.ids[initiator as usize],
            is_in_cell: lost.cell.is_some() && lost.cell == self.cells[initiator as usize],
        }
    }

    /// What has been counted since the last call, by hop.
    pub fn take(&mut self) -> Vec<Loss> {
        let counts = std::mem::take(&mut self.counts).into_iter();
        let loss = |((hop, frame, (cause, culprit)), count): ((HopId, _, _), Count)| Loss {
            hop: hop.index(),
            frame,
            cause,
            culprit,
            frames: count.frames,
            ppdus: count.ppdus,
            airtime: count.airtime,
        };
        counts.map(loss).collect()
    }
}
