//! The `bianchi` model, for networks whose every part is a clique of equal, saturated senders.

use dcf_models::bianchi::{self, Backoff, Timing};

use super::alone::Alone;
use super::row::{Figure, Solved};
use crate::error::{Error, Result, refuse};
use crate::plan::{Link, Point};
use crate::scenario::Model;
use crate::scenario::keys::Key;

/// The share of frames reaching the retry limit above which the model's neglect of it is warned of.
const NOTABLE_DROPS: f64 = 0.005;

/// What each sender of a clique gets.
#[derive(Clone, Copy, Default)]
struct Share {
    mbps: f64,
    collision_probability: f64,
}

fn solve(link: &Link, senders: usize) -> Result<Share> {
    let exchange = link.nominal();
    let rate = link.steady_phy.data_mode().mbps();
    let timing = Timing {
        slot_us: link.mac.phy.timing().slot.micros(),
        success_us: exchange.transmission_time.micros(),
        // Nobody locks onto a same-slot collision, so AIFS follows it rather than EIFS.
        collision_us: (exchange.opening_time() + exchange.aifs).micros(),
        payload_us: f64::from(8 * link.mac.msdu_bytes * exchange.msdus) / rate,
    };
    let solution = Backoff::from_cw(link.mac.cw_min, link.mac.cw_max)
        .and_then(|backoff| bianchi::solve(senders, backoff, timing))
        .map_err(Error::input)?;
    Ok(Share {
        mbps: solution.throughput * link.left_by_beacons() * rate / senders as f64,
        collision_probability: solution.collision_probability,
    })
}

pub fn rows(point: &Point, alone: &Alone) -> Result<Solved> {
    let layout = &point.layout;
    if !layout.hidden.is_empty() {
        refuse!("it has no hidden pairs, and this network does; use dcf");
    }
    let mut shares = vec![Share::default(); layout.senders.len()];
    let mut drops_many = false;
    for clique in layout.graph.components() {
        if !layout.is_clique(&clique) {
            refuse!(
                "it needs a clique, in which every link senses every other; use product-form or dcf"
            );
        }
        let mut links = clique
            .iter()
            .flat_map(|&sender| &layout.senders[sender].links);
        let first = &point.links[layout.senders[clique[0]].links[0]];
        if links.any(|&link| point.links[link].steady() != first.steady()) {
            refuse!("it needs links with equal settings; use product-form or dcf");
        }
        if first.is_tcp() || first.mac.frame_error_rate > 0.0 {
            refuse!("it has neither TCP nor frame errors; use dcf");
        }
        if first.pauses() {
            refuse!(
                "its senders never pause; use dcf, or set {} to 0",
                Key::Pause
            );
        }
        let share = solve(first, clique.len())?;
        drops_many |= share
            .collision_probability
            .powf(f64::from(first.mac.short_retry_limit))
            > NOTABLE_DROPS;
        clique.iter().for_each(|&sender| shares[sender] = share);
    }
    let row = |link| {
        let sender = layout.sender_of(link);
        let share = shares[sender];
        let mbps = share.mbps / layout.senders[sender].links.len() as f64;
        alone
            .row(Model::Bianchi, point, link, mbps)
            .with(Figure::FailProbability, share.collision_probability)
    };
    let warning = "bianchi assumes no retry limit, which matters in a clique this large; to compare it with \
        dcf, set mac.short_retry_limit=1000";
    Ok(Solved {
        rows: (0..point.links.len()).map(row).collect(),
        warnings: drops_many.then(|| warning.into()).into_iter().collect(),
    })
}
