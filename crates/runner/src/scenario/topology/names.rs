//! Finding links and stations by name.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::error::{At, Result, refuse};
use crate::prose::nearest;
use crate::scenario::key_path::Owner;
use crate::scenario::value::{self, from_name, shown};

/// How many names an error offers.
const EXAMPLES: usize = 6;

pub type NamePair = (String, String);

pub fn read_pairs(value: &Value, owner: Owner) -> Result<Vec<NamePair>> {
    let pair = |item: &Value| match item.as_array().map(Vec::as_slice) {
        Some([a, b]) => Ok((value::name(a)?, value::name(b)?)),
        _ => refuse!(
            "{} is not a pair of {}s; write pairs as in [[1, 2], [2, 3]]",
            shown(item),
            owner.noun()
        ),
    };
    match value {
        Value::Null => Ok(Vec::new()),
        Value::Array(items) => items.iter().map(pair).collect(),
        other => pair(other).map(|pair| vec![pair]),
    }
}

pub fn written_pairs(pairs: &[NamePair]) -> Value {
    pairs
        .iter()
        .map(|(a, b)| json!([from_name(a), from_name(b)]))
        .collect()
}

/// Finds links or stations by name, and words the error when there is none.
pub struct NameIndex<'a> {
    owner: Owner,
    names: Vec<&'a str>,
    places: HashMap<&'a str, usize>,
}

impl<'a> NameIndex<'a> {
    pub fn new(owner: Owner, names: impl IntoIterator<Item = &'a String>) -> Self {
        let names: Vec<&str> = names.into_iter().map(String::as_str).collect();
        Self {
            owner,
            places: names.iter().copied().zip(0..).collect(),
            names,
        }
    }

    pub fn find(&self, name: &str) -> Result<usize> {
        if let Some(&place) = self.places.get(name) {
            return Ok(place);
        }
        let noun = self.owner.noun();
        if let Some(other) = nearest(name, self.names.iter().copied()) {
            refuse!("unknown {noun} `{name}`; did you mean `{other}`? Or add the {noun}");
        }
        let first = self.names[..self.names.len().min(EXAMPLES)].join(", ");
        let more = if self.names.len() > EXAMPLES {
            ", …"
        } else {
            ""
        };
        refuse!("unknown {noun} `{name}`; add it, or use one of {first}{more}")
    }

    pub fn pairs(&self, pairs: &[NamePair]) -> Result<Vec<(usize, usize)>> {
        let pair = |(a, b): &NamePair| {
            let place = format_args!("[{a}, {b}]");
            if a == b {
                let noun = self.owner.noun();
                refuse!("{place}: {noun} `{a}` is joined to itself; remove this self-loop");
            }
            Ok((self.find(a).at(place)?, self.find(b).at(place)?))
        };
        pairs.iter().map(pair).collect()
    }
}
