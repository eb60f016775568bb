//! From layers of settings to the typed settings of one link or one run.

use dcf_mac::{Decibels, Exchange, LinkSettings, Profile, Traffic};
use dcf_phy::{Duration, Phy, PhyError, Preamble, Standard};
use serde_json::Value;

use crate::error::{At, Result, refuse};
use crate::scenario::keys::Key;
use crate::scenario::overlay::Settings;

/// Settings laid over each other; the last to give a key wins.
#[derive(Clone)]
pub struct Layers<'a> {
    pub stack: Vec<&'a Settings>,
    /// For each layer, whether it gave `phy` as a whole section on top of the scenario's.
    pub brings_own_phy: Vec<bool>,
}

impl Layers<'_> {
    fn find(&self, key: Key) -> Option<(usize, &Value)> {
        let mut from_top = self.stack.iter().enumerate().rev();
        let found = from_top.find_map(|(layer, settings)| Some((layer, settings.get(key)?)));
        found.filter(|(_, value)| !value.is_null())
    }

    pub fn get(&self, key: Key) -> &Value {
        self.find(key).map_or(key.default(), |(_, value)| value)
    }

    pub fn is_given(&self, key: Key) -> bool {
        self.find(key).is_some()
    }

    pub fn is_changed(&self, key: Key) -> bool {
        self.get(key) != key.default()
    }

    pub fn number(&self, key: Key) -> f64 {
        self.get(key).as_f64().unwrap_or_default()
    }

    pub fn whole(&self, key: Key) -> u64 {
        self.get(key).as_u64().unwrap_or_default()
    }

    /// A retry limit past 2³² is as good as none.
    fn count(&self, key: Key) -> Option<u32> {
        (self.get(key).as_u64()).map(|count| u32::try_from(count).unwrap_or(u32::MAX))
    }

    fn phy(&self) -> Result<Phy> {
        let named = |standard: &Standard| *self.get(Key::Standard) == standard.to_string();
        let mut phy = Phy::of(
            Standard::ALL
                .iter()
                .copied()
                .find(named)
                .unwrap_or(Standard::B),
        );
        if self.get(Key::Preamble) == "short" {
            phy = phy.with_preamble(Preamble::Short);
        }
        if let Some(mbps) = self.get(Key::DataRate).as_f64() {
            phy = self.inherit(Key::DataRate, phy.with_data_rate(mbps), phy)?;
        }
        if let Some(rates) = self.get(Key::BasicRates).as_array() {
            let rates: Vec<f64> = rates.iter().filter_map(Value::as_f64).collect();
            phy = self.inherit(Key::BasicRates, phy.with_basic_rates(&rates), phy)?;
        }
        Ok(phy)
    }

    /// A section that changes the standard does not inherit rates that the new standard lacks.
    fn inherit(&self, key: Key, with_rates: Result<Phy, PhyError>, without: Phy) -> Result<Phy> {
        let layer = |key| self.find(key).map_or(0, |(layer, _)| layer);
        let standard = layer(Key::Standard);
        let below = self.stack[..standard]
            .iter()
            .rev()
            .find_map(|s| s.get(Key::Standard));
        let changed = below.unwrap_or(Key::Standard.default()) != self.get(Key::Standard);
        match with_rates {
            Err(_) if changed && standard > layer(key) && self.brings_own_phy[standard] => {
                Ok(without)
            }
            other => other.at(key),
        }
    }

    fn traffic(&self) -> Result<Traffic> {
        let kind = self.get(Key::Traffic).as_str().unwrap_or_default();
        Ok(match (kind, self.get(Key::OfferedRate).as_f64()) {
            ("cbr", Some(rate_mbps)) => Traffic::Cbr { rate_mbps },
            ("poisson", Some(rate_mbps)) => Traffic::Poisson { rate_mbps },
            ("cbr" | "poisson", None) => {
                refuse!(
                    "{}: {kind} traffic needs a rate; set it in Mbit/s",
                    Key::OfferedRate
                )
            }
            ("tcp", _) => Traffic::Tcp {
                window: self.count(Key::Window).unwrap_or_default(),
                delayed_ack: self.get(Key::DelayedAck) == true,
            },
            _ => Traffic::Saturated,
        })
    }

    pub fn link(&self, has_positions: bool) -> Result<Link> {
        let mut mac = LinkSettings::new(self.phy()?);
        for (key, field) in [
            (Key::CwMin, &mut mac.cw_min),
            (Key::CwMax, &mut mac.cw_max),
            (Key::ShortRetryLimit, &mut mac.short_retry_limit),
            (Key::LongRetryLimit, &mut mac.long_retry_limit),
            (Key::Payload, &mut mac.msdu_bytes),
            (Key::QueueFrames, &mut mac.queue_frames),
        ] {
            *field = self.count(key).unwrap_or(*field);
        }
        mac.rts = self.get(Key::Rts) == true;
        mac.frame_error_rate = self.number(Key::FrameErrorRate);
        mac.traffic = self.traffic()?;
        let captures = self.get(Key::Capture).as_bool().unwrap_or(has_positions);
        mac.capture = captures.then(|| Decibels::new(self.number(Key::CaptureDb)));
        if let Err(error) = mac.check() {
            let named = Key::ALL.iter().find(|key| key.spec().name == error.field);
            refuse!("{}: {error}", named.unwrap_or(&Key::Payload));
        }
        Ok(Link {
            mac,
            profile: if self.get(Key::Profile) == "ns2" {
                Profile::Ns2
            } else {
                Profile::Standard
            },
            decodes_neighbours: self.get(Key::Neighbours) == "decode",
            channel: self.whole(Key::Channel) as u32,
            untuned_cw_min: self.count(Key::UntunedCwMin),
            given_c: self.get(Key::Overhead).as_f64(),
        })
    }

    pub fn run(&self) -> Run {
        let (replications, precision) = (
            self.whole(Key::Replications),
            self.get(Key::Precision).as_f64(),
        );
        Run {
            length: Duration::from_seconds(self.number(Key::Seconds)),
            warmup: Duration::from_seconds(self.number(Key::Warmup)),
            replications,
            seed: self.whole(Key::Seed),
            precision,
            max_replications: self.whole(Key::MaxReplications).max(replications),
        }
    }
}

/// All the settings of one link.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    pub mac: LinkSettings,
    pub profile: Profile,
    pub decodes_neighbours: bool,
    pub channel: u32,
    pub given_c: Option<f64>,
    pub untuned_cw_min: Option<u32>,
}

impl Link {
    /// The exchange behind the analytic models. They follow the standard whatever the profile,
    /// as the paper's own formulas do.
    pub fn nominal(&self) -> Exchange {
        Exchange::new(&self.mac, Profile::Standard)
    }

    /// The link whose throughput alone is the unit. A wider window lowers what a link gets alone,
    /// so by its own unit any link would seem to gain from one.
    pub fn untuned(mut self) -> Self {
        self.mac.cw_min = self.untuned_cw_min.unwrap_or(self.mac.cw_min);
        self.mac.cw_max = self.mac.cw_max.max(self.mac.cw_min);
        self
    }

    pub fn c(&self) -> f64 {
        self.given_c.unwrap_or_else(|| self.nominal().c())
    }

    pub fn offered_mbps(&self) -> Option<f64> {
        match self.mac.traffic {
            Traffic::Cbr { rate_mbps } | Traffic::Poisson { rate_mbps } => Some(rate_mbps),
            _ => None,
        }
    }

    pub fn is_tcp(&self) -> bool {
        matches!(self.mac.traffic, Traffic::Tcp { .. })
    }
}

/// How long and how often to simulate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Run {
    pub length: Duration,
    pub warmup: Duration,
    pub replications: u64,
    pub seed: u64,
    pub precision: Option<f64>,
    pub max_replications: u64,
}
