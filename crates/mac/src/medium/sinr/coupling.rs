//! All that is fixed in a network of signals in dBm, laid out by talker.

use dcf_phy::{Duration, Mode, Width};
use dcf_radio::{Dbm, ErrorTable, Power};

use super::Signals;
use super::sums::Row;
use crate::network::Role;
use crate::prefetch::HOPS_IN_CACHE;
use crate::timetable::Timetable;
use crate::{FrameKind, Profile};

/// A frame is locked onto if it is 4 dB above the noise and all other signals.
const LOCK_SINR: f64 = 2.511_886_431_509_58;

/// A power in the units of [`Power`], with a sign for the margins that it is taken from.
pub(super) fn units(power: Dbm) -> i64 {
    Power::from(power).units() as i64
}

/// A station that can lock onto a talker's frames.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub station: u32,
    pub power: i64,
    /// The sum of all signals, this one included, up to which it does.
    pub locks_up_to: i64,
}

/// Whom one station reaches.
#[derive(Debug, Default)]
pub(super) struct Reach {
    pub row: Row,
    pub candidates: Vec<Candidate>,
}

/// One station's receiver.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sensitivity {
    pub noise: i64,
    /// The summed power at which the medium is busy.
    pub energy: i64,
    pub width: Width,
}

/// How the bits of a header or of a payload are sent.
#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    pub errors: &'static ErrorTable,
    pub bits_per_nano: f64,
}

impl Field {
    fn new(mode: Mode) -> Self {
        let errors = ErrorTable::of(mode);
        Self {
            errors,
            bits_per_nano: mode.mbps() / 1e3,
        }
    }
}

/// A fraction of a frame's power.
#[derive(Debug, Clone, Copy)]
pub(super) struct Share(u64);

impl Share {
    /// No power reaches 2⁵⁶ units. A share is capped at 2⁸, which is more than any mode tolerates.
    const FRACTION_BITS: u32 = 56;

    /// The most disturbance that leaves this SINR.
    fn at_sinr(sinr: f64) -> Self {
        Self(((1_u64 << Self::FRACTION_BITS) as f64 / sinr) as u64)
    }

    #[inline(always)]
    pub fn of(self, power: i64) -> i64 {
        let scaled = (power as u64) << (u64::BITS - Self::FRACTION_BITS);
        ((u128::from(scaled) * u128::from(self.0)) >> u64::BITS) as i64
    }
}

/// What it takes to decode one kind of frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Coding {
    /// What comes before this holds no bits.
    pub header_start: Duration,
    pub header: Field,
    pub payload: Field,
    pub width: Width,
    /// Up to this, noise and interference cost no bit: of the header, and of all the frame.
    pub tolerances: [Share; 2],
    /// Above this, they cost every bit of the payload.
    pub hopeless: Share,
}

impl Coding {
    fn new(mode: Mode) -> Self {
        let header = Field::new(mode.header_mode());
        let payload = Field::new(mode);
        let [of_header, of_payload] = [header, payload].map(|field| field.errors.clean_sinr());
        Self {
            header_start: mode.header_start(),
            header,
            payload,
            width: mode.width(),
            tolerances: [of_header, of_header.max(of_payload)].map(Share::at_sinr),
            hopeless: Share::at_sinr(payload.errors.lost_sinr()),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Coupling {
    /// By talker.
    pub(super) reach: Vec<Reach>,
    /// By listener.
    pub(super) sensitivities: Vec<Sensitivity>,
    /// Whether the rows outgrow a core's own cache.
    pub(super) is_large: bool,
    /// By timetable and kind of frame.
    codings: Vec<[Coding; FrameKind::ALL.len()]>,
}

impl Coupling {
    pub fn new(
        signals: &Signals,
        roles: &[Role],
        timetables: &[Timetable],
        profile: Profile,
    ) -> Self {
        let mut reach: Vec<Reach> = roles.iter().map(|_| Reach::default()).collect();
        for station in 0..roles.len() as u32 {
            let noise = units(signals.noise(station));
            for (talker, received) in signals.at(station) {
                let reach = &mut reach[talker as usize];
                let power = units(received.power);
                reach
                    .row
                    .push(station, power, roles[station as usize].contenders > 0);
                if received.is_candidate {
                    reach.candidates.push(Candidate {
                        station,
                        power,
                        locks_up_to: power + (power as f64 / LOCK_SINR) as i64 - noise,
                    });
                }
            }
        }
        reach.iter_mut().for_each(|reach| reach.row.shrink_to_fit());
        let sensitivities = (0..)
            .zip(&signals.radios)
            .map(|(station, radio)| Sensitivity {
                noise: units(signals.noise(station)),
                energy: units(radio.energy.unwrap_or(profile.energy_threshold())),
                width: radio.channel.width(),
            });
        let codings = timetables
            .iter()
            .map(|table| FrameKind::ALL.map(|kind| Coding::new(table.frame(kind).mode)));
        Self {
            is_large: reach.len() >= HOPS_IN_CACHE,
            reach,
            sensitivities: sensitivities.collect(),
            codings: codings.collect(),
        }
    }

    #[inline(always)]
    pub(super) fn coding(&self, timetable: u32, kind: FrameKind) -> &Coding {
        &self.codings[timetable as usize][kind as usize]
    }
}
