//! From a key and the selection to a fault, spelled as `--fault` would spell it.

use selfstab_graph::{LinkId, NodeId};
use selfstab_runtime::internal::quote_name;
use selfstab_runtime::{Fault, Settings};

use super::sample::RunInfo;

/// The run's faults in the order in which they strike: those of `--fault`, then the requested ones.
pub(super) struct FaultList<'a> {
    run: &'a RunInfo<'a>,
    /// The run's settings, with the requested faults added.
    settings: Settings,
}

impl<'a> FaultList<'a> {
    pub(super) fn new(run: &'a RunInfo<'a>) -> Self {
        Self { run, settings: run.settings.clone() }
    }

    pub(super) fn all(&self) -> &[Fault] {
        &self.settings.faults
    }

    /// `None` corrupts every processor.
    pub(super) fn corrupt(&mut self, node: Option<NodeId>) -> Result<Fault, String> {
        let text = node.map_or("corrupt:all".into(), |node| format!("node:{}", self.name(node)));
        self.add(&text).map(|(fault, _)| fault)
    }

    /// Brings `node` back if an earlier fault, perhaps a pending one, took it down. Otherwise
    /// takes it down.
    pub(super) fn toggle_node(&mut self, node: NodeId) -> Result<Fault, String> {
        self.check_cuts_are_allowed()?;
        let name = self.name(node);
        let added = self.add(&format!("up:{name}")).or_else(|_| self.add(&format!("down:{name}")));
        added.map(|(fault, _)| fault).or(Err(format!("{name} has no live link to take down")))
    }

    /// Mends `link` if it will be down after the faults so far, and otherwise cuts it. A fault
    /// names only the two ends, so of parallel links it may change another, which is returned.
    pub(super) fn toggle_link(&mut self, link: LinkId) -> Result<(Fault, LinkId), String> {
        self.check_cuts_are_allowed()?;
        let flips = self.flipped_links()?.into_iter().flatten().filter(|&it| it == link).count();
        let verb = if flips % 2 == 1 { "mend" } else { "cut" };
        let [a, b] = self.run.network.ends(link).map(|end| self.name(end));
        let (fault, changed) = self.add(&format!("{verb}:{a},{b}"))?;
        Ok((fault, changed.first().copied().unwrap_or(link)))
    }

    fn check_cuts_are_allowed(&self) -> Result<(), String> {
        let refusal = "this protocol declares the network that it needs, so no link may go down";
        if self.run.allows_cuts { Ok(()) } else { Err(refusal.into()) }
    }

    /// Adds the fault if it is valid after the others, and returns it with the links it changes.
    fn add(&mut self, text: &str) -> Result<(Fault, Vec<LinkId>), String> {
        let fault = text.parse::<Fault>().map_err(|cause| cause.to_string())?;
        self.settings.faults.push(fault.clone());
        let mut flipped = self.flipped_links().inspect_err(|_| drop(self.settings.faults.pop()))?;
        Ok((fault, flipped.pop().unwrap_or_default()))
    }

    fn flipped_links(&self) -> Result<Vec<Vec<LinkId>>, String> {
        self.settings.flipped_links(self.run.network).map_err(|cause| cause.to_string())
    }

    fn name(&self, node: NodeId) -> String {
        quote_name(&self.run.names.of(node))
    }
}
