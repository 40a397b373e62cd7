//! `check`: every execution from every state of a small network.

mod args;
mod cases;
mod results;
mod text;

use std::path::Path;
use std::time::Instant;

use selfstab_check::internal::{Coverage, Options, Selection};
use selfstab_check::{Check, Progress, Report};
use selfstab_protocol::internal::{Listed, Program};

pub(crate) use self::args::CheckArgs;
use self::cases::{Case, Cases};
use self::results::{Results, Row};
use crate::args::values::limit;
use crate::numbers::grouped;
use crate::output::files;
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::{self, JudgedBy, Subject};

/// The refusal of a protocol that does not list its states.
pub(crate) fn unlisted(protocol: &str) -> Failure {
    Failure::usage(format!(
        "check needs a list of the states of {protocol}: implement `Finite` for it, and call \
         `finite` on its `CommandLine`"
    ))
}

/// The execution that `--record` and `--html` are to show.
struct Chosen<P: Program> {
    /// Its place among the rows.
    row: usize,
    report: Report<P>,
}

pub(crate) fn command<S: Subject<Program: Listed>>(subject: &S, args: &CheckArgs) -> Result {
    let about = subject.about();
    files::check_paths(args.files.paths(), about.paths().chain([Path::new(args.network.graph())]))?;
    args.network.note_idle_bound(about);
    let bind =
        |network| Ok(subject.notes(&subject::bind(subject, network, &cases::settings(args))?));
    let cases = Cases::new(args, &bind)?;

    let (mut results, chosen) = search(subject, args, &cases)?;
    interrupt::stop_watching(true);
    if <S::Program>::LAYERS.len() == 1 {
        results.rows.iter_mut().for_each(|row| row.layers.clear());
    }
    let files = write_files(subject, args, &results, chosen);
    console::print(|out| match args.json {
        true => results.write_json(out, about.name),
        false => text::write(out, args, about, &results),
    })?;
    match (results.exit(about.name), files) {
        (Ok(_), Err(failure)) => Err(failure),
        (verdict, files) => {
            // The verdict decides the exit code, but no other failure goes unsaid.
            files.unwrap_or_else(|lesser| console::error(lesser.message));
            verdict
        }
    }
}

fn search<S: Subject<Program: Listed>>(
    subject: &S,
    args: &CheckArgs,
    cases: &Cases,
) -> Result<(Results, Option<Chosen<S::Program>>)> {
    let (_task, show) = (interrupt::awaiting("the search to stop"), progress::of_search());
    let deadline = limit(args.timeout).and_then(|time| Instant::now().checked_add(time));
    let numbered = cases.family && <S::Program>::uses_ids(&subject.source());
    let mut results = Results { rows: Vec::new(), cases: cases.list.len(), reached: 0 };
    let options = Options {
        ids: if numbered { Selection::All } else { Selection::Given },
        ..Options::default()
    };
    let mut chosen: Option<Chosen<_>> = None;
    for case in &cases.list {
        // A case that begins too late is incomplete in every model, and stands for the rest.
        let late = interrupt::is_pressed() || deadline.is_some_and(|end| Instant::now() >= end);
        results.reached += 1;
        let place = (results.reached, results.cases);
        let check = prepare(subject, args, case, deadline)
            .on_progress(|now| show(&|| progress_words(case, place, now)));
        let reports =
            check.execute_with(&args.models(), &options, &mut Coverage::new(Default::default()))?;
        for report in reports {
            let mut row = Row::new(subject, case, &report);
            if cases.family {
                row.describe(report.clean.network(), numbered);
            }
            if row.interest() > chosen.as_ref().and_then(|it| results.rows[it.row].interest()) {
                chosen = Some(Chosen { row: results.rows.len(), report });
            }
            results.rows.push(row);
        }
        if late {
            break;
        }
    }
    Ok((results, chosen))
}

fn prepare<'a, S: Subject<Program: Listed>>(
    subject: &'a S,
    args: &CheckArgs,
    case: &Case,
    deadline: Option<Instant>,
) -> Check<'a, S::Program> {
    let mut check = Check::of(subject.source(), case.network.clone())
        .fair(args.fair)
        .memory(args.memory.get())
        .interrupt_on(interrupt::flag());
    if let Some(root) = case.root {
        check = check.root(root);
    }
    if let Some(bound) = args.network.bound {
        check = check.bound(bound);
    }
    if let Some(deadline) = deadline {
        check = check.deadline(deadline);
    }
    match subject.about().judged_by {
        // The checker asks a rules file's predicate itself, which is far faster.
        JudgedBy::Program => check,
        JudgedBy::Predicate => check.legitimate(|now| subject.predicate(now) == Ok(true)),
        _ => check.check(|stable| subject::objection(subject, stable)),
    }
}

fn progress_words(case: &Case, (place, cases): (usize, usize), now: Progress) -> String {
    let of = if cases > 1 { format!(" (case {place} of {cases})") } else { String::new() };
    let total = now.total.map_or(String::new(), |total| format!(" of {}", grouped(total)));
    format!("{}{of}: {}, {}{total}", case.source, now.task, grouped(now.done))
}

fn write_files<S: Subject>(
    subject: &S,
    args: &CheckArgs,
    results: &Results,
    chosen: Option<Chosen<S::Program>>,
) -> Result<()> {
    let paths = Vec::from_iter(args.files.paths().map(|path| path.display().to_string()));
    if paths.is_empty() {
        return Ok(());
    }
    let paths = paths.join(" and ");
    let Some(Chosen { row, report: Report { execution: Some(execution), clean, details, .. } }) =
        chosen
    else {
        console::note(format!("there is no failing or slowest execution to write to {paths}"));
        return Ok(());
    };
    let Row { graph, model, verdict, .. } = &results.rows[row];
    args.files.write(subject, &clean, &details.settings, &execution, &graph.source)?;
    let what = if verdict.is_failure() { verdict.name() } else { "slowest execution" };
    console::note(format!("{paths}: the {what} on {} under {model}", graph.source));
    Ok(())
}
