//! The named parameters in which the MACs of ns-2 and ns-3 differ from the standard's.

use dcf_phy::{AirtimeFormula, Duration, Timing};
use dcf_radio::Dbm;

/// Whose reading of the MAC to follow.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// IEEE 802.11.
    #[default]
    Standard,
    /// The `Mac/802_11` of ns-2.
    Ns2,
    /// The standard, with the shortcuts of ns-3.
    Ns3,
    /// The standard's rules, for settings that are fitted to real devices.
    Hardware,
}

impl Profile {
    /// How it works out the airtime of 802.11n and later.
    pub fn airtime_formula(self) -> AirtimeFormula {
        match self {
            Self::Standard | Self::Ns2 | Self::Hardware => AirtimeFormula::Standard,
            Self::Ns3 => AirtimeFormula::Ns3,
        }
    }

    /// The summed power at which the medium is busy without a lock (17.3.10.6), unless a station
    /// sets its own. ns-3 and real devices test every signal against the threshold for preambles. In
    /// the `Hardware` profile it follows that threshold if a station [moves](crate::RadioSettings) it.
    pub fn energy_threshold(self) -> Dbm {
        match self {
            Self::Standard | Self::Ns2 => Dbm(-62.0),
            Self::Ns3 | Self::Hardware => Dbm(-82.0),
        }
    }

    /// What the power limit of spatial reuse counts down from, at a station with this many `streams`
    /// (TX_PWRref, 26.10.2.4).
    pub(crate) fn reference_power(self, is_ap: bool, streams: u8) -> Dbm {
        let is_raised = match self {
            Self::Standard | Self::Ns2 | Self::Hardware => is_ap && streams > 2,
            Self::Ns3 => streams > 1,
        };
        Dbm(if is_raised { 25.0 } else { 21.0 })
    }
}

/// A PHY's intervals together with a profile's parameters: all that the engine reads of either.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rules {
    pub slot: Duration,
    /// That of the stations near 802.11b, in a network whose others have the short one.
    pub long_slot: Duration,
    pub sifs: Duration,
    pub difs: Duration,
    /// The part of AIFS that is not slots: SIFS, unless a custom DIFS has moved it.
    pub before_aifs_slots: Duration,
    /// How long a signal is on the air before a station notices it.
    pub sensing_delay: Duration,
    /// Whether a backoff is drawn from 0..=CW rather than 0..CW.
    pub window_is_inclusive: bool,
    /// Whether 802.11b's airtime, and every Duration field, is rounded up to a microsecond.
    pub rounds_airtime: bool,
    /// Whether every undecoded signal starts an EIFS that nothing cancels, rather than only a
    /// locked frame that failed.
    pub eifs_after_every_signal: bool,
    /// Whether DIFS follows EIFS, rather than being a part of it.
    pub difs_follows_eifs: bool,
    /// Whether a frame whose PHY header fails is followed by EIFS.
    pub eifs_after_failed_header: bool,
    /// Whether a signal too weak to decode is locked onto like any other.
    pub locks_onto_energy: bool,
    /// Whether a frame that finds the medium idle and no backoff running goes out without one.
    pub immediate_access: bool,
    /// Whether a frame is passed up before its ACK makes the medium busy, so that what it brings
    /// into a queue finds the medium idle.
    pub passes_up_before_ack: bool,
    /// Whether the holder of a TXOP that ends without CF-End waits out its own reservation.
    pub holder_keeps_nav: bool,
    /// Whether the responses of a link with dynamic bonding go on the primary 20 MHz alone. A CTS then
    /// has no say in the width of the data.
    pub responds_on_primary: bool,
    /// Whether a PPDU of another colour sets the NAV from the TXOP field of its PHY header.
    pub obeys_txop_field: bool,
    /// Whether spatial reuse also ignores the reservation of an RTS, and of its CTS.
    pub ignores_foreign_rts: bool,
    /// Whether an ignored PPDU counts as energy again once the station ends another reception, or
    /// meets a PPDU that it does not lock onto.
    pub forgets_ignoring: bool,
    /// If set, a timeout waits for the whole response and this margin, not just for its header.
    pub timeout_margin: Option<Duration>,
}

impl Rules {
    pub fn new(timing: Timing, profile: Profile) -> Self {
        let standard = Self {
            slot: timing.slot,
            long_slot: timing.slot,
            sifs: timing.sifs,
            difs: timing.difs,
            before_aifs_slots: timing.aifs(0),
            sensing_delay: timing.sensing_delay,
            window_is_inclusive: true,
            rounds_airtime: timing.is_rounded,
            eifs_after_every_signal: false,
            difs_follows_eifs: false,
            eifs_after_failed_header: true,
            locks_onto_energy: false,
            immediate_access: true,
            passes_up_before_ack: false,
            holder_keeps_nav: true,
            responds_on_primary: false,
            obeys_txop_field: true,
            ignores_foreign_rts: true,
            forgets_ignoring: false,
            timeout_margin: None,
        };
        match profile {
            Profile::Standard | Profile::Hardware => standard,
            Profile::Ns2 => Self {
                sensing_delay: Duration::ZERO,
                window_is_inclusive: false,
                rounds_airtime: false,
                eifs_after_every_signal: true,
                difs_follows_eifs: true,
                locks_onto_energy: true,
                immediate_access: false,
                timeout_margin: Some(Duration::from_micros(4)),
                ..standard
            },
            Profile::Ns3 => Self {
                eifs_after_failed_header: false,
                passes_up_before_ack: true,
                holder_keeps_nav: false,
                responds_on_primary: true,
                obeys_txop_field: false,
                ignores_foreign_rts: false,
                forgets_ignoring: true,
                ..standard
            },
        }
    }

    /// How many different backoffs a contention window of `cw` allows.
    #[inline]
    pub fn backoff_choices(&self, cw: u32) -> u32 {
        cw.saturating_add(self.window_is_inclusive.into()).max(1)
    }

    /// The mean backoff with a contention window of `cw`.
    pub fn mean_backoff(&self, cw: u32) -> Duration {
        Duration::from_nanos((self.slot * (self.backoff_choices(cw) - 1)).nanos() / 2)
    }

    pub fn aifs(&self, aifsn: u8) -> Duration {
        self.before_aifs_slots + self.slot * aifsn.into()
    }

    /// From the end of a frame that was not decoded until DIFS or AIFS starts (10.23.2.4).
    pub fn eifs_delay(&self, eifs: Duration) -> Duration {
        if self.difs_follows_eifs {
            eifs
        } else {
            eifs - self.difs
        }
    }

    /// A time as a Duration field holds it.
    #[inline]
    pub fn duration_field(&self, time: Duration) -> Duration {
        let nanos = time.nanos().max(0) as u64;
        let rounded = if self.rounds_airtime {
            nanos.next_multiple_of(1000)
        } else {
            nanos
        };
        Duration::from_nanos(rounded as i64)
    }
}
