topology: cell:3
phy: {standard: 802.11n, mcs: 5}
mac: {scheduler: airtime}
traffic: {kind: tcp, direction: down}
run: {seconds: 1, replications: 4}
sweep: {traffic.payload_bytes: [500, 1000, 1500]}
