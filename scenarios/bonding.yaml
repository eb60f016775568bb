# Static or dynamic bonding? An 80 MHz cell, and a 20 MHz cell on its secondary 40 that gets busier.
topology:
  stations:
    - {name: Wide, x: 0, y: 0, role: ap}
    - {name: wide-client, x: 0, y: 3, role: client}
    - {name: Narrow, x: 12, y: 0, role: ap}
    - {name: narrow-client, x: 12, y: 3, role: client}
  links:
    - {name: wide, from: Wide, to: wide-client}
    - {name: narrow, from: Narrow, to: narrow-client, kind: poisson}
phy: {standard: 802.11ax, mcs: 7}
mac: {profile: standard}
per_station:
  Wide: {phy: {width_mhz: 80}, radio: {channel: 36}}
  Narrow: {radio: {channel: 44}}
models: [dcf]
run: {seconds: 5}
sweep:
  per_link.narrow.traffic.rate_mbps: 0..80:10
  mac.bonding: [static, dynamic]
