//! From `--graph` to the networks that trials take in turn.

use std::sync::Arc;

use selfstab_graph::{LoadOptions, Network, all_connected, generate, is_generator, load_all};
use selfstab_runtime::campaign::Source;
use selfstab_runtime::{Error, Settings};

use super::args::StressArgs;
use crate::commands::run::auto::suits_threads;
use crate::numbers::{counted, grouped};
use crate::process::exit::{Failure, Result};
use crate::process::{console, memory};
use crate::protocols::subject::{self, Subject};

/// A file of many networks may have a remark on each.
const MOST_NOTES: usize = 10;

/// A network, or for a generator one of its networks, which stands for the others.
pub(super) struct Candidate {
    pub source: Source,
    pub network: Arc<Network>,
    notes: Vec<String>,
}

impl Candidate {
    fn fixed(name: String, network: Network, notes: Vec<String>) -> Self {
        let network = Arc::new(network);
        Self { source: Source::fixed(name, network.clone()), network, notes }
    }
}

/// Gives a protocol's notes on a network, or its refusal.
type Admit<'a> = &'a dyn Fn(&Candidate) -> Result<Vec<String>, Error>;

pub(super) fn admit<S: Subject>(subject: &S, candidate: &Candidate) -> Result<Vec<String>, Error> {
    candidate.source.suits::<S::Program>(&subject.source())?;
    let clean = subject::bind(subject, candidate.network.clone(), &Settings::default());
    Ok(clean.map(|clean| subject.notes(&clean)).unwrap_or_default())
}

/// Whether all are small enough for a thread for each node.
pub(super) fn are_small(networks: &[Candidate]) -> bool {
    networks.iter().all(|candidate| suits_threads(&candidate.network))
}

/// `seed` is the campaign's.
pub(super) fn load(args: &StressArgs, admit: Admit, seed: u64) -> Result<Vec<Candidate>> {
    let reads_file = args.graphs.iter().any(|spec| !is_generator(spec));
    if args.input.options(0) != LoadOptions::default() && !reads_file {
        let cause = "--format, --parallel and --columns apply to files, and no --graph names one";
        return Err(Failure::usage(cause));
    }
    if args.graphs.iter().filter(|spec| *spec == "-").count() > 1 {
        return Err(Failure::usage("standard input can be read only once; give one `--graph -`"));
    }
    let mut networks = Vec::new();
    for spec in &args.graphs {
        let accepted = sift(spec, candidates(spec, args, seed)?, admit)?;
        let mut notes = accepted.iter().flat_map(|candidate| &candidate.notes);
        notes.by_ref().take(MOST_NOTES).for_each(console::note);
        if let more @ 1.. = notes.count() {
            console::note(format!("{spec}: and {}", counted(more, "more note")));
        }
        networks.extend(accepted);
    }
    Ok(networks)
}

fn candidates(spec: &str, args: &StressArgs, seed: u64) -> Result<Vec<Candidate>> {
    let generated = |spec: &str| -> Result<Candidate> {
        Ok(Candidate::fixed(spec.into(), generate(spec, seed)?, Vec::new()))
    };
    if let Some(specs) = all_connected(spec) {
        return specs?.iter().map(|spec| generated(spec)).collect();
    }
    if is_generator(spec) {
        let mut candidate = generated(spec)?;
        // Given registers are of one network: the one that `run` makes with this seed.
        if args.start_file().is_none() {
            candidate.source = Source::generator(spec)?;
        }
        return Ok(vec![candidate]);
    }
    let networks = load_all(spec, &args.input.options(0))?;
    let many = networks.len() > 1;
    let name = |place| if many { format!("{spec}#{place}") } else { spec.to_owned() };
    let named = networks.into_iter().zip((1u64..).map(name));
    Ok(named.map(|(loaded, name)| Candidate::fixed(name, loaded.network, loaded.notes)).collect())
}

/// Those that the protocol accepts, of which there must be one.
fn sift(spec: &str, candidates: Vec<Candidate>, admit: Admit) -> Result<Vec<Candidate>> {
    let (offered, mut accepted, mut refusal) = (candidates.len(), Vec::new(), None);
    for mut candidate in candidates {
        memory::ensure_room(&candidate.network)?;
        match admit(&candidate) {
            Ok(notes) => {
                candidate.notes.extend(notes);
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
