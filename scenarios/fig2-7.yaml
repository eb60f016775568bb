# Fig. 2, topology 7: a ring of six, with two island states.
# Edges: 1-2 2-3 3-4 4-5 5-6 1-6
topology: fig2-7
# The paper's NS2 settings.
mac: {profile: ns2}
radio: {neighbours: sense, capture: true}
