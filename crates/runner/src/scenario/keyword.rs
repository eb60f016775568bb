//! Settings whose value is one of a few words.

use dcf_mac::{Access, Bonding, PauseAfter, Profile, Protection, RateControl, Scheduler};
use dcf_phy::{AccessCategory, Preamble, Standard};
use dcf_radio::{ErrorModel, Leakage};
use serde_json::Value;

use super::value::{shown, spelling, text};
use crate::error::{Result, refuse};
use crate::prose::suggest;

/// A type with a word for each of its values.
pub trait Keyword: Copy + PartialEq + 'static {
    /// Each value is written as its first word; later ones are other names for it.
    const WORDS: &'static [(&'static str, Self)];

    /// The form in which two spellings of a word are equal.
    fn spelling(word: &str) -> String {
        spelling(word)
    }

    /// Whether a word that is none of these, in its [spelling](Self::spelling), is a real thing and
    /// no slip of the pen.
    fn is_unmodelled(_spelt: &str) -> bool {
        false
    }

    fn word(self) -> &'static str {
        let entry = Self::WORDS.iter().find(|(_, value)| *value == self);
        entry.map_or("", |(word, _)| word)
    }

    /// The first word of each value.
    fn words() -> Vec<&'static str> {
        let first = Self::WORDS
            .iter()
            .filter(|(word, value)| value.word() == *word);
        first.map(|(word, _)| *word).collect()
    }

    fn read(value: &Value) -> Result<Self> {
        let typed = text(value).unwrap_or_default();
        let spelt = Self::spelling(&typed);
        match Self::WORDS
            .iter()
            .find(|(word, _)| Self::spelling(word) == spelt)
        {
            Some(&(_, found)) => Ok(found),
            None if Self::is_unmodelled(&spelt) => refuse!(
                "{} is not modelled; use one of {}",
                shown(value),
                Self::words().join(", ")
            ),
            None => refuse!(
                "{} is not known; {}",
                shown(value),
                suggest(&typed, &Self::words())
            ),
        }
    }
}

/// Defines an enum together with its words.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident $($word:literal)|+,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $crate::scenario::keyword::Keyword for $name {
            const WORDS: &'static [(&'static str, Self)] = &[$($(($word, Self::$variant),)+)*];
        }
    };
}
pub(crate) use keywords;

impl Keyword for Standard {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("802.11a", Self::A),
        ("802.11b", Self::B),
        ("802.11g", Self::G),
        ("802.11n", Self::N),
        ("802.11ac", Self::Ac),
        ("802.11ax", Self::Ax),
        ("802.11be", Self::Be),
        ("custom", Self::Custom),
        ("Wi-Fi 4", Self::N),
        ("Wi-Fi 5", Self::Ac),
        ("Wi-Fi 6", Self::Ax),
        ("Wi-Fi 7", Self::Be),
    ];

    /// Only the letters count: `IEEE 802.11a`, `11a` and `a` are one standard.
    fn spelling(word: &str) -> String {
        let spelt = spelling(word);
        let name = spelt.strip_prefix("ieee").unwrap_or(&spelt);
        let numbers = ["802.11", "802,11", "80211", ".11", "11"];
        let letters = numbers.iter().find_map(|number| name.strip_prefix(number));
        letters.unwrap_or(name).to_owned()
    }

    fn is_unmodelled(spelt: &str) -> bool {
        const AMENDMENTS: &str = "ad af ah ai aj ay az ba bd bn d e h i j k p r s u v w y wifi8";
        AMENDMENTS.split(' ').any(|name| name == spelt)
    }
}

impl Keyword for Preamble {
    const WORDS: &'static [(&'static str, Self)] = &[("long", Self::Long), ("short", Self::Short)];
}

impl Keyword for Profile {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("standard", Self::Standard),
        ("ns2", Self::Ns2),
        ("ns3", Self::Ns3),
        ("hardware", Self::Hardware),
    ];
}

impl Keyword for Access {
    const WORDS: &'static [(&'static str, Self)] = &[("dcf", Self::Dcf), ("edca", Self::Edca)];
}

impl Keyword for Bonding {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("static", Self::Static),
        ("dynamic", Self::Dynamic),
        ("always-max", Self::Dynamic),
    ];
}

impl Keyword for AccessCategory {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("BK", Self::Background),
        ("BE", Self::BestEffort),
        ("VI", Self::Video),
        ("VO", Self::Voice),
        ("background", Self::Background),
        ("best-effort", Self::BestEffort),
        ("video", Self::Video),
        ("voice", Self::Voice),
    ];

    /// The standard writes `AC_VO`.
    fn spelling(word: &str) -> String {
        let spelt = spelling(word);
        spelt.strip_prefix("ac").unwrap_or(&spelt).to_owned()
    }
}

impl Keyword for PauseAfter {
    const WORDS: &'static [(&'static str, Self)] = &[("data", Self::Data), ("ampdu", Self::Ampdu)];
}

impl Keyword for Scheduler {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("round-robin", Self::RoundRobin),
        ("fifo", Self::Fifo),
        ("airtime", Self::Airtime),
        ("bytes", Self::Bytes),
    ];
}

impl Keyword for ErrorModel {
    const WORDS: &'static [(&'static str, Self)] =
        &[("nist", Self::Nist), ("soft-decision", Self::SoftDecision)];
}

impl Keyword for Leakage {
    const WORDS: &'static [(&'static str, Self)] = &[("none", Self::None), ("mask", Self::Mask)];
}

impl Keyword for Protection {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("none", Self::None),
        ("cts-to-self", Self::CtsToSelf),
        ("rts", Self::Rts),
    ];
}

impl Keyword for RateControl {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("fixed", Self::Fixed),
        ("snr", Self::Snr),
        ("minstrel", Self::Minstrel),
    ];
}

keywords! {
    /// How the neighbours in a graph are heard.
    Neighbours {
        Decode "decode",
        Sense "sense",
    }
}

keywords! {
    /// What a sender has to send.
    TrafficKind {
        Saturated "saturated",
        Cbr "cbr",
        Poisson "poisson",
        Tcp "tcp",
    }
}

keywords! {
    /// The links that a client has with its access point.
    Direction {
        Down "down" | "downlink",
        Up "up" | "uplink",
        Both "both",
    }
}

keywords! {
    /// What decides who hears whom among stations with places.
    RadioModel {
        Ranges "ranges",
        Sinr "sinr",
    }
}

keywords! {
    /// How power falls with distance, walls and floors.
    PathLossModel {
        TgaxEnterprise "tgax-enterprise",
        TgaxResidential "tgax-residential",
        LogDistance "log-distance",
    }
}
