# The longer the frames, the smaller c, the closer the DCF comes to BoE, and the harder link 2 starves.
topology:
  links: 4
  edges: [[1, 2], [2, 3], [2, 4], [3, 4]]
models: [dcf, product-form]
run: {seconds: 20}
sweep:
  traffic.payload_bytes: {from: 100, to: 2300, step: 100}
