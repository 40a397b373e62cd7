//! Starting a run's threads, in such a way that a refusal is an error and not an abort.

use std::io;
use std::panic::resume_unwind;
use std::thread::{Builder, Scope};

/// Protocols keep their data on the heap, and thousands of stacks add up.
const PROCESSOR_STACK: usize = 256 << 10;

/// `work` is boxed, so that the code to start a thread is not compiled once for each protocol.
pub(super) fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    name: String,
    work: Box<dyn FnOnce() + Send + 'scope>,
) -> io::Result<()> {
    builder(name)?.spawn_scoped(scope, work).map(drop)
}

fn builder(name: String) -> io::Result<Builder> {
    ensure_headroom()?;
    Ok(Builder::new().name(name).stack_size(PROCESSOR_STACK))
}

/// Under a limit on address space a thread's stack may fit where its first allocation does not,
/// and that aborts the process. So a thread is refused while there is still room to say so. The
/// probe is larger than an allocator's arena, and its pages are never touched.
fn ensure_headroom() -> io::Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(160 << 20).map_err(|_| io::ErrorKind::OutOfMemory)?;
    std::hint::black_box(&mut probe);
    Ok(())
}

/// Runs `work` on the monitor's thread, and waits for it.
pub(super) fn on_monitor_thread(work: &mut (dyn FnMut() + Send)) -> io::Result<()> {
    std::thread::scope(|scope| {
        Builder::new().name("monitor".into()).spawn_scoped(scope, work).map(drop)
    })
}

/// From this many nodes on, a pass over all of them is worth a second thread.
pub(crate) const MIN_NODES_FOR_TWO_THREADS: usize = 20_000;

/// Two passes over so many `nodes`. Runs `here` on this thread and `aside` on another, or after it
/// if the nodes are few or the system refuses a thread.
pub fn side_by_side<A, B: Send>(
    nodes: usize,
    here: impl FnOnce() -> A,
    aside: impl Fn() -> B + Sync,
) -> (A, B) {
    if nodes < MIN_NODES_FOR_TWO_THREADS {
        return (here(), aside());
    }
    std::thread::scope(|scope| {
        let thread =
            builder("aside".into()).and_then(|builder| builder.spawn_scoped(scope, &aside));
        let first = here();
        match thread {
            Ok(thread) => (first, thread.join().unwrap_or_else(|panic| resume_unwind(panic))),
            Err(_) => (first, aside()),
        }
    })
}
