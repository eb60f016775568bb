//! Where frames come from: the ends of links, their timers, and the way into a queue.

use dcf_phy::Instant;

use super::Engine;
use super::contention::Finding;
use super::flow::{Flow, Onward};
use crate::edca::queue::Msdu;
use crate::ids::HopId;
use crate::layout::Layout;
use crate::medium::Medium;
use crate::random::Purpose;
use crate::scope::Scope;
use crate::timers::{Phase, REACH};
use crate::traffic::Source;
use crate::{Body, EventKind, NEVER, Traffic};

/// A station's timers are looked through only if they are this few.
const FEW_ENDPOINTS: usize = 8;

/// An end of a link that makes frames of its own accord, or in answer to others.
#[derive(Debug, Clone)]
pub(crate) struct Endpoint {
    pub source: Source,
    /// The hop that its frames start on.
    pub hop: HopId,
    pub(super) station: u32,
    pub(super) has_timer: bool,
    /// What its timer is set for. TCP puts its own time off at each ACK, which leaves this early.
    wakes_at: Instant,
}

/// Makes the endpoints, and points the last hops of TCP's two directions at them.
pub(super) fn connect<P>(
    layout: &Layout,
    flows: &mut [Flow<P>],
    seed: u64,
    replication: u64,
) -> Vec<Endpoint> {
    let mut endpoints = Vec::new();
    for id in layout.hop_ids().filter(|&id| layout.hops[id].step == 0) {
        let hop = &layout.hops[id];
        let settings = &layout.description.links[hop.link].settings;
        let has_timer = match settings.traffic {
            Traffic::Saturated => continue,
            Traffic::Tcp { delayed_ack, .. } => delayed_ack || !hop.is_reverse,
            Traffic::Cbr { .. } | Traffic::Poisson { .. } => true,
        };
        let random = layout
            .identity_of_hop(id, seed, replication)
            .stream(Purpose::Arrivals);
        endpoints.push(Endpoint {
            source: Source::new(settings, hop.is_reverse, random),
            hop: id,
            station: layout.plans[id].from,
            has_timer,
            wakes_at: NEVER,
        });
    }
    endpoints.sort_by_key(|endpoint| (!endpoint.has_timer, endpoint.station));

    let mut at_ends = vec![[None; 2]; layout.description.links.len()];
    for (index, endpoint) in (0..).zip(&endpoints) {
        let hop = &layout.hops[endpoint.hop];
        at_ends[hop.link][usize::from(hop.is_reverse)] = Some(index);
    }
    for (hop, flow) in layout.hops.iter().zip(flows).filter(|(hop, _)| hop.is_last) {
        if let Some(endpoint) = at_ends[hop.link][usize::from(!hop.is_reverse)] {
            flow.onward = Onward::Endpoint(endpoint);
        }
    }
    endpoints
}

impl<M: Medium> Engine<M> {
    /// Fills the saturated queues, whose contenders start with a backoff, and sets the timers.
    pub(super) fn start<S: Scope>(&mut self) {
        for hop in self.layout.hop_ids() {
            if self.flows[hop].is_saturated {
                self.flows[hop].push::<S>(Msdu::at(Instant::ZERO), Instant::ZERO);
                if self.join_line(hop) {
                    self.draw_backoff::<S>(hop, Instant::ZERO);
                }
            }
        }
        for endpoint in 0..self.endpoints.len() {
            self.set_timer(endpoint, Instant::ZERO);
        }
        (0..self.beaconers.len()).for_each(|index| self.set_beacon_timer(index));
    }

    #[inline(always)]
    fn set_timer(&mut self, index: usize, now: Instant) {
        let endpoint = &mut self.endpoints[index];
        let wanted = endpoint.source.timer();
        if wanted < endpoint.wakes_at {
            // A source whose time is out of the timers' reach is looked at again on the way.
            endpoint.wakes_at = wanted.min(now + REACH);
            let initiator = &mut self.initiators[endpoint.station as usize];
            initiator.next_arrival = initiator.next_arrival.min(endpoint.wakes_at);
            self.context.timers.set(
                self.first_endpoint_timer + index,
                endpoint.wakes_at,
                Phase::Arrival,
            );
        }
    }

    /// Changes the mean time between the arrivals on `hop`, from the horizon on.
    pub fn set_mean_gap(&mut self, hop: HopId, nanos: f64) {
        let Some(index) = self
            .endpoints
            .iter()
            .position(|endpoint| endpoint.hop == hop)
        else {
            return;
        };
        if let Source::Arrivals(arrivals) = &mut self.endpoints[index].source {
            arrivals.set_mean_gap(nanos, self.horizon);
        }
        self.set_timer(index, self.horizon);
    }

    pub(super) fn wake<S: Scope>(&mut self, index: usize, now: Instant) {
        let endpoint = &mut self.endpoints[index];
        endpoint.wakes_at = NEVER;
        if endpoint.source.timer() == now {
            endpoint.source.wake(now, &mut self.outbox);
        }
        let initiator = &mut self.initiators[endpoint.station as usize];
        let own =
            &self.endpoints[initiator.endpoints.start as usize..initiator.endpoints.end as usize];
        if own.len() <= FEW_ENDPOINTS {
            initiator.next_arrival = own.iter().fold(NEVER, |first, own| first.min(own.wakes_at));
        }
        self.hand_down::<S>(index, Finding::AsItIs, now);
    }

    /// Gives an end of a TCP connection a segment. Returns how many the application now gets.
    #[inline(always)]
    pub(super) fn hand_up<S: Scope>(
        &mut self,
        index: usize,
        msdu: Msdu,
        finding: Finding,
        now: Instant,
    ) -> u64 {
        let in_order = self.endpoints[index]
            .source
            .receive(now, msdu.segment, &mut self.outbox);
        self.hand_down::<S>(index, finding, now);
        in_order
    }

    /// Sets an endpoint's timer, and queues what it has put out.
    #[inline(always)]
    fn hand_down<S: Scope>(&mut self, index: usize, finding: Finding, now: Instant) {
        self.set_timer(index, now);
        let hop = self.endpoints[index].hop;
        for at in 0..self.outbox.len() {
            let segment = match self.outbox[at] {
                Body::Datagram => 0,
                Body::Segment(index) | Body::SegmentAck(index) => index,
            };
            self.enqueue::<S>(
                hop,
                Msdu {
                    created: now,
                    segment,
                },
                finding,
                now,
            );
        }
        self.outbox.clear();
    }

    #[inline(always)]
    pub(super) fn enqueue<S: Scope>(
        &mut self,
        hop: HopId,
        msdu: Msdu,
        finding: Finding,
        now: Instant,
    ) {
        let flow = &mut self.flows[hop];
        if flow.queue.frames() >= flow.upper.capacity {
            flow.counters.queue_drops += 1;
            return self.note(now, hop, || EventKind::QueueDrop);
        }
        let was_empty = flow.queue.is_empty();
        flow.push::<S>(msdu, now);
        self.note(now, hop, || EventKind::Arrival);
        if !was_empty {
            return;
        }
        self.lapse_power_limit::<S>(self.station_of::<S>(hop), now);
        if self.join_line(hop) {
            self.seek_access::<S>(hop, finding, now);
        }
    }
}
