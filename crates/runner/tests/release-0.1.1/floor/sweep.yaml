topology: {stations: stations.csv, walls: walls.csv}
phy: {standard: 802.11ax}
traffic: {direction: both}
per_station: {lab: {radio: {tx_power_dbm: 13}}}
per_link: {"hall>=tv": {traffic: {kind: cbr, rate_mbps: 2, access_category: VI}}}
models: [dcf, boe]
run: {seconds: 1, replications: 4}
sweep: {traffic.payload_bytes: [500, 1000, 1500]}
