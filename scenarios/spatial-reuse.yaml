# Which OBSS-PD level pays? Three cells in a row on one channel. The middle one hears West at -77 dBm
# and East at -69; each level past one of those lets two more cells send together, at a lower rate.
topology:
  stations:
    - {name: West, x: 0, y: 0, role: ap}
    - {name: west-client, x: 0, y: 3, role: client}
    - {name: Middle, x: 35, y: 0, role: ap}
    - {name: middle-client, x: 35, y: 3, role: client}
    - {name: East, x: 54, y: 0, role: ap}
    - {name: east-client, x: 54, y: 6, role: client}
phy: {standard: 802.11ax}
mac: {profile: standard}
radio: {path_loss: log-distance, path_loss_exponent: 3}
models: [dcf]
run: {seconds: 10}
sweep:
  mac.obss_pd_dbm: -82..-62:2
