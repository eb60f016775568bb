//! The chance that bits survive white noise, in closed form.
//!
//! OFDM follows G. Pei and T. Henderson, "Validation of OFDM error rate model in ns-3", 2010: the
//! bit error rate of a Gray-coded constellation, then the union bound for hard-decision decoding of
//! the convolutional code. DQPSK follows G. Ferrari and G. Corazza, Electronics Letters 40(20),
//! 2004, and CCK follows M. Pursley and T. Royster, IEEE Trans. Commun. 57(2), 2009.

use std::f64::consts::{PI, SQRT_2};

use dcf_phy::{CodeRate, Mode, Modulation};
use libm::{erfc, exp, log1p, pow};

/// The probability that all of `bits` sent in `mode` arrive, at a SINR given as a plain ratio.
pub fn success_probability(mode: Mode, sinr: f64, bits: f64) -> f64 {
    if bits <= 0.0 {
        return 1.0;
    }
    exp(bits * Coding::of(mode).ln_bit_success(sinr))
}

/// All that the error rate needs to know of a mode.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Coding {
    modulation: Modulation,
    code_rate: Option<CodeRate>,
}

impl Coding {
    pub fn of(mode: Mode) -> Self {
        Self {
            modulation: mode.modulation(),
            code_rate: mode.code_rate(),
        }
    }

    /// The logarithm of the probability that one bit arrives.
    pub fn ln_bit_success(self, sinr: f64) -> f64 {
        // 802.11b's processing gain is 22 MHz over the rate of its bits, or of CCK's nibbles.
        match (self.code_rate, self.modulation) {
            (Some(code_rate), modulation) => {
                log1p(-coded_ber(code_rate, uncoded_ber(modulation, sinr)))
            }
            (None, Modulation::Dbpsk) => log1p(-exp(-22.0 * sinr) / 2.0),
            (None, Modulation::Dqpsk) => log1p(-dqpsk_ber(11.0 * sinr)),
            (None, Modulation::Cck5_5) => log1p(-cck_nibble_error(8.0 * sinr)) / 4.0,
            (None, _) => log1p(-cck_nibble_error(4.0 * sinr)) / 4.0,
        }
    }
}

fn uncoded_ber(modulation: Modulation, sinr: f64) -> f64 {
    if modulation == Modulation::Bpsk {
        return erfc(sinr.sqrt()) / 2.0;
    }
    let points = f64::from(1_u32 << modulation.bits());
    let side = points.sqrt();
    let bits_per_axis = f64::from(modulation.bits() / 2);
    (side - 1.0) / (side * bits_per_axis) * erfc((1.5 * sinr / (points - 1.0)).sqrt())
}

/// The distance spectrum of the K = 7 (133, 171) code or a punctured form of it, from P. Frenger
/// et al., "Multi-rate convolutional codes", 1998, and D. Haccoun and G. Bégin, IEEE Trans. Commun.
/// 37(11), 1989.
struct Spectrum {
    free_distance: f64,
    /// The bit errors of all wrong paths at each distance from the free distance on.
    weights: &'static [u64],
}

fn spectrum(code_rate: CodeRate) -> Spectrum {
    let (free_distance, weights): (_, &[u64]) = match code_rate {
        CodeRate::Half => (
            10.0,
            &[
                36, 0, 211, 0, 1404, 0, 11633, 0, 77433, 0, 502690, 0, 3322763, 0, 21292910, 0,
                134365911,
            ],
        ),
        CodeRate::TwoThirds => (
            6.0,
            &[
                3, 70, 285, 1276, 6160, 27128, 117019, 498860, 2103891, 8784123,
            ],
        ),
        CodeRate::ThreeQuarters => (
            5.0,
            &[
                42, 201, 1492, 10469, 62935, 379644, 2253373, 13073811, 75152755, 428005675,
            ],
        ),
        CodeRate::FiveSixths => (
            4.0,
            &[
                92,
                528,
                8694,
                79453,
                792114,
                7375573,
                67884974,
                610875423,
                5427275376,
                47664215639,
            ],
        ),
    };
    Spectrum {
        free_distance,
        weights,
    }
}

fn coded_ber(code_rate: CodeRate, uncoded: f64) -> f64 {
    let Spectrum {
        free_distance,
        weights,
    } = spectrum(code_rate);
    let bhattacharyya = (4.0 * uncoded * (1.0 - uncoded)).sqrt();
    let horner = |sum, &weight: &u64| sum * bhattacharyya + weight as f64;
    let bound = weights.iter().rfold(0.0, horner) * pow(bhattacharyya, free_distance);
    let (bits_per_period, _) = code_rate.fraction();
    (bound / f64::from(2 * bits_per_period)).min(1.0)
}

fn dqpsk_ber(bit_energy: f64) -> f64 {
    let factor = (SQRT_2 + 1.0) / (8.0 * PI * SQRT_2 * bit_energy).sqrt();
    (factor * exp(-(2.0 - SQRT_2) * bit_energy)).min(0.5)
}

/// Four bits are one of 16 biorthogonal signals. The union bound is damped by a closed form, fitted
/// to the exact integral, and capped at a blind guess.
fn cck_nibble_error(energy: f64) -> f64 {
    let union = 7.0 * erfc((energy / 2.0).sqrt()) + erfc(energy.sqrt()) / 2.0;
    (union / pow(1.0 + 1.257 * pow(union, 0.3756), 1.06)).min(15.0 / 16.0)
}

/// The lowest SINR that `is_enough`, between −60 and 60 dB. The test must be monotonic.
pub(crate) fn lowest_sinr(is_enough: impl Fn(f64) -> bool) -> f64 {
    let mut too_low = 1e-6_f64;
    let mut enough = 1e6;
    // Each round halves the ratio's logarithm, which ends at the precision of a float.
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = (too_low * enough).sqrt();
        if is_enough(middle) {
            enough = middle;
        } else {
            too_low = middle;
        }
    }
    enough
}
