//! What a run of a built-in protocol found.

use std::io::{self, Write};

use selfstab_graph::internal::breadth_first;
use selfstab_graph::{Answers, LinkId, Network, NodeId};
use selfstab_protocol::internal::Finds;
use selfstab_view::Outcome;

use super::expected::Expected;
use super::json::JsonId;
use super::ranked::{EarlierWeakPoints, RankedAnswers, judge};
use super::{size, tables};
use crate::numbers::{counted, grouped};
use crate::print::{JsonObject, Lists, Order};
use crate::process::exit::Result;
use crate::protocols::subject::{Fields, Findings, Judgement, LinkColumn, Requirement};

/// For how many of the worst losses of each kind a run says what they cut off.
const TOP: usize = 3;

/// What the checks of a run have read from the registers.
#[derive(Default)]
pub(crate) struct Checks {
    /// For the first check.
    pub(super) expected: Option<Expected>,
    /// The weak points before the first fault, once one has struck.
    before_faults: Option<EarlierWeakPoints>,
    pub(super) latest: Option<Answers>,
}

impl Checks {
    pub(super) fn expecting(expected: Option<Expected>) -> Self {
        Self { expected, ..Self::default() }
    }

    pub(super) fn add(&mut self, answers: Answers) -> &Answers {
        if let (None, Some(first)) = (&self.before_faults, self.latest.take()) {
            let Answers { bridges, articulation_points, .. } = first;
            self.before_faults = Some(EarlierWeakPoints { bridges, articulation_points });
        }
        self.latest.insert(answers)
    }
}

/// The last configuration of a run, without its protocol's types.
pub(super) struct EndOfRun<'a> {
    pub protocol: &'static str,
    pub finds: Finds,
    pub network: &'a Network,
    pub roots: &'a [NodeId],
    /// In ascending order.
    pub down: &'a [LinkId],
    /// The depths of a node's `path` and `bcc`.
    pub depths: Box<dyn Fn(NodeId) -> [Option<u32>; 2] + 'a>,
}

/// At most one of `tree` and `ranked` is there, and neither unless the run stabilized.
pub(super) struct RunFindings<'a> {
    end: EndOfRun<'a>,
    tree: Option<Answers>,
    ranked: Option<RankedAnswers<'a>>,
    before_faults: Option<EarlierWeakPoints>,
    /// In the order of names.
    unreachable: Option<Vec<NodeId>>,
}

impl<'a> RunFindings<'a> {
    pub(super) fn new(end: EndOfRun<'a>, checks: Checks, order: &Order) -> Self {
        let Checks { before_faults, latest: mut tree, .. } = checks;
        let unreachable = tree.as_ref().map(|it| order.nodes(it.unreachable.iter().copied()));
        let ranked = tree.take_if(|_| end.finds != Finds::Tree);
        let ranked = ranked.map(|it| RankedAnswers::new(end.network, it, end.finds, None, order));
        Self { end, tree, ranked, before_faults, unreachable }
    }

    fn answers(&self) -> Option<&Answers> {
        self.ranked.as_ref().map(|ranked| &ranked.answers).or(self.tree.as_ref())
    }

    fn write_answers(&self, out: &mut dyn Write, lists: &mut Lists) -> io::Result<()> {
        let Some(ranked) = &self.ranked else {
            let name = self.end.protocol;
            return writeln!(out, "{name} finds the tree alone; --csv or --registers shows it.");
        };
        ranked.write_weak_points(out, lists, TOP)?;
        // With no link down, the network is again the one that it was.
        if let Some(before) = self.before_faults.as_ref().filter(|_| !self.end.down.is_empty()) {
            let [bridges, points] = ranked.new_since(before);
            ranked.write_losses(out, lists, ("New bridges after the faults", ""), &bridges)?;
            if ranked.has_blocks {
                let heading = "New articulation points after the faults";
                ranked.write_losses(out, lists, (heading, ""), &points)?;
            }
        }
        ranked.write_node_groups(out, lists)
    }
}

impl Findings for RunFindings<'_> {
    fn warning(&self) -> Option<String> {
        let EndOfRun { network, roots, down, .. } = self.end;
        down.first()?;
        let components = network.components();
        let mut reached = vec![0; components.count()];
        let is_live = |link| down.binary_search(&link).is_err();
        for found in breadth_first(network, roots.iter().copied(), is_live) {
            reached[components.of(found.node)] += 1;
        }
        let pieces = reached.into_iter().zip(components.sizes());
        let smaller = pieces.filter(|&(reached, &all)| 2 * reached < all);
        let (reached, &all) = smaller.max_by_key(|&(reached, &all)| all - reached)?;
        Some(format!(
            "the faults left the root in the smaller piece, with {} of {}.\n  \
             The answers cover only that piece. `analyze --without` covers every piece.",
            grouped(reached),
            counted(all, "node")
        ))
    }

    fn write_text(&self, out: &mut dyn Write, lists: &mut Lists) -> io::Result<()> {
        let Some(unreachable) = &self.unreachable else { return Ok(()) };
        writeln!(out)?;
        self.write_answers(out, lists)?;
        if !unreachable.is_empty() {
            lists.write(out, ("Unreachable", ""), unreachable, |lists, &node| lists.node(node))?;
        }
        Ok(())
    }

    fn write_json(&self, object: &mut JsonObject) -> io::Result<()> {
        match &self.ranked {
            Some(ranked) => ranked.write_json(object, None)?,
            None => ["bridges", "articulation_points", "bridge_components", "blocks", "impact"]
                .into_iter()
                .try_for_each(|name| object.field(name, ()))?,
        }
        let id = |&node: &NodeId| JsonId(self.end.network, node);
        let unreachable = self.unreachable.as_ref().map(|it| Vec::from_iter(it.iter().map(id)));
        object.field("unreachable", unreachable)
    }

    fn node_rows(&self) -> Option<Box<dyn Fn(NodeId) -> Fields<'static> + '_>> {
        let (answers, depth) = (self.answers()?, |node| (self.end.depths)(node)[0]);
        Some(Box::new(tables::node_rows(self.end.network, answers, self.ranked.as_ref(), depth)))
    }

    fn link_columns(&self) -> Option<Vec<LinkColumn>> {
        self.answers()?;
        Some(self.ranked.as_ref().map_or(Vec::new(), |ranked| ranked.link_columns(self.end.down)))
    }

    fn marks(&self) -> Outcome<'_> {
        self.answers().map_or(
            Outcome::Unstable,
            match self.end.finds {
                Finds::Tree => Outcome::Tree,
                Finds::Blocks => Outcome::Connectivity,
                Finds::CutPairs => Outcome::CutPairs,
            },
        )
    }

    fn judge(&self, wanted: Requirement) -> Option<Judgement> {
        Some(judge(self.answers()?, self.end.roots.len(), wanted))
    }

    fn check_size(&self) -> Result<()> {
        size::check(self.end.network, &self.end.depths)
    }
}
