# An invented office floor of 65 m by 20 m, with twelve busy links on one channel.
topology: {positions: office.csv}
phy: {standard: 802.11a}
radio: {sense_range_m: 25, decode_range_m: 12, path_loss_exponent: 3.5}
run: {seconds: 20}
