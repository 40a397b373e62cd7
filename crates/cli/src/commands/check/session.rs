//! The whole command, apart from the search itself. It is compiled once for all protocols.

use std::path::Path;
use std::time::Instant;

use selfstab_check::internal::{Coverage, Omission, Options, Part, Selection};
use selfstab_check::{Model, Progress};
use selfstab_graph::internal::grouped;
use selfstab_protocol::internal::Outline;
use selfstab_runtime::internal::Limits;

use super::cases::{Bind, Case, Cases, Scope};
use super::outcome::Outcome;
use super::results::{Results, Row};
use super::text::Printer;
use super::{CheckArgs, tables};
use crate::args::values::limit;
use crate::output::files;
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::About;

const MIB: f64 = (1 << 20) as f64;

/// With several cases, the executions that are kept may take this share of the memory limit.
const SHARE_FOR_TRACES: f64 = 0.25;

/// A protocol that can be checked, without its types.
pub(super) struct Checker<'a, 'b> {
    pub about: About<'a>,
    pub outline: Outline,
    pub is_layered: bool,
    pub bind: Bind<'b>,
    pub search: &'b Search<'a, 'b>,
}

/// Gives an outcome for each model.
type Search<'a, 'b> = dyn Fn(&Request, &mut Coverage) -> Result<Vec<Outcome<'a>>> + 'b;

pub(super) struct Request<'a> {
    pub case: &'a Case,
    pub models: &'a [Model],
    pub options: &'a Options,
    pub mib: u64,
    pub deadline: Option<Instant>,
    pub show_progress: &'a (dyn Fn(Progress) + Sync),
}

pub(super) fn run(args: &CheckArgs, checker: &Checker) -> Result {
    let about = checker.about;
    refuse_conflicts(args, checker)?;
    args.network.note_idle_bound(about);
    let cases = Cases::new(args, about, checker.outline.uses_root, checker.bind)?;
    let graphs = cases.list.iter().map(|case| Path::new(&case.source));
    files::check_paths(args.output_paths(), about.paths().chain(args.input.files()).chain(graphs))?;

    let deadline = limit(args.timeout).and_then(|time| Instant::now().checked_add(time));
    let mut printer = Printer::new(args, about, deadline);
    let results = search_all(args, checker, &cases, deadline, &mut printer)?;
    let was_stopped =
        is_over(deadline) && results.rows.iter().any(|row| row.outcome.is_unfinished());
    interrupt::stop_watching(true);
    // If one output fails, the others are still made.
    let saved = [save_trace(args, &results), tables::save(args, about.name, &results, was_stopped)];
    console::print(|out| match args.json {
        true => results.write_json(out, about.name),
        false => printer.write_report(out, &results),
    })?;
    let mut exit = results.exit(about.name);
    for failure in saved.into_iter().filter_map(Result::err) {
        // The verdict decides the exit code, but the other failures are reported too.
        match exit {
            Ok(_) => exit = Err(failure),
            Err(_) => console::error(failure.message),
        }
    }
    exit
}

fn is_over(deadline: Option<Instant>) -> bool {
    Limits { interrupt: Some(interrupt::flag()), deadline }.check().is_err()
}

fn refuse_conflicts(args: &CheckArgs, checker: &Checker) -> Result<()> {
    let name = checker.about.name;
    let models = args.models();
    let conflict = if args.corrupt.is_some() && checker.is_layered {
        format!("--corrupt: {name} is checked layer by layer, so its safe states are not listed")
    } else if args.corrupt.is_some() && models.contains(&Model::ReadWrite) {
        "--corrupt does not apply to read-write; choose central, distributed or synchronous".into()
    } else if args.rounds && models == [Model::ReadWrite] {
        "--rounds does not apply to read-write; choose central, distributed or synchronous".into()
    } else {
        return Ok(());
    };
    Err(Failure::usage(conflict))
}

fn search_all<'a>(
    args: &CheckArgs,
    checker: &Checker<'a, '_>,
    cases: &Cases,
    deadline: Option<Instant>,
    printer: &mut Printer,
) -> Result<Results<'a>> {
    let _task = interrupt::awaiting("the search to stop");
    let numbers_all = cases.scope == Scope::AllNetworks && checker.about.uses_ids;
    let options = &Options {
        rounds: args.rounds,
        corrupt: args.corrupt,
        ids: args.ids.clone().unwrap_or(if numbers_all {
            Selection::All
        } else {
            Selection::Given
        }),
        ports: args.ports.clone().unwrap_or_default(),
    };
    let mut results = Results::new(args, checker.about, cases);
    let mut coverage = Coverage::new(checker.outline.clone());
    let (models, mut trace_bytes, mut show) = (&args.models(), 0.0, progress::of_search());
    for (index, case) in cases.list.iter().enumerate() {
        // A case that begins too late is incomplete in every model, and stands for the rest.
        let is_late = is_over(deadline);
        let mib = args.memory.get() - (trace_bytes / MIB) as u64;
        let show_progress = &|now| show(&|| progress_words(cases, index, now));
        let request = Request { case, models, options, mib, deadline, show_progress };
        let mut outcomes = (checker.search)(&request, &mut coverage)?;
        for outcome in &mut outcomes {
            complete(outcome, cases.scope, options, checker.is_layered);
            if cases.list.len() > 1 {
                limit_traces(outcome, &mut trace_bytes, args.memory.get());
            }
        }
        results.add(args, case, outcomes);
        results.reached = cases.count(index + 1);
        if printer.has_news(&results) {
            // Dropping the progress line clears it.
            show = progress::of_search();
            console::print(|out| printer.write_new_failures(out, &results))?;
        }
        if is_late {
            break;
        }
    }
    results.warnings = coverage.warnings();
    Ok(results)
}

/// Adds to `outcome` what the library cannot say.
fn complete(outcome: &mut Outcome, scope: Scope, options: &Options, is_layered: bool) {
    outcome.advise_on_memory();
    if !is_layered {
        outcome.details.layers.clear();
    }
    if options.ports == Selection::All {
        outcome.starts += "; every order of ports";
    } else if scope == Scope::AllNetworks {
        outcome.starts += "; one order of ports, that of the neighbours' names";
    }
    if options.ids == Selection::All {
        outcome.starts += "; every numbering of the nodes";
    }
}

/// Drops the trace of `outcome` if it does not fit beside those that take `trace_bytes`.
fn limit_traces(outcome: &mut Outcome, trace_bytes: &mut f64, mib: u64) {
    let bytes = *trace_bytes + outcome.details.execution_bytes;
    if bytes <= SHARE_FOR_TRACES * mib as f64 * MIB {
        *trace_bytes = bytes;
    } else if outcome.trace.take().is_some() {
        let cause =
            format!("the limit of {} MiB is too small for those of all cases", grouped(mib));
        outcome.details.omissions.push(Omission { part: Part::Trace, cause });
    }
}

fn progress_words(cases: &Cases, index: usize, now: Progress) -> String {
    let (source, count) = (&cases.list[index].source, cases.list.len());
    let of = if count > 1 { format!(" (search {} of {count})", index + 1) } else { String::new() };
    let total = now.total.map_or(String::new(), |total| format!(" of {}", grouped(total)));
    format!("{source}{of}: {}, {}{total}", now.task, grouped(now.done))
}

/// Saves the first failing execution, or else the slowest, among the models that decide.
fn save_trace(args: &CheckArgs, results: &Results) -> Result<()> {
    let has_execution = |row: &&Row| row.outcome.trace.is_some() || row.outcome.lacks(Part::Trace);
    let chosen = results
        .deciding_rows()
        .filter(has_execution)
        .rev()
        .max_by_key(|row| row.outcome.severity());
    let Some(Row { graph, outcome, .. }) = chosen else {
        args.files.note_unwritten("there is no failing or slowest execution");
        return Ok(());
    };
    let Some(trace) = &outcome.trace else {
        args.files.note_unwritten(&outcome.notes().join("; "));
        return Ok(());
    };
    let what = match outcome.verdict {
        selfstab_check::Verdict::Starves => "starvation",
        verdict if verdict.is_failure() => verdict.name(),
        _ => "slowest execution",
    };
    // The pictures have their own words for the other failures.
    let description = match outcome.verdict {
        selfstab_check::Verdict::Starves => {
            outcome.message.as_ref().map(|why| format!("Starvation: {why}."))
        }
        verdict if verdict.is_failure() => None,
        _ => Some("A slowest execution.".to_owned()),
    };
    if args.files.save(trace, &graph.source, description.as_deref(), args.memory.get())? {
        let paths = Vec::from_iter(args.files.paths().map(|path| path.display().to_string()));
        let (paths, model) = (paths.join(" and "), outcome.model);
        console::note(format!("{paths}: the {what} on {} under {model}", graph.source));
    }
    Ok(())
}
