//! What one signal is to one station: the rule for overlap, noise, locking and carrier sense.
//!
//! A PPDU spreads its power evenly over its own width. A station senses and locks on its primary
//! 20 MHz, and hears the noise of the width that the PPDU has, not of the width that it could have.

use dcf_phy::Width;

use crate::channel::part_of;
use crate::{Channel, Db, Dbm, Leakage, Power, SIGNAL_FLOOR, noise};

/// A frame is locked onto only if it is this far above the noise and all other signals.
pub const LOCK_SINR: Db = Db(4.0);
/// All signals together make a secondary channel busy from this power in each of its 20 MHz.
const SECONDARY_ENERGY: Dbm = Dbm(-62.0);

/// So does one frame of this `width` that puts the returned power into it. An OBSS-PD `level` raises
/// that to the level, and 3 dB more for each doubling of the frame's width (27.3.20.6.4).
fn secondary_frame(width: Width, level: Option<Dbm>) -> Dbm {
    let usual: f64 = match width.mhz() {
        ..=40 => -72.0,
        80 => -69.0,
        _ => -66.0,
    };
    let doublings = f64::from(width.subchannels().ilog2());
    Dbm(level.map_or(usual, |level| usual.max(level.0 + 3.0 * doublings)))
}

/// The receiving side of a station.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FrontEnd {
    /// The widest channel that it receives on.
    pub channel: Channel,
    /// How far its noise is above the thermal noise.
    pub noise_figure: Db,
    /// The weakest frame that it locks onto, by the power in its primary 20 MHz.
    pub preamble: Dbm,
    /// The summed power in its primary 20 MHz at which the medium is busy without a lock.
    pub energy: Dbm,
    /// What reaches it of the PPDUs on channels nearby.
    pub leakage: Leakage,
}

impl FrontEnd {
    /// A front end with these thresholds, and without leakage.
    pub fn new(channel: Channel, noise_figure: Db, preamble: Dbm, energy: Dbm) -> Self {
        Self {
            channel,
            noise_figure,
            preamble,
            energy,
            leakage: Leakage::None,
        }
    }

    /// A PPDU that is spread over `sent_on`, and has this whole `power` at the antenna.
    pub fn receive(self, sent_on: Channel, power: Dbm) -> Arrival {
        Arrival {
            at: self,
            sent_on,
            power,
            obss_pd: None,
        }
    }

    /// The noise in `width` of its channel.
    pub fn noise(self, width: Width) -> Power {
        times(noise(Width::Mhz20, self.noise_figure), width.subchannels())
    }

    /// The summed power at which the secondary channel is busy that doubles its channel to `width`.
    pub fn secondary_energy(self, width: Width) -> Power {
        times(SECONDARY_ENERGY, width.subchannels() / 2)
    }
}

/// Whole multiples keep a ratio of two powers the same to the bit, over any width.
fn times(power: Dbm, subchannels: u32) -> Power {
    Power::from_units(Power::from(power).units() * u64::from(subchannels))
}

/// One PPDU at one station.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arrival {
    at: FrontEnd,
    sent_on: Channel,
    power: Dbm,
    obss_pd: Option<Dbm>,
}

impl Arrival {
    /// The same PPDU, this much stronger.
    pub fn raised(self, gain: Db) -> Self {
        Self {
            power: self.power + gain,
            ..self
        }
    }

    /// The same PPDU with another cell's colour, at a station with this OBSS-PD `level`, if any.
    pub fn foreign(self, level: Option<Dbm>) -> Self {
        Self {
            obss_pd: level,
            ..self
        }
    }

    /// The station's receiving side, as it is for this PPDU.
    pub fn front_end(self) -> FrontEnd {
        self.at
    }

    /// Whether it enters the station's sums at all.
    pub fn exists(self) -> bool {
        match self.at.channel.overlaps(self.sent_on) {
            true => self.power >= SIGNAL_FLOOR,
            false => self.in_channel() >= SIGNAL_FLOOR,
        }
    }

    /// The share of its power that it spills into `part` of the station's channel.
    fn leaked_into(self, part: Channel) -> f64 {
        self.at.leakage.share(self.sent_on, part)
    }

    fn in_part(self, part: Channel) -> Dbm {
        part_of(
            self.power,
            part.receives(self.sent_on).share + self.leaked_into(part),
        )
    }

    /// The part in the station's channel; −∞ if there is none.
    pub fn in_channel(self) -> Dbm {
        self.in_part(self.at.channel)
    }

    /// The part in the station's primary 20 MHz, where its thresholds apply; −∞ if there is none.
    pub fn in_primary(self) -> Dbm {
        self.in_part(self.at.channel.primary())
    }

    /// The part in the station's channel when that is narrowed to `width`.
    pub fn within(self, width: Width) -> Power {
        let (whole, part) = (
            Power::from(self.power).units(),
            self.at.channel.narrowed(width),
        );
        let in_each_20_mhz = whole / u64::from(self.sent_on.width().subchannels());
        let mhz = u64::from(part.common_mhz(self.sent_on));
        let leaked = (whole as f64 * self.leaked_into(part)) as u64;
        Power::from_units(in_each_20_mhz * mhz / u64::from(Width::Mhz20.mhz()) + leaked)
    }

    /// The part in the secondary channel that doubles the station's channel to `width`.
    pub fn in_secondary(self, width: Width) -> Power {
        let narrower = width.halved();
        narrower.map_or(Power::ZERO, |half| self.within(width) - self.within(half))
    }

    /// Whether it covers all or nothing of the station's channel when that is narrowed to `width`.
    pub fn is_even_over(self, width: Width) -> bool {
        let span = self.at.channel.narrowed(width);
        [0, span.width().mhz()].contains(&span.common_mhz(self.sent_on))
            && self.leaked_into(span) == 0.0
    }

    /// Whether it covers all of the station's primary 20 MHz.
    pub fn covers_primary(self) -> bool {
        self.at.channel.receives(self.sent_on).covers_primary
    }

    /// Whether the station can lock onto it, unless other signals drown it.
    pub fn can_lock(self) -> bool {
        self.covers_primary() && self.in_primary() >= self.at.preamble
    }

    /// Whether it makes the primary channel busy by its energy alone.
    pub fn is_loud(self) -> bool {
        self.in_primary() >= self.at.energy
    }

    /// Whether the station drops it once it has read its [foreign](Self::foreign) colour.
    pub fn is_ignored(self) -> bool {
        self.obss_pd
            .is_some_and(|level| self.can_lock() && self.in_primary() < level)
    }

    /// Whether the station's backoff stops for it, if the station is listening when it starts.
    fn holds_primary(self) -> bool {
        (self.can_lock() || self.is_loud()) && !self.is_ignored()
    }

    /// The power from which it alone makes busy the secondary channel that doubles the station's to
    /// `width`. What only leaks into that, or covers the primary too, counts as any energy does.
    pub fn secondary_threshold(self, width: Width) -> Power {
        let common_mhz = |width| self.at.channel.narrowed(width).common_mhz(self.sent_on);
        let is_in_it = width
            .halved()
            .is_some_and(|half| common_mhz(width) > common_mhz(half));
        match is_in_it && !self.covers_primary() {
            true => secondary_frame(self.sent_on.width(), self.obss_pd).into(),
            false => self.at.secondary_energy(width),
        }
    }

    /// Whether it alone makes busy the secondary channel that doubles the station's to `width`.
    pub fn holds_secondary(self, width: Width) -> bool {
        let power = self.in_secondary(width);
        power > Power::ZERO && power >= self.secondary_threshold(width)
    }

    /// Whether it keeps the station from starting a PPDU of `width`.
    pub fn blocks(self, width: Width) -> bool {
        let holds = |doubled| self.holds_secondary(doubled);
        self.holds_primary() || width.doublings().any(holds)
    }

    /// Whether all of it lies in the station's channel, as a payload must to be decoded.
    pub fn fits(self) -> bool {
        self.at.channel.receives(self.sent_on).share == 1.0
    }

    /// Its power over the noise of its own width.
    pub fn snr(self) -> Db {
        self.power - noise(self.sent_on.width(), self.at.noise_figure)
    }

    /// Its SINR, over its own width, while `other` is on the air.
    pub fn sinr_beside(self, other: Self) -> Db {
        let width = self.sent_on.width();
        self.power - (self.at.noise(width) + other.within(width)).dbm()
    }
}

#[cfg(test)]
mod tests {
    use dcf_phy::{McsChoice, Phy, Standard};

    use super::*;

    fn channel(primary: u32, mhz: u32) -> Channel {
        let phy = Phy::of(Standard::Ax).with_mcs(McsChoice::default().width_mhz(mhz));
        Channel::of(phy.unwrap(), primary).unwrap()
    }

    fn at(mhz: u32) -> FrontEnd {
        FrontEnd::new(channel(36, mhz), Db(7.0), Dbm(-82.0), Dbm(-62.0))
    }

    #[test]
    fn a_narrow_frame_has_the_same_snr_at_a_wide_station() {
        let snr = |station, frame| at(station).receive(channel(36, frame), Dbm(-60.0)).snr();
        assert_eq!(snr(160, 20), snr(20, 20));
        assert_eq!((snr(80, 20) - snr(80, 80)).to_string(), "6.0 dB");
    }

    #[test]
    fn interference_counts_only_inside_the_frame() {
        let other = at(80).receive(channel(44, 20), Dbm(-70.0));
        let sinr = |mhz| {
            let wanted = at(80).receive(channel(36, mhz), Dbm(-60.0));
            wanted.sinr_beside(other).to_string()
        };
        assert_eq!([20, 40, 80].map(sinr), ["34.0 dB", "31.0 dB", "9.9 dB"]);
    }

    #[test]
    fn a_frame_holds_the_secondary_that_it_is_in_from_minus_72_dbm_or_at_80_mhz_from_minus_69() {
        let blocked = |primary, mhz, dbm| {
            let arrival = at(160).receive(channel(primary, mhz), Dbm(dbm));
            let blocks = |width: &&Width| arrival.blocks(**width);
            Width::ALL.iter().find(blocks).map(|width| width.mhz())
        };
        assert_eq!(blocked(40, 20, -71.9), Some(40));
        assert_eq!(blocked(40, 20, -72.1), None);
        assert_eq!(blocked(44, 40, -71.9), Some(80));
        assert_eq!(blocked(52, 80, -68.9), Some(160));
        assert_eq!(blocked(52, 80, -69.1), None);
        assert_eq!(blocked(100, 20, -30.0), None);
    }

    #[test]
    fn an_obss_pd_level_frees_the_primary_and_the_secondaries_of_weaker_foreign_frames() {
        let blocks = |primary, mhz, dbm| {
            let arrival = at(160).receive(channel(primary, mhz), Dbm(dbm));
            arrival.foreign(Some(Dbm(-68.0))).blocks(Width::Mhz160)
        };
        for (primary, mhz, least) in [(36, 20, -68.0), (40, 20, -68.0), (52, 80, -62.0)] {
            assert!(blocks(primary, mhz, least + 0.1) && !blocks(primary, mhz, least - 0.1));
        }
    }

    #[test]
    fn a_narrow_station_locks_onto_a_wide_frame_by_its_primary_and_cannot_fit_it() {
        let arrival = |dbm| at(20).receive(channel(44, 80), Dbm(dbm));
        assert!(arrival(-75.9).can_lock() && !arrival(-76.1).can_lock());
        assert!(!arrival(-50.0).fits());
    }
}
