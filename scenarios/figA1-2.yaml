# Fig. A1, network 2: a chain of six that sense two hops.
# Edges: 1-2 1-3 2-3 2-4 3-4 3-5 4-5 4-6 5-6
topology: figA1-2
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
