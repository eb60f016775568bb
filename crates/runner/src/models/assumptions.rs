//! The assumptions of the analytic models that a scenario can break.

use dcf_mac::Profile;
use dcf_models::ideal::Distribution;

use super::{bonding, fixed_point};
use crate::error::{Result, refuse};
use crate::plan::{Link, Point, Sender};
use crate::scenario::Model;

/// A link whose frames get through the noise less often than this is too weak to pass for clean.
const CLEAN_CHANCE: f64 = 0.95;

/// Poisson arrivals at four fifths of what a link carries hardly ever fill a queue of this many frames.
const AMPLE_QUEUE: u32 = 20;

/// Other cells' beacons are remarked on from this share of the time.
const NOTABLE_BEACONS: f64 = 0.05;

/// Fails with the reason if `model` cannot say anything of `point`.
pub fn check_applies(model: Model, point: &Point) -> Result<()> {
    let mut relayed = (0..point.links.len())
        .filter(|&link| point.roster().is_relayed(link))
        .peekable();
    if model != Model::Dcf && relayed.peek().is_some() {
        refuse!(
            "it knows nothing of relays, and these links are relayed: {}; use dcf",
            point.listed(relayed)
        );
    }
    if !matches!(model, Model::Dcf | Model::ProductForm) && !bonding::components(point).is_empty() {
        refuse!(
            "it knows nothing of dynamic bonding, in which a neighbour narrows a link and does not stop it; use dcf, or product-form on a small network"
        );
    }
    Ok(())
}

/// A warning for each assumption of `model` that `point` breaks.
pub fn broken(model: Model, point: &Point) -> Vec<String> {
    let mut found = Vec::new();
    if !point.layout.hidden.is_empty() {
        let pairs = point.hidden_pairs();
        found.push(match model {
            Model::Dcf if point.layout.air.sinr().is_some() => {
                format!("these senders are hidden from each other, so one spoils the other's frames: {pairs}")
            }
            Model::Dcf | Model::FixedPoint => return broken_by_settings(model, point),
            _ => format!("{} assumes no hidden pairs, and ignores these: {pairs}", model.name()),
        });
    }
    found.extend(broken_by_settings(model, point));
    found
}

/// Whether the links of any two senders that contend differ in `traits`.
fn neighbours_differ<T: PartialEq>(point: &Point, traits: impl Fn(&Link) -> T) -> bool {
    let links = &point.links;
    if links.iter().all(|link| *link == links[0]) {
        return false;
    }
    let of_sender =
        |sender: &Sender| Vec::from_iter(sender.links.iter().map(|&link| traits(&links[link])));
    let all: Vec<Vec<T>> = point.layout.senders.iter().map(of_sender).collect();
    let differ = |(a, b): (usize, usize)| {
        all[a]
            .iter()
            .chain(&all[b])
            .any(|other| *other != all[a][0])
    };
    point.layout.graph.edges().any(differ)
}

fn has_short_queue(link: &Link) -> bool {
    let frames = link.mac.queue_frames;
    link.offered_mbps().is_some()
        && frames < link.mac.default_queue_frames()
        && frames < AMPLE_QUEUE.max(2 * link.nominal().msdus)
}

fn has_weak_links(point: &Point) -> bool {
    let is_weak = |(at, link): (usize, &Link)| {
        link.snr.is_some()
            && (point.is_out_of_range(at) || link.chance_at(link.steady_phy) < CLEAN_CHANCE)
    };
    point.links.iter().enumerate().any(is_weak)
}

fn hears_many_beacons(point: &Point) -> bool {
    point.links.iter().enumerate().any(|(at, link)| {
        let load = point.beacon_loads.get(point.roster().source(at));
        load.is_some_and(|load| load.share - link.beacon_share() >= NOTABLE_BEACONS)
    })
}

/// The names of the first sender that defers to another which does not defer to it, and of that.
fn one_sided_pair(point: &Point) -> Option<(&str, &str)> {
    let (layout, sinr) = (&point.layout, point.layout.air.sinr()?);
    let station = |sender: usize| layout.senders[sender].station;
    let defers = |own: usize, other: usize| {
        let links = layout.senders[own].links.iter();
        let mut widths = links.map(|&link| point.links[link].width());
        widths.any(|width| sinr.defers(station(own), station(other), width))
    };
    let mut both_ways = layout.graph.edges().flat_map(|(a, b)| [(a, b), (b, a)]);
    let (a, b) = both_ways.find(|&(a, b)| defers(a, b) && !defers(b, a))?;
    Some((layout.sender_name(a), layout.sender_name(b)))
}

/// Whether any sender ignores another's frames.
fn reuses_the_air(point: &Point) -> bool {
    let Some(sinr) = point.layout.air.sinr().filter(|sinr| sinr.has_levels()) else {
        return false;
    };
    point.layout.senders.iter().any(|sender| {
        let signals = sinr.heard_by(sender.station).iter();
        let mut arrivals = signals.flat_map(|&signal| sinr.arrivals(sender.station, signal));
        let widths = || sinr.widths(sender.station).iter();
        arrivals.any(|one| widths().any(|&own| one.foreign(None).blocks(own) && !one.blocks(own)))
    })
}

fn shares_a_station_between_categories(point: &Point) -> bool {
    let station = |sender: usize| point.layout.senders[sender].station;
    point.roster().has_named_stations
        && point
            .layout
            .graph
            .edges()
            .any(|(a, b)| station(a) == station(b))
}

/// Those among them that have nothing to do with hidden pairs.
pub fn broken_by_settings(model: Model, point: &Point) -> Vec<String> {
    if model == Model::Dcf {
        return Vec::new();
    }
    let mut found = Vec::new();
    let mut assumes = |what: &str| found.push(format!("{} assumes {what}", model.name()));
    let any = |holds: fn(&Link) -> bool| point.links.iter().any(holds);
    let is_product_form = matches!(model, Model::ProductForm | Model::Sampled);
    let carries_loads = is_product_form || model == Model::FixedPoint;

    if !carries_loads && any(Link::is_light) {
        assumes("saturated links, and ignores the light load of cbr or poisson traffic");
    }
    if is_product_form && any(Link::sends_short_turns) {
        assumes(
            "full aggregates, and so gives too little airtime to light links, which send short ones",
        );
    }
    if any(has_short_queue) {
        assumes(
            "long queues, and ignores that traffic.queue_frames is short enough to lose frames or to cut turns short",
        );
    }
    if any(|link| link.mac.frame_error_rate > 0.0) {
        assumes("no frame errors, and only scales its shares by what a link gets alone with them");
    }
    if has_weak_links(point) {
        assumes(
            "that every frame arrives, and ignores that some links' signals are too weak for their rates",
        );
    }
    if let Some((waiting, other)) = one_sided_pair(point) {
        assumes(&format!(
            "that senders hear each other alike, and can be far off where they do not: {waiting} waits for {other}, which does not wait for it"
        ));
    }
    if reuses_the_air(point) {
        assumes(
            "that spatial reuse only takes edges out of the graph, so it gives an upper figure, which can be far too high: it ignores the lower power, the interference, and the frames whose colour is missed",
        );
    }
    if hears_many_beacons(point) {
        assumes(
            "that only a link's own cell sends beacons, and ignores the time that other cells' take",
        );
    }
    if any(Link::pauses) && point.layout.graph.edge_count() > 0 {
        assumes(match model {
            Model::Boe => {
                "that senders never pause, and ignores the turns that others gain from that"
            }
            Model::FixedPoint => {
                "that a backoff may be of any length, and so underrates the turns that others gain from a pause which outlasts theirs"
            }
            _ => "that a pause is a part of the backoff, although it runs on while others send",
        });
    }
    if model != Model::Boe && any(Link::is_tcp) {
        assumes("saturated links, and only scales its shares by what a TCP link gets alone");
    } else if point.roster().has_named_stations && any(Link::is_tcp) {
        assumes("that only data contends, and ignores the stations that send TCP's ACKs");
    }
    let timing = |link: &Link| {
        let exchange = link.nominal();
        (
            exchange.transmission_time,
            exchange.mean_countdown,
            link.given_c,
            link.is_tcp(),
        )
    };
    if model == Model::Boe && neighbours_differ(point, timing) {
        assumes("equal links, and ignores that neighbours differ in rate, size, window or traffic");
    }
    if model != Model::Boe && neighbours_differ(point, |link| link.nominal().aifs) {
        assumes("that all wait alike, and ignores the priority that a shorter AIFS gives");
    }
    if shares_a_station_between_categories(point) {
        assumes(
            "that a station's access categories contend as equals, and ignores that the higher wins a tie",
        );
    }
    if model == Model::FixedPoint {
        fixed_point::doubts(point)
            .into_iter()
            .for_each(&mut assumes);
    }
    if model == Model::Bianchi && any(|link| link.mac.capture.is_some() || link.snr.is_some()) {
        assumes("no capture, and ignores it");
    }
    if model == Model::Bianchi && any(|link| link.profile == Profile::Ns2) {
        assumes("the standard profile, and ignores mac.profile");
    }
    if model == Model::Ideal
        && point.countdown == Distribution::Fixed
        && point.transmission == Distribution::Fixed
    {
        assumes(
            "some randomness to reach the product form; with both durations fixed, it keeps the pattern that it starts in",
        );
    }
    found
}
