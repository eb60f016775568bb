//! The twin's own link budget, in megahertz.

use std::ops::Range;

use dcf_phy::Width;
use dcf_radio::{Db, Dbm, Leakage, SIGNAL_FLOOR};

use super::Sinr;
use crate::tests::bench::at;
use crate::tests::twin::air::Ppdu;
use crate::tests::twin::spectrum::{common, leaked};

impl Sinr<'_> {
    pub(super) fn band(&self, s: usize, width: Width) -> Range<u32> {
        self.receivers[s].bands[width as usize].clone()
    }

    pub(super) fn sent_on(&self, ppdu: &Ppdu) -> Range<u32> {
        self.band(ppdu.transmitter, ppdu.frame.vector.width())
    }

    /// All of a PPDU at `s`, without fading.
    pub(super) fn whole(&self, s: usize, ppdu: &Ppdu) -> Option<Dbm> {
        let full = self.receivers[s].hears[ppdu.transmitter]?;
        Some(full - Db(ppdu.frame.vector.power_cut_db())).filter(|&power| power >= SIGNAL_FLOOR)
    }

    /// What `s` gets of a PPDU in this `band`.
    pub(super) fn power(&self, s: usize, ppdu: &Ppdu, band: &Range<u32>) -> u64 {
        let sent_on = self.sent_on(ppdu);
        let whole = self.receivers[s].hears_units[ppdu.transmitter];
        let within = whole / (sent_on.len() as u64 / 20) * u64::from(common(band, &sent_on)) / 20;
        ((within + self.leaked(s, ppdu, band)) as f64 * self.gain(s, ppdu)) as u64
    }

    /// What a PPDU spills into this `band` of `s`, without fading.
    pub(super) fn leaked(&self, s: usize, ppdu: &Ppdu, band: &Range<u32>) -> u64 {
        let receiver = &self.receivers[s];
        if receiver.radio.leakage == Leakage::None {
            return 0;
        }
        let (sent_on, own) = (
            self.sent_on(ppdu),
            self.band(s, receiver.radio.channel.width()),
        );
        let into =
            |band| (receiver.hears_units[ppdu.transmitter] as f64 * leaked(&sent_on, band)) as u64;
        let exists = common(&own, &sent_on) > 0 || into(&own) >= self.floor;
        if exists { into(band) } else { 0 }
    }

    pub(super) fn gain(&self, s: usize, ppdu: &Ppdu) -> f64 {
        let of_ppdu = self.receivers[ppdu.transmitter]
            .fades
            .of_frame(at(ppdu.start));
        let bits = of_ppdu.at(self.receivers[s].fades);
        self.gains.as_ref().map_or(1.0, |gains| gains.draw(bits))
    }

    /// The power at `s` of all signals that started `before` then.
    pub(super) fn sum(&self, s: usize, band: &Range<u32>, before: i64) -> u64 {
        let signals = self.signals.iter().filter(|ppdu| ppdu.start < before);
        signals.map(|ppdu| self.power(s, ppdu, band)).sum()
    }

    pub(super) fn sinr(&self, s: usize, ppdu: &Ppdu, width: Width, before: i64) -> f64 {
        let band = self.band(s, width);
        let power = self.power(s, ppdu, &band);
        let noise = self.receivers[s].noise * u64::from(width.mhz() / 20);
        power as f64 / (noise + self.sum(s, &band, before) - power) as f64
    }

    pub(super) fn covers_primary(&self, s: usize, ppdu: &Ppdu) -> bool {
        common(&self.band(s, Width::Mhz20), &self.sent_on(ppdu)) == 20
    }

    /// Whether a PPDU with this `gain` reaches the `least` power in the primary.
    pub(super) fn reaches(&self, s: usize, ppdu: &Ppdu, gain: f64, least: Dbm) -> bool {
        let share = Db::from_ratio(gain * 20.0 / self.sent_on(ppdu).len() as f64);
        let whole = self.whole(s, ppdu);
        self.covers_primary(s, ppdu) && whole.is_some_and(|power| power + share >= least)
    }

    pub(super) fn is_strong_enough(&self, s: usize, ppdu: &Ppdu) -> bool {
        let receiver = &self.receivers[s];
        let is_foreign = receiver.cell != self.receivers[ppdu.transmitter].cell;
        let least = receiver.radio.foreign_preamble.filter(|_| is_foreign);
        self.reaches(
            s,
            ppdu,
            self.gain(s, ppdu),
            least.unwrap_or(receiver.radio.preamble),
        )
    }
}
