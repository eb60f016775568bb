//! Integer time, rates, timing tables and airtime of IEEE 802.11a, b and g.
