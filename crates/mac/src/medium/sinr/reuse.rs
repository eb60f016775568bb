//! BSS colours, and the spatial reuse of stations that ignore weak PPDUs of another (26.10.2).
//!
//! A station reads the colour of a PPDU that it has locked onto. It decodes none of another colour.
//! If that is also below its OBSS-PD level, it lets go of it and counts on as if it were not there,
//! and pays with a limit on the power of its next access.

use dcf_phy::{Duration, Instant};

use super::Coupling;
use super::air::{Air, Sent};
use super::receiver::Stage;
use super::sums::{UNREACHED, units};
use crate::edca::nav::Nav;
use crate::layout::Role;
use crate::medium::{Context, Ppdu};
use crate::profile::Rules;
use crate::scope::Scope;
use crate::{FrameKind, LONG_AGO};

/// From the start of a PPDU to the end of HE-SIG-A or U-SIG.
const TO_COLOR: Duration = Duration::from_micros(32);

/// When the colour of a PPDU has been read. A user's own header may end before HE-SIG-A would.
pub(super) fn color_end(ppdu: &Ppdu, rules: &Rules) -> Instant {
    ppdu.start + TO_COLOR.min(ppdu.header()).max(rules.sensing_delay)
}

/// The reservation that the PHY header of a PPDU announces. Its TXOP field has 7 bits, and rounds
/// the Duration down (26.11.5).
pub(super) fn txop_field(ppdu: &Ppdu) -> Nav {
    let micros = (ppdu.nav.end() - ppdu.end).nanos() / 1000;
    let step = if micros < 512 { 8 } else { 128 };
    let end = ppdu.end + Duration::from_micros((micros - micros % step).min(8448));
    Nav::new(end, end)
}

/// What a station with a colour keeps.
#[derive(Debug, Clone)]
pub(super) struct Reuse {
    pub color: u8,
    /// Its OBSS-PD level; 0 without one.
    level: i64,
    /// The PPDUs that its carrier sense leaves out, by transmitter and with their powers.
    ignored: Vec<(u32, i64)>,
    /// When the last of all that it has ignored ends.
    ignores_until: Instant,
    /// When the CTS would start that answers the last RTS which it ignored.
    ignored_cts: Instant,
    pub has_power_limit: bool,
}

impl Reuse {
    pub fn of(role: &Role) -> Option<Box<Self>> {
        (role.bss_color != 0).then(|| {
            Box::new(Self {
                color: role.bss_color,
                level: role.obss_pd.map_or(0, |level| units(level.into())),
                ignored: Vec::new(),
                ignores_until: LONG_AGO,
                ignored_cts: LONG_AGO,
                has_power_limit: false,
            })
        })
    }

    pub fn is_foreign(&self, color: u8) -> bool {
        color != 0 && color != self.color
    }

    pub fn is_below_level(&self, power: i64) -> bool {
        power < self.level
    }

    fn incur_power_limit(&mut self, until: Instant) {
        self.has_power_limit = true;
        self.ignores_until = self.ignores_until.max(until);
    }

    pub fn lapse_power_limit(&mut self, now: Instant) {
        self.has_power_limit &= now < self.ignores_until;
    }

    /// The station has decoded another's frame at this `power`, from a cell of this `color`. Returns
    /// whether it ignores the reservation. An RTS has no colour, but its addresses tell its cell. A CTS
    /// has not even those, and is known only by the RTS before it (26.10.2.2).
    pub fn ignores_reservation(
        &mut self,
        ppdu: &Ppdu,
        color: u8,
        power: i64,
        rules: &Rules,
    ) -> bool {
        let is_ignored = rules.ignores_foreign_rts
            && self.is_below_level(power)
            && match ppdu.kind {
                FrameKind::Rts => self.is_foreign(color),
                FrameKind::Cts => ppdu.start == self.ignored_cts,
                _ => false,
            };
        if is_ignored {
            self.ignored_cts = ppdu.end + rules.sifs;
            self.incur_power_limit(ppdu.nav.full_end());
        }
        is_ignored
    }
}

impl Air {
    /// The colour of a PPDU has been read. Those for whom it is foreign and weak let go of it.
    #[cold]
    pub(super) fn ignore<S: Scope>(
        &mut self,
        ppdu: &Ppdu,
        now: Instant,
        coupling: &Coupling,
        context: &mut Context,
    ) {
        let transmitter = ppdu.transmitter as usize;
        for at in 0..self.ignorers[transmitter].len() {
            let station = self.ignorers[transmitter][at] as usize;
            let receiver = &mut self.receivers[station];
            if !receiver.reads_color(ppdu, coupling.coding(ppdu), now) {
                continue;
            }
            let power = receiver.power();
            if let Some(reuse) = &mut receiver.reuse {
                reuse.ignored.push((ppdu.transmitter, power));
                reuse.incur_power_limit(ppdu.end);
            }
            (receiver.stage, receiver.free_from) = (Stage::Unlocked, now);
            self.interference.set_level(station, UNREACHED);
            self.carrier.leave_out(station, power);
            let locked = &mut self.locked[transmitter];
            if let Some(place) = locked.iter().position(|&other| other as usize == station) {
                locked.swap_remove(place);
                receiver.holds -= 1;
                self.carrier.hold(station, -1);
            }
            if self.carrier.has_turned(station) {
                receiver.turn_idle::<S>(station, now, context);
            }
        }
    }

    /// The station's carrier sense takes in again those of its ignored PPDUs that are `meant`.
    fn count_again(&mut self, station: usize, meant: impl Fn(u32) -> bool) {
        if let Some(reuse) = &mut self.receivers[station].reuse {
            for (_, power) in reuse.ignored.extract_if(.., |&mut (from, _)| meant(from)) {
                self.carrier.leave_out(station, -power);
            }
        }
    }

    /// A PPDU is about to leave the sums, so it must be in all of them.
    #[cold]
    pub(super) fn stop_ignoring(&mut self, transmitter: u32) {
        while let Some(station) = self.ignorers[transmitter as usize].pop() {
            self.count_again(station as usize, |from| from == transmitter);
        }
    }

    /// In ns-3, the end of a reception makes a station forget what it ignores.
    pub(super) fn forget_ignoring(&mut self, station: usize) {
        self.count_again(station, |_| true);
    }

    /// So does a PPDU that it has not locked onto.
    #[cold]
    pub(super) fn forget_where_missed(&mut self, sent: &Sent, coupling: &Coupling) {
        for (station, _) in coupling.footprints[sent.footprint].primary.hearers() {
            if !self.receivers[station].is_locked_onto(&sent.ppdu) {
                self.forget_ignoring(station);
            }
        }
    }
}
