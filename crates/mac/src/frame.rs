//! The types of frames, and what is known of one before it is sent.

use dcf_phy::{Duration, Mode, Standard, TxVector};

use crate::scope::Scope;

/// The type of a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FrameKind {
    /// Request to send.
    Rts,
    /// Clear to send.
    Cts,
    /// A data frame with an MSDU or an A-MSDU, or an A-MPDU of them.
    Data,
    /// The acknowledgement of a data frame.
    Ack,
    /// The acknowledgement of an A-MPDU.
    BlockAck,
    /// The end of a TXOP, which clears the NAV.
    CfEnd,
    /// A CTS that a sender addresses to itself, as protection.
    CtsToSelf,
    /// A request for the Block Ack that an A-MPDU did not get.
    BlockAckReq,
    /// An access point's announcement of itself.
    Beacon,
}

impl FrameKind {
    /// In the order of their numbers.
    pub(crate) const ALL: [Self; 9] = [
        Self::Rts,
        Self::Cts,
        Self::Data,
        Self::Ack,
        Self::BlockAck,
        Self::CfEnd,
        Self::CtsToSelf,
        Self::BlockAckReq,
        Self::Beacon,
    ];

    /// The standard's abbreviation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rts => "RTS",
            Self::Cts => "CTS",
            Self::Data => "DATA",
            Self::Ack => "ACK",
            Self::BlockAck => "BlockAck",
            Self::CfEnd => "CF-End",
            Self::CtsToSelf => "CTS-to-self",
            Self::BlockAckReq => "BlockAckReq",
            Self::Beacon => "Beacon",
        }
    }

    /// Whether the addressee of an exchange sends it.
    pub fn is_response(self) -> bool {
        matches!(self, Self::Cts | Self::Ack | Self::BlockAck)
    }

    /// Whether it is addressed to the other station of its exchange.
    pub(crate) fn is_addressed(self) -> bool {
        !matches!(self, Self::CfEnd | Self::CtsToSelf | Self::Beacon)
    }

    /// Likewise, in a network of scope `S`.
    pub(crate) fn has_addressee<S: Scope>(self) -> bool {
        !S::UNADDRESSED_FRAMES || self.is_addressed()
    }
}

/// The formats of one band, oldest first. A station decodes its own and those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Format {
    Dsss,
    Ofdm,
    Ht,
    Vht,
    He,
    Eht,
    Unknown,
}

impl Format {
    pub fn of(standard: Standard) -> Self {
        match standard {
            Standard::B => Self::Dsss,
            Standard::A | Standard::G | Standard::Custom => Self::Ofdm,
            Standard::N => Self::Ht,
            Standard::Ac => Self::Vht,
            Standard::Ax => Self::He,
            Standard::Be => Self::Eht,
            // `Standard` may grow. A test holds that each of its members is named above.
            _ => Self::Unknown,
        }
    }

    /// Whether a station of this format can lock onto a `frame`. All but DSSS start with OFDM's
    /// preamble.
    pub fn detects<S: Scope>(self, frame: Self) -> bool {
        !S::MIXED_FORMATS || self != Self::Dsss || frame == Self::Dsss
    }

    pub fn has_bss_color(self) -> bool {
        matches!(self, Self::He | Self::Eht)
    }

    pub fn decodes<S: Scope>(self, frame: Self) -> bool {
        !S::MIXED_FORMATS || frame <= self
    }
}

/// A frame's type, length and times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Its type.
    pub kind: FrameKind,
    /// Its rate and preamble.
    pub mode: Mode,
    /// How it is sent: that mode, with its width, power and colour.
    pub vector: TxVector,
    /// Its length, MAC header and FCS included.
    pub bytes: u32,
    /// Its time on the air.
    pub airtime: Duration,
    /// Its Duration field: how long after its end it reserves the medium.
    pub duration: Duration,
    /// The part of that which holds even if no reception follows.
    pub(crate) sure_duration: Duration,
    pub(crate) format: Format,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_standard_has_its_format() {
        for &standard in Standard::ALL {
            assert_ne!(Format::of(standard), Format::Unknown, "{standard}");
        }
    }
}
