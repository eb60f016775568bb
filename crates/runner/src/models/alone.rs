//! What each link gets alone: the unit of normalized throughput. For a relayed link it is one hop.

use std::collections::BTreeMap;

use dcf_mac::{NetworkBuilder, Reception, Station, Traffic};

use super::replication::tallies;
use super::row::{Figure, Row};
use crate::error::{Error, Result};
use crate::plan::{Link, Point, Run};
use crate::progress::Progress;
use crate::scenario::Model;

/// From this share of the time, it matters that some beacons are late, or fall into a pause.
const MANY_BEACONS: f64 = 0.025;

/// In Mbit/s. The two differ only in the `ns2` profile.
#[derive(Clone, Copy)]
struct Unit {
    in_dcf: f64,
    nominal: f64,
}

#[derive(Clone)]
pub struct Alone(Vec<Unit>);

fn simulated(link: &Link, run: &Run, progress: Progress) -> Result<f64> {
    let mut builder = NetworkBuilder::new(link.profile);
    let sender = Station::sender(builder.add_link("1", link.steady()));
    builder.join(sender, sender.partner(), Reception::DECODED);
    for (id, end) in builder.ends(0).into_iter().flatten().zip(link.ends) {
        builder.set_station(id, end.settings());
    }
    let network = builder.build().map_err(Error::input)?;
    let frames = tallies(&network, run, 0..run.replications, progress)?[0]
        .delivered
        .mean();
    Ok(frames * f64::from(8 * link.mac.msdu_bytes) / (run.length.seconds() * 1e6))
}

impl Alone {
    /// A formula gives it, except with TCP, frame errors or many beacons, where the link is simulated
    /// alone.
    pub fn new(point: &Point, progress: Progress) -> Result<Self> {
        let mut known = BTreeMap::new();
        let mut of = |link: &Link| {
            let mut link = link.untuned();
            let is_plain = !link.is_tcp() && link.mac.frame_error_rate == 0.0;
            if is_plain && link.beacon_share() < MANY_BEACONS {
                return Ok(Unit {
                    in_dcf: link.exchange().alone_mbps(),
                    nominal: link.nominal().alone_mbps(),
                });
            }
            if !link.is_tcp() {
                link.mac.traffic = Traffic::Saturated;
            }
            let key = format!("{:?}", (link.steady(), link.profile, link.ends));
            if !known.contains_key(&key) {
                known.insert(
                    key.clone(),
                    simulated(&link, &point.run, progress.uncounted())?,
                );
            }
            Ok::<_, Error>(Unit {
                in_dcf: known[&key],
                nominal: known[&key],
            })
        };
        let mut units = Vec::with_capacity(point.links.len());
        for alike in point.links.chunk_by(|a, b| a == b) {
            units.extend(std::iter::repeat_n(of(&alike[0])?, alike.len()));
        }
        Ok(Self(units))
    }

    pub fn in_dcf(&self, link: usize) -> f64 {
        self.0[link].in_dcf
    }

    pub fn nominal(&self, link: usize) -> f64 {
        self.0[link].nominal
    }

    /// The link's throughput if it had all the airtime that its cell's beacons leave.
    pub fn while_sending(&self, point: &Point, link: usize) -> f64 {
        self.nominal(link) * (1.0 + point.links[link].untuned().nominal().c())
    }

    /// The row of an analytic model that gives `link` this throughput.
    pub fn row(&self, model: Model, point: &Point, link: usize, mbps: f64) -> Row {
        let settings = &point.links[link];
        let mac = &settings.mac;
        let frames = mbps * 1e6 / f64::from(8 * mac.msdu_bytes);
        let payload_share = f64::from(mac.transport_payload_bytes()) / f64::from(mac.msdu_bytes);
        let frames_per_ppdu = if settings.aggregates() || mac.most_msdus() > 1 {
            f64::from(settings.nominal().msdus) / settings.exchanges_per_turn()
        } else {
            1.0
        };
        Row::of(model, point, link)
            .with(Figure::Throughput, mbps)
            .with(Figure::Normalized, mbps / self.nominal(link))
            .with(Figure::FramesPerSecond, frames)
            .with(Figure::Goodput, mbps * payload_share)
            .with(Figure::PhyRate, settings.steady_phy.data_mode().mbps())
            .with(Figure::FramesPerPpdu, frames_per_ppdu)
            .with_sharing(Figure::MeanWidth, settings.width().mhz().into())
    }

    /// The row of a model that gives `link` this share of the time that its cell's beacons leave.
    pub fn airtime_row(&self, model: Model, point: &Point, link: usize, airtime: f64) -> Row {
        self.row(
            model,
            point,
            link,
            airtime * self.while_sending(point, link),
        )
        .with(
            Figure::Normalized,
            airtime * (1.0 + point.links[link].untuned().c()),
        )
        .with(
            Figure::Airtime,
            airtime * point.links[link].left_by_beacons(),
        )
    }
}
