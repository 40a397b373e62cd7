//! A protocol that has been loaded and checked.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::catalogue::Classic;
use crate::error::{Error, did_you_mean};
use crate::limits::MAX_FILES;
use crate::loader::{self, Origin};
use crate::sources::Sources;
use crate::syntax::tree::Shape;
use crate::term::Checked;
use crate::{syntax, typing};

/// A protocol read from a rules file and checked, with any values given to its parameters.
///
/// It is cheap to clone. It serializes as the name and text of each of its files, and those values.
#[derive(Clone)]
pub struct Rules {
    pub(crate) sources: Arc<Sources>,
    pub(crate) checked: Arc<Checked>,
    used_paths: Arc<[PathBuf]>,
}

impl Rules {
    /// Reads the file at `path`, and every file that it names in a `use` line.
    ///
    /// `sets` overrides parameters. If it names one twice, the later value holds.
    pub fn read(path: &Path, sets: &[(String, i64)]) -> Result<Self, Error> {
        let file = path.display().to_string();
        let bytes = loader::read_bytes(path)
            .map_err(|cause| Error::new(format!("{file}: {cause}"), None))?;
        Self::from_bytes(file, &bytes, Origin::Path(path.into()), sets)
    }

    /// As [`Rules::read`], from the bytes of a file that messages call `file`. It reads nothing
    /// else, so a `use` line can only name an entry of the catalogue.
    pub fn load(file: &str, bytes: &[u8], sets: &[(String, i64)]) -> Result<Self, Error> {
        Self::from_bytes(file.into(), bytes, Origin::Memory, sets)
    }

    fn from_bytes(
        file: String,
        bytes: &[u8],
        origin: Origin,
        sets: &[(String, i64)],
    ) -> Result<Self, Error> {
        let (main, sets) = (loader::decode_file(file, bytes)?, sets.iter().cloned().collect());
        let mut sources = Sources { main, sets, used: Vec::new() };
        let used_paths = loader::add_used_files(&mut sources, origin)?;
        Self::new(sources, used_paths)
    }

    fn new(sources: Sources, used_paths: Vec<PathBuf>) -> Result<Self, Error> {
        let trees = sources.files().map(|(start, source)| syntax::parse(&source.text, start));
        let checked = (trees.collect::<Result<Vec<_>, _>>())
            .and_then(|trees| typing::check(&trees, &sources))
            .map_err(|diagnostic| sources.render(&diagnostic))?;
        let names: Vec<&str> = checked.parameters.iter().map(|(name, _)| name.as_str()).collect();
        if let Some(unknown) = sources.sets.keys().find(|name| !names.contains(&name.as_str())) {
            let all = if names.is_empty() { "none".into() } else { names.join(", ") };
            let help = did_you_mean(unknown, names).unwrap_or_else(|| format!("it has {all}"));
            let file = &sources.main.file;
            return Err(Error::new(format!("{file} has no parameter `{unknown}`; {help}"), None));
        }
        Ok(Self { sources: sources.into(), checked: checked.into(), used_paths: used_paths.into() })
    }

    /// The name after `protocol`.
    pub fn name(&self) -> &str {
        &self.checked.name
    }

    /// What messages call the file.
    pub fn file(&self) -> &str {
        &self.sources.main.file
    }

    /// The file's text, with `\n` between its lines.
    pub fn text(&self) -> &str {
        &self.sources.main.text
    }

    /// The name and the text of the file, and then of each file that it uses.
    pub fn sources(&self) -> impl Iterator<Item = (&str, &str)> {
        self.sources.files().map(|(_, source)| (source.file.as_str(), source.text.as_str()))
    }

    /// The paths that [`Rules::read`] opened for `use` lines.
    pub fn used_paths(&self) -> &[PathBuf] {
        &self.used_paths
    }

    /// Whether the protocol must come to rest. If not, it never may.
    pub fn is_silent(&self) -> bool {
        self.checked.silent
    }

    /// The networks that it accepts, if not all.
    pub(crate) fn shape(&self) -> Option<Shape> {
        self.checked.shape.map(|(shape, _)| shape)
    }

    /// The values that override parameters.
    pub(crate) fn sets(&self) -> &BTreeMap<String, i64> {
        &self.sources.sets
    }
}

impl Classic {
    /// Loads it. `sets` overrides parameters, as in [`Rules::read`].
    pub fn load(&self, sets: &[(String, i64)]) -> Result<Rules, Error> {
        Rules::load(&self.file(), self.text.as_bytes(), sets)
    }
}

impl PartialEq for Rules {
    fn eq(&self, other: &Self) -> bool {
        self.sources == other.sources
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rules = f.debug_struct("Rules");
        rules.field("file", &self.file()).field("sets", self.sets()).finish_non_exhaustive()
    }
}

impl Serialize for Rules {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.sources.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Rules {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::Error as _;
        let sources = Sources::deserialize(deserializer)?;
        if sources.used.len() >= MAX_FILES {
            return Err(D::Error::custom("the protocol has too many files"));
        }
        let sizes = sources.files().try_for_each(|(_, source)| loader::check_size(source));
        sizes.and_then(|()| Self::new(sources, Vec::new())).map_err(D::Error::custom)
    }
}
