//! A fast IEEE 802.11 DCF simulator beside the back-of-the-envelope models.
