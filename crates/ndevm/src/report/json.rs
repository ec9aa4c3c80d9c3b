//! Results as JSON text, and that text taken apart again. Numbers stay text, so none is rounded.

use std::fmt;

use evm_core::Quantity;
use serde::de::{Deserializer as _, MapAccess, Visitor};
use serde::{Serialize, Serializer, ser};
use serde_json::value::RawValue;

use crate::number::Number;

pub fn to_json(value: &impl Serialize) -> String {
    // Only a key that is no text could fail, and no result has one.
    serde_json::to_string(value).unwrap_or_default()
}

/// One object with the members of two.
pub fn joined(first: &str, second: &str) -> String {
    let comma = if first == "{}" || second == "{}" { "" } else { "," };
    [first.strip_suffix('}'), Some(comma), second.strip_prefix('{')].into_iter().flatten().collect()
}

/// For `#[serde(serialize_with = "as_text")]`.
pub fn as_text<S: Serializer>(field: &impl fmt::Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(field)
}

/// A field that holds quantities, for `#[serde(serialize_with = "exact")]`.
pub trait Exact {
    fn view(&self) -> impl Serialize;
}

pub fn exact<S: Serializer>(field: &impl Exact, serializer: S) -> Result<S::Ok, S::Error> {
    field.view().serialize(serializer)
}

impl Exact for Quantity {
    fn view(&self) -> impl Serialize {
        Digits(self)
    }
}

impl<T: Exact> Exact for Option<T> {
    fn view(&self) -> impl Serialize {
        self.as_ref().map(T::view)
    }
}

impl<T: Exact> Exact for Vec<T> {
    fn view(&self) -> impl Serialize {
        self.iter().map(T::view).collect::<Vec<_>>()
    }
}

struct Digits<'a>(&'a Quantity);

impl Serialize for Digits<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_u128() {
            Some(whole) => Number::from(whole).serialize(serializer),
            // Serde has no wider integer, but JSON has.
            None if self.0.is_exact() => RawValue::from_string(self.0.to_string())
                .map_err(ser::Error::custom)?
                .serialize(serializer),
            None => serializer.serialize_f64(self.0.to_f64()),
        }
    }
}

/// A value that is not an object.
pub enum Leaf<'a> {
    Null,
    Flag(bool),
    Number(&'a str),
    /// Without what could steer a terminal.
    Text(String),
    List(Vec<Leaf<'a>>),
}

impl<'a> Leaf<'a> {
    fn of(json: &'a str) -> Self {
        match json.as_bytes().first() {
            Some(b'n') | None => Leaf::Null,
            Some(b't' | b'f') => Leaf::Flag(json == "true"),
            Some(b'"') => {
                let text: String = serde_json::from_str(json).unwrap_or_default();
                Leaf::Text(text.replace(char::is_control, "\u{fffd}"))
            }
            Some(b'[') => {
                let items: Vec<&RawValue> = serde_json::from_str(json).unwrap_or_default();
                Leaf::List(items.into_iter().map(|item| Leaf::of(item.get())).collect())
            }
            Some(_) => Leaf::Number(json),
        }
    }
}

/// Every leaf of the object `json`, in order, named by its keys joined with dots.
pub fn leaves(json: &str) -> Vec<(String, Leaf<'_>)> {
    let mut leaves = Vec::new();
    gather(json, "", &mut leaves);
    leaves
}

fn gather<'a>(object: &'a str, prefix: &str, leaves: &mut Vec<(String, Leaf<'a>)>) {
    let members = serde_json::Deserializer::from_str(object).deserialize_map(Members);
    for (key, value) in members.unwrap_or_default() {
        match value.get() {
            inner if inner.starts_with('{') => gather(inner, &[prefix, key, "."].concat(), leaves),
            leaf => leaves.push(([prefix, key].concat(), Leaf::of(leaf))),
        }
    }
}

/// Reads the members of an object in their order. Keys are our own, and need no escapes.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = Vec<(&'a str, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut members: M) -> Result<Self::Value, M::Error> {
        std::iter::from_fn(|| members.next_entry().transpose()).collect()
    }
}

/// `objects` with the same members: where one lacks a key that another has, it gets null.
pub fn squared(objects: Vec<String>) -> Vec<String> {
    let members = |object| {
        serde_json::Deserializer::from_str(object).deserialize_map(Members).unwrap_or_default()
    };
    let (rows, mut keys) = (objects.iter().map(|row| members(row)).collect::<Vec<_>>(), Vec::new());
    for row in &rows {
        let mut next = 0;
        for (key, _) in row {
            let known = keys.iter().position(|known| known == key);
            keys.splice(next..next, known.is_none().then_some(*key));
            next = known.unwrap_or(next) + 1;
        }
    }
    let filled = |row: &Vec<(&str, &RawValue)>| {
        let value = |key| row.iter().find(|(own, _)| *own == key).map_or("null", |of| of.1.get());
        let members: Vec<_> =
            keys.iter().map(|&key| format!(r#""{key}":{}"#, value(key))).collect();
        format!("{{{}}}", members.join(","))
    };
    rows.iter().map(filled).collect()
}
