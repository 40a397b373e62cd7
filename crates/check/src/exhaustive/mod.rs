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
use budget::Budget;
pub use budget::Progress;
use decide::MAX_STATES_AFTER_FAILURE;
pub use expected::Expected;
use layer::Checker;
pub use options::{Options, Selection};
pub use report::{Details, LayerReport, Omission, Part, Report, Verdict, Worst};
use variants::Assignments;
pub use variants::Labelling;
pub use warnings::{Coverage, Warning};

/// The memory that a check may take unless it is told otherwise.
pub const DEFAULT_MIB: u64 = 2048;

const LAYERS_TAKE_TURNS: &str =
    "the daemon does not let a later layer move for ever while an earlier one waits";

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
    /// assert_eq!(reports[0].worst.steps, Some(2));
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
        let uses_ids = P::uses_ids(&self.source);
        coverage.note_labellings(&self.network, options, uses_ids);
        let mut tally = Tally { models, reports: Vec::new() };
        for labelling in Labelling::each(&self.network, options, uses_ids) {
            let open = tally.open_models(&|report| report.verdict == Verdict::Stabilizes);
            if open.is_empty() {
                break;
            }
            let reports = self.check_each_assignment(&labelling, &open, options, coverage)?;
            tally.add(reports, false);
        }
        Ok(tally.reports)
    }

    fn check_each_assignment(
        &self,
        labelling: &Labelling,
        models: &[Model],
        options: &Options,
        coverage: &mut Coverage,
    ) -> Result<Vec<Report<P>>, Error> {
        let mut settings = self.settings.clone();
        // A root that is not in the network is refused when the protocol is bound.
        let root = settings.root.unwrap_or(NodeId(0));
        if labelling.ids.is_some() && root.index() < self.network.node_count() {
            settings.root = Some(labelling.renumbered(root));
        }
        let bind =
            |network| Configuration::<P>::clean(self.source.clone(), Arc::new(network), &settings);
        let clean = bind(labelling.apply(&self.network))?;
        let details = Details {
            labelling: labelling.clone(),
            settings: settings.clone(),
            ..Details::default()
        };
        let assignments = Assignments::new(clean.network(), P::input_domains(clean.code()));
        if assignments.is_empty() {
            return Ok(self.check_variant(&clean, &details, models, options, coverage));
        }

        let count = assignments.count();
        let total = |states: Option<u128>| states?.checked_mul(count?);
        // A small check goes on after a failure, so that its counts cover every assignment.
        let goes_on = |report: &Report<P>| match report.verdict {
            Verdict::Stabilizes => true,
            Verdict::Incomplete | Verdict::Error => false,
            _ => total(report.states).is_some_and(|all| all <= MAX_STATES_AFTER_FAILURE.into()),
        };
        let mut tally = Tally { models, reports: Vec::new() };
        for index in 0..count.unwrap_or(u128::MAX) {
            let open = tally.open_models(&goes_on);
            for report in tally.reports.iter_mut().filter(|it| !open.contains(&it.model)) {
                (report.safe, report.closed, report.weak) = (None, None, None);
            }
            if open.is_empty() {
                break;
            }
            let clean = bind(assignments.apply(clean.network().clone(), index))?;
            tally.add(self.check_variant(&clean, &details, &open, options, coverage), true);
        }
        for report in &mut tally.reports {
            // An input cannot change the domain of a variable, so all have as many states.
            report.states = total(report.states);
            report.starts += "; every assignment of the inputs";
        }
        Ok(tally.reports)
    }

    fn check_variant(
        &self,
        clean: &Configuration<P>,
        details: &Details,
        models: &[Model],
        options: &Options,
        coverage: &mut Coverage,
    ) -> Vec<Report<P>> {
        let mut reports = Vec::new();
        for &model in models {
            let fair = self.fair || !model.is_composite();
            let can_starve_a_layer = P::LAYERS.len() > 1 && !fair && model != Model::Synchronous;
            reports.push(Report {
                model,
                fair,
                verdict: Verdict::Stabilizes,
                message: None,
                starts: P::starts(!model.is_composite()),
                assumption: can_starve_a_layer.then_some(LAYERS_TAKE_TURNS),
                states: None,
                safe: None,
                closed: Some(true),
                weak: Some(true),
                worst: Worst::default(),
                expected: None,
                expected_starts: [None, None],
                execution: None,
                clean: clean.clone(),
                details: details.clone(),
            });
        }
        let budget = Budget {
            // No machine has this much, and below it a state's number fits in 63 bits.
            limit: (self.mib.min(1 << 32) << 20) as f64,
            spent: 0.0,
            limits: self.limits,
            reporter: self.reporter.as_deref(),
        };
        let base = vec![P::clean(clean.code()); clean.network().node_count()];
        Checker { clean, goal: &self.goal, options, budget, coverage }.check(0, base, &mut reports);
        reports
    }
}

/// One report for each model, over the variants so far.
struct Tally<'a, P: Enumerable> {
    models: &'a [Model],
    /// Empty before the first variant.
    reports: Vec<Report<P>>,
}

impl<P: Enumerable> Tally<'_, P> {
    /// The models that the next variant is to be checked in.
    fn open_models(&self, goes_on: &dyn Fn(&Report<P>) -> bool) -> Vec<Model> {
        if self.reports.is_empty() {
            return self.models.to_vec();
        }
        self.reports.iter().filter(|report| goes_on(report)).map(|report| report.model).collect()
    }

    fn add(&mut self, reports: Vec<Report<P>>, sums_safe_states: bool) {
        if self.reports.is_empty() {
            self.reports = reports;
            return;
        }
        let mut kept = self.reports.iter_mut();
        for next in reports {
            let kept = kept.find(|kept| kept.model == next.model).expect("they come in order");
            let safe = kept.safe.zip(next.safe).and_then(|(a, b)| a.checked_add(b));
            kept.merge(next);
            if sums_safe_states {
                kept.safe = safe;
            }
        }
    }
}
