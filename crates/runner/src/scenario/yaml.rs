//! YAML in and out. The rest of the crate sees only JSON values, so the parser can be replaced.

use std::cell::Cell;
use std::fmt::{self, Write};

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::Error;
use crate::error::{Result, refuse};

const MAX_DEPTH: usize = 32;
/// The parser holds some 200 bytes for each value.
const MAX_VALUES: usize = 2_000_000;
/// Aliases may repeat long texts; this many bytes count as one value.
const BYTES_PER_VALUE: usize = 64;
const TOO_LARGE: &str = "the scenario has more than the limit of 2,000,000 values once its aliases \
    are expanded; remove aliases, and put long edge lists in a graph file";
const TWICE: &str = "is given twice";
const TOO_DEEP: &str = "the scenario is nested deeper than the limit of 32 levels; flatten it";

pub fn parse(text: &str) -> Result<Value> {
    check_size(text)?;
    let left = Cell::new(MAX_VALUES);
    let reader = Reader {
        left: &left,
        depth: 0,
        expects: Expects::Anything,
    };
    let plain = with_plain_spaces(text);
    let indents_with = |blank| text.lines().any(|line| line.starts_with(blank));
    (reader.deserialize(serde_yaml::Deserializer::from_str(&plain))).map_err(|error| {
        let error = error.to_string();
        match [TOO_LARGE, TOO_DEEP]
            .into_iter()
            .find(|limit| error.contains(limit))
        {
            Some(limit) => Error::input(limit),
            None if error.contains("repetition limit") => Error::input(TOO_LARGE),
            None if error.contains(TWICE) => Error::input(format!("{error}; merge the two")),
            None if indents_with('\t') && indents_with(' ') => Error::input(format!(
                "{error}; some lines are indented with tabs and others with spaces, so use only one"
            )),
            None => Error::input(format!(
                "{error}; correct the YAML there: check indentation, brackets and quotes, and \
                 that a space follows each colon"
            )),
        }
    })
}

/// The parser reads a whole document before it checks anything, and slows down on deep brackets.
fn check_size(text: &str) -> Result<()> {
    let (mut marks, mut depth) = (0, 0usize);
    for line in text
        .lines()
        .filter(|line| !line.trim_start().starts_with('#'))
    {
        for byte in line.bytes() {
            marks += usize::from(b",:[{-?".contains(&byte));
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            // Brackets inside names count too, hence the slack.
            if depth > 30 * MAX_DEPTH {
                refuse!("{TOO_DEEP}");
            }
        }
    }
    if marks > MAX_VALUES || text.len() > MAX_VALUES * BYTES_PER_VALUE / 4 {
        refuse!("{TOO_LARGE}");
    }
    Ok(())
}

/// YAML forbids the tabs and no-break spaces that editors and web pages indent with.
fn with_plain_spaces(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.lines().filter(|line| !line.starts_with("```")) {
        let rest = line.trim_start_matches([' ', '\t', '\u{a0}']);
        for blank in line[..line.len() - rest.len()].chars() {
            plain.push_str(if blank == '\t' { "    " } else { " " });
        }
        plain.push_str(&rest.replace(":\u{a0}", ": ").replace("-\t", "- "));
        plain.push('\n');
    }
    plain
}

/// A name such as `1.10` or `no` must stay as it was typed.
#[derive(Clone, Copy, PartialEq)]
enum Expects {
    Anything,
    Name,
    Names,
    PairsOfNames,
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    left: &'a Cell<usize>,
    depth: usize,
    expects: Expects,
}

impl Reader<'_> {
    fn inner(self, expects: Expects) -> Self {
        let depth = self.depth + 1;
        Self {
            depth,
            expects,
            ..self
        }
    }

    fn spend<E: de::Error>(self, values: usize) -> Result<(), E> {
        let left = self.left.get().checked_sub(values);
        self.left.set(left.ok_or_else(|| E::custom(TOO_LARGE))?);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<Value, D::Error> {
        self.spend(1)?;
        match self.expects {
            _ if self.depth > MAX_DEPTH => Err(de::Error::custom(TOO_DEEP)),
            Expects::Name => source.deserialize_str(self),
            _ => source.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.expects == Expects::Name {
            "a name"
        } else {
            "a plain value"
        })
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(flag.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u128<E>(self, number: u128) -> Result<Value, E> {
        Ok((number as f64).into())
    }

    /// JSON has no infinity, and would turn it into null, which means "the default".
    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(if number.is_finite() {
            number.into()
        } else {
            number.to_string().into()
        })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.spend(text.len() / BYTES_PER_VALUE)?;
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let reader = self.inner(match self.expects {
            Expects::PairsOfNames => Expects::Names,
            Expects::Names => Expects::Name,
            _ => Expects::Anything,
        });
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(reader)? {
            list.push(item);
        }
        list.shrink_to_fit();
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let (mut map, mut merged) = (Map::new(), Map::new());
        while let Some(Value::String(key)) = entries.next_key_seed(self.inner(Expects::Name))? {
            let expects = match key.to_lowercase().as_str() {
                "links" => Expects::Names,
                "edges" | "hidden" => Expects::PairsOfNames,
                _ => Expects::Anything,
            };
            match entries.next_value_seed(self.inner(expects))? {
                Value::Object(base) if key == "<<" => merged.extend(base),
                _ if map.contains_key(&key) => {
                    return Err(de::Error::custom(format!("`{key}` {TWICE}")));
                }
                value => drop(map.insert(key, value)),
            }
        }
        merged.extend(map);
        Ok(merged.into())
    }
}

/// A value on one line.
pub fn inline(value: &Value) -> String {
    let joined = |parts: Vec<String>| parts.join(", ");
    match value {
        Value::String(text) => quoted_if_needed(text),
        Value::Array(items) => format!("[{}]", joined(items.iter().map(inline).collect())),
        Value::Object(map) => {
            let entry = |(key, value): (&String, _)| format!("{}: {}", name(key), inline(value));
            format!("{{{}}}", joined(map.iter().map(entry).collect()))
        }
        other => other.to_string(),
    }
}

fn quoted_if_needed(text: &str) -> String {
    let safe = |c: char| c.is_alphanumeric() || "._-/".contains(c);
    let plain = text.starts_with(char::is_alphanumeric) && text.chars().all(safe);
    if plain && parse(text).is_ok_and(|value| value == text) {
        text.to_owned()
    } else {
        Value::from(text).to_string()
    }
}

/// Keys are always read as text, so digits need no quotes.
fn name(key: &str) -> String {
    let digits = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_digit());
    if digits {
        key.to_owned()
    } else {
        quoted_if_needed(key)
    }
}

/// A document whose top two levels are blocks, as is any list too long for a line.
pub fn write(document: &Map<String, Value>) -> String {
    let mut text = String::new();
    for (key, value) in document {
        let Some(section) = value.as_object().filter(|section| !section.is_empty()) else {
            let _ = writeln!(text, "{}: {}", name(key), inline(value));
            continue;
        };
        let _ = writeln!(text, "{}:", name(key));
        for (key, value) in section {
            let line = inline(value);
            let _ = match value.as_array().filter(|_| line.len() > 90) {
                None => writeln!(text, "  {}: {line}", name(key)),
                Some(items) => {
                    let lines: String = items
                        .iter()
                        .map(|i| format!("\n    - {}", inline(i)))
                        .collect();
                    writeln!(text, "  {}:{lines}", name(key))
                }
            };
        }
    }
    text
}
