//! From `--graph` to the networks that trials take in turn.

use std::cell::Cell;
use std::sync::Arc;

use selfstab_graph::internal::{counted, grouped};
use selfstab_graph::{LoadOptions, Loaded, Network, all_connected, is_generator, load_all};
use selfstab_runtime::Error;
use selfstab_runtime::campaign::Source;

use super::args::StressArgs;
use crate::commands::run::auto::suits_threads;
use crate::commands::run::saved_start::SavedStart;
use crate::process::exit::{Failure, Result};
use crate::process::{console, memory};
use crate::protocols::subject::About;

/// A file of many networks may have a note on each.
const MAX_NOTES: usize = 10;

/// Gives a protocol's notes on a network, or its refusal.
pub(super) type Admit<'a> = &'a dyn Fn(&Arc<Network>) -> Result<Vec<String>, Error>;

/// One network, or a generator of networks.
pub(super) struct Candidate {
    pub source: Source,
    /// For a generator, the network that it makes from the campaign's seed.
    pub network: Arc<Network>,
    from_file: bool,
    notes: Vec<String>,
}

/// Whether all are small enough for a thread for each node.
pub(super) fn are_small(networks: &[Candidate]) -> bool {
    networks.iter().all(|candidate| suits_threads(&candidate.network))
}

/// The networks that depend on the contents of a file, and not on the flags alone.
pub(super) fn from_files(networks: &[Candidate]) -> Vec<&Network> {
    networks.iter().filter(|it| it.from_file).map(|it| &*it.network).collect()
}

/// `seed` is the campaign's.
pub(super) fn load(
    args: &StressArgs,
    about: About,
    admit: Admit,
    seed: u64,
    saved_start: Option<&SavedStart>,
) -> Result<Vec<Candidate>> {
    check_flags(args)?;
    if args.graphs.is_empty() && !about.inputs.is_empty() {
        let names = Vec::from_iter(about.inputs.iter().map(|input| format!("`{}`", input.name)));
        console::note(format!("each trial draws the values of {} by its seed", names.join(", ")));
    }
    let options = args.input.options_with_inputs(seed, about.inputs);
    let mut specs = Vec::from_iter(args.graphs.iter().map(String::as_str));
    if specs.is_empty() {
        specs.extend(about.stress_graphs);
    }
    let mut networks = Vec::new();
    for spec in specs {
        let mut offered = candidates(spec, args, &options)?;
        if let (Some(saved), [only]) = (saved_start, &mut offered[..])
            && !about.inputs.is_empty()
        {
            only.network = Arc::new(saved.restore_inputs((*only.network).clone(), about.inputs)?);
            (only.source, only.from_file) = (Source::fixed(spec, only.network.clone()), true);
        }
        let accepted = keep_accepted(spec, offered, admit)?;
        let mut notes = Vec::from_iter(accepted.iter().flat_map(|candidate| &candidate.notes));
        notes.dedup();
        notes.iter().take(MAX_NOTES).for_each(console::note);
        if let more @ 1.. = notes.len().saturating_sub(MAX_NOTES) {
            console::note(format!("{spec}: and {}", counted(more, "more note")));
        }
        networks.extend(accepted);
    }
    Ok(networks)
}

fn check_flags(args: &StressArgs) -> Result<()> {
    let reads_file = args.graphs.iter().any(|spec| !is_generator(spec));
    if let Some(flag) = args.input.file_only_flag().filter(|_| !reads_file) {
        let cause = format!("{flag} can only apply to files, and no --graph names one");
        return Err(Failure::usage(cause));
    }
    if args.input.files().is_some() && args.graphs.is_empty() {
        return Err(Failure::usage("--nodes needs a --graph whose nodes it describes"));
    }
    if args.graphs.iter().filter(|spec| *spec == "-").count() > 1 {
        return Err(Failure::usage("standard input can be read only once; give one `--graph -`"));
    }
    Ok(())
}

fn candidates(spec: &str, args: &StressArgs, options: &LoadOptions) -> Result<Vec<Candidate>> {
    let from_file = !is_generator(spec) || args.input.files().is_some();
    let fixed = |name: String, Loaded { network, notes, .. }| {
        let network = Arc::new(network);
        Candidate { source: Source::fixed(name, network.clone()), network, from_file, notes }
    };
    // Beside a file, a generator ignores the flags that say how to read that file.
    let generated = |spec: &str| -> Result<Candidate> {
        let mut plain = LoadOptions::default();
        plain.seed = options.seed;
        let options = if args.input.files().is_some() { options } else { &plain };
        Ok(fixed(spec.into(), selfstab_graph::load(spec, options)?))
    };
    if let Some(specs) = all_connected(spec) {
        return specs?.iter().map(|spec| generated(spec)).collect();
    }
    if is_generator(spec) {
        let mut candidate = generated(spec)?;
        // Given registers or attributes describe one network: the one that `run` makes with this
        // seed. Without them, each trial generates its own.
        if args.start_file().is_none() && !from_file {
            candidate.source = Source::generator(spec)?;
        }
        return Ok(vec![candidate]);
    }
    let networks = load_all(spec, options)?;
    let many = networks.len() > 1;
    let name = |index| if many { format!("{spec}#{index}") } else { spec.to_owned() };
    Ok(networks.into_iter().zip(1u64..).map(|(loaded, index)| fixed(name(index), loaded)).collect())
}

/// Fails if the protocol accepts none.
fn keep_accepted(spec: &str, candidates: Vec<Candidate>, admit: Admit) -> Result<Vec<Candidate>> {
    let (offered, mut accepted, mut refusal) = (candidates.len(), Vec::new(), None);
    for mut candidate in candidates {
        memory::ensure_room(&candidate.network)?;
        let notes = Cell::default();
        match candidate.source.check(&|network| admit(network).map(|found| notes.set(found))) {
            Ok(()) => {
                candidate.notes.extend(notes.take());
                accepted.push(candidate);
            }
            Err(cause) => refusal = Some(cause),
        }
    }
    let Some(refusal) = refusal else { return Ok(accepted) };
    match (accepted.len(), counted(offered, "network")) {
        (0, _) if offered == 1 => return Err(refusal.into()),
        (0, all) => {
            let cause =
                format!("{spec}: the protocol accepts none of its {all}, such as {refusal}");
            return Err(Failure::usage(cause));
        }
        (some, all) => {
            console::note(format!("{spec}: the protocol accepts {} of its {all}", grouped(some)));
        }
    }
    Ok(accepted)
}
