//! Analytic throughput models of CSMA networks.
