//! The other random benches, with what real devices and stock ns-3 add to them.

use dcf_phy::Duration;
use dcf_radio::{Db, Dbm, Decoder, ErrorModel, Fading, Leakage};

use super::{Picker, deferring, links, radios, stations, widths};
use crate::tests::bench::Bench;
use crate::{Access, Beacons, PauseAfter, Profile, Scheduler};

impl Picker {
    fn aggregation(&mut self, bench: &mut Bench) {
        let requests = !self.one_in(3);
        // Only with an AIFS as short as PIFS is data often due together with a beacon.
        let is_eager = self.one_in(3);
        for settings in bench.links.iter_mut().map(|link| &mut link.settings) {
            if is_eager && settings.access == Access::Edca {
                settings.aifsn = 1;
            }
            if settings.phy.standard().has_mcs() {
                settings.block_ack_request = requests;
                settings.amsdu_bytes = self.one_of(&[0, 700, 2000, 4065]);
                settings.ampdu_spread = self.one_of(&[0.0, 0.0, 0.5, 1.0]);
            }
        }
    }

    fn access_points(&mut self, bench: &mut Bench) {
        let (has_beacons, has_pauses) = (!self.one_in(3), self.one_in(2));
        for station in &mut bench.stations {
            let interval = Duration::from_micros(self.one_of(&[1000, 5003, 20_000]));
            let mut beacons = Beacons::every(interval);
            beacons.bytes = self.one_of(&[50, 139]);
            beacons.ssids = self.one_of(&[1, 1, 3]);
            station.beacons = (has_beacons && self.one_in(3)).then_some(beacons);
            if has_pauses {
                station.pause = Duration::from_micros(self.one_of(&[0, 20, 650]));
                station.pause_after = self.one_of(&[PauseAfter::Data, PauseAfter::Ampdu]);
            }
            if self.one_in(2) {
                station.scheduler = Scheduler::Bytes;
            }
        }
    }

    fn receivers(&mut self, bench: &mut Bench) {
        let fadings = [
            Fading::None,
            Fading::RAYLEIGH,
            Fading::Nakagami(4.0),
            Fading::SigmaDb(3.0),
        ];
        bench.fading = self.one_of(&fadings);
        let model = self.one_of(&[ErrorModel::Nist, ErrorModel::SoftDecision]);
        bench.decoder = Decoder::new(model, Db(self.one_of(&[0.0, 8.0, -3.0])));
        if self.one_in(3) {
            bench.profile = Profile::Hardware;
        }
        let leakage = self.one_of(&[Leakage::None, Leakage::Mask]);
        let cells = 1 + self.below(3);
        for (index, station) in bench.stations.iter_mut().enumerate() {
            station.cell = Some((index % cells) as u32);
            if let Some(radio) = &mut station.radio {
                radio.leakage = leakage;
                radio.foreign_preamble = self.one_of(&[None, Some(Dbm(-72.0)), Some(Dbm(-60.0))]);
            }
        }
        for link in &mut bench.links {
            link.settings.snr_margin = Db(self.one_of(&[0.7, 3.0]));
        }
    }
}

pub(super) fn equipped(mut bench: Bench, seed: u64) -> Bench {
    let mut pick = Picker::new(!seed);
    pick.aggregation(&mut bench);
    pick.access_points(&mut bench);
    if bench.has_radios() {
        pick.receivers(&mut bench);
    }
    bench
}

/// On a hearing relation.
pub fn devices(seed: u64, micros: i64) -> Bench {
    let plain = [stations, deferring, stations, links, stations][seed as usize % 5];
    equipped(plain(seed, micros), seed)
}

/// With signals in dBm.
pub fn devices_in_dbm(seed: u64, micros: i64) -> Bench {
    equipped([radios, widths][seed as usize % 2](seed, micros), seed)
}
