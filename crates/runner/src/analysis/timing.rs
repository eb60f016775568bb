//! The timing tables, and one channel access part by part.

use dcf_mac::{Access, Exchange, LinkSettings, Profile};
use dcf_phy::{Duration, McsChoice, Phy, Preamble, Standard};
use serde::Serialize;

use crate::error::Error;
use crate::plan::{Link, Plan, describe_phy};
use crate::scenario::keyword::Keyword;

/// The highest MCS of any standard.
const TOP_MCS: u32 = 13;

/// The standard's timing of one PHY, in µs.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PhyTiming {
    /// The PHY.
    pub phy: String,
    /// The slot time.
    pub slot_us: f64,
    /// SIFS.
    pub sifs_us: f64,
    /// DIFS.
    pub difs_us: f64,
    /// EIFS.
    pub eifs_us: f64,
    /// How long a sender waits for an ACK to begin.
    pub ack_timeout_us: f64,
    /// The first contention window.
    pub cw_min: u32,
    /// The largest.
    pub cw_max: u32,
    /// Its data rates, unless it has MCSs.
    pub rates_mbps: Vec<f64>,
}

/// One MCS, at the link's number of streams.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct McsRates {
    /// Its index.
    pub mcs: u32,
    /// Its modulation and code rate.
    pub coding: String,
    /// Its data rate at each of [`Timing::mcs_columns`], where that is legal.
    pub mbps: Vec<Option<f64>>,
}

/// What a part that is a frame has beside its time.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PartFrame {
    /// The length of its PSDU.
    pub bytes: u32,
    /// The MPDUs in it.
    pub mpdus: u32,
    /// The MSDUs in those.
    pub msdus: u32,
    /// Its PHY rate.
    pub mbps: f64,
    /// Its preamble and PHY header.
    pub header_us: f64,
    /// Its Duration field.
    pub duration_us: f64,
}

/// A gap or a frame in a channel access.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AccessPart {
    /// Its name in the standard.
    pub name: &'static str,
    /// When it starts, after the medium became idle.
    pub from_us: f64,
    /// How long it lasts.
    pub lasts_us: f64,
    /// None for a gap.
    pub frame: Option<PartFrame>,
}

/// One undisturbed channel access of a link.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AccessTiming {
    /// Its standard and rate, in words.
    pub phy: String,
    /// Its `mac.profile`.
    pub profile: &'static str,
    /// The size of each MSDU.
    pub msdu_bytes: u32,
    /// The MSDUs that it carries.
    pub msdus: u32,
    /// In order of time.
    pub parts: Vec<AccessPart>,
    /// The mean backoff, and the sender's pause.
    pub countdown_us: f64,
    /// All the rest, apart from beacons.
    pub transmission_us: f64,
    /// The one over the other.
    pub c: f64,
    /// The c of the analytic models, which pass over ns-2's timing.
    pub nominal_c: f64,
    /// What the link gets alone and saturated.
    pub alone_mbps: f64,
}

/// What [`timing`] lays out.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// Every PHY.
    pub phys: Vec<PhyTiming>,
    /// The standard of the MCS table: the link's, or 802.11ax if that has none.
    pub mcs_standard: String,
    /// The spatial streams that the table is for.
    pub mcs_streams: u32,
    /// Its columns, each a width in MHz and a guard interval in ns.
    pub mcs_columns: Vec<(u32, u32)>,
    /// Its rows.
    pub mcs: Vec<McsRates>,
    /// The first link's channel access.
    pub access: AccessTiming,
}

fn phy_timing(name: String, phy: Phy) -> PhyTiming {
    let timing = phy.timing();
    let has_preamble = |rate: &&dcf_phy::Rate| phy.mode(**rate).preamble() == phy.preamble();
    let rates = phy
        .standard()
        .rates()
        .iter()
        .filter(|_| phy.mcs().is_none())
        .filter(has_preamble);
    PhyTiming {
        phy: name,
        slot_us: timing.slot.micros(),
        sifs_us: timing.sifs.micros(),
        difs_us: timing.difs.micros(),
        eifs_us: timing.eifs.micros(),
        ack_timeout_us: Exchange::new(&LinkSettings::new(phy), Profile::Standard)
            .ack_timeout
            .micros(),
        cw_min: timing.cw_min,
        cw_max: timing.cw_max,
        rates_mbps: rates.map(|rate| rate.mbps()).collect(),
    }
}

fn all_phys() -> Vec<PhyTiming> {
    let mut all = Vec::new();
    let mut add = |standard: Standard, detail: &str, phy| {
        all.push(phy_timing(format!("{standard}{detail}"), phy))
    };
    for &standard in Standard::ALL {
        let phy = Phy::of(standard);
        add(standard, "", phy);
        // An ACK at 1 Mbit/s always has the long preamble.
        if let (Standard::B, Ok(short)) = (
            standard,
            phy.with_preamble(Preamble::Short).with_basic_rates(&[2.0]),
        ) {
            add(standard, ", short preamble", short);
        }
        if standard == Standard::G {
            add(standard, " beside 802.11b", phy.beside_802_11b());
        }
        for other in standard
            .bands()
            .iter()
            .filter_map(|&band| phy.with_band(band).ok())
        {
            if other.timing() != phy.timing() {
                add(standard, &format!(" at {} GHz", other.band().ghz()), other);
            }
        }
    }
    all
}

fn mcs_table(phy: Phy, streams: u32, columns: &[(u32, u32)]) -> Vec<McsRates> {
    let row = |mcs| {
        let at = |&(width, guard): &(u32, u32)| {
            let choice = McsChoice::default()
                .index(mcs)
                .streams(streams)
                .width_mhz(width)
                .guard_ns(guard);
            phy.with_mcs(choice).ok().map(Phy::data_mode)
        };
        let any = columns.iter().find_map(at)?;
        Some(McsRates {
            mcs,
            coding: format!("{} {}", any.modulation(), any.code_rate()?),
            mbps: columns
                .iter()
                .map(|column| Some(at(column)?.mbps()))
                .collect(),
        })
    };
    (0..=TOP_MCS).filter_map(row).collect()
}

fn access(link: &Link) -> AccessTiming {
    let exchange = link.exchange();
    let mut parts = Vec::new();
    let mut add = |name, from: Duration, lasts: Duration, frame| {
        parts.push(AccessPart {
            name,
            from_us: from.micros(),
            lasts_us: lasts.micros(),
            frame,
        });
    };
    let wait = if link.mac.access == Access::Edca {
        "AIFS"
    } else {
        "DIFS"
    };
    add(wait, Duration::ZERO, exchange.aifs, None);
    add("mean backoff", exchange.aifs, exchange.mean_countdown, None);
    let first = exchange.aifs + exchange.mean_countdown;
    let mut end = first;
    for part in &exchange.parts {
        let (start, frame) = (first + part.start, part.frame);
        if start > end {
            add("SIFS", end, start - end, None);
        }
        let details = PartFrame {
            bytes: frame.bytes,
            mpdus: part.mpdus,
            msdus: part.msdus,
            mbps: frame.mode.mbps(),
            header_us: frame.mode.start_delay().micros(),
            duration_us: frame.duration.micros(),
        };
        let name = match (part.mpdus, part.msdus) {
            (2.., _) => "A-MPDU",
            (_, 2..) => "A-MSDU",
            _ => frame.kind.name(),
        };
        add(name, start, frame.airtime, Some(details));
        end = start + frame.airtime;
    }
    end = exchange.mean_countdown + exchange.transmission_time;
    let beacons_per_access =
        (end + exchange.pause).seconds() * exchange.beacon_share / (1.0 - exchange.beacon_share);
    for (name, lasts) in [
        ("pause", exchange.pause),
        (
            "beacons, on average",
            Duration::from_seconds(beacons_per_access),
        ),
    ] {
        if lasts > Duration::ZERO {
            add(name, end, lasts, None);
            end += lasts;
        }
    }
    AccessTiming {
        phy: describe_phy(link.steady_phy),
        profile: link.profile.word(),
        msdu_bytes: link.mac.msdu_bytes,
        msdus: exchange.msdus,
        parts,
        countdown_us: (exchange.mean_countdown + exchange.pause).micros(),
        transmission_us: exchange.transmission_time.micros(),
        c: exchange.c(),
        nominal_c: link.nominal().c(),
        alone_mbps: exchange.alone_mbps(),
    }
}

/// The timing of every PHY, and of the first link of a plan's only point.
pub fn timing(plan: &Plan) -> Result<Timing, Error> {
    let link = &plan.single("timing")?.links[0];
    let with_mcs = Some(link.steady_phy)
        .filter(|phy| phy.mcs().is_some())
        .unwrap_or(Phy::of(Standard::Ax));
    let standard = with_mcs.standard();
    let streams = with_mcs.mcs().map_or(1, |mcs| mcs.streams().into());
    let mut columns = Vec::new();
    for width in standard.widths(with_mcs.band()) {
        columns.extend(
            standard
                .guards_ns()
                .iter()
                .map(|&guard| (width.mhz(), guard)),
        );
    }
    Ok(Timing {
        phys: all_phys(),
        mcs_standard: standard.to_string(),
        mcs_streams: streams,
        mcs: mcs_table(with_mcs, streams, &columns),
        mcs_columns: columns,
        access: access(link),
    })
}
