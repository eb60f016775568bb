//! The `fixed-point` model: the product form with collisions, window doubling, EIFS and hidden pairs.

mod hearing;
mod limits;

use dcf_mac::{Access, Exchange, Scheduler};
use dcf_models::exact::Solver;
use dcf_models::fixed_point::{self, Airtimes, Network, SenderOutcome, Sharing, Turn};

use super::alone::Alone;
use super::row::{Figure, Solved};
use super::sampled::{Pooled, disagreement};
use crate::error::{Error, Result};
use crate::plan::{Point, Sender};
use crate::scenario::Model;
use crate::scenario::keyword::Neighbours;
pub(crate) use hearing::is_like_a_graph;
use limits::check;
pub(crate) use limits::doubts;
use limits::opens_with_rts;

fn turn(exchange: &Exchange) -> Turn {
    let mut turn = Turn::new(
        exchange.transmission_time.micros(),
        exchange.opening_time().micros(),
    );
    turn.msdus = exchange.msdus;
    turn.pause_us = exchange.pause.micros();
    turn
}

/// The Mbit/s that one MSDU a microsecond is worth, in the time that its cell's beacons leave.
fn worth(point: &Point, alone: &Alone, link: usize) -> f64 {
    let full = point.links[link].nominal();
    alone.while_sending(point, link) * full.transmission_time.micros() / f64::from(full.msdus)
}

fn sender(point: &Point, alone: &Alone, at: usize) -> fixed_point::Sender {
    let Sender { station, links } = &point.layout.senders[at];
    let scheduler = point.stations[*station].scheduler;
    let link = |&at: &usize| {
        let settings = &point.links[at];
        let mut link = fixed_point::Link::new(turn(&settings.nominal()));
        link.claim = match scheduler {
            Scheduler::Bytes => 1.0 / f64::from(settings.mac.msdu_bytes),
            Scheduler::Airtime => 1.0,
            Scheduler::Fifo => settings.exchanges_queued() / settings.exchanges_per_turn(),
            _ => 1.0 / settings.exchanges_per_turn(),
        };
        if let Some(mbps) = settings.offered_mbps() {
            link.offered = Some(mbps / worth(point, alone, at));
            link.single = turn(&settings.with_single_msdus().nominal());
        }
        link
    };
    let first = &point.links[links[0]];
    let (timing, exchange) = (first.mac.phy.timing(), first.nominal());
    let contention = point.contention(at);
    let mut sender = fixed_point::Sender::new(links.iter().map(link).collect());
    sender.sharing = match scheduler {
        Scheduler::Airtime => Sharing::Airtime,
        Scheduler::Bytes => Sharing::Msdus,
        _ => Sharing::Turns,
    };
    sender.cw_min = contention.cw_min;
    sender.cw_max = contention.cw_max;
    sender.retry_limit = first.mac.short_retry_limit;
    sender.is_edca = first.mac.access == Access::Edca;
    sender.slot_us = timing.slot.micros();
    sender.sifs_us = timing.sifs.micros();
    sender.difs_us = exchange.aifs.micros();
    sender.eifs_delay_us = match first.neighbours {
        Neighbours::Decode => (timing.eifs - timing.difs).micros().max(0.0),
        Neighbours::Sense => 0.0,
    };
    sender.sensing_us = timing.sensing_delay.micros();
    sender.ack_us = exchange.ack.airtime.micros();
    sender.timeout_us = match opens_with_rts(first) {
        true => exchange.cts_timeout.micros(),
        false => exchange.ack_timeout.micros(),
    };
    sender
}

fn solve(point: &Point, alone: &Alone) -> Result<Vec<SenderOutcome>> {
    let layout = &point.layout;
    let has_rts = |sender: usize| opens_with_rts(&point.links[layout.senders[sender].links[0]]);
    let guarded = Vec::from_iter(layout.hidden.iter().copied().filter(|&(a, _)| has_rts(a)));
    // A CTS makes a hidden sender defer, so those pairs are edges too.
    let (own_graph, own_solver);
    let (graph, solver) = if guarded.is_empty() {
        (&layout.graph, layout.solver().ok())
    } else {
        own_graph = layout.graph_with(&guarded)?;
        own_solver = Solver::new(&own_graph, layout.budget()).ok();
        (&own_graph, own_solver.as_ref())
    };
    let senders = (0..layout.senders.len()).map(|at| sender(point, alone, at));
    let network = Network::with_hidden_pairs(graph, senders.collect(), &layout.hidden);
    let network = network.map_err(Error::input)?.with_capture(|i, j| {
        let mut links = layout.senders[i].links.iter();
        links.all(|&link| hearing::survives(point, link, j))
    });
    let airtimes = solver.map_or(Airtimes::Sampled(point.run.seed), Airtimes::Exact);
    network.solve(airtimes).map_err(Error::input)
}

pub fn rows(point: &Point, alone: &Alone) -> Result<Solved> {
    check(point)?;
    let outcomes = solve(point, alone)?;
    let mut rows = Vec::with_capacity(point.links.len());
    for (sender, outcome) in point.layout.senders.iter().zip(&outcomes) {
        for (&link, got) in sender.links.iter().zip(&outcome.links) {
            let mbps = got.msdus_per_us * worth(point, alone, link);
            let ci95 = outcome.sampled.map(|sampled| match got.is_carried {
                true => 0.0,
                false => mbps * Pooled::of(&sampled).spread(),
            });
            let row = alone.row(Model::FixedPoint, point, link, mbps);
            let per_ppdu = row
                .get(Figure::FramesPerPpdu)
                .unwrap_or(1.0)
                .min(got.msdus_per_turn);
            // Each exchange of a TXOP is an attempt, and only the first can collide.
            let (p, exchanges) = (outcome.fail_probability, got.msdus_per_turn / per_ppdu);
            let row = row
                .with(Figure::Ci95, ci95)
                .with(
                    Figure::Airtime,
                    got.airtime * point.links[link].left_by_beacons(),
                )
                .with(Figure::FailProbability, p / (p + (1.0 - p) * exchanges))
                .with(Figure::FramesPerPpdu, per_ppdu);
            rows.push((link, row));
        }
    }
    rows.sort_by_key(|&(link, _)| link);
    let rows = Vec::from_iter(rows.into_iter().map(|(_, row)| row));
    let mut warnings = limits::doubts_of_solution(point, &outcomes);
    let sampled = outcomes
        .iter()
        .map(|outcome| outcome.sampled.as_ref().map(Pooled::of));
    if let Some(senders) = sampled.collect::<Option<Vec<_>>>() {
        warnings.push(
            "fixed-point: the graph is too wide to solve exactly, so its product form is sampled; the intervals cover that noise and not the model's error, and more replications do not narrow them".into(),
        );
        warnings.extend(disagreement(point, &rows, &senders));
    }
    Ok(Solved { rows, warnings })
}
