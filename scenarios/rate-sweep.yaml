# The Fig. 1 network at every rate of 802.11b and 802.11a.
topology:
  links: 4
  edges: [[1, 2], [2, 3], [2, 4], [3, 4]]
models: [dcf, product-form]
run: {seconds: 20}
sweep:
  phy:
    - {standard: 802.11b, data_rate_mbps: 1}
    - {standard: 802.11b, data_rate_mbps: 2}
    - {standard: 802.11b, data_rate_mbps: 5.5}
    - {standard: 802.11b, data_rate_mbps: 11}
    - {standard: 802.11a, data_rate_mbps: 6}
    - {standard: 802.11a, data_rate_mbps: 9}
    - {standard: 802.11a, data_rate_mbps: 12}
    - {standard: 802.11a, data_rate_mbps: 18}
    - {standard: 802.11a, data_rate_mbps: 24}
    - {standard: 802.11a, data_rate_mbps: 36}
    - {standard: 802.11a, data_rate_mbps: 48}
    - {standard: 802.11a, data_rate_mbps: 54}
