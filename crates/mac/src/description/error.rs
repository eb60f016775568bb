//! Why a network cannot be built.

use super::{MAX_HOPS, MAX_LINKS, MAX_NAMED_STATIONS};
use crate::{SettingsError, Station, StationId};

/// Why a network cannot be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// There are no links, or too many.
    #[error("a network needs 1 to {MAX_LINKS} links")]
    LinkCount,
    /// A link's settings are out of range.
    #[error("link `{0}`: {field}: {1}", field = .1.field)]
    Settings(String, SettingsError),
    /// Two links share a name, and so would share their random numbers.
    #[error("two links are named `{0}`; rename one")]
    RepeatedName(String),
    /// Two links use PHYs of different bands.
    #[error("links `{0}` and `{1}` are in different bands; give them the same, or part them")]
    MixedStandards(String, String),
    /// A station is said to hear itself, or belongs to no link.
    #[error("{0:?} cannot hear {1:?}; name two different stations of links already added")]
    BadPair(Station, Station),
    /// There are too many stations.
    #[error(
        "a network can have {MAX_NAMED_STATIONS} named stations, or as many links that own theirs; part it"
    )]
    StationCount,
    /// A station's settings are out of range.
    #[error("station `{0}`: {field}: {1}", field = .1.field)]
    Station(String, SettingsError),
    /// Two stations share a name, and so would share their random numbers.
    #[error("two stations are named `{0}`; rename one")]
    RepeatedStationName(String),
    /// A station comes from another builder.
    #[error("there is no station number {}; add it first", .0.index())]
    UnknownStation(StationId),
    /// A station is said to hear itself.
    #[error("station `{0}` cannot hear itself; name two different stations")]
    HearsItself(String),
    /// A route has fewer than two stations.
    #[error("link `{0}` needs a station to start from and one to end at")]
    ShortRoute(String),
    /// A route is too long.
    #[error("link `{0}` has more than {MAX_HOPS} hops; shorten its route")]
    TooManyHops(String),
    /// A link goes from a station to itself, or through one twice.
    #[error("link `{link}` has station `{station}` twice; a link cannot return to a station")]
    #[non_exhaustive]
    RepeatedStation {
        /// The link.
        link: String,
        /// The station.
        station: String,
    },
    /// Two stations that follow each other on a route cannot decode each other.
    #[error(
        "link `{link}`: `{listener}` cannot decode `{talker}`; let them hear each other, or put a \
         relay between them"
    )]
    #[non_exhaustive]
    Unheard {
        /// The link.
        link: String,
        /// The station that does not decode.
        listener: String,
        /// The station that it would have to decode.
        talker: String,
    },
    /// Two links ask different things of a station or contender that they share.
    #[error(
        "links `{}` and `{}` share station `{station}` but differ in {field}; give them the same",
        .links[0], .links[1]
    )]
    #[non_exhaustive]
    Disagreement {
        /// The station.
        station: String,
        /// The field of [`LinkSettings`](crate::LinkSettings).
        field: &'static str,
        /// The links.
        links: [String; 2],
    },
    /// Two links have different SIFSs, custom DIFSs or sensing delays; or different slots, and a station in common or a third slot
    /// beside them.
    #[error(
        "links `{0}` and `{1}` differ in their slot, SIFS or custom timing; give them the same, or part them"
    )]
    MixedTiming(String, String),
    /// Two stations that send to the same one are hidden from each other, and a frame fits into SIFS.
    #[error("`{}` and `{}` send to one station without hearing each other, and a whole frame fits into SIFS, so it could owe two responses at once; use a shorter SIFS, a longer header or longer frames", .0[0], .0[1])]
    ShortFrames([String; 2]),
    /// Some hearing is given as a [`Reception`](crate::Reception) and some in dBm, or only some
    /// stations have a radio.
    #[error("signals in dBm need a radio at every station, and cannot be mixed with receptions")]
    MixedRadios,
    /// Signals are given in dBm under the `ns2` profile.
    #[error("the ns2 profile has no radio in dBm; use another profile, or ranges")]
    ProfileLacksRadio,
    /// A signal is not a number, or too strong.
    #[error(
        "the signal from `{talker}` at `{listener}` is not a power of at most 10 dBm; check it"
    )]
    #[non_exhaustive]
    BadSignal {
        /// The station that receives it.
        listener: String,
        /// The station that sends it.
        talker: String,
    },
    /// A station's channel does not suit one of its links.
    #[error(
        "link `{link}` does not fit the channel of `{station}`; its stations need one primary \
         channel, in its band and at least as wide as it"
    )]
    #[non_exhaustive]
    WrongChannel {
        /// The link.
        link: String,
        /// The station.
        station: String,
    },
    /// Fading or the decoder is out of range, or is set for a network without signals in dBm.
    #[error("{field}: {0}", field = .0.field)]
    Radio(SettingsError),
}
