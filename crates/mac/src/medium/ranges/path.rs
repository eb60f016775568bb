//! Where the frames of one hop go.

use std::ops::Range;

use super::listener::Hearing;
use crate::scope::Scope;

/// A station or cohort that a signal reaches.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Hearer {
    pub index: u32,
    pub hearing: Hearing,
}

/// How one station of a hop gets the other's frames.
#[derive(Debug, Clone, Copy)]
pub(super) enum Addressee {
    /// It does not.
    Deaf,
    /// It keeps a view of the medium.
    Listening(Hearing),
    /// It only ever acknowledges this one station, whose frames survive all else that it hears.
    Captures,
    /// It only ever acknowledges, and hears just what the transmitter itself hears.
    HearsTheSame,
}

impl Addressee {
    /// Whether it needs no view of the medium.
    pub fn is_passive(self) -> bool {
        matches!(self, Self::Captures | Self::HearsTheSame)
    }
}

/// Where the signals of one station of a hop go.
#[derive(Debug, Clone)]
pub(super) struct Outlet {
    /// Into the wiring's `hearers`; without the members of cohorts, and without the addressee if the
    /// transmitter has no other peer.
    pub stations: Range<u32>,
    /// Into the wiring's `hearers`.
    pub cohorts: Range<u32>,
    /// The other station of the hop, and how that gets them.
    pub peer: u32,
    pub addressee: Addressee,
}

impl Outlet {
    /// Whether one of its `stations` is not the peer, which is dealt with apart.
    pub fn is_overheard_by<S: Scope>(&self, hearer: &Hearer) -> bool {
        !S::SHARED_STATIONS || hearer.index != self.peer
    }
}

/// When the response to a station's frame is safe from other signals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ResponseSafety {
    None,
    /// All whom the station hears defer to both frames, unless they collided with the first.
    UnlessCollided,
    /// The response survives all else that the station hears.
    Always,
}

#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub(super) forth: Outlet,
    pub(super) back: Outlet,
    pub(super) response_safety: ResponseSafety,
}

impl Path {
    /// Whether the station that responds keeps a view of the medium.
    pub(super) fn has_listening_responder<S: Scope>(&self) -> bool {
        S::UNSEEN_LOSSES && !self.forth.addressee.is_passive()
    }

    /// Whether its two stations decode each other.
    pub(super) fn is_sound(&self) -> bool {
        [&self.forth, &self.back]
            .iter()
            .all(|outlet| match outlet.addressee {
                Addressee::Deaf => false,
                Addressee::Listening(hearing) => hearing.decodable,
                Addressee::Captures | Addressee::HearsTheSame => true,
            })
    }
}
