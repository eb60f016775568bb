//! How well a receiver decodes, beside the NIST curves of [`ErrorTable`].

use dcf_phy::{CodeRate, Mode, Modulation};

use crate::{Db, ErrorTable};

/// Which curves of errors against SINR a receiver follows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorModel {
    /// NIST's bound for hard decisions.
    #[default]
    Nist,
    /// The same curves, each moved to where ns-3's default model has its [threshold](crate::threshold).
    SoftDecision,
}

/// The thresholds of ns-3.44's `TableBasedErrorRateModel`, from link simulations of BCC with soft
/// decisions. It has none for 1024-QAM, whose figures are those of the bound that it falls back to.
/// 4096-QAM needs 6 dB more than those, as it does in the NIST curves.
fn soft_threshold(modulation: Modulation, code_rate: CodeRate) -> Option<Db> {
    use CodeRate::{FiveSixths, Half, ThreeQuarters, TwoThirds};
    Some(Db(match (modulation.bits(), code_rate) {
        (1, Half) => 0.9,
        // Only 802.11a's 9 Mbit/s has this. As in the NIST curves, it is 3 dB below QPSK.
        (1, ThreeQuarters) => 3.4,
        (2, Half) => 3.9,
        (2, ThreeQuarters) => 6.4,
        (4, Half) => 9.7,
        (4, ThreeQuarters) => 12.8,
        (6, TwoThirds) => 17.1,
        (6, ThreeQuarters) => 18.4,
        (6, FiveSixths) => 19.7,
        (8, ThreeQuarters) => 23.7,
        (8, FiveSixths) => 25.2,
        (10, ThreeQuarters) => 32.4,
        (10, FiveSixths) => 34.3,
        (12, ThreeQuarters) => 38.4,
        (12, FiveSixths) => 40.3,
        _ => return None,
    }))
}

/// The curves of a receiver, and how much better than those it is.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Decoder {
    /// The curves.
    pub model: ErrorModel,
    /// Frames decode as if their SINR were this much higher.
    pub sinr_gain: Db,
}

impl Decoder {
    /// A receiver that follows `model`, with this `sinr_gain`.
    pub fn new(model: ErrorModel, sinr_gain: Db) -> Self {
        Self { model, sinr_gain }
    }

    /// What to add to a SINR before it is looked up in the [`ErrorTable`] of `mode`.
    pub fn gain(self, mode: Mode) -> Db {
        let soft = match (self.model, mode.code_rate()) {
            (ErrorModel::SoftDecision, Some(rate)) => soft_threshold(mode.modulation(), rate),
            _ => None,
        };
        self.sinr_gain + soft.map_or(Db(0.0), |soft| crate::threshold(mode) - soft)
    }

    /// The SNR at which 1528 bytes sent in `mode` arrive 90% of the time.
    pub fn threshold(self, mode: Mode) -> Db {
        crate::threshold(mode) - self.gain(mode)
    }

    /// The probability that all of `bits` sent in `mode` arrive.
    pub fn success_probability(self, mode: Mode, sinr: Db, bits: f64) -> f64 {
        ErrorTable::of(mode).success_probability((sinr + self.gain(mode)).ratio(), bits)
    }

    /// The place in `ladder`, which is slowest first, of the fastest mode whose
    /// [`threshold`](Self::threshold) is at least `margin` below `snr`; 0 if there is none.
    pub fn choose_rate(self, ladder: &[Mode], snr: Db, margin: Db) -> usize {
        let is_safe = |&mode: &Mode| self.threshold(mode) + margin <= snr;
        ladder.iter().rposition(is_safe).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use dcf_phy::{Phy, Standard};

    use super::*;

    const SOFT: Decoder = Decoder {
        model: ErrorModel::SoftDecision,
        sinr_gain: Db(0.0),
    };

    #[test]
    fn soft_decisions_move_every_ofdm_curve_and_none_of_802_11b() {
        for &standard in Standard::ALL {
            for mode in Phy::of(standard).ladder() {
                assert_eq!(SOFT.gain(mode) > Db(0.0), standard != Standard::B, "{mode}");
            }
        }
    }

    #[test]
    fn nine_frames_in_ten_arrive_at_the_threshold() {
        let mode = Phy::of(Standard::N).data_mode();
        for (gain, snr) in [(0.0, 19.7), (8.0, 11.7)] {
            let decoder = Decoder::new(SOFT.model, Db(gain));
            let chance = decoder.success_probability(mode, Db(snr), 8.0 * 1528.0);
            assert!((chance - 0.9).abs() < 0.002, "{chance}");
        }
    }
}
