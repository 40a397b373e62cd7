//! Every execution from every state of a small network. `docs/check.md` gives the method.
//!
//! For each [variant](variants) of the network and each [`layer`] of the protocol:
//!
//! 1. [`space`] runs the protocol's code to fill tables of moves, and classifies the configurations.
//! 2. [`graph`] presents each model as a graph over those tables.
//! 3. [`decide`] reaches the verdict, with the algorithms in [`search`], and those in [`expected`]
//!    if the protocol draws.
//! 4. [`witness`] runs the protocol's code again along the walk that was found.

mod budget;
mod decide;
mod each_variant;
mod expected;
mod findings;
mod graph;
mod layer;
mod options;
mod report;
mod search;
mod space;
mod state_set;
mod variants;
mod warnings;
mod witness;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Model;
use selfstab_protocol::internal::Enumerable;
use selfstab_runtime::internal::{Limits, SearchGoal};
use selfstab_runtime::{Configuration, Error, Settings};

use crate::cores;
pub use budget::Progress;
pub use expected::Expected;
pub use options::{Options, Selection};
pub use report::{Details, LayerReport, Omission, Part, Report, Verdict, Worst};
pub use variants::Labelling;
pub use warnings::{Coverage, Warning};

/// The memory that a check may take unless it is told otherwise.
pub const DEFAULT_MIB: u64 = 2048;

/// A check of the protocol `P` on one network, ready to [`execute`](Check::execute).
///
/// `P` is a built-in protocol, one that implements [`Finite`](selfstab_protocol::Finite), or a
/// loaded rules file.
#[must_use]
pub struct Check<'a, P: Enumerable> {
    source: P::Source,
    network: Arc<Network>,
    settings: Settings,
    goal: SearchGoal<'a, P>,
    fair: bool,
    mib: u64,
    limits: Limits<'a>,
    reporter: Option<Box<dyn Fn(Progress) + Sync + 'a>>,
}

impl<P: Enumerable<Source = ()>> Check<'_, P> {
    /// A check on `network`. Unless it is told more, it asks that the registers come to rest.
    pub fn new(network: impl Into<Arc<Network>>) -> Self {
        Self::of((), network)
    }
}

impl<'a, P: Enumerable> Check<'a, P> {
    /// A check of a protocol that is a value, such as a loaded rules file. The file itself says
    /// what is legitimate. An input for which `network` has no attribute is given every assignment.
    ///
    /// ```
    /// use selfstab_check::{Check, Model, Verdict};
    /// use selfstab_rules::Rules;
    ///
    /// let text = "protocol maximum
    ///     silent
    ///     var x: 0..3
    ///     rule raise for q in neighbours: q.x > x -> x := q.x
    ///     legitimate: all(p in nodes: all(q in p.neighbours: q.x == p.x))";
    /// let rules = Rules::load("maximum.rules", text.as_bytes(), &[])?;
    /// let path = selfstab_graph::generate("path:3", 0)?;
    /// let reports = Check::<Rules>::of(rules, path).execute(&[Model::Synchronous])?;
    /// assert_eq!(reports[0].verdict, Verdict::Stabilizes);
    /// assert_eq!(reports[0].worst.steps, Some(3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of(protocol: P::Source, network: impl Into<Arc<Network>>) -> Self {
        Self {
            source: protocol,
            network: network.into(),
            settings: Settings::default(),
            goal: SearchGoal::default(),
            fair: false,
            mib: DEFAULT_MIB,
            limits: Limits::default(),
            reporter: None,
        }
    }

    /// Asks that the registers come to rest, and that `check` passes wherever they do.
    pub fn check(
        self,
        check: impl Fn(&Configuration<P>) -> Result<(), String> + Sync + 'a,
    ) -> Self {
        Self { goal: SearchGoal::at_rest(check), ..self }
    }

    /// Asks instead that the registers never come to rest, and that `holds` comes to stay true.
    pub fn legitimate(self, holds: impl Fn(&Configuration<P>) -> bool + Sync + 'a) -> Self {
        Self { goal: SearchGoal::never_at_rest(holds), ..self }
    }

    /// Sets what [`Self::check`] or [`Self::legitimate`] would.
    #[doc(hidden)]
    pub fn goal(self, goal: SearchGoal<'a, P>) -> Self {
        Self { goal, ..self }
    }

    /// Sets the root of its connected component, as [`Settings::root`] does.
    pub fn root(mut self, root: NodeId) -> Self {
        self.settings.root = Some(root);
        self
    }

    /// Sets N, as [`Settings::bound`] does.
    pub fn bound(mut self, bound: u32) -> Self {
        self.settings.bound = Some(bound);
        self
    }

    /// Whether the composite models' daemon is fair: no processor stays enabled for ever without
    /// moving. By default it is not.
    pub fn fair(self, fair: bool) -> Self {
        Self { fair, ..self }
    }

    /// A search that needs more than `mib` MiB is [`Verdict::Incomplete`]. If only its execution
    /// does not fit, the verdict stands without one. The default is 2,048.
    pub fn memory(self, mib: u64) -> Self {
        Self { mib, ..self }
    }

    /// Ends the check soon after `flag` is set. What is unfinished is [`Verdict::Incomplete`].
    pub fn interrupt_on(mut self, flag: &'a AtomicBool) -> Self {
        self.limits.interrupt = Some(flag);
        self
    }

    /// Ends the check soon after `deadline`, in the same way.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.limits.deadline = Some(deadline);
        self
    }

    /// Calls `report` every few milliseconds, from any thread.
    pub fn on_progress(self, report: impl Fn(Progress) + Sync + 'a) -> Self {
        Self { reporter: Some(Box::new(report)), ..self }
    }

    /// Gives a report for each of `models`, which share much of the work. The error says why the
    /// protocol does not run on this network.
    pub fn execute(self, models: &[Model]) -> Result<Vec<Report<P>>, Error> {
        let mut coverage = Coverage::new(Default::default());
        self.execute_with(models, &Options::default(), &mut coverage)
    }

    /// As [`Self::execute`]. Of several labellings, a report is that of the first that fails, or
    /// else of the slowest, with the worst case over all.
    #[doc(hidden)]
    pub fn execute_with(
        self,
        models: &[Model],
        options: &Options,
        coverage: &mut Coverage,
    ) -> Result<Vec<Report<P>>, Error> {
        cores::claim();
        self.check_each_labelling(models, options, coverage)
    }
}
