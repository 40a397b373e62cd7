//! The subject for a user's protocol in Rust. Its register is shown by its serde fields.

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use selfstab_runtime::Configuration;
use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde_json::Value as Json;

use crate::protocols::subject::{About, Fields, JudgedBy, Kind, Subject, Value};

type Test<P, T> = Box<dyn Fn(&Configuration<P>) -> T + Send + Sync>;

pub(crate) struct Plain<P: Program<Source = ()>> {
    pub check: Option<Test<P, Result<(), String>>>,
    /// `None` if the protocol is silent.
    pub predicate: Option<Test<P, bool>>,
    /// `None` unless the register is a struct with named fields.
    names: Option<&'static [&'static str]>,
}

impl<P: Program<Source = ()>> Plain<P> {
    pub(crate) fn new() -> Self {
        let mut names = None;
        let _ = P::Register::deserialize(FieldNames(&mut names));
        Self { check: None, predicate: None, names }
    }
}

impl<P: Program<Source = ()>> Subject for Plain<P> {
    type Program = P;
    type Stored = P::Register;
    type CheckState = ();

    fn about(&self) -> About<'_> {
        let judged_by = match (&self.predicate, &self.check) {
            (Some(_), _) => JudgedBy::Predicate,
            (None, Some(_)) => JudgedBy::Check,
            (None, None) => JudgedBy::Nothing,
        };
        About {
            silent: self.predicate.is_none(),
            judged_by,
            checked_against: self.check.as_ref().map(|_| "the program's check"),
            ..About::of::<P>(&(), Kind::Rust)
        }
    }

    fn source(&self) {}

    fn check(&self, stable: &Configuration<P>, (): &mut ()) -> Result<(), String> {
        self.check.as_ref().map_or(Ok(()), |check| check(stable))
    }

    fn predicate(&self, now: &Configuration<P>) -> bool {
        self.predicate.as_ref().is_some_and(|predicate| predicate(now))
    }

    fn fields(&self, _: &Configuration<P>, _: NodeId, register: &P::Register) -> Fields<'static> {
        // JSON cannot hold every value, such as a map whose keys are pairs.
        let json =
            serde_json::to_value(register).unwrap_or_else(|_| format!("{register:?}").into());
        fields(self.names, &json)
    }

    fn store(&self, _: &Configuration<P>, _: NodeId, register: &P::Register) -> P::Register {
        register.clone()
    }

    fn restore(
        &self,
        _: &Configuration<P>,
        _: NodeId,
        stored: P::Register,
    ) -> Result<P::Register, String> {
        Ok(stored)
    }
}

fn fields(names: Option<&[&'static str]>, register: &Json) -> Fields<'static> {
    let value = |json: &Json| match json {
        Json::Null => Value::Nothing,
        Json::Bool(value) => Value::Bool(*value),
        Json::String(text) => Value::Text(text.clone()),
        _ => json.as_i64().map_or_else(|| Value::Text(json.to_string()), Value::Integer),
    };
    match names {
        None => vec![("state", value(register))],
        Some(names) if !register.is_object() => {
            names.iter().map(|&name| (name, value(register))).collect()
        }
        Some(names) => names.iter().map(|&name| (name, value(&register[name]))).collect(),
    }
}

/// A deserializer with no data, which only records the field names that a struct asks for.
struct FieldNames<'a>(&'a mut Option<&'static [&'static str]>);

impl<'de> Deserializer<'de> for FieldNames<'_> {
    type Error = de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(de::Error::custom("there is no data"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        *self.0 = Some(fields).filter(|fields| !fields.is_empty());
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
