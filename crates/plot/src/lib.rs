//! SVG pictures of contention graphs and throughput.
