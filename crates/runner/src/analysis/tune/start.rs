//! The windows that the product form asks for.

use dcf_models::tuning::{self, Outcome, OverheadRange};

use super::goal::Goal;
use super::windows::{self, Allowed};
use crate::error::{At, Result};
use crate::models::assumptions;
use crate::models::split::Split;
use crate::plan::{Point, Sender};
use crate::progress::Progress;
use crate::scenario::Model;

#[derive(Clone)]
pub struct Start {
    /// For each sender.
    pub windows: Vec<f64>,
    /// The least window that the search should try first.
    pub floor: f64,
    /// The normalized throughput that they should give each link.
    pub promised: Vec<f64>,
    pub reached_work_limit: bool,
}

/// The solver lifts senders. To lift links, it is told of each sender's `weights`: what its worst
/// link gets when the sender gets 1.
fn solver_goal(goal: &Goal, point: &Point, parts: &[f64]) -> (tuning::Goal, Vec<f64>) {
    let senders = &point.layout.senders;
    let least_part = |sender: &Sender| {
        sender
            .links
            .iter()
            .map(|&link| parts[link])
            .fold(1.0, f64::min)
    };
    let even = vec![1.0; senders.len()];
    match goal {
        Goal::Ratios(ratios) => {
            let most = |sender: &Sender| {
                sender
                    .links
                    .iter()
                    .map(|&link| ratios[link] / parts[link])
                    .fold(0.0, f64::max)
            };
            (
                tuning::Goal::Ratios(senders.iter().map(most).collect()),
                even,
            )
        }
        Goal::Proportional if senders.len() == parts.len() => (tuning::Goal::Proportional, even),
        // Where senders have many links, max-min is the nearer start for a sum over links.
        Goal::Proportional | Goal::MaxMin => {
            let least = senders.iter().map(least_part).fold(1.0, f64::min);
            (
                tuning::Goal::MaxMin,
                senders
                    .iter()
                    .map(|sender| least_part(sender) / least)
                    .collect(),
            )
        }
    }
}

pub fn solve(point: &Point, goal: &Goal, allowed: Allowed, progress: Progress) -> Result<Start> {
    // The solver takes the graph as it is, as BoE does.
    if assumptions::check_applies(Model::Boe, point).is_err() {
        return Ok(Start {
            windows: windows::of(point).into_iter().map(f64::from).collect(),
            floor: allowed.least.into(),
            promised: vec![1.0; point.links.len()],
            reached_work_limit: false,
        });
    }
    let split = Split::saturated(point);
    let parts = split.time_parts(point);
    let overhead = |sender: &Sender, window: u32| {
        split.mean(sender, |link| {
            point.links[link].with_window(window).nominal().c()
        })
    };
    let (solver_goal, weights) = solver_goal(goal, point, &parts);
    let range = |(sender, &weight): (&Sender, &f64)| {
        let untuned = overhead(
            sender,
            point.links[sender.links[0]].untuned().mac.cw_min.max(1),
        );
        // The solver's unit is 1 + c, which is where a weight can go.
        let weighted = untuned * weight + (weight - 1.0);
        OverheadRange::new(
            weighted,
            overhead(sender, allowed.least),
            overhead(sender, allowed.most),
        )
    };
    let senders = &point.layout.senders;
    let ranges = senders
        .iter()
        .zip(&weights)
        .map(range)
        .collect::<Result<Vec<_>, _>>()
        .at("tune")?;
    let tuned = progress.interruptible(|| {
        tuning::tune(
            point.layout.solver()?,
            &solver_goal,
            &ranges,
            &mut progress.counting(),
        )
        .at("goal")
    })?;
    let promised = |(link, part): (usize, &f64)| {
        let sender = point.layout.sender_of(link);
        tuned.normalized[sender] / weights[sender] * part
    };
    Ok(Start {
        windows: tuned
            .c
            .iter()
            .zip(senders)
            .map(|(c, sender)| c / overhead(sender, 1))
            .collect(),
        floor: allowed.least.into(),
        promised: parts.iter().enumerate().map(promised).collect(),
        reached_work_limit: tuned.outcome == Outcome::WorkLimit,
    })
}
