//! The reasons for which a link can get little.

use serde::Serialize;

/// A station whose signal disturbs a link.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Disturber {
    /// Its name.
    pub station: String,
    /// Its primary channel.
    pub channel: u32,
    /// Its width.
    pub width_mhz: u32,
    /// Its power inside the link's channel where it disturbs, in dBm.
    pub power_dbm: f64,
}

/// One reason for which a link gets little. Senders and links go by their names.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Its stations are too far apart to decode each other.
    OutOfRange,
    /// Neighbours that do not hear each other overlap, and leave it few idle moments.
    #[non_exhaustive]
    Surrounded {
        /// Those neighbours.
        senders: Vec<String>,
        /// Whether wider windows for them are worth a try. Beside long A-MPDUs and interference, on
        /// the radio in dBm, they often are not.
        #[serde(skip)]
        windows_may_help: bool,
    },
    /// Senders that it does not hear collide with it.
    #[non_exhaustive]
    Hidden {
        /// Those senders.
        senders: Vec<String>,
        /// Whether RTS and CTS are in use already.
        uses_rts: bool,
        /// Whether they are all in its own cell, where no channel can part them.
        share_its_cell: bool,
        /// Whether RTS is worth a try. Between cells on the radio in dBm it seldom is.
        #[serde(skip)]
        rts_may_help: bool,
    },
    /// Its signal is too weak for a good rate, whatever else is on the air.
    #[non_exhaustive]
    WeakSignal {
        /// The station that receives too little.
        station: String,
        /// What it receives, in dBm.
        power_dbm: f64,
        /// That, over the noise, in dB.
        snr_db: f64,
        /// The walls in the way, where the stations have places.
        walls: u32,
        /// The floors in the way.
        floors: u32,
        /// The rate that it sends at, in Mbit/s; none if the signal is too weak to lock onto.
        rate_mbps: Option<f64>,
        /// Whether that rate loses many frames, and cannot adapt.
        is_rate_too_high: bool,
        /// Whether `phy.snr_margin_db` has chosen a rate that gives much less than the best.
        is_margin_at_fault: bool,
        /// An access point that its client hears clearly better than its own.
        stronger_ap: Option<String>,
        /// The width that the power is spread over.
        width_mhz: u32,
        /// A narrower width at which the link would be well in range, if it is not at its own.
        narrower_mhz: Option<u32>,
        /// Whether other senders would leave nothing of a link that only just got through.
        is_beset: bool,
    },
    /// Stations of other cells on its channel are on the air during its frames, and lower their SINR.
    #[non_exhaustive]
    Interferer {
        /// Those stations, worst first.
        stations: Vec<Disturber>,
        /// Whether only their sum does harm.
        is_summed: bool,
        /// The SINR with the worst of them on the air, or else with their sum, in dB.
        sinr_db: f64,
        /// The same without them.
        snr_db: f64,
        /// Whether the worst and the link's sender do hear each other, but so weakly that they wait
        /// only after catching a preamble.
        misses_preambles: bool,
        /// Whether the worst spoils the ACKs at the link's sender, more than its data.
        spoils_acks: bool,
    },
    /// Senders of its own cell start in the same slot, or miss its preamble, and its frames are lost.
    #[non_exhaustive]
    Collisions {
        /// Those senders, worst first.
        senders: Vec<String>,
        /// The share of its throughput that this takes.
        lost_share: f64,
    },
    /// Stations on another channel that overlaps its own hold it back, or spoil its frames.
    #[non_exhaustive]
    OverlappingChannel {
        /// Its own primary channel.
        channel: u32,
        /// Its own width.
        width_mhz: u32,
        /// Those stations, worst first.
        stations: Vec<Disturber>,
        /// Whether the worst's channel only lies beside its own, and leaks into it.
        is_leakage: bool,
    },
    /// Neighbours take more of the time, by longer frames, slower rates or smaller windows.
    #[non_exhaustive]
    Outweighed {
        /// Those neighbours.
        senders: Vec<String>,
    },
    /// In the `ns2` profile, it waits EIFS after ACKs that it only senses.
    #[non_exhaustive]
    UndecodedAcks {
        /// The neighbours whose frames they answer.
        senders: Vec<String>,
    },
    /// Noise spoils its frames, which keeps widening its window.
    #[non_exhaustive]
    FrameErrors {
        /// The chance for each frame.
        rate: f64,
    },
    /// Its sender gets one turn for all its links, while neighbours get one for fewer.
    #[non_exhaustive]
    SharedTurn {
        /// The sender.
        station: String,
        /// How many busy links that has.
        links: usize,
        /// The neighbours with fewer.
        rivals: Vec<String>,
    },
    /// Slow links of its cell get as many turns as it does, and hold the medium longer.
    #[non_exhaustive]
    SlowClient {
        /// Those links, slowest first.
        links: Vec<String>,
        /// The rate of the slowest, in Mbit/s.
        rate_mbps: f64,
        /// Whether they have its own sender, whose airtime scheduler would help.
        share_its_sender: bool,
    },
    /// Other links of its sender get as many turns, and fill each with longer frames or aggregates.
    #[non_exhaustive]
    ShortTurns {
        /// Those links.
        links: Vec<String>,
    },
    /// A relay receives more than it can pass on.
    #[non_exhaustive]
    RelayDrops {
        /// The relay that drops most.
        station: String,
        /// Its dropped frames in a second.
        drops_per_s: f64,
    },
    /// Nothing but its share of a busy medium.
    #[non_exhaustive]
    Contention {
        /// The other links that it takes turns with.
        neighbours: usize,
        /// On the radio in dBm, the senders of other cells that it waits for, busiest first.
        senders: Vec<String>,
    },
    /// Beacons take much of the time at its sender.
    #[non_exhaustive]
    Beacons {
        /// The share of the time that they need. Above 1 they do not all fit.
        share: f64,
        /// The access points that send them, its own included.
        access_points: usize,
        /// The SSIDs of all those.
        ssids: u32,
    },
    /// A wide channel, its own or a neighbour's, costs more than it brings: in a simulation at a
    /// narrower width the link gets clearly more, and so do that cell and its neighbours together.
    #[non_exhaustive]
    TooWide {
        /// The cell's access point, or else the source of its first link.
        station: String,
        /// Whether that is the link's own cell.
        share_its_cell: bool,
        /// The cell's width.
        width_mhz: u32,
        /// The width that does best, on the same primary channel.
        narrower_mhz: u32,
        /// What the link gets then, in Mbit/s.
        mbps_after: f64,
        /// What the whole cell gets now.
        cell_mbps: f64,
        /// And then.
        cell_mbps_after: f64,
    },
    /// Spatial reuse costs it more than it brings: in a simulation with every OBSS-PD level at its
    /// lowest, the link gets clearly more.
    #[non_exhaustive]
    SpatialReuse {
        /// What the link gets then, in Mbit/s.
        mbps_after: f64,
        /// What all links get now.
        total_mbps: f64,
        /// And then.
        total_mbps_after: f64,
    },
}
