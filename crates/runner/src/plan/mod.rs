//! A scenario's sweep, laid out as points in which every setting is resolved and checked.

mod air;
mod association;
mod beacons;
mod building;
mod cache;
mod given;
mod hardware;
mod idle;
mod layers;
mod layout;
mod lesser;
mod link;
mod mixed;
mod phy;
mod point;
mod record;
mod resolve;
mod roster;
mod run;
mod scale;
mod senders;
mod sinr;
mod stations;
mod storeys;
mod sweep;

pub(crate) use air::{Air, Ranges};
pub(crate) use building::position;
pub(crate) use layout::Layout;
pub(crate) use link::Link;
pub(crate) use mixed::can_share_channel;
pub(crate) use point::{Point, describe_phy};
pub(crate) use resolve::with_other_bands;
pub(crate) use run::Run;
pub(crate) use senders::Sender;
pub(crate) use sinr::{Heard, Sinr};
pub use sweep::Plan;
