//! `check`: every execution from every state of a small network.

mod args;
mod cases;
mod outcome;
mod results;
mod section;
mod session;
mod summary;
mod tables;
mod text;

use selfstab_check::internal::Coverage;
use selfstab_check::{Check, Report};
use selfstab_protocol::internal::Enumerable;
use selfstab_runtime::Settings;

pub(crate) use self::args::CheckArgs;
use self::outcome::{Expected, Outcome, Variant};
use self::session::{Checker, Request};
use crate::output::trace::TraceView;
use crate::process::exit::{Failure, Result};
use crate::process::interrupt;
use crate::protocols::subject::{self, Inputs, Subject};

/// The refusal of a protocol that does not list its states.
pub(crate) fn unlisted(protocol: &str) -> Failure {
    Failure::usage(format!(
        "check needs a list of the states of {protocol}, which has none; `stress` and `worst` \
         need no list. For a protocol of your own, implement `Finite`, and call `finite` on its \
         `CommandLine`"
    ))
}

pub(crate) fn command<S: Subject<Program: Enumerable>>(subject: &S, args: &CheckArgs) -> Result {
    let mut settings = Settings::default();
    settings.bound = args.network.bound;
    let checker = Checker {
        about: subject.about(),
        outline: <S::Program>::outline(&subject.source()),
        is_layered: <S::Program>::LAYERS.len() > 1,
        bind: &|network| Ok(subject.notes(&subject::bind(subject, network, &settings)?)),
        search: &|request, coverage| search(subject, args, request, coverage),
    };
    session::run(args, &checker)
}

fn search<'a, S: Subject<Program: Enumerable>>(
    subject: &'a S,
    args: &CheckArgs,
    request: &Request,
    coverage: &mut Coverage,
) -> Result<Vec<Outcome<'a>>> {
    let mut check = Check::of(subject.source(), request.case.network.clone())
        .goal(subject::goal(subject))
        .fair(args.fair)
        .memory(request.mib)
        .interrupt_on(interrupt::flag())
        .on_progress(request.show_progress);
    if let Some(&root) = request.case.roots.first() {
        check = check.root(root);
    }
    if let Some(bound) = args.network.bound {
        check = check.bound(bound);
    }
    if let Some(deadline) = request.deadline {
        check = check.deadline(deadline);
    }
    let mut outcomes = Vec::new();
    for report in check.execute_with(request.models, request.options, coverage)? {
        outcomes.push(outcome(subject, report));
    }
    Ok(outcomes)
}

fn outcome<S: Subject>(subject: &S, report: Report<S::Program>) -> Outcome<'_> {
    let (at, details) = (&report.clean, report.details);
    let trace = |execution| TraceView::new(subject, at, &details.settings, execution);
    let [start, moves_start] = report.expected_starts;
    let (start, moves_start) = (start.map(trace), moves_start.map(trace));
    Outcome {
        variant: Variant::new(at.network(), at.roots(), &details.labelling),
        inputs: Inputs::new(at.network(), &|node| subject.inputs(at, node)),
        parameters: subject.parameters(at),
        model: report.model,
        fair: report.fair,
        verdict: report.verdict,
        message: report.message,
        starts: report.starts,
        assumption: report.assumption,
        states: report.states,
        safe: report.safe,
        closed: report.closed,
        weak: report.weak,
        worst: report.worst,
        expected: report.expected.map(|values| Expected { values, start, moves_start }),
        trace: report.execution.map(trace),
        details,
    }
}
