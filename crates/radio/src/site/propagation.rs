//! Who receives whom, found in time that grows with the pairs that do, not with all pairs.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::geometry::Point;
use super::view::View;
use super::{Position, Radio, Site, SiteError};
use crate::{Channel, Dbm, Leakage, Power, SIGNAL_FLOOR};

/// The most stations that a site may have.
pub const MAX_STATIONS: usize = 200_000;
/// The most signals that a site may have. A pair of stations that hear each other makes two.
pub const MAX_SIGNALS: usize = 20_000_000;

/// One radio's signal at another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// The sender, by its place among the radios.
    pub from: u32,
    /// The listener.
    pub to: u32,
    /// The whole power at the listener's antenna. [`Channel::receives`](crate::Channel::receives)
    /// gives the part inside its channel.
    pub power: Dbm,
}

/// Which signals to find.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Listening {
    /// Those that reach [`SIGNAL_FLOOR`] inside the listener's channel.
    OwnChannel,
    /// Those that reach it anywhere in the listener's band: what a channel planner needs.
    WholeBand,
}

/// The radio that is received best at some place.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Strongest {
    /// Its place among the radios; the first, if several tie.
    pub radio: usize,
    /// Its whole power there.
    pub power: Dbm,
}

/// Radios on a site, indexed by place.
#[derive(Debug)]
pub struct Propagation<'a> {
    site: &'a Site,
    radios: &'a [Radio],
    listeners: Places,
}

impl<'a> Propagation<'a> {
    /// Checks `radios` and indexes them.
    pub fn new(site: &'a Site, radios: &'a [Radio]) -> Result<Self, SiteError> {
        if radios.len() > MAX_STATIONS {
            return Err(SiteError::TooManyStations(radios.len()));
        }
        for (index, radio) in radios.iter().enumerate() {
            let tx_power = radio.tx_power;
            let at_one_metre = tx_power - site.model.over(1.0, radio.channel.centre_ghz());
            if !tx_power.0.is_finite() || at_one_metre > Power::STRONGEST_SIGNAL {
                return Err(SiteError::TxPower {
                    index,
                    tx_power,
                    at_one_metre,
                });
            }
        }
        Ok(Self {
            site,
            radios,
            listeners: Places::new(radios.iter().map(|radio| radio.position))?,
        })
    }

    /// Every signal, by sender and then by listener.
    pub fn signals(&self, listening: Listening) -> Result<Vec<Signal>, SiteError> {
        self.of_all(|sender| self.signals_from(sender, listening))
    }

    /// Likewise, every signal of at least [`SIGNAL_FLOOR`] that overlaps its listener's channel,
    /// however little, or can leak into it. A sender's narrower PPDUs put more of their power there.
    pub fn coupled_signals(&self, leakage: Leakage) -> Result<Vec<Signal>, SiteError> {
        self.of_all(|sender| self.tuned_in(sender, |ours, theirs| leakage.couples(ours, theirs)))
    }

    fn of_all(&self, of_one: impl Fn(usize) -> Vec<Signal>) -> Result<Vec<Signal>, SiteError> {
        let mut signals = Vec::new();
        for sender in 0..self.radios.len() {
            let more = of_one(sender);
            if signals.len() + more.len() > MAX_SIGNALS {
                return Err(SiteError::TooManySignals);
            }
            signals.extend(more);
        }
        Ok(signals)
    }

    /// The signals of one sender, by listener; none if there is no such radio. A caller that
    /// shares the work among threads, or may cancel it, uses this.
    pub fn signals_from(&self, sender: usize, listening: Listening) -> Vec<Signal> {
        if listening == Listening::WholeBand {
            return self.tuned_in(sender, |ours, theirs| ours.band() == theirs.band());
        }
        let mut signals = self.tuned_in(sender, Channel::overlaps);
        signals.retain(|signal| {
            let [from, to] = [signal.from, signal.to].map(|at| self.radios[at as usize].channel);
            to.receives(from).in_channel(signal.power) >= SIGNAL_FLOOR
        });
        signals
    }

    /// The signals of `sender` at the listeners whose channel `goes_with` its own.
    fn tuned_in(&self, sender: usize, goes_with: impl Fn(Channel, Channel) -> bool) -> Vec<Signal> {
        let Some(radio) = self.radios.get(sender) else {
            return Vec::new();
        };
        let wanted = |listener: usize| {
            listener != sender && goes_with(self.radios[listener].channel, radio.channel)
        };
        let mut signals: Vec<Signal> = self
            .reached(radio, &self.listeners, wanted)
            .map(|(listener, power)| Signal {
                from: sender as u32,
                to: listener as u32,
                power,
            })
            .collect();
        signals.sort_unstable_by_key(|signal| signal.to);
        signals
    }

    /// For each of `places`, the strongest of the radios there, on any channel; `None` where none
    /// reaches [`SIGNAL_FLOOR`]. With APs for radios, this maps coverage and joins clients to APs.
    pub fn strongest_at(&self, places: &[Position]) -> Result<Vec<Option<Strongest>>, SiteError> {
        let mut strongest: Vec<Option<Strongest>> = vec![None; places.len()];
        let places = Places::new(places.iter().copied())?;
        for (radio, sender) in self.radios.iter().enumerate() {
            for (place, power) in self.reached(sender, &places, |_| true) {
                if strongest[place].is_none_or(|best| power > best.power) {
                    strongest[place] = Some(Strongest { radio, power });
                }
            }
        }
        Ok(strongest)
    }

    /// Those of `places` that are `wanted` and get at least [`SIGNAL_FLOOR`] from `sender`.
    fn reached(
        &self,
        sender: &Radio,
        places: &Places,
        wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (usize, Dbm)> {
        let site = self.site;
        let origin = sender.position.on_plan();
        let slope = site.model.at(sender.channel.centre_ghz());
        let view = View::new(&site.walls, origin, slope, sender.tx_power - SIGNAL_FLOOR);
        let near = places
            .tree
            .locate_within_distance(origin.to_floats(), view.reach_mm().powi(2));
        near.map(|place| &place.data)
            .filter(move |place| wanted(place.index))
            .filter_map(move |place| {
                let crossings = view.crossings(place.on_plan)?;
                let obstacles = site.with_floors(crossings, sender.position, place.position);
                let open = slope.over(sender.position.distance(place.position));
                let power = sender.tx_power - open - obstacles.loss;
                (power >= SIGNAL_FLOOR).then_some((place.index, power))
            })
    }
}

#[derive(Debug)]
struct Place {
    index: usize,
    position: Position,
    on_plan: Point,
}

#[derive(Debug)]
struct Places {
    tree: RTree<GeomWithData<[f64; 2], Place>>,
}

impl Places {
    fn new(positions: impl Iterator<Item = Position>) -> Result<Self, SiteError> {
        let mut places = Vec::new();
        for (index, position) in positions.enumerate() {
            if !position.is_valid() {
                return Err(SiteError::Position { index });
            }
            let on_plan = position.on_plan();
            let place = Place {
                index,
                position,
                on_plan,
            };
            places.push(GeomWithData::new(on_plan.to_floats(), place));
        }
        Ok(Self {
            tree: RTree::bulk_load(places),
        })
    }
}
