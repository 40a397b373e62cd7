//! The program's name, for the commands that it tells its user to run.

use std::sync::OnceLock;

pub(crate) const BUILT_IN: &str = env!("CARGO_PKG_NAME");

static NAME: OnceLock<String> = OnceLock::new();

pub(crate) fn name() -> &'static str {
    NAME.get().map_or(BUILT_IN, String::as_str)
}

/// Sets the program's name to that of its executable, or else to `fallback`.
pub(crate) fn name_after_file(fallback: &str) {
    let file = std::env::args_os().next().map(std::path::PathBuf::from);
    let stem = file.as_deref().and_then(|file| file.file_stem()?.to_str());
    NAME.get_or_init(|| stem.unwrap_or(fallback).to_owned());
}
