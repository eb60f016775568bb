//! Links, their stations, and who hears whom.

use std::collections::HashSet;

use crate::profile::Rules;
use crate::wire::TCP_HEADERS_BYTES;
use crate::wiring::{Heard, Wiring};
use crate::{Exchange, LinkSettings, Profile, SettingsError, Traffic};

/// As many as the timers can number.
const MAX_LINKS: usize = 200_000;

/// One end of a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Station {
    link: usize,
    is_receiver: bool,
}

impl Station {
    /// The station that sends the data of `link`.
    pub fn sender(link: usize) -> Self {
        Self {
            link,
            is_receiver: false,
        }
    }

    /// The station that receives the data of `link`.
    pub fn receiver(link: usize) -> Self {
        Self::sender(link).partner()
    }

    /// The other end of the link.
    pub fn partner(self) -> Self {
        Self {
            link: self.link,
            is_receiver: !self.is_receiver,
        }
    }

    /// The index of its link.
    pub fn link(self) -> usize {
        self.link
    }

    /// Whether it is its link's receiver.
    pub fn is_receiver(self) -> bool {
        self.is_receiver
    }

    /// Senders come first, so that a run in which receivers are passive touches half the memory.
    pub(crate) fn at(index: usize, links: usize) -> Self {
        match index.checked_sub(links) {
            None => Self::sender(index),
            Some(link) => Self::receiver(link),
        }
    }
}

/// A power ratio, held in hundredths of a decibel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decibels(pub(crate) i16);

impl Decibels {
    /// A ratio of one.
    pub const ZERO: Self = Self(0);

    /// The nearest ratio to `decibels` within ±320 dB.
    pub fn new(decibels: f64) -> Self {
        Self((decibels.clamp(-320.0, 320.0) * 100.0).round() as i16)
    }
}

/// How one station hears another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reception {
    pub(crate) power: Decibels,
    pub(crate) decodable: bool,
}

impl Reception {
    /// Frames can be decoded. The power is 0 dB.
    pub const DECODED: Self = Self {
        power: Decibels::ZERO,
        decodable: true,
    };
    /// Frames are heard as energy only. The power is 0 dB.
    pub const SENSED: Self = Self {
        power: Decibels::ZERO,
        decodable: false,
    };

    /// The same reception at another power, relative to any level that the listener's other
    /// receptions share.
    pub fn with_power(self, power: Decibels) -> Self {
        Self { power, ..self }
    }
}

/// Why a network cannot be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// There are no links, or too many.
    #[error("a network needs 1 to {MAX_LINKS} links")]
    LinkCount,
    /// A link's settings are out of range.
    #[error("link `{0}`: {field}: {1}", field = .1.field)]
    Settings(String, SettingsError),
    /// Two links share a name, and so would share their random numbers.
    #[error("two links are named `{0}`; rename one")]
    RepeatedName(String),
    /// Two links use different PHYs.
    #[error("links `{0}` and `{1}` use different standards; give them the same, or part them")]
    MixedStandards(String, String),
    /// A station is said to hear itself, or belongs to no link.
    #[error("{0:?} cannot hear {1:?}; name two different stations of links already added")]
    BadPair(Station, Station),
}

/// Collects the links of a [`Network`] and who hears whom.
#[derive(Debug, Clone)]
pub struct NetworkBuilder {
    profile: Profile,
    names: Vec<String>,
    settings: Vec<LinkSettings>,
    /// For each link's sender and receiver, what it hears. A talker is 2 × link + (0 or 1).
    heard: Vec<[Vec<Heard>; 2]>,
    bad_pair: Option<(Station, Station)>,
}

impl NetworkBuilder {
    /// Starts a network without links.
    pub fn new(profile: Profile) -> Self {
        Self {
            profile,
            names: Vec::new(),
            settings: Vec::new(),
            heard: Vec::new(),
            bad_pair: None,
        }
    }

    /// Adds a link and returns its index. Its random numbers depend on `name`, not on the index.
    /// Its stations hear nobody yet, not even each other.
    pub fn add_link(&mut self, name: &str, settings: LinkSettings) -> usize {
        self.names.push(name.to_owned());
        self.settings.push(settings);
        self.heard.push(Default::default());
        self.names.len() - 1
    }

    /// Lets `listener` hear `talker`. Of two calls for the same pair, the later counts.
    pub fn hear(&mut self, listener: Station, talker: Station, reception: Reception) {
        if listener == talker || listener.link.max(talker.link) >= self.heard.len() {
            self.bad_pair = Some((listener, talker));
            return;
        }
        let talker = 2 * talker.link as u32 + u32::from(talker.is_receiver);
        self.heard[listener.link][usize::from(listener.is_receiver)]
            .push(Heard { talker, reception });
    }

    /// Lets two stations hear each other alike.
    pub fn join(&mut self, a: Station, b: Station, reception: Reception) {
        self.hear(a, b, reception);
        self.hear(b, a, reception);
    }

    /// Checks the network and lays it out for the engine.
    pub fn build(self) -> Result<Network, NetworkError> {
        if let Some((listener, talker)) = self.bad_pair {
            return Err(NetworkError::BadPair(listener, talker));
        }
        if !(1..=MAX_LINKS).contains(&self.names.len()) {
            return Err(NetworkError::LinkCount);
        }
        let (standard, mut seen) = (self.settings[0].phy.standard(), HashSet::new());
        for (name, settings) in self.names.iter().zip(&self.settings) {
            if !seen.insert(name) {
                return Err(NetworkError::RepeatedName(name.clone()));
            }
            (settings.check()).map_err(|error| NetworkError::Settings(name.clone(), error))?;
            if settings.phy.standard() != standard {
                let first = self.names[0].clone();
                return Err(NetworkError::MixedStandards(first, name.clone()));
            }
        }
        let (roles, role_of) = roles(&self.settings, self.profile);
        Ok(Network {
            rules: Rules::new(standard, self.profile),
            wiring: Wiring::new(&self.settings, by_station(self.heard)),
            names: self.names,
            roles,
            role_of,
        })
    }
}

/// Each station's talkers, by the engine's station indices, sorted and free of repeats.
fn by_station(heard: Vec<[Vec<Heard>; 2]>) -> Vec<Vec<Heard>> {
    let links = heard.len() as u32;
    let (mut all, receivers): (Vec<_>, Vec<_>) = heard.into_iter().map(|[s, r]| (s, r)).unzip();
    all.extend(receivers);
    for list in &mut all {
        for entry in list.iter_mut() {
            entry.talker = entry.talker / 2 + entry.talker % 2 * links;
        }
        list.reverse();
        list.sort_by_key(|entry| entry.talker);
        list.dedup_by_key(|entry| entry.talker);
    }
    all
}

/// The settings and exchange of the stations that contend alike.
#[derive(Debug, Clone)]
pub(crate) struct Role {
    pub settings: LinkSettings,
    pub exchange: Exchange,
}

/// The roles, and that of each station that may contend: all senders, and with TCP all receivers.
fn roles(links: &[LinkSettings], profile: Profile) -> (Vec<Role>, Vec<u32>) {
    let any_tcp = (links.iter()).any(|link| matches!(link.traffic, Traffic::Tcp { .. }));
    let reverse = links.iter().filter(|_| any_tcp).map(|link| LinkSettings {
        msdu_bytes: TCP_HEADERS_BYTES,
        ..*link
    });
    let (mut roles, mut role_of) = (Vec::<Role>::new(), Vec::new());
    for settings in links.iter().copied().chain(reverse) {
        if roles.last().is_none_or(|role| role.settings != settings) {
            let exchange = Exchange::new(&settings, profile);
            roles.push(Role { settings, exchange });
        }
        role_of.push(roles.len() as u32 - 1);
    }
    (roles, role_of)
}

/// Links and who hears whom, ready to be simulated any number of times.
#[derive(Debug, Clone)]
pub struct Network {
    pub(crate) rules: Rules,
    pub(crate) names: Vec<String>,
    pub(crate) roles: Vec<Role>,
    pub(crate) role_of: Vec<u32>,
    pub(crate) wiring: Wiring,
}

impl Network {
    /// The number of links.
    pub fn links(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn role(&self, station: usize) -> &Role {
        &self.roles[self.role_of[station] as usize]
    }
}
