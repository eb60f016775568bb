//! The twin's contenders and TXOPs, slot by slot.

use dcf_phy::Width;

use super::{Activity, Twin, micros};
use crate::layout::ContenderPlan;
use crate::random::RandomStream;
use crate::{Access, Bonding, EventKind, FrameKind, Scheduler};

pub struct Contender {
    pub plan: ContenderPlan,
    random: RandomStream,
    pub cw: u32,
    /// In a row.
    pub failures: u32,
    counter: Option<u32>,
    /// A backoff that is drawn on a busy medium waits, even if the signal is too new to be sensed.
    counts_from: i64,
    /// The DCF waits a fresh DIFS from its draw.
    drawn_at: i64,
    /// The hops that have frames, in the order of service, each with its rank.
    line: Vec<(usize, i64)>,
    last_rank: i64,
}

impl Contender {
    pub fn new(plan: ContenderPlan, random: RandomStream) -> Self {
        Self {
            plan,
            random,
            cw: plan.contention.cw_min,
            failures: 0,
            counter: None,
            counts_from: 0,
            drawn_at: 0,
            line: Vec::new(),
            last_rank: 0,
        }
    }

    fn is_edca(&self) -> bool {
        self.plan.counting.access == Access::Edca
    }

    pub fn next_hop(&self) -> Option<usize> {
        self.line.first().map(|&(hop, _)| hop)
    }

    /// Counts at a slot boundary. Returns whether the backoff is over.
    fn count(&mut self, is_end_of_aifs: bool) -> bool {
        let is_edca = self.is_edca();
        let Some(counter) = &mut self.counter else {
            return false;
        };
        if is_edca && *counter > 0 {
            *counter -= 1;
            return false;
        }
        if !is_edca && !is_end_of_aifs {
            *counter -= 1;
        }
        self.counter.take_if(|counter| *counter == 0).is_some()
    }
}

impl Twin<'_> {
    pub fn aifs(&self, plan: &ContenderPlan) -> i64 {
        let rules = &self.layout.rules;
        micros(rules.difs - rules.slot * 2)
            + self.slot(plan.station as usize) * i64::from(plan.contention.aifsn)
    }

    /// From when AIFS runs.
    pub fn clear_from(&self, s: usize) -> i64 {
        let eifs_delay = micros(self.layout.roles[s].eifs_delay);
        let after_eifs = self.carriers[s]
            .eifs_from
            .map_or(0, |from| from + eifs_delay);
        after_eifs
            .max(self.stations[s].last_busy)
            .max(self.stations[s].paused_until)
    }

    /// The idle slots since AIFS, if a slot boundary lies `at` this instant.
    fn boundary(&self, contender: &Contender, at: i64) -> Option<i64> {
        let s = contender.plan.station as usize;
        let idle = at - self.clear_from(s).max(contender.drawn_at) - self.aifs(&contender.plan);
        let slot = self.slot(s);
        (idle >= 0 && idle % slot == 0 && !self.air.is_sensed(s, at)).then_some(idle / slot)
    }

    pub fn is_idle(&self, s: usize) -> bool {
        !self.air.is_busy(s, self.now) && self.carriers[s].nav <= self.now
    }

    /// From when a backoff that is set now may count.
    pub fn counts_from(&self, s: usize) -> i64 {
        let unsensed_until = self.now + micros(self.layout.rules.sensing_delay);
        if self.is_idle(s) {
            self.now
        } else {
            unsensed_until + 1
        }
    }

    fn set_counter(&mut self, hop: usize, slots: u32) {
        let (now, counts_from) = (self.now, self.counts_from(self.sender_of(hop)));
        let contender = self.contender_of(hop);
        contender.counter = Some(slots);
        contender.counts_from = counts_from;
        if !contender.is_edca() {
            contender.drawn_at = now;
        }
    }

    pub fn draw(&mut self, hop: usize) {
        let rules = self.layout.rules;
        let contender = self.contender_of(hop);
        let cw = contender.cw;
        let slots = contender.random.below(rules.backoff_choices(cw).into()) as u32;
        self.set_counter(hop, slots);
        self.note(hop, EventKind::Backoff { slots, cw });
    }

    fn take_place(&mut self, hop: usize, waiting_since: i64) {
        let flow = &self.flows[hop];
        let id = self.layout.hops[hop].from;
        let rank = match self.layout.description.stations[id.index()]
            .settings
            .scheduler
        {
            Scheduler::RoundRobin => 0,
            Scheduler::Fifo => flow.queue[0].queued.max(waiting_since),
            Scheduler::Airtime => flow.airtime,
            Scheduler::Bytes => {
                self.met.push("bytes");
                flow.bytes
            }
        };
        let line = &mut self.contender_of(hop).line;
        line.push((hop, rank));
        line.sort_by_key(|&(_, rank)| rank);
    }

    /// A queue has stopped being empty. Returns whether it is the only one with frames.
    pub fn join_line(&mut self, hop: usize) -> bool {
        let contender = self.contender_of(hop);
        let first = contender.line.first().copied();
        let floor = first.map_or(contender.last_rank, |(_, rank)| rank);
        // Only the one that the scheduler ranks by is ever read.
        let flow = &mut self.flows[hop];
        (flow.airtime, flow.bytes) = (flow.airtime.max(floor), flow.bytes.max(floor));
        self.take_place(hop, 0);
        first.is_none()
    }

    /// The queue of `hop` goes back into the line, with this many MSDUs `acknowledged` in its turn.
    pub fn end_turn(&mut self, hop: usize, acknowledged: usize) {
        let flow = &mut self.flows[hop];
        let since = if acknowledged == 0 && flow.settings.window() > 1 {
            self.now
        } else {
            0
        };
        let served = if acknowledged == 0 {
            flow.selected_msdus
        } else {
            acknowledged
        };
        flow.bytes += served as i64 * i64::from(flow.settings.msdu_bytes);
        flow.depart(self.now);
        let contender = self.contender_of(hop);
        contender.cw = contender.plan.contention.cw_min;
        contender.failures = 0;
        let (served, rank) = contender.line.remove(0);
        assert_eq!(served, hop);
        contender.last_rank = rank;
        if !self.flows[hop].queue.is_empty() {
            self.take_place(hop, since);
        }
    }

    /// A frame has come to a contender that had none.
    pub fn seek_access(&mut self, hop: usize, counts_as_idle: bool) {
        let s = self.sender_of(hop);
        let index = self.layout.plans[hop].contender;
        let station = &self.stations[s];
        if station.txop_end.is_some() && self.layout.plans[station.hop].contender == index {
            return;
        }
        let rules = &self.layout.rules;
        let contender = &self.contenders[index];
        let is_idle = counts_as_idle || self.is_idle(s);
        // A boundary still counts while a signal is too new to be sensed.
        let mut unsensed = self.now..=self.now + micros(rules.sensing_delay);
        let counts_one_more = station.activity == Activity::Contending
            && contender.counts_from <= self.now
            && unsensed.any(|at| self.boundary(contender, at).is_some());
        match contender.counter {
            None if is_idle && rules.immediate_access => self.set_counter(hop, 0),
            None => self.draw(hop),
            Some(counter) => {
                if contender.is_edca() && !is_idle && counter <= u32::from(counts_one_more) {
                    self.draw(hop);
                }
            }
        }
    }

    /// Whatever the station starts now of its own accord.
    pub fn act(&mut self, s: usize) {
        let now = self.now;
        match self.stations[s].activity {
            Activity::Contending => self.count_down(s),
            Activity::Cleared { at } if at == now => self.initiate(s, FrameKind::Data),
            Activity::Holding { since, at } if at == now => self.continue_txop(s, since),
            Activity::Recovering { since, at } if at == now => {
                if self.stations[s].last_busy > since {
                    self.end_access(s);
                } else {
                    self.continue_txop(s, since);
                }
                // An AIFS that is as short as PIFS ends at this very instant.
                if self.stations[s].activity == Activity::Contending && self.carriers[s].nav <= now
                {
                    self.count_down(s);
                }
            }
            _ => {}
        }
    }

    fn count_down(&mut self, s: usize) {
        let mut due = Vec::new();
        for index in 0..self.contenders.len() {
            let contender = &self.contenders[index];
            if contender.plan.station as usize == s
                && contender.counter.is_some()
                && contender.counts_from <= self.now
                && let Some(slots) = self.boundary(contender, self.now)
                && self.contenders[index].count(slots == 0)
            {
                due.extend(self.contenders[index].next_hop());
            }
        }
        let sends_beacon = self.is_beacon_due(s);
        self.met
            .extend((sends_beacon && !due.is_empty()).then_some("beacon wins"));
        for &loser in due.iter().skip(usize::from(!sends_beacon)) {
            self.note(loser, EventKind::InternalCollision);
            self.count_failure(loser, None);
            self.draw(loser);
        }
        if sends_beacon {
            return self.send_beacon(s);
        }
        let Some(&winner) = due.first() else { return };
        let settings = self.flows[winner].settings;
        let idle = self.air.idle_width(s, self.now).unwrap_or(Width::Mhz320);
        let width = settings.phy.width().min(idle);
        if width < settings.phy.width() && settings.bonding == Bonding::Static {
            self.stations[s].last_busy = self.now;
            self.met.push("busy secondary");
            return self.draw(winner);
        }
        self.stations[s].txop_width = width;
        self.stations[s].is_limited = self.serve_power_limit(s, width);
        let limit = micros(self.contender_of(winner).plan.contention.txop_limit);
        let station = &mut self.stations[s];
        station.txop_end = (limit > 0).then_some(self.now + limit);
        station.is_first_exchange = true;
        self.select(winner);
        self.open(winner, self.now);
    }

    /// An exchange has ended now.
    pub fn end_exchange(&mut self, s: usize, succeeded: bool) {
        let since = self.now;
        let rules = &self.layout.rules;
        let is_idle = self.is_idle(s);
        let station = &mut self.stations[s];
        let at = since + micros(rules.sifs) + if succeeded { 0 } else { station.slot };
        let has_time = station.txop_end.is_some_and(|end| at < end);
        station.last_busy = since;
        if succeeded && has_time {
            station.activity = Activity::Holding { since, at };
        } else if has_time && is_idle && !station.is_first_exchange {
            station.activity = Activity::Recovering { since, at };
        } else {
            if succeeded {
                self.wait_out(s, since);
            }
            self.end_access(s);
        }
    }

    fn continue_txop(&mut self, s: usize, since: i64) {
        let last = self.stations[s].hop;
        self.stations[s].is_first_exchange = false;
        let next = self.contender_of(last).next_hop();
        let is_too_wide = self.air.idle_width(s, self.now).is_some()
            && next.is_some_and(|hop| {
                let settings = self.flows[hop].settings;
                settings.phy.width() > self.stations[s].txop_width
                    && settings.bonding == Bonding::Static
            });
        self.met.extend(is_too_wide.then_some("narrow TXOP"));
        if let Some(hop) = next
            && !is_too_wide
            && self.select(hop)
        {
            return self.open(hop, since);
        }
        let cf_end = *self.table(last).frame(FrameKind::CfEnd);
        let end = self.now + micros(cf_end.airtime);
        if Some(end) < self.stations[s].txop_end {
            self.flows[last].airtime += end - since;
            self.transmit(last, cf_end);
        } else {
            self.wait_out(s, since);
        }
        self.end_access(s);
    }

    fn wait_out(&mut self, s: usize, since: i64) {
        let station = &self.stations[s];
        let end = station.txop_end.unwrap_or(0);
        if !self.layout.rules.holder_keeps_nav || end <= since {
            return;
        }
        self.flows[station.hop].airtime += end - since;
        let carrier = &mut self.carriers[s];
        if end > carrier.nav {
            carrier.nav = end;
            carrier.nav_reset = None;
        }
    }

    fn end_access(&mut self, s: usize) {
        self.stations[s].activity = Activity::Contending;
        self.stations[s].txop_end = None;
        self.draw(self.stations[s].hop);
    }
}
