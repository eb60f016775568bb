//! Links whose own signal is what holds them back.

use dcf_mac::RateControl;
use dcf_phy::Width;
use dcf_radio::{Arrival, Db, Dbm};

use super::cause::Cause;
use crate::analysis::service::rate_share;
use crate::plan::{Link, Point, Sinr, position};

/// A signal is weak if the link carries under this share of what a strong one would give it. On
/// 802.11ax at 20 MHz, that is under about −68 dBm.
const WEAK: f64 = 0.5;
/// A rate is a poor choice if it gives under this share of what the best one does.
const POOR_CHOICE: f64 = 0.6;
/// Another access point is worth joining if it is this much stronger: about two steps of rate.
const CLEARLY_STRONGER: Db = Db(6.0);
/// At the very edge of the range, a link loses every frame that anything overlaps.
const IN_RANGE_BY: Db = Db(3.0);

fn received(point: &Point, sinr: &Sinr, from: usize, to: usize) -> Option<Dbm> {
    let radio = &sinr.radios[from];
    sinr.building.received(point.roster(), from, radio, to)
}

/// The access point of its band that the client of this hop hears best, if not its own.
fn stronger_ap(point: &Point, sinr: &Sinr, (from, to): (usize, usize)) -> Option<String> {
    let stations = &point.roster().stations;
    let (own, client) = match stations[from].is_ap() {
        true => (from, to),
        false => (to, from),
    };
    if !stations[own].is_ap() || stations[client].is_ap() {
        return None;
    }
    let in_band =
        |&ap: &usize| stations[ap].is_ap() && sinr.channel(ap).band() == sinr.channel(own).band();
    let heard = (0..stations.len())
        .filter(in_band)
        .filter_map(|ap| Some((ap, received(point, sinr, ap, client)?)));
    let (best, power) = heard.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
    let in_each_20_mhz = power - Db::from_ratio(sinr.channel(best).width().subchannels().into());
    let is_in_range = in_each_20_mhz >= sinr.preamble + IN_RANGE_BY;
    (is_in_range && power >= received(point, sinr, own, client)? + CLEARLY_STRONGER)
        .then(|| stations[best].name.clone())
}

/// The widest channel that brings the link into range, as it has more power in each 20 MHz.
fn narrower(point: &Point, sinr: &Sinr, link: usize) -> Option<Width> {
    let roster = point.roster();
    let is_well_in_range = |arrival: Arrival| arrival.in_primary() >= sinr.preamble + IN_RANGE_BY;
    let reaches = |hop, width| {
        sinr.wanted(roster, hop, width)
            .is_some_and(is_well_in_range)
    };
    let mut widths = point.links[link].width().and_narrower().skip(1);
    widths.find(|&width| roster.hops_both_ways(link).all(|hop| reaches(hop, width)))
}

/// What the link carries alone, over what a strong signal would give it.
fn share_left(link: &Link) -> f64 {
    rate_share(link) * link.chance_at(link.steady_phy)
}

pub fn is_weak(link: &Link) -> bool {
    share_left(link) < WEAK
}

fn is_margin_at_fault(link: &Link) -> bool {
    link.mac.rate_control == RateControl::Snr
        && link.expected_mbps(link.steady_phy) < POOR_CHOICE * link.expected_mbps(link.best_phy())
}

/// The cause, with the share of the link's throughput that it takes.
pub fn find(
    point: &Point,
    sinr: &Sinr,
    link: usize,
    is_beset: impl FnOnce() -> bool,
) -> Option<(f64, Cause)> {
    let (roster, settings) = (point.roster(), &point.links[link]);
    let width = settings.width();
    let is_out_of_range = point.is_out_of_range(link);
    let adapts = settings.mac.rate_control != RateControl::Fixed;
    let left = match is_out_of_range {
        true => 0.0,
        false => share_left(settings),
    };
    if left >= WEAK {
        return None;
    }
    // Out of range, it may be the ACKs that do not arrive.
    let back = roster.hops(link).map(|(from, to)| (to, from));
    let hops = roster.hops(link).chain(back.filter(|_| is_out_of_range));
    let with_snr =
        hops.filter_map(|(from, to)| Some(((from, to), sinr.snr(roster, (from, to), width)?)));
    let ((from, to), snr) = with_snr.min_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
    let places = roster.stations[from].place.zip(roster.stations[to].place);
    let obstacles = places.map(|(a, b)| sinr.building.site.obstacles(position(a), position(b)));
    let cause = Cause::WeakSignal {
        station: point.station_name(to).to_owned(),
        power_dbm: (sinr.front_end(to).noise(width).dbm() + snr).0,
        snr_db: snr.0,
        walls: obstacles.map_or(0, |obstacles| obstacles.walls),
        floors: obstacles.map_or(0, |obstacles| obstacles.floors),
        rate_mbps: (!is_out_of_range).then(|| settings.steady_phy.data_mode().mbps()),
        is_rate_too_high: !is_out_of_range && !adapts,
        is_margin_at_fault: !is_out_of_range && is_margin_at_fault(settings),
        stronger_ap: stronger_ap(point, sinr, (from, to)),
        width_mhz: width.mhz(),
        is_beset: is_beset(),
        // Just in range, a fixed rate would still be too high.
        narrower_mhz: (is_out_of_range && adapts)
            .then(|| narrower(point, sinr, link))
            .flatten()
            .map(Width::mhz),
    };
    Some((1.0 - left, cause))
}
