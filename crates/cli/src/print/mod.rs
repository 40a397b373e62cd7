//! The pieces that reports are made of.

mod entries;
mod json;
mod lists;
mod order;
mod text;
mod value;

pub(crate) use self::entries::Entries;
pub(crate) use self::json::{Object as JsonObject, write as write_json};
pub(crate) use self::lists::Lists;
pub(crate) use self::order::Order;
pub(crate) use self::text::{columns, shortened, wrapped};
pub(crate) use self::value::{value_json, value_text};
