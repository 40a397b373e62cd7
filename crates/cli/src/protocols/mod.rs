//! How the commands judge and show a protocol: `subject`, and the three kinds of it.

pub(crate) mod connectivity;
pub(crate) mod plain;
pub(crate) mod rules_file;
pub(crate) mod shape;
pub(crate) mod subject;
