//! Results as text, tables, pictures and files. Nothing is computed here.

mod boe;
pub(crate) mod capture;
mod channel_plan;
mod comparison;
pub(crate) mod csv;
pub(crate) mod diagnosis;
pub(crate) mod document;
pub(crate) mod file;
mod floor;
mod image;
pub(crate) mod json;
pub(crate) mod merge;
mod pcap;
mod picture;
pub(crate) mod plot;
mod radiotap;
mod readable;
mod reasons;
mod remedies;
pub(crate) mod report;
pub(crate) mod reproduction;
pub(crate) mod resume;
pub(crate) mod shard;
mod strips;
pub(crate) mod summary;
mod timing;
mod trace;
pub(crate) mod tuning;
mod verdict;

pub use image::{Image, ImageFormat};
pub use json::json;
pub use plot::{Drawing, draw, plot};
pub use readable::Readable;
