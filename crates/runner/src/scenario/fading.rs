//! Fading, as scenarios give it.

use dcf_radio::Fading;
use serde_json::{Value, json};

use super::keyword::{Keyword, keywords};
use super::kind::Kind;
use super::value::{closed_schema, from_number, number, shown, spelling, text};
use crate::error::{At, Error, Result, refuse};

keywords! {
    Plain {
        None "none" | "off" | "false",
        Rayleigh "rayleigh",
    }
}

keywords! {
    Family {
        Nakagami "nakagami",
        Sigma "sigma_db",
    }
}

/// The only key of a mapping, with its value. A shell makes `{a: 1}` easy to type as `a=1`.
fn only_entry(value: &Value) -> Option<(String, Value)> {
    if let Some(entries) = value.as_object() {
        let (key, inner) = entries.iter().next().filter(|_| entries.len() == 1)?;
        return match (inner, key.contains([':', '='])) {
            (Value::Null, true) => only_entry(&key.as_str().into()),
            _ => Some((key.clone(), inner.clone())),
        };
    }
    let text = text(value)?;
    let (key, inner) = text.split_once([':', '='])?;
    Some((spelling(key), inner.into()))
}

pub struct AnyFading;

impl Kind<Fading> for AnyFading {
    fn read(&self, value: &Value) -> Result<Fading> {
        let family = |(key, inner): (String, _)| Some((Family::read(&key.into()).ok()?, inner));
        let fading = match (only_entry(value).and_then(family), Plain::read(value)) {
            (Some((family, parameter)), _) => {
                let parameter = number(&parameter).at(family.word())?;
                match family {
                    Family::Nakagami => Fading::Nakagami(parameter),
                    Family::Sigma => Fading::SigmaDb(parameter),
                }
            }
            (None, Ok(Plain::None)) => Fading::None,
            (None, Ok(Plain::Rayleigh)) => Fading::RAYLEIGH,
            (None, Err(_)) => refuse!(
                "{} is not a kind of fading; use none, rayleigh, {{nakagami: M}} or {{sigma_db: S}}",
                shown(value)
            ),
        };
        fading.check().map_err(Error::input)?;
        Ok(fading)
    }

    fn written(&self, fading: &Fading) -> Value {
        match *fading {
            _ if *fading == Fading::RAYLEIGH => Plain::Rayleigh.word().into(),
            Fading::Nakagami(m) => json!({Family::Nakagami.word(): from_number(m)}),
            Fading::SigmaDb(sigma) => json!({Family::Sigma.word(): from_number(sigma)}),
            _ => Plain::None.word().into(),
        }
    }

    fn schema(&self) -> Value {
        let number = json!({"type": "number"});
        json!({"anyOf": [
            {"enum": Plain::words()},
            closed_schema(json!({"nakagami": number, "sigma_db": number})),
            {"type": "null"},
        ]})
    }
}
