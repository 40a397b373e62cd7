//! A register, or a row of a table, as named values.

use std::fmt;

use selfstab_graph::NodeId;
use serde::Serialize;

use crate::print::{Entries, Lists};

pub(crate) type Fields<'a> = Vec<(&'a str, Value)>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Nothing,
    Bool(bool),
    Integer(i64),
    Node(NodeId),
    /// Anything else, in words.
    Text(String),
}

impl Value {
    /// As a text report shows it.
    pub(crate) fn words(self, lists: &Lists) -> String {
        match self {
            Self::Nothing => "none".into(),
            Self::Bool(value) => value.to_string(),
            Self::Integer(value) => value.to_string(),
            Self::Node(node) => lists.node(node),
            Self::Text(text) => text,
        }
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nothing, Into::into)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<u32> for Value {
    fn from(value: u32) -> Self {
        Self::Integer(value.into())
    }
}

impl From<NodeId> for Value {
    fn from(node: NodeId) -> Self {
        Self::Node(node)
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
