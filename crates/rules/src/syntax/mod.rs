//! The parser: from the bytes of a file to its syntax tree.

mod cursor;
mod declarations;
mod decode;
mod domains;
mod expressions;
mod tokens;
pub(crate) mod tree;
pub(crate) mod words;

pub(crate) use declarations::parse;
pub(crate) use decode::decode;
