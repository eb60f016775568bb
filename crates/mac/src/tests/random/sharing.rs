//! Random benches whose cells share their channels by dynamic bonding and spatial reuse.

use dcf_radio::Dbm;

use super::Picker;
use super::devices::equipped;
use super::wlan::{modern, widths};
use crate::Bonding;
use crate::tests::bench::Bench;

impl Picker {
    fn bonding(&mut self, bench: &mut Bench) {
        let sends_rts = self.one_in(3);
        for link in &mut bench.links {
            link.settings.rts |= sends_rts;
            if !self.one_in(4) {
                link.settings.bonding = Bonding::Dynamic;
            }
        }
    }

    fn colors(&mut self, bench: &mut Bench) {
        let levels = [
            None,
            Some(-82.0),
            Some(-72.0),
            Some(-66.5),
            Some(-62.0),
            Some(-62.0),
        ];
        let of_cell = [1, 2, 3, self.below(4) as u8].map(|color| (color, self.one_of(&levels)));
        for station in &mut bench.stations {
            let (color, level) = of_cell[station.cell.unwrap() as usize];
            station.is_ap = self.one_in(2);
            if let Some(radio) = &mut station.radio {
                (radio.bss_color, radio.obss_pd) = (color, level.map(Dbm));
                radio.tx_power = Dbm(self.one_of(&[3.0, 10.0, 16.0]));
            }
        }
    }
}

fn sometimes_equipped(bench: Bench, seed: u64) -> Bench {
    match seed % 3 {
        0 => bench,
        _ => equipped(bench, seed),
    }
}

pub fn bonding(seed: u64, micros: i64) -> Bench {
    let mut bench = [widths, modern][seed as usize % 2](seed, micros);
    Picker::new(seed << 32).bonding(&mut bench);
    sometimes_equipped(bench, seed)
}

pub fn reuse(seed: u64, micros: i64) -> Bench {
    let (mut bench, mut pick) = (modern(seed, micros), Picker::new(seed << 32));
    pick.bonding(&mut bench);
    pick.colors(&mut bench);
    sometimes_equipped(bench, seed)
}
