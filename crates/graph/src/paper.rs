//! The ten networks of the BoE paper, reconstructed from its tables.

/// The names of the paper's networks, in the order of its Fig. 2 and Fig. A1.
pub const PAPER_NETWORKS: [&str; 10] = [
    "fig2-1", "fig2-2", "fig2-3", "fig2-4", "fig2-5", "fig2-6", "fig2-7", "fig2-8", "figA1-1",
    "figA1-2",
];

/// A network's edges, between links numbered from 1, and where to draw each link.
pub(crate) struct Drawing {
    pub edges: &'static [(usize, usize)],
    pub points: &'static [(f64, f64)],
}

/// The height of a triangle whose sides are 1.
const H: f64 = 0.866;

/// In the order of [`PAPER_NETWORKS`]. Every edge is about 1 long.
#[rustfmt::skip]
pub(crate) const DRAWINGS: [Drawing; 10] = [
    Drawing {
        edges: &[(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)],
        points: &[(0.0, 0.5), (H, 0.0), (H, 1.0), (2.0 * H, 0.5)],
    },
    Drawing {
        edges: &[(1, 2), (1, 3), (1, 4)],
        points: &[(1.0, H), (0.0, H), (1.5, 0.0), (1.5, 2.0 * H)],
    },
    Drawing {
        edges: &[(1, 2), (2, 3), (2, 4), (3, 4)],
        points: &[(0.0, 0.5), (1.0, 0.5), (1.0 + H, 0.0), (1.0 + H, 1.0)],
    },
    Drawing {
        edges: &[(1, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)],
        points: &[(0.0, 0.5), (1.0, 0.5), (1.0 + H, 0.0), (1.0 + H, 1.0), (1.0 + 2.0 * H, 0.5)],
    },
    Drawing {
        edges: &[(1, 2), (2, 3), (3, 4), (4, 5), (1, 5)],
        points: &[(0.588, 0.0), (1.539, 0.309), (1.539, 1.309), (0.588, 1.618), (0.0, 0.809)],
    },
    Drawing {
        edges: &[(1, 2), (2, 3), (3, 4), (4, 5), (1, 5), (2, 6), (3, 6)],
        points: &[
            (0.588, 0.0), (1.539, 0.309), (1.539, 1.309), (0.588, 1.618), (0.0, 0.809),
            (1.539 + H, 0.809),
        ],
    },
    Drawing {
        edges: &[(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (1, 6)],
        points: &[(0.0, H), (0.5, 0.0), (1.5, 0.0), (2.0, H), (1.5, 2.0 * H), (0.5, 2.0 * H)],
    },
    Drawing {
        edges: &[(1, 2), (1, 3), (1, 4), (2, 6), (3, 5)],
        points: &[
            (1.0, 0.5), (1.0 + H, 0.0), (1.0 + H, 1.0), (0.0, 0.5), (2.0 + H, 1.0), (2.0 + H, 0.0),
        ],
    },
    Drawing {
        edges: &[(1, 2), (2, 3), (3, 4), (4, 5)],
        points: &[(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (3.0, 0.0), (4.0, 0.0)],
    },
    Drawing {
        edges: &[(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5), (4, 6), (5, 6)],
        points: &[(0.0, 0.0), (0.5, H), (1.0, 0.0), (1.5, H), (2.0, 0.0), (2.5, H)],
    },
];
