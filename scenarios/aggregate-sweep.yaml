# How large must an A-MPDU be to pay? Five 802.11ac links that hear each other, beside Bianchi's model.
# dcfsim run aggregate-sweep --plot aggregate.svg
topology: clique:5
phy: {standard: 802.11ac, width_mhz: 80}
models: [dcf, bianchi]
run: {seconds: 10}
sweep:
  mac.ampdu_frames: [1, 2, 4, 8, 16, 24, 32, 48, 64]
