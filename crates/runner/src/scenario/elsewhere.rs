//! Settings that users know from elsewhere. They are no slips of the pen, so a key that is spelt
//! alike would be bad advice: `mac.rts` is not what `mac.rts_threshold` means.

use super::value::spelling;

/// How such a key starts, and what to say.
#[rustfmt::skip]
const KEYS: [(&[&str], &str); 23] = [
    (&["max_amsdu"], "the longest A-MSDU is `mac.amsdu_bytes`"),
    (&["dtim", "power_sav"], "power saving is not modelled"),
    (&["mlo", "multi_link", "punctur"], "it is not modelled"),
    (&["spatial_reuse", "srg", "non_srg"], "`mac.obss_pd_dbm` turns spatial reuse on, with one level for all other colours"),
    (&["frag"], "fragmentation is not modelled"),
    (&["rts_thresh", "rts_cts_thresh"], "a threshold is not modelled; `mac.rts` turns RTS on, for a link or for all"),
    (&["retry_limit", "retries", "max_retries"], "there are two: `mac.short_retry_limit`, and `mac.long_retry_limit` for data after a CTS"),
    (&["pifs", "aifs_us", "ack_timeout", "cts_timeout"], "it follows from `phy.sifs_us` and `phy.slot_us`, and under EDCA from `mac.aifsn`"),
    (&["rifs"], "RIFS is not modelled"),
    (&["ack_rate", "ack_time", "cts_us", "rts_us"], "control frames take their rate from `phy.basic_rates_mbps`; `phy.standard: custom` has `phy.control_rate_mbps` and `phy.ack_us`"),
    (&["channel_width", "bandwidth"], "a channel's width is `phy.width_mhz`"),
    (&["nss", "spatial_streams", "antennas"], "`phy.streams` sets the spatial streams"),
    (&["stbc", "ofdma", "mu_mimo", "beamform"], "it is not modelled"),
    (&["shadowing"], "slow shadowing is not modelled; `radio.fading` draws afresh for each frame"),
    (&["ldpc"], "it is not modelled as such; `radio.sinr_gain_db` stands for a better decoder"),
    (&["cca", "sensitivity", "rx_sensitivity"], "all stations sense by `radio.preamble_dbm` and `radio.energy_dbm`"),
    (&["antenna_gain", "tx_gain", "rx_gain"], "antennas are not modelled; add a sender's gain to `radio.tx_power_dbm`"),
    (&["rx_power", "rssi"], "received powers follow from the places, or are given under `topology.signals`"),
    (&["ampdu_us", "ampdu_time", "ampdu_duration"], "`mac.txop_limit_us` bounds an A-MPDU's time, and `mac.ampdu_bytes` its size"),
    (&["noise_dbm", "noise_floor"], "the noise follows from the width and `radio.noise_figure_db`"),
    (&["packets_per_s", "rate_pps", "pps", "interval", "load"], "give the load as `traffic.frames_per_s` or `traffic.rate_mbps`"),
    (&["packet_size", "frame_size", "frame_bytes"], "a frame's size is `traffic.payload_bytes`"),
    (&["duration", "sim_time"], "a run's length is `run.seconds`"),
];

pub fn advice(typed: &str) -> Option<&'static str> {
    let typed = spelling(typed);
    let is_meant = |start: &&str| typed.starts_with(&spelling(start));
    let found = KEYS.iter().find(|(starts, _)| starts.iter().any(is_meant));
    found.map(|&(_, advice)| advice)
}
