//! The settings that give a data rate which the chosen standard does not take.

use dcf_phy::{McsChoice, Phy, Standard};

use crate::scenario::keys::Key;

/// More ways than this would bury the first.
const MOST_SHOWN: usize = 3;
const MOST_STREAMS: u32 = 4;

/// Data sheets round a rate to one decimal, or round it or cut it to a whole number.
fn is_quoted_as(mbps: f64, quoted: f64) -> bool {
    let slack = if quoted.fract() == 0.0 && quoted > 54.0 {
        1.0
    } else {
        0.1
    };
    (mbps - quoted).abs() < slack
}

/// The PHY at each of its rates, the usual settings first.
fn every_rate(standard: Standard) -> Vec<Phy> {
    let phy = Phy::of(standard);
    if !standard.has_mcs() {
        return phy.at_each_speed().collect();
    }
    let mut all = Vec::new();
    for width in standard.widths(phy.band()) {
        for streams in 1..=MOST_STREAMS {
            for &guard in standard.guards_ns() {
                let choice = McsChoice::default()
                    .width_mhz(width.mhz())
                    .streams(streams)
                    .guard_ns(guard);
                all.extend(
                    phy.with_mcs(choice)
                        .into_iter()
                        .flat_map(Phy::at_each_speed),
                );
            }
        }
    }
    all.sort_by_key(|phy| {
        phy.mcs()
            .map(|mcs| (mcs.streams() > 2, std::cmp::Reverse(mcs.index())))
    });
    all
}

/// As a `phy` section, which a scenario and `--set phy=…` both take.
fn section(phy: Phy) -> String {
    let standard = phy.standard();
    match phy.mcs() {
        None => format!(
            "{{standard: {standard}, data_rate_mbps: {}}}",
            phy.data_rate()
        ),
        Some(mcs) => format!(
            "{{standard: {standard}, mcs: {}, streams: {}, width_mhz: {}, guard_ns: {}}}",
            mcs.index(),
            mcs.streams(),
            mcs.width().mhz(),
            mcs.guard().nanos()
        ),
    }
}

/// What to add to the refusal of `mbps` on the `chosen` standard.
pub fn for_rate(mbps: f64, chosen: Standard) -> String {
    let matching = |&standard: &Standard| {
        let mut rates = every_rate(standard);
        rates.retain(|phy| is_quoted_as(phy.data_mode().mbps(), mbps));
        rates
    };
    let mut ways = matching(&chosen);
    if ways.is_empty() {
        ways = Standard::ALL.iter().flat_map(matching).collect();
    }
    let any_rate = format!("{}: custom takes any rate", Key::Standard);
    match Vec::from_iter(ways.into_iter().take(MOST_SHOWN).map(section)).join(" or ") {
        ways if ways.is_empty() => any_rate,
        ways => format!("For {mbps} Mbit/s, leave the rate out and set phy to {ways}; {any_rate}"),
    }
}
