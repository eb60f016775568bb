//! A set of checked settings that can be laid over another: a file, a `--set`, or a sweep value.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::keys::{self, Key, SECTIONS};
use super::topology::{self, Topology};
use super::typed::{self, shown, spelling};
use crate::error::{At, Result, refuse};

/// Later entries win. Null puts the default back.
#[derive(Debug, Clone, Default)]
pub struct Settings(pub Vec<(Key, Value)>);

impl Settings {
    pub fn get(&self, key: Key) -> Option<&Value> {
        self.0
            .iter()
            .rfind(|entry| entry.0 == key)
            .map(|entry| &entry.1)
    }

    /// The settings as sections, in the table's order, without those left at null.
    pub fn written(&self) -> Map<String, Value> {
        let mut sections = Map::new();
        for &key in Key::ALL {
            if let Some(value) = self.get(key).filter(|value| !value.is_null()) {
                let section = sections.entry(key.spec().section).or_insert(Value::Null);
                section[key.spec().name] = value.clone();
            }
        }
        sections
    }

    /// Takes a whole section, or one `name` in it.
    fn assign(&mut self, section: &str, name: Option<&str>, value: &Value) -> Result<()> {
        if let Some(name) = name {
            let key = Key::find(section, name)?;
            self.0.push((key, key.spec().kind.read(value).at(key)?));
            return Ok(());
        }
        let first = self.0.len();
        for (name, value) in entries(value, section)? {
            self.assign(section, Some(name), value)?;
            if let [earlier @ .., (key, _)] = &self.0[first..]
                && earlier.iter().any(|(other, _)| other == key)
            {
                refuse!("{key} is given twice; keep one");
            }
        }
        Ok(())
    }
}

/// The entries of a mapping, or none if it was left empty.
pub fn entries<'a>(
    value: &'a Value,
    of: &str,
) -> Result<impl Iterator<Item = (&'a String, &'a Value)> + use<'a>> {
    if !value.is_null() && !value.is_object() {
        refuse!(
            "{of}: {} has no keys; write `{of}: {{KEY: VALUE}}`",
            shown(value)
        );
    }
    Ok(value.as_object().into_iter().flatten())
}

#[derive(Debug, Clone, Default)]
pub struct Overlay {
    pub settings: Settings,
    pub per_link: BTreeMap<String, Settings>,
    pub topology: Option<Arc<Topology>>,
}

/// The keys that `per_link` gives for every one of so many `links`.
pub fn overridden_keys(overlays: &[&Overlay], links: usize) -> Vec<Key> {
    let own = || overlays.iter().flat_map(|overlay| &overlay.per_link);
    if own().count() < links {
        return Vec::new();
    }
    let is_overridden = |key: &Key| {
        let givers = own().filter(|(_, settings)| settings.get(*key).is_some());
        givers.map(|(name, _)| name).collect::<BTreeSet<_>>().len() >= links
    };
    Key::ALL.iter().copied().filter(is_overridden).collect()
}

/// A dotted key, with each part in its own spelling.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct KeyPath(pub Vec<String>);

impl KeyPath {
    pub fn parse(typed: &str) -> Result<Self> {
        let mut parts: Vec<&str> = typed.split('.').map(str::trim).collect();
        let top = keys::top_key(parts.remove(0))?;
        let mut path = vec![top.to_owned()];
        let mut section = Some(top).filter(|top| SECTIONS.contains(top));
        if top == "per_link" && !parts.is_empty() {
            // A link's name may have dots, so the section is looked for from the end.
            let named = |part: &str| SECTIONS.iter().copied().find(|s| *s == spelling(part));
            let at = (1..parts.len())
                .rev()
                .take(2)
                .find(|&at| named(parts[at]).is_some());
            section = at.and_then(|at| named(parts[at]));
            if let (None, [_, .., last]) = (section, &parts[..])
                && let Some(key) = Key::named(last)
            {
                let link = parts[..parts.len() - 1].join(".");
                refuse!("unknown key `{typed}`; did you mean `per_link.{link}.{key}`?");
            }
            let link: Vec<_> = parts.drain(..at.unwrap_or(parts.len())).collect();
            path.push(link.join("."));
            path.extend(section.map(str::to_owned));
            parts.drain(..parts.len().min(1));
        }
        match (section, parts.join(".")) {
            (_, rest) if rest.is_empty() => {}
            (Some(section), name) => path.push(Key::find(section, &name)?.spec().name.into()),
            (None, name) if top == "topology" => {
                path.push(typed::word(&name.into(), topology::KEYS).at(top)?.into());
            }
            (None, _) => refuse!("unknown key `{typed}`; `{top}` has no keys inside it"),
        }
        Ok(Self(path))
    }

    pub fn top(&self) -> &str {
        &self.0[0]
    }

    /// Whether this is `other` or a key inside it.
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.starts_with(&other.0)
    }
}

impl std::fmt::Display for KeyPath {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.join("."))
    }
}

impl Overlay {
    /// Sets `path`. A part of the topology changes that of `base`; files are looked for in `folder`.
    pub fn assign(
        &mut self,
        path: &KeyPath,
        value: &Value,
        base: Option<&Topology>,
        folder: &Path,
    ) -> Result<()> {
        let parts: Vec<&str> = path.0.iter().map(String::as_str).collect();
        match parts[..] {
            ["topology"] => self.topology = Some(Arc::new(Topology::read(value, folder)?)),
            ["topology", part] => {
                let whole = with_part(base, part, value);
                self.topology = Some(Arc::new(Topology::read(&whole, folder)?));
            }
            ["per_link"] => {
                for (link, value) in entries(value, "per_link")? {
                    self.assign_link(link.trim(), &[], value)?;
                }
            }
            ["per_link", link, ref rest @ ..] => self.assign_link(link, rest, value)?,
            [section, ref name @ ..] if SECTIONS.contains(&section) => {
                self.settings
                    .assign(section, name.first().copied(), value)?;
            }
            _ => refuse!("`{path}` is the same for a whole run; give it one value"),
        }
        Ok(())
    }

    fn assign_link(&mut self, link: &str, path: &[&str], value: &Value) -> Result<()> {
        let place = format!("per_link.{link}");
        let settings = self.per_link.entry(link.to_owned()).or_default();
        if let [section, name @ ..] = path {
            settings
                .assign(section, name.first().copied(), value)
                .at(&place)?;
        } else {
            for (key, value) in entries(value, &place)? {
                let KeyPath(path) = KeyPath::parse(key).at(&place)?;
                if !SECTIONS.contains(&path[0].as_str()) {
                    refuse!(
                        "{place}: `{key}` cannot differ between links; move it to the top level"
                    );
                }
                settings
                    .assign(&path[0], path.get(1).map(String::as_str), value)
                    .at(&place)?;
            }
        }
        match settings.0.iter().find(|(key, _)| !key.spec().per_link) {
            Some((key, _)) => {
                refuse!("{place}: {key} cannot differ between links; move it to the top level")
            }
            None => Ok(()),
        }
    }

    /// The settings and `per_link`, as a scenario would give them.
    pub fn written(&self) -> Map<String, Value> {
        let mut document = self.settings.written();
        let mut links: Vec<_> = self.per_link.iter().collect();
        links.sort_by_key(|(name, _)| name.parse::<u64>().ok());
        let links = links
            .into_iter()
            .map(|(name, own)| (name.clone(), own.written().into()));
        if !self.per_link.is_empty() {
            document.insert("per_link".into(), Value::Object(links.collect()));
        }
        document
    }
}

/// The topology `base` with one of its keys changed. Another source of links replaces its own.
fn with_part(base: Option<&Topology>, part: &str, value: &Value) -> Value {
    let mut whole = match base.map(Topology::written) {
        Some(Value::Object(map)) => map,
        name => name
            .map(|name| ("builtin".to_owned(), name))
            .into_iter()
            .collect(),
    };
    let listed = |key: &str| ["links", "edges"].contains(&key);
    whole.retain(|key, _| part == "hidden" || key == "hidden" || (listed(key) && listed(part)));
    whole.insert(part.into(), value.clone());
    whole.into()
}
