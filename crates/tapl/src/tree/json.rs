//! JSON as a [`Node`], so that no depth overflows the stack when it is read, written or dropped.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess};
use serde::{Deserializer, Serialize, Serializer};
use tapl_core::binding::{Form, Node, Visitor, with_stack};
use tapl_core::{Fields, Float, Name};

/// Both are more than any tree has that is short enough to be written.
const MOST_LEVELS: usize = 250_000;
const MOST_VALUES: usize = 1_000_000;

pub(super) type Json = Node<Value>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Null,
    Bool(bool),
    Whole(u64),
    Float(Float),
    Text(Name),
    List(Vec<Json>),
    Object(Fields<Json>),
}

impl Form for Value {
    fn children(&mut self, visitor: &mut impl Visitor) {
        match self {
            Self::List(items) => visitor.visit_all(items),
            Self::Object(entries) => visitor.visit_all(entries.items_mut()),
            _ => {}
        }
    }
}

pub(super) struct Written<'a>(pub(super) &'a Json);

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        with_stack(|| match self.0.form() {
            Value::Null => out.serialize_unit(),
            Value::Bool(value) => out.serialize_bool(*value),
            Value::Whole(value) => out.serialize_u64(*value),
            Value::Float(value) => out.serialize_f64(value.0),
            Value::Text(text) => out.serialize_str(text),
            Value::List(items) => out.collect_seq(items.iter().map(Written)),
            Value::Object(entries) => out.collect_map(entries.iter().map(|(key, json)| (key.as_str(), Written(json)))),
        })
    }
}

pub(super) fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Json, D::Error> {
    Level { depth: 0, values: &Cell::new(0) }.deserialize(deserializer)
}

#[derive(Clone, Copy)]
struct Level<'a> {
    depth: usize,
    values: &'a Cell<usize>,
}

impl<'de> DeserializeSeed<'de> for Level<'_> {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        if self.depth >= MOST_LEVELS {
            return Err(de::Error::custom(format!("a tree has at most {MOST_LEVELS} levels")));
        }
        if self.values.replace(self.values.get() + 1) >= MOST_VALUES {
            return Err(de::Error::custom(format!("a tree has at most {MOST_VALUES} values")));
        }
        with_stack(|| deserializer.deserialize_any(Self { depth: self.depth + 1, ..self })).map(Json::new)
    }
}

impl<'de> de::Visitor<'de> for Level<'_> {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a tree of named forms")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Bool(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(Value::Whole(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(u64::try_from(value).map_or(Value::Float(Float(value as f64)), Value::Whole))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(Value::Float(Float(value)))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(self)? {
            list.push(item);
        }
        Ok(Value::List(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut object = Fields::new();
        while let Some(key) = entries.next_key::<String>()? {
            if object.insert(key.as_str().into(), entries.next_value_seed(self)?).is_some() {
                return Err(de::Error::custom(format!("the key {} comes twice", super::part::quoted(&key))));
            }
        }
        Ok(Value::Object(object))
    }
}
