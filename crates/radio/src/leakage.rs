//! What a transmitter spills outside its own channel (IEEE 802.11-2020, 17.3.9.3 and 21.3.17.1).

use std::f64::consts::LN_10;
use std::ops::Range;

use crate::{Channel, Db};

/// The spectrum of a PPDU beyond the channel that it is sent on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Leakage {
    /// There is none.
    #[default]
    None,
    /// It is all that OFDM's transmit mask allows. Real radios leak less.
    Mask,
}

impl Leakage {
    /// Whether a signal that is sent on one of the two channels puts any power into the other.
    pub fn couples(self, a: Channel, b: Channel) -> bool {
        let reach = match self {
            Self::None => 0,
            Self::Mask => a.width().max(b.width()).mhz(),
        };
        let (of_a, of_b) = (a.span_mhz(), b.span_mhz());
        a.band() == b.band() && of_a.start < of_b.end + reach && of_b.start < of_a.end + reach
    }

    /// What a signal spills into `channel`, over its whole power. Where the two overlap, nothing.
    pub fn share(self, signal: Channel, channel: Channel) -> f64 {
        if self == Self::None || !self.couples(signal, channel) {
            return 0.0;
        }
        let width = f64::from(signal.width().mhz());
        let offset = |mhz: u32| f64::from(mhz) - f64::from(signal.centre_mhz());
        let span = channel.span_mhz();
        let (low, high) = (offset(span.start), offset(span.end));
        (skirt(width, low..high) + skirt(width, -high..-low)) / width
    }
}

/// The integral of the mask over these MHz above the middle of a channel, outside the channel.
fn skirt(width: f64, offsets: Range<f64>) -> f64 {
    // The mask is straight in dB between its corners, and halfway down its first slope at the edge.
    let edge = width / 2.0;
    let corners = [
        (edge, -10.0),
        (edge + 1.0, -20.0),
        (width, -28.0),
        (width + edge, -40.0),
    ];
    let under_slope = |pair: &[(f64, f64)]| {
        let [(start, first_db), (end, last_db)] = [pair[0], pair[1]];
        let db_per_mhz = (last_db - first_db) / (end - start);
        let at = |mhz: f64| Db(first_db + db_per_mhz * (mhz.clamp(start, end) - start)).ratio();
        (at(offsets.end) - at(offsets.start)) * 10.0 / (db_per_mhz * LN_10)
    };
    corners.windows(2).map(under_slope).sum()
}

#[cfg(test)]
mod tests {
    use dcf_phy::{Band, McsChoice, Phy, Standard};

    use super::*;

    fn channel(number: u32, mhz: u32) -> Channel {
        let band = if number < 36 {
            Band::Ghz2_4
        } else {
            Band::Ghz5
        };
        let phy = Phy::of(Standard::Ax).with_mcs(McsChoice::default().width_mhz(mhz));
        Channel::of(phy.unwrap().with_band(band).unwrap(), number).unwrap()
    }

    fn spilt(signal: Channel, into: Channel) -> String {
        format!("{:.0}", Db::from_ratio(Leakage::Mask.share(signal, into)))
    }

    #[test]
    fn the_next_channel_gets_24_db_less_and_one_25_mhz_away_30() {
        assert_eq!(spilt(channel(36, 20), channel(40, 20)), "-24 dB");
        assert_eq!(spilt(channel(40, 20), channel(36, 20)), "-24 dB");
        assert_eq!(spilt(channel(1, 20), channel(6, 20)), "-30 dB");
    }

    #[test]
    fn the_mask_ends_one_width_beyond_the_channel() {
        let reaches = |signal, into| Leakage::Mask.share(signal, into) > 0.0;
        assert!(!reaches(channel(36, 20), channel(44, 20)));
        assert!(reaches(channel(36, 80), channel(64, 20)));
        assert!(!reaches(channel(64, 20), channel(36, 80)));
        assert!(!reaches(channel(36, 80), channel(44, 20)));
    }
}
