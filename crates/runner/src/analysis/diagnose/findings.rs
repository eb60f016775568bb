//! Simulating a network, and putting the findings together.

use dcf_models::diagnosis::{self, Islands, jain_index};

use super::evidence::Evidence;
use super::exact::{Exact, solvable_parts};
use super::result::{Diagnosis, Finding, Island, IslandRegion, LinkDiagnosis};
use super::spells::Spells;
use super::trials::{self, Tried};
use crate::analysis::need::{self, STARVING};
use crate::analysis::network::Network;
use crate::analysis::service::{self, BADLY_SERVED, HELD_BACK};
use crate::error::{Error, Result, refuse};
use crate::models::dcf::{self, Measured};
use crate::models::losses::{self, LinkLosses};
use crate::models::{Alone, Figure, Row, assumptions, shares};
use crate::plan::{Plan, Point};
use crate::progress::{Monitor, Progress};
use crate::scenario::Model;

/// BoE and the DCF disagree about a link if they are further apart than this, in normalized units.
pub const DISAGREEMENT: f64 = 0.1;
/// Silence means something only if at least this many frames were due in a replication.
const FRAMES_TO_BE_MISSED: f64 = 20.0;

/// How to diagnose.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct DiagnoseOptions {
    /// A link starves under this normalized throughput. Without it, the level follows from how
    /// many others the link contends with.
    pub threshold: Option<f64>,
}

struct Examination<'a> {
    point: &'a Point,
    rows: &'a [Row],
    exact: Option<Exact<'a>>,
    spells: Spells,
    threshold: Option<f64>,
    /// On the radio in dBm, each link's share of its due.
    served: Option<Vec<f64>>,
}

impl Examination<'_> {
    fn boe(&self, link: usize) -> Option<f64> {
        self.exact.as_ref()?.boe(link)
    }

    fn names(&self, links: &[usize]) -> Vec<String> {
        links
            .iter()
            .map(|&link| self.point.name(link).to_owned())
            .collect()
    }

    fn gets_under(&self, link: usize, share_of_due: f64) -> bool {
        let served = self.served.as_ref();
        served.is_some_and(|served| served[link] < share_of_due)
    }

    fn starves(&self, link: usize) -> bool {
        if self.threshold.is_none() && self.gets_under(link, BADLY_SERVED) {
            return true;
        }
        let part = if self.served.is_none() && self.boe(link) == Some(0.0) {
            1.0
        } else {
            STARVING
        };
        let level = self
            .threshold
            .unwrap_or_else(|| part * need::even_split(self.point, link));
        self.rows[link].share() < level
    }

    fn finding(&self, link: usize) -> Finding {
        Finding {
            link: self.point.name(link).to_owned(),
            throughput_mbps: self.rows[link].mbps(),
            normalized: self.rows[link].share(),
            boe: self.boe(link),
            blockers: Vec::new(),
            senders_lost: 0,
            causes: Vec::new(),
        }
    }

    fn starved(&self, links: &[usize], evidence: &Evidence) -> Vec<Finding> {
        let blocked = self
            .exact
            .as_ref()
            .map(|exact| exact.blocked(links))
            .unwrap_or_default();
        let explained = |&link: &usize| {
            let mut finding = self.finding(link);
            if let (Some(exact), Some(blocked)) = (&self.exact, blocked.get(&link)) {
                finding.blockers = exact.names(&blocked.blockers);
                finding.senders_lost = blocked.senders_lost;
            }
            finding.causes = evidence.of_starved(link, &finding.blockers);
            finding
        };
        links.iter().map(explained).collect()
    }

    fn held_back(&self, links: &[usize], evidence: &Evidence) -> Vec<Finding> {
        let explained = |&link: &usize| Finding {
            causes: evidence.handicaps(link, self.gets_under(link, HELD_BACK)),
            ..self.finding(link)
        };
        links
            .iter()
            .map(explained)
            .filter(|finding| !finding.causes.is_empty())
            .collect()
    }

    fn longest_gap_ms(&self, link: usize) -> f64 {
        self.rows[link].get(Figure::LongestGap).unwrap_or_default()
    }

    fn was_shut_out(&self, link: usize) -> bool {
        let (point, length) = (self.point, self.point.run.length);
        let frames_due = || {
            let exchange = point.links[link].nominal().transmission_time;
            let turns = need::even_split(point, link) * length.seconds() / exchange.seconds();
            need::frames_offered(point, link).map_or(turns, |offered| offered.min(turns))
        };
        self.longest_gap_ms(link) >= length.millis() && frames_due() >= FRAMES_TO_BE_MISSED
    }

    fn region(&self, exact: &Exact, region: &diagnosis::IslandRegion) -> IslandRegion {
        let island = |island: &diagnosis::Island| Island {
            sets: island.sets.to_string(),
            active: exact.names(&island.active),
            distance: island.distance,
        };
        let links = exact.links(&region.links);
        let shares: Vec<_> = links.iter().map(|&link| self.rows[link].share()).collect();
        IslandRegion {
            links: exact.names(&region.links),
            distance: region.distance,
            islands: region.islands.iter().map(island).collect(),
            jain_index: jain_index(&shares),
            short_term_jain_index: self.spells.fairness(&links),
        }
    }

    /// The links that are off in some island or were `shut_out`, although their average is fine.
    fn intermittent(&self, islands: Option<(&Exact, &Islands)>, shut_out: &[usize]) -> Vec<usize> {
        let mut links = shut_out.to_vec();
        if let Some((exact, islands)) = islands {
            let listed = islands.regions.iter().map(|region| &region.intermittent);
            let sampled = islands.unlisted.iter().map(|region| &region.intermittent);
            links.extend(listed.chain(sampled).flat_map(|places| exact.links(places)));
        }
        links.retain(|&link| !self.starves(link));
        links.sort_by(|&a, &b| {
            self.longest_gap_ms(b)
                .total_cmp(&self.longest_gap_ms(a))
                .then(a.cmp(&b))
        });
        links.dedup();
        links
    }

    fn disagreements(&self, mut links: Vec<usize>) -> Vec<usize> {
        let apart = |link: usize| {
            self.boe(link)
                .map_or(0.0, |boe| (boe - self.rows[link].share()).abs())
        };
        links.retain(|&link| apart(link) > DISAGREEMENT);
        links.sort_by(|&a, &b| apart(b).total_cmp(&apart(a)));
        links
    }

    fn link(&self, link: usize) -> LinkDiagnosis {
        LinkDiagnosis {
            row: self.rows[link].clone(),
            boe: self.boe(link),
            silent_windows: self.spells.silence(link),
            wants_more: need::wants_more(self.point, link, &self.rows[link]),
            over_time: self.spells.shares[link].clone(),
        }
    }

    fn conclude(&self, network: Network, evidence: &Evidence, progress: Progress) -> Diagnosis {
        let (point, layout) = (self.point, &self.point.layout);
        let all: Vec<usize> = (0..self.rows.len()).collect();
        let mut neediest = need::neediest(point, self.rows);
        if self.served.is_some() {
            // A weak link gets little even alone, which its normalized throughput hides.
            neediest.sort_by(|&a, &b| self.rows[a].mbps().total_cmp(&self.rows[b].mbps()));
        }
        let (starved, others): (Vec<usize>, Vec<usize>) =
            neediest.iter().partition(|&&link| self.starves(link));
        let shut_out: Vec<usize> = all
            .iter()
            .copied()
            .filter(|&link| self.was_shut_out(link))
            .collect();
        // The graph knows no interference, so on the radio in dBm it would blame the wrong sender.
        let helpable = neediest
            .iter()
            .find(|&&link| self.served.is_none() && !point.is_out_of_range(link));
        let islands = self.exact.as_ref().map(|exact| exact.islands(progress));
        let islands = self.exact.as_ref().zip(islands.as_ref());
        let regions = |(exact, islands): (&Exact, &Islands)| {
            Vec::from_iter(
                islands
                    .regions
                    .iter()
                    .map(|region| self.region(exact, region)),
            )
        };
        let sampled = |(exact, islands): (&Exact, &Islands)| {
            Vec::from_iter(
                islands
                    .unlisted
                    .iter()
                    .map(|region| exact.names(&region.links)),
            )
        };
        let pair =
            |&(a, b): &(usize, usize)| [a, b].map(|sender| layout.sender_name(sender).to_owned());
        let lacks_rts = |&(a, b): &(usize, usize)| {
            let mut links = [a, b].into_iter().flat_map(|at| &layout.senders[at].links);
            links.any(|&link| !point.links[link].mac.rts)
        };
        let cells = point.roster().cells();
        let spans_cells = |&(a, b): &(usize, usize)| {
            cells[layout.senders[a].station] != cells[layout.senders[b].station]
        };
        Diagnosis {
            jain_index: jain_index(&shares(self.rows)),
            short_term_jain_index: self.spells.fairness(&all),
            window_ms: self.spells.window.millis(),
            threshold: self.threshold,
            starved: self.starved(&starved, evidence),
            held_back: self.held_back(&others, evidence),
            what_if: self
                .exact
                .as_ref()
                .zip(helpable)
                .and_then(|(exact, &worst)| exact.what_if(worst, self.rows)),
            hidden_pairs: layout.hidden.iter().map(pair).collect(),
            island_regions: islands.map(regions).unwrap_or_default(),
            sampled_regions: islands.map(sampled).unwrap_or_default(),
            starved_for_spells: self.names(&self.intermittent(islands, &shut_out)),
            shut_out: self.names(&shut_out),
            disagreements: self.names(&self.disagreements(neediest)),
            notes: Vec::new(),
            warnings: Vec::new(),
            links: all.iter().map(|&link| self.link(link)).collect(),
            network,
            rts_may_help: layout
                .hidden
                .iter()
                .any(|pair| lacks_rts(pair) && !(self.served.is_some() && spans_cells(pair))),
            channels_may_help: layout.hidden.iter().any(spans_cells),
        }
    }
}

fn explain(
    plan: &Plan,
    measured: &Measured,
    losses: &[LinkLosses],
    tried: Tried,
    spells: Spells,
    threshold: Option<f64>,
    progress: Progress,
) -> Diagnosis {
    let point = plan.first();
    let senders = point.layout.senders.len();
    let mut notes = assumptions::broken(Model::Boe, point);
    let parts;
    let exact = match assumptions::check_applies(Model::Boe, point).map(|()| point.layout.solver())
    {
        Ok(Ok(solver)) => Some(Exact::new(point, solver, (0..senders).collect())),
        Ok(Err(reason)) => {
            parts = solvable_parts(point);
            let exact = parts
                .as_ref()
                .map(|(solver, senders)| Exact::new(point, solver, senders.clone()));
            let is_solved =
                |&link: &usize| exact.as_ref().and_then(|exact| exact.boe(link)).is_some();
            let left_out = (0..point.links.len())
                .filter(|link| !is_solved(link))
                .count();
            notes.push(format!(
                "BoE's reasons and islands are left out for {left_out} links: {reason}"
            ));
            exact
        }
        Err(reason) => {
            notes = vec![format!("BoE's reasons and islands are left out: {reason}")];
            None
        }
    };
    let rows = &measured.solved.rows;
    let examination = Examination {
        point,
        rows,
        exact,
        spells,
        threshold,
        served: point
            .layout
            .air
            .sinr()
            .map(|_| service::shares_of_due(point, rows)),
    };
    let evidence = Evidence::new(point, rows, &measured.relay_drops, losses, &tried);
    notes.extend(tried.note.clone());
    Diagnosis {
        notes,
        warnings: [&point.warnings[..], &measured.solved.warnings].concat(),
        ..examination.conclude(Network::of(plan, point), &evidence, progress)
    }
}

/// Diagnoses the first point of any plan. `known` rows of it spare a second simulation.
pub fn diagnose_first(
    plan: &Plan,
    known: &[Row],
    options: &DiagnoseOptions,
    monitor: &dyn Monitor,
) -> Result<Diagnosis> {
    if let Some(share) = options
        .threshold
        .filter(|share| !(0.0..=1.0).contains(share))
    {
        refuse!("threshold: {share} is not a share; use 0 to 1");
    }
    let point = plan.first();
    let progress = Progress::stage(monitor, "Simulating");
    let alone = Alone::new(point, progress)?;
    let rows: Vec<Row> = known
        .iter()
        .filter(|row| row.model == Model::Dcf)
        .cloned()
        .collect();
    // Rows do not say which relay drops.
    let has_relays = (0..point.links.len()).any(|link| point.roster().is_relayed(link));
    let measured = match rows.is_empty() || has_relays {
        true => dcf::simulate(point, &alone, progress)?,
        false => Measured {
            relay_drops: vec![Vec::new(); rows.len()],
            solved: rows.into(),
        },
    };
    let losses = match point.layout.air.sinr() {
        Some(_) => losses::count(
            point,
            Progress::stage(monitor, "Counting why frames are lost"),
        )?,
        None => Vec::new(),
    };
    let tried = trials::run(plan, &measured.solved.rows, monitor)?;
    let spells = Spells::measure(
        point,
        &alone,
        Progress::stage(monitor, "Following throughput over time"),
    )?;
    let progress = Progress::stage(monitor, "Looking for causes and island states");
    progress.interruptible(|| {
        Ok(explain(
            plan,
            &measured,
            &losses,
            tried,
            spells,
            options.threshold,
            progress,
        ))
    })
}

/// Simulates a plan's only point, and says which links starve and why.
pub fn diagnose(
    plan: &Plan,
    options: &DiagnoseOptions,
    monitor: &dyn Monitor,
) -> Result<Diagnosis, Error> {
    plan.single("diagnose")?;
    diagnose_first(plan, &[], options, monitor)
}
