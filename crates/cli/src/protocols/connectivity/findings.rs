//! What a run of a built-in protocol found.

use std::io::{self, Write};

use selfstab_graph::{Answers, LinkId, NodeId};
use selfstab_view::Outcome;

use super::expected::Expected;
use super::losses::Live;
use super::ranked::{Ranked, WeakPoints};
use super::{json, size, tables, text};
use crate::numbers::counted;
use crate::print::{JsonObject, Lists, Order};
use crate::process::exit::Result;
use crate::protocols::subject::{About, Fields, Findings, Judgement, LinkFindings, Requirement};

/// The depths of a node's `path` and `bcc`.
type Depths<'a> = Box<dyn Fn(NodeId) -> [Option<u32>; 2] + 'a>;

/// What the checks of a run have read from the registers.
#[derive(Default)]
pub(crate) struct Kept {
    /// For the first check.
    pub(super) expected: Option<Expected>,
    /// The weak points before the first fault, once one has struck.
    before: Option<WeakPoints>,
    latest: Option<Answers>,
}

impl Kept {
    pub(super) fn expecting(expected: Option<Expected>) -> Self {
        Self { expected, ..Self::default() }
    }

    pub(super) fn add(&mut self, answers: Answers) -> &Answers {
        if self.before.is_none() {
            self.before = self.latest.take().map(WeakPoints::of);
        }
        self.latest.insert(answers)
    }
}

pub(super) struct Found<'a> {
    protocol: String,
    live: Live<'a>,
    /// The number of connected components.
    pieces: usize,
    depths: Depths<'a>,
    before: Option<WeakPoints>,
    /// `None` unless the run stabilized.
    answers: Option<Answers>,
    /// `None` also if the protocol finds only the tree.
    ranked: Option<Ranked>,
    unreachable: Option<Vec<NodeId>>,
}

impl<'a> Found<'a> {
    pub(super) fn new(
        about: About,
        live: Live<'a>,
        pieces: usize,
        depths: Depths<'a>,
        Kept { before, latest: answers, .. }: Kept,
        order: &Order,
    ) -> Self {
        let ranked = answers.as_ref().filter(|_| about.answers);
        let ranked = ranked.map(|answers| Ranked::new(live.network, answers, order));
        let unreachable = answers.as_ref().map(|it| order.nodes(it.unreachable.iter().copied()));
        let protocol = about.name.into();
        Self { protocol, live, pieces, depths, before, answers, ranked, unreachable }
    }
}

impl Findings for Found<'_> {
    fn write_text(&self, out: &mut dyn Write, lists: &mut Lists) -> io::Result<()> {
        let Some(unreachable) = &self.unreachable else { return Ok(()) };
        writeln!(out)?;
        let name = &self.protocol;
        match &self.ranked {
            Some(ranked) => text::write(out, self.live, ranked, self.before.as_ref(), lists)?,
            None => writeln!(out, "{name} finds the tree alone; --csv or --registers shows it.")?,
        }
        if !unreachable.is_empty() {
            lists.write(out, ("Unreachable", ""), unreachable, |lists, &node| lists.node(node))?;
        }
        if 2 * unreachable.len() > self.live.network.node_count() {
            writeln!(
                out,
                "The answers are for the root's side; --root can name a node on the other."
            )?;
        }
        Ok(())
    }

    fn write_json(&self, object: &mut JsonObject) -> io::Result<()> {
        json::write(object, self.live.network, self.ranked.as_ref(), self.unreachable.as_ref())
    }

    fn node_rows(&self) -> Option<Box<dyn Fn(NodeId) -> Fields<'static> + '_>> {
        let (answers, depth) = (self.answers.as_ref()?, |node| (self.depths)(node)[0]);
        Some(Box::new(tables::node_rows(self.live.network, answers, self.ranked.as_ref(), depth)))
    }

    fn link_rows(&self) -> Option<Box<dyn Fn(LinkId) -> Option<LinkFindings> + '_>> {
        self.answers.as_ref()?;
        Some(match &self.ranked {
            Some(ranked) => Box::new(tables::link_rows(self.live, ranked)),
            None => Box::new(|_| None),
        })
    }

    fn marks(&self) -> Outcome<'_> {
        match &self.answers {
            None => Outcome::Unstable,
            Some(answers) if self.ranked.is_some() => Outcome::Connectivity(answers),
            Some(answers) => Outcome::Tree(answers),
        }
    }

    fn judge(&self, wanted: Requirement) -> Option<Judgement> {
        let answers = self.answers.as_ref()?;
        let (flaws, flaw) = match wanted {
            Requirement::TwoEdgeConnected => (answers.bridges.len(), "bridge"),
            Requirement::Biconnected => (answers.articulation_points.len(), "articulation point"),
        };
        let reason = match (self.pieces, answers.unreachable.len(), flaws) {
            (1, 0, 0) => None,
            (1, 0, flaws) => Some(format!("it has {}", counted(flaws, flaw))),
            (1, lost, _) => Some(format!("it has {}", counted(lost, "unreachable node"))),
            (pieces, ..) => Some(format!("it is in {}", counted(pieces, "piece"))),
        };
        Some(Judgement::new(wanted, reason))
    }

    fn check_size(&self) -> Result<()> {
        size::check(self.live.network, &self.depths)
    }
}
