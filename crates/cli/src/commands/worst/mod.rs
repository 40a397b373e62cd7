//! `worst`: a search for the slowest recovery, where `check` is too large.

mod args;
mod result;
mod text;

use std::path::Path;
use std::sync::Arc;

use selfstab_check::{Search, Slowest};
use selfstab_graph::Network;
use selfstab_runtime::Settings;

pub(crate) use self::args::WorstArgs;
use self::result::Found;
use crate::args::values::fresh_seed;
use crate::numbers::{counted, grouped};
use crate::output::files;
use crate::process::exit::{self, Result};
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::{self, JudgedBy, Subject};

pub(crate) fn command<S: Subject>(subject: &S, args: &WorstArgs) -> Result {
    let graph = args.network.graph();
    files::check_paths(args.files.paths(), subject.about().paths().chain([Path::new(graph)]))?;
    args.network.note_idle_bound(subject.about());
    let seed = args.seed.unwrap_or_else(fresh_seed);
    let network = args.network.load(&args.input.options(seed))?;
    args.files.check_size(&network)?;
    let slowest = search(subject, args, Arc::new(network), seed)?;
    let interrupted = interrupt::is_pressed();
    interrupt::stop_watching(true);

    let Slowest { clean, settings, execution, .. } = &slowest;
    let files = args.files.write(subject, clean, settings, execution, graph);
    let found = Found::new(subject, graph, &slowest);
    let printed = console::print(|out| match args.json {
        true => found.write_json(out),
        false => text::write(out, &found, args.full),
    });
    exit::gravest(found.exit(interrupted), files.err().into_iter().chain(printed.err()))
}

fn search<S: Subject>(
    subject: &S,
    args: &WorstArgs,
    network: Arc<Network>,
    seed: u64,
) -> Result<Slowest<S::Program>> {
    let mut settings = Settings::default();
    settings.root = args.network.root_in(&network)?;
    (settings.bound, settings.seed) = (args.network.bound, seed);
    let clean = subject::bind(subject, network.clone(), &settings)?;
    subject.notes(&clean).iter().for_each(console::note);

    let (_task, show) = (interrupt::awaiting("the search to stop"), progress::of_search());
    let mut search = judged(subject, Search::of(subject.source(), network, settings))
        .fair(args.fair)
        .max_steps(args.max_steps.get())
        .interrupt_on(interrupt::flag())
        .on_progress(|trials, most| {
            show(&|| format!("{}, the slowest taking {}", counted(trials, "trial"), grouped(most)));
        });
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

fn judged<'a, S: Subject>(
    subject: &'a S,
    search: Search<'a, S::Program>,
) -> Search<'a, S::Program> {
    match subject.about().judged_by {
        // The search asks a rules file's predicate itself, which is far faster.
        JudgedBy::Program => search,
        JudgedBy::Predicate => search.legitimate(|now| subject.predicate(now) == Ok(true)),
        _ => search.check(|stable| subject::objection(subject, stable)),
    }
}
