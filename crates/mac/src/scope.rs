//! The engine is compiled once for each of three scopes, and a network runs in the narrowest that
//! holds it. The tests for what it lacks then fall away. No rule differs between them.

pub(crate) trait Scope {
    /// Whether there may be anything beyond saturated links that own their stations: arrivals,
    /// shared stations, RTS, noise, graded powers, or receivers that need a view of the medium.
    const GENERAL: bool;
    /// Whether there may be anything beyond the DCF at fixed rates on one PHY: EDCA, an AIFS other
    /// than DIFS, aggregation, protection, mixed PHYs or rate control.
    const QOS: bool;
}

pub(crate) struct Plain;
pub(crate) struct Dcf;
pub(crate) struct Full;

impl Scope for Plain {
    const GENERAL: bool = false;
    const QOS: bool = false;
}

impl Scope for Dcf {
    const GENERAL: bool = true;
    const QOS: bool = false;
}

impl Scope for Full {
    const GENERAL: bool = true;
    const QOS: bool = true;
}

/// One of the three, as a value. Narrowest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Needs {
    Plain,
    Dcf,
    Full,
}
