//! A diagnosis as JSON, with nothing left out for length.

use dcf_models::diagnosis::{Island, IslandRegion, jain_index};
use serde_json::{Value, json};

use super::findings::{Diagnosis, Starved};
use crate::output::json::figures;
use crate::row::shares;

impl Diagnosis<'_> {
    fn names(&self, links: &[usize]) -> Value {
        links.iter().map(|&link| self.point.name(link)).collect()
    }

    fn region_json(&self, region: &IslandRegion) -> Value {
        let names = |places: &[usize]| self.names(&self.links_of(places));
        let island = |island: &Island| json!({"sets": island.sets.to_string(), "active": names(&island.active), "distance": island.distance});
        json!({
            "links": names(&region.links),
            "distance": region.distance,
            "islands": region.islands.iter().map(island).collect::<Value>(),
            "short_term_jain_index": self.spells.fairness(&self.links_of(&region.links)),
        })
    }

    pub(super) fn json(&self) -> Value {
        let starved = |starved: &Starved| {
            json!({
                "link": self.point.name(starved.link),
                "normalized": self.share(starved.link),
                "boe": self.boe[starved.link],
                "blockers": self.names(&starved.blockers),
                "senders_lost": starved.senders_lost,
                "reason": self.reason(starved),
            })
        };
        let link = |(link, row)| {
            let mut link_json = Value::from(figures(row));
            link_json["boe"] = json!(self.boe[link]);
            link_json["silent_windows"] = json!(self.spells.silence(link));
            link_json
        };
        let regions = self.islands.iter().flat_map(|islands| &islands.regions);
        let unlisted = self.islands.iter().flat_map(|islands| &islands.unlisted);
        let all: Vec<_> = (0..self.rows.len()).collect();
        json!({
            "jain_index": jain_index(&shares(&self.rows)),
            "short_term_jain_index": self.spells.fairness(&all),
            "window_ms": self.spells.window.millis(),
            "starved": self.starved.iter().map(starved).collect::<Value>(),
            "what_if": self.removal.as_ref().map(|(worst, removal)| json!({
                "link": self.point.name(*worst),
                "remove": self.point.name(self.solved[removal.removed]),
                "boe_after": removal.share,
            })),
            "hidden_pairs": self.point.layout.hidden.iter().map(|&(a, b)| self.names(&[a, b])).collect::<Value>(),
            "island_regions": regions.map(|region| self.region_json(region)).collect::<Value>(),
            "sampled_regions": unlisted.map(|region| self.names(&self.links_of(&region.links))).collect::<Value>(),
            "starved_for_spells": self.names(&self.intermittent()),
            "disagreements": self.names(&self.disagreements()),
            "notes": self.caveats,
            "links": self.rows.iter().enumerate().map(link).collect::<Value>(),
        })
    }
}
