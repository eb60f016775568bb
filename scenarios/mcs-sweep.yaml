# How much of each MCS's rate arrives? One 802.11ax link, without aggregation and with two windows.
# dcfsim run mcs-sweep --plot mcs.svg
topology: path:1
phy: {standard: 802.11ax, width_mhz: 80}
models: [dcf]
run: {seconds: 5}
sweep:
  mac.ampdu_frames: [1, 64, 256]
  phy.mcs: {from: 0, to: 11}
