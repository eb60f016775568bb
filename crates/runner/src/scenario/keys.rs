//! Every setting of a scenario: its kind, default and meaning. The checks, the suggestions and
//! the JSON Schema all come from this table.

use std::sync::LazyLock;

use serde_json::Value;

use super::typed::{Kind, spelling};
use crate::error::{Result, nearest, refuse};

/// One row of the table.
pub struct Spec {
    pub section: &'static str,
    pub name: &'static str,
    pub kind: Kind,
    /// As JSON. Null where it follows from other settings.
    default: &'static str,
    pub per_link: bool,
    pub meaning: &'static str,
}

macro_rules! keys {
    ($($key:ident $section:ident.$name:ident $kind:expr, $default:literal, $per_link:literal, $meaning:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key { $($key,)* }

        impl Key {
            pub const ALL: &[Self] = &[$(Self::$key,)*];
        }

        const SPECS: &[Spec] = &[$(Spec {
            section: stringify!($section),
            name: stringify!($name),
            kind: $kind,
            default: $default,
            per_link: $per_link,
            meaning: $meaning,
        },)*];
    };
}

const COUNT: Kind = Kind::Whole(0, u32::MAX as u64);
const REPLICATIONS: Kind = Kind::Whole(1, 1_000_000);
const RANGE: Kind = Kind::Number(1e-3, 1e7);

keys! {
    Standard phy.standard Kind::Word(&["802.11a", "802.11b", "802.11g"]), r#""802.11b""#, true, "The PHY";
    DataRate phy.data_rate_mbps Kind::Rate, "null", true, "The rate of data frames: 11 on 802.11b, else 54";
    BasicRates phy.basic_rates_mbps Kind::Rates, "null", true, "The rates for RTS, CTS and ACK: [1] on 802.11b, else [6, 12, 24]";
    Preamble phy.preamble Kind::Word(&["long", "short"]), r#""long""#, true, "The 802.11b preamble";
    Profile mac.profile Kind::Word(&["standard", "ns2"]), r#""standard""#, true, "Whose reading of the DCF to follow";
    CwMin mac.cw_min COUNT, "null", true, "The first contention window: 31 on 802.11b, else 15";
    CwMax mac.cw_max COUNT, "null", true, "The largest contention window: 1023";
    UntunedCwMin mac.untuned_cw_min Kind::Whole(0, (1 << 20) - 1), "null", true, "If set, normalized divides by what the link gets alone with this window; tune sets it";
    ShortRetryLimit mac.short_retry_limit Kind::Whole(1, u64::MAX), "7", true, "Attempts at an RTS, or at data sent without one";
    LongRetryLimit mac.long_retry_limit Kind::Whole(1, u64::MAX), "4", true, "Attempts at data sent after a CTS";
    Rts mac.rts Kind::Flag, "false", true, "Whether an RTS precedes every data frame";
    Neighbours radio.neighbours Kind::Word(&["decode", "sense"]), r#""decode""#, true, "Whether neighbours in a graph are decoded, or heard as energy only";
    Capture radio.capture Kind::Flag, "null", true, "Whether a stronger frame survives an overlap: false for graphs, true for positions";
    FrameErrorRate radio.frame_error_rate Kind::Number(0.0, 1.0), "0", true, "The chance that noise spoils a frame at its addressee";
    Channel radio.channel Kind::Whole(0, 1_000_000), "1", true, "Links on different channels do not hear each other";
    SenseRange radio.sense_range_m RANGE, "550", false, "With positions: how far a signal is heard";
    DecodeRange radio.decode_range_m RANGE, "250", false, "With positions: how far a frame is decoded";
    PathLoss radio.path_loss_exponent Kind::Number(1.0, 8.0), "4", false, "With positions: power falls as distance to this power";
    CaptureDb radio.capture_db Kind::Number(0.01, 1e9), "10", true, "With positions: how much stronger a frame must be to survive";
    Traffic traffic.kind Kind::Word(&["saturated", "cbr", "poisson", "tcp"]), r#""saturated""#, true, "What the sender has to send";
    Payload traffic.payload_bytes COUNT, "1500", true, "The MSDU, 1 to 2304 bytes; throughput counts these bytes";
    QueueFrames traffic.queue_frames COUNT, "50", true, "The frames a station holds, the one being sent included";
    OfferedRate traffic.rate_mbps Kind::Number(0.0, 1e6), "null", true, "For cbr and poisson: the MSDU bits offered";
    DelayedAck traffic.delayed_ack Kind::Flag, "false", true, "For tcp: acknowledge every second segment, or after 100 ms";
    Window traffic.window COUNT, "20", true, "For tcp: the most segments in flight";
    Overhead ideal.c Kind::Number(1e-7, 1e6), "null", true, "Mean countdown over mean transmission time; null takes it from phy, mac and traffic";
    Countdown ideal.countdown Kind::Distribution, r#""uniform""#, false, "The distribution of countdowns in the ideal model";
    Transmission ideal.transmission Kind::Distribution, r#""fixed""#, false, "The distribution of transmission times in the ideal model";
    Seconds run.seconds Kind::Number(1e-6, 1e6), "100", false, "Simulated seconds that are measured in each replication";
    Warmup run.warmup_seconds Kind::Number(0.0, 1e6), "1", false, "Simulated seconds before those";
    Replications run.replications REPLICATIONS, "8", false, "Independent runs, over which the intervals are taken";
    Seed run.seed Kind::Whole(0, u64::MAX), "1", false, "Fixes every random number";
    Precision run.precision Kind::Number(1e-9, 1.0), "null", false, "Add replications until every interval is within this many normalized units";
    MaxReplications run.max_replications REPLICATIONS, "512", false, "Where run.precision gives up";
    MemoryBudget run.memory_budget_mib Kind::Whole(1, 1 << 30), "2048", false, "The memory past which the exact models decline";
}

pub const SECTIONS: &[&str] = &["phy", "mac", "radio", "traffic", "ideal", "run"];
pub const OTHER_TOP_KEYS: &[&str] = &["name", "topology", "models", "per_link", "sweep"];

impl Key {
    pub fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub fn default(self) -> &'static Value {
        static DEFAULTS: LazyLock<Vec<Value>> = LazyLock::new(|| {
            let parsed = |spec: &Spec| serde_json::from_str(spec.default).unwrap_or_default();
            SPECS.iter().map(parsed).collect()
        });
        &DEFAULTS[self as usize]
    }

    pub fn in_section(section: &str) -> impl Iterator<Item = Self> {
        (Self::ALL.iter().copied()).filter(move |key| key.spec().section == section)
    }

    /// The key of that name, in whichever section.
    pub fn named(name: &str) -> Option<Self> {
        (Self::ALL.iter().copied()).find(|key| spelling(key.spec().name) == spelling(name))
    }

    pub fn find(section: &str, typed: &str) -> Result<Self> {
        let name = spelling(typed);
        if let Some(key) = Self::in_section(section).find(|key| spelling(key.spec().name) == name) {
            return Ok(key);
        }
        let names: Vec<_> = Self::in_section(section)
            .map(|key| key.spec().name)
            .collect();
        refuse!(
            "unknown key `{section}.{typed}`; {}",
            advice(typed, section, &names)
        )
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.spec().section, self.spec().name)
    }
}

/// The section or other top-level key that `typed` spells.
pub fn top_key(typed: &str) -> Result<&'static str> {
    let all = [OTHER_TOP_KEYS, SECTIONS].concat();
    match all.iter().find(|key| spelling(key) == spelling(typed)) {
        Some(key) => Ok(key),
        None => refuse!("unknown key `{typed}`; {}", advice(typed, "", &all)),
    }
}

/// A key of that name in another section comes first, then a near one here, then one elsewhere.
fn advice(typed: &str, section: &str, here: &[&str]) -> String {
    let named = |name: &str| Key::named(name).map(|key| key.to_string());
    let prefix = if section.is_empty() {
        String::new()
    } else {
        format!("{section}.")
    };
    let guess = named(typed)
        .or_else(|| nearest(typed, here.iter().copied()).map(|name| format!("{prefix}{name}")))
        .or_else(|| named(nearest(typed, SPECS.iter().map(|spec| spec.name))?));
    match guess {
        Some(guess) => format!("did you mean `{guess}`?"),
        None => format!("use one of {}", here.join(", ")),
    }
}
