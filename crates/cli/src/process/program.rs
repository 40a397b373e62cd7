//! The program's name, for the commands that it tells its user to run.

use std::borrow::Cow;
use std::sync::OnceLock;

pub(crate) const BUILT_IN: &str = env!("CARGO_PKG_NAME");

static NAME: OnceLock<String> = OnceLock::new();

pub(crate) fn name() -> &'static str {
    NAME.get().map_or(BUILT_IN, String::as_str)
}

/// ` --NAME VALUE`, written for a POSIX shell.
pub(crate) fn flag(name: &str, value: &str) -> String {
    let separator = if value.len() > 1 && value.starts_with('-') { '=' } else { ' ' };
    format!(" --{name}{separator}{}", quote(value))
}

/// `word`, in quotes if a POSIX shell needs them.
pub(crate) fn quote(word: &str) -> Cow<'_, str> {
    // The quoter would add quotes for `=` and `,`, which no argument needs.
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "=,/_-".contains(c)) {
        return word.into();
    }
    shlex::Quoter::new().allow_nul(true).quote(word).expect("only a NUL can be refused")
}

/// Sets the program's name to that of its executable, or else to `fallback`.
pub(crate) fn name_after_file(fallback: &str) {
    let file = std::env::args_os().next().map(std::path::PathBuf::from);
    let stem = file.as_deref().and_then(|file| file.file_stem()?.to_str());
    NAME.get_or_init(|| stem.unwrap_or(fallback).to_owned());
}
