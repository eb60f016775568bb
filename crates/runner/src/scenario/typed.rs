//! Values as people type them, brought to one form: any letter case, quoted numbers, decimal commas.

use dcf_models::ideal::{Distribution, MixturePart};
use serde_json::{Value, json};

use super::yaml;
use crate::Error;
use crate::error::{At, Result, refuse, suggest};

/// What a key takes.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Flag,
    /// With the least and the most.
    Whole(u64, u64),
    /// With the least and the most.
    Number(f64, f64),
    Word(&'static [&'static str]),
    /// Checked once the standard is known.
    Rate,
    Rates,
    Distribution,
}

const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];

/// A key or keyword without its case, quotes and separators.
pub fn spelling(text: &str) -> String {
    let kept = |c: &char| !c.is_whitespace() && !"-_".contains(*c) && !QUOTES.contains(c);
    text.chars()
        .filter(kept)
        .flat_map(char::to_lowercase)
        .collect()
}

/// A value for a message, cut short if it is long.
pub fn shown(value: &Value) -> String {
    let text = text(value).unwrap_or_else(|| value.to_string());
    let short: String = text.chars().take(60).flat_map(printable).collect();
    if text.chars().count() > 60 {
        format!("`{short}…`")
    } else {
        format!("`{short}`")
    }
}

fn printable(c: char) -> Vec<char> {
    if c.is_control() {
        c.escape_default().collect()
    } else {
        vec![c]
    }
}

/// A scalar as text.
pub fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

/// The name of a link or scenario.
pub fn name(value: &Value) -> Result<String> {
    match text(value) {
        Some(name) if !name.is_empty() && !name.contains(char::is_control) => Ok(name),
        _ => refuse!("{} is not a name; give one line of text", shown(value)),
    }
}

pub fn number(value: &Value) -> Result<f64> {
    let typed = value.as_str().map(|text| text.trim().trim_matches(QUOTES));
    if let Some((whole, rest)) = typed.and_then(|text| text.split_once(',')) {
        let could_be_thousands = rest.len() == 3 && !whole.starts_with('0');
        if could_be_thousands && whole.parse::<u64>().is_ok() {
            refuse!(
                "{} is ambiguous; write {whole}{rest} or {whole}.{rest}",
                shown(value)
            );
        }
    }
    let parsed = typed.and_then(|text| text.replace(',', ".").replace('_', "").parse().ok());
    match value
        .as_f64()
        .or(parsed)
        .filter(|number| number.is_finite())
    {
        Some(number) => Ok(number),
        None => refuse!(
            "{} is not a number; give one such as 2 or 0.1, without a unit or %",
            shown(value)
        ),
    }
}

/// Whole numbers are written without a point, so that each number has one form.
pub fn from_number(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        json!(number as i64)
    } else {
        json!(number)
    }
}

fn whole(value: &Value, least: u64, most: u64) -> Result<Value> {
    let whole = match value.as_u64().or_else(|| text(value)?.parse().ok()) {
        Some(whole) => Some(whole),
        None => Some(number(value)?)
            .filter(|n| n.fract() == 0.0 && *n >= 0.0)
            .map(|n| n as u64),
    };
    match whole.filter(|whole| (least..=most).contains(whole)) {
        Some(whole) => Ok(whole.into()),
        None if most >= u64::from(u32::MAX) && whole.is_none_or(|whole| whole < least) => {
            refuse!(
                "{} is out of range; use a whole number from {least} up",
                shown(value)
            )
        }
        None => refuse!(
            "{} is out of range; use a whole number from {least} to {most}",
            shown(value)
        ),
    }
}

pub fn word(value: &Value, choices: &[&'static str]) -> Result<&'static str> {
    let typed = spelling(&text(value).unwrap_or_default());
    let typed = typed
        .trim_start_matches("ieee")
        .trim_start_matches("802")
        .trim_start_matches(['.', ',']);
    let matches = |choice: &&str| {
        let choice = spelling(choice);
        let letter = choice.strip_prefix("802.11");
        letter.map_or(choice == typed, |letter| {
            letter == typed.trim_start_matches("11")
        })
    };
    match choices.iter().copied().find(matches) {
        Some(choice) => Ok(choice),
        None => refuse!("{} is not known; {}", shown(value), suggest(typed, choices)),
    }
}

/// A list, one item, or items with commas, semicolons or spaces between them.
pub fn list(value: &Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items.clone(),
        Value::String(text) => {
            let marks: &[char] = if text.contains(';') {
                &[';']
            } else {
                &[',', ' ']
            };
            let items = text
                .split(marks)
                .map(str::trim)
                .filter(|item| !item.is_empty());
            items.map(Value::from).collect()
        }
        other => vec![other.clone()],
    }
}

const DISTRIBUTIONS: &str = "use uniform, exponential, fixed, {gamma: SHAPE} or \
    {mixture: [{weight: W, shape: K, mean: M}, …]}";

/// A distribution, with its one way of being written.
pub fn distribution(value: &Value) -> Result<(Distribution, Value)> {
    let only_entry = value
        .as_object()
        .filter(|map| map.len() == 1)
        .and_then(|map| map.iter().next());
    let (distribution, written) = match only_entry.map(|(key, inner)| (spelling(key), inner)) {
        Some((key, shape)) if key == "gamma" => {
            let shape = number(shape)?;
            (
                Distribution::Gamma { shape },
                json!({"gamma": from_number(shape)}),
            )
        }
        Some((key, Value::Array(parts))) if key == "mixture" => mixture(parts)?,
        _ => match (value, word(value, &["uniform", "exponential", "fixed"])) {
            (Value::Array(parts), _) => mixture(parts)?,
            (_, Ok(word @ "uniform")) => (Distribution::Uniform, word.into()),
            (_, Ok(word @ "exponential")) => (Distribution::Exponential, word.into()),
            (_, Ok(word)) => (Distribution::Fixed, word.into()),
            (_, Err(_)) => refuse!("{} is not a distribution; {DISTRIBUTIONS}", shown(value)),
        },
    };
    distribution.validate().map_err(Error::input)?;
    Ok((distribution, written))
}

fn mixture(parts: &[Value]) -> Result<(Distribution, Value)> {
    const FIELDS: [&str; 3] = ["weight", "shape", "mean"];
    let (mut read, mut written) = (Vec::new(), Vec::new());
    for part in parts {
        let Some(entries) = part.as_object() else {
            refuse!(
                "{} is not a part of a mixture; {DISTRIBUTIONS}",
                shown(part)
            );
        };
        let mut numbers = [1.0; 3];
        for (key, value) in entries {
            let field = word(&spelling(key).replace("gamma", "shape").into(), &FIELDS)?;
            let at = FIELDS.iter().position(|&other| other == field).unwrap_or(0);
            numbers[at] = number(value).at(field)?;
        }
        read.push(MixturePart::new(numbers[0], numbers[1], numbers[2]));
        let [weight, shape, mean] = numbers.map(from_number);
        written.push(json!({"weight": weight, "shape": shape, "mean": mean}));
    }
    Ok((Distribution::Mixture(read), json!({"mixture": written})))
}

impl Kind {
    /// The value in its one form. Null stands for the default.
    pub fn read(self, value: &Value) -> Result<Value> {
        let is_null = |text: &str| ["null", "none", "~"].contains(&spelling(text).as_str());
        if value.is_null() || value.as_str().is_some_and(is_null) {
            return Ok(Value::Null);
        }
        if value.is_array() && !matches!(self, Self::Rates | Self::Distribution) {
            refuse!(
                "{} is a list; give one value, or vary the key under `sweep` or with --sweep",
                shown(value)
            );
        }
        match self {
            Self::Flag => match spelling(&text(value).unwrap_or_default()).as_str() {
                "true" | "yes" | "on" | "1" => Ok(true.into()),
                "false" | "no" | "off" | "0" => Ok(false.into()),
                _ => refuse!(
                    "{} is neither true nor false; use one of those",
                    shown(value)
                ),
            },
            Self::Whole(least, most) => whole(value, least, most),
            Self::Number(least, most) => match number(value)? {
                number if number < least => {
                    refuse!("{} is too small; use {least} to {most}", shown(value))
                }
                number if number > most => {
                    refuse!(
                        "{} is over the limit of {most}; use {least} to {most}",
                        shown(value)
                    )
                }
                number => Ok(from_number(number)),
            },
            Self::Word(choices) => word(value, choices).map(Value::from),
            Self::Rate => number(value).map(from_number),
            Self::Rates => list(value)
                .iter()
                .map(|rate| Self::Rate.read(rate))
                .collect(),
            Self::Distribution => Ok(distribution(value)?.1),
        }
    }
}

/// A value from the command line: YAML if it has brackets, and otherwise the text itself.
pub fn argument(text: &str) -> Result<Value> {
    let text = text.trim();
    if text.starts_with(['[', '{', '"', '\'']) {
        yaml::parse(text)
    } else {
        Ok(text.into())
    }
}
