# Three cells in a row. The middle one hears the outer two at -77 dBm; those do not hear each other.
topology:
  stations:
    - {name: West, x: 0, y: 0, role: ap}
    - {name: west-client, x: 0, y: 3, role: client}
    - {name: Middle, x: 35, y: 0, role: ap}
    - {name: middle-client, x: 35, y: 3, role: client}
    - {name: East, x: 70, y: 0, role: ap}
    - {name: east-client, x: 70, y: 3, role: client}
phy: {standard: 802.11ax, streams: 2}
mac: {rts: true}
radio: {path_loss: log-distance, path_loss_exponent: 3}
models: [dcf]
sweep:
  mac.profile: [standard, ns3, hardware]
