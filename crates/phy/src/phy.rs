//! A station's choice of rates, and the rules that pick one for each frame.

use crate::{Mode, Preamble, Rate, Standard};

/// Why a PHY cannot be set up as asked.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PhyError {
    /// The standard has no such rate.
    #[error("{standard} has no rate of {mbps} Mbit/s; use one of {}", listed(.standard.rates()))]
    IllegalRate {
        /// The PHY.
        standard: Standard,
        /// The rate asked for.
        mbps: f64,
    },
    /// The basic rate set is empty.
    #[error("there are no basic rates; give at least one")]
    NoBasicRates,
}

fn listed(rates: &[Rate]) -> String {
    let rates: Vec<String> = rates.iter().map(Rate::to_string).collect();
    rates.join(", ")
}

/// A PHY with its data rate, basic rate set and preamble.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Phy {
    standard: Standard,
    data_rate: Rate,
    /// Bit i stands for `standard.rates()[i]`. Never zero.
    basic_rates: u8,
    preamble: Preamble,
}

impl Phy {
    /// The top rate and the long preamble, with basic rates of 1 Mbit/s on 802.11b and 6, 12 and
    /// 24 Mbit/s otherwise.
    pub fn of(standard: Standard) -> Self {
        let rates = standard.rates();
        Self {
            standard,
            data_rate: rates[rates.len() - 1],
            basic_rates: if standard == Standard::B {
                0b1
            } else {
                0b1_0101
            },
            preamble: Preamble::Long,
        }
    }

    /// The same PHY, sending data at `mbps`.
    pub fn with_data_rate(self, mbps: f64) -> Result<Self, PhyError> {
        let data_rate = self.standard.rates()[self.index_of(mbps)?];
        Ok(Self { data_rate, ..self })
    }

    /// The same PHY, with another basic rate set.
    pub fn with_basic_rates(self, mbps: &[f64]) -> Result<Self, PhyError> {
        let mut basic_rates = 0;
        for &rate in mbps {
            basic_rates |= 1 << self.index_of(rate)?;
        }
        if basic_rates == 0 {
            return Err(PhyError::NoBasicRates);
        }
        Ok(Self {
            basic_rates,
            ..self
        })
    }

    /// The same PHY, using `preamble` wherever the rate allows it.
    pub fn with_preamble(self, preamble: Preamble) -> Self {
        Self { preamble, ..self }
    }

    fn index_of(self, mbps: f64) -> Result<usize, PhyError> {
        let standard = self.standard;
        (standard.rates().iter().position(|rate| rate.mbps() == mbps))
            .ok_or(PhyError::IllegalRate { standard, mbps })
    }

    /// The PHY.
    pub fn standard(self) -> Standard {
        self.standard
    }

    /// The rate of data frames.
    pub fn data_rate(self) -> Rate {
        self.data_rate
    }

    /// The basic rate set, slowest first.
    pub fn basic_rates(self) -> impl Iterator<Item = Rate> {
        let rates = self.standard.rates().iter().enumerate();
        rates.filter_map(move |(at, &rate)| (self.basic_rates >> at & 1 == 1).then_some(rate))
    }

    /// The preamble setting.
    pub fn preamble(self) -> Preamble {
        self.preamble
    }

    /// The rate of an RTS: the lowest basic rate.
    pub fn rts_rate(self) -> Rate {
        self.standard.rates()[self.basic_rates.trailing_zeros() as usize]
    }

    /// The rate of the ACK or CTS that answers a frame sent at `rate`: the highest basic rate not
    /// above it, else the highest such mandatory rate (10.6.6.5.2).
    pub fn response_rate(self, rate: Rate) -> Rate {
        let mandatory = self.standard.mandatory_rates();
        (self.basic_rates().filter(|&basic| basic <= rate).last())
            .or_else(|| mandatory.iter().copied().rfind(|&other| other <= rate))
            .unwrap_or(mandatory[0])
    }

    /// How a frame at `rate` is sent.
    pub fn mode(self, rate: Rate) -> Mode {
        Mode::new(self.standard, rate, self.preamble)
    }
}
