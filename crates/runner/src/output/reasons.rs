//! Why a link gets little and what to do about it, in words that need no knowledge of the paper.

use std::fmt;

use crate::analysis::{Cause, Disturber, Finding};
use crate::prose::{counted, listed};

/// A sentence on one link names so many stations; the worst come first.
const MOST_NAMED: usize = 4;

fn worst_few(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let first = Vec::from_iter(names.take(MOST_NAMED)).join(", ");
    match more {
        0 => first,
        _ => format!("{first} and {more} more"),
    }
}

/// Such as `6`, or `36 (80 MHz)`.
fn channel_name(number: u32, width_mhz: u32) -> String {
    match width_mhz {
        20 => number.to_string(),
        _ => format!("{number} ({width_mhz} MHz)"),
    }
}

fn behind(walls: u32, floors: u32) -> String {
    let counts = [(walls, "wall"), (floors, "floor")].into_iter();
    let crossed = counts.filter(|&(count, _)| count > 0);
    let words = Vec::from_iter(crossed.map(|(count, noun)| counted(count as usize, noun)));
    match words.is_empty() {
        true => String::new(),
        false => format!(" through {}", words.join(" and ")),
    }
}

fn out_of_range(width_mhz: u32, narrower_mhz: Option<u32>) -> String {
    let mut text = "which is out of range".to_owned();
    if width_mhz > 20 {
        text += &format!(" at {width_mhz} MHz, as the threshold is for each 20 MHz");
    }
    if let Some(mhz) = narrower_mhz {
        text += &format!(", but well in range at {mhz} MHz");
    }
    text
}

fn names(stations: &[Disturber]) -> String {
    worst_few(stations.iter().map(|one| one.station.clone()))
}

fn one_interferer(
    worst: &Disturber,
    others: &[Disturber],
    change: &str,
    misses_preambles: bool,
) -> String {
    let mut text = format!(
        "interference from {} at {:.0} dBm {change}",
        worst.station, worst.power_dbm
    );
    if misses_preambles {
        text += " when they miss each other's preambles";
    }
    if !others.is_empty() {
        text += &format!(" (more comes from {})", names(others));
    }
    text
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::OutOfRange => "its receiver is beyond the decode range".into(),
            Self::Surrounded { senders, .. } => {
                format!("neighbours {} can send together around it", listed(senders))
            }
            Self::Hidden { senders, .. } => format!("hidden from {}", listed(senders)),
            Self::WeakSignal {
                is_margin_at_fault: true,
                snr_db,
                rate_mbps: Some(mbps),
                ..
            } => format!(
                "at an SNR of {snr_db:.0} dB, phy.snr_margin_db chooses {mbps:.0} Mbit/s, \
                 where another rate gives much more"
            ),
            Self::WeakSignal {
                station,
                power_dbm,
                snr_db,
                walls,
                floors,
                rate_mbps,
                is_rate_too_high,
                stronger_ap,
                width_mhz,
                narrower_mhz,
                ..
            } => format!(
                "a weak signal: {station} receives {power_dbm:.0} dBm{} (SNR {snr_db:.0} dB), {}{}",
                behind(*walls, *floors),
                match (rate_mbps, is_rate_too_high) {
                    (None, _) => out_of_range(*width_mhz, *narrower_mhz),
                    (Some(mbps), true) => format!("too little for its fixed {mbps:.0} Mbit/s"),
                    (Some(mbps), false) => format!("enough for only {mbps:.0} Mbit/s"),
                },
                stronger_ap.as_ref().map_or(String::new(), |ap| format!(
                    ", while {ap} is stronger there"
                )),
            ),
            Self::Interferer {
                stations,
                is_summed,
                sinr_db,
                snr_db,
                misses_preambles,
                spoils_acks,
            } => {
                let what = if *spoils_acks {
                    "the SINR of its ACKs"
                } else {
                    "its SINR"
                };
                let change = format!("lowers {what} from {snr_db:.0} to {sinr_db:.0} dB");
                match (&stations[..], is_summed) {
                    ([worst, others @ ..], false) => {
                        one_interferer(worst, others, &change, *misses_preambles)
                    }
                    _ => format!(
                        "interference from {} adds up, and {change}",
                        names(stations)
                    ),
                }
            }
            Self::Collisions {
                senders,
                lost_share,
                ..
            } => format!(
                "it loses {:.0}% to collisions within its cell, with {}",
                100.0 * lost_share,
                worst_few(senders.iter().cloned())
            ),
            Self::OverlappingChannel {
                channel,
                width_mhz,
                stations,
                is_leakage,
            } => {
                let name = |one: &Disturber| {
                    format!(
                        "{} on {}",
                        one.station,
                        channel_name(one.channel, one.width_mhz)
                    )
                };
                let meets = match is_leakage {
                    true => "lies right beside",
                    false => "overlaps",
                };
                format!(
                    "its channel {} {meets} that of {}",
                    channel_name(*channel, *width_mhz),
                    worst_few(stations.iter().map(name))
                )
            }
            Self::Outweighed { senders } => format!(
                "longer frames, slower rates or smaller windows give more of the time to {}",
                listed(senders)
            ),
            Self::UndecodedAcks { senders } => format!(
                "it cannot decode the ACKs of {}, and waits EIFS after each",
                listed(senders)
            ),
            Self::FrameErrors { rate } => {
                format!("its frame error rate of {rate} keeps widening its window")
            }
            Self::SharedTurn {
                station,
                links,
                rivals,
            } => format!(
                "{station} gets one turn for all its {links} links, no more often than {}",
                worst_few(rivals.iter().cloned())
            ),
            Self::SlowClient {
                links, rate_mbps, ..
            } if *rate_mbps == 0.0 => format!(
                "a client that receives nothing holds up the rest: {}",
                listed(links)
            ),
            Self::SlowClient {
                links, rate_mbps, ..
            } => format!(
                "a slow client holds up the rest: {}, at {rate_mbps:.1} Mbit/s",
                listed(links)
            ),
            Self::ShortTurns { links } => format!(
                "it gets as many turns as its sender's other links, but these send far more in each: {}",
                worst_few(links.iter().cloned())
            ),
            Self::RelayDrops {
                station,
                drops_per_s,
            } => format!(
                "the relay {station} drops {drops_per_s:.0} frames a second that it cannot pass on"
            ),
            Self::Beacons {
                share,
                access_points,
                ssids,
            } => format!(
                "beacons need {:.0}% of the time, for {} of {}",
                100.0 * share,
                counted(*ssids as usize, "SSID"),
                counted(*access_points, "access point")
            ),
            Self::TooWide {
                station,
                share_its_cell,
                width_mhz,
                narrower_mhz,
                mbps_after,
                cell_mbps,
                cell_mbps_after,
            } => {
                let their_cell = match share_its_cell {
                    true => String::new(),
                    false => format!(", and that cell {cell_mbps_after:.1} in place of {cell_mbps:.1}"),
                };
                format!(
                    "the {width_mhz} MHz of {station} cost more than they bring: with {narrower_mhz} MHz \
                     there, it gets {mbps_after:.1} Mbit/s{their_cell}"
                )
            }
            Self::SpatialReuse {
                mbps_after,
                total_mbps,
                total_mbps_after,
            } => format!(
                "spatial reuse works against it: without, it gets {mbps_after:.1} Mbit/s, and all links \
                 {total_mbps_after:.1} in place of {total_mbps:.1}"
            ),
            Self::Contention {
                neighbours,
                senders,
            } => match senders.is_empty() {
                true => format!(
                    "it shares the medium with {}",
                    counted(*neighbours, "neighbour")
                ),
                false => format!(
                    "it takes turns on its channel with {}",
                    worst_few(senders.iter().cloned())
                ),
            },
        })
    }
}

impl Cause {
    /// What its kind is called.
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::OutOfRange => "out of range",
            Self::Surrounded { .. } => "surrounded",
            Self::Hidden { .. } => "hidden sender",
            Self::WeakSignal { .. } => "weak signal",
            Self::Interferer { .. } => "interferer",
            Self::Collisions { .. } => "collisions",
            Self::OverlappingChannel { .. } => "overlapping channel",
            Self::Outweighed { .. } => "outweighed",
            Self::UndecodedAcks { .. } => "undecoded ACKs",
            Self::FrameErrors { .. } => "frame errors",
            Self::SharedTurn { .. } => "shared turn",
            Self::SlowClient { .. } => "slow client",
            Self::ShortTurns { .. } => "short turns",
            Self::RelayDrops { .. } => "relay drops",
            Self::Contention { .. } => "contention",
            Self::Beacons { .. } => "beacons",
            Self::TooWide { .. } => "too wide",
            Self::SpatialReuse { .. } => "spatial reuse",
        }
    }
}

impl Finding {
    /// Its causes as one sentence. The wording may change.
    pub fn reason(&self) -> String {
        Vec::from_iter(self.causes.iter().map(Cause::to_string)).join("; ")
    }

    /// What to do about its first cause. The wording may change.
    pub fn advice(&self) -> &'static str {
        self.causes.first().map_or("", Cause::remedy)
    }
}
