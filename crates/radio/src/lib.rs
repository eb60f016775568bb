//! The radio between 802.11 stations: power, channels, path loss, walls and error rates.
//!
//! ```
//! use dcf_phy::{Phy, Standard};
//! use dcf_radio::{Channel, Db, Dbm, PathLoss, Position, Radio, Site, Wall, choose_rate, noise};
//!
//! let phy = Phy::of(Standard::Ax);
//! let wall = Wall::new([10.0, -5.0], [10.0, 5.0]);
//! let site = Site::new(PathLoss::TgaxEnterprise, &[wall])?;
//! let ap = Radio::new(Position::new(0.0, 0.0), Dbm(16.0), Channel::of(phy, 36)?);
//!
//! let snr = site.received(&ap, Position::new(20.0, 0.0)) - noise(phy.width(), Db(7.0));
//! assert_eq!(snr.to_string(), "25.7 dB");
//! let mode = phy.ladder()[choose_rate(&phy.ladder(), snr)];
//! assert_eq!(mode.mcs().map(|mcs| mcs.index()), Some(6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod channel;
mod decoder;
mod error_rate;
mod error_table;
mod fading;
mod leakage;
mod link_budget;
mod path_loss;
mod power;
mod rate_choice;
mod site;

pub use channel::{Channel, ChannelError, Overlap};
pub use decoder::{Decoder, ErrorModel};
pub use error_rate::success_probability;
pub use error_table::ErrorTable;
pub use fading::{Fading, FadingError, Gains};
pub use leakage::Leakage;
pub use link_budget::{Arrival, FrontEnd, LOCK_SINR};
pub use path_loss::PathLoss;
pub use power::{Db, Dbm, Power, SIGNAL_FLOOR, noise};
pub use rate_choice::{RATE_MARGIN, choose_rate, threshold};
pub use site::{
    Listening, MAX_SIGNALS, MAX_STATIONS, MAX_WALLS, Obstacles, Position, Propagation, Radio,
    Signal, Site, SiteError, Strongest, Wall,
};
