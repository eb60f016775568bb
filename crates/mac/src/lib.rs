//! An event-driven IEEE 802.11 DCF on any hearing relation.
//!
//! The crate knows links, their stations and who hears whom. It has no clock and does no I/O.
//!
//! ```
//! use dcf_mac::{LinkSettings, NetworkBuilder, Profile, Reception, Simulation, Station};
//! use dcf_phy::{Duration, Instant, Phy, Standard};
//!
//! let mut builder = NetworkBuilder::new(Profile::Standard);
//! let link = builder.add_link("alone", LinkSettings::new(Phy::of(Standard::B)));
//! builder.join(Station::sender(link), Station::receiver(link), Reception::DECODED);
//! let network = builder.build()?;
//!
//! let mut simulation = Simulation::new(&network, 1, 0);
//! simulation.run_until(Instant::ZERO + Duration::from_seconds(10.0));
//! let frames_per_second = simulation.take_counters()[0].delivered / 10;
//! assert!((500..510).contains(&frames_per_second));
//! # Ok::<(), dcf_mac::NetworkError>(())
//! ```

mod backoff;
mod counters;
mod delays;
mod dice;
mod engine;
mod event;
mod exchange;
mod listener;
mod nav;
mod network;
mod profile;
mod settings;
#[cfg(test)]
mod tests;
mod timers;
mod traffic;
mod wire;
mod wiring;

pub use counters::Counters;
pub use delays::Delays;
pub use engine::Simulation;
pub use event::{Body, Event, EventKind, Transmission};
pub use exchange::{Exchange, Frame, FrameKind};
pub use network::{Decibels, Network, NetworkBuilder, NetworkError, Reception, Station};
pub use profile::Profile;
pub use settings::{LinkSettings, SettingsError, Traffic};

use dcf_phy::Instant;

/// Before anything that happens in a run, with room to add intervals to it.
const LONG_AGO: Instant = Instant::from_nanos(i64::MIN / 2);
/// After anything that happens in a run, with room to add intervals to it.
const NEVER: Instant = Instant::from_nanos(i64::MAX / 2);
