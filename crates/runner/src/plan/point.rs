//! One point of a sweep, with every setting resolved and checked.

use std::collections::BTreeSet;
use std::sync::Arc;

use dcf_models::exact::Budget;
use dcf_models::ideal::Distribution;

use super::layers::{Layers, Link, Run};
use super::layout::{Layout, Layouts};
use crate::error::{At, Result, refuse};
use crate::scenario::keys::Key;
use crate::scenario::overlay::{Overlay, overridden_keys};
use crate::scenario::topology::LinkIndex;
use crate::scenario::typed;

#[derive(Debug, Clone)]
pub struct Point {
    pub layout: Arc<Layout>,
    /// The layout as if all links were on one channel.
    pub on_one_channel: Arc<Layout>,
    pub links: Vec<Link>,
    pub run: Run,
    pub ranges: Ranges,
    pub countdown: Distribution,
    pub transmission: Distribution,
    /// Settings that have no effect, and links that cannot work.
    pub warnings: Vec<String>,
}

/// The radio of a layout with positions.
#[derive(Debug, Clone, Copy)]
pub struct Ranges {
    pub sense_m: f64,
    pub decode_m: f64,
    pub path_loss_exponent: f64,
}

impl Point {
    /// Each overlay comes with whether it gives `phy` as a whole section.
    pub fn resolve(overlays: &[(&Overlay, bool)], layouts: &Layouts) -> Result<Self> {
        let layers = Layers {
            stack: overlays
                .iter()
                .map(|(overlay, _)| &overlay.settings)
                .collect(),
            brings_own_phy: overlays.iter().map(|&(_, whole)| whole).collect(),
        };
        let Some(topology) = overlays.iter().rev().find_map(|(o, _)| o.topology.as_ref()) else {
            refuse!("there is no `topology`; add a line such as `topology: ring:6`");
        };
        let ranges = Ranges {
            sense_m: layers.number(Key::SenseRange),
            decode_m: layers.number(Key::DecodeRange),
            path_loss_exponent: layers.number(Key::PathLoss),
        };
        let budget = Budget::from_bytes(layers.whole(Key::MemoryBudget) << 20);
        let layout = layouts.get(topology, ranges.sense_m, budget)?;
        let has_positions = layout.site.is_some();
        if has_positions && ranges.decode_m > ranges.sense_m {
            let (decode, sense) = (Key::DecodeRange, Key::SenseRange);
            refuse!(
                "{decode}: {} is beyond {sense}, which is {}; a frame that is decoded is also sensed, so lower the one or raise the other",
                ranges.decode_m,
                ranges.sense_m
            );
        }

        let mut point = Self {
            links: links(overlays, &layers, &layout)?,
            on_one_channel: layout.clone(),
            layout,
            run: layers.run(),
            ranges,
            countdown: typed::distribution(layers.get(Key::Countdown))?.0,
            transmission: typed::distribution(layers.get(Key::Transmission))?.0,
            warnings: Vec::new(),
        };
        point.apply_channels()?;
        point.warn_of_idle_settings(&layers);
        let overlays: Vec<_> = overlays.iter().map(|&(overlay, _)| overlay).collect();
        for key in overridden_keys(&overlays, point.links.len()) {
            if layers.is_given(key) {
                point.warnings.push(format!(
                    "{key} has no effect, as per_link sets it for every link"
                ));
            }
        }
        Ok(point)
    }

    /// Brings the layout into line with the links' channels.
    pub fn apply_channels(&mut self) -> Result<()> {
        let links = &self.links;
        self.layout = if links.iter().all(|link| link.channel == links[0].channel) {
            self.on_one_channel.clone()
        } else {
            Arc::new(
                self.on_one_channel
                    .on_channels(|link| links[link].channel)?,
            )
        };
        let rules = |link: usize| (links[link].mac.phy.standard(), links[link].profile);
        let is_mixed = (0..links.len()).any(|link| rules(link) != rules(0));
        let mut pairs = self.layout.interfering();
        if let Some((a, b)) = is_mixed
            .then(|| pairs.find(|&(a, b)| rules(a) != rules(b)))
            .flatten()
        {
            let (a, b) = (self.name(a), self.name(b));
            refuse!(
                "per_link: links `{a}` and `{b}` hear each other but differ in phy.standard or mac.profile; give them the same, or different channels"
            );
        }
        Ok(())
    }

    pub fn name(&self, link: usize) -> &str {
        &self.layout.names()[link]
    }

    pub fn overheads(&self) -> Vec<f64> {
        self.links.iter().map(Link::c).collect()
    }

    /// Whether the link is too long for its frames to be decoded.
    pub fn is_out_of_range(&self, link: usize) -> bool {
        let site = self.layout.site.as_ref();
        site.is_some_and(|site| site.distance(2 * link, 2 * link + 1) > self.ranges.decode_m)
    }

    /// Whether the sender of `link` hears the receiver of its `neighbour` without decoding it.
    pub fn misses_acks_of(&self, link: usize, neighbour: usize) -> bool {
        let Some(site) = &self.layout.site else {
            return !self.links[link].decodes_neighbours;
        };
        let distance = site.distance(2 * link, 2 * neighbour + 1);
        self.ranges.decode_m < distance && distance <= self.ranges.sense_m
    }

    fn warn_of_idle_settings(&mut self, layers: &Layers) {
        let (has_positions, links) = (self.layout.site.is_some(), &self.links);
        let positional = [
            Key::SenseRange,
            Key::DecodeRange,
            Key::PathLoss,
            Key::CaptureDb,
        ];
        let any_rate = links.iter().any(|link| link.offered_mbps().is_some());
        let uses: [(&[Key], bool, &str); 4] = [
            (&positional, has_positions, "without positions"),
            (
                &[Key::Neighbours],
                !has_positions,
                "with positions, where the ranges decide",
            ),
            (
                &[Key::OfferedRate],
                any_rate,
                "unless traffic.kind is cbr or poisson",
            ),
            (
                &[Key::Window, Key::DelayedAck],
                links.iter().any(Link::is_tcp),
                "unless traffic.kind is tcp",
            ),
        ];
        for (keys, _, when) in uses.into_iter().filter(|(_, is_used, _)| !is_used) {
            let changed = keys.iter().filter(|&&key| layers.is_changed(key));
            self.warnings
                .extend(changed.map(|key| format!("{key} has no effect {when}")));
        }
        let too_long: Vec<_> = (0..links.len())
            .filter(|&link| self.is_out_of_range(link))
            .collect();
        if !too_long.is_empty() {
            let names = self.listed(&too_long);
            self.warnings.push(format!("these links are longer than radio.decode_range_m and deliver nothing in the DCF: {names}"));
        }
    }

    /// The names of some links, for a sentence.
    pub fn listed(&self, links: &[usize]) -> String {
        crate::output::document::listed(links.iter().map(|&link| self.name(link).to_owned()))
    }

    /// The hidden pairs, for a sentence.
    pub fn hidden_pairs(&self) -> String {
        let pair = |&(a, b): &(usize, usize)| format!("{}–{}", self.name(a), self.name(b));
        crate::output::document::listed(self.layout.hidden.iter().map(pair))
    }
}

fn links(overlays: &[(&Overlay, bool)], layers: &Layers, layout: &Layout) -> Result<Vec<Link>> {
    let has_positions = layout.site.is_some();
    let named: BTreeSet<&String> = overlays
        .iter()
        .flat_map(|(o, _)| o.per_link.keys())
        .collect();
    let mut links = vec![None; layout.graph.len()];
    if !named.is_empty() {
        let index = LinkIndex::new(layout.names());
        for name in named {
            let mut layers = layers.clone();
            layers
                .stack
                .extend(overlays.iter().filter_map(|(o, _)| o.per_link.get(name)));
            layers.brings_own_phy.resize(layers.stack.len(), true);
            let link = layers
                .link(has_positions)
                .at(format_args!("per_link.{name}"))?;
            links[index.find(name).at("per_link")?] = Some(link);
        }
    }
    // The shared settings may be incomplete if every link completes them.
    match layers.link(has_positions) {
        Ok(common) => Ok(links
            .into_iter()
            .map(|link| link.unwrap_or(common))
            .collect()),
        Err(error) => links.into_iter().collect::<Option<_>>().ok_or(error),
    }
}
