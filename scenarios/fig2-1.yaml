# Fig. 2, topology 1: a diamond.
# Edges: 1-2 1-3 2-3 2-4 3-4
topology: fig2-1
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
