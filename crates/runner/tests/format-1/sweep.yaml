topology: {links: [a, "=b", c], edges: [[a, "=b"], ["=b", c]]}
per_link: {a: {mac: {cw_min: 15}}}
models: [boe]
sweep: {traffic.payload_bytes: [500, 1000, 1500]}
