//! The events of a traced run. None is even built unless the run is traced.

use dcf_phy::Instant;

use super::Engine;
use crate::edca::queue::{Batch, Msdu};
use crate::ids::HopId;
use crate::medium::Medium;
use crate::scope::Scope;
use crate::subframes::Subframes;
use crate::wire::SEQUENCE_NUMBERS;
use crate::{
    Access, Body, Event, EventKind, Frame, FrameKind, Station, Subframe, Traffic, Transmission,
};

fn wrapped(sequence: u64) -> u16 {
    (sequence % u64::from(SEQUENCE_NUMBERS)) as u16
}

impl<M: Medium> Engine<M> {
    pub(super) fn note(&mut self, at: Instant, hop: HopId, kind: impl FnOnce() -> EventKind) {
        if self.trace.is_some() {
            self.record(at, hop, kind(), None);
        }
    }

    /// A frame of the hop's present attempt starts.
    pub(super) fn note_frame<S: Scope>(&mut self, hop: HopId, kind: FrameKind, now: Instant) {
        if self.trace.is_some() {
            self.trace_transmission::<S>(hop, kind, now);
        }
    }

    /// One event for each MSDU of `batch`.
    pub(super) fn note_each(&mut self, at: Instant, hop: HopId, batch: &Batch, kind: EventKind) {
        if self.trace.is_some() {
            for sequence in batch.sequences() {
                let sequence = batch.is_numbered().then(|| wrapped(sequence));
                self.record_times(batch.msdus, at, hop, kind, sequence);
            }
        }
    }

    #[cold]
    fn record_times(
        &mut self,
        times: u16,
        at: Instant,
        hop: HopId,
        kind: EventKind,
        sequence: Option<u16>,
    ) {
        (0..times).for_each(|_| self.record(at, hop, kind, sequence));
    }

    /// A station starts its beacon with this `sequence` number, for its SSID of this index.
    pub(super) fn note_beacon(
        &mut self,
        station: usize,
        frame: Frame,
        sequence: u64,
        ssid: u32,
        at: Instant,
    ) {
        let Some(trace) = &mut self.trace else { return };
        let sent = Transmission {
            ssid,
            ..Transmission::of(frame, wrapped(sequence))
        };
        let by = self.layout.ids[station];
        trace.push(Event {
            at,
            station: Station::sender(0),
            kind: EventKind::Transmit(sent),
            by,
            peer: by,
            hop: 0,
            sequence: None,
        });
    }

    #[cold]
    fn record(&mut self, at: Instant, index: HopId, kind: EventKind, sequence: Option<u16>) {
        let hop = &self.layout.hops[index];
        let is_addressees = match kind {
            EventKind::Transmit(sent) => sent.frame.kind.is_response(),
            _ => matches!(kind, EventKind::Deliver | EventKind::Duplicate),
        };
        let (by, peer) = if is_addressees {
            (hop.to, hop.from)
        } else {
            (hop.from, hop.to)
        };
        let station = if is_addressees == hop.is_reverse {
            Station::sender(hop.link)
        } else {
            Station::receiver(hop.link)
        };
        let event = Event {
            at,
            station,
            kind,
            by,
            peer,
            hop: index.index(),
            sequence,
        };
        self.trace.get_or_insert_default().push(event);
    }

    fn body(&self, hop: HopId, msdu: Msdu) -> Body {
        match self.layout.settings(hop).traffic {
            Traffic::Tcp { .. } if self.flows[hop].is_reverse => Body::SegmentAck(msdu.segment),
            Traffic::Tcp { .. } => Body::Segment(msdu.segment),
            _ => Body::Datagram,
        }
    }

    /// `frame` as it is sent for the first MPDU of `batch`.
    fn transmission(&self, hop: HopId, frame: Frame, batch: &Batch) -> Transmission {
        let settings = self.layout.settings(hop);
        let sequence = batch.sequence.min(self.flows[hop].queue.next_sequence());
        let mut sent = Transmission {
            body: self.body(hop, batch.msdu),
            category: (settings.access == Access::Edca).then_some(settings.category),
            msdu_bytes: settings.msdu_bytes,
            ..Transmission::of(frame, wrapped(sequence))
        };
        if frame.kind == FrameKind::Data {
            sent.msdus = batch.msdus.into();
            sent.frame.bytes = self.timetable(hop).framing.sizes.bytes(sent.msdus);
            sent.retry = batch.was_sent();
        }
        sent
    }

    #[cold]
    fn trace_transmission<S: Scope>(&mut self, hop: HopId, kind: FrameKind, now: Instant) {
        let frame = self.frame::<S>(hop, kind, now);
        let flow = &self.flows[hop];
        if frame.kind != FrameKind::Data {
            let sent = self.transmission(hop, frame, &flow.queue.head);
            return self.record(now, hop, EventKind::Transmit(sent), None);
        }
        let selection = flow.attempt.selection;
        let batches: Vec<Batch> = flow
            .queue
            .iter()
            .take(selection.batches as usize)
            .copied()
            .collect();
        let mpdus = batches.iter().flat_map(|batch| {
            batch
                .sequences()
                .map(|sequence| Batch { sequence, ..*batch })
        });
        for (index, mpdu) in (0..).zip(mpdus) {
            let count = selection.mpdus;
            let sent = Transmission {
                subframe: (count > 1).then_some(Subframe { index, count }),
                ..self.transmission(hop, frame, &mpdu)
            };
            self.record(now, hop, EventKind::Transmit(sent), Some(sent.sequence));
            if sent.body != Body::Datagram {
                for index in 1..mpdu.msdus.into() {
                    let msdu = self.flows[hop].upper.amsdus.msdu(&mpdu, index);
                    self.record(now, hop, EventKind::Packed(self.body(hop, msdu)), None);
                }
            }
        }
    }

    /// The response to a PPDU whose MPDUs, but for the `lost`, are about to count as received.
    #[cold]
    pub(super) fn trace_acknowledgement<S: Scope>(
        &mut self,
        hop: HopId,
        kind: FrameKind,
        lost: &Subframes,
        now: Instant,
    ) {
        let frame = self.frame::<S>(hop, kind, now);
        let flow = &self.flows[hop];
        let mut sent = self.transmission(hop, frame, &flow.queue.head);
        if frame.kind == FrameKind::BlockAck {
            sent.bitmap = flow.queue.scoreboard(flow.window);
            let carried = flow
                .queue
                .iter()
                .take(flow.attempt.selection.batches as usize);
            for (subframe, sequence) in (0..).zip(carried.flat_map(Batch::sequences)) {
                if !lost.contains(subframe) {
                    sent.bitmap
                        .insert((sequence - flow.queue.head.sequence) as u32);
                }
            }
        }
        self.record(now, hop, EventKind::Transmit(sent), None);
    }
}
