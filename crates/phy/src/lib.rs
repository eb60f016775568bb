//! Integer time, rates, timing tables and airtime of IEEE 802.11a, b and g.
//!
//! ```
//! use dcf_phy::{Duration, Phy, Standard};
//!
//! let phy = Phy::of(Standard::A);
//! let ack = phy.mode(phy.response_rate(phy.data_rate()));
//! assert_eq!(ack.rate().mbps(), 24.0);
//! assert_eq!(ack.airtime(14), Duration::from_micros(28));
//! ```

mod mode;
mod phy;
mod standard;
mod time;

pub use mode::{Mode, Preamble, Rate};
pub use phy::{Phy, PhyError};
pub use standard::{Standard, Timing};
pub use time::{Duration, Instant};
