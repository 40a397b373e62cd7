//! Follows a configuration as it changes, and evaluates again only what a change can affect.

use std::convert::Infallible;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::{Program, Snapshot, Tracker};

use super::configuration::Configuration;
use super::goal::Status;
use crate::base::node_set::NodeSet;

/// Who is enabled in a changing configuration, and whether it is legitimate.
///
/// Report each change with [`Self::moved`] or [`Self::links_changed`]. Then [`Self::refresh`]
/// brings the other methods up to date.
pub struct Legitimacy<P: Program> {
    enabled: Vec<bool>,
    enabled_count: usize,
    /// The processors whose entry in `enabled` may be out of date.
    stale: NodeSet,
    /// The protocol's own predicate, if it has one.
    tracker: Option<Box<dyn Tracker<P::Code, P::Register>>>,
}

impl<P: Program> Legitimacy<P> {
    /// Starts at `now`. It needs a [refresh](Self::refresh).
    pub fn new(now: &Configuration<P>) -> Self {
        let mut legitimacy = Self::at_rest(now);
        now.network().nodes().for_each(|node| legitimacy.stale.insert(node));
        legitimacy
    }

    /// Starts at `now`, in which no processor is enabled.
    pub(crate) fn at_rest(now: &Configuration<P>) -> Self {
        let network = now.network();
        let stale = NodeSet::new(network.node_count());
        let link = |node, port: u32| network.links_at(NodeId(node))[port as usize];
        let tracker = P::tracker(now.code(), &|node, port| now.is_down(link(node, port.0)));
        Self { enabled: vec![false; network.node_count()], enabled_count: 0, stale, tracker }
    }

    /// VisitResults that `node` has a new register, from a move or from a fault.
    pub fn moved(&mut self, now: &Configuration<P>, node: NodeId) {
        self.stale.insert(node);
        now.network().neighbours(node).iter().for_each(|&far| self.stale.insert(far));
        if let Some(tracker) = &mut self.tracker {
            tracker.invalidate(node.0);
        }
    }

    /// VisitResults that a link has gone down or come back.
    pub fn links_changed(&mut self, now: &Configuration<P>) {
        *self = Self::new(now);
    }

    /// Finds out who is enabled. `each` hears the answer for every processor that was looked at,
    /// and can end the work with an error.
    pub fn refresh<E>(
        &mut self,
        now: &Configuration<P>,
        mut each: impl FnMut(NodeId, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        while let Some(node) = self.stale.pop() {
            let enabled = now.is_enabled(node);
            let was_enabled = std::mem::replace(&mut self.enabled[node.index()], enabled);
            self.enabled_count =
                self.enabled_count + usize::from(enabled) - usize::from(was_enabled);
            if let Some(tracker) = self.tracker.as_mut().filter(|_| enabled != was_enabled) {
                tracker.invalidate(node.0);
            }
            each(node, enabled)?;
        }
        Ok(())
    }

    /// [`Self::refresh`], with nobody to hear of it.
    pub fn update(&mut self, now: &Configuration<P>) {
        let Ok(()) = self.refresh(now, |_, _| Ok::<_, Infallible>(()));
    }

    /// Whether each processor is enabled.
    pub fn enabled(&self) -> &[bool] {
        &self.enabled
    }

    /// How many processors are enabled.
    pub fn enabled_count(&self) -> usize {
        self.enabled_count
    }

    /// Whether the protocol has a predicate of its own.
    pub fn has_predicate(&self) -> bool {
        self.tracker.is_some()
    }

    /// How `now` stands, by the protocol's own predicate and then by the caller's `objection`.
    /// The error is one that either of them met.
    pub fn status(
        &mut self,
        now: &Configuration<P>,
        silent: bool,
        objection: impl FnOnce() -> Result<Option<String>, String>,
    ) -> Result<Status, String> {
        Status::classify(silent, self.enabled_count > 0, || match self.holds(now)? {
            true => objection(),
            false => Ok(Some("no rule is enabled, and `legitimate` is false".into())),
        })
    }

    /// Whether the protocol's own predicate holds, or it has none.
    pub(crate) fn holds(&mut self, now: &Configuration<P>) -> Result<bool, String> {
        let view = View { configuration: now, enabled: &self.enabled };
        self.tracker.as_mut().map_or(Ok(true), |own| own.holds(now.code(), &view))
    }

    /// Notes which of the protocol's recurrent conditions hold in `now`.
    pub(crate) fn note_conditions(&mut self, now: &Configuration<P>) -> Result<(), String> {
        let view = View { configuration: now, enabled: &self.enabled };
        self.tracker.as_mut().map_or(Ok(()), |own| own.note_conditions(now.code(), &view))
    }

    pub(crate) fn forget_conditions(&mut self) {
        self.tracker.iter_mut().for_each(|own| own.forget_conditions());
    }

    /// The recurrent conditions that have not been seen to hold.
    pub(crate) fn unseen_conditions(&self, now: &Configuration<P>) -> Vec<String> {
        self.tracker.as_ref().map_or(Vec::new(), |own| own.unseen_conditions(now.code()))
    }
}

struct View<'a, P: Program> {
    configuration: &'a Configuration<P>,
    enabled: &'a [bool],
}

impl<P: Program> Snapshot<P::Register> for View<'_, P> {
    fn register(&self, node: u32) -> &P::Register {
        self.configuration.register(NodeId(node))
    }

    fn is_enabled(&self, node: u32) -> bool {
        self.enabled[node as usize]
    }
}
