//! The preamble and the OFDM symbols of a PPDU: the arithmetic of TXTIME.

use crate::{Duration, Mcs, Rate, Standard, Width, modulation};

/// Whose formula gives the airtime of 802.11n and later. They agree on 802.11a, b and g.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AirtimeFormula {
    /// The standard's, with BCC's count of symbols and no packet extension.
    #[default]
    Standard,
    /// ns-3's. It omits VHT-SIG-B, gives every HE-LTF 8 µs, does not round symbols with the short
    /// guard up to 4 µs, and keeps a fraction of a bit in an HE symbol. Its EHT-SIG follows the
    /// data's MCS.
    Ns3,
}

const SERVICE_BITS: u64 = 16;
const TAIL_BITS_PER_ENCODER: u64 = 6;
const LEGACY_SYMBOL_NANOS: u64 = 4000;
/// Bits are counted in sixths, as the rate 5/6 can leave a fraction of one in a symbol.
const SIXTHS: u64 = 6;

/// The data field of an OFDM PPDU.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Symbols {
    nanos: u64,
    /// The data bits of one symbol, in sixths.
    sixths: u64,
    tail_bits: u64,
    /// Whether the field is stretched to whole symbols of 802.11a, which the legacy header counts.
    ends_on_legacy_symbol: bool,
}

impl Symbols {
    pub fn at_rate(rate: Rate) -> Self {
        let bits = u64::from(rate.half_mbps()) * LEGACY_SYMBOL_NANOS / 2000;
        Self {
            nanos: LEGACY_SYMBOL_NANOS,
            sixths: SIXTHS * bits,
            tail_bits: TAIL_BITS_PER_ENCODER,
            ends_on_legacy_symbol: false,
        }
    }

    pub fn at_mcs(standard: Standard, mcs: Mcs, formula: AirtimeFormula) -> Self {
        let (data, coded) = mcs.code_rate().fraction();
        let coded_bits = subcarriers(standard, mcs.width())
            * u64::from(mcs.modulation().bits())
            * u64::from(mcs.streams());
        let exact = SIXTHS * coded_bits * u64::from(data) / u64::from(coded);
        let is_long = has_long_symbols(standard);
        Self {
            nanos: if is_long { 12_800 } else { 3200 } + mcs.guard().nanos() as u64,
            sixths: match formula {
                AirtimeFormula::Standard => exact - exact % SIXTHS,
                AirtimeFormula::Ns3 => exact,
            },
            tail_bits: TAIL_BITS_PER_ENCODER * encoders(standard, mcs, exact / SIXTHS),
            ends_on_legacy_symbol: !is_long && formula == AirtimeFormula::Standard,
        }
    }

    pub fn mbps(self) -> f64 {
        (1000 * self.sixths) as f64 / (SIXTHS * self.nanos) as f64
    }

    /// The length of a data field that holds `bytes`.
    pub fn time_for(self, bytes: u32) -> Duration {
        let bits = SERVICE_BITS + 8 * u64::from(bytes) + self.tail_bits;
        let mut nanos = (SIXTHS * bits).div_ceil(self.sixths) * self.nanos;
        if self.ends_on_legacy_symbol {
            nanos = nanos.next_multiple_of(LEGACY_SYMBOL_NANOS);
        }
        Duration::from_nanos(nanos as i64)
    }

    /// The most bytes in a data field of at most `nanos`.
    pub fn bytes_within(self, mut nanos: u64) -> u64 {
        if self.ends_on_legacy_symbol {
            nanos -= nanos % LEGACY_SYMBOL_NANOS;
        }
        let bits = (nanos / self.nanos).saturating_mul(self.sixths) / SIXTHS;
        bits.saturating_sub(SERVICE_BITS + self.tail_bits) / 8
    }

    /// How far into the data field the byte that follows `bytes` others starts.
    pub fn time_to(self, bytes: u32) -> Duration {
        let bits = SERVICE_BITS + 8 * u64::from(bytes);
        Duration::from_nanos((self.nanos * SIXTHS * bits / self.sixths) as i64)
    }
}

/// From 802.11ax on, subcarriers are four times as close, and symbols four times as long.
fn has_long_symbols(standard: Standard) -> bool {
    matches!(standard, Standard::Ax | Standard::Be)
}

fn subcarriers(standard: Standard, width: Width) -> u64 {
    let (in_20_mhz, in_40_mhz, in_80_mhz) = match has_long_symbols(standard) {
        true => (234, 468, 980),
        false => (52, 108, 234),
    };
    match width {
        Width::Mhz20 => in_20_mhz,
        Width::Mhz40 => in_40_mhz,
        Width::Mhz80 => in_80_mhz,
        Width::Mhz160 => 2 * in_80_mhz,
        Width::Mhz320 => 4 * in_80_mhz,
    }
}

/// The BCC encoders, each of which adds a tail. One serves 300 Mbit/s on 802.11n, 600 on 802.11ac.
fn encoders(standard: Standard, mcs: Mcs, bits_per_symbol: u64) -> u64 {
    match (standard, mcs.width(), mcs.streams(), mcs.index()) {
        (Standard::N, ..) => bits_per_symbol.div_ceil(1080),
        // Five would not share the coded bits evenly.
        (Standard::Ac, Width::Mhz160, 4, 7) => 6,
        (Standard::Ac, ..) => bits_per_symbol.div_ceil(2160),
        _ => 1,
    }
}

/// All that comes before the data field of a PPDU at `mcs`.
pub(crate) fn preamble(standard: Standard, mcs: Mcs, formula: AirtimeFormula) -> Duration {
    let micros = Duration::from_micros;
    let (fixed_fields, training_field) = match (standard, formula) {
        (Standard::Ax, AirtimeFormula::Standard) => (micros(36), he_training_field(mcs.guard())),
        (Standard::Ax, AirtimeFormula::Ns3) => (micros(36), micros(8)),
        // EHT-SIG has two symbols.
        (Standard::Be, AirtimeFormula::Standard) => (micros(44), he_training_field(mcs.guard())),
        (Standard::Be, AirtimeFormula::Ns3) => (micros(36) + ns3_eht_sig(mcs), micros(8)),
        (Standard::Ac, AirtimeFormula::Standard) => (micros(36), micros(4)),
        _ => (micros(32), micros(4)),
    };
    fixed_fields + training_field * u32::from(mcs.streams().next_power_of_two())
}

/// The longest guard interval goes with the 4x HE-LTF, and the others with the 2x.
fn he_training_field(guard: Duration) -> Duration {
    let is_4x = guard == Duration::from_nanos(3200);
    Duration::from_nanos(if is_4x { 12_800 } else { 6400 }) + guard
}

/// ns-3 sends EHT-SIG on 52 subcarriers at the data's MCS, or at MCS 5 if that is lower.
fn ns3_eht_sig(mcs: Mcs) -> Duration {
    let bits = match mcs.width().mhz() {
        ..=40 => 49,
        mhz => 42 + mhz / 5,
    };
    let (modulation, code_rate) = modulation::OF_MCS[usize::from(mcs.index().min(5))];
    let (data, coded) = code_rate.fraction();
    Duration::from_micros(4) * bits.div_ceil(52 * modulation.bits() * data / coded)
}
