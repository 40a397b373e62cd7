//! `worst`: a search for the slowest recovery, where `check` is too large.

mod args;
mod result;
mod text;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use selfstab_check::{Search, Slowest};
use selfstab_graph::Network;
use selfstab_runtime::Settings;

pub(crate) use self::args::WorstArgs;
use self::result::{TRACE_LEFT_OUT, WorstReport};
use crate::args::values::fresh_seed;
use crate::output::files;
use crate::output::trace::Rows;
use crate::process::exit::{self, Failure, Result};
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::{self, About, Subject};
use selfstab_graph::internal::{counted, grouped};

/// How long the text report may take over the execution, where the search had to stop on time.
const TIME_FOR_TRACE: Duration = Duration::from_millis(500);

pub(crate) fn command<S: Subject>(subject: &S, args: &WorstArgs) -> Result {
    let (network, settings) = prepare(subject.about(), args)?;
    let slowest = search(subject, args, network, settings)?;
    deliver(&WorstReport::new(subject, args.network.graph(), slowest), args)
}

/// Refuses what cannot be searched, and loads the network.
fn prepare(about: About, args: &WorstArgs) -> Result<(Arc<Network>, Settings)> {
    if about.draws {
        return Err(Failure::usage(format!(
            "{} draws random numbers, so its slowest execution is only the unluckiest; use `check` \
             for its exact expected time on a small network, or `stress` for the mean on any",
            about.name
        )));
    }
    let inputs = about.paths().chain([Path::new(args.network.graph())]).chain(args.input.files());
    files::check_paths(args.files.paths(), inputs)?;
    args.network.note_idle_bound(about);
    let seed = args.seed.unwrap_or_else(fresh_seed);
    let network = args.network.load(&args.input.options_with_inputs(seed, about.inputs))?;
    args.files.check_size(&network)?;
    let mut settings = Settings::default();
    settings.root = args.network.root_in(&network)?;
    (settings.bound, settings.seed) = (args.network.bound, seed);
    Ok((Arc::new(network), settings))
}

fn search<S: Subject>(
    subject: &S,
    args: &WorstArgs,
    network: Arc<Network>,
    settings: Settings,
) -> Result<Slowest<S::Program>> {
    let clean = subject::bind(subject, network.clone(), &settings)?;
    subject.notes(&clean).iter().for_each(console::note);

    let _task = interrupt::awaiting("the search to stop");
    let mut search = Search::of(subject.source(), network, settings)
        .goal(subject::goal(subject))
        .fair(args.fair)
        .max_steps(args.max_steps.get())
        .memory(args.memory.get())
        .interrupt_on(interrupt::flag())
        .on_progress(progress_line());
    if let Some(measure) = args.maximize {
        search = search.maximize(measure);
    }
    if let Some(duration) = args.duration {
        search = search.duration(duration);
    }
    if let Some(trials) = args.trials {
        search = search.trials(trials.get());
    }
    Ok(search.execute(args.model(subject.about()))?)
}

fn progress_line() -> impl Fn(u64, u64) {
    let show = progress::of_search();
    move |trials, most| {
        show(&|| format!("{}, the slowest taking {}", counted(trials, "trial"), grouped(most)));
    }
}

/// Writes the files, and prints the report.
fn deliver(report: &WorstReport, args: &WorstArgs) -> Result {
    let interrupted = interrupt::is_pressed();
    interrupt::stop_watching(true);
    let saved = match &report.trace {
        Some(trace) => args.files.save(trace, &report.graph.source, None, args.memory.get()).err(),
        None => {
            args.files.note_unwritten("the execution does not fit in --memory");
            args.json.then(|| console::note(TRACE_LEFT_OUT));
            None
        }
    };
    let rows = if args.full {
        Rows::All
    } else if interrupted || args.is_timed() {
        Rows::EndsBy(Instant::now() + TIME_FOR_TRACE)
    } else {
        Rows::Ends
    };
    let printed = console::print(|out| match args.json {
        true => report.write_json(out),
        false => text::write(out, report, rows),
    });
    exit::with_errors(report.exit(interrupted), saved.into_iter().chain(printed.err()))
}
