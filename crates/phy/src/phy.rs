//! How a station's PHY is set up, and the rules that pick a mode for each frame.

use crate::free_rate::FreeRate;
use crate::mcs::legal_width;
use crate::rate::DSSS_RATES;
use crate::timing::{Characteristics, CustomNanos, TICK};
use crate::{
    AirtimeFormula, Band, Duration, Interval, Mcs, McsChoice, Mode, PhyError, Preamble, Rate,
    Setting, Standard, Timing, Width,
};

const ACK_BYTES: u32 = 14;

/// A PHY with its band, data rate or MCS, basic rate set, preamble and timing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Phy {
    standard: Standard,
    band: Band,
    data: Speed,
    /// Bit i stands for `standard.rates()[i]`. Never zero.
    basic_rates: u8,
    /// On the custom PHY, what takes their place.
    control_rate: Option<FreeRate>,
    preamble: Preamble,
    formula: AirtimeFormula,
    is_beside_802_11b: bool,
    custom: CustomNanos,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Speed {
    Rate(Rate),
    Mcs(Mcs),
    Free(FreeRate),
}

impl Phy {
    /// The top rate or the default [`McsChoice`], in the default band with the long preamble. The
    /// basic rates are 1 Mbit/s on 802.11b and 6, 12 and 24 Mbit/s otherwise.
    pub fn of(standard: Standard) -> Self {
        let band = standard.default_band();
        let rates = standard.rates();
        let top_rate = match (standard, rates[rates.len() - 1]) {
            (Standard::Custom, rate) => Speed::Free(FreeRate::of(rate)),
            (_, rate) => Speed::Rate(rate),
        };
        let top_mcs = McsChoice::default().check(standard, band);
        Self {
            standard,
            band,
            data: top_mcs.map_or(top_rate, Speed::Mcs),
            control_rate: None,
            basic_rates: if standard == Standard::B {
                0b1
            } else {
                0b1_0101
            },
            preamble: Preamble::Long,
            formula: AirtimeFormula::Standard,
            is_beside_802_11b: false,
            custom: CustomNanos::default(),
        }
    }

    /// The same PHY, sending data at `mbps`. For 802.11a, b and g, and the custom PHY.
    pub fn with_data_rate(self, mbps: f64) -> Result<Self, PhyError> {
        let standard = self.standard;
        if standard.has_mcs() {
            return Err(PhyError::NeedsMcs { standard });
        }
        let data = match standard {
            Standard::Custom => Speed::Free(FreeRate::new(mbps)?),
            _ => Speed::Rate(standard.rates()[self.index_of(mbps)?]),
        };
        Ok(Self { data, ..self })
    }

    /// The same custom PHY, sending every RTS, CTS and ACK at `mbps`.
    pub fn with_control_rate(self, mbps: f64) -> Result<Self, PhyError> {
        if self.standard != Standard::Custom {
            return Err(PhyError::NeedsCustom {
                standard: self.standard,
                setting: Setting::ControlRate,
            });
        }
        let control_rate = Some(FreeRate::new(mbps)?);
        Ok(Self {
            control_rate,
            ..self
        })
    }

    /// The same PHY, sending data at `choice`. For 802.11n and later.
    pub fn with_mcs(self, choice: McsChoice) -> Result<Self, PhyError> {
        let data = Speed::Mcs(choice.check(self.standard, self.band)?);
        Ok(Self { data, ..self })
    }

    /// The same PHY, no wider than `width`. It keeps its MCS, or takes the next lower one that
    /// 802.11ac has at that width.
    pub fn narrowed(self, width: Width) -> Self {
        match self.data {
            Speed::Mcs(mcs) if width < mcs.width() => Self {
                data: Speed::Mcs(mcs.at_width(self.standard, width)),
                ..self
            },
            _ => self,
        }
    }

    /// The same PHY in another band.
    pub fn with_band(self, band: Band) -> Result<Self, PhyError> {
        let standard = self.standard;
        if !standard.bands().contains(&band) {
            return Err(PhyError::IllegalBand { standard, band });
        }
        legal_width(standard, band, self.width().mhz())?;
        Ok(Self { band, ..self })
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

    /// The same PHY, with its airtimes by `formula`.
    pub fn with_airtime_formula(self, formula: AirtimeFormula) -> Self {
        Self { formula, ..self }
    }

    /// The same PHY, with `length` in place of the standard's `interval`.
    pub fn with_interval(self, interval: Interval, length: Duration) -> Result<Self, PhyError> {
        let custom = self.custom.with(self.standard, interval, length)?;
        Ok(Self { custom, ..self })
    }

    /// The same PHY on a channel with 802.11b stations: it takes their long slot and their EIFS.
    /// This changes nothing on 802.11b itself, or outside the 2.4 GHz band.
    pub fn beside_802_11b(self) -> Self {
        Self {
            is_beside_802_11b: self.is_ofdm_at_2_4_ghz(),
            ..self
        }
    }

    fn is_ofdm_at_2_4_ghz(self) -> bool {
        self.band == Band::Ghz2_4 && self.standard != Standard::B
    }

    fn index_of(self, mbps: f64) -> Result<usize, PhyError> {
        let standard = self.standard;
        let index = standard.rates().iter().position(|rate| rate.mbps() == mbps);
        index.ok_or(PhyError::IllegalRate { standard, mbps })
    }

    /// The PHY.
    pub fn standard(self) -> Standard {
        self.standard
    }

    /// The band.
    pub fn band(self) -> Band {
        self.band
    }

    /// The width of the channel.
    pub fn width(self) -> Width {
        self.mcs().map_or(Width::Mhz20, Mcs::width)
    }

    /// The MCS of data frames on 802.11n and later.
    pub fn mcs(self) -> Option<Mcs> {
        match self.data {
            Speed::Rate(_) | Speed::Free(_) => None,
            Speed::Mcs(mcs) => Some(mcs),
        }
    }

    /// The rate of data frames on 802.11a, b and g. On other PHYs it is only the reference rate
    /// of [`Mode::rate`]; [`data_mode`](Self::data_mode) serves every PHY.
    pub fn data_rate(self) -> Rate {
        self.data_mode().rate()
    }

    /// The basic rate set, slowest first.
    pub fn basic_rates(self) -> impl Iterator<Item = Rate> {
        let rates = self.standard.rates().iter().enumerate();
        rates.filter_map(move |(at, &rate)| (self.basic_rates >> at & 1 == 1).then_some(rate))
    }

    /// The custom PHY's [rate for control frames](Self::with_control_rate), if it is set.
    pub fn control_rate_mbps(self) -> Option<f64> {
        self.control_rate.map(FreeRate::mbps)
    }

    /// The preamble setting.
    pub fn preamble(self) -> Preamble {
        self.preamble
    }

    /// The slot, the interframe spaces and the DCF's windows.
    pub fn timing(self) -> Timing {
        let is_dsss = self.standard == Standard::B;
        let is_mixed = self.is_beside_802_11b && self.is_ofdm_at_2_4_ghz();
        // Every 802.11g station has 802.11b's rates, so its EIFS allows for an ACK at 1 Mbit/s.
        let slowest = if is_mixed || self.standard == Standard::G {
            Self::slowest_dsss()
        } else {
            self.control_mode(self.standard.rates()[0])
        };
        self.custom.table(Characteristics {
            slot: Duration::from_micros(if is_dsss || is_mixed { 20 } else { 9 }),
            sifs: Duration::from_micros(if self.band == Band::Ghz2_4 { 10 } else { 16 }),
            slowest_ack: self
                .ack_airtime()
                .unwrap_or_else(|| slowest.airtime(ACK_BYTES)),
            free_header: (self.standard == Standard::Custom).then(|| slowest.start_delay()),
            cw_min: if is_dsss { 31 } else { 15 },
        })
    }

    /// The rate of an RTS: the lowest basic rate.
    pub fn rts_rate(self) -> Rate {
        self.standard.rates()[self.basic_rates.trailing_zeros() as usize]
    }

    /// The rate of the ACK or CTS that answers a frame sent at `rate`: the highest basic rate not
    /// above it, else the highest such mandatory rate (10.6.6.5.2).
    pub fn response_rate(self, rate: Rate) -> Rate {
        let mandatory = self.standard.mandatory_rates();
        let basic = self.basic_rates().filter(|&basic| basic <= rate).last();
        basic
            .or_else(|| mandatory.iter().copied().rfind(|&other| other <= rate))
            .unwrap_or(mandatory[0])
    }

    /// How a frame at `rate` is sent: in the format of 802.11a, b or g, whichever has that rate in
    /// this band.
    pub fn mode(self, rate: Rate) -> Mode {
        let mode = if DSSS_RATES.contains(&rate) {
            Mode::dsss(rate, self.preamble)
        } else if self.standard == Standard::Custom {
            Mode::free(FreeRate::of(rate))
        } else {
            Mode::ofdm(rate, self.band)
        };
        mode.with_header(self.custom.header)
    }

    fn free_mode(self, rate: FreeRate) -> Mode {
        Mode::free(rate).with_header(self.custom.header)
    }

    /// How a control frame is sent for which the standard picks `rate`. On the custom PHY that gives way
    /// to the control rate, or to a data rate that is slower still.
    fn control_mode(self, rate: Rate) -> Mode {
        match (self.control_rate, self.data) {
            (Some(control), _) => self.free_mode(control),
            (None, Speed::Free(data)) if data.mbps() < self.standard.rates()[0].mbps() => {
                self.free_mode(data)
            }
            _ => self.mode(rate),
        }
    }

    fn mode_at_mcs(self, mcs: Mcs) -> Mode {
        Mode::at_mcs(self.standard, self.band, mcs, self.formula).with_header(self.custom.header)
    }

    /// How data frames are sent.
    pub fn data_mode(self) -> Mode {
        match self.data {
            Speed::Rate(rate) => self.mode(rate),
            Speed::Mcs(mcs) => self.mode_at_mcs(mcs),
            Speed::Free(rate) => self.free_mode(rate),
        }
    }

    /// How an RTS or a CF-End is sent: at the lowest basic rate.
    pub fn rts_mode(self) -> Mode {
        self.control_mode(self.rts_rate())
    }

    /// How the ACK, Block Ack or CTS that answers a frame sent in `mode` is sent.
    pub fn response_mode(self, mode: Mode) -> Mode {
        let answers_protection = mode.standard() == Standard::B && self.standard != Standard::B;
        if answers_protection {
            return Self::slowest_dsss();
        }
        self.control_mode(self.response_rate(mode.rate()))
    }

    /// The whole airtime of an ACK, if that [is set](Interval::Ack).
    pub fn ack_airtime(self) -> Option<Duration> {
        self.custom
            .ack
            .map(|nanos| Duration::from_nanos(nanos.into()).max(TICK))
    }

    /// How the ACK of a frame in `mode` is sent: as any response, but without a header if its airtime cannot hold one.
    pub fn ack_mode(self, mode: Mode) -> Mode {
        let response = self.response_mode(mode);
        let is_too_short = self
            .ack_airtime()
            .is_some_and(|airtime| airtime <= response.start_delay());
        response.with_header(is_too_short.then_some(0))
    }

    /// How the RTS or CTS-to-self that shields an OFDM frame from 802.11b stations is sent: at
    /// 1 Mbit/s, which all of them decode. `None` where there can be no need for one.
    pub fn protection_mode(self) -> Option<Mode> {
        self.is_ofdm_at_2_4_ghz().then(Self::slowest_dsss)
    }

    /// How a beacon is sent: at 6 Mbit/s, or at 2.4 GHz as 802.11b sends at 1 Mbit/s.
    pub fn beacon_mode(self) -> Mode {
        let slowest = || self.mode(self.standard.rates()[0]);
        self.protection_mode().unwrap_or_else(slowest)
    }

    /// The longest A-MSDU in bytes, sent by itself or `in_ampdu`; 0 on 802.11a, b and g (Table 9-25).
    pub fn longest_amsdu(self, in_ampdu: bool) -> u32 {
        /// The header and FCS of a QoS data frame.
        const AROUND_AMSDU: u32 = 30;
        match self.standard {
            Standard::A | Standard::B | Standard::G | Standard::Custom => 0,
            // Its delimiter has 12 bits for an MPDU's length.
            Standard::N if in_ampdu => 4095 - AROUND_AMSDU,
            Standard::N => 7935,
            Standard::Ac | Standard::Ax | Standard::Be if self.band == Band::Ghz2_4 => 7935,
            Standard::Ac | Standard::Ax | Standard::Be => 11_454 - AROUND_AMSDU,
        }
    }

    fn slowest_dsss() -> Mode {
        Mode::dsss(DSSS_RATES[0], Preamble::Long)
    }

    /// The data modes that rate control chooses from, slowest first: every rate, or every legal
    /// MCS with this PHY's streams, width and guard interval.
    pub fn ladder(self) -> Vec<Mode> {
        self.at_each_speed().map(Self::data_mode).collect()
    }

    /// This PHY at each step of its [`ladder`](Self::ladder).
    pub fn at_each_speed(self) -> impl DoubleEndedIterator<Item = Self> {
        let rates = self.standard.rates();
        let speeds: Vec<Speed> = match self.data {
            Speed::Free(_) => vec![self.data],
            Speed::Rate(_) => rates.iter().copied().map(Speed::Rate).collect(),
            Speed::Mcs(mcs) => mcs.siblings(self.standard).map(Speed::Mcs).collect(),
        };
        speeds.into_iter().map(move |data| Self { data, ..self })
    }
}
