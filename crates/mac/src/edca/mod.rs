//! The parts of a contender: what the standard calls an EDCA function, or the DCF.

pub(crate) mod amsdu;
pub(crate) mod backoff;
pub(crate) mod nav;
pub(crate) mod queue;
pub(crate) mod scheduler;
