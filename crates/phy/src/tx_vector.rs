//! What the MAC hands the PHY for one PPDU.

use crate::{Mode, Width};

/// How one PPDU is sent: the part of the standard's TXVECTOR that decides who hears it, and how.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TxVector {
    mode: Mode,
    width: Width,
    power_cut_centi_db: u16,
    bss_color: u8,
}

impl TxVector {
    /// As wide as `mode`, at the station's full power and without a colour.
    pub fn new(mode: Mode) -> Self {
        Self {
            mode,
            width: mode.width(),
            power_cut_centi_db: 0,
            bss_color: 0,
        }
    }

    /// The same frame repeated in each 20 MHz of `width`: a non-HT duplicate, as the control frames
    /// of a wide exchange are. Only the format of 802.11a and g can be; any other stays as it is.
    pub fn duplicated_over(self, width: Width) -> Self {
        match self.mode.is_non_ht_ofdm() {
            true => Self { width, ..self },
            false => self,
        }
    }

    /// The same, this many decibels below the station's full power.
    pub fn with_power_cut(self, db: f64) -> Self {
        Self {
            power_cut_centi_db: (100.0 * db).round() as u16,
            ..self
        }
    }

    /// The same, with the colour of its cell. 0 is none.
    pub fn with_bss_color(self, bss_color: u8) -> Self {
        Self { bss_color, ..self }
    }

    /// The format and rate.
    pub fn mode(self) -> Mode {
        self.mode
    }

    /// The width that its power is spread over. A duplicate's is more than its mode's.
    pub fn width(self) -> Width {
        self.width
    }

    /// How far it is below the station's full power, in dB.
    pub fn power_cut_db(self) -> f64 {
        f64::from(self.power_cut_centi_db) / 100.0
    }

    /// Whether it is below the station's full power.
    pub fn is_cut(self) -> bool {
        self.power_cut_centi_db > 0
    }

    /// The colour of its cell; 0 for none.
    pub fn bss_color(self) -> u8 {
        self.bss_color
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Phy, Standard};

    #[test]
    fn only_the_format_of_802_11a_and_g_is_duplicated() {
        let width_of = |standard| {
            let vector = TxVector::new(Phy::of(standard).data_mode());
            vector.duplicated_over(Width::Mhz40).width().mhz()
        };
        let standards = [Standard::A, Standard::G, Standard::B, Standard::N];
        assert_eq!(standards.map(width_of), [40, 40, 20, 20]);
    }
}
