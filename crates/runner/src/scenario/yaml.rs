//! Reading YAML. The rest of the crate sees only JSON values, so the parser can be replaced.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::error::{Error, Result, refuse};

const MAX_DEPTH: usize = 32;
/// The parser holds some 200 bytes for each value.
const MAX_VALUES: usize = 2_000_000;
/// Aliases may repeat long texts; this many bytes count as one value.
const BYTES_PER_VALUE: usize = 64;
const TOO_LARGE: &str = "the scenario has more than the limit of 2,000,000 values once its aliases \
    are expanded; remove aliases, and put long edge lists in a graph file";
const TWICE: &str = "is given twice";
const TOO_DEEP: &str = "the scenario is nested deeper than the limit of 32 levels; flatten it";

/// A scalar comes back as a number only if that is written as it was typed. Any other, such as
/// `1.10` or `0x10`, stays text, since it may be a name. Where a number is wanted, it is read then.
pub fn parse(text: &str) -> Result<Value> {
    check_size(text)?;
    let plain = with_plain_spaces(text);
    let shape = read(&plain, None).map_err(|error| explain(text, &error.to_string()))?;
    let spelt = read(&plain, Some(&shape)).map_err(Error::input)?;
    Ok(with_merges(spelt))
}

/// Whether any YAML parser reads `text` back as that text.
pub fn is_plain_text(text: &str) -> bool {
    read(text, None).is_ok_and(|value| value == text)
}

/// The parser gives a scalar's spelling only if asked for it, which takes knowing from a first
/// reading, the `shape`, where the scalars are.
fn read(text: &str, shape: Option<&Value>) -> Result<Value, serde_yaml::Error> {
    let reader = Reader {
        left: &Cell::new(MAX_VALUES),
        depth: 0,
        shape,
        in_list: false,
    };
    reader.deserialize(serde_yaml::Deserializer::from_str(text))
}

fn explain(text: &str, error: &str) -> Error {
    let indents_with = |blank| text.lines().any(|line| line.starts_with(blank));
    Error::input(if error.contains(TOO_DEEP) {
        TOO_DEEP.into()
    } else if error.contains(TOO_LARGE) || error.contains("repetition limit") {
        TOO_LARGE.into()
    } else if error.contains(TWICE) {
        format!("{error}; merge the two")
    } else if indents_with('\t') && indents_with(' ') {
        format!(
            "{error}; some lines are indented with tabs and others with spaces, so use only one"
        )
    } else {
        format!(
            "{error}; correct the YAML there: check indentation, brackets and quotes, and that a \
             space follows each colon"
        )
    })
}

/// Lays each mapping over the one that its `<<` key names.
fn with_merges(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(with_merges).collect(),
        Value::Object(entries) => {
            let (mut merged, mut own) = (Map::new(), Map::new());
            for (key, value) in entries {
                match with_merges(value) {
                    Value::Object(base) if key == "<<" => merged.extend(base),
                    value => drop(own.insert(key, value)),
                }
            }
            merged.extend(own);
            merged.into()
        }
        scalar => scalar,
    }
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

#[derive(Clone, Copy)]
struct Reader<'a> {
    left: &'a Cell<usize>,
    depth: usize,
    /// What the first reading found here.
    shape: Option<&'a Value>,
    in_list: bool,
}

impl<'a> Reader<'a> {
    fn inner(self, shape: Option<&'a Value>, in_list: bool) -> Self {
        Self {
            depth: self.depth + 1,
            shape,
            in_list,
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
        if self.depth > MAX_DEPTH {
            return Err(de::Error::custom(TOO_DEEP));
        }
        let scalar = self.shape.filter(|shape| match shape {
            Value::Number(_) | Value::Bool(_) | Value::String(_) => true,
            // In a list, `null` may be a name.
            Value::Null => self.in_list,
            Value::Array(_) | Value::Object(_) => false,
        });
        let Some(scalar) = scalar else {
            return source.deserialize_any(self);
        };
        let typed = source.deserialize_str(self)?;
        let as_written = scalar.to_string();
        let is_faithful = !scalar.is_string() && (typed == as_written || typed == "");
        Ok(if is_faithful { scalar.clone() } else { typed })
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a plain value")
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

    fn visit_i128<E>(self, number: i128) -> Result<Value, E> {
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
        let reader = |at: usize| self.inner(self.shape.and_then(|shape| shape.get(at)), true);
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(reader(list.len()))? {
            list.push(item);
        }
        list.shrink_to_fit();
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut map = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            self.spend(1 + key.len() / BYTES_PER_VALUE)?;
            let shape = self.shape.and_then(|shape| shape.get(&key));
            let value = entries.next_value_seed(self.inner(shape, false))?;
            if map.contains_key(&key) {
                return Err(de::Error::custom(format!("`{key}` {TWICE}")));
            }
            map.insert(key, value);
        }
        Ok(map.into())
    }
}
