//! The body of a beacon (IEEE 802.11-2020, 9.3.3.2), at exactly the length that was set.

use dcf_phy::{Band, Instant, Mode};

use super::ieee80211::DATA_OVERHEAD_BYTES;
use crate::Beacons;

/// The Timestamp, the Beacon Interval and the Capability Information.
const FIXED_BYTES: usize = 8 + 2 + 2;
/// An element's ID and length.
const ELEMENT_BYTES: usize = 2;
/// With an SSID of two bytes, one rate and the channel.
pub(crate) const SHORTEST_BEACON_BYTES: u32 =
    DATA_OVERHEAD_BYTES + (FIXED_BYTES + 3 * ELEMENT_BYTES + 4) as u32;

const SSID: u8 = 0;
const SUPPORTED_RATES: u8 = 1;
const DSSS_PARAMETER_SET: u8 = 3;
const TIM: u8 = 5;
const EXTENDED_CAPABILITIES: u8 = 127;
const VENDOR_SPECIFIC: u8 = 221;

const TIME_UNIT_MICROS: f64 = 1024.0;
const ESS_CAPABILITY: u16 = 0x0001;
const LONGEST_SSID: usize = 32;
/// In 500 kbit/s. The top bit marks a basic rate.
const DSSS_RATES: [u8; 4] = [0x82, 4, 11, 22];
const OFDM_RATES: [u8; 8] = [0x8c, 18, 24, 36, 48, 72, 96, 108];
/// Every beacon is a DTIM, and no station has frames waiting.
const EMPTY_TIM: [u8; 4] = [0, 1, 0, 0];
/// A locally administered identifier and a type, before the zeros that fill a beacon.
const FILLER: [u8; 4] = [0x02, 0, 0, 0];

fn element(id: u8, contents: &[u8], out: &mut Vec<u8>) {
    out.extend([id, contents.len() as u8]);
    out.extend(contents);
}

/// The station's name, with a number for each SSID after the first, in at most `room` bytes.
fn ssid(name: &str, index: u32, room: usize) -> String {
    let number = match index {
        0 => String::new(),
        _ if room < 4 => (index + 1).to_string(),
        _ => format!("-{}", index + 1),
    };
    name[..name.floor_char_boundary(room - number.len())].to_owned() + &number
}

/// Elements without meaning, of at least 3 bytes in all, that stand for those of a real beacon.
fn fill(mut bytes: usize, out: &mut Vec<u8>) {
    const SHORTEST_FILLER: usize = ELEMENT_BYTES + FILLER.len();
    const LONGEST_FILLER: usize = 200;
    if bytes < SHORTEST_FILLER {
        return element(EXTENDED_CAPABILITIES, &vec![0; bytes - ELEMENT_BYTES], out);
    }
    while bytes > 0 {
        let length = match bytes < LONGEST_FILLER + SHORTEST_FILLER {
            true => bytes,
            false => LONGEST_FILLER,
        };
        let mut contents = FILLER.to_vec();
        contents.resize(length - ELEMENT_BYTES, 0);
        element(VENDOR_SPECIFIC, &contents, out);
        bytes -= length;
    }
}

/// The beacon of a station of this `name`, for its SSID of this `index`, sent `at` that instant.
pub(super) fn emit(
    settings: &Beacons,
    (name, index): (&str, u32),
    mode: Mode,
    at: Instant,
    out: &mut Vec<u8>,
) {
    let end = out.len() + (settings.bytes - DATA_OVERHEAD_BYTES) as usize;
    let interval = (settings.interval.micros() / TIME_UNIT_MICROS).round();
    out.extend((at.nanos() / 1000).to_le_bytes());
    out.extend((interval as u16).to_le_bytes());
    out.extend(ESS_CAPABILITY.to_le_bytes());

    // The SSID and the rates share what the channel's element leaves. A short beacon cuts them.
    let room = end - out.len() - 3 * ELEMENT_BYTES - 1;
    let ssid = ssid(name, index, LONGEST_SSID.min(room - 1));
    let rates: &[u8] = match mode.band() {
        Band::Ghz2_4 => &DSSS_RATES,
        _ => &OFDM_RATES,
    };
    let room = room - ssid.len();
    let kept = match room.saturating_sub(rates.len()) {
        0 => room,
        // Too little for any element, unless the rates make way.
        1 | 2 => room - 3,
        _ => rates.len(),
    };
    element(SSID, ssid.as_bytes(), out);
    element(SUPPORTED_RATES, &rates[..kept], out);
    element(DSSS_PARAMETER_SET, &[settings.channel], out);
    if let Some(0 | 3..) = (end - out.len()).checked_sub(ELEMENT_BYTES + EMPTY_TIM.len()) {
        element(TIM, &EMPTY_TIM, out);
    }
    if out.len() < end {
        fill(end - out.len(), out);
    }
}

#[cfg(test)]
mod tests {
    use dcf_phy::{Duration, Phy, Standard};

    use super::*;

    #[test]
    fn a_beacon_of_any_length_is_whole_elements_to_its_last_byte() {
        let mut settings = Beacons::every(Duration::from_micros(102_400));
        let names = ["A", "Büro Süd", &"é".repeat(40)];
        for bytes in SHORTEST_BEACON_BYTES..700 {
            for (at, standard) in [Standard::A, Standard::B].repeat(3).into_iter().enumerate() {
                settings.bytes = bytes;
                let (mode, mut out) = (Phy::of(standard).beacon_mode(), Vec::new());
                let ssid = (names[at / 2], bytes % 32);
                emit(&settings, ssid, mode, Instant::ZERO, &mut out);
                assert_eq!(out.len() as u32 + DATA_OVERHEAD_BYTES, bytes);
                let mut elements = &out[FIXED_BYTES..];
                while let [_, length, rest @ ..] = elements {
                    assert!(*length > 0, "{bytes}");
                    elements = &rest[usize::from(*length)..];
                }
                assert!(elements.is_empty());
            }
        }
    }
}
