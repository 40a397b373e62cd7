//! `sweep`: sizes times seeds. Each run is the one that `run` makes with the same flags and seed.

mod args;
mod family;
mod measure;
mod medians;
mod rows;

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use indicatif::ProgressBar;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use selfstab_graph::load;
use selfstab_runtime::{Engine, Settings, Verdict};

pub(crate) use self::args::SweepArgs;
use self::measure::Point;
pub(crate) use self::measure::{Sample, SampleRequest, sample};
use self::medians::{Medians, distinct};
use crate::args::engine::describe;
use crate::args::values::{fresh_seed, limit};
use crate::commands::DynSubject;
use crate::commands::run::Ports;
use crate::commands::run::auto::suits_threads;
use crate::output::files::{self, OutputFile};
use crate::process::exit::{self, Failure, Result};
use crate::process::{console, interrupt, memory, progress};
use crate::protocols::shape::Shape;

pub(crate) fn command(args: &SweepArgs, protocols: &[&dyn DynSubject]) -> Result {
    let mut points = Vec::new();
    for family in distinct(&args.families) {
        let point = |&size| Point { family, size, graph: family.member(size), samples: Vec::new() };
        points.extend(distinct(&args.sizes).into_iter().map(point));
    }
    let files = [&args.csv, &args.plot].into_iter().filter_map(|path| path.as_deref());
    let rules = protocols.iter().flat_map(|protocol| protocol.about().paths());
    files::check_paths(files, points.iter().map(|point| Path::new(&point.graph)).chain(rules))?;
    let settings = settings(args, protocols, &points)?;

    let bar = progress::line("{elapsed_precise} {wide_bar} {human_pos}/{human_len} trials, {msg}");
    bar.set_length(points.len() as u64 * u64::from(args.trials.get()));
    // Real threads get the machine to themselves, as their time is what is measured. Simulated
    // runs share the cores, or take turns if the OS refuses the threads.
    let simulated = matches!(settings.engine, Engine::Sim(_));
    let pool = simulated.then(|| ThreadPoolBuilder::new().build().ok()).flatten();
    let task = interrupt::awaiting("the runs under way to stop");
    let sweep = Sweep { args, protocols, first: &settings, pool, bar: &bar };
    let measured = points.iter_mut().try_for_each(|point| sweep.fill(point));
    drop(task);
    bar.finish_and_clear();

    // Whatever ended the sweep, the runs that finished are kept.
    let samples = || points.iter().flat_map(|point| &point.samples);
    let delivered = samples().next().map(|_| deliver(args, &settings, &points));
    let count = |verdict| samples().filter(|sample| sample.verdict == verdict).count() as u64;
    let failures = samples().count() as u64 - count(Verdict::Verified);
    let verdict =
        exit::of_trials(failures, count(Verdict::TimedOut), interrupt::flag().load(Relaxed));
    let results = [measured].into_iter().chain(delivered.into_iter().flatten());
    exit::gravest(verdict, results.filter_map(Result::err))
}

/// Loads every network once, so that a bad size is refused now and not an hour in.
fn settings(args: &SweepArgs, protocols: &[&dyn DynSubject], points: &[Point]) -> Result<Settings> {
    protocols.iter().try_for_each(|protocol| args.engine.validate(protocol.about()))?;
    let mut settings = Settings::default();
    settings.seed = args.seed.unwrap_or_else(fresh_seed);
    let mut small = true;
    for point in points {
        let loaded = load(&point.graph, &args.input.options(settings.seed))?;
        loaded.notes.iter().for_each(console::note);
        memory::ensure_room(&loaded.network)?;
        small &= suits_threads(&loaded.network);
        let network = Arc::new(loaded.network);
        for protocol in protocols {
            let notes = protocol.admit(&network).map_err(|cause| on(&point.graph, &cause))?;
            notes.iter().for_each(|note| console::note(format!("{}: {note}", point.graph)));
        }
    }
    args.engine.apply(&mut settings, protocols[0].about(), small)?;
    settings.start = args.start;
    settings.faults.clone_from(&args.faults);
    settings.timeout = limit(args.timeout);
    Ok(settings)
}

fn on(graph: &str, cause: &Failure) -> Failure {
    Failure::usage(format!("{graph}: {}", cause.message))
}

struct Sweep<'a> {
    args: &'a SweepArgs,
    protocols: &'a [&'a dyn DynSubject],
    /// The settings of each point's first trial.
    first: &'a Settings,
    pool: Option<ThreadPool>,
    bar: &'a ProgressBar,
}

impl Sweep<'_> {
    /// After an error no trial starts, and the point keeps the runs that finished.
    fn fill(&self, point: &mut Point) -> Result<()> {
        let Self { args, first, pool, bar, .. } = self;
        let (graph, error) = (&point.graph, OnceLock::new());
        bar.set_message(selfstab_graph::printable(graph).into_owned());
        let attempt = |number: u32| {
            let (mut settings, mut samples) = (Settings::clone(first), Vec::new());
            settings.seed = first.seed.wrapping_add(number.into());
            if let Err(cause) = self.trial(graph, &settings, &mut samples) {
                let _ = error.set(on(graph, &cause));
            }
            bar.inc(1);
            samples
        };
        let wanted = |_: &u32| error.get().is_none() && !interrupt::flag().load(Relaxed);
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

    /// Every protocol meets the same network and the same faults.
    fn trial(&self, graph: &str, settings: &Settings, samples: &mut Vec<Sample>) -> Result<()> {
        let args = self.args;
        let network = load(graph, &args.input.options(settings.seed))?.network;
        let network = Arc::new(match args.ports {
            Ports::Input => network,
            Ports::Shuffle => network.with_shuffled_ports(settings.seed),
        });
        let shape = Shape::of(&network);
        for (protocol, given) in self.protocols.iter().zip(args.protocols()) {
            let mut sample =
                protocol.sample(&SampleRequest { network: &network, shape, settings })?;
            // Two variants of one file have one name, and their runs must not share a median.
            if self.protocols.iter().filter(|it| it.about().name == sample.protocol).count() > 1 {
                sample.protocol.clone_from(given);
            }
            samples.push(sample);
        }
        Ok(())
    }
}

/// If one output fails, the others are still made.
fn deliver(args: &SweepArgs, settings: &Settings, points: &[Point]) -> [Result<()>; 3] {
    let medians = Medians::new(points);
    let csv = args.csv.as_deref().map_or(Ok(()), |path| {
        OutputFile::new(path)?.write(|out| rows::write(out, points, settings, args.ports))
    });
    let plot = args.plot.as_deref().map_or(Ok(()), |path| {
        OutputFile::new(path)?.write(|out| out.write_all(medians.plot().as_bytes()))
    });
    let (engine, Settings { start, seed, .. }) = (describe(settings.engine), settings);
    let printed = console::print(|out| {
        writeln!(out, "Medians on {engine}, {start} start, seeds from {seed}\n")?;
        medians.write(out)
    });
    [csv, plot, printed]
}
