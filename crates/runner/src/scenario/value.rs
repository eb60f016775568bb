//! Values as people type them: any letter case, quoted numbers, decimal commas.

use serde_json::{Value, json};

use super::yaml;
use crate::error::{Result, refuse};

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

/// The name of a link, station or scenario.
pub fn name(value: &Value) -> Result<String> {
    // YAML reads a link named `null` as nothing.
    let typed = value.is_null().then(|| value.to_string());
    match typed.or_else(|| text(value)) {
        Some(name) if !name.is_empty() && !name.contains(char::is_control) => Ok(name),
        _ => refuse!("{} is not a name; give one line of text", shown(value)),
    }
}

/// Whether the value is one of YAML's or Python's ways to say "nothing".
pub fn is_null(value: &Value) -> bool {
    let spells_null = |text: &str| ["null", "none", "~"].contains(&spelling(text).as_str());
    value.is_null() || value.as_str().is_some_and(spells_null)
}

/// YAML's whole numbers in other bases, such as `0x10`.
fn in_other_base(text: &str) -> Option<f64> {
    let (prefix, digits) = text.split_at_checked(2)?;
    let (_, base) = [("0x", 16), ("0o", 8), ("0b", 2)]
        .into_iter()
        .find(|(known, _)| *known == prefix)?;
    u64::from_str_radix(digits, base).ok().map(|n| n as f64)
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
    let decimal = |text: &str| {
        let plain = text.replace(',', ".").replace('−', "-").replace('_', "");
        plain.parse().ok()
    };
    let parsed = typed.and_then(|text| decimal(text).or_else(|| in_other_base(text)));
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

pub fn whole(value: &Value, least: u64, most: u64) -> Result<u64> {
    // Wider than the result, so that too large a number is not taken for the largest.
    let whole = match value.as_u64().or_else(|| text(value)?.parse().ok()) {
        Some(whole) => Some(u128::from(whole)),
        None => Some(number(value)?)
            .filter(|n| n.fract() == 0.0 && *n >= 0.0)
            .map(|n| n as u128),
    };
    let narrowed = whole.and_then(|whole| u64::try_from(whole).ok());
    match narrowed.filter(|whole| (least..=most).contains(whole)) {
        Some(whole) => Ok(whole),
        None if most >= u64::from(u32::MAX) && whole.is_none_or(|whole| whole < least.into()) => {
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

/// The entries of a mapping, or none if it was left empty.
pub fn entries<'a>(
    value: &'a Value,
    of: &str,
) -> Result<impl Iterator<Item = (&'a String, &'a Value)> + use<'a>> {
    if !is_null(value) && !value.is_object() {
        refuse!(
            "{of}: {} has no keys; write `{of}: {{KEY: VALUE}}`",
            shown(value)
        );
    }
    Ok(value.as_object().into_iter().flatten())
}

/// A name that is a plain whole number is written as one.
pub fn from_name(name: &str) -> Value {
    let number = name.parse::<u32>().ok();
    let number = number.filter(|number| number.to_string() == name);
    number.map_or_else(|| name.into(), Value::from)
}

/// The schema of a mapping that has no other keys than these.
pub fn closed_schema(properties: impl Into<Value>) -> Value {
    json!({"type": "object", "properties": properties.into(), "additionalProperties": false})
}

/// A value given as text: YAML if it has brackets, and otherwise the text itself.
pub fn argument(text: &str) -> Result<Value> {
    let text = text.trim();
    if text.starts_with(['[', '{', '"', '\'']) {
        yaml::parse(text)
    } else {
        Ok(text.into())
    }
}
