//! An event-driven IEEE 802.11 MAC: the DCF, EDCA and A-MPDUs, on any hearing relation or on
//! signals in dBm.
//!
//! The crate knows stations, the links between them and who hears whom. It has no clock and does
//! no I/O.
//!
//! To follow one exchange through the source, start at `engine/mod.rs`, which lists its steps.
//!
//! ```
//! use dcf_mac::{LinkSettings, NetworkBuilder, Profile, Reception, Simulation, StationSettings};
//! use dcf_phy::{Duration, Instant, Phy, Standard};
//!
//! let mut builder = NetworkBuilder::new(Profile::Standard);
//! let [ap, tv, phone] =
//!     ["AP", "tv", "phone"].map(|name| builder.add_station(name, StationSettings::default()));
//! let settings = LinkSettings::new(Phy::of(Standard::B));
//! builder.add_route("video", settings, &[ap, tv]);
//! builder.add_route("mail", settings, &[ap, phone]);
//! builder.join_all(&[ap, tv, phone], Reception::DECODED);
//! let network = builder.build()?;
//!
//! let mut simulation = Simulation::new(&network, 1, 0);
//! simulation.run_until(Instant::ZERO + Duration::from_seconds(10.0));
//! let frames_per_second = simulation.take_counters()[0].delivered / 10;
//! assert!((250..255).contains(&frames_per_second));
//! # Ok::<(), dcf_mac::NetworkError>(())
//! ```

mod changes;
mod counters;
mod delays;
mod description;
mod edca;
mod engine;
mod event;
mod exchange;
mod frame;
mod framing;
mod ids;
mod layout;
mod loss;
mod medium;
mod network;
mod prefetch;
mod profile;
mod random;
mod rate;
mod scope;
mod settings;
mod simulation;
mod subframes;
#[cfg(test)]
mod tests;
mod timers;
mod timetable;
mod traffic;
mod wire;

pub use counters::Counters;
pub use delays::Delays;
pub use description::{Decibels, Hop, NetworkError, Reception, Station, StationId};
pub use event::{Body, Event, EventKind, Subframe, Transmission};
pub use exchange::{Exchange, Part};
pub use frame::{Frame, FrameKind};
pub use loss::{Culprit, Loss, LossCause};
pub use network::{Network, NetworkBuilder};
pub use profile::Profile;
pub use settings::{
    Access, Beacons, Bonding, Contention, LinkSettings, PauseAfter, Protection, RadioSettings,
    RateControl, Scheduler, SettingsError, StationSettings, Traffic,
};
pub use simulation::Simulation;

use dcf_phy::Instant;

/// Before anything that happens in a run, with room to add intervals to it.
const LONG_AGO: Instant = Instant::from_nanos(i64::MIN / 2);
/// After anything that happens in a run, with room to add intervals to it.
const NEVER: Instant = Instant::from_nanos(i64::MAX / 2);
