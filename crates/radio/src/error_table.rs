//! Error rates by table, for a simulator's inner loop.

use std::sync::LazyLock;

use dcf_phy::{Mode, Phy, Standard};

use crate::error_rate::{Coding, lowest_sinr};
use crate::{Db, rate_choice};

/// A float's exponent and the first bits of its mantissa number the table's steps, 256 to an
/// octave, so a look-up needs no logarithm. These low bits are left to interpolate with.
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1 - 8;
/// A rarer error counts as none. It would spoil the longest A-MPDU once in 20,000 times.
const NEGLIGIBLE_BER: f64 = 1e-12;
/// Above this error rate the logarithm is too steep to interpolate, and the formula is used.
const STEEP_BER: f64 = 0.2;

/// The error rate of one modulation and code rate against the SINR.
///
/// For any number of bits, its chance of success is within 0.002 of
/// [`success_probability`](crate::success_probability). Every SINR here is a plain ratio.
#[derive(Debug)]
pub struct ErrorTable {
    coding: Coding,
    lost_sinr: f64,
    clean_sinr: f64,
    pub(crate) threshold: Db,
    first_step: u64,
    ln_bit_success: Box<[f32]>,
}

static TABLES: LazyLock<Vec<ErrorTable>> = LazyLock::new(|| {
    let mut tables: Vec<ErrorTable> = Vec::new();
    let modes = Standard::ALL.iter().flat_map(|&s| Phy::of(s).ladder());
    for coding in modes.map(Coding::of) {
        if tables.iter().all(|table| table.coding != coding) {
            tables.push(ErrorTable::new(coding));
        }
    }
    tables
});

impl ErrorTable {
    /// The table for the payload of `mode`. It is searched for, so keep it rather than ask again.
    pub fn of(mode: Mode) -> &'static Self {
        let coding = Coding::of(mode);
        let table = TABLES.iter().find(|table| table.coding == coding);
        table.expect("the ladders of the standards hold every coding")
    }

    fn new(coding: Coding) -> Self {
        let reaches =
            |ber: f64| lowest_sinr(|sinr| coding.ln_bit_success(sinr) > libm::log1p(-ber));
        let step_of = |sinr: f64| sinr.to_bits() >> FRACTION_BITS;
        let clean_sinr = reaches(NEGLIGIBLE_BER);
        let first_step = step_of(reaches(STEEP_BER));
        let at_step = |step: u64| coding.ln_bit_success(f64::from_bits(step << FRACTION_BITS));
        let can_be_hopeless = coding.ln_bit_success(0.0) == f64::NEG_INFINITY;
        Self {
            coding,
            lost_sinr: if can_be_hopeless { reaches(1.0) } else { 0.0 },
            clean_sinr,
            threshold: rate_choice::find_threshold(coding),
            first_step,
            ln_bit_success: (first_step..=step_of(clean_sinr) + 1)
                .map(|step| at_step(step) as f32)
                .collect(),
        }
    }

    /// From this SINR up, no bit is lost.
    #[inline]
    pub fn clean_sinr(&self) -> f64 {
        self.clean_sinr
    }

    /// Below this SINR, every bit is lost. It is 0 on 802.11b, where a bit can be guessed.
    #[inline]
    pub fn lost_sinr(&self) -> f64 {
        self.lost_sinr
    }

    /// The logarithm of the probability that one bit arrives: from −∞ to 0.
    ///
    /// Sum it over a frame's chunks, each times its bits, and take `exp`. Skip a chunk of no bits,
    /// as 0 × −∞ is not a number.
    #[inline]
    pub fn ln_bit_success(&self, sinr: f64) -> f64 {
        if sinr >= self.clean_sinr {
            return 0.0;
        }
        if sinr < self.lost_sinr {
            return f64::NEG_INFINITY;
        }
        let bits = sinr.to_bits();
        let at = (bits >> FRACTION_BITS).wrapping_sub(self.first_step) as usize;
        let Some(&[below, above, ..]) = self.ln_bit_success.get(at..) else {
            return self.coding.ln_bit_success(sinr);
        };
        let step = 1_u64 << FRACTION_BITS;
        let fraction = (bits % step) as f64 / step as f64;
        f64::from(below) + f64::from(above - below) * fraction
    }

    /// The probability that all of `bits` arrive.
    pub fn success_probability(&self, sinr: f64, bits: f64) -> f64 {
        if bits <= 0.0 {
            return 1.0;
        }
        libm::exp(bits * self.ln_bit_success(sinr))
    }
}
