//! Links whose own signal is what holds them back.

use dcf_mac::RateControl;
use dcf_radio::{Db, Dbm};

use super::cause::Cause;
use crate::analysis::service::rate_share;
use crate::plan::{Point, Sinr, position};

/// A signal is weak if the link carries under this share of what a strong one would give it. On
/// 802.11ax at 20 MHz, that is under about −68 dBm.
const WEAK: f64 = 0.5;
/// Another access point is worth joining if it is this much stronger: about two steps of rate.
const CLEARLY_STRONGER: Db = Db(6.0);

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
    (power >= received(point, sinr, own, client)? + CLEARLY_STRONGER)
        .then(|| stations[best].name.clone())
}

/// The cause, with the share of the link's throughput that it takes.
pub fn find(point: &Point, sinr: &Sinr, link: usize) -> Option<(f64, Cause)> {
    let (roster, settings) = (point.roster(), &point.links[link]);
    let is_out_of_range = point.is_out_of_range(link);
    let chance = settings.chance_at(settings.steady_phy);
    let left = match is_out_of_range {
        true => 0.0,
        false => rate_share(settings) * chance,
    };
    if left >= WEAK {
        return None;
    }
    // Out of range, it may be the ACKs that do not arrive.
    let back = roster.hops(link).map(|(from, to)| (to, from));
    let hops = roster.hops(link).chain(back.filter(|_| is_out_of_range));
    let with_snr = hops.filter_map(|(from, to)| Some(((from, to), sinr.snr(roster, from, to)?)));
    let ((from, to), snr) = with_snr.min_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
    let places = roster.stations[from].place.zip(roster.stations[to].place);
    let obstacles = places.map(|(a, b)| sinr.building.site.obstacles(position(a), position(b)));
    let cause = Cause::WeakSignal {
        station: point.station_name(to).to_owned(),
        power_dbm: (sinr.noise(to) + snr).0,
        snr_db: snr.0,
        walls: obstacles.map_or(0, |obstacles| obstacles.walls),
        floors: obstacles.map_or(0, |obstacles| obstacles.floors),
        rate_mbps: (!is_out_of_range).then(|| settings.steady_phy.data_mode().mbps()),
        is_rate_too_high: !is_out_of_range && settings.mac.rate_control == RateControl::Fixed,
        stronger_ap: stronger_ap(point, sinr, (from, to)),
    };
    Some((1.0 - left, cause))
}
