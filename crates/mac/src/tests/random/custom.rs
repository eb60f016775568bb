//! Benches on the custom PHY, whose gaps and frames may be very short.

use dcf_phy::{Duration, Interval, Phy, Standard};

use super::Picker;
use crate::tests::bench::Bench;
use crate::{Access, LinkSettings};

impl Picker {
    /// At these rates a byte takes whole microseconds.
    fn custom_phy(&mut self) -> Phy {
        let sifs = self.one_of(&[0, 1, 16, 40]);
        let mut intervals = vec![
            (Interval::Sifs, sifs),
            (Interval::Slot, self.one_of(&[1, 4, 9, 50])),
            (Interval::Header, self.one_of(&[0, 3, 4, 20, 20])),
        ];
        intervals.extend(
            self.one_in(2)
                .then(|| (Interval::Difs, sifs + self.one_of(&[1, 5, 27, 130]))),
        );
        intervals.extend(
            self.one_in(2)
                .then(|| (Interval::Ack, self.one_of(&[1, 5, 32, 300]))),
        );
        let phy = Phy::of(Standard::Custom).with_control_rate(self.one_of(&[2.0, 8.0]));
        let set = |phy: Phy, (interval, micros)| {
            phy.with_interval(interval, Duration::from_micros(micros))
                .unwrap()
        };
        intervals.into_iter().fold(phy.unwrap(), set)
    }

    /// Links to and from one station, whose others may be hidden from each other.
    fn cell(&mut self, links: &[LinkSettings]) -> Bench {
        let mut bench = Bench::of_stations(links.len() + 1);
        // The engine refuses hidden senders whose frames fit into SIFS.
        let some_hidden = self.one_in(2) && links[0].phy.timing().sifs < Duration::from_micros(20);
        for (client, &link) in (1..).zip(links) {
            let settings = LinkSettings {
                msdu_bytes: link.msdu_bytes,
                ..links[0]
            };
            bench.route(
                &self.one_of(&[[client, 0], [client, 0], [0, client]]),
                settings,
            );
            for other in (1..client).filter(|_| some_hidden && self.one_in(2)) {
                bench.join(client, other, None);
            }
        }
        bench
    }
}

pub fn custom(seed: u64, micros: i64) -> Bench {
    let mut pick = Picker::new(seed);
    let phy = pick.custom_phy();
    let (links, busy) = (1 + pick.below(5), pick.one_in(3));
    let mut link = |_| {
        let mut settings = pick.settings(Standard::A, busy);
        settings.phy = phy.with_data_rate(pick.one_of(&[4.0, 8.0])).unwrap();
        let least = if busy { 1 } else { 50 };
        settings.msdu_bytes = pick.one_of(&[least, 200]);
        if pick.one_in(4) {
            (settings.access, settings.aifsn) = (Access::Edca, pick.one_of(&[2, 3]));
        }
        settings
    };
    let links: Vec<LinkSettings> = (0..links).map(&mut link).collect();
    let mut bench = Bench::new(&links);
    pick.hearing_of_links(&mut bench);
    if pick.one_in(3) {
        bench = pick.cell(&links);
    }
    bench.seed = seed;
    pick.arrivals(&mut bench, micros);
    bench
}
