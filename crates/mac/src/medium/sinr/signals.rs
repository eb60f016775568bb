//! What each station's receiver gets of each other's signal.

use dcf_radio::{Db, Dbm, SIGNAL_FLOOR, noise};

use crate::RadioSettings;
use crate::network::Heard;

#[derive(Debug)]
pub(crate) struct Signals {
    pub(super) radios: Vec<RadioSettings>,
    /// By listener, sorted by talker.
    heard: Vec<Vec<Heard<Dbm>>>,
}

/// One talker's signal at one listener.
#[derive(Debug, Clone, Copy)]
pub(super) struct Received {
    /// The part inside the listener's channel.
    pub power: Dbm,
    /// Whether it covers the listener's primary channel, and is strong enough there to lock onto.
    pub is_candidate: bool,
}

impl Signals {
    pub fn new(radios: Vec<RadioSettings>, heard: Vec<Vec<Heard<Dbm>>>) -> Self {
        Self { radios, heard }
    }

    fn receive(&self, listener: u32, signal: &Heard<Dbm>) -> Option<Received> {
        let radio = &self.radios[listener as usize];
        let overlap = radio
            .channel
            .receives(self.radios[signal.talker as usize].channel);
        let power = overlap.in_channel(signal.how);
        (power >= SIGNAL_FLOOR).then(|| Received {
            power,
            is_candidate: overlap.covers_primary
                && overlap.in_primary(signal.how) >= radio.preamble,
        })
    }

    /// The talkers that exist for `listener`.
    pub(super) fn at(&self, listener: u32) -> impl Iterator<Item = (u32, Received)> {
        let signals = self.heard[listener as usize].iter();
        signals.filter_map(move |signal| Some((signal.talker, self.receive(listener, signal)?)))
    }

    pub(super) fn noise(&self, listener: u32) -> Dbm {
        let radio = &self.radios[listener as usize];
        noise(radio.channel.width(), radio.noise_figure)
    }

    pub fn snr(&self, listener: u32, talker: u32) -> Option<Db> {
        let signals = &self.heard[listener as usize];
        let at = signals
            .binary_search_by_key(&talker, |signal| signal.talker)
            .ok()?;
        Some(self.receive(listener, &signals[at])?.power - self.noise(listener))
    }
}
