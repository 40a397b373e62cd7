//! Where a run's network and start came from. A recording stores this in its tags.

use std::collections::BTreeMap;

use selfstab_protocol::internal::Program;
use selfstab_runtime::Recording;

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The value of `--graph`.
    pub source: String,
    /// The report that the start was read from.
    pub start_file: Option<String>,
    pub shuffled_ports: bool,
    /// A search chose the start and every step.
    pub scripted: bool,
}

impl Origin {
    pub(crate) fn ports(&self) -> &'static str {
        if self.shuffled_ports { "shuffle" } else { "input" }
    }

    pub(crate) fn tags(&self) -> BTreeMap<String, String> {
        let start = self.start_file.as_deref().map(|file| ("start", file));
        let tags = [("source", self.source.as_str()), ("ports", self.ports())];
        tags.into_iter().chain(start).map(|(key, value)| (key.into(), value.into())).collect()
    }

    pub(crate) fn of<P: Program>(recording: &Recording<P>) -> Self {
        Self::from_tags(&recording.tags, recording.ending().is_some())
    }

    fn from_tags(tags: &BTreeMap<String, String>, scripted: bool) -> Self {
        Self {
            source: tags.get("source").map_or("recording", String::as_str).to_owned(),
            start_file: tags.get("start").cloned(),
            shuffled_ports: tags.get("ports").is_some_and(|ports| ports == "shuffle"),
            scripted,
        }
    }
}
