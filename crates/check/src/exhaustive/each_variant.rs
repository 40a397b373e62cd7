//! The check of each variant of a network, and one report for each model over all of them.

use std::sync::Arc;

use selfstab_graph::NodeId;
use selfstab_protocol::Model;
use selfstab_protocol::internal::Enumerable;
use selfstab_runtime::{Configuration, Error};

use super::budget::Budget;
use super::decide::MAX_STATES_AFTER_FAILURE;
use super::layer::Checker;
use super::variants::{Assignments, Labelling};
use super::{Check, Coverage, Details, Options, Report, Verdict, Worst};

const LAYERS_TAKE_TURNS: &str =
    "the daemon does not let a later layer move for ever while an earlier one waits";

impl<P: Enumerable> Check<'_, P> {
    pub(super) fn check_each_labelling(
        &self,
        models: &[Model],
        options: &Options,
        coverage: &mut Coverage,
    ) -> Result<Vec<Report<P>>, Error> {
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
