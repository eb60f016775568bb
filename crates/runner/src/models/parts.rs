//! From a layout to the engine's networks: who hears whom, in parts that can run apart.

use dcf_mac::{Decibels, Network, NetworkBuilder, Reception, Station};

use crate::Error;
use crate::error::Result;
use crate::plan::Point;
use crate::plan::layout::Site;

/// Stations closer than this are taken to be this far apart, so that power stays finite.
const CLOSEST_M: f64 = 0.01;

/// Links that no other link hears.
pub struct Part {
    /// The point's index of each of the network's links.
    pub links: Vec<usize>,
    pub network: Network,
}

/// For each link, the first link of its part.
fn leaders(point: &Point) -> Vec<usize> {
    fn root(leader: &mut [usize], mut link: usize) -> usize {
        while leader[link] != link {
            leader[link] = leader[leader[link]];
            link = leader[link];
        }
        link
    }
    let mut leader: Vec<usize> = (0..point.links.len()).collect();
    for (a, b) in point.layout.interfering() {
        let (a, b) = (root(&mut leader, a), root(&mut leader, b));
        leader[a.max(b)] = a.min(b);
    }
    (0..leader.len())
        .map(|link| root(&mut leader, link))
        .collect()
}

struct Builders {
    parts: Vec<(Vec<usize>, NetworkBuilder)>,
    /// Each link's part, and its index there.
    places: Vec<(usize, usize)>,
}

impl Builders {
    /// Station 2i is the sender of link i, and 2i + 1 its receiver.
    fn hear(&mut self, listener: usize, talker: usize, reception: Reception) {
        let station = |index: usize| {
            let sender = Station::sender(self.places[index / 2].1);
            if index.is_multiple_of(2) {
                sender
            } else {
                sender.partner()
            }
        };
        let builder = &mut self.parts[self.places[listener / 2].0].1;
        builder.hear(station(listener), station(talker), reception);
    }

    fn wire_graph(&mut self, point: &Point) {
        for (link, settings) in point.links.iter().enumerate() {
            // With capture, the partner is exactly strong enough to survive any neighbour.
            let partner =
                Reception::DECODED.with_power(settings.mac.capture.unwrap_or(Decibels::ZERO));
            self.hear(2 * link, 2 * link + 1, partner);
            self.hear(2 * link + 1, 2 * link, partner);
        }
        const ENDS: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];
        let edges = point.layout.graph.edges().map(|pair| (pair, &ENDS[..]));
        let hidden = point.layout.hidden.iter().map(|&pair| (pair, &ENDS[1..]));
        for ((a, b), ends) in edges.chain(hidden) {
            for (listener, talker) in [(a, b), (b, a)] {
                let decodes = point.links[listener].decodes_neighbours;
                let reception = if decodes {
                    Reception::DECODED
                } else {
                    Reception::SENSED
                };
                for (own_end, other_end) in ends {
                    self.hear(2 * listener + own_end, 2 * talker + other_end, reception);
                }
            }
        }
    }

    fn wire_site(&mut self, point: &Point, site: &Site) {
        let ranges = point.ranges;
        for &(a, b) in &site.in_range {
            let (a, b) = (a as usize, b as usize);
            let distance = site.distance(a, b);
            let closeness = ranges.sense_m / distance.max(CLOSEST_M);
            let power = Decibels::new(10.0 * ranges.path_loss_exponent * closeness.log10());
            let kind = if distance <= ranges.decode_m {
                Reception::DECODED
            } else {
                Reception::SENSED
            };
            self.hear(a, b, kind.with_power(power));
            self.hear(b, a, kind.with_power(power));
        }
    }
}

pub fn split(point: &Point) -> Result<Vec<Part>> {
    let mut builders = Builders {
        parts: Vec::new(),
        places: Vec::new(),
    };
    for (link, leader) in leaders(point).into_iter().enumerate() {
        let settings = &point.links[link];
        let part = if leader == link {
            builders.parts.len()
        } else {
            builders.places[leader].0
        };
        if leader == link {
            builders
                .parts
                .push((Vec::new(), NetworkBuilder::new(settings.profile)));
        }
        let (links, builder) = &mut builders.parts[part];
        links.push(link);
        builders
            .places
            .push((part, builder.add_link(point.name(link), settings.mac)));
    }
    match &point.layout.site {
        None => builders.wire_graph(point),
        Some(site) => builders.wire_site(point, site),
    }
    let build = |(links, builder): (_, NetworkBuilder)| {
        let network = builder.build().map_err(Error::input)?;
        Ok(Part { links, network })
    };
    builders.parts.into_iter().map(build).collect()
}
