# Fig. A1, network 1: a path of five.
# Edges: 1-2 2-3 3-4 4-5
topology: figA1-1
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
