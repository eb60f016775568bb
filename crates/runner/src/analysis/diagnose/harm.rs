//! From the frames that a link lost, to the share of its throughput that each loss stands for.

use dcf_mac::FrameKind;

use crate::models::losses::{LinkLosses, Lost};

/// Each loss with its share. `shortfall` is the share of what the link delivers alone in a second
/// on the air that it did not deliver here.
pub fn shares(losses: &LinkLosses, shortfall: f64) -> impl Iterator<Item = (&Lost, f64)> {
    let is_data = |lost: &&Lost| lost.frame == FrameKind::Data;
    let wasted = |lost: &Lost| lost.airtime.seconds() / losses.airtime.seconds().max(f64::EPSILON);
    // Rate control flees from losses, so what the waste does not explain went in a lower rate.
    let by_rate = (shortfall - losses.lost.iter().map(wasted).sum::<f64>()).max(0.0);
    let data_ppdus: u64 = losses
        .lost
        .iter()
        .filter(is_data)
        .map(|lost| lost.ppdus)
        .sum();
    losses.lost.iter().map(move |lost| {
        let share = match is_data(&lost) {
            true => wasted(lost) + by_rate * lost.ppdus as f64 / data_ppdus as f64,
            // A control frame is short, but its loss costs the turn and doubles the window.
            false => lost.ppdus as f64 / losses.attempts.max(1) as f64,
        };
        (lost, share)
    })
}
