//! The radiotap header in front of a captured frame (radiotap.org).

use dcf_phy::{Band, Duration, Mcs, Preamble, Standard, TxVector, Width};
use dcf_radio::Dbm;

// The bits of the fields in the word that says which are present.
const FLAGS: u32 = 1 << 1;
const RATE: u32 = 1 << 2;
const CHANNEL: u32 = 1 << 3;
const TX_POWER: u32 = 1 << 10;
const MCS: u32 = 1 << 19;
const AMPDU_STATUS: u32 = 1 << 20;
const VHT: u32 = 1 << 21;
const HE: u32 = 1 << 23;
/// Later fields follow the others, each with its type and length.
const TLVS: u32 = 1 << 28;
const TYPE_U_SIG: u16 = 33;
const TYPE_EHT: u16 = 34;

const FLAG_SHORT_PREAMBLE: u8 = 0x02;
const FLAG_FCS: u8 = 0x10;
const CHANNEL_CCK: u16 = 0x0020;
const CHANNEL_OFDM: u16 = 0x0040;
const CHANNEL_2_GHZ: u16 = 0x0080;
const CHANNEL_5_GHZ: u16 = 0x0100;
const LAST_SUBFRAME_KNOWN: u16 = 0x0004;
const LAST_SUBFRAME: u16 = 0x0008;

/// An MPDU's place in an A-MPDU.
#[derive(Clone, Copy)]
pub struct Aggregate {
    /// The same for all MPDUs of one A-MPDU.
    pub reference: u32,
    pub is_last: bool,
}

/// How a frame was sent.
#[derive(Clone, Copy)]
pub struct Sending {
    pub vector: TxVector,
    /// The number of the primary 20 MHz.
    pub channel: u8,
    pub power: Option<Dbm>,
    pub aggregate: Option<Aggregate>,
}

/// The centre of a channel.
fn megahertz(band: Band, channel: u8) -> u16 {
    let above = 5 * u16::from(channel);
    match band {
        Band::Ghz2_4 if channel == 14 => 2484,
        Band::Ghz2_4 => 2407 + above,
        Band::Ghz5 => 5000 + above,
        _ => 5950 + above,
    }
}

struct Header {
    present: u32,
    bytes: Vec<u8>,
}

impl Header {
    /// Fields go in the order of their bits, each aligned to its widest member.
    fn field(&mut self, bit: u32, alignment: usize, contents: &[u8]) {
        self.present |= bit;
        self.bytes
            .resize(self.bytes.len().next_multiple_of(alignment), 0);
        self.bytes.extend(contents);
    }

    fn tlv(&mut self, kind: u16, contents: &[u32]) {
        self.field(TLVS, 4, &words([kind, 4 * contents.len() as u16]));
        self.bytes
            .extend(contents.iter().flat_map(|word| word.to_le_bytes()));
    }
}

fn words<const N: usize>(words: [u16; N]) -> Vec<u8> {
    words.into_iter().flat_map(u16::to_le_bytes).collect()
}

fn has_short_guard(mcs: Mcs) -> bool {
    mcs.guard() < Duration::from_nanos(800)
}

/// 0 for 20 MHz, and one more for each doubling.
fn doublings(mcs: Mcs) -> u8 {
    (mcs.width().mhz() / 20).ilog2() as u8
}

fn ht_field(mcs: Mcs) -> [u8; 3] {
    /// The bandwidth, index, guard interval, format and FEC type.
    const KNOWN: u8 = 0x1f;
    // HT numbers its MCSs through all the streams.
    let index = mcs.index() + 8 * (mcs.streams() - 1);
    [
        KNOWN,
        doublings(mcs) | u8::from(has_short_guard(mcs)) << 2,
        index,
    ]
}

fn vht_field(mcs: Mcs) -> [u8; 12] {
    /// STBC, the guard interval and the bandwidth.
    const KNOWN: u8 = 0x45;
    const BANDWIDTHS: [u8; 4] = [0, 1, 4, 11];
    let flags = u8::from(has_short_guard(mcs)) << 2;
    let first_user = mcs.index() << 4 | mcs.streams();
    [
        KNOWN,
        0,
        flags,
        BANDWIDTHS[usize::from(doublings(mcs))],
        first_user,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
    ]
}

/// 802.11ax and be have no BCC above 20 MHz or from 1024-QAM on (27.3.12.5).
fn needs_ldpc(mcs: Mcs) -> bool {
    mcs.width() > Width::Mhz20 || mcs.index() >= 10
}

/// 0 for 800 ns, and one more for each doubling.
fn guard_code(mcs: Mcs) -> u16 {
    (mcs.guard().nanos() / 800).ilog2() as u16
}

fn he_field(mcs: Mcs, bss_color: u8) -> Vec<u8> {
    /// A single-user PPDU whose MCS, DCM, coding, STBC and bandwidth are known.
    const DATA_1: u16 = 0x0020 | 0x0040 | 0x0080 | 0x0200 | 0x4000;
    /// The guard interval is known.
    const DATA_2: u16 = 0x0002;
    const LDPC: u16 = 0x2000;
    const COLOR_KNOWN: u16 = 0x0004;
    let data_1 = DATA_1 | if bss_color != 0 { COLOR_KNOWN } else { 0 };
    let coding = if needs_ldpc(mcs) { LDPC } else { 0 };
    let data_3 = u16::from(bss_color) | u16::from(mcs.index()) << 8 | coding;
    let data_5 = u16::from(doublings(mcs)) | guard_code(mcs) << 4;
    words([data_1, DATA_2, data_3, 0, data_5, mcs.streams().into()])
}

fn u_sig_field(mcs: Mcs, sending: Sending) -> [u32; 3] {
    /// The PHY version, which is 0, and the bandwidth.
    const KNOWN: u32 = 0x01 | 0x02;
    const COLOR_KNOWN: u32 = 0x08;
    /// Only the second set of 320 MHz channels has the primaries from here on.
    const SECOND_SET: u8 = 193;
    let in_second_set = mcs.width() == Width::Mhz320 && sending.channel >= SECOND_SET;
    let bandwidth = u32::from(doublings(mcs)) + u32::from(in_second_set);
    let color = match sending.vector.bss_color() {
        0 => 0,
        color => COLOR_KNOWN | u32::from(color) << 19,
    };
    [KNOWN | bandwidth << 15 | color, 0, 0]
}

/// What is known, nine words of data, and one for the only user.
fn eht_field(mcs: Mcs) -> [u32; 11] {
    const GUARD_KNOWN: u32 = 0x04;
    /// The MCS, coding and streams are known, and the captured data is this user's.
    const USER_KNOWN: u32 = 0x02 | 0x04 | 0x10 | 0x80;
    let mut field = [0; 11];
    field[0] = GUARD_KNOWN;
    field[1] = u32::from(guard_code(mcs)) << 7;
    field[10] = USER_KNOWN
        | u32::from(needs_ldpc(mcs)) << 19
        | u32::from(mcs.index()) << 20
        | u32::from(mcs.streams() - 1) << 24;
    field
}

pub fn emit(band: Band, sending: Sending, out: &mut Vec<u8>) {
    let (mode, megahertz) = (sending.vector.mode(), megahertz(band, sending.channel));
    // The version, the length and the word of present fields come first.
    const FIXED_BYTES: usize = 8;
    let mut header = Header {
        present: 0,
        bytes: vec![0; FIXED_BYTES],
    };
    let preamble = if mode.preamble() == Preamble::Short {
        FLAG_SHORT_PREAMBLE
    } else {
        0
    };
    header.field(FLAGS, 1, &[FLAG_FCS | preamble]);
    // The field counts halves of a Mbit/s in one byte, which a custom rate may not fit.
    let halves = (2.0 * mode.mbps()) as u8;
    if mode.mcs().is_none() && f64::from(halves) == 2.0 * mode.mbps() {
        header.field(RATE, 1, &[halves]);
    }
    let band = if mode.band() == Band::Ghz2_4 {
        CHANNEL_2_GHZ
    } else {
        CHANNEL_5_GHZ
    };
    let modulation = if mode.standard() == Standard::B {
        CHANNEL_CCK
    } else {
        CHANNEL_OFDM
    };
    header.field(CHANNEL, 2, &words([megahertz, band | modulation]));
    if let Some(power) = sending.power {
        header.field(TX_POWER, 1, &(power.0.round() as i8).to_le_bytes());
    }
    let mcs_of = |standard| mode.mcs().filter(|_| mode.standard() == standard);
    if let Some(mcs) = mcs_of(Standard::N) {
        header.field(MCS, 1, &ht_field(mcs));
    }
    if let Some(Aggregate { reference, is_last }) = sending.aggregate {
        let flags = LAST_SUBFRAME_KNOWN | if is_last { LAST_SUBFRAME } else { 0 };
        header.field(
            AMPDU_STATUS,
            4,
            &[&reference.to_le_bytes()[..], &words([flags, 0])].concat(),
        );
    }
    if let Some(mcs) = mcs_of(Standard::Ac) {
        header.field(VHT, 2, &vht_field(mcs));
    }
    if let Some(mcs) = mcs_of(Standard::Ax) {
        header.field(HE, 2, &he_field(mcs, sending.vector.bss_color()));
    }
    if let Some(mcs) = mcs_of(Standard::Be) {
        header.tlv(TYPE_U_SIG, &u_sig_field(mcs, sending));
        header.tlv(TYPE_EHT, &eht_field(mcs));
    }
    out.extend([0, 0]);
    out.extend((header.bytes.len() as u16).to_le_bytes());
    out.extend(header.present.to_le_bytes());
    out.extend(&header.bytes[FIXED_BYTES..]);
}
