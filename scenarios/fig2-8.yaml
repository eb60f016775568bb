# Fig. 2, topology 8: a tree.
# Edges: 1-2 1-3 1-4 2-6 3-5
topology: fig2-8
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
