//! What stands above a station's MAC and hands it frames.

mod arrivals;
mod rto;
mod tcp_receiver;
mod tcp_sender;

use dcf_phy::Instant;

use crate::random::RandomStream;
use crate::{Body, LinkSettings, NEVER, Traffic};
use arrivals::Arrivals;
use tcp_receiver::TcpReceiver;
use tcp_sender::TcpSender;

/// A station's upper layers. They push what they want sent onto `out`.
#[derive(Debug, Clone)]
pub(crate) enum Source {
    /// A saturated sender, which the MAC refills itself, or a receiver of datagrams.
    Silent,
    Arrivals(Arrivals),
    TcpSender(TcpSender),
    TcpReceiver(TcpReceiver),
}

/// Between the arrivals of a link that is offered this much.
pub(crate) fn mean_gap_nanos(settings: &LinkSettings, rate_mbps: f64) -> f64 {
    let bits = 8.0 * f64::from(settings.msdu_bytes);
    1e3 * bits / rate_mbps.abs()
}

impl Source {
    pub fn new(settings: &LinkSettings, is_receiver: bool, random: RandomStream) -> Self {
        let gap_nanos = |rate_mbps| mean_gap_nanos(settings, rate_mbps);
        match (settings.traffic, is_receiver) {
            (Traffic::Tcp { window, .. }, false) => Self::TcpSender(TcpSender::new(window)),
            (Traffic::Tcp { delayed_ack, .. }, true) => {
                Self::TcpReceiver(TcpReceiver::new(delayed_ack))
            }
            (Traffic::Saturated, _) | (_, true) => Self::Silent,
            (Traffic::Cbr { rate_mbps }, false) => {
                Self::Arrivals(Arrivals::constant(gap_nanos(rate_mbps), random))
            }
            (Traffic::Poisson { rate_mbps }, false) => {
                Self::Arrivals(Arrivals::poisson(gap_nanos(rate_mbps), random))
            }
        }
    }

    /// When [`wake`](Self::wake) is next to be called.
    pub fn timer(&self) -> Instant {
        match self {
            Self::Silent => NEVER,
            Self::Arrivals(arrivals) => arrivals.next,
            Self::TcpSender(sender) => sender.timer,
            Self::TcpReceiver(receiver) => receiver.timer,
        }
    }

    #[inline(always)]
    pub fn wake(&mut self, now: Instant, out: &mut Vec<Body>) {
        match self {
            Self::Silent => {}
            Self::Arrivals(arrivals) => arrivals.wake(out),
            Self::TcpSender(sender) => sender.wake(now, out),
            Self::TcpReceiver(receiver) => receiver.acknowledge(out),
        }
    }

    /// Takes a segment, or an ACK that asks for one. Returns how many the application now gets.
    #[inline(always)]
    pub fn receive(&mut self, now: Instant, segment: u64, out: &mut Vec<Body>) -> u64 {
        match self {
            Self::TcpReceiver(receiver) => receiver.receive(now, segment, out),
            Self::TcpSender(sender) => {
                sender.receive(now, segment, out);
                0
            }
            Self::Silent | Self::Arrivals(_) => 0,
        }
    }
}
