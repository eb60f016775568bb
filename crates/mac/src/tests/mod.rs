//! Tests that script the draws, and so need the engine's insides.

mod bench;
mod figures;
mod frames;
mod losses;
mod profiles;
mod properties;
mod random;
mod tcp;
mod timelines;
mod twin;
