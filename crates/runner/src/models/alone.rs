//! What each link gets alone: the unit of normalized throughput.

use std::collections::BTreeMap;

use dcf_mac::{Exchange, NetworkBuilder, Reception, Station, Traffic};

use super::dcf;
use crate::error::Result;
use crate::plan::Point;
use crate::plan::layers::{Link, Run};
use crate::{Error, Figure, Model, Row};

/// In Mbit/s, for the DCF and for the analytic models. They differ only in the `ns2` profile.
pub struct Alone(Vec<[f64; 2]>);

fn simulated(link: &Link, run: &Run) -> Result<f64> {
    let mut builder = NetworkBuilder::new(link.profile);
    let sender = Station::sender(builder.add_link("1", link.mac));
    builder.join(sender, sender.partner(), Reception::DECODED);
    let network = builder.build().map_err(Error::input)?;
    let frames = dcf::tallies(&network, run, 0..run.replications, &|_| {})[0]
        .delivered
        .mean();
    Ok(frames * f64::from(8 * link.mac.msdu_bytes) / (run.length.seconds() * 1e6))
}

impl Alone {
    /// A formula gives it exactly, except with TCP or noise, where the link is simulated alone.
    pub fn new(point: &Point) -> Result<Self> {
        let mut known = BTreeMap::new();
        let mut of = |link: &Link| {
            let mut link = link.untuned();
            if !link.is_tcp() && link.mac.frame_error_rate == 0.0 {
                let in_dcf = Exchange::new(&link.mac, link.profile).alone_mbps();
                return Ok([in_dcf, link.nominal().alone_mbps()]);
            }
            if !link.is_tcp() {
                link.mac.traffic = Traffic::Saturated;
            }
            let key = format!("{:?}", (link.mac, link.profile));
            if !known.contains_key(&key) {
                known.insert(key.clone(), simulated(&link, &point.run)?);
            }
            Ok([known[&key]; 2])
        };
        point
            .links
            .iter()
            .map(&mut of)
            .collect::<Result<_>>()
            .map(Self)
    }

    pub fn in_dcf(&self, link: usize) -> f64 {
        self.0[link][0]
    }

    pub fn nominal(&self, link: usize) -> f64 {
        self.0[link][1]
    }

    /// The row of an analytic model that gives `link` this throughput.
    pub fn row(&self, model: Model, point: &Point, link: usize, mbps: f64) -> Row {
        let mac = &point.links[link].mac;
        let frames = mbps * 1e6 / f64::from(8 * mac.msdu_bytes);
        let payload_share = f64::from(mac.transport_payload_bytes()) / f64::from(mac.msdu_bytes);
        Row::new(model, point.name(link))
            .with(Figure::Throughput, mbps)
            .with(Figure::Normalized, mbps / self.nominal(link))
            .with(Figure::FramesPerSecond, frames)
            .with(Figure::Goodput, mbps * payload_share)
    }

    /// The row of a model that gives `link` this share of the time.
    pub fn airtime_row(&self, model: Model, point: &Point, link: usize, airtime: f64) -> Row {
        let settings = point.links[link].untuned();
        let while_sending = self.nominal(link) * (1.0 + settings.nominal().c());
        self.row(model, point, link, airtime * while_sending)
            .with(Figure::Normalized, airtime * (1.0 + settings.c()))
            .with(Figure::Airtime, airtime)
    }
}
