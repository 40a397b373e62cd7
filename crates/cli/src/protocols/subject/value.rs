//! A register, or a row of a table, as named values.

use std::fmt;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Value;
use serde::Serialize;

use crate::print::Entries;

pub(crate) type Fields<'a> = Vec<(&'a str, Value)>;

/// Makes a table's cell.
pub(crate) trait ToValue {
    fn to_value(self) -> Value;
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_value(self) -> Value {
        self.map_or(Value::Nothing, T::to_value)
    }
}

impl ToValue for bool {
    fn to_value(self) -> Value {
        Value::Bool(self)
    }
}

impl ToValue for u32 {
    fn to_value(self) -> Value {
        Value::Integer(self.into())
    }
}

impl ToValue for NodeId {
    fn to_value(self) -> Value {
        Value::Node(self.0)
    }
}

/// The parameters of a rules file: an object in JSON, and `K = 5, D = 2` in words.
#[derive(Default, Serialize)]
pub(crate) struct Parameters(pub Entries<i64>);

impl Parameters {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &(String, i64)> {
        self.0.0.iter()
    }

    /// The protocol's name with its parameters, such as `token-ring (K = 5)`.
    pub(crate) fn after(&self, name: &str) -> String {
        if self.0.0.is_empty() { name.into() } else { format!("{name} ({self})") }
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let each = self.iter().map(|(name, value)| format!("{name} = {value}"));
        f.write_str(&Vec::from_iter(each).join(", "))
    }
}
