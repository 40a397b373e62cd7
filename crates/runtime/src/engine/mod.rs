//! The engines, which decide who steps when, and what the monitor needs of one.

pub(crate) mod jitter;
pub(crate) mod pool;
pub(crate) mod sim;
pub(crate) mod threads;

use std::collections::BTreeMap;
use std::io;
use std::thread::{Builder, Scope, ScopedJoinHandle};

use selfstab_graph::NodeId;

use crate::tally::Tally;

/// Whether a sample of the registers is worth its cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Busy,
    /// A hint and no more: the monitor trusts only the registers.
    Calm,
}

/// An engine's counts so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub tally: Tally,
    /// Only an engine that orders all steps knows these.
    pub exact: Option<Exact>,
}

/// The counts from the last [`Scheduler::begin_phase`] to the last move.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exact {
    pub steps: u64,
    pub loops: u64,
    pub rounds: u64,
    /// For each field that moved, the round of its last move.
    pub settled: BTreeMap<&'static str, u64>,
}

/// A running engine, as the monitor sees it.
pub(crate) trait Scheduler {
    /// Lets all the processors go at once. None takes a step before this.
    fn release(&mut self);

    /// Sees to it that each of `nodes` begins another loop, or goes on with one that was held.
    fn wake(&mut self, nodes: &[NodeId]);

    fn wake_all(&mut self);

    /// Lets the processors run for a short while.
    fn pause(&mut self) -> Activity;

    fn reading(&self) -> Reading;

    /// A fault is about to strike.
    fn begin_phase(&mut self) {}

    /// The stamp for a log entry made now, if it is not the board's clock.
    fn logical_time(&self) -> Option<u64> {
        None
    }
}

/// Releases the processors, watches over them, and returns when it is over.
pub(crate) type Supervisor<'a> = &'a mut (dyn FnMut(&mut dyn Scheduler) + Send);

/// Protocols keep their data on the heap, and thousands of stacks add up.
const PROCESSOR_STACK: usize = 256 << 10;

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    name: String,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    ensure_headroom()?;
    Builder::new().name(name).stack_size(PROCESSOR_STACK).spawn_scoped(scope, work)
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
fn on_monitor_thread(work: impl FnOnce() + Send) -> io::Result<()> {
    std::thread::scope(|scope| {
        Builder::new().name("monitor".into()).spawn_scoped(scope, work).map(drop)
    })
}
