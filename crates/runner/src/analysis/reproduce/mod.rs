//! The paper's figures beside ours.

mod cases;
mod figures;
mod networks;
mod published;
mod testbed;
mod theory;
mod tolerance;

use serde::Serialize;

use crate::error::Error;
use crate::progress::{Monitor, Progress};
pub use figures::PaperFigure;
pub use networks::{Differences, PaperLink, PaperNetwork};
pub use published::Published;
pub use testbed::TestbedFit;
pub use theory::{Clique, Cliques, Limit, LimitStep, Theorem, Theory};
pub use tolerance::Tolerance;

/// The share of the work that the ten networks take.
const NETWORKS_SHARE: f64 = 0.7;

/// What [`reproduce`] measured.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Reproduction {
    /// The networks of Fig. 2 and Fig. A1.
    pub networks: Vec<PaperNetwork>,
    /// Their differences from the published NS2 figures for UDP.
    pub udp: Differences,
    /// The same for TCP.
    pub tcp: Differences,
    /// The figures in the paper's text.
    pub figures: Vec<PaperFigure>,
    /// The theorems, the limit of the product form, and the DCF against Bianchi's model.
    pub theory: Theory,
    /// Every stated tolerance, met or not.
    pub tolerances: Vec<Tolerance>,
    /// The fits to the paper's rows from real hardware: each network's from the other, and last one to both.
    pub testbed_fits: Vec<TestbedFit>,
}

impl Reproduction {
    /// Fails with [`Error::Tolerance`] if any tolerance is missed.
    pub fn verdict(&self) -> Result<(), Error> {
        tolerance::verdict(&self.tolerances)
    }
}

/// Runs the paper's networks and checks its theory. This takes some CPU seconds.
pub fn reproduce(monitor: &dyn Monitor) -> Result<Reproduction, Error> {
    let progress = Progress::stage(monitor, "Reproducing");
    let (theory, (networks, figures)) = rayon::join(
        || Theory::measure(progress.part(1.0 - NETWORKS_SHARE)),
        || {
            let networks = networks::measure(progress.part(NETWORKS_SHARE));
            (networks, figures::measure(progress.uncounted()))
        },
    );
    let (theory, mut networks, figures) = (theory?, networks?, figures?);
    let testbed_fits = testbed::fit_all(&mut networks);
    let mut tolerances = networks::tolerances(&networks);
    tolerances.extend(testbed::tolerances(&testbed_fits));
    tolerances.extend(figures.iter().filter_map(PaperFigure::checked));
    tolerances.extend(theory.tolerances());
    Ok(Reproduction {
        udp: Differences::of(&networks, PaperLink::udp_difference),
        tcp: Differences::of(&networks, PaperLink::tcp_difference),
        networks,
        figures,
        theory,
        tolerances,
        testbed_fits,
    })
}
