//! Rate control: which vector a hop's next data PPDU is sent with.

mod minstrel;

use dcf_phy::{Instant, TxVector};

use self::minstrel::Minstrel;
use crate::RateControl;
use crate::ids::{HopId, TimetableId};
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
    /// One for full power and one for the lower power of spatial reuse, at which other rates work.
    ByPower {
        both: Box<[Self; 2]>,
        /// Which of them chose last.
        chooser: usize,
    },
}

impl Controller {
    pub fn new(layout: &Layout, hop: HopId, identity: Identity) -> Self {
        let plan = &layout.plans[hop];
        let starting_at = |first: TimetableId, purpose| match layout.settings(hop).rate_control {
            RateControl::Fixed | RateControl::Snr => {
                Self::Constant(layout.timetables[first].vector())
            }
            RateControl::Minstrel => Self::Minstrel(Box::new(Minstrel::new(
                &layout.timetables[plan.ladder.clone()],
                first.index() - plan.ladder.start,
                &layout.contenders[plan.contender].contention,
                &layout.description.rules(layout.hops[hop].link),
                identity.stream(purpose),
            ))),
        };
        let at_full_power = starting_at(plan.timetable, Purpose::Sampling);
        match plan.at_low_power {
            None => at_full_power,
            Some(first) => Self::ByPower {
                both: Box::new([
                    at_full_power,
                    starting_at(first, Purpose::SamplingAtLowPower),
                ]),
                chooser: 0,
            },
        }
    }

    /// Whether it has other rates than the one in use.
    pub fn adapts(&self) -> bool {
        !matches!(self, Self::Constant(_))
    }

    #[inline(always)]
    pub fn choose(&mut self, now: Instant, is_low_power: bool) -> Choice {
        match self {
            &mut Self::Constant(vector) => Choice {
                vector,
                is_probe: false,
            },
            Self::Minstrel(minstrel) => minstrel.choose(now),
            Self::ByPower { both, chooser } => {
                *chooser = is_low_power.into();
                both[*chooser].choose(now, is_low_power)
            }
        }
    }

    /// The last choice was answered. Of the MPDUs `sent`, these `arrived`.
    pub fn on_answer(&mut self, sent: u32, arrived: u32) {
        match self {
            Self::Constant(_) => {}
            Self::Minstrel(minstrel) => minstrel.on_answer(sent, arrived),
            Self::ByPower { both, chooser } => both[*chooser].on_answer(sent, arrived),
        }
    }

    /// The last choice got no ACK or Block Ack.
    pub fn on_no_answer(&mut self, sent: u32) {
        match self {
            Self::Constant(_) => {}
            Self::Minstrel(minstrel) => minstrel.on_no_answer(sent),
            Self::ByPower { both, chooser } => both[*chooser].on_no_answer(sent),
        }
    }

    /// The retry limit has ended the hop's turn.
    pub fn on_give_up(&mut self) {
        match self {
            Self::Constant(_) => {}
            Self::Minstrel(minstrel) => minstrel.restart_chain(),
            Self::ByPower { both, .. } => both.iter_mut().for_each(Self::on_give_up),
        }
    }
}
