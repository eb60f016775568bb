//! What the twin's receivers make of colours.

use dcf_phy::Width;

use super::{Sinr, units};
use crate::tests::bench::at;
use crate::tests::twin::air::{Carrier, Ppdu};
use crate::tests::twin::micros;
use crate::tests::twin::reuse::through_txop_field;
use crate::{FrameKind, Profile};

impl Sinr<'_> {
    fn is_ns3(&self) -> bool {
        self.layout.description.profile == Profile::Ns3
    }

    fn differs_from(&self, s: usize, color: u8) -> bool {
        let own = self.receivers[s].color;
        own > 0 && color > 0 && own != color
    }

    pub(super) fn has_other_color(&self, s: usize, ppdu: &Ppdu) -> bool {
        self.differs_from(s, ppdu.frame.vector.bss_color())
    }

    /// A station cannot read the colour in the header of a later standard.
    pub(super) fn is_foreign(&self, s: usize, ppdu: &Ppdu) -> bool {
        self.has_other_color(s, ppdu) && ppdu.frame.format <= self.layout.roles[s].format
    }

    fn in_primary(&self, s: usize, ppdu: &Ppdu) -> u64 {
        self.power(s, ppdu, &self.band(s, Width::Mhz20))
    }

    fn is_below_level(&self, s: usize, ppdu: &Ppdu) -> bool {
        let level = self.receivers[s].level;
        level.is_some_and(|level| self.in_primary(s, ppdu) < units(level))
    }

    pub(super) fn read_color(&mut self, s: usize, now: i64) {
        let Some(lock) = &self.receivers[s].lock else {
            return;
        };
        let (ppdu, mode) = (&lock.ppdu, lock.ppdu.frame.mode);
        if now != ppdu.start + 32 || !self.is_foreign(s, ppdu) || !self.is_below_level(s, ppdu) {
            return;
        }
        let so_far = at(ppdu.start) + mode.header_start()..at(now);
        if self.receivers[s].draws.draw(at(ppdu.start), 0)
            < lock.chance(so_far, mode.header_mode(), false)
        {
            let (transmitter, end) = (ppdu.transmitter, ppdu.end);
            let receiver = &mut self.receivers[s];
            receiver.lock = None;
            receiver.ignored.push(transmitter);
            receiver.power_limit.incur(end);
            self.met.insert("ignored");
        }
    }

    pub(super) fn obey_txop_field(&mut self, ppdu: &Ppdu, carrier: &mut Carrier) {
        let until = ppdu.end + through_txop_field(micros(ppdu.frame.duration));
        if !self.is_ns3() && until > carrier.nav {
            (carrier.nav, carrier.nav_reset) = (until, None);
            self.met.insert("TXOP field");
        }
    }

    /// For a frame that `s` has decoded.
    pub(super) fn ignores_reservation(&mut self, s: usize, ppdu: &Ppdu) -> bool {
        let after_rts = self.receivers[s].ignored_rts + micros(self.layout.rules.sifs);
        let name = match ppdu.frame.kind {
            _ if self.is_ns3() || ppdu.addressee == Some(s) || !self.is_below_level(s, ppdu) => {
                return false;
            }
            FrameKind::Rts if self.differs_from(s, self.receivers[ppdu.transmitter].color) => {
                self.receivers[s].ignored_rts = ppdu.end;
                "RTS ignored"
            }
            FrameKind::Cts if ppdu.start == after_rts => "CTS ignored",
            _ => return false,
        };
        self.met.insert(name);
        let until = ppdu.end + micros(ppdu.frame.duration);
        self.receivers[s].power_limit.incur(until);
        true
    }

    pub(super) fn forget_ignoring(&mut self, s: usize) {
        if self.is_ns3() && !self.receivers[s].ignored.is_empty() {
            self.receivers[s].ignored.clear();
            self.met.insert("counted again");
        }
    }

    pub(super) fn forget_at_missed_frame(&mut self, s: usize, now: i64) {
        let lock = self.receivers[s].lock.as_ref();
        let is_missed = |ppdu: &Ppdu| {
            ppdu.start + micros(self.layout.rules.sensing_delay) == now
                && self.in_primary(s, ppdu) > 0
                && lock.is_none_or(|lock| lock.ppdu.transmitter != ppdu.transmitter)
        };
        if self.signals.iter().any(is_missed) {
            self.forget_ignoring(s);
        }
    }
}
