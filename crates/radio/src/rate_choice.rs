//! Choosing a rate from the SNR alone.

use dcf_phy::Mode;

use crate::error_rate::{Coding, lowest_sinr};
use crate::{Db, Decoder, ErrorTable};

/// How far the SNR must be above a mode's [`threshold`] for it to be chosen.
pub const RATE_MARGIN: Db = Db(3.0);
/// An MSDU of 1500 bytes in its frame.
const THRESHOLD_BYTES: f64 = 1528.0;
const THRESHOLD_SUCCESS: f64 = 0.9;

/// The SNR at which 1528 bytes sent in `mode` arrive 90% of the time.
pub fn threshold(mode: Mode) -> Db {
    ErrorTable::of(mode).threshold
}

pub(crate) fn find_threshold(coding: Coding) -> Db {
    let needed = libm::log(THRESHOLD_SUCCESS) / (8.0 * THRESHOLD_BYTES);
    Db::from_ratio(lowest_sinr(|sinr| coding.ln_bit_success(sinr) >= needed))
}

/// The place in `ladder`, which is slowest first, of the fastest mode whose [`threshold`] is at
/// least [`RATE_MARGIN`] below `snr`; 0 if there is none.
pub fn choose_rate(ladder: &[Mode], snr: Db) -> usize {
    Decoder::default().choose_rate(ladder, snr, RATE_MARGIN)
}
