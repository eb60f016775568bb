# An invented office floor of 60 m by 21 m: six 802.11ax access points, all on one channel.
topology: {stations: office.csv, walls: office-walls.csv}
phy: {standard: 802.11ax, width_mhz: 40}
mac: {profile: hardware}
models: [dcf]
run: {seconds: 10}
