//! The checked answers for a network, where the run itself is of no interest.

use std::sync::Arc;

use selfstab_graph::{Answers, Network};
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Engine, Settings, Start, Verdict};

use super::BuiltIn;
use crate::process::exit::{Failure, Result};
use crate::process::{interrupt, progress};
use crate::protocols::subject::{self, Subject};

/// Runs `P` on the pool from a clean start, which takes near-linear time. If it `is_last_run` to
/// start, the registers are left for the exit of the process to free.
pub(crate) fn solve<P: Connectivity>(network: &Arc<Network>, is_last_run: bool) -> Result<Answers> {
    let mut settings = Settings::default();
    let workers = std::thread::available_parallelism().map_or(1, usize::from);
    (settings.engine, settings.start, settings.timeout) =
        (Engine::Pool(workers), Start::Clean, None);

    let protocol = BuiltIn::<P>::new();
    let mut checks = protocol.prepare(network, &settings);
    let check = |stable: &_| protocol.check(stable, &mut checks);
    let run = subject::run(&protocol, network.clone(), settings, check);
    let run = if is_last_run { run.last_of_the_process() } else { run };
    let outcome = run.interrupt_on(interrupt::flag()).on_progress(progress::of_run(0)).execute()?;
    interrupt::stop_watching(outcome.verdict == Verdict::Interrupted);
    let answers = checks.latest.filter(|_| outcome.verdict == Verdict::Verified);
    let answers = answers
        .ok_or_else(|| Failure { exit: (&outcome.verdict).into(), message: outcome.message() });
    if is_last_run {
        std::mem::forget(outcome);
    }
    answers
}
