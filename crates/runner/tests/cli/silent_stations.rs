//! A station that sends nothing changes no other link's result, on seeded random floors.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use super::*;

/// A standard at a band, with its widths and some primary channels.
type Kind = (&'static str, f64, &'static [u32], &'static [u32]);

const B: Kind = ("b", 2.4, &[20], &[1, 3]);
const KINDS: [Kind; 8] = [
    ("g", 2.4, &[20], &[1, 3]),
    ("n", 2.4, &[20, 40], &[1, 3]),
    ("ax", 2.4, &[20, 40], &[1, 3]),
    ("a", 5.0, &[20], &[36, 40]),
    ("n", 5.0, &[20, 40], &[36, 40]),
    ("ac", 5.0, &[20, 40, 80, 160], &[36, 44]),
    ("ax", 5.0, &[20, 40, 80, 160], &[36, 44]),
    ("ax", 6.0, &[20, 80, 160], &[1, 5]),
];

struct Floor {
    draws: Pcg64,
    scenario: Value,
}

impl Floor {
    fn kind_at(&mut self, band: Option<f64>) -> Kind {
        let kinds = KINDS
            .into_iter()
            .filter(|kind| band.is_none_or(|ghz| kind.1 == ghz));
        *Vec::from_iter(kinds).choose(&mut self.draws).unwrap()
    }

    fn add_station(
        &mut self,
        name: &str,
        ap: Option<&str>,
        (standard, ghz, widths, channels): Kind,
    ) {
        let [x, y] = [(); 2].map(|()| self.draws.random_range(0..25));
        let mut station = json!({"name": name, "x": x, "y": y, "role": "ap"});
        let mut own = json!({"phy": {"standard": standard, "band_ghz": ghz}});
        if widths.len() > 1 {
            own["phy"]["width_mhz"] = json!(widths.choose(&mut self.draws));
        }
        match ap {
            Some(ap) => (station["role"], station["ap"]) = (json!("client"), json!(ap)),
            None => own["radio"] = json!({"channel": channels.choose(&mut self.draws)}),
        }
        self.scenario["topology"]["stations"]
            .as_array_mut()
            .unwrap()
            .push(station);
        self.scenario["per_station"][name] = own;
    }

    fn add_silent_client(&mut self, name: &str, ap: &str, kind: Kind) {
        self.add_station(name, Some(ap), kind);
        for link in [format!("{ap}>{name}"), format!("{name}>{ap}")] {
            self.scenario["per_link"][link] = json!({"traffic": {"kind": "cbr", "rate_mbps": 0}});
        }
    }

    fn rows(&self) -> Vec<Record> {
        let mut rows = Folder::with("s.json", self.scenario.to_string()).rows("s.json");
        rows.retain(|row| !row["link"].contains("silent"));
        rows
    }
}

#[test]
fn a_station_that_sends_nothing_changes_no_other_links_result() {
    for seed in 0..40 {
        let mut floor = Floor {
            draws: Pcg64::seed_from_u64(seed),
            scenario: json!({
                "topology": {"stations": []},
                "traffic": {"direction": "both"},
                "models": ["dcf"],
                "run": {"seconds": 0.2, "warmup_seconds": 0.05, "replications": 1, "seed": seed},
            }),
        };
        let band = floor.kind_at(None).1;
        for (ap, clients) in [("A", ["a1", "a2"]), ("B", ["b1", "b2"])] {
            let kind = floor.kind_at(Some(band));
            floor.add_station(ap, None, kind);
            for client in clients {
                let kind = floor.kind_at(Some(band));
                floor.add_station(client, Some(ap), kind);
            }
        }
        let before = floor.rows();
        assert!(column(&before, "throughput_mbps").iter().sum::<f64>() > 1.0);

        let kind = floor.kind_at(Some(band));
        floor.add_silent_client("silent client", "A", kind);
        // Within hearing, 802.11b would rightly bring the long slot and protection.
        let kind = if band > 3.0 && seed % 4 == 0 {
            B
        } else {
            floor.kind_at(None)
        };
        floor.add_station("silent AP", None, kind);
        floor.add_silent_client("silent neighbour", "silent AP", kind);
        assert_eq!(floor.rows(), before, "seed {seed}: {}", floor.scenario);
    }
}
