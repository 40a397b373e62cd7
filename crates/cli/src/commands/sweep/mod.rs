//! `sweep`: sizes times seeds. Each run is the one that `run` makes with the same flags and seed.

mod args;
mod family;
mod rows;
mod sample;
mod summary;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use indicatif::ProgressBar;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use selfstab_graph::internal::name_clash;
use selfstab_graph::{LoadOptions, load};
use selfstab_runtime::{Engine, Fault, Settings, Verdict};

pub(crate) use self::args::SweepArgs;
pub(crate) use self::family::{Family, distinct};
use self::sample::Point;
pub(crate) use self::sample::{Sample, SampleRequest, sample};
use self::summary::Summary;
use crate::args::engine::describe;
use crate::args::values::{fresh_seed, limit};
use crate::commands::DynSubject;
use crate::commands::run::Ports;
use crate::commands::run::auto::suits_threads;
use crate::output::files::{self, OutputFile};
use crate::process::exit::{self, Failure, Result};
use crate::process::{console, interrupt, progress};
use crate::protocols::shape::Shape;

pub(crate) fn command(args: &SweepArgs, protocols: &[&dyn DynSubject]) -> Result {
    let mut points = Vec::new();
    for family in distinct(&args.families) {
        for &size in distinct(&args.sizes) {
            let graph = family.member(size);
            points.push(Point { family, size, graph, nodes: 0, samples: Vec::new() });
        }
    }
    let outputs = [&args.csv, &args.plot].into_iter().filter_map(|path| path.as_deref());
    let graphs = points.iter().map(|point| Path::new(&point.graph));
    let rules = protocols.iter().flat_map(|protocol| protocol.about().paths());
    files::check_paths(outputs, graphs.chain(rules).chain(args.input.files()))?;

    let sweep = Sweep::new(args, protocols, &mut points)?;
    let task = interrupt::awaiting("the running trials to stop");
    let measured =
        sweep.in_running_order(&mut points).into_iter().try_for_each(|it| sweep.fill(it));
    drop(task);
    sweep.bar.finish_and_clear();

    // Whatever ended the sweep, the runs that finished are kept.
    let samples = || points.iter().flat_map(|point| &point.samples);
    let delivered = samples().next().map(|_| sweep.deliver(&points));
    let count = |verdict| samples().filter(|sample| sample.verdict == verdict).count() as u64;
    let failures = samples().count() as u64 - count(Verdict::Verified);
    let verdict = exit::of_trials(failures, count(Verdict::TimedOut), interrupt::is_pressed());
    let results = [measured].into_iter().chain(delivered.into_iter().flatten());
    exit::with_errors(verdict, results.filter_map(Result::err))
}

fn on(graph: &str, cause: &Failure) -> Failure {
    Failure::usage(format!("{graph}: {}", cause.message))
}

struct Sweep<'a> {
    args: &'a SweepArgs,
    /// Each protocol with its settings. A rules file can have a default model of its own.
    protocols: Vec<(&'a dyn DynSubject, Settings)>,
    /// Its seed is that of each point's first trial.
    load_options: LoadOptions,
    /// Runs a point's trials in parallel.
    pool: Option<ThreadPool>,
    bar: ProgressBar,
}

impl<'a> Sweep<'a> {
    /// Loads every network once, so that a bad size is refused now and not an hour later.
    fn new(
        args: &'a SweepArgs,
        subjects: &[&'a dyn DynSubject],
        points: &mut [Point],
    ) -> Result<Self> {
        subjects.iter().try_for_each(|subject| args.engine.validate(subject.about()))?;
        let inputs = distinct(subjects.iter().flat_map(|it| it.about().inputs).cloned());
        let seed = args.seed.unwrap_or_else(fresh_seed);
        let load_options = args.input.options_with_inputs(seed, &inputs);
        let mut small = true;
        for point in &mut *points {
            let network = Arc::new(crate::args::network::load(&point.graph, &load_options)?);
            small &= suits_threads(&network);
            point.nodes = network.node_count();
            let named_nodes = args.faults.iter().flat_map(Fault::node_names);
            let mut notes =
                Vec::from_iter(named_nodes.filter_map(|name| name_clash(&network, name)));
            for subject in subjects {
                notes.extend(subject.admit(&network).map_err(|cause| on(&point.graph, &cause))?);
            }
            for note in distinct(notes) {
                console::note(format!("{}: {note}", point.graph));
            }
        }
        let mut protocols = Vec::new();
        for &subject in subjects {
            let mut settings = Settings::default();
            args.engine.apply(&mut settings, subject.about(), small)?;
            settings.start = args.start;
            settings.faults.clone_from(&args.faults);
            settings.timeout = limit(args.timeout);
            protocols.push((subject, settings));
        }
        // Real threads get the machine to themselves, as their time is what is measured. Simulated
        // runs share the cores, or take turns if the OS refuses the threads.
        let simulated = protocols.iter().all(|(_, it)| matches!(it.engine, Engine::Sim(_)));
        let pool = simulated.then(|| ThreadPoolBuilder::new().build().ok()).flatten();
        let bar =
            progress::line("{elapsed_precise} {wide_bar} {human_pos}/{human_len} trials, {msg}");
        bar.set_length(points.len() as u64 * u64::from(args.trials.get()));
        Ok(Self { args, protocols, load_options, pool, bar })
    }

    /// On the threads engine, the smallest network runs first. An `ArcSwap` write visits a record
    /// for every thread that was ever alive at once in the process, so a large network would slow
    /// every smaller one after it. In this order no run has records but those of its own threads.
    fn in_running_order<'p, 'f>(&self, points: &'p mut [Point<'f>]) -> Vec<&'p mut Point<'f>> {
        let mut order = Vec::from_iter(points);
        if self.protocols.iter().any(|(_, it)| matches!(it.engine, Engine::Threads(_))) {
            order.sort_by_key(|point| point.nodes);
        }
        order
    }

    /// Runs the trials of one point. After an error none starts, and those that finished are kept.
    fn fill(&self, point: &mut Point) -> Result<()> {
        let Self { args, pool, bar, .. } = self;
        let (graph, error) = (&point.graph, OnceLock::new());
        bar.set_message(selfstab_graph::printable(graph).into_owned());
        let attempt = |number: u32| {
            let mut samples = Vec::new();
            let seed = self.load_options.seed.wrapping_add(number.into());
            if let Err(cause) = self.trial(graph, seed, &mut samples) {
                let _ = error.set(on(graph, &cause));
            }
            bar.inc(1);
            samples
        };
        let interrupted = interrupt::flag();
        let wanted = |_: &u32| error.get().is_none() && !interrupted.load(Relaxed);
        let numbers = 0..args.trials.get();
        point.samples = match pool {
            Some(pool) => pool.install(|| {
                numbers.into_par_iter().take_any_while(wanted).flat_map_iter(attempt).collect()
            }),
            None => numbers.take_while(wanted).flat_map(attempt).collect(),
        };
        point.samples.retain(|sample| sample.verdict != Verdict::Interrupted);
        for Sample { protocol, seed, verdict, message, .. } in &point.samples {
            if *verdict != Verdict::Verified {
                bar.suspend(|| {
                    console::error(format!("{protocol} on {graph}, seed {seed}: {message}"))
                });
            }
        }
        error.into_inner().map_or(Ok(()), Err)
    }

    /// Runs every protocol on the same network, with the same faults.
    fn trial(&self, graph: &str, seed: u64, samples: &mut Vec<Sample>) -> Result<()> {
        let mut options = self.load_options.clone();
        options.seed = seed;
        let network = load(graph, &options)?.network;
        let network = &Arc::new(match self.args.ports {
            Ports::Input => network,
            Ports::Shuffle => network.with_shuffled_ports(seed),
        });
        let shape = Shape::of(network);
        for ((subject, settings), given_name) in self.protocols.iter().zip(self.args.protocols()) {
            let mut settings = settings.clone();
            settings.seed = seed;
            let mut sample =
                subject.sample(&SampleRequest { network, shape, settings: &settings })?;
            // Two variants of one file have one name, and their runs must not share a median.
            let names = self.protocols.iter().map(|(subject, _)| subject.about().name);
            if names.filter(|name| *name == sample.protocol).count() > 1 {
                sample.protocol.clone_from(given_name);
            }
            samples.push(sample);
        }
        Ok(())
    }

    /// Writes the table, the plot and the summary. If one fails, the others are still written.
    fn deliver(&self, points: &[Point]) -> [Result<()>; 3] {
        let args = self.args;
        let runs = self.protocols.len() * args.trials.get() as usize;
        let complete = points.iter().all(|point| point.samples.len() == runs);
        let summary = Summary::new(points, &args.faults);
        let save = |path: &Option<PathBuf>, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            path.as_ref().map_or(Ok(()), |path| OutputFile::write_results(path, complete, fill))
        };
        let csv = save(&args.csv, &|out| rows::write(out, points, args));
        let plot = save(&args.plot, &|out| out.write_all(summary.plot().as_bytes()));
        let engines = distinct(self.protocols.iter().map(|(_, it)| describe(it.engine)));
        let (engines, start, seed) = (engines.join(" and "), args.start, self.load_options.seed);
        let printed = console::print(|out| {
            writeln!(out, "Medians on {engines}, {start} start, seeds from {seed}\n")?;
            summary.write(out)
        });
        [csv, plot, printed]
    }
}
