//! Integer time, rates, timing tables and airtime of IEEE 802.11a, b, g, n, ac, ax and be, and of
//! a custom PHY.
//!
//! A [`Phy`] is how a station is set up, and a [`Mode`] is how one frame is sent.
//!
//! ```
//! use dcf_phy::{Duration, McsChoice, Phy, Standard};
//!
//! let choice = McsChoice::default().width_mhz(80).guard_ns(400);
//! let phy = Phy::of(Standard::Ac).with_mcs(choice)?;
//! let data = phy.data_mode();
//! assert_eq!(data.to_string(), "MCS 9, 1 stream, 80 MHz, guard 400 ns");
//! assert_eq!(data.airtime(1534), Duration::from_micros(72));
//!
//! let ack = phy.response_mode(data);
//! assert_eq!(ack.mbps(), 24.0);
//! assert_eq!(ack.airtime(14), Duration::from_micros(28));
//! # Ok::<(), dcf_phy::PhyError>(())
//! ```

mod band;
mod edca;
mod error;
mod free_rate;
mod mcs;
mod mode;
mod modulation;
mod phy;
mod rate;
mod standard;
mod symbols;
mod time;
mod timing;
mod tx_vector;

pub use band::{Band, Width};
pub use edca::{AccessCategory, Edca};
pub use error::{PhyError, Setting};
pub use mcs::{Mcs, McsChoice};
pub use mode::{Mode, Preamble};
pub use modulation::{CodeRate, Modulation};
pub use phy::Phy;
pub use rate::Rate;
pub use standard::{AggregationLimits, Standard};
pub use symbols::AirtimeFormula;
pub use time::{Duration, Instant};
pub use timing::{Interval, Timing};
pub use tx_vector::TxVector;
