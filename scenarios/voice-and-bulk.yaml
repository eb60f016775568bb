# What does the voice category do for a call beside bulk traffic? See the call's delay_p99_ms.
topology:
  stations: [AP, phone, laptop, tv]
  links:
    - {name: call, from: phone, to: AP}
    - {name: backup, from: laptop, to: AP}
    - {name: film, from: AP, to: tv}
  hears: all
phy: {standard: 802.11n}
per_link:
  # G.711: a packet every 20 ms.
  call: {traffic: {kind: cbr, rate_mbps: 0.0832, payload_bytes: 208}}
models: [dcf]
run: {seconds: 20}
sweep:
  per_link.call.traffic.access_category: [BE, VO]
