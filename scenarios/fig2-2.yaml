# Fig. 2, topology 2: a star.
# Edges: 1-2 1-3 1-4
topology: fig2-2
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
