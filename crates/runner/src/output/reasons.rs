//! Why a link gets little, in words that need no knowledge of the paper.

use std::fmt;

use crate::analysis::{Cause, Finding};
use crate::prose::{counted, listed};

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange => {
                f.write_str("its receiver is beyond the decode range; move the two closer")
            }
            Self::Surrounded { senders } => write!(
                f,
                "neighbours {} can send together around it",
                listed(senders)
            ),
            Self::Hidden { senders } => write!(f, "hidden from {}", listed(senders)),
            Self::Outweighed { senders } => write!(
                f,
                "longer frames, slower rates or smaller windows give more of the time to {}",
                listed(senders)
            ),
            Self::UndecodedAcks { senders } => {
                write!(
                    f,
                    "it cannot decode the ACKs of {}, and waits EIFS after each",
                    listed(senders)
                )
            }
            Self::FrameErrors { rate } => write!(
                f,
                "its frame error rate of {rate} keeps widening its window"
            ),
            Self::SharedTurn {
                station,
                links,
                rivals,
            } => write!(
                f,
                "{station} gets one turn for all its {links} links, no more often than {} (give it a smaller window)",
                listed(rivals)
            ),
            Self::SlowClient {
                links,
                rate_mbps,
                share_its_sender,
            } => write!(
                f,
                "a slow client holds up the rest: {}, at {rate_mbps:.1} Mbit/s ({})",
                listed(links),
                match share_its_sender {
                    true => "set mac.scheduler to airtime",
                    false => "give it a wider window or a better signal",
                }
            ),
            Self::RelayDrops {
                station,
                drops_per_s,
            } => write!(
                f,
                "the relay {station} drops {drops_per_s:.0} frames a second that it cannot pass on (offer less, or widen the source's window)"
            ),
            Self::Contention { neighbours } => write!(
                f,
                "it shares the medium with {}",
                counted(*neighbours, "neighbour")
            ),
        }
    }
}

impl Finding {
    /// Its causes as one sentence. The wording may change.
    pub fn reason(&self) -> String {
        Vec::from_iter(self.causes.iter().map(Cause::to_string)).join("; ")
    }
}
