# Does the DCF give Bianchi's figure? His own example, on the frequency-hopping PHY at 1 Mbit/s, where
# two stations carry 0.847 Mbit/s between them.
topology: clique:2
phy: {standard: 802.11b, data_rate_mbps: 1, slot_us: 50, sifs_us: 28, header_us: 128}
mac: {header_bytes: 34, cw_min: 31, cw_max: 255, short_retry_limit: 1000}
traffic: {payload_bytes: 1023}
models: [dcf, bianchi]
