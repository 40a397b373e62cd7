//! loom models of the code that ships. `scripts/loom.sh` runs them and their mutants, and
//! `docs/verification.md` says what they cover.

mod cast;
mod convergence;
mod monitor;
mod pool;
mod register;
mod wake_up;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// Runs `model` under every schedule with at most `preemptions`, or under all.
///
/// The model says whether an execution reached the case that it is there for, and some must.
fn explore(
    what: &str,
    preemptions: Option<usize>,
    model: impl Fn() -> bool + Send + Sync + 'static,
) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = preemptions;
    builder.max_branches = 5000;
    // The environment can set these, and loom passes silently when it hits one.
    (builder.max_duration, builder.max_permutations) = (None, None);

    let counts = Arc::new([AtomicU64::new(0), AtomicU64::new(0)]);
    let shared = counts.clone();
    builder.check(move || _ = shared[usize::from(model())].fetch_add(1, Relaxed));
    let [others, reached] = counts.each_ref().map(|count| count.load(Relaxed));
    let bound = preemptions.map_or("none".into(), |bound| bound.to_string());
    println!("{what}: bound {bound}, {} executions, {reached} reach the case", others + reached);
    assert!(reached > 0, "{what}: no execution reached the case");
}

/// loom's default stack is too small for a processor's loop.
fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> loom::thread::JoinHandle<T> {
    loom::thread::Builder::new().stack_size(1 << 14).spawn(work).unwrap()
}
