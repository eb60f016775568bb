# Fig. 2, topology 6: a ring of five with a sixth link.
# Edges: 1-2 2-3 3-4 4-5 1-5 2-6 3-6
topology: fig2-6
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
