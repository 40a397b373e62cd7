//! Threads for the searches, or none where the system refuses them.

use std::error::Error;
use std::sync::LazyLock;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// Call before a parallel iterator, which would panic if rayon could not start its threads. The
/// calling thread then becomes a pool of one.
pub(crate) fn claim() {
    // An error without a cause says only that the global pool is there already.
    static REFUSED: LazyLock<bool> = LazyLock::new(|| {
        ThreadPoolBuilder::new().build_global().is_err_and(|error| error.source().is_some())
    });
    if rayon::current_thread_index().is_none() && *REFUSED {
        std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
}

pub(crate) type Job<'a, E> = Box<dyn FnOnce() -> Result<(), E> + Send + 'a>;

/// Runs `jobs` in parallel. They are boxed so that rayon is not compiled again for each protocol.
pub(crate) fn run_all<E: Send>(jobs: Vec<Job<E>>) -> Result<(), E> {
    jobs.into_par_iter().try_for_each(|job| job())
}
