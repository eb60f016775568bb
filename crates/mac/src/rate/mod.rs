//! Rate control: which vector a hop's next data PPDU is sent with.

mod minstrel;

use dcf_phy::{Instant, TxVector};

use self::minstrel::Minstrel;
use crate::RateControl;
use crate::ids::HopId;
use crate::layout::Layout;
use crate::random::{Identity, Purpose};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice {
    pub vector: TxVector,
    /// Whether the rate is only being tried, with one MPDU, which is all that it can lose.
    pub is_probe: bool,
}

/// A controller is told only of data PPDUs. An RTS that fails says nothing about their rate.
#[derive(Debug, Clone)]
pub(crate) enum Controller {
    /// The link's own rate, or the one that its SNR allows.
    Constant(TxVector),
    Minstrel(Box<Minstrel>),
}

impl Controller {
    pub fn new(layout: &Layout, hop: HopId, identity: Identity) -> Self {
        let plan = &layout.plans[hop];
        match layout.settings(hop).rate_control {
            RateControl::Fixed | RateControl::Snr => {
                Self::Constant(layout.timetables[plan.timetable].vector())
            }
            RateControl::Minstrel => Self::Minstrel(Box::new(Minstrel::new(
                &layout.timetables[plan.ladder.clone()],
                plan.timetable.index() - plan.ladder.start,
                &layout.contenders[plan.contender].contention,
                &layout.description.rules(layout.hops[hop].link),
                identity.stream(Purpose::Sampling),
            ))),
        }
    }

    #[inline(always)]
    pub fn choose(&mut self, now: Instant) -> Choice {
        match self {
            &mut Self::Constant(vector) => Choice {
                vector,
                is_probe: false,
            },
            Self::Minstrel(minstrel) => minstrel.choose(now),
        }
    }

    /// The last choice was answered. Of the MPDUs `sent`, these `arrived`.
    pub fn on_answer(&mut self, sent: u32, arrived: u32) {
        match self {
            Self::Constant(_) => {}
            Self::Minstrel(minstrel) => minstrel.on_answer(sent, arrived),
        }
    }

    /// The last choice got no ACK or Block Ack.
    pub fn on_no_answer(&mut self, sent: u32) {
        match self {
            Self::Constant(_) => {}
            Self::Minstrel(minstrel) => minstrel.on_no_answer(sent),
        }
    }

    /// The retry limit has ended the hop's turn.
    pub fn on_give_up(&mut self) {
        match self {
            Self::Constant(_) => {}
            Self::Minstrel(minstrel) => minstrel.restart_chain(),
        }
    }
}
