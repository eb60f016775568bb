//! An event-driven IEEE 802.11 DCF on any hearing relation.
