//! The `threads` engine: an OS thread for each processor, and the OS as the daemon.

mod barrier;
mod central;
pub(crate) mod notifier;
pub(crate) mod scheduler;
mod synchronous;
pub(crate) mod thread_main;
mod whole_loop;

use std::sync::OnceLock;

use crossbeam::sync::WaitGroup;
use selfstab_protocol::Model;
use selfstab_protocol::internal::Program;

use crate::base::counters::SharedCounters;
use crate::base::error::Error;
use crate::base::settings::Wait;
use crate::engine::scheduler::{Supervisor, ThreadOptions};
use crate::engine::spawn::{on_monitor_thread, spawn};
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::WorkerContext;
use scheduler::ThreadScheduler;
use thread_main::{ThreadGroup, thread_main};

/// Runs the processors until `supervise` returns. `all_counters` has an entry for each.
pub(crate) fn run<P: Program>(
    shared: &SharedState<P>,
    processors: &mut [Processor<P>],
    all_counters: &[SharedCounters],
    (model, wait, options): (Model, Wait, ThreadOptions),
    supervise: Supervisor,
) -> Result<(), Error> {
    let (group, waiters) =
        ThreadGroup::new(&shared.topology().network, model, wait, options.strict);
    // One wake-up from the kernel releases every thread at once.
    let (released, ready) = (OnceLock::new(), WaitGroup::new());
    std::thread::scope(|scope| {
        let (group, released) = (&group, &released);
        let mut threads = processors.iter_mut().zip(waiters).enumerate();
        let started = threads.try_for_each(|(index, (processor, waiter))| {
            let (name, ready) = (shared.topology().name(processor.node()), ready.clone());
            let thread = spawn(
                scope,
                format!("node {name}"),
                Box::new(move || {
                    let mut worker = WorkerContext::new(&all_counters[index], options.delay(index));
                    drop(ready);
                    released.wait();
                    let mut run = || thread_main(processor, shared, &mut worker, (group, &waiter));
                    shared.guard(&|| format!("processor {name}"), &mut run);
                    // If it has failed, the others must not wait for it.
                    group.stop_barrier();
                }),
            );
            thread.map_err(|cause| Error::ThreadRefused { started: index, cause })
        });
        let result = started.and_then(|()| {
            ready.wait();
            on_monitor_thread(&mut || {
                supervise(&mut ThreadScheduler::new(group, all_counters, released))
            })
            .map_err(|cause| Error::ThreadRefused { started: all_counters.len(), cause })
        });
        group.shut_down(shared);
        released.get_or_init(|| ());
        result
    })
}
