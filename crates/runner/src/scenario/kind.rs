//! The kinds of value that keys take: how each is read, written and described to editors.

use std::marker::PhantomData;

use serde_json::{Value, json};

use super::keyword::Keyword;
use super::value::{self, from_number, shown, spelling, text};
use crate::error::{Result, refuse};

/// A way to read a `T` from a scenario, and to write it in its one form.
pub trait Kind<T> {
    fn read(&self, value: &Value) -> Result<T>;

    fn written(&self, value: &T) -> Value;

    fn schema(&self) -> Value;

    fn takes_list(&self) -> bool {
        false
    }
}

pub struct Flag;

impl Kind<bool> for Flag {
    fn read(&self, value: &Value) -> Result<bool> {
        match spelling(&text(value).unwrap_or_default()).as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => refuse!(
                "{} is neither true nor false; use one of those",
                shown(value)
            ),
        }
    }

    fn written(&self, value: &bool) -> Value {
        (*value).into()
    }

    fn schema(&self) -> Value {
        json!({"type": ["boolean", "null"]})
    }
}

/// A whole number from the first to the second.
pub struct Whole<T>(pub T, pub T);

impl<T: Copy + Into<u64> + TryFrom<u64>> Kind<T> for Whole<T> {
    fn read(&self, value: &Value) -> Result<T> {
        let whole = value::whole(value, self.0.into(), self.1.into())?;
        Ok(T::try_from(whole).unwrap_or(self.1))
    }

    fn written(&self, value: &T) -> Value {
        Value::from((*value).into())
    }

    fn schema(&self) -> Value {
        json!({"type": ["integer", "null"], "minimum": self.0.into(), "maximum": self.1.into()})
    }
}

/// A number from the first to the second.
pub struct Number(pub f64, pub f64);

impl Kind<f64> for Number {
    fn read(&self, value: &Value) -> Result<f64> {
        let Self(least, most) = *self;
        let number = value::number(value)?;
        if number < least {
            refuse!("{} is too small; use {least} to {most}", shown(value));
        }
        if number > most {
            refuse!(
                "{} is over the limit of {most}; use {least} to {most}",
                shown(value)
            );
        }
        Ok(number)
    }

    fn written(&self, value: &f64) -> Value {
        from_number(*value)
    }

    fn schema(&self) -> Value {
        json!({"type": ["number", "null"], "minimum": self.0, "maximum": self.1})
    }
}

/// A number whose legal values are known only once the standard is.
pub struct AnyNumber;

impl Kind<f64> for AnyNumber {
    fn read(&self, value: &Value) -> Result<f64> {
        value::number(value)
    }

    fn written(&self, value: &f64) -> Value {
        from_number(*value)
    }

    fn schema(&self) -> Value {
        json!({"type": ["number", "null"]})
    }
}

pub struct Numbers;

impl Kind<Vec<f64>> for Numbers {
    fn read(&self, value: &Value) -> Result<Vec<f64>> {
        value::list(value).iter().map(value::number).collect()
    }

    fn written(&self, numbers: &Vec<f64>) -> Value {
        numbers.iter().copied().map(from_number).collect()
    }

    fn schema(&self) -> Value {
        json!({"type": ["array", "null"], "items": {"type": "number"}, "minItems": 1})
    }

    fn takes_list(&self) -> bool {
        true
    }
}

pub struct Word<T>(PhantomData<T>);

pub fn word<T>() -> Word<T> {
    Word(PhantomData)
}

impl<T: Keyword> Kind<T> for Word<T> {
    fn read(&self, value: &Value) -> Result<T> {
        T::read(value)
    }

    fn written(&self, value: &T) -> Value {
        value.word().into()
    }

    fn schema(&self) -> Value {
        let words = T::words().into_iter().map(Value::from);
        json!({"enum": words.chain([Value::Null]).collect::<Value>()})
    }
}

/// Reads a value of any kind. None stands for the default.
pub fn read_or_default<T>(kind: &impl Kind<T>, value: &Value) -> Result<Option<T>> {
    if value.is_array() && !kind.takes_list() {
        refuse!(
            "{} is a list; give one value, or vary the key under `sweep`",
            shown(value)
        );
    }
    match kind.read(value) {
        // This comes second, because `none` is also a word that some keys take.
        Err(_) if value::is_null(value) => Ok(None),
        read => read.map(Some),
    }
}
