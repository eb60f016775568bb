//! Writing YAML that reads back as the same values.

use std::fmt::Write;

use serde_json::{Map, Value};

use super::yaml::is_plain_text;

/// A longer list gets a line for each item.
const LONGEST_LINE: usize = 90;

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
    if plain && is_plain_text(text) {
        return text.to_owned();
    }
    // JSON's quoting, but YAML also folds or forbids some characters that JSON leaves bare.
    let is_fragile = |c: char| {
        c.is_control() || (c.is_whitespace() && c != ' ') || "\u{feff}\u{fffe}\u{ffff}".contains(c)
    };
    let escaped = |c: char| match is_fragile(c) {
        true => format!("\\u{:04x}", u32::from(c)),
        false => c.to_string(),
    };
    Value::from(text).to_string().chars().map(escaped).collect()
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
            let _ = match value.as_array().filter(|_| line.len() > LONGEST_LINE) {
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
