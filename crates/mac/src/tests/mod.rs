//! Tests that script the draws, and so need the engine's insides.

mod bench;
mod frames;
mod profiles;
mod properties;
mod tcp;
mod timelines;
mod twin;
