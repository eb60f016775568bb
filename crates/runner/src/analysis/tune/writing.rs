//! Writing windows into a scenario.
//!
//! A window under `per_station` holds for all of a station's categories, and one under `per_link`
//! for the link's source and all its relays. Senders that neither can tell apart get one window.

use std::collections::BTreeMap;

use dcf_graph::Graph;
use dcf_phy::AccessCategory;

use super::windows;
use crate::error::{At, Result};
use crate::plan::{Plan, Point};
use crate::scenario::key_path::Owner;
use crate::scenario::keys::{Key, Setting};
use crate::scenario::settings::Settings;

pub struct Writer<'a> {
    plan: &'a Plan,
    /// For each sender, where its window goes.
    owners: Vec<Owner>,
    /// The senders that get one window. Most are alone.
    ties: Vec<Vec<usize>>,
    /// For each sender, whether it keeps the window that it has.
    is_kept: Vec<bool>,
}

/// The sets of senders that these lists join.
fn joined<'a>(
    point: &Point,
    lists: impl Iterator<Item = &'a Vec<usize>>,
) -> Result<Vec<Vec<usize>>> {
    let pairs = lists.flat_map(|list| list.windows(2).map(|pair| (pair[0], pair[1])));
    let names = (0..point.layout.senders.len()).map(|sender| sender.to_string());
    Ok(Graph::new(names.collect(), Vec::from_iter(pairs))
        .at("tune")?
        .components())
}

/// Whether a station contends in several categories, if only for TCP's ACKs.
fn has_several_contenders(point: &Point, station: usize) -> bool {
    let contends =
        |&&category: &&AccessCategory| point.contenders.contains_key(&(station, category));
    AccessCategory::ALL.iter().filter(contends).count() > 1
}

impl<'a> Writer<'a> {
    pub fn new(plan: &'a Plan, is_kept: Vec<bool>) -> Result<Self> {
        let point = plan.first();
        let senders = &point.layout.senders;
        let has_own = plan.links_with_own(&[Key::CwMin, Key::CwMax, Key::UntunedCwMin])?;
        let mut senders_of_link = vec![Vec::new(); point.links.len()];
        for (at, sender) in senders.iter().enumerate() {
            sender
                .links
                .iter()
                .for_each(|&link| senders_of_link[link].push(at));
        }

        let mut owners = vec![Owner::Station; senders.len()];
        let mut ties = Vec::new();
        let mut at_station: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for along_routes in joined(point, senders_of_link.iter())? {
            let mut links = along_routes.iter().flat_map(|&at| &senders[at].links);
            let is_better_by_link = match along_routes[..] {
                [only] => has_several_contenders(point, senders[only].station),
                _ => false,
            };
            if is_better_by_link
                || !point.roster().has_named_stations
                || links.any(|&link| has_own[link])
            {
                along_routes.iter().for_each(|&at| owners[at] = Owner::Link);
                ties.push(along_routes);
                continue;
            }
            for at in along_routes {
                at_station.entry(senders[at].station).or_default().push(at);
            }
        }
        ties.extend(at_station.into_values());
        Ok(Self {
            plan,
            owners,
            ties,
            is_kept,
        })
    }

    /// The nearest to these windows that can be written. Tied senders get the smallest of theirs.
    pub fn settled(&self, mut windows: Vec<u32>) -> Vec<u32> {
        let present = |sender: usize| self.plan.first().contention(sender).cw_min;
        for tied in &self.ties {
            let kept = tied.iter().filter(|&&sender| self.is_kept[sender]);
            let kept = kept.map(|&sender| present(sender)).min();
            let window = kept.or(tied.iter().map(|&sender| windows[sender]).min());
            tied.iter()
                .for_each(|&sender| windows[sender] = window.unwrap_or_default());
        }
        windows
    }

    /// The settings that take these tied senders from `before` to `after`.
    fn settings(tied: &[usize], before: &Point, after: &Point) -> Settings {
        let sender = &before.layout.senders[tied[0]];
        let starts_here = |&&link: &&usize| before.roster().source(link) == sender.station;
        let own_link = sender.links.iter().find(starts_here);
        let untuned = own_link.and_then(|&link| after.links[link].untuned_cw_min);
        let cw_max = tied
            .iter()
            .map(|&at| after.contention(at).cw_max)
            .max()
            .unwrap_or_default();
        let needs_cw_max = |&at: &usize| {
            before.contention(at).cw_max != cw_max
                || has_several_contenders(before, before.layout.senders[at].station)
        };
        let mut settings = Settings::default();
        settings.set(Setting::CwMin(after.contention(tied[0]).cw_min));
        settings.set(Setting::UntunedCwMin(
            untuned.unwrap_or(before.contention(tied[0]).cw_min),
        ));
        if tied.iter().any(needs_cw_max) {
            settings.set(Setting::CwMax(cw_max));
        }
        settings
    }

    /// The plan with these [settled](Self::settled) windows.
    pub fn write(&self, windows: &[u32]) -> Result<Plan> {
        let before = self.plan.first();
        let after = windows::given(before, windows);
        self.plan.edited(|scenario| {
            for tied in &self.ties {
                let settings = Self::settings(tied, before, &after);
                for &at in tied {
                    let sender = &before.layout.senders[at];
                    let names = match self.owners[at] {
                        Owner::Station => vec![before.station_name(sender.station)],
                        Owner::Link => sender.links.iter().map(|&link| before.name(link)).collect(),
                    };
                    for name in names {
                        scenario
                            .settings_of(self.owners[at], name)
                            .extend(&settings);
                    }
                }
            }
            // A given c would hide the new window from the analytic models.
            for link in (0..before.links.len()).filter(|&link| before.links[link].given_c.is_some())
            {
                let c = Setting::Overhead(after.links[link].nominal().c());
                scenario.settings_of(Owner::Link, before.name(link)).set(c);
            }
        })
    }
}
