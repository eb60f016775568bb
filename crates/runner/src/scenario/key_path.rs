//! Finding what a dotted key names, however it is spelt, or what was meant.

use std::fmt;

use super::keys::Key;
use super::keyword::{Keyword, keywords};
use super::value::spelling;
use crate::error::{At, Result, refuse};
use crate::prose::nearest;

keywords! {
    /// A group of settings.
    Section {
        Phy "phy",
        Mac "mac",
        Radio "radio",
        Traffic "traffic",
        Ideal "ideal",
        Run "run",
    }
}

keywords! {
    /// What can have settings of its own.
    Owner {
        Link "per_link",
        Station "per_station",
    }
}

keywords! {
    /// The keys of `topology`.
    Part {
        Links "links",
        Edges "edges",
        Hidden "hidden",
        File "file",
        Format "format",
        Positions "positions",
        Builtin "builtin",
        Stations "stations",
        Hears "hears",
        Walls "walls",
        Signals "signals",
        ClientsPerAp "clients_per_ap",
        ClientRadius "client_radius_m",
    }
}

keywords! {
    /// The other keys at the top of a scenario.
    Heading {
        Name "name",
        Topology "topology",
        Models "models",
        Sweep "sweep",
    }
}

impl Owner {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Link => "link",
            Self::Station => "station",
        }
    }
}

impl Section {
    pub fn keys(self) -> impl Iterator<Item = Key> {
        let all = Key::ALL.iter().copied();
        all.filter(move |key| key.spec().section == self.word())
    }

    pub fn find(self, typed: &str) -> Result<Key> {
        let name = spelling(typed);
        if let Some(key) = self.keys().find(|key| spelling(key.spec().name) == name) {
            return Ok(key);
        }
        let names: Vec<_> = self.keys().map(|key| key.spec().name).collect();
        let prefix = format!("{}.", self.word());
        refuse!(
            "unknown key `{prefix}{typed}`; {}",
            advice(typed, &prefix, &names)
        )
    }
}

impl Key {
    /// The key of that name, in whichever section.
    pub fn named(name: &str) -> Option<Self> {
        let name = spelling(name);
        let mut all = Self::ALL.iter().copied();
        all.find(|key| spelling(key.spec().name) == name)
    }
}

/// A key of that name in another section comes first, then what other tools mean by the name, then a
/// near key here, then one in another section.
fn advice(typed: &str, prefix: &str, here: &[&str]) -> String {
    if let Some(advice) = super::elsewhere::advice(typed).filter(|_| Key::named(typed).is_none()) {
        return advice.to_owned();
    }
    let named = |name: &str| Key::named(name).map(|key| key.to_string());
    let anywhere = Key::ALL.iter().map(|key| key.spec().name);
    let guess = named(typed)
        .or_else(|| spelt::<Part>(typed).map(|part| format!("topology.{}", part.word())))
        .or_else(|| nearest(typed, here.iter().copied()).map(|name| format!("{prefix}{name}")))
        .or_else(|| named(nearest(typed, anywhere)?));
    match guess {
        Some(guess) => format!("did you mean `{guess}`?"),
        None => format!("use one of {}", here.join(", ")),
    }
}

fn spelt<T: Keyword>(typed: &str) -> Option<T> {
    let typed = spelling(typed);
    let found = T::WORDS.iter().find(|(word, _)| spelling(word) == typed);
    found.map(|&(_, value)| value)
}

/// A whole section, or one key in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SettingPath {
    pub section: Section,
    pub key: Option<Key>,
}

impl SettingPath {
    fn parse(section: Section, rest: &[&str]) -> Result<Self> {
        let name = rest.join(".");
        let key = (!name.is_empty())
            .then(|| section.find(&name))
            .transpose()?;
        Ok(Self { section, key })
    }
}

/// What a dotted key names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum KeyPath {
    Name,
    Models,
    Sweep,
    Topology(Option<Part>),
    Setting(SettingPath),
    /// All of `per_link` or `per_station`.
    Owners(Owner),
    /// The settings of one link or station, or some of them.
    Own(Owner, String, Option<SettingPath>),
}

impl KeyPath {
    pub fn parse(typed: &str) -> Result<Self> {
        let parts: Vec<&str> = typed.split('.').map(str::trim).collect();
        let (top, rest) = (parts[0], &parts[1..]);
        if let Some(section) = spelt(top) {
            return SettingPath::parse(section, rest).map(Self::Setting);
        }
        if let Some(owner) = spelt(top) {
            return Self::owned(owner, typed);
        }
        let inner = rest.join(".");
        match spelt(top) {
            Some(Heading::Topology) if inner.is_empty() => Ok(Self::Topology(None)),
            Some(Heading::Topology) => {
                let part = Part::read(&inner.into()).at("topology")?;
                Ok(Self::Topology(Some(part)))
            }
            Some(heading) if !inner.is_empty() => {
                refuse!(
                    "unknown key `{typed}`; `{}` has no keys inside it",
                    heading.word()
                )
            }
            Some(Heading::Name) => Ok(Self::Name),
            Some(Heading::Models) => Ok(Self::Models),
            Some(Heading::Sweep) => Ok(Self::Sweep),
            None => {
                let all = [Heading::words(), Owner::words(), Section::words()].concat();
                refuse!("unknown key `{top}`; {}", advice(top, "", &all))
            }
        }
    }

    /// A name may have dots, so the section is looked for from the end.
    fn owned(owner: Owner, typed: &str) -> Result<Self> {
        let parts: Vec<&str> = typed.split('.').skip(1).collect();
        let name = |end: usize| parts[..end].join(".").trim().to_owned();
        let mut last_two = (1..parts.len()).rev().take(2);
        if let Some((at, section)) = last_two.find_map(|at| Some((at, spelt(parts[at])?))) {
            let path = SettingPath::parse(section, &parts[at + 1..])?;
            return Ok(Self::Own(owner, name(at), Some(path)));
        }
        match parts[..] {
            [] => Ok(Self::Owners(owner)),
            [_, .., last] if let Some(key) = Key::named(last) => refuse!(
                "unknown key `{typed}`; did you mean `{}.{}.{key}`?",
                owner.word(),
                name(parts.len() - 1)
            ),
            _ => Ok(Self::Own(owner, name(parts.len()), None)),
        }
    }

    /// Each part in its own spelling.
    pub fn parts(&self) -> Vec<&str> {
        let of_setting = |path: &SettingPath| {
            let name = path.key.map(|key| key.spec().name);
            [path.section.word()].into_iter().chain(name)
        };
        match self {
            Self::Name => vec![Heading::Name.word()],
            Self::Models => vec![Heading::Models.word()],
            Self::Sweep => vec![Heading::Sweep.word()],
            Self::Topology(part) => {
                let top = [Heading::Topology.word()].into_iter();
                top.chain(part.map(Part::word)).collect()
            }
            Self::Setting(path) => of_setting(path).collect(),
            Self::Owners(owner) => vec![owner.word()],
            Self::Own(owner, name, path) => {
                let top = [owner.word(), name].into_iter();
                top.chain(path.iter().flat_map(of_setting).map(|part| part as &str))
                    .collect()
            }
        }
    }

    pub fn is_topology(&self) -> bool {
        matches!(self, Self::Topology(_))
    }

    /// Whether this is `other` or a key inside it.
    pub fn is_within(&self, other: &Self) -> bool {
        self.parts().starts_with(&other.parts())
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.parts().join("."))
    }
}
