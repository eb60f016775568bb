# An access point with two clients, and a sensor that reaches it through a relay.
topology:
  stations: [AP, tv, phone, relay, sensor]
  links:
    - {name: video, from: AP, to: tv}
    - {name: web, from: AP, to: phone}
    - {name: readings, from: sensor, to: AP, via: [relay]}
  hears: [[AP, tv], [AP, phone], [tv, phone], [AP, relay], [relay, sensor]]
phy: {standard: 802.11g}
per_station:
  AP: {mac: {scheduler: airtime}}
  phone: {phy: {data_rate_mbps: 12}}
per_link:
  # The sensor cannot hear the access point. Without RTS, none of its frames would get through.
  readings: {mac: {rts: true}, traffic: {kind: poisson, rate_mbps: 0.05}}
models: [dcf]
run: {seconds: 10}
