# Links that all sense each other, against Bianchi's model, with and without RTS/CTS.
# The model has no retry limit, so it is lifted here.
mac: {short_retry_limit: 1000}
models: [dcf, bianchi]
run: {seconds: 50}
sweep:
  mac.rts: [false, true]
  topology: ["clique:2", "clique:3", "clique:5", "clique:10", "clique:20", "clique:30", "clique:40", "clique:50"]
