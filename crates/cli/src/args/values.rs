//! Parsers for the values of flags.

use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// One of `all`, by a name that help and completions list.
pub(crate) fn one_of<T>(
    all: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Copy + FromStr<Err: Display> + Send + Sync + 'static,
{
    let names = PossibleValuesParser::new(all.iter().map(|&each| PossibleValue::new(name(each))));
    names.try_map(|name| name.parse::<T>().map_err(|cause| cause.to_string()))
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds from 0 up, such as 30 or 0.5")
}

/// A `--timeout`, of which 0 means never.
pub(crate) fn limit(time: Duration) -> Option<Duration> {
    (!time.is_zero()).then_some(time)
}

/// `A,B`, with a name that holds a comma in double quotes.
pub(crate) fn pair(text: &str) -> Result<[String; 2], &'static str> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    let names = reader.deserialize::<Vec<String>>().next().and_then(Result::ok);
    names.and_then(|names| names.try_into().ok()).ok_or("give two columns, as in source,target")
}

/// A random seed that is short enough to type, and that JSON tools can hold exactly.
pub(crate) fn fresh_seed() -> u64 {
    RandomState::new().hash_one(()) >> 32
}
