# What does the voice category do for a call beside bulk traffic? Two calls differ only in their
# category: compare their delays.
topology:
  stations: [AP, phone1, phone2, laptop, tv]
  links:
    - {name: call-as-voice, from: phone1, to: AP}
    - {name: call-as-best-effort, from: phone2, to: AP}
    - {name: backup, from: laptop, to: AP}
    - {name: film, from: AP, to: tv}
  hears: all
phy: {standard: 802.11n}
per_link:
  # G.711: a packet every 20 ms.
  call-as-voice: {traffic: {kind: cbr, rate_mbps: 0.0832, payload_bytes: 208, access_category: VO}}
  call-as-best-effort: {traffic: {kind: cbr, rate_mbps: 0.0832, payload_bytes: 208}}
models: [dcf]
run: {seconds: 20}
