//! The engine is compiled once for each of three scopes, and a network runs in the narrowest that
//! holds it. The tests for what it lacks then fall away. No rule differs between them.

/// Narrowest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Needs {
    /// Saturated links that own their stations, on a graph: the paper's networks.
    Plain,
    /// Anything else under the DCF, at fixed rates on one PHY.
    Dcf,
    Full,
}

const fn holds(scope: Needs, least: Needs) -> bool {
    scope as u8 >= least as u8
}

/// What a network may have. Where a constant is false, it is known not to.
pub(crate) trait Scope {
    const NEEDS: Needs;

    /// Stations with several hops. Without them a station, its contender and its hop have one number.
    const SHARED_STATIONS: bool = holds(Self::NEEDS, Needs::Dcf);
    /// Queues that can be empty, and frames that go on to a relay or to TCP.
    const ARRIVALS: bool = holds(Self::NEEDS, Needs::Dcf);
    const RTS: bool = holds(Self::NEEDS, Needs::Dcf);
    /// Frames that fail although their transmitter heard nothing else: by noise, or by what only
    /// the addressee hears.
    const UNSEEN_LOSSES: bool = holds(Self::NEEDS, Needs::Dcf);

    /// Several contenders at a station, TXOPs, pauses, or an AIFS other than DIFS.
    const EDCA: bool = holds(Self::NEEDS, Needs::Full);
    /// A-MPDUs or A-MSDUs.
    const BLOCK_ACK: bool = holds(Self::NEEDS, Needs::Full);
    /// CTS-to-self, CF-End and beacons.
    const UNADDRESSED_FRAMES: bool = holds(Self::NEEDS, Needs::Full);
    /// Stations that cannot decode each other's format.
    const MIXED_FORMATS: bool = holds(Self::NEEDS, Needs::Full);
    /// PPDUs of more than 20 MHz.
    const BONDING: bool = holds(Self::NEEDS, Needs::Full);
    /// BSS colours, and with them spatial reuse.
    const COLORS: bool = holds(Self::NEEDS, Needs::Full);
    const RATE_CONTROL: bool = holds(Self::NEEDS, Needs::Full);
}

pub(crate) struct Plain;
pub(crate) struct Dcf;
pub(crate) struct Full;

impl Scope for Plain {
    const NEEDS: Needs = Needs::Plain;
}

impl Scope for Dcf {
    const NEEDS: Needs = Needs::Dcf;
}

impl Scope for Full {
    const NEEDS: Needs = Needs::Full;
}
