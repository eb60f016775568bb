# Fig. 2, topology 5: a ring of five.
# Edges: 1-2 2-3 3-4 4-5 1-5
topology: fig2-5
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
