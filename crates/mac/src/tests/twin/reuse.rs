//! The twin's colours and spatial reuse.

use dcf_phy::{Standard, TxVector, Width};
use dcf_radio::Dbm;

use super::Twin;
use crate::layout::Layout;
use crate::{Frame, Profile};

/// What a station owes for having ignored PPDUs.
#[derive(Default)]
pub struct PowerLimit {
    pub is_due: bool,
    /// When the last of those, or what it reserved, ends.
    pub lapses: i64,
}

impl PowerLimit {
    pub fn incur(&mut self, until: i64) {
        (self.is_due, self.lapses) = (true, self.lapses.max(until));
    }
}

/// The colour of a station and its level. One without 802.11ax or be has neither.
pub fn color_at(layout: &Layout, s: usize) -> (u8, Option<Dbm>) {
    match layout.description.station(layout.ids[s]).radio {
        Some(radio) if radio.bss_color > 0 && layout.roles[s].format.has_bss_color() => {
            (radio.bss_color, radio.obss_pd)
        }
        _ => (0, None),
    }
}

/// A Duration in microseconds, as the 7 bits of a TXOP field give it back.
pub fn through_txop_field(micros: i64) -> i64 {
    match micros {
        ..512 => 8 * (micros / 8),
        _ => 512 + 128 * ((micros - 512) / 128).min(62),
    }
}

impl Twin<'_> {
    fn power_cut(&self, s: usize) -> f64 {
        let (layout, (_, level)) = (self.layout, color_at(self.layout, s));
        let station = layout.description.station(layout.ids[s]);
        let own = layout.hops.iter();
        let own = own.filter(|hop| [hop.from, hop.to].contains(&layout.ids[s]));
        let streams = own.filter_map(|hop| Some(hop.phy.mcs()?.streams())).max();
        let reference = match (layout.description.profile, streams) {
            (Profile::Ns3, Some(2..)) => 25.0,
            (_, Some(3..)) if station.is_ap => 25.0,
            _ => 21.0,
        };
        let limit = reference - (level.unwrap().0 + 82.0);
        match level > Some(Dbm(-82.0)) {
            true => (station.radio.unwrap().tx_power.0 - limit).max(0.0),
            false => 0.0,
        }
    }

    /// Frees a station that has nothing to send, once what it ignored is over.
    pub fn lapse_power_limit(&mut self, s: usize) {
        let mut own = self.contenders.iter();
        let has_frames = own.any(|own| own.plan.station as usize == s && own.next_hop().is_some());
        if let Some(limit) = self.air.power_limit(s)
            && limit.is_due
            && !has_frames
            && limit.lapses <= self.now
        {
            limit.is_due = false;
            self.met.push("freed with nothing to send");
        }
    }

    /// Whether an access of this `width` that the station begins now is under its limit.
    pub fn serve_power_limit(&mut self, s: usize, width: Width) -> bool {
        let idle = self.air.idle_width_without_level(s, self.now);
        let reuses_secondary = idle.is_some_and(|idle| idle < width);
        self.met
            .extend(reuses_secondary.then_some("reuse of a secondary"));
        let limit = self.air.power_limit(s);
        limit.is_some_and(|limit| std::mem::take(&mut limit.is_due)) || reuses_secondary
    }

    /// How a station sends a frame that is no response.
    pub fn vector(&mut self, s: usize, frame: &Frame, is_limited: bool) -> TxVector {
        let mut vector = frame.vector;
        if matches!(frame.mode.standard(), Standard::Ax | Standard::Be) {
            vector = vector.with_bss_color(color_at(self.layout, s).0);
        }
        if is_limited {
            vector = vector.with_power_cut(self.power_cut(s));
            self.met.extend(vector.is_cut().then_some("low power"));
        }
        vector
    }
}
