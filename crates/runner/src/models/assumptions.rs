//! The assumptions of the analytic models that a scenario can break.

use dcf_mac::Profile;
use dcf_models::ideal::Distribution;

use super::Model;
use crate::plan::Point;
use crate::plan::layers::Link;

/// A warning for each assumption of `model` that `point` breaks.
pub fn broken(model: Model, point: &Point) -> Vec<String> {
    if model == Model::Dcf {
        return Vec::new();
    }
    let mut found = Vec::new();
    if !point.layout.hidden.is_empty() {
        let (name, pairs) = (model.name(), point.hidden_pairs());
        found.push(format!(
            "{name} assumes no hidden pairs, and ignores these: {pairs}"
        ));
    }
    found.extend(broken_by_settings(model, point));
    found
}

/// Those among them that have nothing to do with hidden pairs.
pub fn broken_by_settings(model: Model, point: &Point) -> Vec<String> {
    let any = |holds: fn(&Link) -> bool| point.links.iter().any(holds);
    let (is_boe, is_bianchi) = (model == Model::Boe, model == Model::Bianchi);
    let is_fixed = |distribution| distribution == &Distribution::Fixed;
    let checks = [
        (
            any(|link| {
                link.offered_mbps()
                    .is_some_and(|mbps| mbps < link.nominal().alone_mbps())
            }),
            "saturated links, and ignores the light load of cbr or poisson traffic",
        ),
        (
            any(|link| link.mac.frame_error_rate > 0.0),
            "no frame errors, and only scales its shares by what a link gets alone with them",
        ),
        (
            !is_boe && any(Link::is_tcp),
            "saturated links, and only scales its shares by what a TCP link gets alone",
        ),
        (
            is_boe && has_unequal_neighbours(point),
            "equal links, and ignores that neighbours differ in rate, size, window or traffic",
        ),
        (
            is_bianchi && any(|link| link.mac.capture.is_some()),
            "no capture, and ignores it",
        ),
        (
            is_bianchi && any(|link| link.profile != Profile::Standard),
            "the standard profile, and ignores mac.profile",
        ),
        (
            model == Model::Ideal && is_fixed(&point.countdown) && is_fixed(&point.transmission),
            "some randomness to reach the product form; with both durations fixed, it keeps the pattern that it starts in",
        ),
    ];
    let broken = checks.iter().filter(|(is_broken, _)| *is_broken);
    broken
        .map(|(_, what)| format!("{} assumes {what}", model.name()))
        .collect()
}

fn has_unequal_neighbours(point: &Point) -> bool {
    let traits = |link: &Link| {
        let exchange = link.nominal();
        (
            exchange.transmission_time,
            exchange.mean_countdown,
            link.given_c,
            link.is_tcp(),
        )
    };
    let links = &point.links;
    let differ =
        |(a, b): (usize, usize)| links[a] != links[b] && traits(&links[a]) != traits(&links[b]);
    links.iter().any(|link| *link != links[0]) && point.layout.graph.edges().any(differ)
}
