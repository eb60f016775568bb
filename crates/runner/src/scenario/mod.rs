//! Scenarios: reading them, changing them key by key, and writing them back.

mod definition;
mod distribution;
mod elsewhere;
mod fading;
mod file;
mod input;
pub(crate) mod key_path;
pub(crate) mod keys;
pub(crate) mod keyword;
mod kind;
mod model;
pub(crate) mod overlay;
pub(crate) mod schema;
pub(crate) mod settings;
pub(crate) mod sweep;
pub(crate) mod topology;
pub(crate) mod value;
pub(crate) mod yaml;
pub(crate) mod yaml_writer;

pub use definition::Scenario;
pub use model::Model;
