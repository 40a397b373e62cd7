//! The synchronous model on real threads: everyone reads, waits at a barrier, writes, and waits
//! again.

use selfstab_protocol::internal::Program;

use super::barrier::{Decision, StepBarrier, Vote};
use super::whole_loop::LoopRunner;
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::{Clock, WorkerContext};

/// Takes `processor`'s part in every step, until the run stops.
pub(super) fn run<P: Program>(
    processor: &mut Processor<P>,
    shared: &SharedState<P>,
    worker: &mut WorkerContext<P>,
    barrier: &StepBarrier,
) {
    let (node, mut runner) = (processor.node(), LoopRunner::new(shared));
    let mailbox = shared.mailbox(node);
    loop {
        worker.delay();
        let (epoch, has_mail) = (shared.epoch(), mailbox.has_mail());
        let next = runner.next_move(processor);
        let vote = match next {
            _ if has_mail => Vote::Fault,
            _ if mailbox.is_held() => Vote::Hold,
            Some(_) if shared.admits(&mut shared.lock_journal(), node) => Vote::Move,
            _ => Vote::Nothing,
        };
        let Some(Decision { vote: decided, timestamp }) = barrier.finish_reads(vote) else {
            return;
        };

        worker.clock = Clock::At(timestamp);
        let (is_step, is_enabled) = (decided == Vote::Move, next.is_some());
        // A step counts once, so one thread counts them all.
        let counts_steps = node.0 == 0;
        worker.counters.steps += u64::from(is_step && counts_steps);
        if has_mail {
            mailbox.deliver(|fault| drop(processor.owner.corrupt(shared, worker, fault)));
        } else if is_step && (is_enabled || counts_steps) {
            let mut journal = shared.lock_journal();
            journal.iter_mut().for_each(|journal| worker.report_work(journal));
            if let Some(next) = next {
                processor.owner.make_composite_move(shared, worker, next, journal.as_mut());
            }
            worker.publish_counters();
        } else if !is_step && !is_enabled && decided != Vote::Fault {
            // The threads may sleep at the barrier, so this cannot wait until after it.
            mailbox.confirm(epoch);
        }
        let mut end_step = || {
            if is_step {
                shared.end_step(shared.lock_journal(), shared.now(), 0);
            }
        };
        if !barrier.finish_writes(&mut end_step) {
            return;
        }
        if is_step {
            mailbox.confirm(epoch);
        }
    }
}
