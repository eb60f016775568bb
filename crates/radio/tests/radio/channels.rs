//! Channel numbers and overlaps.

use std::collections::BTreeSet;

use dcf_phy::{Band, McsChoice, Phy, Standard, Width};
use dcf_radio::Channel;

fn ax(band: Band, mhz: u32) -> Phy {
    let phy = Phy::of(Standard::Ax).with_band(band).unwrap();
    phy.with_mcs(McsChoice::default().width_mhz(mhz)).unwrap()
}

fn channel(band: Band, mhz: u32, number: u32) -> Channel {
    Channel::of(ax(band, mhz), number).unwrap()
}

#[test]
fn wide_channels_have_the_standards_centres() {
    let centres = |band, mhz, origin: u32| -> Vec<u32> {
        let number = |channel: Channel| (channel.centre_mhz() - origin) / 5;
        let distinct: BTreeSet<u32> = Channel::all(ax(band, mhz)).map(number).collect();
        distinct.into_iter().collect()
    };
    let steps = |first: u32, last, step| (first..=last).step_by(step).collect::<Vec<_>>();
    assert_eq!(centres(Band::Ghz2_4, 40, 2407), steps(3, 11, 1));
    assert_eq!(
        centres(Band::Ghz5, 40, 5000),
        [steps(38, 62, 8), steps(102, 142, 8), steps(151, 175, 8)].concat()
    );
    assert_eq!(
        centres(Band::Ghz5, 80, 5000),
        [42, 58, 106, 122, 138, 155, 171]
    );
    assert_eq!(centres(Band::Ghz5, 160, 5000), [50, 114, 163]);
    assert_eq!(centres(Band::Ghz6, 20, 5950), steps(1, 233, 4));
    assert_eq!(centres(Band::Ghz6, 40, 5950), steps(3, 227, 8));
    assert_eq!(centres(Band::Ghz6, 80, 5950), steps(7, 215, 16));
    assert_eq!(centres(Band::Ghz6, 160, 5950), steps(15, 207, 32));
}

#[test]
fn channels_of_320_mhz_come_from_the_first_set_as_far_as_that_reaches() {
    let phy = Phy::of(Standard::Be).with_band(Band::Ghz6).unwrap();
    let phy = phy.with_mcs(McsChoice::default().width_mhz(320)).unwrap();
    let centre = |channel: Channel| (channel.centre_mhz() - 5950) / 5;
    let centres = [1, 61, 65, 189, 193, 221, 225].map(|at| Channel::of(phy, at).ok().map(centre));
    assert_eq!(centres[..6], [31, 31, 95, 159, 191, 191].map(Some));
    assert_eq!(centres[6], None);
    let half = Channel::of(phy, 193).unwrap().narrowed(Width::Mhz160);
    assert_eq!(half, channel(Band::Ghz6, 160, 193));
}

#[test]
fn channels_1_and_6_are_apart_and_1_and_2_share_energy() {
    for standard in [Standard::B, Standard::G] {
        let [one, two, six] = [1, 2, 6].map(|n| Channel::of(Phy::of(standard), n).unwrap());
        assert!(!one.overlaps(six));
        let overlap = one.receives(two);
        assert_eq!((overlap.share, overlap.covers_primary), (0.75, false));
        assert!(one.receives(one).covers_primary);
    }
    assert!(!channel(Band::Ghz2_4, 20, 1).overlaps(channel(Band::Ghz6, 20, 1)));
}

#[test]
fn a_wide_station_locks_only_onto_what_covers_its_primary() {
    let parts = |listener: Channel, signal| {
        let overlap = listener.receives(signal);
        (overlap.share, overlap.primary_share, overlap.covers_primary)
    };
    let wide = channel(Band::Ghz5, 80, 36);
    let narrow = |number| channel(Band::Ghz5, 20, number);
    assert_eq!(parts(wide, wide), (1.0, 0.25, true));
    assert_eq!(parts(wide, narrow(36)), (1.0, 1.0, true));
    assert_eq!(parts(wide, narrow(44)), (1.0, 0.0, false));
    assert_eq!(parts(narrow(44), wide), (0.25, 0.25, true));
    assert_eq!(parts(wide, narrow(52)), (0.0, 0.0, false));
}

#[test]
fn a_channel_outside_the_band_is_refused_with_the_legal_ones() {
    let refusal = |phy, number| Channel::of(phy, number).unwrap_err().to_string();
    assert_eq!(
        refusal(ax(Band::Ghz5, 160), 6),
        "802.11ax at 5 GHz has no channel 6 of 160 MHz; give the number of the primary 20 MHz \
         channel: 36 to 64, 100 to 128, 149 to 177, in steps of 4"
    );
    assert!(refusal(Phy::of(Standard::G), 14).ends_with("channel: 1 to 13"));
    assert!(Channel::of(Phy::of(Standard::A), 36 + 256).is_err());
    let japanese = Channel::of(Phy::of(Standard::B), 14).unwrap();
    assert_eq!(japanese.centre_mhz(), 2484);
    assert_eq!(Channel::default_for(Phy::of(Standard::A)).number(), 36);
}

#[test]
fn a_channel_narrows_to_the_one_that_its_primary_has_at_that_width() {
    for &band in Band::ALL {
        let phy_at = |width: &Width| {
            let phy = Phy::of(Standard::Ax).with_band(band).ok()?;
            phy.with_mcs(McsChoice::default().width_mhz(width.mhz()))
                .ok()
        };
        let phys: Vec<Phy> = Width::ALL.iter().filter_map(phy_at).collect();
        for (place, &wide) in phys.iter().enumerate() {
            for channel in Channel::all(wide) {
                for &narrow in &phys[..=place] {
                    let expected = Channel::of(narrow, channel.number());
                    assert_eq!(Ok(channel.narrowed(narrow.width())), expected);
                }
            }
        }
    }
}
