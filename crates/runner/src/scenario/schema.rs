//! The JSON Schema of a scenario, for editors. It describes the usual spellings only.

use serde_json::{Map, Value, json};

use super::key_path::Section;
use super::keys::{Key, Scope};
use super::keyword::Keyword;
use super::model::Model;
use super::value::closed_schema as closed;

fn of_key(key: Key) -> Value {
    let mut schema = key.schema();
    schema["description"] = key.spec().meaning.into();
    schema["default"] = key
        .default()
        .map_or(Value::Null, |setting| setting.written());
    schema
}

fn sections(include: impl Fn(Key) -> bool) -> Map<String, Value> {
    let section = |&(name, section): &(&str, Section)| {
        let keys = section.keys().filter(|&key| include(key));
        let keys: Map<_, _> = keys
            .map(|key| (key.spec().name.into(), of_key(key)))
            .collect();
        (!keys.is_empty()).then(|| (name.to_owned(), closed(keys)))
    };
    Section::WORDS.iter().filter_map(section).collect()
}

fn topology(name: &Value) -> Value {
    let pair = json!({"type": "array", "items": name, "minItems": 2, "maxItems": 2});
    let pairs = |meaning: &str| json!({"type": "array", "items": pair, "description": meaning});
    let table = |meaning: &str| json!({"type": ["string", "array"], "description": meaning});
    let route = json!({
        "type": "object",
        "required": ["from", "to"],
        "properties": {"name": name, "from": name, "to": name, "via": {"type": "array", "items": name}},
    });
    let formats: Vec<_> = dcf_graph::Format::ALL
        .iter()
        .map(|format| format.name())
        .collect();
    closed(json!({
        "links": {
            "type": ["integer", "array"],
            "items": {"anyOf": [name, route]},
            "description": "A count, a list of names, or links between stations",
        },
        "edges": pairs("Pairs of links that sense each other"),
        "hidden": pairs("Pairs of links that interfere, but whose senders do not hear each other"),
        "file": {"type": "string", "description": "A graph file or a table of places, relative to this one"},
        "format": {"enum": formats, "description": "How to read the file"},
        "builtin": {"type": "string", "description": "A built-in name such as ring:6"},
        "positions": table("A file or rows of link, tx_x, tx_y, rx_x, rx_y"),
        "stations": table("A file, names, or rows of name, x, y, z, role, ap"),
        "hears": {"anyOf": [{"const": "all"}, pairs("Pairs of stations that hear each other")]},
        "walls": table("A file or rows of x1, y1, x2, y2, loss_db"),
        "signals": table("A file or rows of from, to, rssi_dbm"),
        "clients_per_ap": {"type": "integer", "minimum": 1, "default": 1, "description": "For a table of access points alone"},
        "client_radius_m": {"type": "number", "default": 5, "description": "How far from its access point such a client may stand"},
    }))
}

pub fn schema() -> Value {
    let name = json!({"type": ["string", "number"]});
    let number = json!({"type": "number"});
    let own = json!({"type": "object", "additionalProperties": closed(sections(|key| key.spec().scope != Scope::Run))});
    let models: Vec<_> = Model::ALL.iter().map(|model| model.name()).collect();
    let range = closed(json!({"from": number, "to": number, "step": number}));

    let mut schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "dcfsim scenario",
        "type": "object",
        "additionalProperties": false,
        "anyOf": [{"required": ["topology"]}, {"required": ["sweep"]}],
        "definitions": {"own": own},
        "properties": {
            "name": name,
            "topology": {"anyOf": [{"type": "string"}, topology(&name)]},
            "models": {"type": "array", "items": {"enum": models}, "minItems": 1},
            "per_link": {"$ref": "#/definitions/own"},
            "per_station": {"$ref": "#/definitions/own"},
            "sweep": {"type": "object", "additionalProperties": {"anyOf": [{"type": ["array", "string"]}, range]}},
        },
    });
    for (section, keys) in sections(|_| true) {
        schema["properties"][section] = keys;
    }
    schema
}
