//! The assumptions of the analytic models that a scenario can break.

use dcf_mac::Profile;

use super::Model;
use crate::plan::Point;
use crate::plan::layers::Link;

/// A warning for each assumption of `model` that `point` breaks.
pub fn broken(model: Model, point: &Point) -> Vec<String> {
    if model == Model::Dcf {
        return Vec::new();
    }
    let any = |holds: fn(&Link) -> bool| point.links.iter().any(holds);
    let (is_boe, is_bianchi) = (model == Model::Boe, model == Model::Bianchi);
    let mut found = Vec::new();
    if !point.layout.hidden.is_empty() {
        let pairs = point.hidden_pairs();
        found.push(format!("no hidden pairs, and ignores these: {pairs}"));
    }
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
    ];
    found.extend(
        checks
            .iter()
            .filter(|check| check.0)
            .map(|check| check.1.to_owned()),
    );
    found
        .iter()
        .map(|what| format!("{} assumes {what}", model.name()))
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
