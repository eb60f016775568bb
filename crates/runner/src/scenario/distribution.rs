//! The distributions of the ideal model, as scenarios give them.

use dcf_models::ideal::{Distribution, MixturePart};
use serde_json::{Value, json};

use super::keyword::{Keyword, keywords};
use super::kind::Kind;
use super::value::{closed_schema, from_number, number, shown, spelling};
use crate::error::{At, Error, Result, refuse};

const FORMS: &str = "use uniform, exponential, fixed, {gamma: SHAPE} or \
    {mixture: [{weight: W, shape: K, mean: M}, …]}";

keywords! {
    Plain {
        Uniform "uniform",
        Exponential "exponential",
        Fixed "fixed",
    }
}

keywords! {
    Field {
        Weight "weight",
        Shape "shape" | "gamma",
        Mean "mean",
    }
}

fn mixture_part(value: &Value) -> Result<MixturePart> {
    let Some(entries) = value.as_object() else {
        refuse!("{} is not a part of a mixture; {FORMS}", shown(value));
    };
    let mut part = MixturePart::new(1.0, 1.0, 1.0);
    for (key, value) in entries {
        let field = Field::read(&key.as_str().into())?;
        let number = number(value).at(field.word())?;
        match field {
            Field::Weight => part.weight = number,
            Field::Shape => part.shape = number,
            Field::Mean => part.mean = number,
        }
    }
    Ok(part)
}

fn mixture(parts: &[Value]) -> Result<Distribution> {
    let parts = parts.iter().map(mixture_part);
    parts.collect::<Result<_>>().map(Distribution::Mixture)
}

pub struct AnyDistribution;

impl Kind<Distribution> for AnyDistribution {
    fn read(&self, value: &Value) -> Result<Distribution> {
        let only_entry = value
            .as_object()
            .filter(|entries| entries.len() == 1)
            .and_then(|entries| entries.iter().next())
            .map(|(key, inner)| (spelling(key), inner));
        let distribution = match (only_entry, value) {
            (Some((key, shape)), _) if key == "gamma" => Distribution::Gamma {
                shape: number(shape)?,
            },
            (Some((key, Value::Array(parts))), _) if key == "mixture" => mixture(parts)?,
            (_, Value::Array(parts)) => mixture(parts)?,
            _ => match Plain::read(value) {
                Ok(Plain::Uniform) => Distribution::Uniform,
                Ok(Plain::Exponential) => Distribution::Exponential,
                Ok(Plain::Fixed) => Distribution::Fixed,
                Err(_) => refuse!("{} is not a distribution; {FORMS}", shown(value)),
            },
        };
        distribution.validate().map_err(Error::input)?;
        Ok(distribution)
    }

    fn written(&self, distribution: &Distribution) -> Value {
        let part = |part: &MixturePart| {
            let [weight, shape, mean] = [part.weight, part.shape, part.mean].map(from_number);
            json!({"weight": weight, "shape": shape, "mean": mean})
        };
        match distribution {
            Distribution::Uniform => Plain::Uniform.word().into(),
            Distribution::Exponential => Plain::Exponential.word().into(),
            Distribution::Fixed => Plain::Fixed.word().into(),
            Distribution::Gamma { shape } => json!({"gamma": from_number(*shape)}),
            Distribution::Mixture(parts) => {
                json!({"mixture": parts.iter().map(part).collect::<Value>()})
            }
            // `read` makes no other.
            _ => Value::Null,
        }
    }

    fn schema(&self) -> Value {
        let number = json!({"type": "number"});
        let part = closed_schema(json!({"weight": number, "shape": number, "mean": number}));
        json!({"anyOf": [
            {"enum": Plain::words()},
            closed_schema(json!({"gamma": number, "mixture": {"type": "array", "items": part}})),
        ]})
    }

    fn takes_list(&self) -> bool {
        true
    }
}
