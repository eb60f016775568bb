# Two TCP links whose senders cannot hear each other, protected by RTS/CTS.
# Short enough to capture: dcfsim run hidden-pair --pcap hidden.pcap
topology:
  links: 2
  hidden: [[1, 2]]
mac: {rts: true}
traffic: {kind: tcp}
models: [dcf]
run: {seconds: 10}
