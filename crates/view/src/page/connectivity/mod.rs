//! The page of a connectivity protocol. `assets/connectivity/data.js` describes what it adds.

mod findings;
mod trie;

use std::collections::HashMap;
use std::hash::Hash;

use serde::Serialize;

use self::trie::Trie;
use super::builder::{PageBuilder, RunInfo};
use super::document::View;
use super::phase::Phase;
use super::timeline::{self, PhaseData};
use super::{TooLarge, figure};
use crate::Picture;

const VIEW: View = View {
    modules: &[
        include_str!("../assets/connectivity/data.js"),
        include_str!("../assets/connectivity/paths.js"),
        include_str!("../assets/connectivity/status.js"),
        include_str!("../assets/connectivity/answers.js"),
        include_str!("../assets/connectivity/marks.js"),
        include_str!("../assets/connectivity/view.js"),
    ],
    styles: include_str!("../assets/connectivity/view.css"),
};

/// The fields of a protocol's register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fields {
    /// Those of `dfs-tree`.
    Path,
    /// Those of `dfs`.
    PathCountBcc,
    /// Those of `bfs`.
    PathExitBcc,
}

/// A register as the page shows it. A path is its ports after the root symbol, or `None` if lost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register<P = Option<Vec<u32>>> {
    /// The processor's own path.
    pub path: P,
    /// The count or the exit, in words that are equal only for equal values.
    pub summary: String,
    /// The path that names its bridge-connected component.
    pub bcc: P,
    /// The phase that its path is in, if the protocol has phases. This is unstable.
    #[doc(hidden)]
    pub phase: Option<&'static str>,
}

impl Register {
    /// A register with this path, an empty summary and a lost `bcc`.
    pub fn new(path: Option<Vec<u32>>) -> Self {
        Self::of_paths(path, None)
    }
}

impl<P> Register<P> {
    /// A register with paths of any type, and an empty summary. This is unstable.
    #[doc(hidden)]
    pub fn of_paths(path: P, bcc: P) -> Self {
        Self { path, summary: String::new(), bcc, phase: None }
    }
}

/// Splits a path into a prefix and its last ports. The prefix is `None` if it is just the root
/// symbol, and the result is `None` for a lost path.
type Split<P> = fn(&P) -> Option<(Option<P>, Vec<u32>)>;

#[derive(Serialize)]
struct RunData {
    fields: Vec<&'static str>,
    phases: Vec<PhaseData>,
    width: usize,
    summaries: Vec<String>,
    paths: Vec<u32>,
}

impl<R: Clone> PageBuilder<R> {
    /// The page of a protocol whose registers hold paths. `split` lets long paths share the work
    /// on a common prefix.
    pub fn connectivity_html<P: Eq + Hash>(
        self,
        picture: &Picture,
        info: &RunInfo,
        fields: Fields,
        convert: &dyn Fn(&R) -> Register<P>,
        split: Split<P>,
    ) -> Result<String, TooLarge> {
        let encode = |phases: &[_]| encode(phases, fields, convert, split);
        let mut layout = None;
        let first = rayon::in_place_scope(|scope| {
            scope.spawn(|_| layout = Some(figure::lay_out(picture, &[])));
            encode(&self.phases)
        });
        let (scene, mut figure) = layout.expect("the scope waits for its task");
        let (findings, found) = findings::of_phases(picture, fields, &scene, &self.phases);
        (figure["findings"], figure["found"]) = (findings.into(), found.into());
        let mut first = Some(first);
        self.finish(picture, info, &VIEW, |phases| {
            let run = first.take().unwrap_or_else(|| encode(phases))?;
            Some((figure.clone(), run))
        })
    }
}

/// `None` as soon as it is known to be too large.
fn encode<R, P: Eq + Hash>(
    phases: &[Phase<R>],
    fields: Fields,
    convert: &dyn Fn(&R) -> Register<P>,
    split: Split<P>,
) -> Option<RunData> {
    let (mut trie, mut summaries) = (Trie::new(split), HashMap::new());
    let mut phased = false;
    let phases = timeline::encode(phases, |_, register, numbers| {
        let Register { path, summary, bcc, phase } = convert(register);
        let mut number_of = |words: String| {
            let fresh = summaries.len() as u32;
            *summaries.entry(words).or_insert(fresh)
        };
        numbers.push(trie.number(&path)?);
        numbers.push(number_of(summary));
        numbers.push(trie.number(&bcc)?);
        numbers.extend(phase.map(|phase| number_of(phase.to_owned())));
        phased = phase.is_some();
        Some(())
    })?;
    let mut summaries: Vec<_> = summaries.into_iter().collect();
    summaries.sort_unstable_by_key(|(_, number)| *number);
    let mut fields = match fields {
        Fields::Path => vec!["path"],
        Fields::PathCountBcc => vec!["path", "count", "bcc"],
        Fields::PathExitBcc => vec!["path", "exit", "bcc"],
    };
    fields.extend(phased.then_some("phase"));
    Some(RunData {
        fields,
        phases,
        width: 3 + usize::from(phased),
        summaries: summaries.into_iter().map(|(summary, _)| summary).collect(),
        paths: trie.flattened(),
    })
}
