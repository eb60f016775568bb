# Fig. 2, topology 3, which is also Fig. 1.
# Edges: 1-2 2-3 2-4 3-4
topology: fig2-3
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
