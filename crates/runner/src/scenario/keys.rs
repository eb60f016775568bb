//! Every setting of a scenario: its type, default and meaning. The checks, the suggestions, the
//! written form and the JSON Schema all come from this table.

use dcf_mac::{Access, Bonding, PauseAfter, Profile, Protection, RateControl, Scheduler};
use dcf_models::ideal::Distribution;
use dcf_phy::{AccessCategory, Preamble, Standard};
use dcf_radio::{ErrorModel, Fading, Leakage};
use serde_json::Value;

use super::distribution::AnyDistribution;
use super::fading::AnyFading;
use super::keyword::{Direction, Neighbours, PathLossModel, RadioModel, TrafficKind};
use super::kind::{AnyNumber, Flag, Kind, Number, Numbers, Whole, read_or_default, word};
use crate::error::Result;

/// What a setting belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The whole scenario.
    Run,
    Link,
    /// One access category of one station. The links that share it must agree.
    Contender,
    /// A station. The links that it sends must agree.
    Station,
}

pub struct Spec {
    pub section: &'static str,
    pub name: &'static str,
    pub scope: Scope,
    pub meaning: &'static str,
}

/// A key with a default always has a value. Without one, its value follows from other settings.
macro_rules! getter {
    ($getter:ident $key:ident $type:ty) => {
        fn $getter(&self) -> Option<$type> {
            match self.find(Key::$key) {
                Some(Setting::$key(value)) => Some(Clone::clone(value)),
                _ => None,
            }
        }
    };
    ($getter:ident $key:ident $type:ty, $default:expr) => {
        fn $getter(&self) -> $type {
            match self.find(Key::$key) {
                Some(Setting::$key(value)) => Clone::clone(value),
                _ => $default,
            }
        }
    };
}

macro_rules! keys {
    ($(
        $section:ident.$name:ident => $key:ident: $type:ty $(= $default:expr)?, $kind:expr, $scope:ident,
        $meaning:literal;
    )*) => {
        /// The name of a setting.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key { $($key,)* }

        /// A key with its value.
        #[derive(Debug, Clone, PartialEq)]
        pub enum Setting { $($key($type),)* }

        /// Whatever holds settings gets a typed getter for each, named as the key is.
        pub trait Lookup {
            /// The setting, if it is given.
            fn find(&self, key: Key) -> Option<&Setting>;

            $(getter!($name $key $type $(, $default)?);)*
        }

        impl Key {
            pub const ALL: &[Self] = &[$(Self::$key,)*];

            pub fn spec(self) -> &'static Spec {
                match self {
                    $(Self::$key => &Spec {
                        section: stringify!($section),
                        name: stringify!($name),
                        scope: Scope::$scope,
                        meaning: $meaning,
                    },)*
                }
            }

            /// None stands for the default.
            pub fn read(self, value: &Value) -> Result<Option<Setting>> {
                Ok(match self {
                    $(Self::$key => read_or_default(&$kind, value)?.map(Setting::$key),)*
                })
            }

            /// None where the default follows from other settings.
            pub fn default(self) -> Option<Setting> {
                match self {
                    $(Self::$key => None$(.or(Some(Setting::$key($default))))?,)*
                }
            }

            pub fn schema(self) -> Value {
                match self {
                    $(Self::$key => Kind::<$type>::schema(&$kind),)*
                }
            }
        }

        impl Setting {
            pub fn key(&self) -> Key {
                match self {
                    $(Self::$key(_) => Key::$key,)*
                }
            }

            pub fn written(&self) -> Value {
                match self {
                    $(Self::$key(value) => $kind.written(value),)*
                }
            }
        }
    };
}

/// The engine checks these against its own limits, which it can word better.
const COUNT: Whole<u32> = Whole(0, u32::MAX);
const RETRY_LIMIT: Whole<u64> = Whole(1, u64::MAX);
const REPLICATIONS: Whole<u64> = Whole(1, 1_000_000);
const RANGE: Number = Number(1e-3, 1e7);
const THRESHOLD: Number = Number(-101.0, 0.0);

keys! {
    phy.standard => Standard: Standard = Standard::B, word(), Link,
        "The PHY; custom has any rate and times, and is otherwise as 802.11a";
    phy.data_rate_mbps => DataRate: f64, AnyNumber, Link,
        "On 802.11a, b, g and custom, the rate of data frames: 11 on 802.11b, else 54";
    phy.control_rate_mbps => ControlRate: f64, AnyNumber, Link,
        "On custom, the rate of RTS, CTS and ACK: by phy.basic_rates_mbps, and no faster than the data";
    phy.basic_rates_mbps => BasicRates: Vec<f64>, Numbers, Link,
        "The rates for RTS, CTS and ACK: [1] on 802.11b, else [6, 12, 24]";
    phy.preamble => Preamble: Preamble = Preamble::Long, word(), Link,
        "The 802.11b preamble";
    phy.mcs => Mcs: u32, COUNT, Link,
        "From 802.11n on, the MCS of each stream: the highest legal one";
    phy.streams => Streams: u32 = 1, COUNT, Link,
        "The spatial streams, 1 to 4";
    phy.width_mhz => Width: u32 = 20, COUNT, Link,
        "The channel width: 20, 40, 80 or 160; on 802.11be at 6 GHz also 320";
    phy.guard_ns => Guard: u32 = 800, COUNT, Link,
        "The guard interval: 400 or 800; on 802.11ax and be 800, 1600 or 3200";
    phy.band_ghz => Band: f64, AnyNumber, Link,
        "2.4, 5 or 6: 2.4 on 802.11b and g, else 5";
    phy.rate_control => RateControl: RateControl, word(), Link,
        "How the rate is chosen: minstrel on the sinr radio when no rate or MCS is given, else fixed";
    phy.snr_margin_db => SnrMargin: f64 = 3.0, Number(-30.0, 30.0), Link,
        "How far the SNR must be above a rate's threshold for snr to choose it, or minstrel to start at it";
    phy.slot_us => Slot: f64, AnyNumber, Link,
        "The slot time, in place of the standard's";
    phy.sifs_us => Sifs: f64, AnyNumber, Link,
        "SIFS, in place of the standard's";
    phy.difs_us => Difs: f64, AnyNumber, Link,
        "On custom, DIFS: SIFS and two slots";
    phy.ack_us => AckTime: f64, AnyNumber, Link,
        "On custom, the whole airtime of an ACK: its header, and 14 bytes at its rate";
    phy.eifs_us => Eifs: f64, AnyNumber, Link,
        "EIFS, in place of the standard's";
    phy.header_us => HeaderTime: f64, AnyNumber, Link,
        "The preamble and PHY header of every frame, in place of the standard's";

    mac.profile => Profile: Profile = Profile::Standard, word(), Link,
        "Whose reading of the standard to follow; hardware sets other keys' defaults to those of real devices";
    mac.access => Access: Access, word(), Link,
        "edca from 802.11n on or if an access category is given, else dcf";
    mac.cw_min => CwMin: u32, COUNT, Contender,
        "The first contention window: 31 on 802.11b, else 15; less for video and voice";
    mac.cw_max => CwMax: u32, COUNT, Contender,
        "The largest contention window: 1023; less for video and voice";
    mac.untuned_cw_min => UntunedCwMin: u32, Whole(0u32, (1 << 20) - 1), Contender,
        "If set, normalized divides by what the link gets alone with this window; tune sets it";
    mac.aifsn => Aifsn: u32, COUNT, Contender,
        "With EDCA, the slots in AIFS: by access category";
    mac.txop_limit_us => TxopLimit: f64, Number(0.0, 1e6), Contender,
        "With EDCA, how long one access may last; 0 is one exchange: by access category";
    mac.scheduler => Scheduler: Scheduler = Scheduler::RoundRobin, word(), Station,
        "How a station picks among its links' queues";
    mac.short_retry_limit => ShortRetryLimit: u64 = 7, RETRY_LIMIT, Link,
        "Attempts at an RTS, or at data sent without one; under Block Ack, the failures that end a turn";
    mac.long_retry_limit => LongRetryLimit: u64 = 4, RETRY_LIMIT, Link,
        "Attempts at data sent after a CTS";
    mac.drop_under_block_ack => DropUnderBlockAck: bool = false, Flag, Link,
        "Whether an MPDU under Block Ack is dropped at its retry limit, and not only for its lifetime";
    mac.lifetime_ms => Lifetime: f64 = 500.0, Number(0.0, 1e9), Link,
        "Under Block Ack, how long after it was first sent an MPDU may be dropped";
    mac.rts => Rts: bool = false, Flag, Link,
        "Whether an RTS precedes every data frame";
    mac.protection => Protection: Protection, word(), Link,
        "What guards OFDM frames from 802.11b stations: cts-to-self where one is heard, else none";
    mac.ampdu_bytes => AmpduBytes: u32, COUNT, Link,
        "The longest A-MPDU; 0 turns aggregation off: the PHY's longest";
    mac.ampdu_frames => AmpduFrames: u32 = 64, COUNT, Link,
        "The Block Ack window";
    mac.ampdu_spread => AmpduSpread: f64 = 0.0, Number(0.0, 1.0), Link,
        "Each A-MPDU is cut short at random, by up to this share of its MPDUs";
    mac.block_ack_request => BlockAckRequest: bool = false, Flag, Link,
        "Whether a missing Block Ack is asked for with a BlockAckReq before any data goes again";
    mac.amsdu_bytes => AmsduBytes: u32 = 0, COUNT, Link,
        "The longest A-MSDU; 0 sends each MSDU in a frame of its own";
    mac.header_bytes => HeaderBytes: u32, COUNT, Link,
        "The MAC header and FCS of a data frame: 28, or 30 with EDCA";

    mac.bonding => Bonding: Bonding = Bonding::Static, word(), Station,
        "With sinr, if part of a wide channel is busy: static waits, dynamic sends on the part that is idle";
    mac.bss_color => BssColor: u32 = 0, Whole(0u32, 63), Station,
        "With sinr, the cell's colour on 802.11ax and be; 0 is none";
    mac.obss_pd_dbm => ObssPd: f64, Number(-82.0, -62.0), Station,
        "Weaker frames of another colour are ignored, for a lower power. If no cell has a colour, each gets its own";

    mac.beacon_interval_ms => BeaconInterval: f64 = 0.0, Number(0.0, 67_107.84), Station,
        "How often an access point sends its beacons, usually 102.4; 0 is never";
    mac.beacon_bytes => BeaconBytes: u32 = 250, COUNT, Station,
        "The length of a beacon";
    mac.ssids => Ssids: u32 = 1, COUNT, Station,
        "The networks that an access point offers, each with a beacon of its own";
    mac.pause_us => Pause: f64 = 0.0, Number(0.0, 1e5), Station,
        "How long after each of its own data exchanges an access point starts no AIFS";
    mac.client_pause_us => ClientPause: f64, Number(0.0, 1e5), Station,
        "The same for a client: 0, or mac.pause_us in the hardware profile";
    mac.pause_after => PauseAfter: PauseAfter = PauseAfter::Data, word(), Station,
        "Whether a pause follows all data, or only A-MPDUs";

    radio.model => RadioModel: RadioModel, word(), Run,
        "For stations with places: sinr for tables of stations and floor:, ranges for the table of links";
    radio.neighbours => Neighbours: Neighbours = Neighbours::Decode, word(), Link,
        "Whether neighbours in a graph are decoded, or heard as energy only";
    radio.capture => Capture: bool, Flag, Link,
        "Whether a stronger frame survives an overlap: false for graphs, true for ranges";
    radio.frame_error_rate => FrameErrorRate: f64 = 0.0, Number(0.0, 1.0), Link,
        "The chance that noise spoils a frame at its addressee";
    radio.channel => Channel: u32, Whole(0u32, 1_000_000), Station,
        "With sinr, the number of the primary 20 MHz channel: the band's first. Else a label: 1";
    radio.sense_range_m => SenseRange: f64 = 550.0, RANGE, Run,
        "With ranges: how far a signal is heard";
    radio.decode_range_m => DecodeRange: f64 = 250.0, RANGE, Run,
        "With ranges: how far a frame is decoded";
    radio.path_loss_exponent => PathLossExponent: f64 = 4.0, Number(1.0, 8.0), Run,
        "With ranges or log-distance: power falls as distance to this power";
    radio.capture_db => CaptureDb: f64 = 10.0, Number(0.01, 1e9), Link,
        "With ranges: how much stronger a frame must be to survive";
    radio.tx_power_dbm => TxPower: f64 = 16.0, Number(-50.0, 40.0), Station,
        "With sinr: the transmit power";
    radio.noise_figure_db => NoiseFigure: f64 = 7.0, Number(0.0, 40.0), Run,
        "With sinr: the receivers' noise figure";
    radio.path_loss => PathLoss: PathLossModel = PathLossModel::TgaxEnterprise, word(), Run,
        "With sinr: how power falls with distance, walls and floors";
    radio.reference_loss_db => ReferenceLoss: f64, Number(0.0, 150.0), Run,
        "With log-distance, the loss at 1 m: that of free space";
    radio.storey_height_m => StoreyHeight: f64, Number(1.0, 1e6), Run,
        "With sinr, a floor lies at every multiple of this z: 3";
    radio.floor_loss_db => FloorLoss: f64, Number(0.0, 1000.0), Run,
        "With sinr, the loss of each floor: that of tgax-residential with it, else 0";
    radio.preamble_dbm => PreambleThreshold: f64 = -82.0, THRESHOLD, Run,
        "With sinr: the weakest frame that a station locks onto";
    radio.energy_dbm => EnergyThreshold: f64, THRESHOLD, Run,
        "With sinr, the energy that makes the medium busy: -62, or -82 in the ns3 profile";
    radio.foreign_preamble_dbm => ForeignPreamble: f64, THRESHOLD, Run,
        "With sinr, the weakest frame of another cell that a client locks onto: radio.preamble_dbm";
    radio.error_model => ErrorModel: ErrorModel = ErrorModel::Nist, word(), Run,
        "With sinr: the curves of errors against SINR";
    radio.sinr_gain_db => SinrGain: f64 = 0.0, Number(-20.0, 20.0), Run,
        "With sinr: frames decode as if their SINR were this much higher";
    radio.fading => Fading: Fading = Fading::None, AnyFading, Run,
        "With sinr, how each frame fades at each listener: none, rayleigh, {nakagami: M} or {sigma_db: S}";
    radio.leakage => Leakage: Leakage = Leakage::None, word(), Run,
        "With sinr: whether a signal spills into the channels beside its own, as the transmit mask allows";

    traffic.kind => Traffic: TrafficKind = TrafficKind::Saturated, word(), Link,
        "What the sender has to send";
    traffic.direction => Direction: Direction = Direction::Down, word(), Run,
        "Without topology.links: the links that each client has with its access point";
    traffic.access_category => Category: AccessCategory, word(), Link,
        "The EDCA access category: BE";
    traffic.payload_bytes => Payload: u32 = 1500, COUNT, Link,
        "The MSDU, 1 to 2304 bytes; throughput counts these bytes";
    traffic.queue_frames => QueueFrames: u32, COUNT, Link,
        "The frames of a link that a station holds, those being sent included: 50, or more with aggregation";
    traffic.rate_mbps => OfferedRate: f64, Number(0.0, 1e6), Link,
        "For cbr and poisson: the MSDU bits offered";
    traffic.frames_per_s => OfferedFrames: f64, Number(0.0, 1e6), Link,
        "For cbr and poisson: the MSDUs offered in a second, in place of traffic.rate_mbps";
    traffic.delayed_ack => DelayedAck: bool = false, Flag, Link,
        "For tcp: acknowledge every second segment, or after 100 ms";
    traffic.window => Window: u32, COUNT, Link,
        "For tcp, the most segments in flight: 20, or more with aggregation";

    ideal.c => Overhead: f64, Number(1e-7, 1e6), Link,
        "Mean countdown over mean transmission time: from phy, mac and traffic";
    ideal.countdown => Countdown: Distribution = Distribution::Uniform, AnyDistribution, Run,
        "The distribution of countdowns in the ideal model";
    ideal.transmission => Transmission: Distribution = Distribution::Fixed, AnyDistribution, Run,
        "The distribution of transmission times in the ideal model";

    run.seconds => Seconds: f64 = 100.0, Number(1e-6, 1e6), Run,
        "Simulated seconds that are measured in each replication; by default 20 on the sinr radio";
    run.warmup_seconds => Warmup: f64 = 1.0, Number(0.0, 1e6), Run,
        "Simulated seconds before those";
    run.replications => Replications: u64 = 8, REPLICATIONS, Run,
        "Independent runs, over which the intervals are taken";
    run.seed => Seed: u64 = 1, Whole(0, u64::MAX), Run,
        "Fixes every random number";
    run.precision => Precision: f64, Number(1e-9, 1.0), Run,
        "Add replications until every interval is within this many normalized units";
    run.max_replications => MaxReplications: u64 = 512, REPLICATIONS, Run,
        "Where run.precision gives up";
    run.memory_budget_mib => MemoryBudget: u64 = 2048, Whole(1u64, 1 << 30), Run,
        "The memory past which the exact models decline";
}

impl Key {
    /// The settings in which all the stations of a cell follow its access point.
    pub const OF_CELL: [Self; 4] = [Self::Channel, Self::Bonding, Self::BssColor, Self::ObssPd];
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.spec().section, self.spec().name)
    }
}
