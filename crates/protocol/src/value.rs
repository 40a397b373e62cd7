//! A register's values as reports, tables and pictures show them.

/// What one variable or field holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// No neighbour, or no value.
    Nothing,
    /// `true` or `false`.
    Bool(bool),
    /// An integer.
    Integer(i64),
    /// A name of an enumeration, or anything else in words that are equal only for equal values.
    Text(String),
    /// A node, by its index in the network.
    Node(u32),
    /// A list of integers.
    List(Vec<i64>),
    /// One value for each neighbour, with that neighbour's index, in the order of the ports.
    PerLink(Vec<(u32, Value)>),
}
