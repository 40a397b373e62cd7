//! What happened, as JSON. `assets/data.js` describes its shape, as `Script`.

use std::collections::HashMap;

use serde::Serialize;

use super::phase::{Cause, Phase};
use super::{Fields, MAX_BYTES, Register};
use crate::text;

/// Spelling out more ports than this would take many seconds.
const MAX_PORTS: usize = 150_000_000;

#[derive(Serialize)]
struct Script {
    summary: Option<&'static str>,
    summaries: Vec<String>,
    paths: Vec<u32>,
    phases: Vec<Act>,
}

#[derive(Default, Serialize)]
struct Act {
    cause: &'static str,
    fault: String,
    down: Vec<u32>,
    stride: u64,
    moves: Vec<u64>,
    sizes: Vec<usize>,
    changes: Vec<u32>,
}

/// The frames of all `phases`; `None` as soon as they are known to be too large.
pub(super) fn json<R>(
    phases: &[Phase<R>],
    fields: Fields,
    spell: impl Fn(&R) -> Register,
) -> Option<String> {
    let (mut trie, mut summaries, mut acts) = (Trie::new(), HashMap::new(), Vec::new());
    for phase in phases {
        let (cause, fault) = match &phase.cause {
            Cause::Start => ("start", String::new()),
            Cause::Fault(fault) => ("fault", text::shortened(fault, 80)),
            Cause::Skip => ("skip", String::new()),
        };
        let down = phase.down.iter().map(|link| link.0).collect();
        let mut act = Act { cause, fault, down, stride: phase.stride, ..Act::default() };
        for frame in &phase.frames {
            act.moves.push(frame.moves);
            act.sizes.push(frame.changes.len());
            for (node, register) in &frame.changes {
                let Register { path, summary, bcc } = spell(register);
                let fresh = summaries.len() as u32;
                let summary = *summaries.entry(summary).or_insert(fresh);
                act.changes.extend([node.0, trie.number(path)?, summary, trie.number(bcc)?]);
            }
        }
        acts.push(act);
    }
    let mut summaries: Vec<_> = summaries.into_iter().collect();
    summaries.sort_unstable_by_key(|(_, number)| *number);
    let script = Script {
        summary: match fields {
            Fields::Path => None,
            Fields::PathCountBcc => Some("count"),
            Fields::PathExitBcc => Some("exit"),
        },
        summaries: summaries.into_iter().map(|(summary, _)| summary).collect(),
        paths: trie.flattened(),
        phases: acts,
    };
    Some(serde_json::to_string(&script).expect("numbers and strings are JSON"))
}

/// Numbers the paths, so that each takes one port more than its longest prefix.
struct Trie {
    entries: Vec<Entry>,
    ports_seen: usize,
}

const LOST: u32 = 0;
const ROOT: u32 = 1;

/// A link that is [`LOST`] leads nowhere.
#[derive(Clone, Copy, Default)]
struct Entry {
    prefix: u32,
    port: u32,
    first_child: u32,
    next_sibling: u32,
}

impl Trie {
    fn new() -> Self {
        Self { entries: vec![Entry::default(); 2], ports_seen: 0 }
    }

    /// The number of `path`; `None` once the paths are too many or too long.
    fn number(&mut self, path: Option<Vec<u32>>) -> Option<u32> {
        let Some(ports) = path else { return Some(LOST) };
        self.ports_seen += ports.len();
        // An entry takes at least four bytes.
        let fits = self.ports_seen <= MAX_PORTS && self.entries.len() <= MAX_BYTES / 4;
        fits.then(|| ports.into_iter().fold(ROOT, |prefix, port| self.extend(prefix, port)))
    }

    fn extend(&mut self, prefix: u32, port: u32) -> u32 {
        let next_sibling = self.entries[prefix as usize].first_child;
        let mut child = next_sibling;
        while child != LOST && self.entries[child as usize].port != port {
            child = self.entries[child as usize].next_sibling;
        }
        if child == LOST {
            child = self.entries.len() as u32;
            self.entries.push(Entry { prefix, port, first_child: LOST, next_sibling });
            self.entries[prefix as usize].first_child = child;
        }
        child
    }

    /// For each path, how far back its prefix lies, and its last port.
    fn flattened(&self) -> Vec<u32> {
        self.entries
            .iter()
            .zip(0..)
            .flat_map(|(entry, at)| [at - entry.prefix, entry.port])
            .collect()
    }
}
