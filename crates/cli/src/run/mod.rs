//! `run`: one protocol on one network.

mod args;
pub(crate) mod auto;
mod saved_start;

use std::path::Path;

use selfstab_graph::Network;
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Run, Settings, Start, Verdict};

use self::args::StartChoice;
pub(crate) use self::args::{Ports, RunArgs};
use crate::args::values::{fresh_seed, limit};
use crate::exit::{Failure, Result};
use crate::outputs::{self, OutputFile};
use crate::protocols::with_protocol;
use crate::report::{Origin, Report, judge};
use crate::{console, interrupt, progress};

pub(crate) fn command(args: &RunArgs) -> Result {
    with_protocol!(args.protocol, P => run::<P>(args))
}

fn run<P: Connectivity>(args: &RunArgs) -> Result {
    args.report.validate::<P>()?;
    let inputs = [Some(Path::new(&args.graph)), args.start.file()].into_iter().flatten();
    outputs::check_paths(args.report.outputs.paths().chain(args.record.as_deref()), inputs)?;

    let seed = args.seed.unwrap_or_else(fresh_seed);
    let loaded = selfstab_graph::load(&args.graph, &args.input.options(seed))?;
    loaded.notes.iter().for_each(console::note);
    args.report.outputs.check_size(&loaded.network)?;
    let network = match args.ports {
        Ports::Input => loaded.network,
        Ports::Shuffle => loaded.network.with_shuffled_ports(seed),
    };
    let settings = settings::<P>(args, &network, seed)?;
    let read = |file| saved_start::read::<P>(file, &network, &settings, args.ports);
    let saved = args.start.file().map(read).transpose()?;
    if auto::will_be_long::<P>(&network, &settings) {
        console::note(format!("this run may be long{}", auto::advice::<P>(&settings)));
    }

    let mut answers = None;
    let mut run = Run::<P>::new(network, settings.clone())
        .check(judge(&mut answers))
        .interrupt_on(interrupt::flag())
        .on_progress(progress::of_run(settings.faults.len()));
    if let Some(registers) = saved {
        run = run.start_from(registers);
    }
    let mut outcome = run.execute()?;
    interrupt::stop_watching(outcome.verdict == Verdict::Interrupted);

    let origin = Origin {
        source: args.graph.clone(),
        start_file: args.start.file().map(|file| file.display().to_string()),
        shuffled_ports: args.ports == Ports::Shuffle,
    };
    let mut saving = Ok(());
    if let (Some(path), Some(recording)) = (&args.record, &mut outcome.recording) {
        recording.tags = origin.tags();
        saving = OutputFile::new(path).and_then(|file| file.write(|out| recording.write(out)));
        if recording.is_capped() {
            console::note(format!(
                "the recording reached its cap of {} MiB, and holds the run's first {}; \
                 --record-cap raises it",
                args.record_cap,
                crate::numbers::counted(recording.moves(), "move")
            ));
        }
    }
    let report = Report::new(&origin, &settings, &outcome, outcome.recording.as_ref(), answers);
    let exit = report.deliver(&args.report);
    if outcome.verdict == Verdict::TimedOut {
        if outcome.faults.last().is_some_and(|last| last.fault.to_string().starts_with("cut:")) {
            console::note("a cut that parts k nodes from the root costs about k·N moves");
        }
        console::note(format!("--timeout allows more time{}", auto::advice::<P>(&settings)));
    }
    // The process is about to end, and frees a million registers faster than their destructors.
    std::mem::forget(outcome);
    saving.and(exit)
}

fn settings<P: Connectivity>(args: &RunArgs, network: &Network, seed: u64) -> Result<Settings> {
    let mut settings = Settings::default();
    settings.seed = seed;
    settings.engine = args.engine.choose(auto::suits_threads(network))?;
    settings.register = args.engine.register.unwrap_or_default();
    let root = args.root.as_ref().map(|name| network.find(name)).transpose();
    settings.root = root.map_err(|cause| Failure::usage(format!("--root: {cause}")))?;
    settings.bound = args.bound;
    settings.faults.clone_from(&args.faults);
    settings.timeout = limit(args.timeout);
    settings.hold = args.hold;
    settings.start = match args.start {
        StartChoice::Auto => auto::start::<P>(network, &settings),
        StartChoice::Named(start) => start,
        StartChoice::File(_) => Start::Clean,
    };
    let recorded = args.record.is_some() || args.report.outputs.need_recording();
    settings.record = recorded.then(|| (args.record_cap.get() as usize).saturating_mul(1 << 20));
    Ok(settings)
}
