//! The twin's channels, in megahertz.

use std::ops::Range;
use std::sync::LazyLock;

use dcf_phy::Width;
use dcf_radio::{Channel, Db};

/// The megahertz that a PPDU of `width` takes of `channel`: the part that has the primary.
pub fn band_of(channel: Channel, width: Width) -> Range<u32> {
    let lowest = channel.centre_mhz() - channel.width().mhz() / 2;
    let start = lowest + (channel.primary().centre_mhz() - lowest) / width.mhz() * width.mhz();
    start..start + width.mhz()
}

pub fn common(a: &Range<u32>, b: &Range<u32>) -> u32 {
    a.end.min(b.end).saturating_sub(a.start.max(b.start))
}

/// The transmit mask of a channel of this `width`, so many MHz from its middle.
fn mask(width: f64, offset: f64) -> Db {
    let corners = [width / 2.0 - 1.0, width / 2.0 + 1.0, width, 1.5 * width];
    let levels = [0.0, -20.0, -28.0, -40.0];
    let at = corners.partition_point(|&corner| corner < offset) - 1;
    let part = (offset - corners[at]) / (corners[at + 1] - corners[at]);
    Db(levels[at] + part * (levels[at + 1] - levels[at]))
}

/// For 20 MHz and each doubling, the share of a signal that lies beyond its edge by up to each MHz.
static SKIRTS: LazyLock<[Vec<f64>; 5]> = LazyLock::new(|| {
    const STEPS: u32 = 2000;
    [20, 40, 80, 160, 320].map(|mhz| {
        let (width, mut sums) = (f64::from(mhz), vec![0.0]);
        for beyond in 0..mhz {
            let offset = |step| f64::from(beyond) + (f64::from(step) + 0.5) / f64::from(STEPS);
            let steps = (0..STEPS).map(|step| mask(width, width / 2.0 + offset(step)).ratio());
            sums.push(sums[beyond as usize] + steps.sum::<f64>() / f64::from(STEPS) / width);
        }
        sums
    })
});

/// The share of a signal that is `sent_on` these megahertz and spills into `band`.
pub fn leaked(sent_on: &Range<u32>, band: &Range<u32>) -> f64 {
    let sums = &SKIRTS[(sent_on.len() / 20).ilog2() as usize];
    let up_to = |far: u32, near: u32| sums[(far.saturating_sub(near) as usize).min(sent_on.len())];
    let above = up_to(band.end, sent_on.end) - up_to(band.start, sent_on.end);
    let below = up_to(sent_on.start, band.start) - up_to(sent_on.start, band.end);
    above + below
}
