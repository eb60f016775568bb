# Fig. 2, topology 4: Fig. 1 with a fifth link.
# Edges: 1-2 2-3 2-4 3-4 3-5 4-5
topology: fig2-4
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
