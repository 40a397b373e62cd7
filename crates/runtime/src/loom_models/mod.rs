//! loom models of the code that ships. `scripts/loom.sh` runs them and their mutants, and
//! `docs/verification.md` says what they cover.

mod central;
mod convergence;
mod faults;
mod monitor;
mod pool;
mod register;
mod scenario;
mod synchronous;
mod toy;
mod wake_up;

use std::fmt::Debug;
use std::sync::{Arc, Mutex};

/// Runs `model` under every schedule with at most `preemptions`, or under all, and returns the
/// different results that it gave.
fn explore<T: Ord + Send + 'static>(
    what: &str,
    preemptions: Option<usize>,
    model: impl Fn() -> T + Send + Sync + 'static,
) -> Vec<T> {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = preemptions;
    builder.max_branches = 5000;
    // The environment can set these, and loom passes silently when it hits one.
    (builder.max_duration, builder.max_permutations) = (None, None);

    let results = Arc::new(Mutex::new(Vec::new()));
    let shared = results.clone();
    builder.check(move || {
        let result = model();
        shared.lock().unwrap().push(result);
    });
    let mut results = std::mem::take(&mut *results.lock().unwrap());
    let bound = preemptions.map_or("none".into(), |bound| bound.to_string());
    println!("{what}: bound {bound}, {} executions", results.len());
    results.sort();
    results.dedup();
    results
}

/// As [`explore`], for a model that returns how its race went. It must go more than one way.
fn explore_race<T: Ord + Debug + Send + 'static>(
    what: &str,
    preemptions: Option<usize>,
    model: impl Fn() -> T + Send + Sync + 'static,
) {
    let results = explore(what, preemptions, model);
    assert!(results.len() > 1, "{what}: there is no race, as every execution gives {results:?}");
}

/// loom's default stack is too small for a processor's loop.
fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> loom::thread::JoinHandle<T> {
    loom::thread::Builder::new().stack_size(1 << 14).spawn(work).unwrap()
}
