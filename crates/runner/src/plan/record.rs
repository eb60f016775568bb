//! A plan written down: as a scenario that reruns it, and as a fingerprint that identifies it.

use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::{Axis, Plan};
use crate::error::Result;
use crate::scenario::keys::Key;
use crate::scenario::overlay::{Overlay, Settings, overridden_keys};
use crate::scenario::sweep::Sweep;
use crate::scenario::typed::from_number;

impl Plan {
    fn overlays(&self) -> impl Iterator<Item = &Overlay> {
        let swept = self.axes.iter().flat_map(|axis| &axis.overlays);
        [&self.scenario.base].into_iter().chain(swept)
    }

    /// The files that the scenario was read from.
    pub(crate) fn files(&self) -> Vec<std::path::PathBuf> {
        let topologies = self
            .overlays()
            .filter_map(|overlay| overlay.topology.as_ref()?.file.clone());
        topologies.chain(self.scenario.file.clone()).collect()
    }

    /// The settings of a plan that has one point.
    pub(crate) fn flattened(&self) -> Overlay {
        let mut all = Overlay::default();
        for overlay in self.overlays() {
            all.settings.0.extend_from_slice(&overlay.settings.0);
            for (link, settings) in &overlay.per_link {
                all.per_link
                    .entry(link.clone())
                    .or_default()
                    .0
                    .extend_from_slice(&settings.0);
            }
            all.topology = overlay.topology.clone().or(all.topology);
        }
        all
    }

    /// The scenario with `base` for its settings, needing no other file.
    fn written_with(&self, base: &Overlay) -> Map<String, Value> {
        let entry = |(sweep, axis): (&Sweep, &Axis)| {
            let topologies = || axis.overlays.iter().filter_map(|o| o.topology.as_ref());
            if topologies().any(|topology| topology.file.is_some()) {
                (
                    "topology".to_owned(),
                    topologies().map(|t| t.written()).collect(),
                )
            } else {
                (sweep.key.to_string(), sweep.values.written())
            }
        };
        let mut document = self.scenario.written_with(base);
        if !self.axes.is_empty() {
            let sweeps = self.scenario.sweeps.iter().zip(&self.axes).map(entry);
            document.insert("sweep".into(), Value::Object(sweeps.collect()));
        }
        document
    }

    /// The scenario with every default spelt out, except those that change along the sweep.
    pub(crate) fn resolved(&self) -> Result<Map<String, Value>> {
        let mut defaults: Vec<_> = Key::ALL
            .iter()
            .map(|&key| (key, key.default().clone()))
            .collect();
        let (base, first) = (&self.scenario.base, self.point(0)?);
        let per_link = self
            .overlays()
            .flat_map(|overlay| overlay.per_link.values());
        let mut others = self
            .overlays()
            .skip(1)
            .map(|overlay| &overlay.settings)
            .chain(per_link);
        if !others.any(|settings| settings.get(Key::Standard).is_some()) {
            let standard =
                dcf_mac::LinkSettings::new(dcf_phy::Phy::of(first.links[0].mac.phy.standard()));
            defaults.extend([
                (Key::DataRate, from_number(standard.phy.data_rate().mbps())),
                (
                    Key::BasicRates,
                    standard
                        .phy
                        .basic_rates()
                        .map(|rate| from_number(rate.mbps()))
                        .collect(),
                ),
                (Key::CwMin, standard.cw_min.into()),
                (Key::CwMax, standard.cw_max.into()),
            ]);
        }
        if self
            .overlays()
            .skip(1)
            .all(|overlay| overlay.topology.is_none())
        {
            defaults.push((Key::Capture, first.layout.site.is_some().into()));
        }
        let overlays: Vec<_> = self.overlays().collect();
        let overridden = overridden_keys(&overlays, first.links.len());
        defaults.retain(|(key, _)| !overridden.contains(key));
        let given = Key::ALL
            .iter()
            .filter_map(|&key| Some((key, base.settings.get(key)?.clone())));
        defaults.extend(given.filter(|(_, value)| !value.is_null()));
        let settings = Settings(defaults);
        Ok(self.written_with(&Overlay {
            settings,
            ..base.clone()
        }))
    }

    /// Changes with anything that changes the rows, and not with how the files were laid out.
    /// Shards and resume files store it, so its recipe is part of their format: it leaves out
    /// defaults, which lets later releases add keys.
    pub(crate) fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        let mut add = |mut value: Value| {
            value.sort_all_objects();
            hash.update(value.to_string());
        };
        let models: Vec<_> = self
            .scenario
            .models
            .iter()
            .map(|model| model.name())
            .collect();
        add(json!([self.scenario.name, models]));
        for axis in &self.axes {
            add(json!([axis.key.to_string(), axis.labels]));
        }
        for overlay in self.overlays() {
            add(overlay.written().into());
            add(overlay
                .topology
                .as_ref()
                .map(|topology| topology.contents())
                .into());
        }
        hash.finalize()[..8]
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }
}
