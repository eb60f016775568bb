//! The JSON Schema of a scenario, for editors. It describes the usual spellings only.

use serde_json::{Map, Value, json};

use super::keys::{Key, SECTIONS};
use super::typed::Kind;
use crate::Model;

fn closed(properties: impl Into<Value>) -> Value {
    json!({"type": "object", "properties": properties.into(), "additionalProperties": false})
}

fn of_key(key: Key) -> Value {
    let number = json!({"type": "number"});
    let mut schema = match key.spec().kind {
        Kind::Flag => json!({"type": ["boolean", "null"]}),
        Kind::Whole(least, most) => {
            json!({"type": ["integer", "null"], "minimum": least, "maximum": most})
        }
        Kind::Number(least, most) => {
            json!({"type": ["number", "null"], "minimum": least, "maximum": most})
        }
        Kind::Word(choices) => json!({"enum": choices}),
        Kind::Rate => json!({"type": ["number", "null"]}),
        Kind::Rates => json!({"type": ["array", "null"], "items": number, "minItems": 1}),
        Kind::Distribution => {
            let part = closed(json!({"weight": number, "shape": number, "mean": number}));
            json!({"anyOf": [
                {"enum": ["uniform", "exponential", "fixed"]},
                closed(json!({"gamma": number, "mixture": {"type": "array", "items": part}})),
            ]})
        }
    };
    schema["description"] = key.spec().meaning.into();
    schema["default"] = key.default().clone();
    schema
}

fn sections(include: impl Fn(Key) -> bool) -> Map<String, Value> {
    let section = |&section: &&str| {
        let keys = Key::in_section(section).filter(|&key| include(key));
        let keys: Map<_, _> = keys
            .map(|key| (key.spec().name.into(), of_key(key)))
            .collect();
        (!keys.is_empty()).then(|| (section.to_owned(), closed(keys)))
    };
    SECTIONS.iter().filter_map(section).collect()
}

pub fn schema() -> Value {
    let (name, number) = (
        json!({"type": ["string", "number"]}),
        json!({"type": "number"}),
    );
    let row = |length: usize| json!({"type": "array", "items": name, "minItems": length, "maxItems": length});
    let pairs = |meaning: &str| json!({"type": "array", "items": row(2), "description": meaning});
    let topology = closed(json!({
        "links": {"type": ["integer", "array"], "items": name, "description": "A count, or a list of names"},
        "edges": pairs("Pairs of links that sense each other"),
        "hidden": pairs("Pairs of links that interfere, but whose senders do not hear each other"),
        "file": {"type": "string", "description": "A graph file, relative to this one"},
        "builtin": {"type": "string", "description": "A built-in name such as ring:6"},
        "positions": {"type": ["string", "array"], "items": row(5), "description": "A table of link, tx_x, tx_y, rx_x, rx_y"},
    }));
    let models: Vec<_> = Model::ALL.iter().map(|model| model.name()).collect();
    let range = closed(json!({"from": number, "to": number, "step": number}));

    let mut schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "dcfsim scenario",
        "type": "object",
        "additionalProperties": false,
        "anyOf": [{"required": ["topology"]}, {"required": ["sweep"]}],
        "properties": {
            "name": name,
            "topology": {"anyOf": [{"type": "string"}, topology]},
            "models": {"type": "array", "items": {"enum": models}, "minItems": 1},
            "per_link": {"type": "object", "additionalProperties": closed(sections(|key| key.spec().per_link))},
            "sweep": {"type": "object", "additionalProperties": {"anyOf": [{"type": ["array", "string"]}, range]}},
        },
    });
    for (section, keys) in sections(|_| true) {
        schema["properties"][section] = keys;
    }
    schema
}
